// A plane that cuts the model open, and fills the cut.

import type { IfcModel } from "ifcmesh/three";
import {
  BackSide,
  type Box3,
  type Camera,
  DecrementWrapStencilOp,
  FrontSide,
  IncrementWrapStencilOp,
  Mesh,
  MeshBasicMaterial,
  NotEqualStencilFunc,
  Plane,
  PlaneGeometry,
  type Scene,
  Vector3,
  type WebGLRenderer,
} from "three";

/** Each points into the part that is kept. */
const NORMALS = { top: [0, -1, 0], front: [0, 0, -1], back: [0, 0, 1], left: [1, 0, 0], right: [-1, 0, 0] };

export type Side = keyof typeof NORMALS;

export class Section {
  readonly plane = new Plane();
  readonly #cap = new Mesh(
    new PlaneGeometry(),
    new MeshBasicMaterial({ color: 0x39414f, side: BackSide, stencilWrite: true, stencilFunc: NotEqualStencilFunc }),
  );
  readonly #counters = [
    { side: BackSide, stencilZPass: IncrementWrapStencilOp },
    { side: FrontSide, stencilZPass: DecrementWrapStencilOp },
  ].map((count) => {
    const unseen = { colorWrite: false, depthWrite: false, depthTest: false };
    return new MeshBasicMaterial({ ...count, ...unseen, stencilWrite: true, clippingPlanes: [this.plane] });
  });

  /** Keeps this share of the box, from 0 to 1. */
  place(box: Box3, side: Side, kept: number): void {
    const normal = new Vector3(...NORMALS[side]);
    const size = box.getSize(new Vector3());
    // A plane that lies exactly in a face would flicker, and round shares often do.
    const point = box
      .getCenter(new Vector3())
      .addScaledVector(normal, (0.5 - kept) * Math.abs(size.dot(normal)) - 3e-4);
    this.plane.setFromNormalAndCoplanarPoint(normal, point);
    this.#cap.position.copy(point);
    this.#cap.scale.setScalar(2 * size.length());
    this.#cap.lookAt(point.add(normal));
  }

  /** Solids are closed, so a pixel is inside one where more back faces than front faces lie behind the plane. */
  drawCap(renderer: WebGLRenderer, scene: Scene, camera: Camera, model: IfcModel): void {
    const others = Object.values(model.materials).filter((it) => it !== model.materials.solid && it.visible);
    others.forEach((material) => (material.visible = false));
    for (const counter of this.#counters) {
      scene.overrideMaterial = counter;
      renderer.render(scene, camera);
    }
    scene.overrideMaterial = null;
    others.forEach((material) => (material.visible = true));
    renderer.render(this.#cap, camera);
  }
}
