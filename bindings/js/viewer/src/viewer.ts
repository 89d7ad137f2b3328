// Loads models, and hands each to the view and the panels.

import type { Format } from "ifcmesh";
import { IfcLoader, type IfcModel } from "ifcmesh/three";

import { showDetails } from "./details.js";
import { find } from "./dom.js";
import { download } from "./download.js";
import { showFindings } from "./findings.js";
import { showAlert, showBusy, showProgress } from "./notices.js";
import { Shown } from "./shown.js";
import { Stage } from "./stage.js";
import { Tools } from "./tools.js";
import { showTree } from "./tree.js";

/** Milliseconds between pictures of a model that is still arriving. */
const PREVIEW_INTERVAL = 400;

/** Why a model that was read has nothing to show. */
function emptiness({ outcome }: IfcModel): string {
  const skipped = outcome!.skipped.slice(0, 1).map(({ id, type, reason }) => `#${id} ${type}: ${reason}`);
  return ["it has no body to show", ...outcome!.damage, ...skipped].join("; ");
}

export class Viewer {
  readonly #loader = new IfcLoader().setOptions({ outlines: true });
  readonly #stage: Stage;
  readonly #tools: Tools;
  #shown: Shown | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.#stage = new Stage(canvas);
    this.#tools = new Tools(this.#stage, canvas);
    for (const button of document.querySelectorAll<HTMLButtonElement>("#downloads button")) {
      button.onclick = () => {
        find("#downloads").hidePopover();
        if (this.#shown) void download(this.#shown, button.value as Format | "fused");
      };
    }
  }

  openAddress(name: string, address: string): Promise<void> {
    return this.#load([name], () => this.#loader.loadAsync(address, showProgress));
  }

  openFiles(files: File[]): Promise<void> {
    const names = files.map((file) => file.name);
    return this.#load(names, () => this.#loader.parseAsync(files.length > 1 ? files : files[0], showProgress));
  }

  /** The model on show stays until the next has something to show, so a bad file costs nothing. */
  async #load(names: string[], start: () => Promise<IfcModel>): Promise<void> {
    let lastPreview = -Infinity;
    this.#loader.abort().setOnElements((model) => {
      if (performance.now() < lastPreview + PREVIEW_INTERVAL) return;
      this.#clear();
      this.#frame(model);
      lastPreview = performance.now();
    });
    showAlert(null);
    const done = showBusy(`Opening ${names.join(", ")}`, () => this.#loader.abort());
    try {
      const model = await start();
      if (model.elements.length > 0) return this.#present(new Shown(model, names));
      model.dispose();
      throw new Error(emptiness(model));
    } catch (error) {
      const { name, message } = error as Error;
      if (name !== "AbortError") showAlert(`Cannot open ${names.join(", ")}: ${message}`);
      this.#stage.refresh();
    } finally {
      done();
    }
  }

  #frame(model: IfcModel): void {
    this.#stage.show(model);
    this.#stage.view.fit(model.getBounds(), true);
  }

  #clear(): void {
    this.#shown?.model.dispose();
    this.#shown = undefined;
    this.#stage.show(undefined);
    this.#tools.attach(undefined);
    for (const id of ["#title", "#tree", "#findings", "#details"]) find(id).replaceChildren();
    find("#download").disabled = true;
  }

  #present(shown: Shown): void {
    const { model, names } = shown;
    this.#shown = shown;
    this.#frame(model);
    this.#tools.attach(shown);
    showTree(find<HTMLUListElement>("#tree"), shown);
    showFindings(find("#findings"), shown, (element) => {
      shown.setVisible([element], true);
      shown.select(element);
      this.#stage.view.fit(model.getBounds(element));
    });
    shown.addEventListener("select", () => showDetails(find("#details"), shown));
    shown.select(undefined);
    find("#title").textContent = names.join(", ");
    find("#download").disabled = false;
    const { damage } = model.outcome!;
    if (damage.length > 0) showAlert(`Not all could be read:\n${damage.slice(0, 3).join("\n")}`);
  }
}
