// The camera, and how it is moved.

import { type Box3, MathUtils, PerspectiveCamera, type Sphere, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const FIRST_DIRECTION = new Vector3(-0.62, 0.5, 1);
const MARGIN = 1.1;
/** Pixels that one key press moves the view by. */
const KEY_STEP = 24;

export class View {
  readonly camera = new PerspectiveCamera(32);
  readonly controls: OrbitControls;

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    this.camera.position.copy(FIRST_DIRECTION);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", onChange);
    canvas.addEventListener("keydown", (event) => this.#press(event));
  }

  /** Comes as near as shows the whole box, from the present direction or the first one. */
  fit(box: Box3, turnBack = false): void {
    if (box.isEmpty()) return;
    const { camera, controls } = this;
    const back = (turnBack ? FIRST_DIRECTION.clone() : camera.position.clone().sub(controls.target)).normalize();
    box.getCenter(controls.target);
    camera.position.copy(controls.target).add(back);
    camera.lookAt(controls.target);
    const [slope, toView] = [Math.tan(MathUtils.degToRad(camera.fov / 2)) / MARGIN, camera.quaternion.clone().invert()];
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => {
      const [{ x }, { y }, { z }] = [1, 2, 4].map((bit) => (corner & bit ? box.max : box.min));
      return new Vector3(x, y, z).sub(controls.target).applyQuaternion(toView);
    });
    // Two opposite sides of the view each touch a corner, and the camera lies where they meet.
    const [across, up] = (
      [
        ["x", slope * camera.aspect],
        ["y", slope],
      ] as const
    ).map(([axis, spread]) => {
      const [high, low] = [1, -1].map((sign) => Math.max(...corners.map((it) => sign * it[axis] + spread * it.z)));
      return { shift: (high - low) / 2, distance: (high + low) / (2 * spread) };
    });
    controls.target.add(new Vector3(across.shift, up.shift, 0).applyQuaternion(camera.quaternion));
    camera.position.copy(controls.target).addScaledVector(back, Math.max(across.distance, up.distance, 0.01));
    controls.update();
  }

  /** Spends the depth buffer on the model alone. */
  enclose(model: Sphere, aspect: number): void {
    const { camera, controls } = this;
    const depth = model.center.clone().sub(camera.position).dot(camera.getWorldDirection(new Vector3()));
    camera.near = Math.max(depth - MARGIN * model.radius, Math.min(controls.getDistance(), model.radius) / 100, 1e-3);
    camera.far = Math.max(depth + MARGIN * model.radius, 2 * camera.near);
    camera.aspect = aspect;
    camera.updateProjectionMatrix();
  }

  #press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { controls } = this;
    const x = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
    const y = Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
    if (event.key === "+" || event.key === "=") controls.dollyIn(0.85);
    else if (event.key === "-") controls.dollyOut(0.85);
    else if (!x && !y) return;
    else if (event.shiftKey) controls.pan(x * KEY_STEP, y * KEY_STEP);
    else if (x) controls.rotateLeft((x * Math.PI) / 24);
    else controls.rotateUp((y * Math.PI) / 24);
    event.preventDefault();
  }
}
