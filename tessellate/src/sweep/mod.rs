//! Swept solids. One engine carries a section through stations, and sweeps differ only in the stations they make.

mod directrix;
mod engine;
mod extrusion;
mod folds;
mod loft;
mod segments;
mod spacing;
mod station;

pub(crate) use engine::Swept;
pub(crate) use loft::mesh_loft;
pub(crate) use segments::{SEGMENTS_PER_TASK, pair_blends, runs, sweep_run};
