import { DoubleSide, LineBasicMaterial, MeshLambertMaterial } from "three";

/** The materials of one model. Each is multiplied by its elements' colours. */
export interface IfcMaterials {
  /** For closed, opaque shapes. */
  readonly solid: MeshLambertMaterial;
  /** For open, opaque shapes, which are seen from both sides. */
  readonly surface: MeshLambertMaterial;
  readonly transparent: MeshLambertMaterial;
  /** For the edges of the option `outlines`. */
  readonly outline: LineBasicMaterial;
  /** For the curves of the option `lines`. */
  readonly line: LineBasicMaterial;
}

export function createMaterials(): IfcMaterials {
  // Faces lie a little behind the lines that are drawn on them.
  const behindLines = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
  const seeThrough = { transparent: true, depthWrite: false };
  return {
    solid: new MeshLambertMaterial(behindLines),
    surface: new MeshLambertMaterial({ ...behindLines, side: DoubleSide }),
    transparent: new MeshLambertMaterial({ ...behindLines, ...seeThrough, side: DoubleSide, forceSinglePass: true }),
    outline: new LineBasicMaterial({ ...seeThrough, color: 0x000000, opacity: 0.6 }),
    line: new LineBasicMaterial(),
  };
}
