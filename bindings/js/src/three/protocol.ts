// The messages between a model and its worker.

import type { ErrorKind } from "../error.js";
import type { Colour } from "../geometry.js";
import type { Input } from "../input.js";
import type { Modules } from "../module.js";
import type { Format, MeshOptions, OpenOptions, WriteOptions } from "../options.js";
import type { ElementData, Identity, Info, Material, Outcome, Properties, PropertySets, Written } from "../results.js";
import type { Progress } from "../stream.js";

/** What is drawn with one material: opaque and closed, opaque and open, see-through, edges, and curves. */
export type Look = "solid" | "surface" | "transparent" | "outline" | "line";

/** Triangles of one colour, or the ends of line segments. It is never mirrored where it is placed. */
export interface Piece {
  key: string;
  positions: Float32Array;
  normals?: Float32Array;
  indices?: Uint32Array;
}

export interface PlacedPiece {
  key: string;
  look: Look;
  transform: number[];
  colour: Colour;
}

/** Some elements, with the pieces and containers that no earlier delivery had. A parent comes before its children. */
export interface Delivery {
  containers: (Identity & { parentId: number | null })[];
  pieces: Piece[];
  elements: { data: ElementData; placed: PlacedPiece[] }[];
  progress: Progress;
}

/** What a worker does. `load` sends its deliveries before its answer. */
export interface Service {
  load(modules: Modules, input: Input, limits: OpenOptions, options: MeshOptions): Promise<Outcome>;
  info(file: string | null): Info;
  properties(id: number, file: string | null): Properties;
  propertySets(id: number, file: string | null): PropertySets;
  materials(id: number, file: string | null): Material[];
  write(format: Format, options: WriteOptions, meshOptions: MeshOptions): Written & { outcome: Outcome };
}

export interface Request {
  id: number;
  method: keyof Service;
  parameters: unknown[];
}

export type Reply =
  | { delivery: Delivery }
  | { id: number; result: unknown }
  | { id: number; error: { kind: ErrorKind; message: string } };
