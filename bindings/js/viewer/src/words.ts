// How things are named and numbers are written.

import type { Identity, Note } from "ifcmesh";

export function labelOf({ name, ifcClass, id }: Identity): string {
  return name || `${ifcClass} #${id}`;
}

/** `IfcWallStandardCase` is "Wall standard case". */
export function classInWords(ifcClass: string): string {
  return ifcClass.replace(/^Ifc/, "").replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

export function noteInWords({ entity, message }: Note): string {
  return entity === null ? message : `#${entity}: ${message}`;
}

const NUMBERS = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 3,
  maximumFractionDigits: 3,
  roundingPriority: "morePrecision",
});

export function number(value: number, unit = ""): string {
  return `${NUMBERS.format(value)} ${unit}`.trim();
}
