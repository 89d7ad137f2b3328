import { ModuleInstance } from "./instance.js";
import { open } from "./model.js";
import { compiledModules, type InitOptions, loadModules } from "./module.js";
import { REHEARSAL } from "./rehearsal.js";

let rehearsed: Promise<void> | undefined;

async function rehearse(): Promise<void> {
  const model = await open(new TextEncoder().encode(REHEARSAL));
  model.mesh();
  model.free();
  ModuleInstance.prepare((await compiledModules()).core);
}

/**
 * Loads the WebAssembly, has the engine compile what most models need, and makes the first instance. `open` works
 * without it, so call this only to do that early, or to load from another place. What is loaded already stays.
 */
export async function init(options: InitOptions = {}): Promise<void> {
  await loadModules(options);
  await (rehearsed ??= rehearse());
}
