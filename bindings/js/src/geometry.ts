// Copies shapes and instances out of the module's memory. wasm/src/tables.rs describes the tables.

import type { ModuleInstance } from "./instance.js";

/** sRGB and opacity, each from 0 to 1. */
export type Colour = readonly [red: number, green: number, blue: number, alpha: number];

/** The triangles of a shape that have one colour. */
export interface ColourRange {
  /** Into the shape's `indices`. */
  readonly start: number;
  readonly count: number;
  /** Null where they take the colour of their instance. */
  readonly colour: Colour | null;
}

/** A mesh near its own origin, which any number of instances share. Each array has a buffer to itself. */
export interface Shape {
  /** Tells it from the other shapes of its scene or stream. */
  readonly id: number;
  /** x, y and z of each vertex. */
  readonly positions: Float32Array<ArrayBuffer>;
  /** The unit normal of each vertex. */
  readonly normals: Float32Array<ArrayBuffer>;
  /** Three for each triangle, anticlockwise as seen from outside. */
  readonly indices: Uint32Array<ArrayBuffer>;
  /** One for each colour; together they cover the indices. */
  readonly ranges: readonly ColourRange[];
  /** Whether it is a closed solid. Draw both sides of one that is not. */
  readonly isClosed: boolean;
  /** The points of a line, or a single point. Null for a shape with triangles. */
  readonly polyline: Float64Array<ArrayBuffer> | null;
  /** With the option `outlines`, both ends of each edge that is worth drawing. */
  readonly outline: Float32Array<ArrayBuffer> | null;
  /** For a grid axis, its tag, such as "A". */
  readonly tag: string | null;
}

/** A shape at its place in the world. */
export interface Instance {
  readonly shape: Shape;
  /** A 4 by 4 matrix, column by column, to metres with Z up. The transforms of a scene or batch share one buffer. */
  readonly transform: Float64Array<ArrayBuffer>;
  /** For the triangles that have no colour of their own. */
  readonly colour: Colour;
  /** Whether the transform mirrors, which makes the triangles run clockwise. */
  readonly isMirrored: boolean;
  /** For connection geometry, the end of the relationship that this lies on. */
  readonly end: "relating" | "related" | null;
}

export type Tables = [
  ends: Uint32Array,
  instances: Uint32Array,
  transforms: Float64Array,
  shapes: Uint32Array,
  ranges: Uint32Array,
  tags: string,
];

const SHAPE_ROW = 13;
const MIRRORED = 1;
const ENDS = [null, "relating", "related"] as const;

/** Reads a scene, or the batches of one stream, which share their shapes. */
export class GeometryReader {
  readonly #shapes = new Map<number, Shape>();
  readonly #colours = new Map<number, Colour>();

  constructor(private readonly outlines: boolean) {}

  /** The instances of each element. */
  read(module: ModuleInstance, number: number): Instance[][] {
    let elements: Instance[][] = [];
    const tables = (...[ends, instances, transforms, shapes, ranges, tags]: Tables): void => {
      const rows = this.#readShapes(module.memory.buffer, shapes, ranges, JSON.parse(tags) as Record<number, string>);
      elements = this.#readInstances(ends, instances, transforms.slice().buffer, rows);
    };
    module.receiving({ tables }, () => module.exports.geometry(number, this.outlines));
    return elements;
  }

  #readInstances(ends: Uint32Array, table: Uint32Array, transforms: ArrayBuffer, shapes: Shape[]): Instance[][] {
    const elements: Instance[][] = [];
    for (let element = 0, index = 0; element < ends.length; element++) {
      const instances: Instance[] = [];
      for (; index < ends[element]; index++) {
        const flags = table[3 * index + 2];
        instances.push({
          shape: shapes[table[3 * index]],
          transform: new Float64Array(transforms, 16 * Float64Array.BYTES_PER_ELEMENT * index, 16),
          colour: this.#colour(table[3 * index + 1]),
          isMirrored: (flags & MIRRORED) !== 0,
          end: ENDS[flags >> 1],
        });
      }
      elements.push(instances);
    }
    return elements;
  }

  #readShapes(memory: ArrayBuffer, table: Uint32Array, colours: Uint32Array, tags: Record<number, string>): Shape[] {
    // A copy of a view is the quickest way to a small array with its own buffer.
    const floats = (at: number): Float32Array<ArrayBuffer> =>
      new Float32Array(new Float32Array(memory, table[at], table[at + 1] / 4));
    const shapes: Shape[] = [];
    for (let row = 0, range = 0; row < table.length; row += SHAPE_ROW) {
      const id = table[row];
      const ranges: ColourRange[] = [];
      for (; range < 3 * table[row + 2]; range += 3) {
        const colour = colours[range + 2] === 0 ? null : this.#colour(colours[range + 2]);
        ranges.push({ start: colours[range], count: colours[range + 1], colour });
      }
      const shape = this.#shapes.get(id) ?? {
        id,
        positions: floats(row + 3),
        normals: floats(row + 5),
        indices: new Uint32Array(new Uint32Array(memory, table[row + 7], table[row + 8] / 4)),
        ranges,
        isClosed: table[row + 1] === 1,
        polyline: table[row + 10] === 0 ? null : new Float64Array(memory, table[row + 9], table[row + 10] / 8).slice(),
        outline: this.outlines ? floats(row + 11) : null,
        tag: tags[id] ?? null,
      };
      this.#shapes.set(id, shape);
      shapes.push(shape);
    }
    return shapes;
  }

  #colour(packed: number): Colour {
    let colour = this.#colours.get(packed);
    if (!colour) {
      const channel = (shift: number): number => ((packed >>> shift) & 255) / 255;
      colour = Object.freeze([channel(24), channel(16), channel(8), channel(0)] as const);
      this.#colours.set(packed, colour);
    }
    return colour;
  }
}
