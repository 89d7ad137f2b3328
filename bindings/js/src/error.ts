/** The sort of an {@link IfcError}. Later releases may add more. */
export type ErrorKind =
  /** A file or the WebAssembly module could not be read. */
  | "Io"
  /** The input is not IFC in STEP text. */
  | "NotIfc"
  /** The input is too broken to begin on. */
  | "Damaged"
  /** A limit was passed, or the memory or the stack ran out. */
  | "Limit"
  /** An option or argument makes no sense. */
  | "BadOption"
  /** The filters match nothing. */
  | "NoMatch"
  /** The scene has nothing that an output could hold. */
  | "NothingToWrite"
  /** The file does not say where the frame that was asked for lies. */
  | "NoFrame"
  /** The model or scene was freed. */
  | "Freed"
  /** A fault in ifcmesh. Please report it. */
  | "Internal";

/** Why a whole job failed. A fault in one element is no error, but that element's `status`. */
export class IfcError extends Error {
  override name = "IfcError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The text of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
