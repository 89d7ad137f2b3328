// Keeps a model usable through traps.
//
// A panic, a full stack or a full memory ends a WebAssembly instance. So each model has an instance to itself, and
// after a trap its files are opened in a new one. Meshing then runs again, and fails the step that trapped.

import { type ErrorKind, IfcError } from "./error.js";
import type { InputFile } from "./input.js";
import { ModuleInstance, Trap } from "./instance.js";

/** Each trap repeats the work so far. After this many in one run, the run fails. */
const MOST_TRAPS = 16;

/** The steps of one run that have trapped, as wasm/src/request.rs reads them. */
export type FailingSteps = { step: number; kind: ErrorKind; message: string }[];

export class Engine {
  /** Of each file, where it could be read. */
  schemas: (string | undefined)[] = [];
  #files: InputFile[] | undefined;
  #instance: ModuleInstance | undefined;

  constructor(
    private readonly module: WebAssembly.Module,
    files: InputFile[],
    private readonly limits: string,
    private readonly memoryLimit: number,
  ) {
    this.#files = files;
  }

  /** Undefined after a trap, and once it is freed. */
  get instance(): ModuleInstance | undefined {
    return this.#instance;
  }

  /** Runs `work` once. It must throw nothing of its own but an `IfcError`: all else counts as a trap. */
  call<T>(work: (instance: ModuleInstance) => T): T {
    const instance = (this.#instance ??= this.#open());
    return this.#guarded(instance, () => work(instance));
  }

  /** Runs `work` until no step traps, and adds those that did to `failing`. */
  replay<T>(failing: FailingSteps, work: (instance: ModuleInstance, failing: string) => T): T {
    for (;;) {
      try {
        return this.call((instance) => work(instance, JSON.stringify(failing)));
      } catch (error) {
        if (!(error instanceof Trap) || error.step === 0) throw error;
        if (failing.length === MOST_TRAPS) {
          throw new IfcError(error.kind, `${error.message}, in more than ${MOST_TRAPS} shapes`, { cause: error });
        }
        failing.push({ step: error.step, kind: error.kind, message: error.message });
      }
    }
  }

  free(): void {
    this.#files = this.#instance = undefined;
  }

  #open(): ModuleInstance {
    const files = this.#files;
    if (!files) throw new IfcError("Freed", "the model was freed");
    const instance = ModuleInstance.start(this.module, this.memoryLimit);
    const open = (file: InputFile): string | undefined => instance.exports.open(file.name, file.bytes(), this.limits);
    this.schemas = this.#guarded(instance, () => files.map(open));
    return instance;
  }

  #guarded<T>(instance: ModuleInstance, work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      if (thrown instanceof IfcError && !(thrown instanceof Trap)) throw thrown;
      if (typeof thrown === "string") {
        const { kind, message } = JSON.parse(thrown) as { kind: ErrorKind; message: string };
        throw new IfcError(kind, message);
      }
      if (this.#instance === instance) this.#instance = undefined;
      throw instance.explain(thrown);
    }
  }
}
