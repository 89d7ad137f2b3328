use std::collections::HashSet;

use ifcmesh::View;

use super::*;

fn pixels(model: &Model, options: &Options) -> Vec<[u8; 3]> {
    picture(model, options, &Export::default(), [1600, 1200])
}

fn picture(model: &Model, options: &Options, export: &Export, [width, height]: [u32; 2]) -> Vec<[u8; 3]> {
    let bytes = saved(model, "a.png", options, export).0;
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    assert_eq!(reader.info().size(), (width, height));
    let mut pixels = vec![[0; 3]; (width * height) as usize];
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

fn seen_from(model: &Model, view: View) -> Vec<[u8; 3]> {
    picture(model, &Options::default(), &Export::default().view(view).size(100, 100), [100, 100])
}

fn is_orange(pixel: [u8; 3]) -> bool {
    pixel[0] > 150 && pixel[2] < 50
}

/// An orange cube of 1 m at the origin, and the plain 1 × 2 × 3 m block from (2, 0, 0).
fn cube_and_block() -> Model {
    let records = "#20=IFCCOLOURRGB($,1.,0.6,0.);#21=IFCSURFACESTYLESHADING(#20,0.);#24=IFCBLOCK(#2,1.,1.,1.);
        #22=IFCSURFACESTYLE($,.BOTH.,(#21));#23=IFCSTYLEDITEM(#24,(#22),$);#25=IFCCARTESIANPOINT((2.,0.,0.));
        #26=IFCAXIS2PLACEMENT3D(#25,$,$);#27=IFCBLOCK(#26,1.,2.,3.);";
    wall("", DVec3::ZERO, "#24,#27", records)
}

#[test]
fn each_view_has_the_cube_where_it_belongs() {
    // The model's 3 m fill 92 pixels, so the middle of an outer metre is 31 from the middle of the picture.
    let from_below = View::Angles { azimuth: 0.0, elevation: -90_f64.to_radians() };
    for (view, want) in [
        (View::Front, [19, 81]),
        (View::Back, [81, 81]),
        (View::Left, [65, 81]),
        (View::Top, [19, 65]),
        (from_below, [19, 35]),
    ] {
        let pixels = seen_from(&cube_and_block(), view);
        let orange: Vec<usize> = (0..pixels.len()).filter(|&at| is_orange(pixels[at])).collect();
        assert!((28 * 28..=31 * 31).contains(&orange.len()), "{view:?}: {}", orange.len());
        let sums: [usize; 2] = [orange.iter().map(|at| at % 100).sum(), orange.iter().map(|at| at / 100).sum()];
        assert!((0..2).all(|axis| (sums[axis] / orange.len()).abs_diff(want[axis]) <= 1), "{view:?}: {sums:?}");
    }
    assert!(!seen_from(&cube_and_block(), View::Right).into_iter().any(is_orange), "the block hides it");
}

#[test]
fn a_face_has_one_colour_and_a_dark_outline() {
    for model in [block_at(FAR), mirrored_pair()] {
        let pixels = seen_from(&model, View::Front);
        let inside: HashSet<[u8; 3]> = (6..94).flat_map(|y| &pixels[100 * y + 36..100 * y + 63]).copied().collect();
        assert!(inside.len() == 1 && inside.iter().all(|pixel| !is_backdrop(pixel) && pixel[0] > 200), "{inside:?}");
        assert!(pixels[5033..5036].iter().any(|pixel| pixel[0] < 190));
    }
}

#[test]
fn a_curved_face_is_shaded_smoothly() {
    let pixels = seen_from(&wall("", DVec3::ZERO, "#20", "#20=IFCSPHERE(#2,1.);"), View::Iso);
    let row = &pixels[5015..5085];
    assert!(row.windows(2).all(|pair| pair[0][0].abs_diff(pair[1][0]) <= 4) && row[0][0] > row[69][0] + 30, "{row:?}");
}

#[test]
fn any_size_in_range_is_drawn_and_others_are_refused() {
    for [width, height] in [[1, 1], [3, 41], [500, 2]] {
        picture(&house(), &Options::default(), &Export::default().size(width, height), [width, height]);
    }
    let (scene, upside_down) = (scene(&house()), View::Angles { azimuth: 0.0, elevation: 2.0 });
    for export in [Export::default().size(0, 9), Export::default().size(9, 16_385), Export::default().view(upside_down)]
    {
        let refusal = scene.write(std::io::Cursor::new(Vec::new()), ifcmesh::Format::Png, &export).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::BadOption);
    }
}
