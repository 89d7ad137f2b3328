// Loads and compiles the WebAssembly, once for all models. It has two parts: the core, and extras that most pages
// never need.

import { IfcError, messageOf } from "./error.js";

/** A WebAssembly module's address, response or bytes, or the compiled module. */
export type ModuleSource = string | URL | Response | BufferSource | WebAssembly.Module;

export interface InitOptions {
  /** `ifcmesh/ifcmesh.wasm`, where it does not lie beside the package's scripts. */
  core?: ModuleSource;
  /** True loads the extras now, and not when they are first needed. So does a source of `ifcmesh/ifcmesh-extras.wasm`. */
  extras?: boolean | ModuleSource;
}

export interface Modules {
  core: WebAssembly.Module;
  extras?: WebAssembly.Module;
}

interface NodeProcess {
  getBuiltinModule?(name: "node:fs"): { readFileSync(path: URL): BufferSource };
}

// Bundlers find the files by exactly this form.
const coreAddress = (): URL => new URL("./ifcmesh.wasm", import.meta.url);
const extrasAddress = (): URL => new URL("./ifcmesh-extras.wasm", import.meta.url);

let core: Promise<WebAssembly.Module> | undefined;
let extras: WebAssembly.Module | undefined;

/** Node's fetch reads no files, and an import of "node:fs" would trouble bundlers. */
function readUnderNode(address: string | URL): BufferSource | undefined {
  const files = (globalThis as { process?: NodeProcess }).process?.getBuiltinModule?.("node:fs");
  return String(address).startsWith("file:") ? files?.readFileSync(new URL(address)) : undefined;
}

async function compile(source: ModuleSource): Promise<WebAssembly.Module> {
  if (typeof source === "string" || source instanceof URL)
    return compile(readUnderNode(source) ?? (await fetch(source)));
  if (source instanceof WebAssembly.Module) return source;
  if (!("headers" in source)) return WebAssembly.compile(source as BufferSource);
  const response = source as Response;
  if (!response.ok) throw new Error(`${response.url} gave the status ${response.status}`);
  // Compiling during the download needs the right type, which not every server sends.
  const isTyped = response.headers.get("Content-Type") === "application/wasm";
  return isTyped ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

function failure(name: string, cause: unknown): never {
  throw new IfcError("Io", `cannot load ${name}: ${messageOf(cause)}`, { cause });
}

/** The core, and the extras if they have been loaded. After a failure, the next call tries again. */
export async function compiledModules(source?: ModuleSource): Promise<Modules> {
  core ??= compile(source ?? coreAddress()).catch((cause: unknown) => {
    core = undefined;
    failure("ifcmesh.wasm", cause);
  });
  return { core: await core, extras };
}

/** A page's own thread may ask only for text in this way. That character set keeps each byte as it is. */
function downloadNow(address: URL): BufferSource {
  const request = new XMLHttpRequest();
  request.open("GET", address, false);
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`${address.href} gave the status ${request.status}`);
  const text = request.responseText;
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
}

/** The core asks for the extras in the middle of its work, which cannot wait for a promise. */
export function extrasNow(): WebAssembly.Module {
  return (extras ??= new WebAssembly.Module(readUnderNode(extrasAddress()) ?? downloadNow(extrasAddress())));
}

async function loadExtras(source: InitOptions["extras"]): Promise<void> {
  if (!source) return;
  const chosen = source === true ? undefined : source;
  extras ??= await compile(chosen ?? extrasAddress()).catch((cause: unknown) => failure("ifcmesh-extras.wasm", cause));
}

/** Loads the WebAssembly early, or from another place. What is loaded already stays. */
export async function loadModules(options: InitOptions = {}): Promise<void> {
  await Promise.all([compiledModules(options.core), loadExtras(options.extras)]);
}
