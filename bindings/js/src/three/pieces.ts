// Cuts shapes into what a BatchedMesh can draw: one colour each, and under no mirroring transform.

import type { ColourRange, Instance, Shape } from "../geometry.js";
import type { Look, Piece, PlacedPiece } from "./protocol.js";

type Arrays = Omit<Piece, "key">;

/** The triangles of one range, with only the vertices that they use. */
function triangles(shape: Shape, { start, count }: ColourRange): Arrays {
  const { positions, normals } = shape;
  if (count === shape.indices.length) return { positions, normals, indices: shape.indices };
  const renumbered = new Map<number, number>();
  const indices = shape.indices.slice(start, start + count).map((vertex) => {
    if (!renumbered.has(vertex)) renumbered.set(vertex, renumbered.size);
    return renumbered.get(vertex)!;
  });
  const gather = (all: Float32Array): Float32Array => {
    const used = new Float32Array(3 * renumbered.size);
    renumbered.forEach((to, from) => used.set(all.subarray(3 * from, 3 * from + 3), 3 * to));
    return used;
  };
  return { positions: gather(positions), normals: gather(normals), indices };
}

function segments(polyline: Float64Array): Arrays {
  const positions = new Float32Array(2 * (polyline.length - 3));
  for (let at = 0; at + 3 < polyline.length; at += 3) positions.set(polyline.subarray(at, at + 6), 2 * at);
  return { positions };
}

/** Negates x, and turns the triangles so that they still face outwards. */
function mirrored({ positions, normals, indices }: Arrays): Arrays {
  const negateX = (value: number, at: number): number => (at % 3 === 0 ? -value : value);
  return { positions: positions.map(negateX), normals: normals?.map(negateX), indices: indices?.slice().reverse() };
}

/** Makes each piece of a stream once. */
export class PieceCutter {
  readonly #made = new Set<string>();
  readonly #fresh: Piece[] = [];

  place({ shape, transform, colour, isMirrored }: Instance): PlacedPiece[] {
    const placed: PlacedPiece[] = [];
    // Mirroring the transform's x axis too puts a mirrored piece back in its place.
    const unmirrored = Array.from(transform, (value, at) => (isMirrored && at < 3 ? -value : value));
    const add = (part: string | number, look: Look, own: PlacedPiece["colour"], make: () => Arrays): void => {
      const key = `${shape.id} ${part} ${isMirrored}`;
      if (!this.#made.has(key)) this.#fresh.push({ key, ...(isMirrored ? mirrored(make()) : make()) });
      this.#made.add(key);
      placed.push({ key, look, transform: unmirrored, colour: own });
    };
    for (const range of shape.ranges) {
      const own = range.colour ?? colour;
      const look = own[3] < 1 ? "transparent" : shape.isClosed ? "solid" : "surface";
      add(range.start, look, own, () => triangles(shape, range));
    }
    const { outline, polyline } = shape;
    if (outline?.length) add("outline", "outline", [1, 1, 1, 1], () => ({ positions: outline }));
    if (polyline && polyline.length > 3) add("line", "line", colour, () => segments(polyline));
    return placed;
  }

  /** Those made since the last call. */
  takeFresh(): Piece[] {
    return this.#fresh.splice(0);
  }
}
