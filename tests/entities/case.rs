//! An input with the facts that its mesh must show.

use ifcmesh::glam::DVec3;
use ifcmesh::{Element, Model, Options, Quality, Scene, Status};
use ifcmesh_ifc::Kind;

use crate::common;
use crate::notation::{DEGREE, METRE, Records, product};

/// Metres by which a shape with only flat faces may miss.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Default)]
pub struct Case {
    name: String,
    schema: &'static str,
    units: String,
    notation: String,
    /// Unset where all faces are flat.
    tolerance: Option<f64>,
    volume: Option<f64>,
    area: Option<f64>,
    bounds: Option<[DVec3; 2]>,
    genus: Option<i64>,
    open: bool,
    status: Status,
}

/// Any records, which must give one element. Units are metres and degrees.
pub fn records(name: &str, notation: impl Into<String>) -> Case {
    let units = format!("{METRE},{DEGREE}");
    Case { name: name.into(), schema: "IFC4X3_ADD2", units, notation: notation.into(), ..Case::default() }
}

/// A product at the origin with these items as its body.
pub fn body(name: &str, items: impl AsRef<str>) -> Case {
    records(name, product("$", items.as_ref()))
}

impl Case {
    pub fn schema(self, schema: &'static str) -> Case {
        Case { schema, ..self }
    }

    pub fn units(self, units: &[&str]) -> Case {
        Case { units: units.join(","), ..self }
    }

    /// Adds records that the element does not refer to.
    pub fn with_records(self, notation: &str) -> Case {
        Case { notation: format!("{} {notation}", self.notation), ..self }
    }

    pub fn tolerance(self, metres: f64) -> Case {
        Case { tolerance: Some(metres), ..self }
    }

    pub fn curved(self) -> Case {
        self.tolerance(1e-3)
    }

    /// For small curved details, which a millimetre would hide.
    pub fn fine(self) -> Case {
        self.tolerance(1e-5)
    }

    pub fn volume(self, volume: f64) -> Case {
        Case { volume: Some(volume), ..self }
    }

    pub fn area(self, area: f64) -> Case {
        Case { area: Some(area), ..self }
    }

    /// An open surface of this area.
    pub fn sheet(self, area: f64) -> Case {
        Case { open: true, ..self.area(area) }
    }

    pub fn bounds(self, min: [f64; 3], max: [f64; 3]) -> Case {
        Case { bounds: Some([min.into(), max.into()]), ..self }
    }

    pub fn genus(self, genus: i64) -> Case {
        Case { genus: Some(genus), ..self }
    }

    pub fn status(self, status: Status) -> Case {
        Case { status, ..self }
    }

    pub fn repaired(self) -> Case {
        self.status(Status::Repaired)
    }

    fn expanded(&self) -> Records {
        let units = format!("UnitAssignment(({}))", self.units);
        Records::expand(&match self.schema {
            "IFC151" => format!("{units} {}", self.notation),
            "IFC20_LONGFORM" => self.notation.clone(),
            _ => format!("Project('project',$,$,$,$,$,$,$,{units}) {}", self.notation),
        })
    }

    /// The entities of an input that meshes with nothing left out.
    pub fn meshed_kinds(&self) -> Vec<Kind> {
        if self.status <= Status::Repaired && self.check().is_ok() { self.expanded().kinds } else { Vec::new() }
    }

    pub fn scene(&self, options: Options) -> Scene {
        let model = Model::from_bytes(common::file(self.schema, &self.expanded().text())).unwrap();
        model.mesh(&options.quality(Quality::default().tolerance(self.tolerance.unwrap_or(1e-3)))).unwrap()
    }

    #[track_caller]
    pub fn element(&self) -> Element {
        let scene = self.scene(Options::default());
        assert_eq!(scene.elements().len(), 1, "{}", self.name);
        scene.elements()[0].clone()
    }

    fn check(&self) -> Result<(), String> {
        let element = self.element();
        let mut misses = Vec::new();
        if element.status() != self.status {
            misses.push(format!("it is {}, with {:?}", element.status(), element.notes()));
        }
        if element.status() != Status::Failed {
            misses.extend(self.misses(&element));
        }
        if misses.is_empty() { Ok(()) } else { Err(format!("{}: {}", self.name, misses.join("; "))) }
    }

    /// A mesh within the tolerance misses the volume by at most a skin of that thickness.
    fn misses(&self, element: &Element) -> Vec<String> {
        assert!(self.volume.or(self.area).is_some() || self.bounds.is_some(), "{} checks nothing", self.name);
        let (mesh, slack) = (element.mesh(), self.tolerance.unwrap_or(ROUNDING));
        let mut misses = Vec::new();
        let mut compare = |what: &str, got: f64, want: Option<f64>, slack: f64| {
            let missed = want.filter(|want| got.is_nan() || (got - want).abs() > slack);
            misses.extend(missed.map(|want| format!("{what} is {got}, not {want}")));
        };
        compare("closed", common::is_closed(&mesh).into(), Some((!self.open).into()), 0.0);
        compare("volume", mesh.volume(), self.volume, slack * mesh.area());
        compare("area", mesh.area(), self.area, 4.0 * slack * mesh.area());
        compare("genus", common::genus(&mesh) as f64, self.genus.map(|genus| genus as f64), 0.0);
        let got = [mesh.bounds().min(), mesh.bounds().max()];
        if let Some(want) = self.bounds.filter(|want| (0..2).any(|end| !got[end].abs_diff_eq(want[end], slack))) {
            misses.push(format!("the box is {got:?}, not {want:?}"));
        }
        misses
    }
}

#[track_caller]
pub fn check_all(cases: Vec<Case>) {
    let failures: Vec<String> = cases.iter().filter_map(|case| case.check().err()).collect();
    assert!(failures.is_empty(), "{} of {} cases fail:\n{}", failures.len(), cases.len(), failures.join("\n"));
}

/// Makes a test of each table of cases, and `cases()` of them all for the checklist.
macro_rules! tables {
    ($($table:ident),*) => {
        pub fn cases() -> Vec<crate::case::Case> {
            [$($table()),*].concat()
        }

        mod holds {
            $(#[test]
            fn $table() {
                crate::case::check_all(super::$table());
            })*
        }
    };
}
pub(crate) use tables;
