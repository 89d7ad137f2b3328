import type { Format } from "ifcmesh";

import { create } from "./dom.js";
import { showAlert, showBusy } from "./notices.js";
import type { Shown } from "./shown.js";

/** In milliseconds. A browser may read the address some time after the click. */
const ADDRESS_LIFE = 60_000;

function save(name: string, bytes: Uint8Array<ArrayBuffer>): void {
  const href = URL.createObjectURL(new Blob([bytes]));
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), ADDRESS_LIFE);
}

/** Saves the whole model, hidden elements included. */
export async function download({ model, names }: Shown, choice: Format | "fused"): Promise<void> {
  const stem = names.length > 1 ? "models" : names[0].replace(/(\.(ifc|ifczip|zip|gz))+$/i, "");
  const name = choice === "fused" ? `${stem}-fused.stl` : `${stem}.${choice}`;
  const done = showBusy(`Writing ${name}`);
  try {
    const { bytes, warnings, outcome } = await (choice === "fused"
      ? model.write("stl", {}, { fuse: "all" })
      : model.write(choice));
    save(name, bytes);
    const { open = [], notUnited = [] } = outcome.whole ?? {};
    if (open.length > 0) warnings.push(`elements that are not closed were left out: ${open.length}`);
    if (notUnited.length > 0) warnings.push(`elements that could not be united with the rest: ${notUnited.length}`);
    if (warnings.length > 0) showAlert(`${name} was written, but note:\n${warnings.join("\n")}`);
  } catch (error) {
    showAlert(`Cannot write ${name}: ${(error as Error).message}`);
  } finally {
    done();
  }
}
