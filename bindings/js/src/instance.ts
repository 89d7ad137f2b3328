// One running copy of the WebAssembly module, with its own memory.

import { type ErrorKind, IfcError, messageOf } from "./error.js";
import { bind, type Exports } from "./generated/glue.js";
import type { Tables } from "./geometry.js";
import { extrasNow } from "./module.js";

/** Something that ended an instance in the middle of its work. */
export class Trap extends IfcError {
  constructor(
    kind: ErrorKind,
    message: string,
    cause: unknown,
    /** The number of the step that was in hand, or 0 outside of the steps that can be left out. */
    readonly step: number,
  ) {
    super(kind, message, { cause });
  }
}

/** What the module calls: see wasm/src/host.rs. The arrays are views of its memory, and valid only during the call. */
interface Host {
  panicked(message: string): void;
  exhausted(): void;
  batch(number: number, done: number, total: number): boolean;
  tables(...tables: Tables): void;
  written(bytes: Uint8Array): void;
  /** See glue/src/split.rs. */
  loadExtras(): void;
}

type Receivers = Partial<Pick<Host, "batch" | "tables" | "written">>;

export class ModuleInstance {
  readonly exports: Exports;
  readonly memory: WebAssembly.Memory;
  readonly #core: WebAssembly.Exports;
  #stepAddress = 0;
  #receivers: Receivers = {};
  #panic: string | undefined;
  #isExhausted = false;

  static #spare: ModuleInstance | undefined;

  /** Makes the next model's instance now. */
  static prepare(module: WebAssembly.Module): void {
    ModuleInstance.#spare ??= new ModuleInstance(module);
  }

  static start(module: WebAssembly.Module, memoryLimit: number): ModuleInstance {
    const instance = ModuleInstance.#spare ?? new ModuleInstance(module);
    ModuleInstance.#spare = undefined;
    instance.#stepAddress = instance.exports.start(memoryLimit);
    return instance;
  }

  private constructor(module: WebAssembly.Module) {
    const host: Host = {
      panicked: (message) => (this.#panic = message),
      exhausted: () => (this.#isExhausted = true),
      batch: (...batch) => this.#receivers.batch?.(...batch) ?? false,
      tables: (...tables) => this.#receivers.tables?.(...tables),
      written: (bytes) => this.#receivers.written?.(bytes),
      loadExtras: () => this.#loadExtras(),
    };
    this.exports = bind(host);
    try {
      this.#core = this.exports.initSync({ module }) as unknown as WebAssembly.Exports;
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      throw new IfcError("Limit", `there is no memory for another model; free some (${cause.message})`, { cause });
    }
    this.memory = this.#core.memory as WebAssembly.Memory;
  }

  /** Runs `work`, during which the module's calls go to these receivers. */
  receiving<T>(receivers: Receivers, work: () => T): T {
    const outer = this.#receivers;
    this.#receivers = receivers;
    try {
      return work();
    } finally {
      this.#receivers = outer;
    }
  }

  /** Says why the instance has stopped. */
  explain(thrown: unknown): Trap {
    if (thrown instanceof Trap) return thrown;
    const step = new DataView(this.memory.buffer).getUint32(this.#stepAddress, true);
    const message = this.#panic ?? messageOf(thrown);
    if (this.#isExhausted || /capacity overflow|allocation failed|out of memory/i.test(message)) {
      return new Trap("Limit", "the memory ran out", thrown, step);
    }
    // The module's own stack lies at the start of its memory, so to overflow it is to leave the memory.
    if (this.#panic === undefined && /call stack|recursion|out of bounds/i.test(message)) {
      return new Trap("Limit", "the nesting is too deep for the stack", thrown, step);
    }
    return new Trap("Internal", `internal error, please report it: ${message}`, thrown, step);
  }

  #loadExtras(): void {
    try {
      new WebAssembly.Instance(extrasNow(), { core: this.#core });
    } catch (cause) {
      // The element in hand is not at fault, so no step is named.
      throw new Trap("Io", `cannot load ifcmesh-extras.wasm: ${messageOf(cause)}`, cause, 0);
    }
  }
}
