import assert from "node:assert/strict";
import test from "node:test";
import { gzipSync } from "node:zlib";

import { init, open } from "ifcmesh";

import { REHEARSAL } from "../dist/rehearsal.js";
import { blocks, build, house, near, volumeOf, volumeOfStl } from "./support/models.js";

const pair = build((it) => {
  const block = it.coloured(it.block(1, 2, 3), [1, 0, 0], 0.5);
  it.property(it.element("Plain", block, [10, 20, 30]), "My_set", "fire_rating", "IFCLABEL('F90')");
  it.element("Mirrored", it.mirrored(block), [10.5, 20, 30]);
});

test("a block has the measures and the arrays of its closed form", async () => {
  const { elements, shapes } = (await open(pair)).mesh({ outlines: true });
  const [plain, mirrored] = elements;
  assert.deepEqual([plain.name, plain.ifcClass, plain.status], ["Plain", "IfcBuildingElementProxy", "exact"]);
  assert.deepEqual([plain.volume, plain.area, plain.triangleCount, plain.isClosed], [6, 22, 12, true]);
  assert.deepEqual(plain.bounds, { min: [10, 20, 30], max: [11, 22, 33] });
  assert.deepEqual(mirrored.bounds, { min: [9.5, 20, 30], max: [10.5, 22, 33] });
  assert.deepEqual(
    elements.map((it) => it.instances[0].isMirrored),
    [false, true],
  );
  elements.forEach((element) => near(volumeOf(element), 6));
  assert.equal(shapes.length, 1);
  assert.deepEqual([shapes[0].normals.length, shapes[0].outline.length], [24 * 3, 12 * 2 * 3]);
  assert.deepEqual(shapes[0].ranges, [{ start: 0, count: 36, colour: [1, 0, 0, 128 / 255] }]);
});

test("the model that init rehearses on is sound, but for one element that needs each common mend", async () => {
  await init();
  const { elements, outcome } = (await open(Buffer.from(REHEARSAL))).mesh();
  const sound = elements.filter((it) => it.status === "exact" && it.isClosed);
  assert.deepEqual([elements.length, sound.length, outcome.damage], [45, 44, []]);
  assert.deepEqual(
    new Set(elements.find((it) => !sound.includes(it)).notes.map((note) => note.kind)),
    new Set(["inside_out", "faces_turned", "junctions_closed", "duplicate_faces", "cracks_welded", "open_in_file"]),
  );
});

test("options select, and set the quality", async () => {
  const model = await open(house);
  const columns = (options) => model.mesh({ include: "IfcColumn", ...options });
  assert.deepEqual(
    columns().elements.map((it) => it.ifcClass),
    ["IfcColumn", "IfcColumn"],
  );
  assert.ok(columns({ tolerance: 1e-5 }).outcome.triangles > columns().outcome.triangles);
  const wall = (options) => model.mesh({ element: new Set([118]), ...options }).elements[0];
  assert.ok(wall({ uncut: true }).volume > wall().volume + 1);
  assert.ok(model.mesh({ storey: ["Attic"] }).elements.every((it) => it.storey === "Attic"));
});

test("lines come as polylines", async () => {
  const beam = build((it) => {
    it.element("Beam", it.add(`IFCPOLYLINE((${it.point([0, 0, 0])},${it.point([3, 4, 0])}))`));
    it.records = it.records.map((record) => record.replace("'Body','CSG'", "'Axis','Curve3D'"));
  });
  const [{ length, instances }] = (await open(beam)).mesh({ representation: "Axis" }).elements;
  assert.deepEqual([length, ...instances[0].shape.polyline], [5, 0, 0, 0, 3, 4, 0]);
});

test("properties keep their names, and relations lead to the project", async () => {
  const [plain] = (await open(pair)).mesh().elements;
  assert.deepEqual(plain.properties(), { My_set: { fire_rating: "F90" } });
  assert.equal(plain.propertySets().sets[0].properties[0].valueType, "IfcLabel");
  const model = await open(house);
  const [door] = model.mesh({ include: "IfcDoor" }).elements;
  assert.ok(door.host().isA("wall") && !door.isA("wall"));
  assert.equal(model.object(door.storeyId).parent().parent().parent().name, "Sample house");
  assert.equal(model.object(999_999), null);
  assert.deepEqual([model.schema, model.info().project, model.info().counts.IfcColumn], ["IFC4", "Sample house", 2]);
});

test("every kind of input gives the same", async () => {
  const padded = new Uint8Array([1, 2, ...pair, 3]);
  const inputs = [padded.subarray(2, -1), new Uint8Array(pair).buffer, new Blob([pair]), gzipSync(pair)];
  for (const input of inputs) assert.equal((await open(input)).mesh().outcome.triangles, 24);
});

test("several files make one scene, and one that cannot be read is named", async () => {
  const model = await open([new File([pair], "a.ifc"), { name: "a.ifc", content: house }, new File([], "b.ifc")]);
  const { elements, outcome } = model.mesh();
  assert.deepEqual(model.files, ["a.ifc", "a.ifc (2)"]);
  assert.deepEqual([elements[0].file, elements.at(-1).file], model.files);
  assert.equal(model.info("a.ifc (2)").project, "Sample house");
  assert.equal(elements[0].properties().My_set.fire_rating, "F90");
  assert.match(outcome.damage.join(), /b\.ifc: the file is empty/);
});

test("a scene is written in each format", async () => {
  const model = await open(pair);
  const scene = model.mesh();
  const text = (format, options) => Buffer.from(scene.write(format, options).bytes).toString("latin1");
  near(volumeOfStl(scene.write("stl", { unit: "dm" }).bytes), 12_000, 1e-3);
  assert.match(text("obj", { names: "name" }), /^o Mirrored/m);
  assert.match(text("glb"), /^glTF.*"meshes"/s);
  assert.match(text("glb", { compact: true }), /EXT_meshopt_compression/);
  assert.match(text("3mf"), /^PK.*3dmodel\.model/s);
  const fused = model.mesh({ fuse: "all" });
  assert.deepEqual([fused.elements.length, fused.outcome.whole.notUnited, scene.whole], [2, [], null]);
  [fused.whole.volume, volumeOf(fused.whole), volumeOfStl(fused.write("stl").bytes)].forEach((it) => near(it, 9, 1e-4));
});

test("arrays outlive the memory's growth and freeing, and each can be transferred alone", async () => {
  const model = await open(house);
  const scene = model.mesh();
  const volumes = scene.elements.map(volumeOf);
  model.mesh({ tolerance: 1e-5 });
  model.free();
  assert.deepEqual(scene.elements.map(volumeOf), volumes);
  scene.elements.forEach((element, index) => near(element.volume, volumes[index], 1e-4));
  const [{ positions, normals }, other] = scene.shapes;
  const copy = positions.slice();
  assert.deepEqual(structuredClone(positions, { transfer: [positions.buffer] }), copy);
  assert.ok(positions.length === 0 && normals.length > 0 && other.positions.length > 0);
});

test("what is freed says so, and can be freed again", async () => {
  const model = await open(pair);
  const [first, second] = [model.mesh(), model.mesh()];
  first[Symbol.dispose]();
  first.free();
  assert.throws(() => first.write("stl"), { kind: "Freed" });
  assert.equal(second.write("stl").bytes.length, 84 + 24 * 50);
  model.free();
  model.free();
  for (const use of [
    () => model.mesh(),
    () => model.info(),
    () => second.write("stl"),
    () => first.elements[0].properties(),
  ]) {
    assert.throws(use, { name: "IfcError", kind: "Freed" });
  }
});

test("a stream gives the elements of a scene, in batches", async () => {
  const [model, batches, shares] = [await open(blocks(2500)), [], []];
  const outcome = model.stream((elements, { done, total }) => {
    assert.ok(elements[0].isA("IfcElement"));
    batches.push(elements);
    shares.push(done / total);
  });
  assert.ok(batches.length > 3 && shares[0] < 1 && shares.at(-1) === 1);
  assert.deepEqual(outcome, model.mesh().outcome);
  assert.equal(batches.flat().length, 2500);
  batches
    .flat()
    .forEach((element, index) =>
      [element.volume, volumeOf(element)].forEach((it) => near(it, (index + 1) / 1000, 1e-6)),
    );
});

test("a receiver can end its stream, throw, or free the model", async () => {
  const model = await open(blocks(600));
  let calls = 0;
  assert.equal(
    model.stream(() => ++calls < 0),
    null,
  );
  assert.equal(calls, 1);
  assert.throws(() => model.stream(() => assert.fail("mine")), { message: "mine" });
  assert.equal(model.stream(() => {}).elements, 600);
  assert.throws(() => model.stream(() => model.free()), { kind: "Freed" });
});
