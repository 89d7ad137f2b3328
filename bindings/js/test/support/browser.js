// Chromium with WebGL 2 in software, and pages served by Vite on this machine.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";

import { chromium } from "playwright-core";
import { build, preview } from "vite";

/** Software rendering on a busy machine is slow. No test measures time. */
const PATIENCE = 180_000;

export function temporaryFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ifcmesh-"));
  after(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The one in the variable CHROMIUM, or else on the PATH. */
export async function launch() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!executablePath) throw new Error("put chromium on the PATH, or name a browser in CHROMIUM");
  const args = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--js-flags=--expose-gc",
    "--enable-precise-memory-info",
  ];
  const browser = await chromium.launch({ executablePath, args });
  after(() => browser.close());
  return browser;
}

/** Builds a Vite app, and returns the address that it is served at. */
export async function serve(root) {
  const settings = {
    root,
    logLevel: "error",
    build: { outDir: temporaryFolder() },
    preview: { host: "127.0.0.1", port: 0 },
  };
  await build(settings);
  const server = await preview(settings);
  after(() => server.close());
  return server.resolvedUrls.local[0];
}

/** The page's `errors` are what it has thrown or logged as errors, and its `addresses` all that it has asked for. */
export async function visit(browser, address, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1120, height: 600 }, ...options });
  Object.assign(page, { errors: [], addresses: [] });
  page.setDefaultTimeout(PATIENCE);
  page.on("pageerror", (error) => page.errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && page.errors.push(message.text()));
  page.on("request", (request) => page.addresses.push(`${request.method()} ${request.url()}`));
  await page.goto(address);
  return page;
}

/** A `File` in the page. */
export function fileIn(page, name, content) {
  const make = ([name, text]) => new File([Uint8Array.fromBase64(text)], name);
  return page.evaluateHandle(make, [name, Buffer.from(content).toString("base64")]);
}

export async function until(condition) {
  for (const end = Date.now() + PATIENCE; !(await condition()); await new Promise((go) => setTimeout(go, 50))) {
    if (Date.now() > end) throw new Error(`this never came true: ${condition}`);
  }
}
