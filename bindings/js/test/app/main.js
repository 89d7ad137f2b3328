// A page that hands the package to the tests, with a renderer that looks straight down.
import * as ifcmesh from "ifcmesh";
import { IfcLoader } from "ifcmesh/three";
import * as THREE from "three";

const SIDE = 64;
const renderer = new THREE.WebGLRenderer({ alpha: true });
renderer.setSize(SIDE, SIDE);

/** The RGBA pixels of a square of this width around a point, lit so that a face that looks up has its own colour. */
function picture(model, centre, width) {
  const scene = new THREE.Scene().add(model, new THREE.HemisphereLight(0xffffff, 0x000000, Math.PI));
  const camera = new THREE.OrthographicCamera(-width / 2, width / 2, width / 2, -width / 2, 1, 100);
  camera.position.copy(centre).y += 50;
  camera.rotation.x = -Math.PI / 2;
  renderer.render(scene, camera);
  const [gl, pixels] = [renderer.getContext(), new Uint8Array(4 * SIDE * SIDE)];
  gl.readPixels(0, 0, SIDE, SIDE, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return [...pixels];
}

/** What is seen and hit from above, at a point of the file's coordinates. */
function probe(model, x, y) {
  model.updateMatrixWorld();
  const point = model.frame.localToWorld(new THREE.Vector3(x, y, 0));
  const [hit] = new THREE.Raycaster(point.clone().setY(point.y + 50), new THREE.Vector3(0, -1, 0)).intersectObject(
    model,
  );
  const height = hit && Math.round(1000 * model.frame.worldToLocal(hit.point).z) / 1000;
  return {
    rgba: picture(model, point, 0.01).slice(0, 4),
    name: hit ? model.elementAt(hit).name : null,
    height: height ?? null,
  };
}

window.app = { ...ifcmesh, IfcLoader, THREE, renderer, picture, probe };
