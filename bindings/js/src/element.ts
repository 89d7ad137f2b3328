import { type Columns, type Field, FIELDS } from "./columns.js";
import type { Engine } from "./engine.js";
import type { Instance } from "./geometry.js";
import { IfcObject } from "./object.js";
import type { Bounds, ElementData, Layer, Note, Status } from "./results.js";

/** A meshed element. Its fields and instances stay valid after its scene and its model are freed. */
export class IfcElement extends IfcObject implements ElementData {
  /** Its shapes at their places. There are none where it failed, or was cut away entirely. */
  readonly instances: readonly Instance[];
  readonly #columns: Columns;
  readonly #row: number;

  /** @internal */
  constructor(engine: Engine, columns: Columns, row: number, instances: Instance[]) {
    super(engine);
    this.instances = instances;
    this.#columns = columns;
    this.#row = row;
  }

  get id(): number {
    return this.#field("id");
  }

  get guid(): string | null {
    return this.#field("guid");
  }

  get ifcClass(): string {
    return this.#field("ifcClass");
  }

  get name(): string | null {
    return this.#field("name");
  }

  get file(): string | null {
    return this.#field("file");
  }

  get storey(): string | null {
    return this.#field("storey");
  }

  get status(): Status {
    return this.#field("status");
  }

  get isClosed(): boolean {
    return this.#field("isClosed");
  }

  get volume(): number | null {
    return this.#field("volume");
  }

  get area(): number {
    return this.#field("area");
  }

  get length(): number {
    return this.#field("length");
  }

  get triangleCount(): number {
    return this.#field("triangleCount");
  }

  get notes(): readonly Note[] {
    return this.#field("notes");
  }

  get layers(): readonly Layer[] {
    return this.#field("layers");
  }

  get bounds(): Bounds | null {
    return this.#field("bounds");
  }

  get containerId(): number | null {
    return this.#field("containerId");
  }

  get storeyId(): number | null {
    return this.#field("storeyId");
  }

  get connects(): ElementData["connects"] {
    return this.#field("connects");
  }

  /** Its fields as a plain object, to spread, print or post to another thread. */
  toJSON(): ElementData {
    return Object.fromEntries(FIELDS.map((field) => [field, this.#field(field)])) as unknown as ElementData;
  }

  /** @internal Node's `console.log` would not show the getters. */
  [Symbol.for("nodejs.util.inspect.custom")](): object {
    return { ...this.toJSON(), instances: this.instances };
  }

  #field<F extends Field>(field: F): ElementData[F] {
    return this.#columns.get(field)[this.#row];
  }
}
