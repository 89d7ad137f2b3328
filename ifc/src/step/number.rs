//! Reads the reals that nearly all files write, eight digits at a time.

use super::lexer::leading_digits;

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

/// The value of a real such as `-12.5` at `at`, correctly rounded, and the position after it.
/// `None` for any other form, such as one with an exponent or with very many digits.
#[inline(always)]
pub(super) fn plain_real(text: &[u8], at: usize) -> Option<(f64, usize)> {
    let window: &[u8; 40] = text.get(at..)?.first_chunk()?;
    let word = |start: usize| window[start..].first_chunk().map(leading_digits);
    let is_negative = window[0] == b'-';
    let (mut digits, whole) = word(usize::from(is_negative))?;
    let point = usize::from(is_negative) + whole;
    if whole == 0 || window[point] != b'.' {
        return None;
    }
    let (mut places, whole) = (0, if digits == 0 { 0 } else { whole });
    loop {
        let (value, count) = word(point + 1 + places)?;
        places += count;
        if whole + places > MOST_DIGITS {
            return None;
        } else if count > 0 {
            digits = digits * POWERS_OF_TEN[count] + value;
        }
        if count < 8 {
            break;
        }
    }
    let end = point + 1 + places;
    let size = quotient(digits, POWERS_OF_TEN[places]);
    (!window[end].eq_ignore_ascii_case(&b'E')).then_some((if is_negative { -size } else { size }, at + end))
}

/// The nearest f64 to `digits / power`, for a power of ten, which an f64 holds exactly.
#[inline(always)]
fn quotient(digits: u64, power: u64) -> f64 {
    if digits <= 1 << f64::MANTISSA_DIGITS { digits as i64 as f64 / power as f64 } else { long_quotient(digits, power) }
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
        plain_real(format!("{number},{:40}", "").as_bytes(), 0).map(|(value, end)| (value.to_bits(), end))
    }

    #[test]
    fn random_reals_round_as_the_standard_library_has_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let whole = random.usize(1..=8);
            let places = random.usize(0..=MOST_DIGITS - whole);
            let sign = if random.bool() { "-" } else { "" };
            let mut digits = |count| (0..count).map(|_| random.digit(10)).collect::<String>();
            let number = format!("{sign}{}.{}", digits(whole), digits(places));
            assert_eq!(read(&number), Some((number.parse::<f64>().unwrap().to_bits(), number.len())), "{number}");
        }
    }

    #[test]
    fn other_forms_are_left_to_the_general_parser() {
        for number in ["1", ".5", "-", "+1.", "1.E3", "1.5e-3", "123456789.", "1.2345678901234567890", "$"] {
            assert_eq!(read(number), None, "{number}");
        }
    }
}
