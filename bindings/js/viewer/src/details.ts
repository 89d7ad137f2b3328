// The panel that describes the selected element, or else the model.

import type { Note, Property } from "ifcmesh";
import type { IfcModel, ModelElement } from "ifcmesh/three";
import { Vector3 } from "three";

import { create } from "./dom.js";
import type { Shown } from "./shown.js";
import { STATUSES, tinted } from "./status.js";
import { labelOf, noteInWords, number } from "./words.js";

type Fact = [name: string, value: Node | string | null | undefined | false];

function section(title: string | null, ...content: Node[]): HTMLElement {
  return create("section", {}, title !== null && create("h4", {}, title), ...content);
}

/** Facts with no value are left out. */
function facts(title: string | null, all: Fact[]): HTMLElement {
  const rows = all.flatMap(([name, value]) => (value ? [create("dt", {}, name), create("dd", {}, value)] : []));
  return section(title, create("dl", {}, ...rows));
}

function notes(all: readonly Note[]): HTMLElement[] {
  const note = (it: Note): HTMLElement => tinted(create("p", { className: "note" }, noteInWords(it)), it.status);
  return all.length > 0 ? [section("Notes", ...all.map(note))] : [];
}

function valueInWords(value: Property["value"] | Property): string {
  if (value === null || value === "") return "–";
  if (typeof value === "number") return Number.isInteger(value) ? String(value) : number(value);
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value === "string") return value;
  if (Array.isArray(value)) return value.map(valueInWords).join(", ");
  if ("inherited" in value) return `${value.name}: ${propertyInWords(value as Property)}`;
  return valueInWords(value.label ?? `#${value.id}`);
}

function propertyInWords({ value, unit }: Property): string {
  return [valueInWords(value), value !== null && unit?.name].filter(Boolean).join(" ");
}

function aboutElement(element: ModelElement): Node[] {
  const { status, volume, bounds } = element;
  const badge = create("p", { className: "badge" }, create("i", { className: "dot" }), STATUSES[status].word);
  badge.append(bounds ? (element.isClosed ? ", closed" : ", not closed") : "");
  return [
    create("h2", { className: "kind" }, element.ifcClass),
    create("h3", {}, labelOf(element)),
    tinted(badge, status),
    ...notes(element.notes),
    facts(null, [
      ["Volume", volume !== null && number(volume, "m³")],
      ["Area", bounds && number(element.area, "m²")],
      ["Triangles", number(element.triangleCount)],
    ]),
    facts(null, [
      ["Storey", element.storey],
      ["File", element.file],
      ["STEP id", `#${element.id}`],
      ["GlobalId", element.guid && create("code", {}, element.guid)],
    ]),
  ];
}

async function moreAboutElement(model: IfcModel, element: ModelElement): Promise<Node[]> {
  const [materials, properties] = await Promise.all([model.elementMaterials(element), model.propertySets(element)]);
  const layers = materials.map(({ name, thickness, partName }): Fact => {
    return [name ?? "Unnamed", thickness === null ? (partName ?? " ") : number(1000 * thickness, "mm")];
  });
  const sets = properties.sets.map((set) =>
    facts(
      set.name,
      set.properties.map((it) => [it.name, propertyInWords(it)]),
    ),
  );
  return [...(layers.length > 0 ? [facts("Materials", layers)] : []), ...sets, ...notes(properties.notes)];
}

function aboutModel({ model, names }: Shown): Node[] {
  const { x, y, z } = model.getBounds().getSize(new Vector3());
  return [
    create("h2", { className: "kind" }, names.length > 1 ? `${names.length} models` : "Model"),
    create("h3", {}, names.join(", ")),
    facts(null, [
      ["Elements", number(model.elements.length)],
      ["Triangles", number(model.outcome!.triangles)],
      ["Size", `${[x, z, y].map((side) => side.toFixed(1)).join(" × ")} m`],
    ]),
  ];
}

async function moreAboutModel(model: IfcModel): Promise<Node[]> {
  const files = model.outcome!.inputs.map(async ({ file }) => {
    const { project, schema, exporter } = await model.info(file);
    return facts(file, [
      ["Project", project],
      ["Schema", schema],
      ["Exporter", exporter],
    ]);
  });
  const hint =
    "Click an element to see its measures and properties. Drop IFC files anywhere: they stay on this machine.";
  return [...(await Promise.all(files)), section(null, create("p", { className: "faint" }, hint))];
}

export function showDetails(panel: HTMLElement, shown: Shown): void {
  const { model, selected } = shown;
  // An answer that comes late lands in a node that has left the page.
  const content = create("div", {}, ...(selected ? aboutElement(selected) : aboutModel(shown)));
  panel.replaceChildren(content);
  (selected ? moreAboutElement(model, selected) : moreAboutModel(model)).then(
    (more) => content.append(...more),
    (error: Error) =>
      content.append(section(null, create("p", { className: "note" }, `No more can be read: ${error.message}`))),
  );
}
