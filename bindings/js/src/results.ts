// Results that are plain data. Lengths are metres, with Z up.

export type Point = [x: number, y: number, z: number];

/** A box along the axes. */
export interface Bounds {
  min: Point;
  max: Point;
}

/** `exact` is the file's one reading. `repaired` took a guess or a mend. `degraded` lacks a part, and `failed` all. */
export type Status = "exact" | "repaired" | "degraded" | "failed";

/** Something that was assumed, mended or left out. */
export interface Note {
  /** A fixed word to match on, such as `missing_entity`. */
  kind: string;
  status: Status;
  /** The STEP id of the record at fault. */
  entity: number | null;
  message: string;
}

/** A material layer of a sliced element. */
export interface Layer {
  material: string | null;
  thickness: number;
  closed: boolean;
  volume: number | null;
  area: number;
}

/** What tells one object from another. */
export interface Identity {
  /** Its STEP id. */
  readonly id: number;
  /** Its GlobalId. */
  readonly guid: string | null;
  /** Its class, such as `IfcWall`. */
  readonly ifcClass: string;
  readonly name: string | null;
  /** The name of its file, where several were opened together. */
  readonly file: string | null;
}

/** All that is known of a meshed element, but for its shapes. */
export interface ElementData extends Identity {
  /** The name of the storey that holds it. */
  readonly storey: string | null;
  /** The worst status among its notes. */
  readonly status: Status;
  /** Whether all its meshes are closed. */
  readonly isClosed: boolean;
  /** In cubic metres; null where it is not closed. */
  readonly volume: number | null;
  /** In square metres. */
  readonly area: number;
  /** The length of its lines, in metres. */
  readonly length: number;
  /** The triangles of all its instances. */
  readonly triangleCount: number;
  readonly notes: readonly Note[];
  /** Its material layers, where the option `layers` has sliced it. */
  readonly layers: readonly Layer[];
  /** The box around it in the world; null where it has no instance. */
  readonly bounds: Bounds | null;
  /** The STEP id of the nearest space, storey, building or site that holds it. */
  readonly containerId: number | null;
  /** The STEP id of the storey that holds it. */
  readonly storeyId: number | null;
  /** For a connection, the STEP ids of the products at its ends. */
  readonly connects: { relating: number | null; related: number | null } | null;
}

/** What a run gave, but for its elements. */
export interface Outcome {
  /** Whether nothing was lost: no element is degraded or failed, and no file is damaged. */
  complete: boolean;
  elements: number;
  statuses: Record<Status, number>;
  triangles: number;
  shapes: number;
  /** Products that have a shape, but nothing to mesh. */
  skipped: { id: number; guid: string | null; type: string; name: string | null; reason: string; file?: string }[];
  /** The measures of the one solid of `fuse: "all"`, and the STEP ids of the elements that are not part of it. */
  whole: {
    volume: number;
    area: number;
    triangles: number;
    pieces: number;
    voids: number;
    open: number[];
    notUnited: number[];
  } | null;
  frame: string;
  /** The map's coordinate system, under `frame: "map"`. */
  crs: string | null;
  /** For each file, the 4 by 4 matrix from its project's frame to `frame`, column by column. */
  inputs: { file: string | null; crs: string | null; transform: number[] }[];
  warnings: string[];
  /** What of the files could not be read. */
  damage: string[];
}

export interface Unit {
  id: number;
  type: string;
  name: string;
  siFactor: number | null;
  offset: number | null;
  exponents: number[] | null;
}

/** How the project lies on a map. */
export interface CoordinateOperation {
  id: number;
  type: string;
  crs: string | null;
  crsUnit: string | null;
  origin: Point;
  xAxis: [number, number] | null;
  scale: number | null;
  factors: Point | null;
}

export interface Site {
  id: number;
  name: string | null;
  latitude: number | null;
  longitude: number | null;
  elevation: number | null;
}

/** What a file says about itself. */
export interface Info {
  schema: string;
  exporter: string | null;
  project: string | null;
  units: Unit[];
  georeferencing: {
    operations: CoordinateOperation[];
    sites: Site[];
    worldOrigin: Point | null;
    trueNorth: [number, number] | null;
  };
  storeys: { id: number; name: string | null; elevation: number | null }[];
  records: number;
  /** The records of each class. */
  counts: Record<string, number>;
  warnings: string[];
}

/** A material of an object: its only one, or that of one layer, profile or constituent. */
export interface Material {
  id: number;
  name: string | null;
  category: string | null;
  partName: string | null;
  thickness: number | null;
}

/** A list, a group of properties by name, or a reference with `id` and `label`, where it is no single value. */
export type PropertyValue = string | number | boolean | null | PropertyValue[] | { [name: string]: PropertyValue };

/** Values by the names of their set and their property. */
export type Properties = Record<string, Record<string, PropertyValue>>;

export interface Property {
  id: number;
  type: string;
  name: string;
  description: string | null;
  /** In its `unit`. A complex property has a list of properties. */
  value: PropertyValue | Property[];
  valueType: string | null;
  unit: Unit | null;
  /** Whether it comes from the object's type. */
  inherited: boolean;
}

/** Property sets and quantities, and notes on what of them could not be read. */
export interface PropertySets {
  sets: {
    id: number;
    guid: string | null;
    type: string;
    name: string;
    description: string | null;
    properties: Property[];
  }[];
  notes: Note[];
}

/** A file's content, and what its writer has to say. */
export interface Written {
  bytes: Uint8Array<ArrayBuffer>;
  warnings: string[];
}
