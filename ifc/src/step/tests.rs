//! The index, on files that are odd or damaged.

use super::Step;
use super::index::CHUNK_BYTES;
use crate::Kind;
use crate::testing::{file, index, step};

fn ids(step: &Step) -> Vec<u64> {
    step.records().map(|record| record.id).collect()
}

#[test]
fn record_like_text_across_a_chunk_boundary_is_no_record() {
    let decoys = ";#7=IFCWALL($);\n#8=IFCSLAB($);";
    for shift in 0..120 {
        let text = " ".repeat(CHUNK_BYTES - shift) + &decoys.repeat(2);
        for hiding in [format!("#1=IFCWALL('{text}');"), format!("#1=IFCWALL($);/*{text}'*/")] {
            let step = step("IFC4", &format!("{hiding}#2=IFCSLAB('a');"));
            assert_eq!((ids(&step), &step.damage), (vec![1, 2], &vec![]), "shift {shift}");
        }
    }
    let spanning = step("IFC4", &format!("#1=IFCWALL('{}');#2=IFCSLAB($);", decoys.repeat(CHUNK_BYTES / 8)));
    assert_eq!(ids(&spanning), [1, 2]);
}

#[test]
fn sparse_ids_past_32_bits_resolve() {
    let step = step("IFC4", "#5000000001=IFCWALL(#1);#1=IFCSLAB(#5000000001);#4294967297=IFCBEAM($);");
    assert_eq!(ids(&step), [1, 4_294_967_297, 5_000_000_001]);
    assert_eq!(step.get(1).unwrap().at(0).record().unwrap().kind, Kind::Wall);
}

#[test]
fn ids_that_start_high_resolve_with_lower_and_far_higher_ones() {
    let high = 1 << 28;
    let listed: Vec<u64> = (high..high + 30_000).chain([7, high - 1, high << 8, high + 40_000]).collect();
    let step = step("IFC4", &listed.iter().map(|id| format!("#{id}=IFCWALL(#{id});\n")).collect::<String>());
    assert!(step.size() > 4 * CHUNK_BYTES && step.get(high + 30_000).is_none() && step.get(0).is_none());
    assert!(listed.iter().all(|&id| step.get(id).unwrap().at(0).id() == Ok(id)));
    assert!(ids(&step).is_sorted() && ids(&step).len() == listed.len());
}

#[test]
fn a_record_is_found_whatever_its_length_and_spacing() {
    for digits in 1..=19 {
        let id = 1_234_567_890_123_456_789 / 10_u64.pow(19 - digits);
        for (space, padding) in ["", " ", "\n "].into_iter().flat_map(|space| (0..70).map(move |n| (space, n))) {
            let zeros = "0".repeat(padding);
            let data = format!("#{id}={space}IFCWALL(1.{zeros},'a;',/*;*/#0);#0=IFCSLAB(1.{zeros});/*{:64}*/", "");
            let step = step("IFC4", &data);
            assert_eq!((ids(&step), &step.damage), (vec![0, id], &vec![]), "{data}");
            assert_eq!(step.get(id).unwrap().at(2).record().unwrap().kind, Kind::Slab);
        }
    }
}

#[test]
fn the_first_of_duplicate_ids_is_used() {
    let step = step("IFC4", "#1=IFCWALL($);\n#1=IFCSLAB($);\n#2=IFCBEAM($);#2=IFCBEAM($);");
    assert_eq!(step.roots(|_| true).map(|root| root.kind).collect::<Vec<_>>(), [Kind::Wall, Kind::Beam]);
    assert_eq!(step.damage, ["line 5: duplicate id #1; its first record was used"]);
}

#[test]
fn several_data_sections_are_one_model() {
    let step = step("IFC4", "#1=IFCWALL($);ENDSEC;DATA('more',('IFC4'));#2=IFCSLAB($);");
    assert_eq!((ids(&step), step.damage), (vec![1, 2], vec![]));
}

#[test]
fn complex_instances_read_as_their_most_derived_type() {
    let step = step("IFC4", "#1=(IFCCIRCLE(2.5)IFCCONIC(#9)IFCCURVE());");
    let circle = step.get(1).unwrap();
    assert_eq!((circle.kind, circle.at(0).id(), circle.at(1).number()), (Kind::Circle, Ok(9), Ok(2.5)));
}

#[test]
fn a_missing_semicolon_costs_one_record() {
    let step = step("IFC4", "#1=IFCWALL($);\n#2=IFCWALL(#1)\n#3=IFCSLAB($);");
    assert_eq!(ids(&step), [1, 3]);
    assert!(step.damage.len() == 1 && step.damage[0].starts_with("line 5"));
}

#[test]
fn truncation_anywhere_keeps_the_whole_records() {
    let text = file("IFC4", "#1=IFCWALL($);#2=IFCSLAB('a;b',/* c */(1.,2.));");
    for end in text.find("#2").unwrap()..text.find("2.));").unwrap() + 5 {
        let step = index(&text[..end]);
        assert!(ids(&step) == [1] && step.damage[0].contains("truncated"), "{end}");
    }
}

#[test]
fn trailing_junk_is_ignored() {
    let step = index(&(file("IFC4", "#1=IFCWALL($);") + "\0\x1A' #2=IFCSLAB($);"));
    assert_eq!((ids(&step), step.damage), (vec![1], vec![]));
}
