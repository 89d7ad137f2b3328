import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import { housePath, packageFolder, root } from "./support/models.js";

test("the manual's first example runs", () => {
  const [, example] = /```js\n(.*?)```/s.exec(fs.readFileSync(path.join(root, "docs/javascript.md"), "utf8"));
  const script = example.replace('"samples/house.ifc"', JSON.stringify(housePath));
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: packageFolder });
  assert.match(String(printed), /^South wall exact [\d.]+ \d+ triangles at/m);
});
