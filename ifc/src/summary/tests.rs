use super::*;
use crate::testing::step;

const MODEL: &str = "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#2=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);
    #3=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);#4=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
    #5=IFCDERIVEDUNITELEMENT(#1,1);#6=IFCDERIVEDUNITELEMENT(#4,-1);#7=IFCDERIVEDUNIT((#5,#6),.LINEARVELOCITYUNIT.,$);
    #8=IFCMONETARYUNIT('EUR');#9=IFCUNITASSIGNMENT((#1,#2,#3,#7,#8));
    #10=IFCCARTESIANPOINT((1000.,2000.,0.));#11=IFCAXIS2PLACEMENT3D(#10,$,$);#12=IFCDIRECTION((0.,2.));
    #13=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#11,#12);#14=IFCPROJECT('',$,'Mill',$,$,$,$,(#13),#9);
    #15=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#1);#16=IFCMAPCONVERSIONSCALED(#13,#15,5.,6.,7.,0.,1.,2.,3.,4.,5.);
    #17=IFCRIGIDOPERATION(#13,#15,IFCLENGTHMEASURE(8.),IFCLENGTHMEASURE(9.),$);
    #18=IFCSITE('',$,$,$,$,$,$,$,$,(52,30,35,1000000),(0,-15,0),4000.);
    #19=IFCBUILDINGSTOREY('',$,'Up',$,$,$,$,$,$,3000.);#20=IFCBUILDINGSTOREY('',$,$,$,$,$,$,'Down',$,-500.);
    #21=IfcNovelty();#22=IFCNOVELTY();";

#[test]
fn units_of_every_sort_are_described() {
    let units = summarise(&step("IFC4X3", MODEL)).units;
    let found: Vec<_> = units.iter().map(|unit| (&*unit.name, unit.si_factor, unit.offset)).collect();
    let expected = [
        ("millimetre", Some(1e-3), None),
        ("square centimetre", Some(1e-4), None),
        ("degree celsius", Some(1.0), Some(273.15)),
        ("millimetre * second^-1", Some(1e-3), None),
        ("EUR", None, None),
    ];
    assert_eq!(found, expected);
    assert_eq!((&*units[3].unit_type, units[3].exponents), ("LINEARVELOCITYUNIT", Some([1, 0, -1, 0, 0, 0, 0])));
}

#[test]
fn georeferencing_is_gathered() {
    let found = summarise(&step("IFC4X3", MODEL)).georeferencing;
    assert_eq!((found.world_origin, found.true_north), (Some([1.0, 2.0, 0.0]), Some([0.0, 1.0])));
    let (map, rigid, site) = (&found.operations[0], &found.operations[1], &found.sites[0]);
    assert_eq!((map.crs.as_deref(), map.crs_unit.as_deref()), (Some("EPSG:25832"), Some("millimetre")));
    assert_eq!((map.origin, map.x_axis), ([5.0, 6.0, 7.0], Some([0.0, 1.0])));
    assert_eq!((map.scale, map.factors), (Some(2.0), Some([3.0, 4.0, 5.0])));
    assert_eq!((rigid.origin, rigid.x_axis), ([8.0, 9.0, 0.0], None));
    assert!((site.latitude.unwrap() - 52.51).abs() < 1e-12);
    assert_eq!((site.longitude, site.elevation), (Some(-0.25), Some(4.0)));
}

#[test]
fn names_storeys_and_counts_are_listed() {
    let found = summarise(&step("IFC4X3", MODEL));
    assert_eq!((found.exporter.as_deref(), found.project.as_deref()), (Some("Modeller"), Some("Mill")));
    let storeys: Vec<_> = found.storeys.iter().map(|storey| (storey.name.as_deref(), storey.elevation)).collect();
    assert_eq!(storeys, [(Some("Down"), Some(-0.5)), (Some("Up"), Some(3.0))]);
    let counts: Vec<_> = found.counts.iter().map(|counted| (&*counted.type_name, counted.count)).collect();
    assert_eq!((&counts[..2], found.records), (&[("IfcSIUnit", 4), ("IFCNOVELTY", 2)][..], 22));
}

#[test]
fn ifc_2_0_storeys_have_their_own_layout() {
    let found = summarise(&step("IFC20_LONGFORM", "#1=IFCBUILDINGSTOREY('',$,$,$,(),$,(),$,'A','Attic',6.,$,$,$);"));
    assert_eq!(found.storeys, [Storey { id: 1, name: Some("Attic".into()), elevation: Some(6.0) }]);
}
