//! Which model of a run something comes from.

use glam::DAffine3;
use ifcmesh_ifc::{Document, Kind};
use rustc_hash::FxHashMap;

/// A model that went into a run. See [`Outcome::inputs`](crate::Outcome::inputs).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// Its name among [`Models`](crate::Models). A lone [`Model`](crate::Model) has none.
    pub file: Option<String>,
    /// In [`Frame::Map`](crate::Frame::Map), the name of its coordinate reference system, such as `EPSG:25832`.
    pub crs: Option<String>,
    /// From its project's coordinates to the run's frame, both in metres, before any shift of an output.
    pub transform: DAffine3,
}

/// One of several files, as its elements know it.
#[derive(Debug)]
pub(crate) struct File {
    pub index: usize,
    pub name: String,
    /// What each storey, by its id, shares with the same storey of other files.
    floors: FxHashMap<u64, String>,
}

impl File {
    pub fn new(index: usize, name: &str, document: &Document) -> File {
        let (mut floors, mut namesakes) = (FxHashMap::default(), FxHashMap::<String, usize>::default());
        for &(id, _) in document.products().iter().filter(|product| product.1 == Kind::BuildingStorey) {
            if let Some(name) = document.identity(id).name.map(|name| name.trim().to_lowercase()) {
                let count = namesakes.entry(name.clone()).or_default();
                *count += 1;
                floors.insert(id, format!("{count} {name}"));
            }
        }
        File { index, name: name.into(), floors }
    }

    /// Equal for storeys of one name in different files. Those of one file stay apart.
    pub fn floor(&self, storey: u64) -> String {
        self.floors.get(&storey).cloned().unwrap_or_else(|| format!("{}#{storey}", self.index))
    }
}
