import assert from "node:assert/strict";
import test from "node:test";

import { IfcError, open } from "ifcmesh";

import { blocks, build, house, near } from "./support/models.js";

/** More blocks than are meshed in one go, one element with this item, and a last block. */
function around(item) {
  return build((it) => {
    for (let n = 0; n < 1100; n++) it.element("Before", it.block(1, 1, 1));
    it.element("Bad", item(it));
    it.element("After", it.block(1, 2, 3));
  });
}

function onlyBadFailed(elements, message) {
  const failed = elements.filter((element) => element.status !== "exact");
  assert.deepEqual(
    failed.map(({ name, status, notes }) => [name, status, notes[0].kind]),
    [["Bad", "failed", "limit"]],
  );
  assert.match(failed[0].notes[0].message, message);
  assert.deepEqual([elements.length, elements.at(-1).volume], [1102, 6]);
}

const greedy = around((it) => it.add(`IFCSPHERE(${it.origin},1.)`));
const TOO_FINE = { tolerance: 2e-6 };

test("what is not IFC is refused with its cause", async () => {
  const cases = [
    [new Uint8Array(), "NotIfc", /the file is empty/],
    [Buffer.from("<!doctype html><html></html>"), "NotIfc", /HTML page/],
    ["house.ifc", "BadOption", /not String; read or fetch/],
    [undefined, "BadOption", /not Undefined/],
    [[house], "BadOption", /must be a File, or have a name/],
    [[], "BadOption", /no model was given/],
    [[new File([], "a.ifc"), new File([], "b.ifc")], "NotIfc", /a\.ifc.*b\.ifc/],
  ];
  for (const [input, kind, message] of cases) await assert.rejects(open(input), { name: "IfcError", kind, message });
  await assert.rejects(open(null), (error) => error instanceof IfcError && error instanceof Error);
});

test("a file that is too large is refused before it is read", async () => {
  const huge = Object.defineProperties(new Blob([]), { size: { value: 3e9 }, arrayBuffer: { value: assert.fail } });
  await assert.rejects(open(huge), { kind: "Limit", message: /has 3000 MB, and WebAssembly has room for/ });
});

test("a truncated file gives what is left, and says so", async () => {
  const { elements, outcome } = (await open(house.subarray(0, house.length / 2))).mesh();
  assert.ok(elements.length > 3 && !outcome.complete);
  assert.match(outcome.damage.join(), /truncated/);
});

test("a wrong option is told what is wanted", async () => {
  const model = await open(house);
  const cases = [
    [{ tolerence: 1 }, /did you mean 'tolerance'/],
    [{ maxTriangles: 0 }, /^maxTriangles must be a whole number/],
    [{ tolerance: NaN }, /not "NaN"/],
    [{ compact: true }, /option for writing/],
    [{ include: "IfcWal" }, /IfcWall/],
    [{ outlines: 1 }, /true or false/],
    ["IfcWall", /must be an object/],
  ];
  for (const [options, message] of cases) assert.throws(() => model.mesh(options), { kind: "BadOption", message });
  assert.throws(() => model.mesh({ storey: "Cellar" }), { kind: "NoMatch" });
  assert.throws(() => model.mesh().write("fbx"), { kind: "BadOption" });
  assert.throws(() => model.mesh().write("png"), { kind: "BadOption", message: /the ifcmesh command/ });
  assert.throws(() => model.object("118"), { kind: "BadOption" });
  assert.throws(() => model.info("other.ifc"), { kind: "BadOption" });
  await assert.rejects(open(house, { memoryLimit: -1 }), { kind: "BadOption" });
});

test("a note names the entity at fault", async () => {
  const [{ status, notes, volume, bounds }] = (await open(build((it) => it.element("Lost", "#999")))).mesh().elements;
  assert.deepEqual([status, notes[0].kind, volume, bounds], ["failed", "missing_entity", null, null]);
  assert.equal(notes[0].entity, 999);
});

test("a recursion that overflows the stack costs one element", async () => {
  const deep = around((it) => {
    let curve = it.add(
      `IFCPOLYLINE((${[
        [0, 0],
        [1, 0],
        [0, 1],
        [0, 0],
      ].map((point) => it.point(point))}))`,
    );
    for (let level = 0; level < 40_000; level++) {
      curve = it.add(`IFCCOMPOSITECURVE((${it.add(`IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,${curve})`)}),.F.)`);
    }
    const profile = it.add(`IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,${curve})`);
    return it.add(`IFCEXTRUDEDAREASOLID(${profile},$,${it.add("IFCDIRECTION((0,0,1))")},1.)`);
  });
  onlyBadFailed((await open(deep, { depth: 1e6 })).mesh().elements, /too deep for the stack/);
  assert.notEqual((await open(deep)).mesh().elements.at(-2).status, "exact");
});

test("a full memory costs one element, and earlier scenes stay whole", async () => {
  const model = await open(greedy, { memoryLimit: 30e6 });
  const earlier = model.mesh({ name: "After" });
  onlyBadFailed(model.mesh(TOO_FINE).elements, /memory ran out/);
  assert.equal(earlier.elements[0].volume, 6);
  assert.equal(earlier.write("stl").bytes.length, 84 + 12 * 50);
  near(model.mesh({ name: "Bad" }).elements[0].volume, (4 / 3) * Math.PI, 0.02);
});

test("a stream goes on after a trap, and gives no element twice", async () => {
  const [model, streamed] = [await open(greedy, { memoryLimit: 30e6 }), []];
  model.stream((elements) => streamed.push(...elements), TOO_FINE);
  onlyBadFailed(streamed, /memory ran out/);
});

test("a model that does not fit is refused, and the next one opens", async () => {
  await assert.rejects(open(blocks(3000), { memoryLimit: 1e5 }), { kind: "Limit", message: "the memory ran out" });
  const crowded = await open(blocks(5000), { memoryLimit: 7.5e6 });
  assert.throws(() => crowded.mesh(), { kind: "Limit", message: /the memory ran out/ });
  near(crowded.mesh({ name: "Block 7" }).elements[0].volume, 0.007);
  assert.ok((await open(house)).mesh().outcome.complete);
});

test("bytes that were changed are not read again", async () => {
  const bytes = Buffer.from(greedy);
  const model = await open(bytes, { memoryLimit: 30e6 });
  bytes.set(house);
  assert.throws(() => model.mesh(TOO_FINE), { kind: "Freed", message: /changed or transferred/ });
});
