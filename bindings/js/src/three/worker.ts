// Holds one model, off the page's thread.

import { IfcError, messageOf } from "../error.js";
import { type IfcElement, type IfcObject, type Model, open, type Progress } from "../index.js";
import { loadModules } from "../module.js";
import { PieceCutter } from "./pieces.js";
import type { Delivery, Reply, Request, Service } from "./protocol.js";

/** A page unpacks each message in one go, so they are kept small. */
const ELEMENTS_PER_DELIVERY = 256;

const cutter = new PieceCutter();
const sentContainers = new Set<string>();
let model: Model;

function reply(message: Reply, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

function freshContainers({ containerId, file }: IfcElement): Delivery["containers"] {
  const fresh: Delivery["containers"] = [];
  const isFresh = (id: number): boolean => !sentContainers.has(`${id} ${file}`);
  let container = containerId !== null && isFresh(containerId) ? model.object(containerId, file) : null;
  while (container && isFresh(container.id)) {
    const { id, guid, ifcClass, name } = container;
    sentContainers.add(`${id} ${file}`);
    container = container.parent();
    fresh.unshift({ id, guid, ifcClass, name, file, parentId: container?.id ?? null });
  }
  return fresh;
}

function deliver(batch: IfcElement[], progress: Progress): void {
  for (let first = 0; first < batch.length; first += ELEMENTS_PER_DELIVERY) {
    const some = batch.slice(first, first + ELEMENTS_PER_DELIVERY);
    const elements = some.map((it) => ({
      data: it.toJSON(),
      placed: it.instances.flatMap((one) => cutter.place(one)),
    }));
    reply({ delivery: { containers: some.flatMap(freshContainers), pieces: cutter.takeFresh(), elements, progress } });
  }
}

function object(id: number, file: string | null): IfcObject {
  const found = model.object(id, file);
  if (!found) throw new IfcError("NoMatch", `the model has no object #${id}`);
  return found;
}

const service: Service = {
  async load(modules, input, limits, options) {
    await loadModules(modules);
    model = await open(input, limits);
    if (options.fuse !== "all" && !(options.fill && !options.fuse)) return model.stream(deliver, options)!;
    const { whole, outcome } = model.mesh(options);
    deliver(whole ? [whole] : [], { done: outcome.shapes, total: outcome.shapes });
    return outcome;
  },
  info: (file) => model.info(file),
  properties: (id, file) => object(id, file).properties(),
  propertySets: (id, file) => object(id, file).propertySets(),
  materials: (id, file) => object(id, file).materials(),
  write(format, options, meshOptions) {
    const scene = model.mesh({ ...meshOptions, outlines: false });
    try {
      return { ...scene.write(format, options), outcome: scene.outcome };
    } finally {
      scene.free();
    }
  },
};

async function answer({ id, method, parameters }: Request): Promise<void> {
  try {
    const result = await (service[method] as (...all: unknown[]) => object)(...parameters);
    reply({ id, result }, method === "write" ? [(result as { bytes: Uint8Array }).bytes.buffer] : []);
  } catch (error) {
    reply({ id, error: { kind: error instanceof IfcError ? error.kind : "Internal", message: messageOf(error) } });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => void answer(data));
