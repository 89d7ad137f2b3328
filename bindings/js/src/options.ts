// The library's options. A test holds them against the table in bindings/common.

/** One value, or a list of them. */
export type OneOrMore<T> = T | readonly T[];

/** Bounds on what a file may ask for. */
export interface OpenOptions {
  /** How deep curves, profiles, booleans and maps may nest; 128 by default. */
  depth?: number;
  /** How many items, operands and curves one element may expand to; 500,000 by default. */
  expansion?: number;
  /** How many bytes a zipped file may have once unpacked. */
  unzippedSize?: number;
  /** How many bytes of memory the model and its scenes may take; by default the 4 GiB that WebAssembly has. */
  memoryLimit?: number;
}

/** What to mesh, and how finely. */
export interface MeshOptions {
  /** The farthest that the mesh may lie from the true surface, in metres; 0.001 by default. */
  tolerance?: number;
  /** The most that a curve may turn along one facet, in radians; 15 degrees by default. */
  angle?: number;
  /** The most triangles that one element may have. */
  maxTriangles?: number;
  /** Only these IFC classes and their subtypes, even spaces and openings. */
  include?: OneOrMore<string>;
  /** Not these IFC classes or their subtypes. */
  exclude?: OneOrMore<string>;
  /** Only what the storeys of these names hold. */
  storey?: OneOrMore<string>;
  /** Only these elements and their parts, by GlobalId or STEP id. */
  element?: OneOrMore<string | number>;
  /** Only what is on these presentation layers; `*` and `?` are wildcards. */
  presentationLayer?: OneOrMore<string>;
  /** Only elements with such a name; `*` and `?` are wildcards. */
  name?: OneOrMore<string>;
  /** Connection geometry, such as space boundaries, in place of bodies. */
  connections?: boolean;
  /** Also alignments, grids, annotations and structural members, as lines. */
  lines?: boolean;
  /** This representation in place of the body, such as `Axis` or `FootPrint`. */
  representation?: string;
  /** The shapes of types in place of occurrences. */
  types?: boolean;
  /** Do not subtract openings. */
  uncut?: boolean;
  /** Unite each element's items, or everything, into one solid. */
  fuse?: "element" | "all";
  /** Drop enclosed voids and what floats in them; alone, it fuses all. */
  fill?: boolean;
  /** Slice walls, slabs, roofs, plates and coverings into their material layers. */
  layers?: boolean;
  /** The coordinates of the meshes; the project's by default. */
  frame?: "project" | "site" | "building" | "map";
  /** Also give each shape its `outline`. */
  outlines?: boolean;
}

/** What a scene can be written as. */
export type Format = "glb" | "obj" | "stl" | "3mf";

/** How to write a scene. */
export interface WriteOptions {
  /** What objects are named by; the GlobalId by default. */
  names?: "guid" | "id" | "name";
  /** The axis that points up; y in GLB, and else z, by default. */
  up?: "y" | "z";
  /** The output's unit, by name or as its length in metres. */
  unit?: "m" | "mm" | "cm" | "dm" | "km" | "in" | "ft" | "yd" | number;
  /** Scale the model, by a ratio such as `1:100` or a factor such as 0.01. */
  scale?: string | number;
  /** Move the middle of the model to the origin. */
  center?: boolean;
  /** Move the model, in metres along its own axes. */
  offset?: readonly [number, number, number];
  /** Write STL as text. */
  ascii?: boolean;
  /** Write normals to OBJ. */
  normals?: boolean;
  /** Write a small GLB with few draw calls, for viewers that have a meshopt decoder. */
  compact?: boolean;
}
