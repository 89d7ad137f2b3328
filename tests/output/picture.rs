use std::collections::HashSet;

use super::*;

fn pixels(model: &Model, options: &Options) -> Vec<[u8; 3]> {
    let bytes = saved(model, "a.png", options, &Export::default()).0;
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    assert_eq!(reader.info().size(), (1600, 1200));
    let mut pixels = vec![[0; 3]; 1600 * 1200];
    reader.next_frame(pixels.as_flattened_mut()).unwrap();
    pixels
}

fn is_backdrop(pixel: &[u8; 3]) -> bool {
    pixel[0] >= 232 && pixel[2] >= pixel[0]
}

#[test]
fn the_house_is_framed_coloured_and_smoothed() {
    let pixels = pixels(&house(), &Options::default());
    let share = |wanted: fn(&[u8; 3]) -> bool| pixels.iter().filter(|pixel| wanted(pixel)).count() * 100 / pixels.len();
    assert!((30..90).contains(&share(is_backdrop)));
    assert!(share(|pixel| pixel[0] / 2 > pixel[2]) >= 3, "the roof is not red");
    assert!(pixels.chunks(1600).all(|row| is_backdrop(&row[0]) && is_backdrop(&row[1599])));
    assert!(pixels.iter().collect::<HashSet<_>>().len() > 500);
}

#[test]
fn connections_are_drawn() {
    assert!(pixels(&house(), &connections()).iter().filter(|pixel| !is_backdrop(pixel)).count() > 50_000);
}
