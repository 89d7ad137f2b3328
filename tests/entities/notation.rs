//! Nested notation for STEP records, and the phrases that many cases share.
//!
//! `Block(O3,1,2,3)` is an `IfcBlock`, `<1,2>` a point and `[0,1]` a direction. `O2` and `O3` are placements at the
//! origin. Equal text gives the same record, which is how faces share edges.

use std::str::Chars;

use ifcmesh_ifc::Kind;

#[derive(Default)]
pub struct Records {
    bodies: Vec<String>,
    pub kinds: Vec<Kind>,
}

impl Records {
    pub fn expand(notation: &str) -> Records {
        let origins =
            notation.replace("O3", "Axis2Placement3D(<0,0,0>,$,$)").replace("O2", "Axis2Placement2D(<0,0>,$)");
        let points = origins.replace('<', "CartesianPoint((").replace('[', "Direction((").replace(['>', ']'], "))");
        let mut records = Records::default();
        records.list(&mut format!("{points})").chars());
        records
    }

    pub fn text(&self) -> String {
        self.bodies.iter().zip(1..).map(|(body, id)| format!("#{id}={body};\n")).collect()
    }

    /// Reads up to the bracket that closes a list.
    fn list(&mut self, chars: &mut Chars) -> String {
        let (mut out, mut word) = (String::new(), String::new());
        loop {
            match chars.next().expect("a bracket is not closed") {
                ')' => return out + &word,
                '(' => {
                    let inner = self.list(chars);
                    out += &self.value(&std::mem::take(&mut word), &inner);
                }
                letter if letter.is_ascii_alphanumeric() => word.push(letter),
                other => out += &format!("{}{other}", std::mem::take(&mut word)),
            }
        }
    }

    fn value(&mut self, name: &str, inner: &str) -> String {
        let name = if name.is_empty() { String::new() } else { format!("IFC{}", name.to_uppercase()) };
        let (body, kind) = (format!("{name}({inner})"), Kind::from_name(name.as_bytes()));
        if kind == Kind::Unknown {
            return body;
        }
        let index = self.bodies.iter().position(|known| *known == body).unwrap_or_else(|| {
            self.bodies.push(body);
            self.kinds.push(kind);
            self.bodies.len() - 1
        });
        format!("#{}", index + 1)
    }
}

pub const METRE: &str = "SIUnit(*,.LENGTHUNIT.,$,.METRE.)";
pub const MILLIMETRE: &str = "SIUnit(*,.LENGTHUNIT.,.MILLI.,.METRE.)";
pub const RADIAN: &str = "SIUnit(*,.PLANEANGLEUNIT.,$,.RADIAN.)";
pub const DEGREE: &str = "ConversionBasedUnit(DimensionalExponents(0,0,0,0,0,0,0),.PLANEANGLEUNIT.,'DEGREE',\
    MeasureWithUnit(PlaneAngleMeasure(0.017453292519943295),SIUnit(*,.PLANEANGLEUNIT.,$,.RADIAN.)))";
pub const CUBE: &str = "Block(O3,1,1,1)";

pub fn at(point: &str) -> String {
    format!("Axis2Placement3D(<{point}>,$,$)")
}

/// From points such as `"0,0 1,0 1,1"`.
pub fn points(list: &str) -> String {
    list.split_whitespace().map(|point| format!("<{point}>")).collect::<Vec<_>>().join(",")
}

pub fn polyline(list: &str) -> String {
    format!("Polyline(({}))", points(list))
}

pub fn trimmed(basis: &str, from: f64, to: f64, sense: char) -> String {
    format!("TrimmedCurve({basis},(ParameterValue({from})),(ParameterValue({to})),.{sense}.,.PARAMETER.)")
}

pub fn segments(parents: &[&str]) -> String {
    parents
        .iter()
        .map(|parent| format!("CompositeCurveSegment(.CONTINUOUS.,.T.,{parent})"))
        .collect::<Vec<_>>()
        .join(",")
}

pub fn composite(parents: &[&str]) -> String {
    format!("CompositeCurve(({}),.F.)", segments(parents))
}

pub fn rectangle(width: f64, height: f64) -> String {
    format!("RectangleProfileDef(.AREA.,$,$,{width},{height})")
}

pub fn outline(curve: &str) -> String {
    format!("ArbitraryClosedProfileDef(.AREA.,$,{curve})")
}

pub fn open_profile(curve: &str) -> String {
    format!("ArbitraryOpenProfileDef(.CURVE.,$,{curve})")
}

/// A profile extruded by one unit, so that its area is the volume.
pub fn prism(profile: &str) -> String {
    format!("ExtrudedAreaSolid({profile},$,[0,0,1],1)")
}

pub fn representation(items: &str) -> String {
    format!("ShapeRepresentation($,'Body','SolidModel',({items}))")
}

pub fn product(placement: &str, items: &str) -> String {
    format!("Wall('wall',$,$,$,$,{placement},ProductDefinitionShape($,$,({})),$,$)", representation(items))
}

pub fn mapped(items: &str, operator: &str) -> String {
    format!("MappedItem(RepresentationMap(O3,{}),{operator})", representation(items))
}

/// A face of polygons, the outline first.
pub fn facet(loops: &[&str]) -> String {
    let bound = |(index, corners): (usize, &&str)| {
        format!("{}(PolyLoop(({})),.T.)", if index == 0 { "FaceOuterBound" } else { "FaceBound" }, points(corners))
    };
    format!("Face(({}))", loops.iter().enumerate().map(bound).collect::<Vec<_>>().join(","))
}

/// The outward faces of a cube between two coordinates.
pub fn cube_faces(low: f64, high: f64) -> Vec<String> {
    let corner = |bits: u8| [1, 2, 4].map(|bit| if bits & bit == 0 { low } else { high }.to_string()).join(",");
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    faces.iter().map(|face| facet(&[&face.map(corner).join(" ")])).collect()
}

pub fn cube_shell(low: f64, high: f64) -> String {
    format!("ClosedShell(({}))", cube_faces(low, high).join(","))
}
