// What a file says about an object, read when it is asked for.

import type { Engine } from "./engine.js";
import { decode } from "./json.js";
import type { Identity, Material, Properties, PropertySets } from "./results.js";

/** Those of wasm/src/related.rs. */
type Relation = "identity" | "parent" | "aggregate" | "host" | "typeObject";
type Topic = Relation | "isA" | "materials" | "presentationLayers" | "properties" | "propertySets";

/** JSON; "null" where the file has no such object. */
function ask(engine: Engine, file: string | null, id: number, topic: Topic, argument = ""): string {
  return engine.call(({ exports }) => exports.about(file, id, topic, argument));
}

/** The object with this id, or one that it is related to. */
export function findObject(engine: Engine, file: string | null, id: number, relation: Relation): IfcObject | null {
  const found = JSON.parse(ask(engine, file, id, relation)) as (Identity & { type: string }) | null;
  return found && new NamedObject(engine, found.id, found.guid, found.type, found.name, file);
}

/** A product, type, storey or other object. Its methods read the file, so they need a model that is not freed. */
export abstract class IfcObject implements Identity {
  abstract readonly id: number;
  abstract readonly guid: string | null;
  abstract readonly ifcClass: string;
  abstract readonly name: string | null;
  abstract readonly file: string | null;
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Whether it is of this class or a subtype. Letter case and the `Ifc` prefix do not matter. */
  isA(ifcClass: string): boolean {
    return this.#ask("isA", String(ifcClass)) === "true";
  }

  /** What it hangs from in the model's tree. Parent after parent leads up to the project, and always ends. */
  parent(): IfcObject | null {
    return findObject(this.#engine, this.file, this.id, "parent");
  }

  /** The element that it is a part of, such as the stair of a flight. */
  aggregate(): IfcObject | null {
    return findObject(this.#engine, this.file, this.id, "aggregate");
  }

  /** The element that it sits in, such as the wall of a door. */
  host(): IfcObject | null {
    return findObject(this.#engine, this.file, this.id, "host");
  }

  /** Its type, such as an `IfcWallType`. */
  typeObject(): IfcObject | null {
    return findObject(this.#engine, this.file, this.id, "typeObject");
  }

  /** Its materials, or else those of its type, in the order of their layers. */
  materials(): Material[] {
    return decode<Material[] | null>(this.#ask("materials")) ?? [];
  }

  /** The names of the CAD layers that hold its body. */
  presentationLayers(): string[] {
    return decode<string[] | null>(this.#ask("presentationLayers")) ?? [];
  }

  /** The values of its properties and quantities, with those of its type, as `{ set: { property: value } }`. */
  properties(): Properties {
    return (JSON.parse(this.#ask("properties")) as Properties | null) ?? {};
  }

  /** Its properties and quantities with their units, types and descriptions. */
  propertySets(): PropertySets {
    return decode<PropertySets | null>(this.#ask("propertySets")) ?? { sets: [], notes: [] };
  }

  #ask(topic: Topic, argument?: string): string {
    return ask(this.#engine, this.file, this.id, topic, argument);
  }
}

class NamedObject extends IfcObject {
  constructor(
    engine: Engine,
    readonly id: number,
    readonly guid: string | null,
    readonly ifcClass: string,
    readonly name: string | null,
    readonly file: string | null,
  ) {
    super(engine);
  }
}
