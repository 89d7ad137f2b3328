//! The materials of a product, out of its lists, sets and usages.

use crate::schema::attribute;
use crate::step::Record;
use crate::{Document, Kind};

/// From a usage through its set and a layer to the material.
const DEEPEST_SET: usize = 3;

/// One use of an `IfcMaterial`.
#[derive(Clone, Debug)]
pub struct MaterialUse {
    /// The STEP id of the material.
    pub id: u64,
    /// The material's name.
    pub name: Option<String>,
    /// The material's category.
    pub category: Option<String>,
    /// The name of the layer, profile or constituent.
    pub role: Option<String>,
    /// The thickness of a layer: in the file's unit within this crate, and in metres from [`Document::materials`].
    pub thickness: Option<f64>,
}

/// A text attribute, unless it is unset or empty.
pub(crate) fn name_at(record: Record, position: usize) -> Option<String> {
    record.at(position).string().filter(|text| !text.is_empty()).map(String::from)
}

/// The attribute through which a usage, set or member of a set leads on towards materials.
pub(crate) fn position_of_members(kind: Kind) -> Option<usize> {
    let is_any = |families: &[Kind]| families.iter().any(|&family| kind.is_a(family));
    if is_any(&[Kind::MaterialList, Kind::MaterialUsageDefinition, Kind::MaterialLayerSet, Kind::MaterialLayer]) {
        Some(attribute!(MaterialList.Materials))
    } else {
        let named_first =
            [Kind::MaterialConstituentSet, Kind::MaterialConstituent, Kind::MaterialProfileSet, Kind::MaterialProfile];
        is_any(&named_first).then_some(attribute!(MaterialConstituent.Material))
    }
}

/// The materials of anything that a product can be associated with, in the file's order.
pub(crate) fn members(definition: Record) -> Vec<MaterialUse> {
    let mut found = Vec::new();
    add_members(definition, DEEPEST_SET, &mut found);
    found
}

fn add_members(record: Record, depth: usize, found: &mut Vec<MaterialUse>) {
    if record.kind == Kind::Material {
        let (name, category) =
            (name_at(record, attribute!(Material.Name)), name_at(record, attribute!(Material.Category)));
        return found.push(MaterialUse { id: record.id, name, category, role: None, thickness: None });
    }
    let (Some(position), Some(depth)) = (position_of_members(record.kind), depth.checked_sub(1)) else { return };
    let (members, start) = (record.at(position), found.len());
    let is_list = members.peek() == b'(';
    for member in members.ids().filter_map(|id| members.resolve(id).ok()) {
        // A list in a list is against the schema, and could multiply a small file's members past all bounds.
        let holds_list = || position_of_members(member.kind).is_some_and(|at| member.at(at).peek() == b'(');
        if !(is_list && holds_list()) {
            add_members(member, if is_list { depth.min(1) } else { depth }, found);
        }
    }
    for member in &mut found[start..] {
        if record.is_a(Kind::MaterialLayer) {
            (member.role, member.thickness) = (
                name_at(record, attribute!(MaterialLayer.Name)),
                record.at(attribute!(MaterialLayer.LayerThickness)).number().ok(),
            );
        } else if record.is_a(Kind::MaterialConstituent) || record.is_a(Kind::MaterialProfile) {
            member.role = name_at(record, attribute!(MaterialConstituent.Name));
        }
    }
}

impl Document {
    /// The materials of a product, or else of its type.
    pub fn materials(&self, id: u64) -> Vec<MaterialUse> {
        let definitions = self.relations.materials(&self.step, id).filter_map(|id| self.step.get(id));
        let found = definitions.map(members).find(|members| !members.is_empty()).unwrap_or_default();
        let in_metres =
            |it: MaterialUse| MaterialUse { thickness: it.thickness.map(|units| units * self.length), ..it };
        found.into_iter().map(in_metres).collect()
    }
}
