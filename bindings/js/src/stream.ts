// Hands elements to a caller while the model is meshed.

import { Columns } from "./columns.js";
import { IfcElement } from "./element.js";
import type { Engine } from "./engine.js";
import { IfcError } from "./error.js";
import { GeometryReader } from "./geometry.js";
import type { ModuleInstance } from "./instance.js";
import { decodeOutcome } from "./json.js";
import type { Outcome } from "./results.js";

/** Counts of shapes. With several files, `total` grows as each one is begun. */
export interface Progress {
  done: number;
  total: number;
}

/** Takes a batch of elements. To return `false` ends the stream. */
export type Receiver = (elements: IfcElement[], progress: Progress) => unknown;

export function stream(engine: Engine, options: string, outlines: boolean, receive: Receiver): Outcome | null {
  const geometry = new GeometryReader(outlines);
  let delivered = 0;
  /** Gives the stream's result in place of the module's, once it has been told to stop. */
  let stop: (() => null) | undefined;

  const read = (instance: ModuleInstance, number: number): IfcElement[] => {
    const columns = new Columns((field) => instance.exports.column(number, field));
    columns.complete();
    return geometry.read(instance, number).map((instances, row) => new IfcElement(engine, columns, row, instances));
  };

  const handOver = (instance: ModuleInstance, elements: IfcElement[], progress: Progress): void => {
    delivered += elements.length;
    try {
      if (elements.length > 0 && receive(elements, progress) === false) stop = () => null;
      else if (engine.instance !== instance) throw new IfcError("Freed", "the model was freed or failed in its stream");
    } catch (error) {
      // It is thrown once the module has returned. To throw it through the module would end the instance.
      stop = () => {
        throw error;
      };
    }
  };

  try {
    const outcome = engine.replay([], (instance, failing) => {
      const batch = (number: number, done: number, total: number): boolean => {
        handOver(instance, read(instance, number), { done, total });
        return !stop;
      };
      return instance.receiving({ batch }, () => instance.exports.stream(options, delivered, failing));
    });
    if (!stop) return decodeOutcome(outcome);
  } catch (error) {
    if (!stop) throw error;
  }
  return stop();
}
