// The package against the command, which is target/release/ifcmesh or the one in the variable IFCMESH.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { open } from "ifcmesh";

import { temporaryFolder } from "./support/browser.js";
import { corpusFolder, housePath, needsCorpus, root } from "./support/models.js";

const command = process.env.IFCMESH ?? path.join(root, "target/release/ifcmesh");
const needsCommand = { skip: !process.env.IFCMESH && !fs.existsSync(command) && "the command is not built" };
const corpus = needsCorpus.skip ? [] : fs.readdirSync(corpusFolder).filter((name) => name.endsWith(".ifc"));
const folder = temporaryFolder();

for (const file of [housePath, ...corpus.map((name) => path.join(corpusFolder, name))]) {
  test(`${path.basename(file)} has the command's statuses, triangles and volumes`, needsCommand, async () => {
    const report = path.join(folder, "report.json");
    const { status, stderr } = spawnSync(command, [file, path.join(folder, "out.glb"), "--report", report]);
    assert.ok(status === 0 || status === 3, String(stderr));
    const expected = JSON.parse(fs.readFileSync(report)).elements;
    const model = await open(fs.readFileSync(file));
    const { elements } = model.mesh();
    assert.equal(elements.length, expected.length);
    elements.forEach(({ id, status, triangleCount, volume }, index) => {
      const other = expected[index];
      assert.deepEqual(
        [id, status, triangleCount, volume === null],
        [other.id, other.status, other.triangles, other.volume === null],
      );
      assert.ok(Math.abs(volume - other.volume) <= 1e-9 * (1 + other.volume), `#${id}: ${volume}, ${other.volume}`);
    });
    model.free();
  });
}
