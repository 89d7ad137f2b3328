/// <reference lib="esnext.disposable" preserve="true" />

/** The method that `using` calls. Where the language lacks it, compilers agree on this symbol in its place. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");
