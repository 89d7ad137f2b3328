import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { setTimeout } from "node:timers/promises";

import { open } from "ifcmesh";

import { blocks, duplexPath } from "./support/models.js";

/** Finalizers run in a task after the collection. */
async function collect() {
  for (let turn = 0; turn < 3; turn++) await setTimeout(5, globalThis.gc());
}

for (const isFreed of [true, false]) {
  test(`50 models that are ${isFreed ? "freed, and whose elements are kept," : "forgotten"} do not grow the memory`, async () => {
    const [bytes, kept, sizes] = [fs.readFileSync(duplexPath), [], []];
    for (let turn = 1; turn <= 50; turn++) {
      const model = await open(bytes);
      const { elements } = model.mesh();
      if (isFreed) {
        kept.push(elements[0]);
        model.free();
      }
      if (turn % 25 > 0) continue;
      await collect();
      sizes.push(process.memoryUsage().external);
    }
    // One instance has over 4 MB.
    assert.ok(sizes[1] - sizes[0] < 12e6, `${sizes}`);
    assert.equal(kept.length, isFreed ? 50 : 0);
  });
}

test("scenes that are freed or forgotten give their memory back to their model", async () => {
  const bytes = blocks(2000);
  const model = await open(bytes, { memoryLimit: 24e6 });
  // Without its bytes, the model cannot hide a full memory by starting again.
  bytes.fill(0);
  for (let turn = 0; turn < 20; turn++) {
    model.mesh().free();
    assert.ok(model.mesh().outcome.complete);
    await collect();
  }
  assert.throws(() => Array.from({ length: 20 }, () => model.mesh()), { name: "IfcError" });
});
