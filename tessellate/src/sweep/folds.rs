//! Tells where a section that is carried along a path runs through the solid that it has just swept.

use ifcmesh_kernel::math;

use super::station::Station;
use crate::epsilon::OVERLAP;
use crate::outline::Sections;

/// Whether no point within `reach` of the frames' origins can travel backwards between two stations.
/// It spares nearly all sweeps a look at their points.
pub(super) fn plainly_advances(stations: &[Station], sections: &Sections, reach: f64) -> bool {
    let advances = |pair: &[Station]| {
        let (from, to, ahead) = (pair[0].frame, pair[1].frame, pair[0].normal() + pair[1].normal());
        let lean = math::hypot(
            (to.matrix3.x_axis - from.matrix3.x_axis).dot(ahead),
            (to.matrix3.y_axis - from.matrix3.y_axis).dot(ahead),
        );
        (to.translation - from.translation).dot(ahead).abs() >= lean * reach
    };
    !sections.skewed && stations.windows(2).all(advances)
}

/// Whether some points of the section travel forwards and others back, as on a bend that is tighter than the section
/// is wide. Travel is summed over the stations in a row, so that their number makes no difference.
pub(super) fn doubles_back(stations: &[Station], sections: &Sections) -> bool {
    let (mut travelled, mut ways) = (vec![0.0_f64; sections.width], [false; 2]);
    for pair in stations.windows(2) {
        let ahead = (pair[0].facing(sections) + pair[1].facing(sections)).normalize_or_zero();
        for (index, sum) in travelled.iter_mut().enumerate() {
            let step = (pair[1].point(sections, index) - pair[0].point(sections, index)).dot(ahead);
            *sum = if step * *sum > 0.0 { *sum + step } else { step };
            ways[usize::from(step > 0.0)] |= sum.abs() > OVERLAP;
        }
    }
    ways == [true; 2]
}

/// Whether the section flips over within a leg, as it does where a path runs along its guide's reference direction.
pub(super) fn flips(stations: &[Station]) -> bool {
    let opposed = |pair: &[Station]| {
        let (from, to) = (pair[0].frame.matrix3, pair[1].frame.matrix3);
        from.x_axis.dot(to.x_axis) + from.y_axis.dot(to.y_axis) < 0.0
    };
    stations.windows(2).any(opposed)
}
