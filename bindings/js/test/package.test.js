// The package as a user gets it: packed, and installed in an empty folder.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";

import { open } from "ifcmesh";
import { createServer } from "vite";

import { fileIn, launch, serve, temporaryFolder, visit } from "./support/browser.js";
import { blocks, duplexPath, needsCorpus, packageFolder } from "./support/models.js";

const folder = temporaryFolder();
const run = (cwd, command, ...all) => execFileSync(command, all, { cwd, encoding: "utf8" }).trim();
const install = (what) => run(folder, "npm", "install", "--silent", "--no-audit", "--prefer-offline", what);
fs.writeFileSync(path.join(folder, "package.json"), "{}");
install(path.join(folder, run(packageFolder, "npm", "pack", "--silent", "--pack-destination", folder)));

// Neither needs the extras.
const bytes = needsCorpus.skip ? blocks(100) : fs.readFileSync(duplexPath);
fs.writeFileSync(path.join(folder, "model.ifc"), bytes);
const { triangles } = (await open(bytes)).mesh().outcome;
const browser = await launch();

test("the core has at most 800 kB gzipped", () => {
  const { length } = gzipSync(fs.readFileSync(path.join(folder, "node_modules/ifcmesh/dist/ifcmesh.wasm")), {
    level: 9,
  });
  assert.ok(length <= 800_000, `it has ${length} bytes`);
});

test("it meshes under Node, with no other package", () => {
  const script = `import { open } from "ifcmesh"; import fs from "node:fs";
    console.log((await open(fs.readFileSync(process.argv[1]))).mesh().outcome.triangles);`;
  assert.equal(run(folder, process.execPath, "--input-type=module", "-e", script, "model.ifc"), String(triangles));
  assert.ok(!fs.existsSync(path.join(folder, "node_modules/three")));
});

async function meshesIn(address) {
  const page = await visit(browser, address);
  await page.waitForFunction(() => window.app);
  const file = await fileIn(page, "model.ifc", bytes);
  const drawn = await page.evaluate(async (file) => {
    window.loaded = await new window.app.IfcLoader().parseAsync(file);
    window.scene = (await window.app.open(file)).mesh();
    return [window.loaded.outcome.triangles, window.scene.outcome.triangles];
  }, file);
  assert.deepEqual(drawn, [triangles, triangles]);
  assert.ok(!page.addresses.some((it) => /extras[^?]*\.wasm$/.test(it)), "the extras are not needed yet");
  const written = await page.evaluate(async () =>
    [await window.loaded.write("stl"), window.scene.write("stl")].map((it) => it.bytes.length),
  );
  assert.deepEqual(written, [84 + 50 * triangles, 84 + 50 * triangles]);
  assert.deepEqual(page.errors, []);
}

test("it meshes in a Vite app with no configuration, built or in development", async () => {
  install(`three@${JSON.parse(fs.readFileSync(path.join(packageFolder, "package.json"))).devDependencies.three}`);
  fs.cpSync(path.join(packageFolder, "test/app"), folder, { recursive: true });
  await meshesIn(await serve(folder));
  const server = await createServer({ root: folder, logLevel: "error", server: { host: "127.0.0.1" } });
  try {
    await meshesIn((await server.listen()).resolvedUrls.local[0]);
  } finally {
    await server.close();
  }
});
