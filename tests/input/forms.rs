//! Each way of spelling a file gives the clean file's output, byte for byte.

use super::*;

/// The house with `change` applied to all that lies outside its strings.
fn outside_strings(change: impl Fn(&str) -> String) -> String {
    let house = house();
    let pieces =
        house.split('\'').enumerate().map(|(at, piece)| if at % 2 == 0 { change(piece) } else { piece.into() });
    pieces.collect::<Vec<_>>().join("'")
}

#[track_caller]
fn replaced(old: &str, new: &str) -> String {
    assert!(house().contains(old));
    house().replacen(old, new, 1)
}

fn named(name: &str) -> String {
    replaced("South wall", name)
}

#[track_caller]
fn assert_name(bytes: impl Into<Vec<u8>>, name: &str) {
    let got = scene(bytes);
    assert_eq!(got.elements().iter().find(|element| element.id() == 118).unwrap().name(), Some(name));
    assert!(glb(&got) == glb(&scene(named(&name.replace('\\', r"\\").replace('\'', "''")))));
}

#[test]
fn utf8_byte_order_mark() {
    assert_is_the_house(format!("\u{FEFF}{}", house()));
}

#[test]
fn utf16_in_both_orders_with_and_without_a_mark() {
    for (mark, order) in ["\u{FEFF}", ""].into_iter().flat_map(|m| [u16::to_le_bytes, u16::to_be_bytes].map(|o| (m, o)))
    {
        let text = format!("{mark}{}", named("Tür 壁 😀"));
        assert_name(text.encode_utf16().flat_map(order).collect::<Vec<u8>>(), "Tür 壁 😀");
    }
}

#[test]
fn raw_latin1_and_utf8_in_strings() {
    assert_name(named("Süd"), "Süd");
    assert_name(named("Süd \u{96} 5\u{80}").chars().map(|c| c as u8).collect::<Vec<u8>>(), "Süd – 5€");
}

#[test]
fn every_string_escape() {
    let cases = [
        ("it''s", "it's"),
        (r"a\\b", r"a\b"),
        (r"S\S\|d", "Süd"),
        (r"\S\'1", "§1"),
        (r"\PE\\S\P", "а"),
        (r"S\X\FCd", "Süd"),
        (r"\X2\00FC58C1\X0\", "ü壁"),
        (r"\X4\0001F600\X0\", "😀"),
        (r"C:\Temp\", r"C:\Temp\"),
    ];
    for (raw, name) in cases {
        assert_name(named(raw), name);
    }
}

#[test]
fn any_line_ends_or_none() {
    for end in ["\r\n", "\r", ""] {
        assert_is_the_house(house().replace('\n', end));
    }
}

#[test]
fn lower_case_keywords() {
    assert_is_the_house(outside_strings(str::to_lowercase));
}

#[test]
fn spaces_and_comments_between_any_tokens() {
    for gap in [" ", "\t\r\n", "/**/", " /* it's #1=X(a,b); */ "] {
        let spread = |c: char| if "(),=;".contains(c) { format!("{gap}{c}{gap}") } else { c.into() };
        assert_is_the_house(outside_strings(|piece| piece.chars().map(spread).collect()));
    }
}

#[test]
fn record_like_text_in_strings_and_comments_across_parallel_chunks() {
    for repeats in [1, 20_000] {
        let decoys = ");\n#118=IFCWALL($);\nENDSEC;".repeat(repeats);
        assert_is_the_house(replaced("DATA;", &format!("DATA;/* '{decoys} */")));
        assert_is_the_house(replaced("DATA;", &format!("DATA;#9000=IFCMATERIAL('/*{decoys}',$,$);")));
    }
}

#[test]
fn records_in_any_order() {
    let house = house();
    let mut lines: Vec<&str> = house.lines().collect();
    let (first, end) = (lines.iter().position(|line| line.starts_with('#')).unwrap(), lines.len() - 2);
    fastrand::Rng::with_seed(1).shuffle(&mut lines[first..end]);
    assert_is_the_house(lines.join("\n"));
}

#[test]
fn sparse_ids_past_32_bits() {
    // Outputs hold the ids of products, so this compares one that is named by GlobalId.
    let obj = |text: String| {
        let mut out = Cursor::new(Vec::new());
        scene(text).write(&mut out, Format::Obj, &Export::default()).unwrap();
        out.into_inner()
    };
    let sparse = outside_strings(|piece| {
        let renumber = |after: &str| {
            let (id, rest) = after.split_at(after.find(|c: char| !c.is_ascii_digit()).unwrap());
            format!("#{}{rest}", id.parse::<u64>().unwrap() << 33)
        };
        piece.split('#').enumerate().map(|(at, part)| if at == 0 { part.into() } else { renumber(part) }).collect()
    });
    assert_eq!(scene(sparse.clone()).elements()[0].id(), scene(house()).elements()[0].id() << 33);
    assert!(obj(sparse) == obj(house()));
}

#[test]
fn integers_and_other_spellings_where_reals_belong() {
    for ending in ["", ".E0", ".0e+00"] {
        assert_is_the_house(outside_strings(|piece| {
            let ends = (0..10).flat_map(|digit| [',', ')'].map(|end| (digit, end)));
            ends.fold(piece.into(), |text: String, (digit, end)| {
                text.replace(&format!("{digit}.{end}"), &format!("{digit}{ending}{end}"))
            })
        }));
    }
}

#[test]
fn several_data_sections() {
    assert_is_the_house(replaced("\n#118=", "\nENDSEC;\nDATA;\n#118="));
    assert_is_the_house(replaced("\n#118=", "\nENDSEC;\nDATA('walls',('IFC4'));\n#118="));
}

#[test]
fn complex_entity_instances() {
    let point = "#1=(IFCCARTESIANPOINT((0.,0.,0.))IFCGEOMETRICREPRESENTATIONITEM()IFCPOINT()IFCREPRESENTATIONITEM());";
    assert_is_the_house(replaced("#1=IFCCARTESIANPOINT((0.,0.,0.));", point));
    assert_is_the_house(replaced(
        "#118=IFCWALL('1TT1_NXa0IrleG6woopoDz',$,'South wall',$,$,#114,#117,$,$);",
        "#118=(IFCBUILDINGELEMENT()IFCELEMENT($)IFCOBJECT($)IFCOBJECTDEFINITION()IFCPRODUCT(#114,#117)\
         IFCROOT('1TT1_NXa0IrleG6woopoDz',$,'South wall',$)IFCWALL($));",
    ));
}

#[test]
fn leading_blank_lines_and_trailing_junk() {
    assert_is_the_house(format!("\r\n\n  /* saved */\n{}\0\0\u{1A}<html>it's #1=X();", house()));
}

#[test]
fn a_nearby_schema_label_gives_a_warning() {
    let got = scene(replaced("'IFC4'", "'IFC4_ADD9'"));
    assert_says(got.outcome().warnings().join("; "), &["unknown schema 'IFC4_ADD9'", "read as IFC4"]);
    assert!(got.outcome().is_complete() && glb(&got) == glb(&scene(house())));
}

#[test]
fn upper_case_extensions_and_non_ascii_paths() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["Häuser 家.IFC", "Häuser 家.GLB"].map(|name| folder.path().join(name));
    std::fs::write(&input, house()).unwrap();
    Model::open(input).unwrap().save(&output, &Options::default(), &Export::default()).unwrap();
    assert!(std::fs::read(output).unwrap() == glb(&scene(house())));
}

#[test]
fn lines_wrapped_at_any_width() {
    let joined = named(r"it''s, S\S\|d \S\', \X2\00FC\X0\").replace('\n', "").replace("#118=", "/* it's */#118=");
    let want = glb(&scene(joined.clone()));
    for (width, end) in [(1, "\n"), (2, "\r\n"), (3, "\r"), (7, "\n"), (72, "\r\n"), (80, "\n")] {
        let got = scene(joined.as_bytes().chunks(width).collect::<Vec<_>>().join(end.as_bytes()));
        assert!(got.outcome().is_complete() && glb(&got) == want, "width {width}: {:?}", got.outcome());
    }
}

#[test]
fn one_line_end_at_any_place() {
    let text = two_walls(
        "#100=IFCBOOLEANRESULT(.DIFFERENCE.,#101,/* c */#4);#101=IFCBLOCK(#2,1.25,IFCLENGTHMEASURE(20.E-1),10);",
    );
    let text = text.replace("'g20',$,$", "'g20',$,'a'',b'");
    let want = glb(&scene(text.clone()));
    common::assert_near(second_wall(&scene(text.clone())).volume().unwrap(), 24.0, 1e-12);
    for at in 0..text.len() {
        let got = scene(format!("{}\n{}", &text[..at], &text[at..]));
        assert!(got.outcome().is_complete() && glb(&got) == want, "before {}", &text[at..]);
    }
}

#[test]
fn print_directives_between_tokens_and_in_strings() {
    for directive in [r"\N\", r" \F\\N\ "] {
        for mark in "(),=;".chars() {
            for spread in [format!("{mark}{directive}"), format!("{directive}{mark}")] {
                assert_is_the_house(outside_strings(|piece| piece.replace(mark, &spread)));
            }
        }
    }
    assert_is_the_house(replaced("'South wall',$,$,#114", r"'South wall',$,$,\N\#114"));
    assert_name(named(r"a\N\b\F\"), "ab");
    assert_name(named(r"C:\\N\\").replace("#118=", r"\N\#118="), r"C:\N\");
}

/// Such points are stored as numbers while the file is read.
#[test]
fn a_large_file_whose_points_have_many_digits_is_the_house() {
    let padded = |line: &str| match line.contains("=IFCCARTESIANPOINT(") {
        true => line.replace(',', &format!("{:0<14},", "")),
        false => line.into(),
    };
    let text = house().lines().map(padded).collect::<Vec<_>>().join("\n") + &" ".repeat(64 << 10);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let (got, want) = (Model::open(&file).unwrap(), Model::from_bytes(house()).unwrap());
    assert!(glb(&got.mesh(&Options::default()).unwrap()) == glb(&want.mesh(&Options::default()).unwrap()));
    assert_eq!(format!("{:?}", got.summary().georeferencing), format!("{:?}", want.summary().georeferencing));
}
