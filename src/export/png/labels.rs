//! The tags of grid axes, written over the finished picture.

use font8x8::{BASIC_FONTS, GREEK_FONTS, LATIN_FONTS, UnicodeFonts};
use glam::{DVec2, IVec2};

/// The dots along each side of a letter, and those between the letters and the frame around them.
const LETTER: i32 = 8;
const MARGIN: i32 = 3;
/// A dot is one pixel for so many along the picture's shorter side.
const PIXELS_PER_DOT: i32 = 600;
/// A tag is a letter or two. A longer text would cover the picture.
const LONGEST_TAG: usize = 12;
/// From the start of a line to the middle of its label, as a share of the label's size.
const STAND_OFF: f64 = 0.75;
const INK: [u8; 3] = [40, 48, 64];
const PAPER: [u8; 3] = [255; 3];

/// A row of dots in each byte, the leftmost in the lowest bit.
fn glyph(letter: char) -> [u8; 8] {
    let known = BASIC_FONTS.get(letter).or_else(|| LATIN_FONTS.get(letter)).or_else(|| GREEK_FONTS.get(letter));
    known.or_else(|| BASIC_FONTS.get('?')).unwrap_or_default()
}

/// Writes a text in a frame just before the start of a line, so that two lines from one point keep theirs apart. It is
/// moved as far as it must be to stay in the picture.
pub(super) fn write(text: &str, [start, next]: [DVec2; 2], width: usize, pixels: &mut [[u8; 3]]) {
    let glyphs: Vec<[u8; 8]> = text.trim().chars().take(LONGEST_TAG).map(glyph).collect();
    let picture = IVec2::new(width as i32, (pixels.len() / width) as i32);
    let dot = (picture.min_element() / PIXELS_PER_DOT).max(1);
    let letters = IVec2::new(glyphs.len() as i32, 1) * LETTER;
    let size = (letters + 2 * MARGIN) * dot;
    if glyphs.is_empty() || size.cmpgt(picture).any() {
        return;
    }
    let middle = start + (start - next).normalize_or_zero() * size.as_dvec2() * STAND_OFF;
    let corner = (middle.as_ivec2() - size / 2).clamp(IVec2::ZERO, picture - size);
    for place in (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y))) {
        let at = place / dot - MARGIN;
        let is_frame = place.min_element() == 0 || (size - place).min_element() == 1;
        let is_letter = at.min_element() >= 0
            && at.cmplt(letters).all()
            && glyphs[(at.x / LETTER) as usize][at.y as usize] >> (at.x % LETTER) & 1 == 1;
        let pixel = corner + place;
        pixels[pixel.y as usize * width + pixel.x as usize] = if is_frame || is_letter { INK } else { PAPER };
    }
}
