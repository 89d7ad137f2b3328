//! Surface colours.

use std::num::NonZeroU32;

/// An sRGB colour with opacity, at eight bits a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colour(NonZeroU32);

impl Colour {
    /// From red, green, blue and opacity. An opacity of 0 is raised to 1.
    pub const fn from_bytes([red, green, blue, alpha]: [u8; 4]) -> Colour {
        match NonZeroU32::new(u32::from_be_bytes([red, green, blue, if alpha == 0 { 1 } else { alpha }])) {
            Some(bits) => Colour(bits),
            None => Colour(NonZeroU32::MIN),
        }
    }

    /// From channels between 0 and 1.
    pub fn new(red: f64, green: f64, blue: f64, opacity: f64) -> Colour {
        Colour::from_bytes([red, green, blue, opacity].map(|channel| (channel * 255.0).round() as u8))
    }

    /// Red, green, blue and opacity.
    pub const fn bytes(self) -> [u8; 4] {
        self.0.get().to_be_bytes()
    }

    /// Linear red, green and blue, as shaders want them, and opacity.
    pub fn linear(self) -> [f32; 4] {
        let [red, green, blue, alpha] = self.bytes().map(|channel| f32::from(channel) / 255.0);
        let decode = |c: f32| if c <= 0.04045 { c / 12.92 } else { libm::powf((c + 0.055) / 1.055, 2.4) };
        [decode(red), decode(green), decode(blue), alpha]
    }

    /// Whether nothing shows through.
    pub const fn is_opaque(self) -> bool {
        self.bytes()[3] == u8::MAX
    }
}
