// Holds the TypeScript types against the tables in bindings/common.
import assert from "node:assert/strict";
import path from "node:path";
import test from "node:test";

import { open } from "ifcmesh";
import ts from "typescript";

import { ModuleInstance } from "../dist/instance.js";
import { compiledModules } from "../dist/module.js";
import { house, packageFolder } from "./support/models.js";

const { core } = await compiledModules();
const { options, fields, columns } = JSON.parse(new ModuleInstance(core, Infinity).exports.definitions());

const entry = path.join(packageFolder, "dist/index.d.ts");
const program = ts.createProgram([entry], { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));

/** The type of each member, as it is written. */
function members(name) {
  const symbol = exported.find((it) => it.name === name);
  const type = checker.getDeclaredTypeOfSymbol(
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  );
  return Object.fromEntries(type.getProperties().map((it) => [it.name, it.declarations[0].type.getText()]));
}

function optionTypes(groups, but = []) {
  const written = ({ type, words }) => {
    const choice = words.map((word) => `"${word}"`).join(" | ");
    return {
      Flag: "boolean",
      Number: "number",
      Count: "number",
      Text: "string",
      Texts: "OneOrMore<string>",
      Ids: "OneOrMore<string | number>",
      Word: choice,
      WordOrNumber: `${choice} | number`,
      RatioOrNumber: "string | number",
      Vector: "readonly [number, number, number]",
    }[type];
  };
  const chosen = options.filter(({ group, name }) => groups.includes(group) && !but.includes(name));
  return Object.fromEntries(chosen.map((option) => [option.name, written(option)]));
}

test("the published types compile by themselves", () => {
  assert.deepEqual(
    ts.getPreEmitDiagnostics(program).map((it) => ts.flattenDiagnosticMessageText(it.messageText, " ")),
    [],
  );
});

test("the options are the library's, and two of the package's own", () => {
  assert.deepEqual(members("OpenOptions"), { ...optionTypes(["Limits"]), memoryLimit: "number" });
  assert.deepEqual(members("MeshOptions"), { ...optionTypes(["Quality", "Mesh"]), outlines: "boolean" });
  // The format is an argument, and the other two are for pictures.
  assert.deepEqual(members("WriteOptions"), optionTypes(["Export"], ["format", "view", "size"]));
});

test("an element has each of the library's fields, with its type", async () => {
  const types = { Flag: "boolean", Count: "number", Number: "number", Text: "string" };
  const declared = members("ElementData");
  for (const { name, type } of fields) {
    const expected = types[type] ?? `${types[type.replace("Optional", "")]} | null`;
    assert.equal(declared[name], name === "status" ? "Status" : expected, name);
  }
  const [element] = (await open(house)).mesh().elements;
  assert.deepEqual(Object.keys(declared).sort(), columns.toSorted());
  assert.deepEqual(element.toJSON(), Object.fromEntries(columns.map((name) => [name, element[name]])));
});

test("nested results have the members that their types declare", async () => {
  const model = await open(house);
  const [info, { outcome, elements }] = [model.info(), model.mesh()];
  const results = { Info: info, Unit: info.units[0], Outcome: outcome };
  Object.assign(results, { Instance: elements[0].instances[0], Shape: elements[0].instances[0].shape });
  for (const [name, result] of Object.entries(results)) {
    assert.deepEqual(Object.keys(result).sort(), Object.keys(members(name)).sort(), name);
  }
});
