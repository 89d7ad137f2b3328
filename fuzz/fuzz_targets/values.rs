//! Swaps one value of a STEP file for another of its sort. Most changes of bytes only break the syntax.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str =
    "0. 1. -1. 2 3 0.5 1.E-7 2.E-6 5.E-5 0.999999 1.00005 3.14159265 6.2831853 90. 180. 360. 1.E5 9.E9 1.E300 $";

/// The references, numbers and enumerations: what follows a bracket or comma and holds neither.
fn values(text: &[u8]) -> Vec<Range<usize>> {
    let marks: Vec<usize> = (0..text.len()).filter(|&at| b"(),".contains(&text[at])).collect();
    let between = marks.windows(2).map(|pair| pair[0] + 1..pair[1]);
    between.filter(|range| b"#.-$0123456789".contains(&text[range.start])).collect()
}

/// `None` where the text has no value.
pub fn swap_one(text: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let values = values(text);
    let old = random.choice(&values)?.clone();
    let sort = |range: &Range<usize>| if text[range.start].is_ascii_digit() { b'-' } else { text[range.start] };
    let alike: Vec<_> = values.iter().filter(|other| sort(other) == sort(&old) || sort(&old) == b'$').collect();
    let new = match (sort(&old), random.u8(..8)) {
        (b'-', 0..4) => random.choice(NUMBERS.split(' ').collect::<Vec<_>>())?.as_bytes().to_vec(),
        (b'-', 4) => format!("{:?}", random.f64() * 8.0 - 4.0).into(),
        (b'#', 0) => format!("#{}", random.usize(1..=values.len())).into(),
        _ => text[(*random.choice(alike)?).clone()].to_vec(),
    };
    Some([&text[..old.start], &new, &text[old.end..]].concat())
}
