//! What goes into a boolean, and what may come out.

use ifcmesh_kernel::raw::Operator;

use crate::mesh::pieces::Pieces;
use crate::mesh::{Bounds, Mesh};

/// A mesh with its box, and the entity that it came from.
pub(crate) struct Operand {
    pub mesh: Mesh,
    pub bounds: Bounds,
    pub source: Option<u64>,
}

impl Operand {
    pub fn new(mesh: Mesh, source: Option<u64>) -> Operand {
        Operand { bounds: mesh.bounds(), mesh, source }
    }
}

/// Why a method gives no mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Declined {
    #[error("the solids are not prisms along one direction")]
    NoPrisms,
    #[error("so many faces meet that the work would take minutes")]
    Crowded,
    #[error("a large solid runs through itself")]
    Tangled,
    #[error("the general engine refused the solids")]
    EngineFailed,
    #[error("no method gave a closed result")]
    Open,
    #[error("no method gave a volume that the solids allow")]
    ImplausibleVolume,
}

/// Accepts the result of closed operands if it is closed, and its volume is one that they allow.
pub(crate) fn check_result(operator: Operator, operands: &[&Operand], result: Mesh) -> Result<Mesh, Declined> {
    /// Metres that a face may have moved, with room to spare.
    const DRIFT: f64 = 3e-4;
    if !result.is_closed() {
        return Err(Declined::Open);
    }
    let volumes = || operands.iter().map(|operand| operand.mesh.volume());
    let (first, volume) = (operands[0].mesh.volume(), result.volume());
    // Pieces of one operand may overlap, and then count twice, so only its largest piece is sure to be in a union.
    let (least, most) = match operator {
        Operator::Union => {
            (operands.iter().map(|operand| largest_piece(&operand.mesh)).fold(0.0, f64::max), volumes().sum())
        }
        Operator::Intersection => (0.0, volumes().fold(first, f64::min)),
        Operator::Difference => (0.0, first),
    };
    let within = |slack: f64| volume >= least - slack && volume <= most + slack;
    if within(0.0) || within(DRIFT * result.area()) { Ok(result) } else { Err(Declined::ImplausibleVolume) }
}

/// The volume of a mesh's largest piece, less all its cavities.
fn largest_piece(mesh: &Mesh) -> f64 {
    let pieces = Pieces::touching(mesh).measure(mesh);
    let cavities: f64 = pieces.iter().map(|piece| piece.volume.min(0.0)).sum();
    (pieces.iter().map(|piece| piece.volume).fold(0.0, f64::max) + cavities) / 6.0
}
