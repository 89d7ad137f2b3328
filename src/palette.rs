//! Colours for elements that the file gives none.

use ifcmesh_ifc::Kind;

use crate::Colour;

const NEUTRAL: u32 = 0xC4C2_BCFF;

/// The first family that a class belongs to decides; red, green, blue and opacity.
const BY_FAMILY: [(&[Kind], u32); 18] = [
    (&[Kind::Wall, Kind::Covering], 0xE8E2_D5FF),
    (&[Kind::Slab, Kind::Stair, Kind::StairFlight, Kind::Ramp, Kind::RampFlight], 0xB9B7_B2FF),
    (&[Kind::Beam, Kind::Column, Kind::Member], 0x93A1_B0FF),
    (&[Kind::Window, Kind::CurtainWall], 0x9CC8_E480),
    (&[Kind::Door], 0xA078_50FF),
    (&[Kind::Roof], 0xA85A_46FF),
    (&[Kind::Plate, Kind::Railing, Kind::Rail, Kind::MechanicalFastener], 0x7C84_8CFF),
    (&[Kind::FurnishingElement], 0xC8A6_78FF),
    (&[Kind::DistributionElement], 0x7FB0_B0FF),
    (&[Kind::ReinforcingElement], 0x8C55_3CFF),
    (&[Kind::Footing, Kind::DeepFoundation, Kind::Pavement, Kind::Course], 0x9694_90FF),
    (&[Kind::Site, Kind::GeographicElement, Kind::EarthworksElement], 0x96AE_7DFF),
    (&[Kind::SpatialElement, Kind::VirtualElement, Kind::RelSpaceBoundary], 0x8CB4_DC60),
    (&[Kind::FeatureElementSubtraction], 0xE68C_6E60),
    (&[Kind::Alignment, Kind::LinearElement], 0xC83C_32FF),
    (&[Kind::Grid], 0x5A6E_8CFF),
    (&[Kind::Annotation], 0x4646_46FF),
    (&[Kind::StructuralItem], 0x4682_B4FF),
];

pub(crate) fn default_colour(class: Kind) -> Colour {
    let lineage = std::iter::successors(class.occurrence().or(Some(class)), |kind| kind.parent());
    let found = lineage.into_iter().find_map(|kind| BY_FAMILY.iter().find(|(families, _)| families.contains(&kind)));
    Colour::from_bytes(found.map_or(NEUTRAL, |entry| entry.1).to_be_bytes())
}
