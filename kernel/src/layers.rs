//! Where the material layers of a wall or slab lie.

use glam::DVec3;

use crate::Curve;

/// Layers that lie on each other.
#[derive(Clone, Debug)]
pub struct LayerStack {
    /// What distances are measured from.
    pub reference: LayerReference,
    /// The distance of the first layer's outer face, and then of each layer's far face. They rise or fall in order.
    pub boundaries: Vec<f64>,
}

/// What the distances of layers are measured from.
#[derive(Clone, Debug)]
pub enum LayerReference {
    /// A plane, along its unit normal.
    Plane {
        /// A point of it.
        origin: DVec3,
        /// Its normal.
        normal: DVec3,
    },
    /// The upright surface through a curve in the XY plane, to its left.
    Axis(Curve),
}
