// A BatchedMesh that grows as pieces arrive.

import { BatchedMesh, BufferAttribute, BufferGeometry, type Material, Matrix4, type Vector3 } from "three";

import type { Piece } from "./protocol.js";

// Beyond these, growing would stall the page, and BatchedMesh would overflow the stack in doing so.
const MOST_VERTICES = 1 << 21;
const MOST_PIECES = 1 << 15;

const matrix = new Matrix4();

export class Batch<Owner> extends BatchedMesh {
  /** By instance id. */
  readonly owners: Owner[] = [];
  readonly #geometryIds = new Map<string, number>();
  #vertexRoom = 1 << 12;
  #indexRoom = 1 << 13;

  /** Transforms are kept as f32, so they are taken relative to an origin nearby. */
  constructor(material: Material, origin: Vector3, drawsLines: boolean) {
    super(256, 1 << 12, 1 << 13, material);
    this.position.copy(origin);
    this.sortObjects = material.transparent && !drawsLines;
    // three.js has no class for batched lines. Its renderer chooses the primitive by these flags alone.
    if (drawsLines) Object.assign(this, { isMesh: false, isLine: true, isLineSegments: true, raycast: () => {} });
  }

  accepts(piece: Piece): boolean {
    const vertices = this.#vertexRoom - this.unusedVertexCount + piece.positions.length / 3;
    return this.#geometryIds.has(piece.key) || (vertices <= MOST_VERTICES && this.#geometryIds.size < MOST_PIECES);
  }

  /** Returns the instance's id. */
  place(piece: Piece, transform: number[], owner: Owner): number {
    if (this.instanceCount === this.maxInstanceCount) this.setInstanceCount(2 * this.maxInstanceCount);
    const id = this.addInstance(this.#geometryIds.get(piece.key) ?? this.#addPiece(piece));
    const { x, y, z } = this.position;
    this.setMatrixAt(
      id,
      matrix.fromArray(transform).setPosition(transform[12] - x, transform[13] - y, transform[14] - z),
    );
    this.owners[id] = owner;
    this.boundingBox = this.boundingSphere = null;
    return id;
  }

  #addPiece({ key, positions, normals, indices }: Piece): number {
    const [vertexCount, indexCount] = [positions.length / 3, indices?.length ?? 0];
    if (vertexCount > this.unusedVertexCount || indexCount > this.unusedIndexCount) {
      this.#vertexRoom = Math.max(this.#vertexRoom, 2 * (this.#vertexRoom - this.unusedVertexCount) + vertexCount);
      this.#indexRoom = Math.max(this.#indexRoom, 2 * (this.#indexRoom - this.unusedIndexCount) + indexCount);
      this.setGeometrySize(this.#vertexRoom, this.#indexRoom);
    }
    const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
    if (normals) geometry.setAttribute("normal", new BufferAttribute(normals, 3));
    if (indices) geometry.setIndex(new BufferAttribute(indices, 1));
    const id = this.addGeometry(geometry);
    this.#geometryIds.set(key, id);
    return id;
  }
}
