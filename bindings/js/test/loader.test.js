import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { fileIn, launch, serve, until, visit } from "./support/browser.js";
import { blocks, build, duplexPath, house, packageFolder } from "./support/models.js";

const address = await serve(path.join(packageFolder, "test/app"));
const browser = await launch();

/** Runs `work` in a new page, with the package and this model as a file. */
async function inPage(model, work) {
  const page = await visit(browser, address);
  await page.route("**/model.ifc", (route) => route.fulfill({ body: model }));
  const app = await page.waitForFunction(() => window.app);
  const result = await app.evaluate(work, await fileIn(page, "model.ifc", model));
  await until(() => page.workers().length === 0);
  await page.close();
  return result;
}

const row = (x, y) =>
  build((it) => {
    const red = it.coloured(it.block(1, 1, 2), [1, 0, 0]);
    it.property(it.element("Red", red, [x, y, 0]), "Set", "Width", "IFCREAL(1.5)");
    it.element("Mirrored", it.mirrored(red), [x + 3, y, 0]);
    it.element("Glass", it.coloured(it.block(1, 1, 1), [0, 0, 1], 0.5), [x + 4, y, 0]);
    it.element(
      "Two",
      [it.coloured(it.block(2, 1, 1), [0, 1, 0]), it.coloured(it.block(1, 1, 3), [0, 0, 1])],
      [x + 6, y, 0],
    );
  });

test("plain, mirrored, clear and two-coloured shapes are drawn and hit", async () => {
  const probes = await inPage(row(0, 0), async ({ IfcLoader, probe }, file) => {
    const model = await new IfcLoader().parseAsync(file);
    model.close();
    return [0.5, 1.5, 2.5, 4.5, 6.5, 7.5].map((x) => probe(model, x, 0.5));
  });
  const [{ rgba: glass }] = probes.splice(3, 1);
  assert.ok(glass[0] === 0 && glass[2] > 50 && glass[3] > 150 && glass[3] < 220, `${glass}`);
  assert.deepEqual(probes, [
    { rgba: [255, 0, 0, 255], name: "Red", height: 2 },
    { rgba: [0, 0, 0, 0], name: null, height: null },
    { rgba: [255, 0, 0, 255], name: "Mirrored", height: 2 },
    { rgba: [0, 0, 255, 255], name: "Two", height: 3 },
    { rgba: [0, 255, 0, 255], name: "Two", height: 1 },
  ]);
});

test("elements are hidden and coloured one by one, and know their properties", async () => {
  const seen = await inPage(row(0, 0), async ({ IfcLoader, probe }, file) => {
    const model = await new IfcLoader().parseAsync(file);
    const [red] = model.elements;
    const look = () => [probe(model, 0.5, 0.5), probe(model, 2.5, 0.5)].map(({ rgba, name }) => `${name} ${rgba}`);
    const steps = [
      () => model.setVisible(red, false),
      () => model.setVisible([red], true),
      () => model.setColor(red, "lime"),
      () => model.setColor(red, null),
    ];
    const looks = steps.map((step) => (step(), look()));
    const properties = await model.properties(red);
    model.close();
    return { looks, properties, closed: await model.properties(red).catch((error) => error.kind) };
  });
  const looks = ["null 0,0,0,0", "Red 255,0,0,255", "Red 0,255,0,255", "Red 255,0,0,255"];
  const expected = looks.map((look) => [look, "Mirrored 255,0,0,255"]);
  assert.deepEqual(seen, { looks: expected, properties: { Set: { Width: 1.5 } }, closed: "Freed" });
});

test("5,400 km out, an edge lies within a millimetre, whether the model is brought home or not", async () => {
  const seen = await inPage(row(500_000.123, 5_400_000.321), async ({ IfcLoader, probe }, file) => {
    const results = [];
    for (const origin of [null, { x: 0, y: 0, z: 0 }]) {
      const model = await new IfcLoader().setOrigin(origin).parseAsync(file);
      // A probe reads the corner of a picture that is 10 mm wide.
      const alphas = [0.004, 0.006].map((y) => probe(model, 500_000.6, 5_400_000.321 + y).rgba[3]);
      results.push([...alphas, model.getBounds().min.length() < 10]);
      model.dispose();
    }
    return results;
  });
  assert.deepEqual(seen, [
    [0, 255, true],
    [0, 255, false],
  ]);
});

test("outlines are drawn", async () => {
  const dark = await inPage(row(0, 0), async ({ IfcLoader, THREE, picture }, file) => {
    const model = await new IfcLoader().setOptions({ outlines: true, name: "Red" }).parseAsync(file);
    model.close();
    const count = () =>
      picture(model, new THREE.Vector3(0.51, 0, -0.51), 2).filter((it, at) => at % 4 === 3 && it > 0).length;
    model.materials.solid.visible = false;
    return count();
  });
  // The four sides of a square of 32 pixels.
  assert.ok(Math.abs(dark - 4 * 32) <= 8, `${dark}`);
});

test("elements arrive in turn, with progress, and the manager waits for the last", async () => {
  const seen = await inPage(blocks(3000), async ({ IfcLoader, THREE, renderer, picture }) => {
    const [counts, events] = [[], []];
    const manager = new THREE.LoadingManager(() => counts.push("loaded"));
    const loader = new IfcLoader(manager)
      .setPath("models/")
      .setOnElements((model) => counts.push(model.elements.length));
    const model = await new Promise((done, fail) =>
      loader.load("model.ifc", done, (event) => events.push(event), fail),
    );
    picture(model, new THREE.Vector3(), 1000);
    model.dispose();
    return { counts, events: events.map((it) => [it.type, it.loaded / it.total]), calls: renderer.info.render.calls };
  });
  assert.ok(seen.counts.length > 5 && seen.counts[0] < 3000);
  assert.deepEqual(
    [seen.counts.slice(-2), seen.events[0][0], seen.events.at(-1), seen.calls],
    [[3000, "loaded"], "progress", ["mesh", 1], 1],
  );
});

test("a load can be aborted at any point, and the next one works", async () => {
  const seen = await inPage(blocks(3000), async ({ IfcLoader, THREE }, file) => {
    const [loader, world] = [new IfcLoader(new THREE.LoadingManager()), new THREE.Scene()];
    const early = [loader.loadAsync("model.ifc"), loader.parseAsync(file)].map((load) =>
      load.catch((error) => error.name),
    );
    loader.abort();
    loader.setOnElements((model) => world.add(model) && loader.manager.abort());
    const names = await Promise.all([...early, loader.parseAsync(file).catch((error) => error.name)]);
    const model = await loader.setOnElements(null).parseAsync(file);
    model.dispose();
    return [...names, world.children.length, model.elements.length];
  });
  assert.deepEqual(seen, ["AbortError", "AbortError", "AbortError", 0, 3000]);
});

test("errors cross from the worker with their kinds", async () => {
  const seen = await inPage(house, ({ IfcLoader, IfcError }, file) => {
    const loads = [
      new IfcLoader().parseAsync(new Blob([])),
      new IfcLoader().setOptions({ storey: "Cellar" }).parseAsync(file),
    ];
    return Promise.all(loads.map((load) => load.catch((error) => error instanceof IfcError && error.kind)));
  });
  assert.deepEqual(seen, ["NotIfc", "NoMatch"]);
});

test("extras that cannot be loaded are an error, and the model outlives it", async () => {
  const page = await visit(browser, address);
  const app = await page.waitForFunction(() => window.app);
  const scene = await app.evaluateHandle(
    async ({ open }, file) => (await open(file)).mesh(),
    await fileIn(page, "a.ifc", row(0, 0)),
  );
  const write = () =>
    scene.evaluate((it) => {
      try {
        return it.write("stl").bytes.length;
      } catch ({ kind, message }) {
        return `${kind}: ${message}`;
      }
    });
  await page.route(/extras/, (route) => route.fulfill({ status: 404 }), { times: 1 });
  assert.match(await write(), /^Io: cannot load ifcmesh-extras\.wasm: .* 404/);
  assert.equal(await write(), 84 + 50 * 60);
  await page.close();
});

test("a fused model is one element, and containers lead up to the project", async () => {
  const seen = await inPage(house, async ({ IfcLoader }, file) => {
    const load = (options) => new IfcLoader().setOptions(options).parseAsync(file);
    const [fused, attic] = [await load({ fuse: "all", include: "IfcWall" }), await load({ storey: "Attic" })];
    [fused, attic].forEach((model) => model.dispose());
    const { container } = attic.elements[0];
    return [fused.elements.map((it) => it.isClosed), container.name, container.parent.parent.parent.name];
  });
  assert.deepEqual(seen, [[true], "Attic", "Sample house"]);
});

test("50 loads leave no worker, nothing on the GPU and no larger heap", async () => {
  const [early, late] = await inPage(
    fs.readFileSync(duplexPath),
    async ({ IfcLoader, THREE, renderer, picture }, file) => {
      const [loader, sizes, models] = [new IfcLoader().setOptions({ outlines: true }), [], []];
      for (let turn = 1; turn <= 50; turn++) {
        const model = await loader.parseAsync(file);
        picture(model, new THREE.Vector3(), 1);
        model.dispose();
        models.push(new WeakRef(model));
        if (turn !== 10 && turn !== 50) continue;
        await window.gc({ type: "major", execution: "async" });
        await window.gc({ type: "major", execution: "async" });
        sizes.push({
          ...renderer.info.memory,
          heap: performance.memory.usedJSHeapSize,
          alive: models.filter((it) => it.deref()).length,
        });
      }
      return sizes;
    },
  );
  assert.deepEqual([late.geometries, late.textures], [0, early.textures]);
  assert.ok(late.alive <= 2 && late.heap < early.heap + 2e6, JSON.stringify([early, late]));
});
