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

#[test]
fn see_through_faces_are_shaded() {
    let pixels = pixels(&tinted_block(), &Options::default());
    let (top, side) = (pixels[250 * 1600 + 800], pixels[800 * 1600 + 750]);
    assert!(!is_backdrop(&top) && !is_backdrop(&side));
    assert!(top[0] > side[0] + 10, "{top:?} {side:?}");
}

#[test]
fn small_things_far_apart_are_dots() {
    let records = "#20=IFCCARTESIANPOINT((90000.,0.,0.));#21=IFCAXIS2PLACEMENT3D(#20,$,$);#22=IFCBLOCK(#21,1.,1.,1.);
        #30=IFCSHAPEREPRESENTATION($,'Body','CSG',(#22));#31=IFCPRODUCTDEFINITIONSHAPE($,$,(#30));
        #32=IFCWALL('h',$,$,$,$,$,#31,$,$);";
    let pixels = pixels(&wall("Near", DVec3::ZERO, "#4", records), &Options::default());
    let columns: Vec<usize> = (0..pixels.len()).filter(|&at| !is_backdrop(&pixels[at])).map(|at| at % 1600).collect();
    assert!(columns.iter().any(|&column| column < 200) && columns.iter().any(|&column| column > 1400));
}
