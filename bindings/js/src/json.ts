// Options and small results cross into and out of the module as JSON.

import { IfcError } from "./error.js";
import type { Outcome } from "./results.js";

/** JSON would drop these values or turn them into null, and the option would silently keep its default. */
function keepOddValues(_: string, value: unknown): unknown {
  if (value instanceof Set) return [...value];
  if (ArrayBuffer.isView(value)) return Array.from(value as Uint32Array);
  const isOdd = ["bigint", "function", "symbol"].includes(typeof value);
  return isOdd || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}

export function encodeOptions(options: object): string {
  return JSON.stringify(options, keepOddValues);
}

/** Refuses what would be taken apart as if it were options, such as a class's name in their place. */
export function checkedOptions<T extends object>(options: T): T {
  if (typeof options === "object" && options !== null && !Array.isArray(options)) return options;
  throw new IfcError("BadOption", "options must be an object, such as { tolerance: 0.005 }");
}

function camelCase(key: string): string {
  return key.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

/** Respells all keys, so it is not for results whose keys come from the file. */
export function decode<T>(text: string): T {
  return JSON.parse(text, (_, value: unknown) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [camelCase(key), member]));
  }) as T;
}

/** Its lists can be long, and respelling them all would be slow. */
export function decodeOutcome(text: string): Outcome {
  const outcome = JSON.parse(text) as Outcome & { files?: unknown; shift?: unknown };
  // These two are about saving to files.
  delete outcome.files;
  delete outcome.shift;
  return { ...outcome, whole: decode(JSON.stringify(outcome.whole)) };
}
