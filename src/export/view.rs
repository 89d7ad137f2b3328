//! Where a picture looks from.

use std::f64::consts::{FRAC_PI_2, PI};

/// The azimuth and elevation of [`View::Iso`], in degrees. At 45° the far corners of a box would hide behind the near.
const ISO: [f64; 2] = [-35.1, 25.4];

/// Where a picture looks from. The projection is parallel, and the model fills the picture.
///
/// ```
/// use ifcmesh::{Export, View};
///
/// let plan = Export::default().view(View::Top).size(800, 600);
/// let from_north_east = View::Angles { azimuth: 135_f64.to_radians(), elevation: 30_f64.to_radians() };
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum View {
    /// From the front, the left and above.
    #[default]
    Iso,
    /// From +Z, with X to the right and Y up.
    Top,
    /// From -Y.
    Front,
    /// From +Y.
    Back,
    /// From -X.
    Left,
    /// From +X.
    Right,
    /// From any direction.
    Angles {
        /// Radians from the front, anticlockwise as seen from above: a quarter turn is [`View::Right`].
        azimuth: f64,
        /// Radians above the horizon, up to a quarter turn either way.
        elevation: f64,
    },
}

impl View {
    /// The azimuth and the elevation.
    pub(super) fn angles(self) -> [f64; 2] {
        match self {
            View::Iso => ISO.map(f64::to_radians),
            View::Top => [0.0, FRAC_PI_2],
            View::Front => [0.0, 0.0],
            View::Back => [PI, 0.0],
            View::Left => [-FRAC_PI_2, 0.0],
            View::Right => [FRAC_PI_2, 0.0],
            View::Angles { azimuth, elevation } => [azimuth, elevation],
        }
    }

    pub(super) fn is_valid(self) -> bool {
        let [azimuth, elevation] = self.angles();
        azimuth.is_finite() && elevation.abs() <= FRAC_PI_2
    }
}
