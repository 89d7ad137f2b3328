// The buttons over the view, their keys, and clicks on the model.

import { find } from "./dom.js";
import type { Side } from "./section.js";
import type { Shown } from "./shown.js";
import type { Stage } from "./stage.js";

/** Pixels that a pointer may move in a click. More is a drag. */
const CLICK_SLACK = 4;

const [outlines, section, hide, showAll] = ["#outlines", "#section", "#hide", "#show-all"].map((id) => find(id));
const [depth, byStatus] = [find<HTMLInputElement>("#section-depth"), find<HTMLInputElement>("#by-status")];
const side = find<HTMLSelectElement>("#section-side");

export class Tools {
  #shown: Shown | undefined;

  constructor(
    private readonly stage: Stage,
    canvas: HTMLCanvasElement,
  ) {
    for (const toggle of [outlines, section]) {
      toggle.onclick = () => {
        toggle.ariaPressed = String(toggle.ariaPressed !== "true");
        this.#apply();
      };
    }
    side.oninput = depth.oninput = () => this.#apply();
    byStatus.onchange = () => this.#shown?.colourByStatus(byStatus.checked);
    find("#fit").onclick = () => this.#fit();
    hide.onclick = () => this.#hideSelected();
    showAll.onclick = () => this.#shown?.setVisible(this.#shown.model.elements, true);
    addEventListener("keydown", (event) => this.#press(event));
    this.#listenTo(canvas);
  }

  /** A new model starts uncut, and keeps the other settings. */
  attach(shown: Shown | undefined): void {
    this.#shown = shown;
    section.ariaPressed = "false";
    hide.disabled = showAll.disabled = true;
    shown?.addEventListener("change", () => {
      hide.disabled = !shown.selected;
      showAll.disabled = shown.model.elements.every((element) => shown.model.isVisible(element));
      this.stage.refresh();
    });
    if (byStatus.checked) shown?.colourByStatus(true);
    this.#apply();
  }

  #apply(): void {
    const isCut = section.ariaPressed === "true";
    find("#section-tools").hidden = !isCut;
    if (this.#shown) this.#shown.model.materials.outline.visible = outlines.ariaPressed === "true";
    this.stage.cut(isCut ? { side: side.value as Side, kept: depth.valueAsNumber / Number(depth.max) } : null);
  }

  #fit(): void {
    if (!this.#shown) return;
    const { model, selected } = this.#shown;
    this.stage.view.fit(
      model.getBounds(selected?.bounds ? selected : model.elements.filter((it) => model.isVisible(it))),
    );
  }

  #hideSelected(): void {
    if (!this.#shown?.selected) return;
    this.#shown.setVisible([this.#shown.selected], false);
    this.#shown.select(undefined);
  }

  #press({ key, ctrlKey, metaKey, altKey, target }: KeyboardEvent): void {
    if (ctrlKey || metaKey || altKey || target === side) return;
    if (key === "Escape") this.#shown?.select(undefined);
    const buttons = [...document.querySelectorAll<HTMLButtonElement>("[aria-keyshortcuts]")];
    buttons.find((button) => button.ariaKeyShortcuts === key.toUpperCase())?.click();
  }

  #listenTo(canvas: HTMLCanvasElement): void {
    let down = { x: 0, y: 0 };
    canvas.addEventListener("pointerdown", ({ x, y }) => (down = { x, y }));
    canvas.addEventListener("click", ({ x, y }) => {
      if (Math.hypot(x - down.x, y - down.y) <= CLICK_SLACK) this.#shown?.select(this.stage.pick(x, y));
    });
    canvas.addEventListener("dblclick", () => this.#fit());
    canvas.addEventListener("keydown", ({ key }) => {
      const { x, y, width, height } = canvas.getBoundingClientRect();
      if (key === "Enter") this.#shown?.select(this.stage.pick(x + width / 2, y + height / 2));
    });
  }
}
