//! Sizes at the ends of the range, at which fuzzing found a panic or a hang.

use std::f64::consts::PI;

use ifcmesh::Status;

use crate::case::{Case, body, records, tables};
use crate::notation::*;

tables!(huge, tiny, tangled);

fn tangled() -> Vec<Case> {
    let segment = |start: f64, angle: f64| {
        let profile = "RectangleProfileDef(Axis2Placement2D(<2.860866460586694,0>,$),.AREA.,1,1)";
        format!("AttDrivenRevolvedSegment(*,Axis1Placement(<3,0,0>,[0,1,0]),{angle},O3,{start},{profile})")
    };
    let solid = format!("AttDrivenRevolvedSolid(({},{}))", segment(0., 270.), segment(270., 180.));
    let reach = 0.860866460586694;
    let case = records("fans that overlap in one plane", solid).schema("IFC151").units(&[METRE]).curved();
    vec![case.status(Status::Degraded).bounds([3. - reach, 0., -reach], [3. + reach, 1., reach])]
}

#[test]
fn no_union_is_tried_on_a_revolution_that_is_inside_out() {
    let notes = tangled()[0].element().notes().iter().map(ToString::to_string).collect::<String>();
    assert!(notes.contains("crosses its axis") && !notes.contains("united"), "{notes}");
}

fn huge() -> Vec<Case> {
    let face = "RectangularTrimmedSurface(CylindricalSurface(O3,1E5),0,0,180,1,.T.,.T.)";
    let tall = outline(&polyline("0,0 2,0 2,3E7 0,3E7 0,2.5E7 1,2.5E7 1,2E7 0,2E7 0,0"));
    let plate = "ExtrudedAreaSolid(CircleProfileDef(.AREA.,$,$,5E4),$,[0,0,1],1)";
    let ball = format!("Sphere({},0.5)", at("0,0,1"));
    vec![
        body("a circle of a million kilometres", prism("CircleProfileDef(.AREA.,$,$,1E9)")).status(Status::Failed),
        body("a face with long rows of points", face).curved().sheet(1e5 * PI),
        body("an outline too high for 64-bit steps", prism(&tall)).curved().volume(5.5e7).genus(0),
        body("a union with a huge fan", format!("BooleanResult(.UNION.,{plate},{ball})"))
            .tolerance(2e-3)
            .bounds([-5e4, -5e4, 0.], [5e4, 5e4, 1.5])
            .genus(0),
    ]
}

fn tiny() -> Vec<Case> {
    let axes =
        [trimmed("Circle(O2,1E-300)", 0., 90., 'T'), polyline("0,4 9,4")].map(|axis| format!("GridAxis($,{axis},.T.)"));
    let placement = format!("GridPlacement($,VirtualGridIntersection(({}),(1,0)),$)", axes.join(","));
    vec![records("a grid axis whose length rounds to zero", product(&placement, CUBE)).status(Status::Failed)]
}

#[test]
fn a_size_that_rounds_to_zero_is_named() {
    let note = tiny()[0].element().notes()[0].to_string();
    assert!(note.contains("a radius") && note.contains("1e-300"), "{note}");
}

#[test]
fn a_paper_thin_tangle_is_reported_and_not_untangled() {
    let square = "RectangleProfileDef(O2,.AREA.,1,1)";
    let thin = format!("AttDrivenRevolvedSegment(*,Axis1Placement(<3,0,0>,[2E-6,1,360]),1,O3,0,{square})");
    let axis = "Axis1Placement(<5E-5,0,0>,[-2.028194049033942,1,0])";
    let solid = format!("AttDrivenRevolvedSolid(({thin},AttDrivenRevolvedSegment(*,{axis},180,O3,270,{square})))");
    let element = records("thin", solid).schema("IFC151").element();
    assert_eq!(element.status(), Status::Degraded);
}

#[test]
fn a_profile_across_an_axis_outside_its_plane_is_reported() {
    let solid = format!("RevolvedAreaSolid({},$,Axis1Placement(<0.2,0,0>,[0,1,3]),60)", rectangle(2., 1.));
    let element = body("skew", solid).element();
    assert_eq!(element.status(), Status::Degraded);
    assert!(element.notes()[0].message().contains("crosses its axis"), "{:?}", element.notes());
}
