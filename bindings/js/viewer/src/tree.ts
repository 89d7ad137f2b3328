// The tree of sites, buildings and storeys, with each one's elements by class.

import type { Identity } from "ifcmesh";
import type { Container, ModelElement } from "ifcmesh/three";

import { create, fillList } from "./dom.js";
import type { Shown } from "./shown.js";
import { classInWords, labelOf, number } from "./words.js";

interface Branch {
  label: string;
  sort: "place" | "class" | "element";
  /** All that lie in it, however deep. */
  elements: ModelElement[];
  children: Map<unknown, Branch>;
}

function branch(label: string, sort: Branch["sort"]): Branch {
  return { label, sort, elements: [], children: new Map() };
}

/** From the outermost in. Rooms would scatter a storey's elements, and the project is the whole. */
function placesOf(container: Container | null): Container[] {
  if (!container) return [];
  return [
    ...placesOf(container.parent),
    ...(["IfcSpace", "IfcProject"].includes(container.ifcClass) ? [] : [container]),
  ];
}

function grow(elements: readonly ModelElement[]): Branch {
  const root = branch("", "place");
  const keyOf = ({ id, file }: Identity): string => `${id} ${file}`;
  const containers = new Set(elements.map((element) => element.container));
  const places = new Map([...containers].flatMap(placesOf).map((place) => [keyOf(place), place]));
  for (const element of elements) {
    // A site with a body of its own lies in its own branch.
    const container = places.get(keyOf(element)) ?? element.container;
    let at = root;
    const enter = (key: unknown, label: string, sort: Branch["sort"]): void => {
      if (!at.children.has(key)) at.children.set(key, branch(label, sort));
      at = at.children.get(key)!;
      at.elements.push(element);
    };
    if (element.file !== null) enter(element.file, element.file, "place");
    placesOf(container).forEach((place) => enter(place, place.name || classInWords(place.ifcClass), "place"));
    enter(element.ifcClass, classInWords(element.ifcClass), "class");
    enter(element, labelOf(element), "element");
  }
  return root;
}

/** The median height of its elements' feet, since a storey's own elevation is often missing. */
function height({ elements }: Branch): number {
  const feet = elements.flatMap(({ bounds }) => (bounds ? [bounds.min[2]] : []));
  return feet.sort((a, b) => a - b)[feet.length >> 1] ?? 0;
}

/** Places from the top down, as they stand, and then the rest by name. */
function ordered({ children }: Branch): Branch[] {
  const all = [...children.values()];
  const places = all.filter(({ sort }) => sort === "place").map((place) => ({ place, height: height(place) }));
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const rest = all.filter(({ sort }) => sort !== "place").sort((a, b) => compare(a.label, b.label));
  return [...places.sort((a, b) => b.height - a.height).map(({ place }) => place), ...rest];
}

export function showTree(list: HTMLUListElement, shown: Shown): void {
  const item = (at: Branch): HTMLLIElement => {
    const { label, sort, elements } = at;
    const box = create("input", { type: "checkbox", ariaLabel: `Show ${label}` });
    box.onchange = () => shown.setVisible(elements, box.checked);
    const count = sort !== "element" && create("small", {}, number(elements.length));
    const button = create("button", { className: sort, title: label }, create("span", {}, label), count);
    const children = create("ul");
    const expand = (isOpen: boolean): void => {
      if (isOpen && !children.firstChild) fillList(children, ordered(at), item);
      children.hidden = !isOpen;
      button.ariaExpanded = String(isOpen);
    };
    const update = (): void => {
      const visible = elements.filter((element) => shown.model.isVisible(element)).length;
      box.checked = visible === elements.length;
      box.indeterminate = visible > 0 && !box.checked;
      if (sort === "element") button.ariaCurrent = String(elements[0] === shown.selected);
    };
    if (sort !== "element") expand([...at.children.values()].some((child) => child.sort === "place"));
    button.onclick = () => (sort === "element" ? shown.select(elements[0]) : expand(button.ariaExpanded === "false"));
    shown.addEventListener("change", update);
    update();
    return create("li", {}, create("div", { className: "row" }, button, box), sort !== "element" && children);
  };
  list.replaceChildren();
  fillList(list, ordered(grow(shown.model.elements)), item);
}
