// Loads pairs of GLB files with three.js's own loader, and exits with 1 unless both of each pair draw the same: as many
// triangles, line segments and points, in the same box to within a millimetre.
//
//   npm install --prefix DIR three
//   NODE_PATH=DIR/node_modules node tools/compare_glb.cjs PLAIN.glb COMPACT.glb [PLAIN.glb COMPACT.glb]...
"use strict";

const fs = require("node:fs");
const { pathToFileURL } = require("node:url");

// In the files' unit: the default tolerance, in metres.
const TOLERANCE = 0.001;

// Only `require` looks in NODE_PATH, and three.js's addons are ES modules.
function importAddon(path) {
  return import(pathToFileURL(require.resolve(`three/addons/${path}`)));
}

async function createLoader() {
  const { GLTFLoader } = await importAddon("loaders/GLTFLoader.js");
  const { MeshoptDecoder } = await importAddon("libs/meshopt_decoder.module.js");
  return new GLTFLoader().setMeshoptDecoder(MeshoptDecoder);
}

// The matrix to the world of each copy that an object draws.
function matricesOf(object) {
  if (!object.isInstancedMesh) return [object.matrixWorld];
  return Array.from({ length: object.count }, (_, index) => {
    const matrix = object.matrixWorld.clone();
    object.getMatrixAt(index, matrix);
    return matrix.premultiply(object.matrixWorld);
  });
}

function addObject(sums, object) {
  const { index, attributes } = object.geometry;
  const corners = (index ?? attributes.position).count;
  const matrices = matricesOf(object);
  sums.calls += 1;
  if (object.isMesh) sums.triangles += (matrices.length * corners) / 3;
  else if (object.isPoints) sums.points += corners;
  else sums.segments += object.isLineSegments ? corners / 2 : corners - 1;
  const point = object.position.clone();
  for (const matrix of matrices) {
    for (let vertex = 0; vertex < attributes.position.count; vertex += 1) {
      point.fromBufferAttribute(attributes.position, vertex).applyMatrix4(matrix);
      (sums.min ??= point.clone()).min(point);
      (sums.max ??= point.clone()).max(point);
    }
  }
}

async function measure(loader, path) {
  const bytes = new Uint8Array(fs.readFileSync(path));
  const { scene } = await loader.parseAsync(bytes.buffer, "");
  const sums = { calls: 0, triangles: 0, segments: 0, points: 0 };
  scene.updateMatrixWorld();
  scene.traverse((object) => object.geometry && addObject(sums, object));
  const drawn = `${sums.triangles} triangles, ${sums.segments} segments, ${sums.points} points`;
  console.log(`${path}: ${bytes.length} bytes, ${sums.calls} draw calls, ${drawn}`);
  return { ...sums, drawn };
}

async function main(paths) {
  if (paths.length === 0 || paths.length % 2 !== 0) {
    console.error("usage: node compare_glb.cjs PLAIN.glb COMPACT.glb [PLAIN.glb COMPACT.glb]...");
    return 2;
  }
  const loader = await createLoader();
  let status = 0;
  for (let at = 0; at < paths.length; at += 2) {
    const [first, second] = [await measure(loader, paths[at]), await measure(loader, paths[at + 1])];
    const gaps = ["min", "max"].flatMap((corner) => first[corner].clone().sub(second[corner]).toArray());
    const gap = Math.max(...gaps.map(Math.abs));
    const same = first.drawn === second.drawn && gap <= TOLERANCE;
    console.log(`${same ? "the same" : "DIFFERENT"}: their boxes are ${gap.toFixed(6)} apart`);
    if (!same) status = 1;
  }
  return status;
}

main(process.argv.slice(2)).then((status) => (process.exitCode = status));
