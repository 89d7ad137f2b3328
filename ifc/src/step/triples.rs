//! Reads a list such as `((1,2,3),(4,5,6))`: the points and triangles of a face set, which may be most of a file.
//!
//! A long list is read in pieces by all threads. Each piece starts at the first bracket after its cut, which is a guess,
//! and counts only if the piece before it ends there.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::lexer::{byte, digit_marks, digits, skip_blank, value_of_digits};
use super::number::{likely_short_real, real};

const PIECE_BYTES: usize = if cfg!(fuzzing) { 64 } else { 64 << 10 };
const PIECES_PER_WAVE: usize = 32;

/// A kind of number.
pub(crate) trait Scalar: Copy {
    /// Its value, and the position after it.
    fn read(text: &[u8], at: usize) -> Option<(Self, usize)>;

    /// A quicker way to a triple with no blanks, and the position after it, where there is one.
    #[inline(always)]
    fn read_tight(_text: &[u8], _open: usize) -> Option<([Self; 3], usize)> {
        None
    }
}

impl Scalar for f64 {
    #[inline(always)]
    fn read(text: &[u8], at: usize) -> Option<(f64, usize)> {
        real(text, at)
    }
}

impl Scalar for u32 {
    #[inline(always)]
    fn read(text: &[u8], at: usize) -> Option<(u32, usize)> {
        digits(text, at).and_then(|(value, end)| Some((value.try_into().ok()?, end)))
    }

    /// One look finds all the punctuation, so no number has to wait for the one before.
    #[inline(always)]
    fn read_tight(text: &[u8], open: usize) -> Option<([u32; 3], usize)> {
        let window @ [b'(', ..] = text.get(open..)?.first_chunk::<32>()? else { return None };
        let (mut others, mut before, mut triple) = (!digit_marks(window), 0, [0; 3]);
        for (index, value) in triple.iter_mut().enumerate() {
            let after = if index < 2 { b',' } else { b')' };
            others &= others - 1;
            let end = others.trailing_zeros() as usize;
            let count =
                Some(end - before - 1).filter(|count| (1..=8).contains(count) && window.get(end) == Some(&after))?;
            (*value, before) = (value_of_digits(window.get(before + 1..)?.first_chunk()?, count) as u32, end);
        }
        Some((triple, open + before + 1))
    }
}

/// What `make` gives for each triple of the list that opens at `open`, and the position of its closing bracket.
/// `None` where it holds anything else.
#[inline]
pub(super) fn triples<S: Scalar, T: Copy + Send>(
    text: &[u8],
    open: usize,
    make: impl Fn([S; 3]) -> T + Sync,
) -> Option<(Vec<T>, usize)> {
    in_pieces(text, open, PIECE_BYTES, make)
}

fn in_pieces<S: Scalar, T: Copy + Send>(
    text: &[u8],
    open: usize,
    piece_bytes: usize,
    make: impl Fn([S; 3]) -> T + Sync,
) -> Option<(Vec<T>, usize)> {
    let (mut all, mut at) = piece(text, skip_blank(text, open + 1), open + piece_bytes, &make)?;
    // Waves grow, so that little is read past the end of a list.
    let (mut count, mut waiting) = (2, Vec::new());
    let append = |all: &mut Vec<T>, pieces: &mut Vec<Vec<T>>| pieces.drain(..).for_each(|values| all.extend(values));
    while byte(text, at) != b')' {
        let guess = |index: usize| {
            let cut = at + index * piece_bytes;
            let start = cut + memchr::memchr(b'(', text.get(cut..text.len().min(cut + piece_bytes))?)?;
            Some((start, piece(text, start, cut + piece_bytes, &make)?))
        };
        let read_wave = || Vec::from_par_iter((0..count).into_par_iter().with_max_len(1).map(guess));
        // The wave before is appended meanwhile, which takes long for the fresh pages that it needs.
        for guessed in rayon::join(|| append(&mut all, &mut waiting), read_wave).1 {
            let Some((_, (values, next))) = guessed.filter(|(start, _)| *start == at) else { break };
            waiting.push(values);
            at = next;
        }
        if waiting.is_empty() {
            return None;
        }
        count = PIECES_PER_WAVE.min(2 * count);
    }
    append(&mut all, &mut waiting);
    Some((all, at))
}

/// The triples that start from `at` on and before `end`, and where the next starts or the list closes.
#[inline(never)]
fn piece<S: Scalar, T>(text: &[u8], at: usize, end: usize, make: &impl Fn([S; 3]) -> T) -> Option<(Vec<T>, usize)> {
    // Newer processors shift and count bits in fewer steps, which is most of the reading of a number.
    dispatch!(Level::new(), _ => read_piece(text, at, end, make))
}

#[inline(always)]
fn read_piece<S: Scalar, T>(
    text: &[u8],
    mut at: usize,
    end: usize,
    make: &impl Fn([S; 3]) -> T,
) -> Option<(Vec<T>, usize)> {
    let mut values = Vec::with_capacity(32);
    loop {
        // A closure would not be inlined, and so not be compiled for the newer processors.
        let (triple, after) = match S::read_tight(text, at) {
            Some(read) => read,
            None => any_triple(text, at)?,
        };
        values.push(make(triple));
        at = skip_blank(text, after);
        if byte(text, at) == b')' {
            return Some((values, at));
        }
        at = past(text, at, b',')?;
        if at >= end {
            return Some((values, at));
        }
    }
}

#[inline(always)]
fn any_triple<S: Scalar>(text: &[u8], open: usize) -> Option<([S; 3], usize)> {
    let (x, at) = S::read(text, past(text, open, b'(')?)?;
    let (y, at) = S::read(text, past(text, at, b',')?)?;
    let (z, at) = S::read(text, past(text, at, b',')?)?;
    Some(([x, y, z], past(text, at, b')')?))
}

/// The list of two or three bare numbers that opens at `open`, with zero for a missing third. Then how
/// many it has, and the position after it. `SHORT` says that they likely have few digits.
#[inline(always)]
pub(super) fn plain_coordinates<const SHORT: bool>(text: &[u8], open: usize) -> Option<([f64; 3], u8, usize)> {
    // Most directions are such.
    if let Some(&[b'(', x @ b'0'..=b'9', b'.', b',', y @ b'0'..=b'9', b'.', b',', z @ b'0'..=b'9', b'.', b')']) =
        text.get(open..open + 10)
    {
        return Some(([x, y, z].map(|digit| f64::from(digit - b'0')), 3, open + 10));
    }
    let real = if SHORT { likely_short_real } else { real };
    let (x, at) = real(text, past(text, open, b'(')?)?;
    let (y, at) = real(text, past(text, at, b',')?)?;
    let has_third = byte(text, at) == b',';
    let (z, at) = if has_third { real(text, past(text, at, b',')?)? } else { (0.0, at) };
    (byte(text, at) == b')').then_some(([x, y, z], 2 + u8::from(has_third), at + 1))
}

/// The position after this punctuation and the blanks around it.
#[inline(always)]
fn past(text: &[u8], at: usize, punctuation: u8) -> Option<usize> {
    let is_solid = |byte: u8| (byte > b' ') & (byte != b'/');
    match text.get(at..at + 3) {
        Some(&[found, next, _]) if found == punctuation && is_solid(next) => Some(at + 1),
        Some(&[found, b' ', next]) if found == punctuation && is_solid(next) => Some(at + 2),
        _ => {
            let at = skip_blank(text, at);
            (byte(text, at) == punctuation).then(|| skip_blank(text, at + 1))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_of_any_size_give_the_whole_list_whatever_its_comments_hold() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let expected: Vec<[u32; 3]> =
                (0..random.usize(1..200)).map(|_| [0; 3].map(|_| random.u32(..) >> random.u32(..32))).collect();
            let mut blank = || random.choice(["", "", "", " ", "\r\n", "/*(7,8,9),(1,2,3))*/"]).unwrap();
            let mut row = |[a, b, c]: &[u32; 3]| format!("{}({a},{}{b}{},{c}){}", blank(), blank(), blank(), blank());
            let list = format!("({})", expected.iter().map(&mut row).collect::<Vec<_>>().join(","));
            let text = format!("{list},((4,5,6),(7,8,9)));");
            let read = in_pieces(text.as_bytes(), 0, random.usize(1..400), |triple: [u32; 3]| triple);
            assert_eq!(read, Some((expected, list.len() - 1)));
        }
    }

    #[test]
    fn anything_but_triples_of_numbers_is_left_to_the_cursor() {
        let rows = "(1.,2.E3,-.5),".repeat(50);
        let read = |last: &str| in_pieces(format!("({rows}{last}").as_bytes(), 0, 64, |triple: [f64; 3]| triple);
        assert_eq!(read("(1,2000,-0.5))").unwrap().0, [[1.0, 2000.0, -0.5]; 51]);
        for last in ["(1.,2.))", "(1.,2.,3.,4.))", "(1.,$,3.))", "(1.,2.,1.E999))", "(1.,2.,3.)", "#1)", ""] {
            assert_eq!(read(last), None, "{last}");
        }
    }
}
