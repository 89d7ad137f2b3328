use super::*;
use crate::testing::step;

const BASE: &str = "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#2=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);";

fn units(assigned: &str, records: &str) -> Units {
    read(&step("IFC4", &format!("{BASE}{records}#99=IFCUNITASSIGNMENT(({assigned}));")))
}

fn converted(id: u32, unit_type: &str, name: &str, factor: f64, base: u32) -> String {
    format!(
        "#{id}=IFCCONVERSIONBASEDUNIT($,.{unit_type}.,'{name}',#{id}0);\
         #{id}0=IFCMEASUREWITHUNIT(IFCREAL({factor}),#{base});"
    )
}

#[test]
fn every_prefix_scales_lengths_areas_volumes_and_grams() {
    let prefixes = "ATTO FEMTO PICO NANO MICRO MILLI CENTI DECI DECA HECTO KILO MEGA GIGA TERA PETA EXA".split(' ');
    let scales = [1e-18, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3, 1e-2, 1e-1, 1e1, 1e2, 1e3, 1e6, 1e9, 1e12, 1e15, 1e18_f64];
    for (prefix, scale) in prefixes.zip(scales) {
        assert_eq!(units("#3", &format!("#3=IFCSIUNIT(*,.LENGTHUNIT.,.{prefix}.,.METRE.);")).length, scale);
        for (name, expected) in [("SQUARE_METRE", scale.powi(2)), ("CUBIC_METRE", scale.powi(3)), ("GRAM", scale / 1e3)]
        {
            assert!((si::factor(prefix, name).unwrap() / expected - 1.0).abs() < 1e-14);
        }
    }
}

#[test]
fn every_name_has_the_dimensions_of_its_definition() {
    let of = |name: &str| si::exponents(name).unwrap();
    for (axis, name) in ["METRE", "GRAM", "SECOND", "AMPERE", "KELVIN", "MOLE", "CANDELA"].into_iter().enumerate() {
        assert_eq!(of(name), std::array::from_fn(|at| i32::from(at == axis)));
    }
    let definitions = "SQUARE_METRE METRE METRE,CUBIC_METRE SQUARE_METRE METRE,RADIAN,STERADIAN,HERTZ /SECOND,\
        NEWTON GRAM METRE /SECOND /SECOND,PASCAL NEWTON /SQUARE_METRE,JOULE NEWTON METRE,WATT JOULE /SECOND,\
        COULOMB AMPERE SECOND,VOLT WATT /AMPERE,FARAD COULOMB /VOLT,OHM VOLT /AMPERE,SIEMENS /OHM,WEBER VOLT SECOND,\
        TESLA WEBER /SQUARE_METRE,HENRY WEBER /AMPERE,DEGREE_CELSIUS KELVIN,LUMEN CANDELA,LUX LUMEN /SQUARE_METRE,\
        BECQUEREL HERTZ,GRAY JOULE /GRAM,SIEVERT GRAY";
    for definition in definitions.split(',') {
        let words: Vec<&str> = definition.split(' ').collect();
        let power =
            |word: &str, axis: usize| word.strip_prefix('/').map_or_else(|| of(word)[axis], |word| -of(word)[axis]);
        assert_eq!(of(words[0]), std::array::from_fn(|axis| words[1..].iter().map(|word| power(word, axis)).sum()));
        assert_eq!(si::factor("", words[0]), Some(1.0));
    }
}

#[test]
fn chains_multiply_and_only_assigned_units_count() {
    let chain = converted(3, "LENGTHUNIT", "a", 25.4, 1) + &converted(4, "LENGTHUNIT", "b", 12.0, 3);
    let found = units("#77,$,#4,#5", &(chain + &converted(5, "PLANEANGLEUNIT", "c", 0.25, 2)));
    assert!((found.length - 0.3048).abs() < 1e-15);
    assert_eq!((found.angle, found.warnings), (Some(0.25), vec![]));
    assert_eq!(units("#1", "").angle, None);
}

#[test]
fn the_project_chooses_the_assignment() {
    let found = units("#1", "#3=IFCUNITASSIGNMENT((#2));#4=IFCPROJECT('',$,$,$,$,$,$,$,#99);");
    assert_eq!((found.length, found.angle), (0.001, None));
}

#[test]
fn unknown_scales_say_what_was_assumed() {
    let cases = [
        (converted(3, "LENGTHUNIT", "FOOT", 0.0, 1), 0.3048, "0.3048 m was assumed"),
        (converted(3, "LENGTHUNIT", "Inches", -1.0, 1), 0.0254, "negative"),
        (converted(3, "LENGTHUNIT", "loop", 2.0, 3), 1.0, "circular"),
        ("#3=IFCCONTEXTDEPENDENTUNIT($,.LENGTHUNIT.,'brick');".into(), 1.0, "metres were assumed"),
        ("#3=IFCSIUNIT(*,.LENGTHUNIT.,.HUGE.,.METRE.);".into(), 1.0, "unknown"),
        ("#3=IFCSIUNIT(*,.LENGTHUNIT.,.KILO.,.WATT.);".into(), 1.0, "something else"),
        (String::new(), 1.0, "no length unit"),
    ];
    for (records, length, warning) in cases {
        let found = units("#3", &records);
        assert_eq!(found.length, length);
        assert!(found.warnings[0].contains(warning), "{:?}", found.warnings);
    }
    let found = units("#1,#3", "#3=IFCCONTEXTDEPENDENTUNIT($,.PLANEANGLEUNIT.,'degree');");
    assert_eq!((found.angle, found.warnings.len()), (Some(1_f64.to_radians()), 1));
}
