// What was repaired, lost or left out.

import type { Status } from "ifcmesh";
import type { ModelElement } from "ifcmesh/three";

import { create, fillList } from "./dom.js";
import type { Shown } from "./shown.js";
import { STATUSES, tinted } from "./status.js";
import { labelOf, noteInWords, number } from "./words.js";

/** A line with a count, which opens to its list if it has one. */
function tally(word: string, count: number, status?: Status, list?: HTMLUListElement): HTMLElement {
  const dot = create("i", { className: "dot" });
  const line = [status ? tinted(dot, status) : dot, create("span", {}, word), create("small", {}, number(count))];
  if (!list || count === 0) return create("div", { className: "tally" }, ...line);
  return create("details", {}, create("summary", { className: "tally" }, ...line), list);
}

function messages(word: string, texts: string[], status?: Status): HTMLElement[] {
  const list = fillList(create("ul"), texts, (text) => create("li", { className: "note faint" }, text));
  return texts.length > 0 ? [tally(word, texts.length, status, list)] : [];
}

export function showFindings(panel: HTMLElement, shown: Shown, reveal: (element: ModelElement) => void): void {
  const { statuses, damage, warnings, skipped } = shown.model.outcome!;
  const all = Object.keys(STATUSES) as Status[];
  const shares = all
    .filter((status) => statuses[status] > 0)
    .map((status) => {
      const share = tinted(create("i"), status);
      share.style.flex = String(statuses[status]);
      return share;
    });
  const item = (element: ModelElement): HTMLLIElement => {
    const title = element.notes.map(noteInWords).join("\n");
    const button = create("button", { title, onclick: () => reveal(element) }, create("span", {}, labelOf(element)));
    return create("li", { className: "row" }, button);
  };
  const tallies = all.map((status) => {
    const elements = shown.model.elements.filter((element) => element.status === status);
    const list = status === "exact" ? undefined : fillList(create("ul"), elements, item);
    return tally(STATUSES[status].word, elements.length, status, list);
  });
  panel.replaceChildren(
    create("div", { className: "meter" }, ...shares),
    ...tallies,
    ...messages("Damage to the file", damage, "failed"),
    ...messages("Warnings", warnings),
    ...messages(
      "Skipped",
      skipped.map(({ id, type, reason }) => `#${id} ${type}: ${reason}`),
    ),
  );
}
