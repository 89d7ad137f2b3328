// The model on show, and what the user has done to it.

import type { IfcModel, ModelElement } from "ifcmesh/three";

import { STATUSES } from "./status.js";

const SELECTED = "#4f8cff";
/** What is exact stays pale, so that the rest stands out. */
const UNREMARKABLE = "#e4e8ec";

/** Sends "select" when the selection changes, and "change" when anything does. */
export class Shown extends EventTarget {
  selected: ModelElement | undefined;
  #isByStatus = false;

  constructor(
    readonly model: IfcModel,
    readonly names: string[],
  ) {
    super();
  }

  select(element: ModelElement | undefined): void {
    const before = this.selected;
    this.selected = element;
    this.#paint([before, element].filter((it) => it !== undefined));
    this.dispatchEvent(new Event("select"));
  }

  setVisible(elements: readonly ModelElement[], visible: boolean): void {
    this.model.setVisible(elements, visible);
    this.dispatchEvent(new Event("change"));
  }

  colourByStatus(isOn: boolean): void {
    this.#isByStatus = isOn;
    this.#paint(this.model.elements);
  }

  #paint(elements: readonly ModelElement[]): void {
    for (const element of elements) {
      const byStatus = element.status === "exact" ? UNREMARKABLE : STATUSES[element.status].colour;
      this.model.setColor(element, element === this.selected ? SELECTED : this.#isByStatus ? byStatus : null);
    }
    this.dispatchEvent(new Event("change"));
  }
}
