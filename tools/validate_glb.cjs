// Runs Khronos's glTF validator on GLB files, and exits with 1 if any has an error.
//
//   npm install --prefix DIR gltf-validator
//   NODE_PATH=DIR/node_modules node tools/validate_glb.cjs FILE.glb...
"use strict";

const fs = require("node:fs");
const validator = require("gltf-validator");

const SEVERITIES = ["error", "warning"];
const SHOWN_PER_FILE = 10;

async function isValid(path) {
  try {
    const { issues } = await validator.validateBytes(new Uint8Array(fs.readFileSync(path)), { maxIssues: 0 });
    const grave = issues.messages.filter((issue) => issue.severity < SEVERITIES.length);
    for (const issue of grave.sort((a, b) => a.severity - b.severity).slice(0, SHOWN_PER_FILE)) {
      console.log(`${path}: ${SEVERITIES[issue.severity]} ${issue.code} at ${issue.pointer ?? issue.offset}: ${issue.message}`);
    }
    return issues.numErrors === 0;
  } catch (error) {
    console.log(`${path}: error: ${error}`);
    return false;
  }
}

async function main(paths) {
  if (paths.length === 0) {
    console.error("usage: node validate_glb.cjs FILE.glb...");
    return 2;
  }
  let valid = 0;
  for (const path of paths) {
    if (await isValid(path)) valid += 1;
  }
  console.log(`${valid} of ${paths.length} files are valid`);
  return valid === paths.length ? 0 : 1;
}

main(process.argv.slice(2)).then((status) => (process.exitCode = status));
