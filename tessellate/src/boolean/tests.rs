use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::Operator;

use super::facets::Plane;
use super::operand::{Declined, Operand, check_result};
use super::{clip, facewise, general, prism};
use crate::epsilon::SNAP;
use crate::mesh::Mesh;
use crate::planar::Triangulator;
use crate::testing::{assert_solid, cuboid};

fn operand(low: [f64; 3], high: [f64; 3]) -> Operand {
    Operand::new(cuboid(low, high), None)
}

#[test]
fn a_plane_keeps_what_lies_below_it() {
    let cube = cuboid([0.0; 3], [1.0; 3]);
    let below = |point: DVec3, normal: DVec3, cap: bool| {
        clip::clip(&cube, Plane { point, normal: normal.normalize() }, cap, SNAP, &mut Triangulator::default()).unwrap()
    };
    assert_solid(&below(DVec3::X, DVec3::ONE, true).unwrap(), 1.0 / 6.0, 1.5 + 0.75_f64.sqrt(), 1e-12);
    assert_eq!(below(DVec3::Z / 4.0, DVec3::Z, false).unwrap().area(), 2.0);
    assert!(below(DVec3::Z * (1.0 - SNAP / 2.0), DVec3::Z, true).is_none());
    assert!(below(DVec3::ZERO, DVec3::Z, true).unwrap().is_empty());
}

#[test]
fn prisms_take_their_cutters_and_leave_the_rest() {
    let wall = cuboid([0.0; 3], [4.0, 0.2, 3.0]);
    let (door, niche) = (operand([1.0, 0.0, 0.0], [2.0, 0.2, 2.0]), operand([2.5, -1.0, 1.0], [3.5, 0.1, 2.0]));
    let mut slanted = cuboid([0.0; 3], [1.0; 3]);
    slanted.transform(DAffine3::from_axis_angle(DVec3::ONE.normalize(), 0.5));
    let (slanted, triangulator) = (Operand::new(slanted, Some(7)), &mut Triangulator::default());
    let (cut, left) = prism::subtract_prisms(&wall, &[&door, &slanted, &niche], SNAP, triangulator).unwrap();
    assert_solid(&cut, 1.9, 24.0, 1e-12);
    assert_eq!(Vec::from_iter(left.iter().map(|cutter| cutter.source)), [Some(7)]);
    assert_eq!(prism::subtract_prisms(&wall, &[&slanted], SNAP, triangulator).err(), Some(Declined::NoPrisms));
}

#[test]
fn both_general_methods_give_each_operator_on_overlapping_and_flush_boxes() {
    let (cube, corner, beside) = (
        operand([0.0; 3], [2.0; 3]),
        operand([1.0; 3], [3.0; 3]),
        operand([2.0 + SNAP / 2.0, 0.0, 0.0], [3.0, 1.0, 1.0]),
    );
    for (operator, other, volume, area) in [
        (Operator::Union, &corner, 15.0, 42.0),
        (Operator::Intersection, &corner, 1.0, 6.0),
        (Operator::Difference, &corner, 7.0, 24.0),
        (Operator::Union, &beside, 9.0, 28.0),
        (Operator::Difference, &beside, 8.0, 24.0),
    ] {
        let by_facets = facewise::combine(operator, &[&cube, other], true, SNAP, &mut Triangulator::default());
        assert_solid(&by_facets.unwrap(), volume, area, 4.0 * SNAP);
        assert_solid(&general::combine(operator, &[&cube, other], SNAP).unwrap(), volume, area, 40.0 * SNAP);
    }
}

#[test]
fn a_result_must_be_closed_and_of_a_volume_that_its_operands_allow() {
    let (small, large) = (operand([0.0; 3], [1.0; 3]), operand([0.0; 3], [2.0; 3]));
    let check = |operator, result: Mesh| check_result(operator, &[&small, &large], result).err();
    assert_eq!(check(Operator::Union, large.mesh.clone()), None);
    assert_eq!(check(Operator::Union, Mesh::default()), Some(Declined::ImplausibleVolume));
    assert_eq!(check(Operator::Union, small.mesh.clone()), Some(Declined::ImplausibleVolume));
    assert_eq!(check(Operator::Difference, Mesh::default()), None);
    assert_eq!(check(Operator::Intersection, large.mesh.clone()), Some(Declined::ImplausibleVolume));
    let mut open = small.mesh.clone();
    open.retain(|index, _| index > 0);
    assert_eq!(check(Operator::Difference, open), Some(Declined::Open));
}
