export { type ErrorKind, IfcError } from "../error.js";
export { loadModules as init } from "../module.js";
export { IfcLoader } from "./loader.js";
export type { IfcMaterials } from "./materials.js";
export type { Container, IfcModel, ModelElement } from "./model.js";
