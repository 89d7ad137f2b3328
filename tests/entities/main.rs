//! Each geometric entity, from STEP text to a mesh, against closed forms.

#[path = "../common/mod.rs"]
mod common;

mod alignments;
mod bodies;
mod breps;
mod case;
mod checklist;
mod colours;
mod connections;
mod curves;
mod drafts;
mod early;
mod extremes;
mod face_sets;
mod fusing;
mod layers;
mod linear_axes;
mod notation;
mod placements;
mod profiles;
mod quirks;
mod solids;
mod surfaces;
mod sweeps;
mod tree;
