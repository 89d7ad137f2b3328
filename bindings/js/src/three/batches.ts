// Sorts pieces into batches, by their material and by where they lie.

import { type Object3D, Vector3 } from "three";

import { Batch } from "./batch.js";
import type { IfcMaterials } from "./materials.js";
import type { Piece, PlacedPiece } from "./protocol.js";

/** In metres. Within half of this from a batch's origin, f32 holds a position to a tenth of a millimetre. */
const CELL = 4096;

export class Batches<Owner> {
  readonly all: Batch<Owner>[] = [];
  /** The newest batch of each look in each cell. */
  readonly #open = new Map<string, Batch<Owner>>();
  /** The middle of one cell, so that a building is not split between several. */
  #anchor: Vector3 | undefined;

  constructor(
    private readonly parent: Object3D,
    private readonly materials: IfcMaterials,
  ) {}

  choose(piece: Piece, { look, transform }: PlacedPiece): Batch<Owner> {
    const position = new Vector3().fromArray(transform, 12);
    this.#anchor ??= position.clone().round();
    const cell = position.sub(this.#anchor).divideScalar(CELL).round();
    const key = `${look} ${cell.x} ${cell.y} ${cell.z}`;
    let batch = this.#open.get(key);
    if (!batch?.accepts(piece)) {
      batch = new Batch(this.materials[look], cell.multiplyScalar(CELL).add(this.#anchor), !piece.indices);
      batch.name = look;
      this.#open.set(key, batch);
      this.all.push(batch);
      this.parent.add(batch);
    }
    return batch;
  }

  dispose(): void {
    this.#open.clear();
    this.all.splice(0).forEach((batch) => batch.removeFromParent().dispose());
  }
}
