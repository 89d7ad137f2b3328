// Turns what `open` is given into bytes.

import { IfcError, messageOf } from "./error.js";

/** A file's content: STEP text, plain, zipped or gzipped. */
export type Content = ArrayBuffer | ArrayBufferView | Blob;

/** One model, or several with their names. */
export type Input = Content | readonly (File | { name: string; content: Content })[];

/** The most bytes that the files of one model may have together. docs/javascript.md has the measurement. */
export const LARGEST_INPUT = 2_000_000_000;

/** Bytes between the ones that tell whether a caller has used its array for something else. */
const SAMPLE_STRIDE = 4099;

export class InputFile {
  readonly #bytes: Uint8Array;
  readonly #sample: number;

  /** It has a name if it is one of several. */
  constructor(
    readonly name: string | undefined,
    bytes: Uint8Array,
  ) {
    this.#bytes = bytes;
    this.#sample = sample(bytes);
  }

  /** They are not copied, since they are needed a second time only after a trap. */
  bytes(): Uint8Array {
    if (sample(this.#bytes) === this.#sample) return this.#bytes;
    throw new IfcError(
      "Freed",
      "the model must be read again after a fault, but its bytes were changed or transferred",
    );
  }
}

function sample(bytes: Uint8Array): number {
  let hash = bytes.length;
  for (let at = 0; at < bytes.length; at += SAMPLE_STRIDE) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
  return hash;
}

/** A view or a blob. Tags, unlike `instanceof`, also know the objects of another frame or of a test runner. */
function viewOf(content: unknown): Uint8Array | Blob {
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  const tag = Object.prototype.toString.call(content).slice("[object ".length, -1);
  if (tag.endsWith("ArrayBuffer")) return new Uint8Array(content as ArrayBuffer);
  if (tag === "Blob" || tag === "File") return content as Blob;
  const advice = tag === "String" || tag === "URL" ? "; read or fetch the file first" : "";
  throw new IfcError("BadOption", `a model must be a Uint8Array, ArrayBuffer or Blob, not ${tag}${advice}`);
}

function listed(input: Input): { name?: string; view: Uint8Array | Blob }[] {
  if (!Array.isArray(input)) return [{ view: viewOf(input) }];
  return input.map((file: { name?: unknown; content?: unknown } | null) => {
    if (typeof file?.name === "string") return { name: file.name, view: viewOf(file.content ?? file) };
    throw new IfcError("BadOption", "each of several models must be a File, or have a name and a content");
  });
}

async function bytesOf(blob: Blob): Promise<Uint8Array> {
  try {
    return new Uint8Array(await blob.arrayBuffer());
  } catch (cause) {
    throw new IfcError("Io", `cannot read the file: ${messageOf(cause)}`, { cause });
  }
}

export async function readInput(input: Input): Promise<InputFile[]> {
  const files = listed(input);
  const size = files.reduce((sum, { view }) => sum + ("size" in view ? view.size : view.length), 0);
  if (size > LARGEST_INPUT) {
    const sizes = `${Math.ceil(size / 1e6)} MB, and WebAssembly has room for ${LARGEST_INPUT / 1e6} MB`;
    throw new IfcError("Limit", `the input has ${sizes}; the ifcmesh command has no such limit`);
  }
  return Promise.all(
    files.map(async ({ name, view }) => new InputFile(name, "size" in view ? await bytesOf(view) : view)),
  );
}
