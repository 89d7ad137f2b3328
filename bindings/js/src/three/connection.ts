// The page's end of a worker.

import { IfcError, messageOf } from "../error.js";
import type { Delivery, Reply, Request, Service } from "./protocol.js";

export class Connection {
  onDelivery: ((delivery: Delivery) => void) | undefined;
  readonly #worker: Worker;
  readonly #waiting = new Map<number, { resolve(result: never): void; reject(reason: unknown): void }>();
  #nextId = 0;
  #closed: { reason: unknown } | undefined;

  constructor() {
    if (typeof Worker === "undefined") {
      throw new IfcError("Io", 'IfcLoader needs Web Workers; elsewhere, use open() of "ifcmesh"');
    }
    // Bundlers find the worker by exactly this form.
    this.#worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#receive(data);
    this.#worker.onmessageerror = () => this.close(new IfcError("Limit", "a message of the worker could not be read"));
    this.#worker.onerror = ({ message }) => {
      this.close(new IfcError("Io", `ifcmesh's worker has failed: ${message || "its script could not be loaded"}`));
    };
  }

  ask<M extends keyof Service>(
    method: M,
    ...parameters: Parameters<Service[M]>
  ): Promise<Awaited<ReturnType<Service[M]>>> {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw this.#closed.reason;
      const id = this.#nextId++;
      try {
        this.#worker.postMessage({ id, method, parameters } satisfies Request);
      } catch (cause) {
        throw new IfcError("BadOption", `cannot hand this to the worker: ${messageOf(cause)}`, { cause });
      }
      this.#waiting.set(id, { resolve, reject });
    });
  }

  /** Ends the worker at once. Questions that are open, and all later ones, fail with this reason. */
  close(reason: unknown): void {
    this.#closed ??= { reason };
    this.#worker.terminate();
    this.#worker.onmessage = this.#worker.onmessageerror = this.#worker.onerror = null;
    this.#waiting.forEach(({ reject }) => reject(reason));
    this.#waiting.clear();
  }

  #receive(reply: Reply): void {
    if ("delivery" in reply) return this.onDelivery?.(reply.delivery);
    const question = this.#waiting.get(reply.id);
    this.#waiting.delete(reply.id);
    if ("error" in reply) question?.reject(new IfcError(reply.error.kind, reply.error.message));
    else question?.resolve(reply.result as never);
  }
}
