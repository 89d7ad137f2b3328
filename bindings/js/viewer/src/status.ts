import type { Status } from "ifcmesh";

export const STATUSES: Record<Status, { word: string; colour: string }> = {
  exact: { word: "Exact", colour: "#22a06b" },
  repaired: { word: "Repaired", colour: "#eab308" },
  degraded: { word: "Degraded", colour: "#f97316" },
  failed: { word: "Failed", colour: "#dc2626" },
};

/** Gives a node's dot, badge or border the colour of a status. */
export function tinted<T extends HTMLElement>(node: T, status: Status): T {
  node.style.setProperty("--status", STATUSES[status].colour);
  return node;
}
