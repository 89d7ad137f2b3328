import { DISPOSE } from "./dispose.js";
import { Engine } from "./engine.js";
import { IfcError } from "./error.js";
import { type Input, readInput } from "./input.js";
import { checkedOptions, decode, encodeOptions } from "./json.js";
import { KeptScene } from "./kept.js";
import { compiledModules } from "./module.js";
import { findObject, type IfcObject } from "./object.js";
import type { MeshOptions, OpenOptions } from "./options.js";
import type { Info, Outcome } from "./results.js";
import { Scene } from "./scene.js";
import { type Receiver, stream } from "./stream.js";

/**
 * Indexes an IFC file, or several that go into one scene. Of several, one that cannot be read is left out, and named
 * in each outcome's `damage`. Leave the bytes as they are until the model is freed.
 */
export async function open(input: Input, options: OpenOptions = {}): Promise<Model> {
  const { memoryLimit = Infinity, ...limits } = checkedOptions(options);
  if (typeof memoryLimit !== "number" || !(memoryLimit > 0)) {
    throw new IfcError("BadOption", `memoryLimit must be a number of bytes, not ${String(memoryLimit)}`);
  }
  const [files, { core }] = await Promise.all([readInput(input), compiledModules()]);
  return new Model(new Engine(core, files, encodeOptions(limits), memoryLimit));
}

/** The options for the module, and the one that is the package's own. */
function meshRequest(options: MeshOptions): [options: string, outlines: boolean] {
  const { outlines = false, ...rest } = checkedOptions(options);
  if (typeof outlines !== "boolean") throw new IfcError("BadOption", "outlines must be true or false");
  return [encodeOptions(rest), outlines];
}

/** An indexed IFC file, or several. Shapes are decoded only when they are meshed, which can be done many times. */
export class Model {
  /** The schema that the first file is read as, such as `IFC2X3`. */
  readonly schema: string;
  /** Where several files were opened, the names of those that could be read. A name that repeats gets a number. */
  readonly files: readonly string[];
  readonly #engine: Engine;
  #scenes: WeakRef<KeptScene>[] = [];

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
    this.files = JSON.parse(engine.call(({ exports }) => exports.files())) as string[];
    this.schema = engine.schemas.find(Boolean) ?? "";
  }

  /** The exporter, units, georeferencing, storeys and counts of the file with this name, or else of the first. */
  info(file?: string | null): Info {
    return decode(this.#engine.call(({ exports }) => exports.info(checkedName(file))));
  }

  /** The product, type or other object with this STEP id, to read its properties and relations with no meshing. */
  object(id: number, file?: string | null): IfcObject | null {
    if (!Number.isInteger(id) || id < 0) throw new IfcError("BadOption", `an id must be a whole number, not ${id}`);
    return findObject(this.#engine, checkedName(file) ?? this.files[0] ?? null, id, "identity");
  }

  /** Meshes the selected elements. A file with no body gives an empty scene. */
  mesh(options: MeshOptions = {}): Scene {
    const [request, outlines] = meshRequest(options);
    const kept = new KeptScene(this.#engine, request);
    const scene = new Scene(kept, outlines, Boolean(options.fuse || options.fill));
    this.#scenes = [...this.#scenes.filter((other) => other.deref()), new WeakRef(kept)];
    return scene;
  }

  /**
   * Gives `receive` batch after batch of elements as they are meshed, in the order of `mesh`. The module keeps none of
   * them. Returns the outcome, or null if `receive` has ended the stream.
   */
  stream(receive: Receiver, options: MeshOptions = {}): Outcome | null {
    if (typeof receive !== "function") throw new IfcError("BadOption", "stream takes a function, and then options");
    return stream(this.#engine, ...meshRequest(options), receive);
  }

  /** Lets go of the file, the scenes and the module's whole memory. Elements and their arrays stay valid. */
  free(): void {
    this.#scenes.splice(0).forEach((scene) => scene.deref()?.free());
    this.#engine.free();
  }

  [DISPOSE](): void {
    this.free();
  }
}

function checkedName(file: string | null | undefined): string | null {
  if (typeof (file ?? "") === "string") return file ?? null;
  throw new IfcError("BadOption", `a file is chosen by its name, not by ${String(file)}`);
}
