// The fields of a scene's elements. Each is fetched for all elements when it is first read, so that a caller who only
// draws does not wait for volumes and names.

import type { ElementData } from "./results.js";

export type Field = keyof ElementData;

export const FIELDS = [
  "id",
  "guid",
  "ifcClass",
  "name",
  "file",
  "storey",
  "status",
  "isClosed",
  "volume",
  "area",
  "length",
  "triangleCount",
  "notes",
  "layers",
  "bounds",
  "containerId",
  "storeyId",
  "connects",
] as const satisfies Field[];

export class Columns {
  readonly #known: Partial<Record<Field, unknown[]>> = {};
  #fetch: ((field: Field) => string) | undefined;

  /** `fetch` gives a JSON list. */
  constructor(fetch: (field: Field) => string) {
    this.#fetch = fetch;
  }

  get<F extends Field>(field: F): ElementData[F][] {
    return (this.#known[field] ??= JSON.parse(this.#fetch!(field)) as unknown[]) as ElementData[F][];
  }

  /** Fetches the rest, after which the module may forget the elements. */
  complete(): void {
    FIELDS.forEach((field) => this.get(field));
    this.#fetch = undefined;
  }
}
