import { DISPOSE } from "./dispose.js";
import { IfcElement } from "./element.js";
import { GeometryReader, type Shape } from "./geometry.js";
import { checkedOptions, encodeOptions } from "./json.js";
import type { KeptScene } from "./kept.js";
import type { Format, WriteOptions } from "./options.js";
import type { Outcome, Written } from "./results.js";

/** Meshed elements, from `Model.mesh`. */
export class Scene {
  /** Every selected element that has a body, failed ones included, in the order of their files and STEP ids. */
  readonly elements: readonly IfcElement[];
  /** Under `fuse: "all"`, the union of the elements. It is what `write` writes. */
  readonly whole: IfcElement | null;
  readonly #kept: KeptScene;
  #shapes: Shape[] | undefined;

  /** @internal */
  constructor(kept: KeptScene, outlines: boolean, mayBeFused: boolean) {
    this.#kept = kept;
    const elements = kept
      .call((instance, number) => new GeometryReader(outlines).read(instance, number))
      .map((instances, row) => new IfcElement(kept.engine, kept.columns, row, instances));
    this.whole = mayBeFused ? (elements.splice(this.outcome.elements)[0] ?? null) : null;
    this.elements = elements;
  }

  /** Counts, skipped products, warnings and damage. */
  get outcome(): Outcome {
    return this.#kept.outcome;
  }

  /** Each shape of the elements, once. */
  get shapes(): readonly Shape[] {
    return (this.#shapes ??= [...new Set(this.elements.flatMap(({ instances }) => instances.map((it) => it.shape)))]);
  }

  /** The scene as a file. An OBJ has no colours, since those would need a second file. */
  write(format: Format, options: WriteOptions = {}): Written {
    const request = encodeOptions({ ...checkedOptions(options), format });
    return this.#kept.call((instance, number) => {
      let bytes = new Uint8Array();
      const written = (view: Uint8Array): void => void (bytes = view.slice());
      const warnings = instance.receiving({ written }, () => instance.exports.write(number, request));
      return { bytes, warnings: JSON.parse(warnings) as string[] };
    });
  }

  /** Frees the module's copy of the meshes, which `write` needs. The elements and their arrays stay valid. */
  free(): void {
    this.#kept.free();
  }

  [DISPOSE](): void {
    this.free();
  }
}
