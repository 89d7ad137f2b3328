//! Fast formatting into byte buffers, and formatting in parallel.

use std::io::Write;

use glam::DVec3;
use rayon::prelude::*;

use crate::Result;

/// Triangles that one task formats, and tasks whose text is held at once.
const TRIANGLES_PER_TASK: usize = 8192;
const TASKS_PER_WAVE: usize = 32;

/// Appends text. Each method returns the buffer, to chain.
pub(super) trait Text {
    fn text(&mut self, text: &str) -> &mut Self;
    fn integer(&mut self, value: impl itoa::Integer) -> &mut Self;
    /// The shortest digits that read back as the same number.
    fn float(&mut self, value: impl zmij::Float) -> &mut Self;
    /// Rounded to `decimals` places, without trailing zeros.
    fn fixed(&mut self, value: f64, decimals: u32) -> &mut Self;
    /// A JSON string.
    fn quoted(&mut self, text: &str) -> &mut Self;
    /// A line of a keyword and three [`fixed`](Text::fixed) numbers.
    fn vector_line(&mut self, keyword: &str, vector: DVec3, decimals: u32) -> &mut Self;
}

impl Text for Vec<u8> {
    #[inline]
    fn text(&mut self, text: &str) -> &mut Self {
        self.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    fn integer(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(value))
    }

    #[inline]
    fn float(&mut self, value: impl zmij::Float) -> &mut Self {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(value);
        self.text(digits.strip_suffix(".0").unwrap_or(digits))
    }

    #[inline]
    fn fixed(&mut self, value: f64, decimals: u32) -> &mut Self {
        let scale = 10_u64.pow(decimals);
        let scaled = value.abs() * scale as f64 + 0.5;
        if scaled >= u64::MAX as f64 {
            return self.float(value);
        }
        let (whole, fraction) = (scaled as u64 / scale, scaled as u64 % scale);
        self.text(if value < 0.0 && scaled >= 1.0 { "-" } else { "" }).integer(whole);
        if fraction > 0 {
            // The leading one keeps the fraction's leading zeros.
            self.text(".").text(itoa::Buffer::new().format(scale + fraction)[1..].trim_end_matches('0'));
        }
        self
    }

    fn quoted(&mut self, text: &str) -> &mut Self {
        self.push(b'"');
        let is_special = |&byte: &u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
        // With no early exit, this takes many bytes at a time.
        if !text.as_bytes().iter().fold(false, |any, byte| any | is_special(byte)) {
            return self.text(text).text("\"");
        }
        for piece in text.as_bytes().split_inclusive(is_special) {
            match piece {
                [plain @ .., last @ (b'"' | b'\\')] => self.extend(plain.iter().chain([&b'\\', last])),
                [plain @ .., last @ ..b' '] => self.extend(plain.iter().chain(format!("\\u{last:04x}").as_bytes())),
                plain => self.extend_from_slice(plain),
            }
        }
        self.text("\"")
    }

    #[inline]
    fn vector_line(&mut self, keyword: &str, vector: DVec3, decimals: u32) -> &mut Self {
        self.text(keyword);
        for value in vector.to_array() {
            self.text(" ").fixed(value, decimals);
        }
        self.text("\n")
    }
}

/// Turns -0 into 0, so that it is not written with a sign.
pub(super) fn without_negative_zero(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value }
}

/// A name as one line of a text format: no line break, comment mark or line continuation survives.
pub(super) fn one_line(name: &str) -> String {
    name.trim().replace(|c: char| c.is_control() || c.is_whitespace() && c != ' ' || c == '#' || c == '\\', "_")
}

/// Formats items in parallel and writes them in order. `size` is an item's triangles.
pub(super) fn write_in_order<T: Sync>(
    out: &mut (dyn Write + Send),
    items: &[T],
    size: impl Fn(&T) -> usize,
    format: impl Fn(&mut Vec<u8>, &T) + Sync,
) -> Result<()> {
    let mut tasks: Vec<&[T]> = Vec::new();
    let (mut start, mut load) = (0, 0);
    for (index, item) in items.iter().enumerate() {
        load += size(item) + 1;
        if load >= TRIANGLES_PER_TASK || index + 1 == items.len() {
            tasks.push(&items[start..=index]);
            (start, load) = (index + 1, 0);
        }
    }
    let (mut filling, mut full) = (vec![Vec::new(); TASKS_PER_WAVE], vec![Vec::new(); TASKS_PER_WAVE]);
    // One wave is written while the next is formatted. The empty wave at the end writes the last.
    for wave in tasks.chunks(TASKS_PER_WAVE).chain([&[][..]]) {
        let fill = |(buffer, task): (&mut Vec<u8>, &&[T])| task.iter().for_each(|item| format(buffer, item));
        let write =
            || full.iter_mut().try_for_each(|buffer: &mut Vec<u8>| out.write_all(buffer).map(|()| buffer.clear()));
        rayon::join(write, || filling.par_iter_mut().zip(wave).with_max_len(1).for_each(fill)).0?;
        std::mem::swap(&mut filling, &mut full);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixed_numbers_round_and_drop_zeros() {
        for (value, text) in [
            (0.0, "0"),
            (-1e-9, "0"),
            (-0.25, "-0.25"),
            (1.000_000_6, "1.000001"),
            (5_400_000.000_05, "5400000.00005"),
            (2.999_999_9, "3"),
        ] {
            assert_eq!(Vec::new().fixed(value, 6), text.as_bytes());
        }
    }
}
