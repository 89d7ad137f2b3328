//! Files that ask for too much are refused, and each limit can be moved.

use ifcmesh::{ErrorKind, Limits, Quality};

use super::*;

/// Records of `levels` levels from #100 on. `level` gets its first id and that of the next; the last gets `leaf`.
fn nest(levels: u32, leaf: u32, level: impl Fn(u32, u32) -> String) -> String {
    let id = |index: u32| if index == levels { leaf } else { 100 + 10 * index };
    (0..levels).map(|index| level(id(index), id(index + 1))).collect()
}

/// Each level holds the next `branches` times, through mapped items of its own.
fn maps(levels: u32, branches: u32, leaf: u32) -> String {
    let level = |id: u32, next: u32| {
        let (map, body) = (id + 8, id + 9);
        let items: Vec<String> = (0..branches).map(|branch| format!("#{}", next + branch)).collect();
        let uses: String = (0..branches).map(|branch| format!("#{}=IFCMAPPEDITEM(#{map},#5);", id + branch)).collect();
        format!(
            "{uses}#{map}=IFCREPRESENTATIONMAP(#2,#{body});#{body}=IFCSHAPEREPRESENTATION($,$,$,({}));",
            items.join(",")
        )
    };
    nest(levels, leaf, level) + "#30=IFCBLOCK(#2,1.,1.,1.);#31=IFCBLOCK(#2,2.,1.,1.);"
}

fn shared_booleans(levels: u32) -> String {
    nest(levels, 4, |id, next| format!("#{id}=IFCBOOLEANRESULT(.UNION.,#{next},#{next});"))
}

fn composite_curves(levels: u32, branches: usize, leaf: u32) -> String {
    let curves = nest(levels, leaf, |id, next| {
        let (curve, segment) = (id + 1, id + 2);
        let segments = vec![format!("#{segment}"); branches].join(",");
        format!(
            "#{curve}=IFCCOMPOSITECURVE(({segments}),.F.);#{segment}=IFCCOMPOSITECURVESEGMENT($,.T.,#{});",
            next + 1
        )
    });
    curves
        + "#100=IFCEXTRUDEDAREASOLID(#50,#2,#6,1.);#50=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#101);\
           #61=IFCPOLYLINE((#1,#62,#63,#1));#62=IFCCARTESIANPOINT((1.,0.));#63=IFCCARTESIANPOINT((0.,1.));"
}

fn within(records: &str, limits: Limits) -> Scene {
    Model::from_bytes_within(two_walls(records), limits).unwrap().mesh(&Options::default()).unwrap()
}

#[track_caller]
fn assert_refused(records: &str, limits: Limits, words: &[&str]) {
    assert_costs_one_element(&within(records, limits), Status::Failed, words);
}

#[test]
fn depth() {
    let solids = nest(140, 4, |id, next| format!("#{id}=IFCCSGSOLID(#{next});"));
    for records in [solids, maps(140, 1, 30), composite_curves(140, 1, 60)] {
        assert_refused(&records, Limits::default(), &["deeper than the limit of 128"]);
        assert_eq!(second_wall(&within(&records, Limits::default().depth(300))).status(), Status::Exact);
    }
}

#[test]
fn a_chain_of_first_operands_is_one_level() {
    let chain = nest(20, 4, |id, next| format!("#{id}=IFCBOOLEANRESULT(.UNION.,#{next},#4);"));
    common::assert_near(second_wall(&within(&chain, Limits::default().depth(4))).volume().unwrap(), 1.0, 1e-9);
}

#[test]
fn expansion_of_shared_subtrees_nested_maps_and_composite_curves() {
    for records in [shared_booleans(60), maps(60, 2, 30), composite_curves(40, 2, 60)] {
        assert_refused(&records, Limits::default(), &["limit of 500000 parts"]);
    }
}

#[test]
fn expansion_is_adjustable() {
    for records in [shared_booleans(5), maps(5, 2, 30), composite_curves(20, 1, 60)] {
        assert_refused(&records, Limits::default().expansion(16), &["limit of 16 parts"]);
        assert_eq!(second_wall(&within(&records, Limits::default().expansion(1000))).status(), Status::Exact);
    }
}

#[test]
fn elements_that_each_stay_within_the_limit_do_not_add_up_without_end() {
    let walls: String = (1000..1100).map(|id| format!("#{id}=IFCWALL('g',$,$,$,$,#3,#21);")).collect();
    let text = two_walls(&(maps(8, 2, 30) + &walls));
    let mesh = |parts| Model::from_bytes_within(&*text, Limits::default().expansion(parts))?.mesh(&Options::default());
    let error = mesh(1000).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_says(error, &["nested maps", "limit", "instances"]);
    assert_eq!(mesh(20_000).unwrap().instances().count(), 1 + 101 * 128);
}

#[test]
fn branching_into_a_cycle_ends_at_the_limit() {
    assert_refused(&maps(40, 2, 100), Limits::default(), &["limit"]);
    assert_refused(&composite_curves(40, 2, 100), Limits::default(), &["cycle"]);
}

#[test]
fn triangles_of_one_shape_and_of_all_instances() {
    assert_refused("#100=IFCSPHERE(#2,1.E6);", Limits::default(), &["#100", "limit of 20000000 triangles"]);
    let model = Model::from_bytes(two_walls(&maps(3, 2, 30))).unwrap();
    let at_most = |limit| model.mesh(&Options::default().quality(Quality::default().max_triangles(limit))).unwrap();
    assert_costs_one_element(&at_most(95), Status::Failed, &["limit of 95 triangles"]);
    assert_eq!(second_wall(&at_most(96)).triangle_count(), 96);
}

#[test]
fn unzipped_size() {
    let house = house().into_bytes();
    let lying = [gzip(&house), vec![0; 4]].concat();
    for packed in [gzip(&house), lying, zip(&[("house.ifc", &house)])] {
        let open = |limit| Model::from_bytes_within(packed.clone(), Limits::default().unzipped_size(limit as u64));
        assert!(open(house.len()).is_ok());
        let error = open(house.len() - 1).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_says(error, &["unzipped size", &(house.len() - 1).to_string()]);
    }
}

#[test]
fn an_endless_spatial_structure_is_cut_short() {
    let storeys = nest(1000, 0, |id, next| {
        format!("#{id}=IFCBUILDINGSTOREY('g',$,$,$,$,#3,#11);#{}=IFCRELAGGREGATES('g',$,$,$,#{id},(#{next}));", id + 1)
    });
    let got = scene(two_walls(&storeys));
    let last = got.elements().last().unwrap();
    assert!((1..=33).contains(&std::iter::successors(last.container(), |container| container.parent()).count()));
}

#[test]
fn a_gzip_bomb_that_hides_its_size_is_refused_by_its_ratio() {
    use std::io::Write;
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(&vec![b' '; 1 << 20]).unwrap();
    let error = Model::from_bytes(encoder.finish().unwrap().repeat(3000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(!error.to_string().contains(&(2_u64 << 30).to_string()), "{error}");
}
