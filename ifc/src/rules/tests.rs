use super::*;
use crate::Keep;
use crate::testing::{file, step};

/// Valid records for the cases to refer to.
const SHARED: &str = "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((0.,0.,0.));#3=IFCDIRECTION((0.,1.));
    #4=IFCDIRECTION((1.,0.,0.));#5=IFCDIRECTION((0.,0.,1.));#6=IFCAXIS2PLACEMENT2D(#1,$);
    #7=IFCAXIS2PLACEMENT3D(#2,$,$);#8=IFCVECTOR(#3,1.);#9=IFCLINE(#1,#8);#10=IFCPOLYLINE((#1,#1));
    #11=IFCPOLYLINE((#2,#2));#12=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#10);
    #13=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.T.,#10);#14=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#11);
    #15=IFCPLANE(#18);#16=IFCCURVEBOUNDEDPLANE(#15,$,());#17=IFCHALFSPACESOLID(#15,.T.);
    #18=IFCAXIS2PLACEMENT3D(#2,#4,#5);#19=IFCCIRCLEPROFILEDEF(#6,.AREA.,1.);#20=IFCCIRCLEPROFILEDEF(#6,.CURVE.,1.);
    #21=IFCARBITRARYPROFILEDEF(*,.AREA.,#10);#22=IFCCIRCLEPROFILEDEF(#28,.AREA.,1.);#23=IFCAXIS1PLACEMENT(#2,#4);
    #24=IFCAXIS1PLACEMENT(#2,$);#25=IFCATTDRIVENEXTRUDEDSEGMENT(*,*,1.,#7,#19);
    #26=IFCATTDRIVENEXTRUDEDSEGMENT(*,*,1.,#18,#19);#27=IFCATTDRIVENREVOLVEDSEGMENT(*,#23,1.,#7,0.,#19);
    #28=IFCAXIS2PLACEMENT2D(#1,#3);#29=IFCAXIS1PLACEMENT(#30,#4);#30=IFCCARTESIANPOINT((0.,0.,1.));";
const SCHEMAS: [(&str, Schema); 3] = [("IFC151", Schema::Ifc151), ("IFC2X3", Schema::Ifc2x3), ("IFC4", Schema::Ifc4)];

/// The points of a large file are stored as numbers, if they have many digits.
fn step_with_decoded_points(schema: &str, data: &str) -> Step {
    let long_digits = data.replace("((0.,", &format!("((0.{:0<30},", ""));
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file(schema, &long_digits) + &" ".repeat(64 << 10)).unwrap();
    Step::open(path.path(), 0, Keep::All).unwrap()
}

fn broken(schema: &str, record: &str) -> Vec<String> {
    let data = format!("{SHARED}#90={record};");
    let found = broken_rules(&step(schema, &data));
    assert_eq!(broken_rules(&step_with_decoded_points(schema, &data)), found, "{record}");
    found.into_iter().map(|violation| format!("#{} {}", violation.id, violation.rule)).collect()
}

#[test]
fn each_rule_is_broken_by_its_case_and_kept_by_the_twin() {
    for (era, (label, schema)) in SCHEMAS.into_iter().enumerate() {
        let mut untested: Vec<_> =
            entity_rules(schema).map(|(rule, name)| format!("#90 {}.{name}", rule.on.name())).collect();
        for case in include_str!("cases.txt").lines().skip(1) {
            let [owner, names, record, bad, good] = case.split('|').map(str::trim).collect::<Vec<_>>()[..] else {
                panic!("{case}");
            };
            let name = names.split(' ').nth(era).filter(|name| *name != "-");
            let expected: Vec<_> = name.map(|name| format!("#90 Ifc{owner}.{name}")).into_iter().collect();
            assert_eq!(broken(label, &record.replace('@', bad)), expected, "{label}: {case}");
            assert!(broken(label, &record.replace('@', good)).is_empty(), "{label}: {case}");
            untested.retain(|rule| !expected.contains(rule));
        }
        assert!(untested.is_empty(), "{label}: {untested:?}");
    }
}

#[test]
fn the_directrix_rule_belongs_to_the_supertype_in_ifc_4_3() {
    let sweep = "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID($,$,@,$,$,#5);#91=IFCCIRCLE(#7,1.)";
    assert_eq!(broken("IFC4X3", &sweep.replace('@', "#9")), ["#90 IfcDirectrixCurveSweptAreaSolid.DirectrixBounded"]);
    assert!(broken("IFC4X3", &sweep.replace('@', "#91")).is_empty());
}

#[test]
fn unreadable_and_cyclic_records_give_no_finding() {
    let cycles = ["IFCBOOLEANRESULT(.UNION.,#90,#90)", "IFCLINE(#90,#90)", "IFCCOMPOSITECURVE((#90,#404),.F.)"];
    for (label, _) in SCHEMAS {
        for record in cycles {
            assert!(broken(label, record).is_empty(), "{record}");
        }
        let empty: String = Kind::all().zip(1..).map(|(kind, id)| format!("#{id}={}();", kind.name())).collect();
        assert_eq!(broken_rules(&step(label, &empty)), []);
        let junk =
            Kind::all().zip(1..).map(|(kind, id)| format!("#{id}={}(#{id},(#{id}),'',#0,$,#{id});", kind.name()));
        assert!(broken_rules(&step(label, &junk.collect::<String>())).is_sorted_by_key(|violation| violation.id));
    }
}
