// The sample, the corpus where it is at hand, and small models written here.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

export const packageFolder = path.resolve(import.meta.dirname, "../..");
export const root = path.resolve(packageFolder, "../..");
export const housePath = path.join(root, "samples/house.ifc");
export const house = fs.readFileSync(housePath);

export const corpusFolder = path.resolve(root, process.env.IFCMESH_SHARED ?? "../shared", "corpus/models");
export const needsCorpus = { skip: !fs.existsSync(corpusFolder) && "there is no corpus in ../shared" };
export const duplexPath = needsCorpus.skip ? housePath : path.join(corpusFolder, "duplex.ifc");

export function near(actual, expected, slack = 1e-9) {
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);
}

/** Builds a model in metres. Each method adds records, and returns the last one's reference. */
export class Builder {
  records = [];

  constructor() {
    this.origin = this.add(`IFCAXIS2PLACEMENT3D(${this.point([0, 0, 0])},$,$)`);
    this.context = this.add(`IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,${this.origin},$)`);
    const units = ["LENGTHUNIT.,$,.METRE", "PLANEANGLEUNIT.,$,.RADIAN"].map((it) => this.add(`IFCSIUNIT(*,.${it}.)`));
    this.add(
      `IFCPROJECT(${this.guid()},$,'Test',$,$,$,$,(${this.context}),${this.add(`IFCUNITASSIGNMENT((${units}))`)})`,
    );
  }

  add(record) {
    return `#${this.records.push(`#${this.records.length + 1}=${record};`)}`;
  }

  guid() {
    return `'${String(this.records.length).padStart(22, "0")}'`;
  }

  point(coordinates) {
    return this.add(`IFCCARTESIANPOINT((${coordinates}))`);
  }

  block(...sides) {
    return this.add(`IFCBLOCK(${this.origin},${sides})`);
  }

  coloured(item, rgb, transparency = 0) {
    const shading = this.add(`IFCSURFACESTYLESHADING(${this.add(`IFCCOLOURRGB($,${rgb})`)},${transparency})`);
    this.add(`IFCSTYLEDITEM(${item},(${this.add(`IFCSURFACESTYLE($,.BOTH.,(${shading}))`)}),$)`);
    return item;
  }

  body(items) {
    return this.add(`IFCSHAPEREPRESENTATION(${this.context},'Body','CSG',(${items}))`);
  }

  /** With x negated. */
  mirrored(item) {
    const map = this.add(`IFCREPRESENTATIONMAP(${this.origin},${this.body(item)})`);
    const [x, y, z] = ["-1,0,0", "0,1,0", "0,0,1"].map((axis) => this.add(`IFCDIRECTION((${axis}))`));
    return this.add(`IFCMAPPEDITEM(${map},${this.add(`IFCCARTESIANTRANSFORMATIONOPERATOR3D(${x},${y},#1,$,${z})`)})`);
  }

  element(name, items, at = [0, 0, 0]) {
    const placement = this.add(`IFCLOCALPLACEMENT($,${this.add(`IFCAXIS2PLACEMENT3D(${this.point(at)},$,$)`)})`);
    const shape = this.add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${this.body(items)}))`);
    return this.add(`IFCBUILDINGELEMENTPROXY(${this.guid()},$,'${name}',$,$,${placement},${shape},$,$)`);
  }

  property(element, set, name, value) {
    const property = this.add(`IFCPROPERTYSINGLEVALUE('${name}',$,${value},$)`);
    const properties = this.add(`IFCPROPERTYSET(${this.guid()},$,'${set}',$,(${property}))`);
    this.add(`IFCRELDEFINESBYPROPERTIES(${this.guid()},$,$,$,(${element}),${properties})`);
  }
}

export function build(write) {
  const builder = new Builder();
  write(builder);
  const header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));";
  return Buffer.from(
    `ISO-10303-21;HEADER;${header}ENDSEC;DATA;\n${builder.records.join("\n")}\nENDSEC;END-ISO-10303-21;`,
  );
}

/** Blocks in rows of 50. Block `n`, from 1, has the volume `n` / 1000. */
export function blocks(count) {
  return build((it) => {
    for (let n = 1; n <= count; n++) it.element(`Block ${n}`, it.block(1, 1, n / 1000), [2 * (n % 50), n / 25, 0]);
  });
}

/** From the typed arrays alone. */
export function volumeOf({ instances }) {
  let volume = 0;
  for (const { shape, transform: m, isMirrored } of instances) {
    const corner = (at) => {
      const [x, y, z] = shape.positions.subarray(3 * shape.indices[at]);
      return [0, 1, 2].map((axis) => m[axis] * x + m[4 + axis] * y + m[8 + axis] * z + m[12 + axis]);
    };
    for (let at = 0; at < shape.indices.length; at += 3) {
      volume += (isMirrored ? -1 : 1) * cone(corner(at), corner(at + 1), corner(at + 2));
    }
  }
  return volume;
}

export function volumeOfStl(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let volume = 0;
  for (let at = 84; at < bytes.length; at += 50) {
    volume += cone(...[12, 24, 36].map((corner) => [0, 4, 8].map((axis) => view.getFloat32(at + corner + axis, true))));
  }
  return volume;
}

/** The signed volume between a triangle and the origin. */
function cone(a, b, c) {
  return (
    (a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0])) / 6
  );
}
