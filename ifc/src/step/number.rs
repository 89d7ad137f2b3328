//! Reads the reals that nearly all files write, eight digits at a time.

use super::lexer::{digit_marks, value_of_digits};

/// As many digits as always fit into 64 bits.
const MOST_DIGITS: usize = 19;
const POWERS_OF_TEN: [u64; MOST_DIGITS + 1] = {
    let (mut powers, mut index) = ([1; MOST_DIGITS + 1], 1);
    while index <= MOST_DIGITS {
        powers[index] = 10 * powers[index - 1];
        index += 1;
    }
    powers
};

/// The finite number at `at`, and the position after it.
#[inline(always)]
pub(super) fn real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    plain_real(text, at).or_else(|| any_real(text, at))
}

/// Like [`real`], and quicker where it has at most eight digits.
#[inline(always)]
pub(super) fn likely_short_real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    short_real(text, at).or_else(|| longer_real(text, at))
}

#[inline(never)]
fn longer_real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    real(text, at)
}

/// The digits after the point move up by one byte, so that one word holds them all.
#[inline(always)]
fn short_real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    let sign = usize::from(*text.get(at)? == b'-');
    let window: &[u8; 16] = text.get(at + sign..)?.first_chunk()?;
    let others = !digit_marks(window);
    let (point, end) = (others.trailing_zeros() as usize, (others & (others - 1)).trailing_zeros() as usize);
    if !(1..8).contains(&point) || end > 9 || window[point] != b'.' || window[end].eq_ignore_ascii_case(&b'E') {
        return None;
    }
    let [whole, places] = [window.first_chunk()?, window[1..].first_chunk()?].map(|&word| u64::from_le_bytes(word));
    let after_point = u64::MAX << (8 * point);
    let digits = value_of_digits(&(whole & !after_point | places & after_point).to_le_bytes(), end - 1);
    let size = digits as i64 as f64 / POWERS_OF_TEN[(end - point - 1) % 8] as i64 as f64;
    Some((f64::from_bits(size.to_bits() | (sign as u64) << 63), at + sign + end))
}

#[inline(never)]
fn any_real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    let (value, len) = fast_float2::parse_partial::<f64, _>(text.get(at..)?).ok()?;
    value.is_finite().then_some((value, at + len))
}

/// A real such as `-12.5`, correctly rounded. `None` for any other form, such as one with an exponent or with very many
/// digits. The lengths of numbers follow no pattern, so no branch depends on them.
#[inline(always)]
fn plain_real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    let window: &[u8; 32] = text.get(at..)?.first_chunk()?;
    let sign = u64::from(window[0] == b'-');
    let others = !(digit_marks(window) | sign);
    let (point, end) = (others.trailing_zeros() as usize, (others & (others - 1)).trailing_zeros() as usize);
    let (whole, places) = (point - sign as usize, end - point - 1);
    if !(1..=8).contains(&whole) || places > 16 || window[point] != b'.' || window[end].eq_ignore_ascii_case(&b'E') {
        return None;
    }
    let (first_places, last_places) = (places.min(8), places.saturating_sub(8));
    let head = value_at(window, sign as usize, whole)? * POWERS_OF_TEN[first_places]
        + value_at(window, point + 1, first_places)?;
    let tail = value_at(window, point + 9, last_places)?;
    // Some exporters pad with zeros.
    let last_places = if tail == 0 { 0 } else { last_places };
    if whole + first_places + last_places > MOST_DIGITS {
        return None;
    }
    let size = quotient(head * POWERS_OF_TEN[last_places] + tail, POWERS_OF_TEN[first_places + last_places]);
    Some((f64::from_bits(size.to_bits() | sign << 63), at + end))
}

#[inline(always)]
fn value_at(window: &[u8; 32], start: usize, count: usize) -> Option<u64> {
    Some(value_of_digits(window.get(start..)?.first_chunk()?, count))
}

/// The nearest f64 to `digits / power`, for a power of ten, which an f64 holds exactly.
#[inline(always)]
fn quotient(digits: u64, power: u64) -> f64 {
    if digits <= 1 << f64::MANTISSA_DIGITS {
        digits as i64 as f64 / power as i64 as f64
    } else {
        long_quotient(digits, power)
    }
}

/// Divides as integers, to at least 62 bits. The lowest then stands for the remainder, so that the one rounding, to
/// 53 bits, sees no false tie.
fn long_quotient(digits: u64, power: u64) -> f64 {
    let shift = 62 + digits.leading_zeros() - power.leading_zeros();
    let (shifted, power) = (u128::from(digits) << shift, u128::from(power));
    let whole = shifted / power;
    let bits = whole as i64 | i64::from(whole * power != shifted);
    let two_to_minus_shift = f64::from_bits(u64::from(1023 - shift) << 52);
    bits as f64 * two_to_minus_shift
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(number: &str) -> Option<(u64, usize)> {
        let text = format!("{number},{:40}", "");
        let [plain, short] =
            [plain_real, short_real].map(|read| read(text.as_bytes(), 0).map(|(value, end)| (value.to_bits(), end)));
        let is_short = number.trim_start_matches('-').len() <= 9 && !number.ends_with('.');
        assert!(short == plain || short.is_none() && !is_short, "{number}");
        plain
    }

    #[test]
    fn random_reals_round_as_the_standard_library_has_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let whole = random.usize(1..=8);
            let places = random.usize(0..=16.min(MOST_DIGITS - whole));
            let sign = if random.bool() { "-" } else { "" };
            let mut digits = |count| (0..count).map(|_| random.digit(10)).collect::<String>();
            let number = format!("{sign}{}.{}", digits(whole), digits(places));
            assert_eq!(read(&number), Some((number.parse::<f64>().unwrap().to_bits(), number.len())), "{number}");
        }
    }

    #[test]
    fn padding_with_zeros_does_not_count_as_digits() {
        assert_eq!(read("-11500.250000000000000"), Some(((-11500.25_f64).to_bits(), 22)));
        assert_eq!(read("-0."), Some(((-0.0_f64).to_bits(), 3)));
    }

    #[test]
    fn other_forms_are_left_to_the_general_parser() {
        for number in [
            "1",
            ".5",
            "-",
            "+1.",
            "1.E3",
            "1.5e-3",
            "123456789.",
            "1.2345678901234567890",
            "12345.678901234567891",
            "$",
        ] {
            assert_eq!(read(number), None, "{number}");
        }
    }
}
