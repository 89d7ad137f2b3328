// Draws one model, and only when something has changed.

import type { IfcModel, ModelElement } from "ifcmesh/three";
import {
  Box3,
  DirectionalLight,
  HemisphereLight,
  Raycaster,
  Scene,
  Sphere,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";

import { Section, type Side } from "./section.js";
import { View } from "./view.js";

const TO_SUN = new Vector3(0.45, 1, 0.8).normalize();
const TO_FILL = new Vector3(-1, 0.25, -0.35);

export class Stage {
  readonly view: View;
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #sun = new DirectionalLight(0xfff8ee, 1.55);
  readonly #section = new Section();
  readonly #bounds = new Box3();
  #model: IfcModel | undefined;
  #isCut = false;
  #isDue = false;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.#renderer = new WebGLRenderer({ canvas, alpha: true, stencil: true });
    // This smooths edges. Multisampling would too, but it lets very short lines show through walls on some renderers.
    this.#renderer.setPixelRatio(2);
    Object.assign(this.#renderer, { autoClear: false, localClippingEnabled: true });
    Object.assign(this.#renderer.shadowMap, { enabled: true, autoUpdate: false });
    this.view = new View(canvas, () => this.#redraw());
    const fill = new DirectionalLight(0xeaf1ff, 0.45);
    fill.position.copy(TO_FILL);
    this.#sun.castShadow = true;
    this.#sun.shadow.mapSize.setScalar(2048);
    Object.assign(this.#sun.shadow, { radius: 2, intensity: 0.85 });
    this.#scene.add(new HemisphereLight(0xffffff, 0xb9b4ac, 1.85), this.#sun, this.#sun.target, fill);
    new ResizeObserver(() => this.#resize()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.refresh());
    this.#resize();
  }

  /** Shows this model in place of the last. Call it again when it has grown. */
  show(model: IfcModel | undefined): void {
    this.#model?.removeFromParent();
    this.#model = model;
    if (model) {
      this.#scene.add(model);
      this.#bounds.copy(model.getBounds());
      for (const batch of model.frame.children) batch.castShadow = batch.receiveShadow = batch.name === "solid";
      this.#aimSun();
    }
    this.refresh();
  }

  cut(section: { side: Side; kept: number } | null): void {
    this.#isCut = section !== null;
    if (section) this.#section.place(this.#bounds, section.side, section.kept);
    for (const material of Object.values(this.#model?.materials ?? {})) {
      Object.assign(material, { clippingPlanes: section ? [this.#section.plane] : [], clipShadows: true });
    }
    this.refresh();
  }

  /** The element that is seen at a point of the window. */
  pick(clientX: number, clientY: number): ModelElement | undefined {
    const model = this.#model;
    if (!model) return undefined;
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const caster = new Raycaster();
    caster.setFromCamera(
      new Vector2((2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height),
      this.view.camera,
    );
    // Through a cut face, the first thing that a ray meets is the inside of the solid that was cut.
    const { side } = model.materials.solid;
    model.materials.solid.side = model.materials.surface.side;
    const hits = caster.intersectObject(model);
    model.materials.solid.side = side;
    const kept = hits.filter(({ point }) => !this.#isCut || this.#section.plane.distanceToPoint(point) >= 0);
    // Where two solids touch, the ray leaves one just where it enters the next.
    const touching = kept
      .filter(({ distance }) => distance < kept[0].distance + 1e-4)
      .map((hit) => model.elementAt(hit));
    const beyond = new Set(kept.slice(touching.length).map((hit) => model.elementAt(hit)));
    return touching.find((element) => !beyond.has(element)) ?? touching[0];
  }

  /** Draws the model anew, with its shadows. */
  refresh(): void {
    this.#renderer.shadowMap.needsUpdate = true;
    this.#redraw();
  }

  #aimSun(): void {
    const { center, radius } = this.#bounds.getBoundingSphere(new Sphere());
    const { position, target, shadow } = this.#sun;
    target.position.copy(center);
    position.copy(center).addScaledVector(TO_SUN, 2 * radius);
    Object.assign(shadow.camera, {
      left: -radius,
      right: radius,
      top: radius,
      bottom: -radius,
      near: radius,
      far: 3 * radius,
    });
    shadow.camera.updateProjectionMatrix();
    shadow.normalBias = (3 * radius) / shadow.mapSize.x;
  }

  #resize(): void {
    this.#renderer.setSize(this.canvas.clientWidth, this.canvas.clientHeight, false);
    this.#draw();
  }

  #redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#draw();
    });
  }

  #draw(): void {
    const aspect = this.canvas.clientWidth / Math.max(this.canvas.clientHeight, 1);
    this.view.enclose(this.#bounds.getBoundingSphere(new Sphere()), aspect);
    const renderer = this.#renderer;
    renderer.setClearColor(0x000000, 0);
    renderer.clear();
    if (!this.#model) return;
    if (this.#isCut) {
      // The cap comes first, so that glass is drawn over it. Its passes leave shapes out, and must cast no shadows.
      const { needsUpdate } = renderer.shadowMap;
      renderer.shadowMap.needsUpdate = false;
      this.#section.drawCap(renderer, this.#scene, this.view.camera, this.#model);
      renderer.shadowMap.needsUpdate = needsUpdate;
    }
    renderer.render(this.#scene, this.view.camera);
  }
}
