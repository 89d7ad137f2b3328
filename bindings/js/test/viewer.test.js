// Drives the built viewer as a user would. SCREENSHOTS=folder keeps a picture of each test's end.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { open } from "ifcmesh";

import { fileIn, launch, serve, until, visit } from "./support/browser.js";
import { blocks, build, corpusFolder, house, near, needsCorpus, packageFolder, volumeOfStl } from "./support/models.js";

const address = await serve(path.join(packageFolder, "viewer"));
const browser = await launch();

/** A test that starts on the sample house. The page must log no error, and send nothing anywhere. */
function viewerTest(name, work, { skip, ...options } = {}) {
  test(name, { skip }, async () => {
    const page = await visit(browser, address, options);
    await shows(page, "house.ifc");
    await work(page);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name.replace(/\W+/g, "-")}.png`) });
    assert.deepEqual(page.errors, []);
    assert.deepEqual(
      page.addresses.filter((it) => !it.startsWith(`GET ${address}`)),
      [],
    );
    await page.close();
  });
}

const shows = (page, title) => page.locator("#title").getByText(title, { exact: true }).waitFor();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const heading = (page) => page.locator("aside h3").textContent();

async function drop(page, files) {
  const handles = await Promise.all(Object.entries(files).map(([name, content]) => fileIn(page, name, content)));
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    all.forEach((file) => transfer.items.add(file));
    return transfer;
  }, handles);
  await page.dispatchEvent("canvas", "drop", { dataTransfer });
}

async function pickMiddle(page) {
  await page.locator("canvas").click();
  return heading(page);
}

/** The pixel in the middle of the view, read in the frame that draws it. */
function middlePixel(page) {
  return page.evaluate(async () => {
    const canvas = document.querySelector("canvas");
    document.querySelector("#section-depth").dispatchEvent(new Event("input"));
    await new Promise(requestAnimationFrame);
    const context = new OffscreenCanvas(1, 1).getContext("2d");
    context.drawImage(canvas, -canvas.width >> 1, -canvas.height >> 1);
    return [...context.getImageData(0, 0, 1, 1).data];
  });
}

const nested = build((it) => {
  it.property(it.element("Outer", it.coloured(it.block(2, 2, 2), [1, 0, 0])), "Pset_Test", "Rating", "IFCLABEL('F90')");
  it.element("Inner", it.coloured(it.block(1, 1, 0.8), [0, 1, 0]), [0.5, 0.5, 0.6]);
});

viewerTest("it opens on the house, with its storeys", async (page) => {
  assert.match(await page.locator("#tree").innerText(), /Garden.*Attic.*Ground floor/s);
  assert.equal((await middlePixel(page))[3], 255);
  await page.locator("aside").getByText("Sample house").waitFor();
  const picked = await pickMiddle(page);
  assert.notEqual(picked, "house.ifc");
  for (const storey of ["Attic", "Ground floor"]) await page.getByLabel(`Show ${storey}`).uncheck();
  assert.equal(await pickMiddle(page), "Garden");
  await press(page, "Show all");
  assert.equal(await pickMiddle(page), picked);
});

viewerTest("a click describes an element, and it can be hidden", async (page) => {
  await drop(page, { "nested.ifc": nested });
  await shows(page, "nested.ifc");
  assert.equal(await pickMiddle(page), "Outer");
  await page.getByText("Pset_Test").waitFor();
  assert.match(
    await page.locator("aside").innerText(),
    /IfcBuildingElementProxy.*Exact, closed.*Volume\s8 m³.*Rating\sF90/s,
  );
  await press(page, "Hide");
  const [red, green] = await middlePixel(page);
  assert.ok(green > 150 && red < 50);
  assert.equal(await pickMiddle(page), "Inner");
  assert.ok(await page.locator("#tree input").evaluate((box) => box.indeterminate));
});

viewerTest("a section cuts the model open, and fills the cut", async (page) => {
  await drop(page, { "nested.ifc": nested });
  await shows(page, "nested.ifc");
  await press(page, "Section");
  assert.deepEqual(await middlePixel(page), [0x39, 0x41, 0x4f, 255]);
  assert.equal(await pickMiddle(page), "Inner");
  await page.getByRole("slider").fill("0");
  assert.equal((await middlePixel(page))[3], 0);
  assert.equal(await pickMiddle(page), "nested.ifc");
});

viewerTest("it downloads each format, and the fused solid", async (page) => {
  const save = async (label) => {
    await press(page, "Download");
    const [file] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: label }).click(),
    ]);
    return [file.suggestedFilename(), fs.readFileSync(await file.path())];
  };
  const scene = (await open(house)).mesh();
  for (const format of ["glb", "obj", "stl"]) {
    assert.deepEqual(await save(new RegExp(`^${format}`, "i")), [
      `house.${format}`,
      Buffer.from(scene.write(format).bytes),
    ]);
  }
  await drop(page, { "nested.ifc": nested });
  await shows(page, "nested.ifc");
  const [name, solid] = await save(/^Fused/);
  assert.equal(name, "nested-fused.stl");
  near(volumeOfStl(solid), 8, 1e-6);
});

viewerTest("a bad file is explained, and a truncated one shown as far as it goes", async (page) => {
  const cases = {
    "the file is empty": "",
    "an HTML page": "<!doctype html><html></html>",
    "no body to show": build(() => {}),
  };
  for (const [message, content] of Object.entries(cases)) {
    await drop(page, { "bad.ifc": content });
    await page.getByRole("alert").getByText(message).waitFor();
    assert.equal(await heading(page), "house.ifc");
  }
  await drop(page, { "half.ifc": house.subarray(0, house.length / 2) });
  await shows(page, "half.ifc");
  assert.match(await page.getByRole("alert").innerText(), /truncated/);
  assert.equal((await middlePixel(page))[3], 255);
});

viewerTest("faults are listed, and shown in colour", async (page) => {
  const faulty = build((it) => {
    it.element("Partial", [it.coloured(it.block(1, 1, 1), [0, 0, 1]), "#998"]);
    it.element("Lost", "#999");
  });
  await drop(page, { "faulty.ifc": faulty });
  await shows(page, "faulty.ifc");
  assert.match(await page.locator("#findings").innerText(), /Exact\s0\sRepaired\s0\sDegraded\s1\sFailed\s1/);
  await page.getByLabel("Colour by status").check();
  const [red, green, blue] = await middlePixel(page);
  assert.ok(red > green && green > blue, "orange");
  await page.locator("#findings").getByText("Failed").click();
  await press(page, "Lost");
  assert.match(await page.locator("aside").innerText(), /Lost.*Failed.*#999/s);
});

viewerTest("text from several files stays text", async (page) => {
  const markup = "<img src=x onerror=document.title=1>";
  const model = build((it) =>
    it.property(it.element(markup, it.block(1, 1, 1)), markup, markup, `IFCLABEL('${markup}')`),
  );
  await drop(page, { [markup]: model, "b.ifc": model });
  await shows(page, `${markup}, b.ifc`);
  await page.locator("#tree").getByRole("button", { name: markup }).click();
  await page.getByRole("button", { name: "Building element proxy" }).click();
  await page.locator("#tree .element").click();
  await page.locator("aside h4").getByText(markup).waitFor();
  assert.deepEqual(
    [await heading(page), await page.locator("img").count(), await page.title()],
    [markup, 1, "ifcmesh viewer"],
  );
});

viewerTest(
  "it works by keyboard in a narrow window",
  async (page) => {
    const keys = async (...all) => {
      for (const key of all) await page.keyboard.press(key);
    };
    await keys("Tab", "Tab", "Tab", "Enter");
    const first = await heading(page);
    assert.notEqual(first, "house.ifc");
    await keys("h", "Enter");
    assert.notEqual(await heading(page), first);
    await keys("Escape", "a", ...Array(20).fill("ArrowUp"), "Enter");
    assert.equal(await heading(page), "Garden");
    await keys("Escape", ...Array(16).fill("ArrowDown"), "s", "f");
    assert.ok(await page.getByRole("slider").isVisible());
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

/** Counts the calls that draw one frame with its shadows, and the turns of the event loop while the model arrives. */
async function loadsLightly(page, file) {
  await page.evaluate(() => {
    const counts = (window.counts = { calls: 0, turns: 0 });
    const gl = document.querySelector("canvas").getContext("webgl2");
    for (const owner of [
      WebGL2RenderingContext.prototype,
      Object.getPrototypeOf(gl.getExtension("WEBGL_multi_draw")),
    ]) {
      for (const name of Object.keys(owner).filter((it) => /^(multiD|d)raw(Arrays|Elements)/.test(it))) {
        owner[name] = new Proxy(owner[name], { apply: (...call) => (counts.calls++, Reflect.apply(...call)) });
      }
    }
    setInterval(() => (counts.turns += Number(!document.querySelector("#busy").hidden)), 10);
  });
  await page.locator("#files").setInputFiles(file);
  await shows(page, file.name);
  await middlePixel(page);
  await page.evaluate(() => (window.counts.calls = 0));
  await middlePixel(page);
  const { calls, turns } = await page.evaluate(() => window.counts);
  assert.ok(calls > 0 && calls < 100 && turns > 5, `${calls} calls, ${turns} turns`);
  await until(() => page.workers().length === 1);
}

viewerTest("5,000 blocks take few draw calls, and the page answers meanwhile", (page) =>
  loadsLightly(page, { name: "blocks.ifc", mimeType: "text/plain", buffer: blocks(5000) }),
);

viewerTest(
  "Janesville takes few draw calls, and the page answers meanwhile",
  (page) => {
    const name = "revit2012-janesville-restaurant.ifc";
    return loadsLightly(page, { name, mimeType: "text/plain", buffer: fs.readFileSync(path.join(corpusFolder, name)) });
  },
  needsCorpus,
);
