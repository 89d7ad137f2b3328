//! A parallel view fitted to the model.

use glam::{DAffine3, DMat3, DVec2, DVec3};
use ifcmesh_kernel::math;
use rayon::prelude::*;

use crate::export::view::View;
use crate::{Bounds, Instance};

/// The share of the picture that the model may fill.
const FILL: f64 = 0.92;
/// In metres. A single point has no extent to fit the picture to.
const LEAST_EXTENT: f64 = 1e-6;

pub(super) struct Camera {
    /// From the world to samples: X right, Y down, Z towards the eye.
    pub view: DAffine3,
}

impl Camera {
    pub fn framing(instances: &[Instance], view: View, width: usize, height: usize) -> Camera {
        let [azimuth, elevation] = view.angles();
        let right = math::direction(azimuth).extend(0.0);
        let back = right.cross(DVec3::Z) * math::cos(elevation) + DVec3::Z * math::sin(elevation);
        let turn = DAffine3::from_mat3(DMat3::from_cols(right, right.cross(back), back).transpose());
        let bounds =
            instances.par_iter().map(|instance| instance.points(turn).collect()).reduce(Bounds::default, Bounds::union);
        let picture = DVec2::new(width as f64, height as f64);
        let scale = FILL * (picture / bounds.size().truncate().max(DVec2::splat(LEAST_EXTENT))).min_element();
        let fit = DAffine3::from_mat3_translation(
            DMat3::IDENTITY * scale,
            (picture / 2.0).extend(0.0) - bounds.center() * scale,
        );
        Camera { view: fit * turn }
    }

    /// A box of samples that holds an instance.
    pub fn bounds_of(&self, instance: &Instance) -> Bounds {
        instance.shape().bounds().transformed(self.view * instance.transform())
    }
}
