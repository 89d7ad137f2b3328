//! The materials of a GLB. Each is stored once.

use rustc_hash::FxHashMap;

use super::schema::{Material, MetallicRoughness};
use crate::Colour;
use crate::export::json::EncodedArray;

/// IFC's styles seldom say, and most building materials are matt.
const ROUGHNESS: f32 = 0.8;

#[derive(Default)]
pub struct Materials {
    pub list: EncodedArray,
    /// By colour, and by whether both sides show.
    indices: FxHashMap<(Colour, bool), u32>,
}

impl Materials {
    pub fn index(&mut self, colour: Colour, double_sided: bool) -> u32 {
        *self.indices.entry((colour, double_sided)).or_insert_with(|| {
            let pbr = MetallicRoughness { base_colour: colour.linear(), metallic: 0.0, roughness: ROUGHNESS };
            self.list.push(&Material { pbr, blend: !colour.is_opaque(), double_sided })
        })
    }
}
