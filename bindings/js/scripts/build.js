// Builds the package into dist: the WebAssembly module, its glue, and the TypeScript.
//
// --module FILE  takes a module that cargo has built already, in place of running cargo
// --if-missing   does nothing where dist has a module
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";

const TARGET = "wasm32-unknown-unknown";

const resolve = (file) => path.join(folder, "node_modules", file);
const folder = path.dirname(import.meta.dirname);
const root = path.join(folder, "../..");
const [generated, dist] = [path.join(folder, "src/generated"), path.join(folder, "dist")];

function run(command, ...parameters) {
  execFileSync(command, parameters, { cwd: folder, stdio: "inherit" });
}

function output(command, ...parameters) {
  return execFileSync(command, parameters, { cwd: folder, encoding: "utf8" }).trim();
}

function compileModule() {
  if (!fs.existsSync(output("rustc", "--print", "target-libdir", "--target", TARGET))) {
    run("rustup", "target", "add", TARGET);
  }
  run("cargo", "build", "--locked", "--package", "ifcmesh-wasm", "--target", TARGET, "--profile", "wasm");
  const { target_directory } = JSON.parse(output("cargo", "metadata", "--no-deps", "--format-version", "1"));
  return path.join(target_directory, TARGET, "wasm/ifcmesh_wasm.wasm");
}

/** wasm-bindgen's glue has one instance in its variables. Inside a function, it has one for each call. */
function generateGlue(module) {
  run("cargo", "run", "--quiet", "--locked", "--package", "ifcmesh-wasm-glue", "--", module, generated);
  const rewrite = (name, edit) => {
    const file = path.join(generated, name);
    fs.writeFileSync(file, edit(fs.readFileSync(file, "utf8")));
  };
  // The gates to the extras import from the host directly, which wasm-bindgen knows nothing of.
  const withHost = (glue) =>
    glue.replace("new WebAssembly.Instance(module, imports)", "new WebAssembly.Instance(module, { ...imports, host })");
  rewrite("glue.js", (glue) => `export function bind(host) {\n${withHost(glue)}\nreturn wasm_bindgen;\n}\n`);
  const declarations = "export type Exports = typeof wasm_bindgen;\nexport function bind(host: object): Exports;";
  rewrite("glue.d.ts", (types) => `${types}\n${declarations}\n`);
}

/**
 * Most of a model is meshed by the engine's first, plain compiler, to which calls are dear, so small functions are
 * inlined. Functions that are alike come to lie side by side, where gzip finds their likeness.
 */
function optimise(name) {
  const features = ["simd", "bulk-memory", "reference-types", "multivalue", "sign-ext", "nontrapping-float-to-int"];
  const passes = [
    "-O2",
    "--one-caller-inline-max-function-size=150",
    "--always-inline-max-function-size=10",
    "--reorder-functions-by-name",
    "--strip-debug",
    "--strip-producers",
  ];
  const flags = [...features.map((feature) => `--enable-${feature}`), ...passes];
  run(
    process.execPath,
    resolve("binaryen/bin/wasm-opt"),
    ...flags,
    path.join(generated, name),
    "-o",
    path.join(dist, name),
  );
}

function assemble() {
  fs.rmSync(dist, { recursive: true, force: true });
  run(process.execPath, resolve("typescript/bin/tsc"));
  fs.cpSync(generated, path.join(dist, "generated"), { recursive: true, filter: (file) => !file.endsWith(".wasm") });
  ["ifcmesh-extras.wasm", "ifcmesh.wasm"].forEach(optimise);
  for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) fs.copyFileSync(path.join(root, name), path.join(folder, name));
}

const { values } = parseArgs({ options: { module: { type: "string" }, "if-missing": { type: "boolean" } } });
if (!(values["if-missing"] && fs.existsSync(path.join(dist, "ifcmesh.wasm")))) {
  generateGlue(values.module ? path.resolve(values.module) : compileModule());
  assemble();
}
