import { FileLoader, Loader, Vector3, type Vector3Like } from "three";

import { IfcError, messageOf } from "../error.js";
import type { Input } from "../input.js";
import { compiledModules } from "../module.js";
import type { MeshOptions, OpenOptions } from "../options.js";
import { Connection } from "./connection.js";
import { IfcModel, type ModelElement } from "./model.js";
import type { Piece } from "./protocol.js";

type OnProgress = (event: ProgressEvent) => void;
type OnElements = (model: IfcModel, elements: ModelElement[]) => void;

interface Settings {
  options: MeshOptions;
  limits: OpenOptions;
  origin?: Vector3;
  onElements?: OnElements;
}

/**
 * Loads IFC files, and meshes them in a worker.
 *
 * `onProgress` gets events of the type "progress" for the bytes that are downloaded, and then of the type "mesh" for
 * the shapes that are meshed.
 */
export class IfcLoader extends Loader<IfcModel> {
  #settings: Settings = { options: {}, limits: {} };
  #running = new AbortController();

  /** What to mesh, and how finely. */
  setOptions(options: MeshOptions): this {
    return this.#change({ options });
  }

  /** Bounds on what a file may ask for. */
  setLimits(limits: OpenOptions): this {
    return this.#change({ limits });
  }

  /**
   * The point of the file's coordinates to put at the model's origin. By default that is zero, or a point of the model
   * if it lies over 10 km out. Give one model's `origin` to the next, and they line up.
   */
  setOrigin(origin: Vector3Like | null): this {
    return this.#change({ origin: origin ? new Vector3().copy(origin) : undefined });
  }

  /** Called as elements arrive. Add the model to a scene here to watch it grow. If the load fails, it is disposed. */
  setOnElements(onElements: OnElements | null): this {
    return this.#change({ onElements: onElements ?? undefined });
  }

  override load(
    url: string,
    onLoad?: (model: IfcModel) => void,
    onProgress?: OnProgress,
    onError?: (error: unknown) => void,
  ): void {
    this.loadAsync(url, onProgress).then(onLoad, onError ?? console.error);
  }

  override async loadAsync(url: string, onProgress?: OnProgress): Promise<IfcModel> {
    // The download counts as an item too, but it ends before the meshing does.
    this.manager.itemStart(url);
    try {
      return await this.#run((signal) => this.#download(url, signal, onProgress), onProgress);
    } catch (error) {
      this.manager.itemError(url);
      throw error;
    } finally {
      this.manager.itemEnd(url);
    }
  }

  parse(input: Input, onLoad?: (model: IfcModel) => void, onError?: (error: unknown) => void): void {
    this.parseAsync(input).then(onLoad, onError ?? console.error);
  }

  /** Loads bytes or a `File`, or a list of files as one model. */
  parseAsync(input: Input, onProgress?: OnProgress): Promise<IfcModel> {
    return this.#run(() => Promise.resolve(input), onProgress);
  }

  /** Ends the loads that are under way. They fail with an `AbortError`. */
  override abort(): this {
    this.#running.abort();
    this.#running = new AbortController();
    return this;
  }

  /** Loads that are under way keep the settings that they began with. */
  #change(settings: Partial<Settings>): this {
    this.#settings = { ...this.#settings, ...settings };
    return this;
  }

  async #download(url: string, signal: AbortSignal, onProgress?: OnProgress): Promise<Blob> {
    const files = new FileLoader(this.manager).setResponseType("blob").setPath(this.path);
    files.setRequestHeader(this.requestHeader).setWithCredentials(this.withCredentials);
    const abort = (): void => void files.abort();
    signal.addEventListener("abort", abort);
    try {
      return (await files.loadAsync(url, onProgress)) as unknown as Blob;
    } catch (cause) {
      throw new IfcError("Io", `cannot download ${url}: ${messageOf(cause)}`, { cause });
    } finally {
      signal.removeEventListener("abort", abort);
    }
  }

  async #run(read: (signal: AbortSignal) => Promise<Input>, onProgress?: OnProgress): Promise<IfcModel> {
    const { options, limits, origin, onElements } = this.#settings;
    const signal = AbortSignal.any([this.#running.signal, this.manager.abortController.signal]);
    const connection = new Connection();
    const model = new IfcModel(connection, options, origin);
    const abort = (): void => connection.close(signal.reason);
    signal.addEventListener("abort", abort);
    try {
      connection.onDelivery = receiver(model, connection, onElements, onProgress);
      const [modules, input] = await Promise.all([compiledModules(), read(signal)]);
      model.outcome = await connection.ask("load", modules, input, limits, options);
      return model;
    } catch (error) {
      model.dispose();
      throw signal.aborted ? signal.reason : error;
    } finally {
      connection.onDelivery = undefined;
      signal.removeEventListener("abort", abort);
    }
  }
}

/** Adds each delivery to the model. What a callback throws ends the load. */
function receiver(
  model: IfcModel,
  connection: Connection,
  onElements?: OnElements,
  onProgress?: OnProgress,
): Connection["onDelivery"] {
  const known = new Map<string, Piece>();
  return ({ containers, pieces, elements, progress }) => {
    try {
      pieces.forEach((piece) => known.set(piece.key, piece));
      model.addContainers(containers);
      const added = elements.map((element) => model.addElement(element, known));
      onElements?.(model, added);
      onProgress?.(new ProgressEvent("mesh", { lengthComputable: true, loaded: progress.done, total: progress.total }));
    } catch (error) {
      connection.close(error);
    }
  };
}
