import {
  Box3,
  Color,
  type ColorRepresentation,
  Group,
  type Intersection,
  SRGBColorSpace,
  Vector3,
  Vector4,
} from "three";

import { IfcError } from "../error.js";
import type { Format, MeshOptions, OneOrMore, WriteOptions } from "../options.js";
import type { ElementData, Identity, Info, Material, Outcome, Properties, PropertySets, Written } from "../results.js";
import { Batch } from "./batch.js";
import { Batches } from "./batches.js";
import type { Connection } from "./connection.js";
import { createMaterials, type IfcMaterials } from "./materials.js";
import type { Delivery, Piece, PlacedPiece } from "./protocol.js";

/** In metres. A model that starts further out than this is brought to the origin. */
const FAR = 10_000;

/** A project, site, building, storey or space. */
export interface Container extends Identity {
  readonly parent: Container | null;
}

/** An element of an {@link IfcModel}. */
export interface ModelElement extends ElementData {
  /** The nearest space, storey, building or site that holds it. */
  readonly container: Container | null;
}

/** One instance in a batch. */
interface Part extends Pick<PlacedPiece, "look" | "colour"> {
  batch: Batch<ModelElement>;
  id: number;
}

const [linear, rgba] = [new Color(), new Vector4()];

function paint({ batch, id, look, colour: [red, green, blue, alpha] }: Part, colour: Color | null): void {
  if (look === "outline") return;
  const { r, g, b } = colour ?? linear.setRGB(red, green, blue, SRGBColorSpace);
  batch.setColorAt(id, rgba.set(r, g, b, alpha));
}

function listed(elements: OneOrMore<ModelElement>): readonly ModelElement[] {
  return Array.isArray(elements) ? elements : [elements as ModelElement];
}

/** A loaded model, in metres with Y up. Its file stays open in a worker until `close` or `dispose`. */
export class IfcModel extends Group {
  readonly isIfcModel = true;
  /** Failed ones included. It grows while the model loads. */
  readonly elements: readonly ModelElement[] = [];
  /** Counts, skipped products, warnings and damage; null while it loads. */
  outcome: Outcome | null = null;
  /** Holds the meshes. Its local coordinates are the file's, with Z up: `frame.worldToLocal(hit.point)` gives those. */
  readonly frame = new Group();
  /** Change them at will, such as to clip the model or to hide its outlines. */
  readonly materials: IfcMaterials = createMaterials();
  readonly #batches = new Batches<ModelElement>(this.frame, this.materials);
  readonly #parts = new Map<ModelElement, Part[]>();
  readonly #hidden = new Set<ModelElement>();
  readonly #containers = new Map<string, Container>();
  readonly #connection: Connection;
  readonly #options: MeshOptions;
  #origin: Vector3 | undefined;

  /** @internal */
  constructor(connection: Connection, options: MeshOptions, origin: Vector3 | undefined) {
    super();
    this.#connection = connection;
    this.#options = options;
    this.frame.rotation.x = -Math.PI / 2;
    this.add(this.frame);
    if (origin) this.#setOrigin(origin);
  }

  /** The point of the file's coordinates that lies at this object's origin. */
  get origin(): Vector3 {
    return this.#origin?.clone() ?? new Vector3();
  }

  /** The element that a ray has hit; undefined for a hit on anything else. */
  elementAt({ object, batchId }: Intersection): ModelElement | undefined {
    const isOwn = object instanceof Batch && object.parent === this.frame && batchId !== undefined;
    return isOwn ? (object as Batch<ModelElement>).owners[batchId] : undefined;
  }

  /** Rays pass through hidden elements. */
  setVisible(elements: OneOrMore<ModelElement>, visible: boolean): void {
    for (const element of listed(elements)) {
      this.#partsOf(element).forEach(({ batch, id }) => batch.setVisibleAt(id, visible));
      if (visible) this.#hidden.delete(element);
      else this.#hidden.add(element);
    }
  }

  isVisible(element: ModelElement): boolean {
    return !this.#hidden.has(element);
  }

  /** Paints elements, which keep their opacity. Null gives them their own colours back. */
  setColor(elements: OneOrMore<ModelElement>, color: ColorRepresentation | null): void {
    const colour = color === null ? null : new Color(color);
    for (const element of listed(elements)) this.#partsOf(element).forEach((part) => paint(part, colour));
  }

  /** The box around these elements, or all, in world coordinates. */
  getBounds(elements: OneOrMore<ModelElement> = this.elements): Box3 {
    const [box, corner] = [new Box3(), new Vector3()];
    for (const { bounds } of listed(elements)) {
      if (bounds) box.expandByPoint(corner.fromArray(bounds.min)).expandByPoint(corner.fromArray(bounds.max));
    }
    this.frame.updateWorldMatrix(true, false);
    return box.applyMatrix4(this.frame.matrixWorld);
  }

  /** What the file with this name, or else the first, says about itself. */
  info(file: string | null = null): Promise<Info> {
    return this.#connection.ask("info", file);
  }

  /** The values of an element's or container's properties and quantities, as `{ set: { property: value } }`. */
  properties({ id, file }: Identity): Promise<Properties> {
    return this.#connection.ask("properties", id, file);
  }

  /** Its properties and quantities with their units, types and descriptions. */
  propertySets({ id, file }: Identity): Promise<PropertySets> {
    return this.#connection.ask("propertySets", id, file);
  }

  /** What it is made of, in the order of its layers. */
  elementMaterials({ id, file }: Identity): Promise<Material[]> {
    return this.#connection.ask("materials", id, file);
  }

  /** Meshes the model again in its worker, with `meshOptions` added to those that it was loaded with, and writes it. */
  write(
    format: Format,
    options: WriteOptions = {},
    meshOptions: MeshOptions = {},
  ): Promise<Written & { outcome: Outcome }> {
    return this.#connection.ask("write", format, options, { ...this.#options, ...meshOptions });
  }

  /** Ends the worker and frees its memory. The model can still be drawn and picked, but not asked or written. */
  close(): void {
    this.#connection.close(new IfcError("Freed", "the model was closed"));
  }

  /** Ends the worker, frees all that the model holds on the GPU, and takes it out of its parent. */
  override dispose(): void {
    this.close();
    this.#batches.dispose();
    Object.values(this.materials).forEach((material) => material.dispose());
    this.#parts.forEach((parts) => parts.splice(0));
    this.removeFromParent();
    super.dispose?.();
  }

  override clone(): never {
    throw new IfcError("BadOption", "an IfcModel cannot be cloned; load its file again");
  }

  /** @internal */
  addContainers(containers: Delivery["containers"]): void {
    for (const { parentId, ...identity } of containers) {
      const parent = this.#containers.get(`${parentId} ${identity.file}`) ?? null;
      this.#containers.set(`${identity.id} ${identity.file}`, { ...identity, parent });
    }
  }

  /** @internal */
  addElement({ data, placed }: Delivery["elements"][number], pieces: Map<string, Piece>): ModelElement {
    if (!this.#origin && data.bounds) {
      const corner = new Vector3(...data.bounds.min);
      this.#setOrigin(corner.length() > FAR ? corner.round() : new Vector3());
    }
    const element = { ...data, container: this.#containers.get(`${data.containerId} ${data.file}`) ?? null };
    const parts = placed.map((one): Part => {
      const piece = pieces.get(one.key)!;
      const batch = this.#batches.choose(piece, one);
      return { batch, id: batch.place(piece, one.transform, element), look: one.look, colour: one.colour };
    });
    parts.forEach((part) => paint(part, null));
    this.#parts.set(element, parts);
    (this.elements as ModelElement[]).push(element);
    return element;
  }

  #setOrigin(origin: Vector3): void {
    this.#origin = origin.clone();
    this.frame.position.set(-origin.x, -origin.z, origin.y);
  }

  #partsOf(element: ModelElement): Part[] {
    const parts = this.#parts.get(element);
    if (!parts) throw new IfcError("BadOption", "this is not one of the model's elements");
    return parts;
  }
}
