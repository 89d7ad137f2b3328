// A scene inside the module.

import { Columns } from "./columns.js";
import type { Engine, FailingSteps } from "./engine.js";
import { IfcError } from "./error.js";
import type { ModuleInstance } from "./instance.js";
import { decodeOutcome } from "./json.js";
import type { Outcome } from "./results.js";

/** The instance is held weakly, so that a forgotten scene does not keep a freed model's memory. */
interface Place {
  instance: WeakRef<ModuleInstance>;
  number: number;
}

function release(engine: Engine | undefined, place: Place): void {
  if (!engine?.instance || engine.instance !== place.instance.deref()) return;
  engine.call(({ exports }) => exports.release(place.number));
}

const finalizer = new FinalizationRegistry<[WeakRef<Engine>, Place]>(([engine, place]) =>
  release(engine.deref(), place),
);

/** Elements reach this through their columns, so it lives for as long as any of them may need it. */
export class KeptScene {
  readonly columns = new Columns((field) => this.call(({ exports }, number) => exports.column(number, field)));
  readonly #failing: FailingSteps = [];
  #place: Place | undefined;
  #outcome: Outcome | undefined;
  #isFreed = false;

  constructor(
    readonly engine: Engine,
    private readonly options: string,
  ) {}

  /** Like the columns, it is fetched when it is first read. */
  get outcome(): Outcome {
    return (this.#outcome ??= decodeOutcome(this.call(({ exports }, number) => exports.outcome(number))));
  }

  /** Meshes it first, and again if a trap has ended its instance since. That gives the same elements. */
  call<T>(work: (instance: ModuleInstance, number: number) => T): T {
    if (this.#isFreed) throw new IfcError("Freed", "the scene was freed");
    if (!this.#place || !this.engine.instance || this.#place.instance.deref() !== this.engine.instance) {
      this.#place = this.engine.replay(this.#failing, (instance, failing) => ({
        instance: new WeakRef(instance),
        number: instance.exports.mesh(this.options, failing),
      }));
      finalizer.register(this, [new WeakRef(this.engine), this.#place], this);
    }
    const { number } = this.#place;
    return this.engine.call((instance) => work(instance, number));
  }

  free(): void {
    if (this.#isFreed) return;
    try {
      void this.outcome;
      this.columns.complete();
    } catch (error) {
      // Freeing must work even with a full memory. A field that is missing then says that the scene was freed.
      if (!(error instanceof IfcError)) throw error;
    }
    this.#isFreed = true;
    finalizer.unregister(this);
    if (this.#place) release(this.engine, this.#place);
  }
}
