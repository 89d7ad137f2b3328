//! What real exporters write, and the standard does not allow.

use std::f64::consts::PI;

use crate::case::{Case, body, records, tables};
use crate::notation::*;

tables!(repeats, rounded_units, reference_surfaces);

fn repeats() -> Vec<Case> {
    let shape = representation(CUBE);
    vec![
        body("an item listed twice", format!("{CUBE},{CUBE}")).volume(1.).area(6.),
        records(
            "a representation listed twice",
            format!("Wall('wall',$,$,$,$,$,ProductDefinitionShape($,$,({shape},{shape})),$,$)"),
        )
        .volume(1.)
        .area(6.),
    ]
}

fn rounded_units() -> Vec<Case> {
    let degree = DEGREE.replace("0.017453292519943295", "0.01745");
    let ring = format!("RevolvedAreaSolid({},$,Axis1Placement(<2,0,0>,[0,1,0]),360)", rectangle(1., 1.));
    vec![body("360 degrees of 0.01745", ring).units(&[METRE, &degree]).curved().volume(4. * PI).genus(1)]
}

fn reference_surfaces() -> Vec<Case> {
    let rail = |surface_curve: &str| {
        let surface = format!("SurfaceOfLinearExtrusion({},O3,[0,0,1],1)", open_profile(&polyline(surface_curve)));
        format!("SurfaceCurveSweptAreaSolid({},$,{},$,$,{surface})", rectangle(0.2, 1.), polyline("0,0,0 4,0,0"))
    };
    let upright = |case: Case| case.volume(0.8).bounds([0., -0.1, -0.5], [4., 0.1, 0.5]);
    vec![
        upright(body("a surface through the directrix", rail("0,0 4,0"))),
        upright(body("a surface turned away from the directrix", rail("9,1 12,5")).repaired()),
    ]
}
