//! The presentation layers of a product and the names of its colours, found by reading its body again.

use ifcmesh_kernel::Colour;

use super::body::Trial;
use super::choice::Choice;
use super::{Reader, Seen};
use crate::material::name_at;
use crate::schema::attribute;
use crate::{Document, Kind};

impl Reader<'_> {
    /// Reads a product's body, and returns its items with what was seen on the way to them.
    fn survey(&mut self, id: u64, trial: &dyn Trial) -> (Vec<u64>, Seen) {
        self.seen = Some(Seen::default());
        let mut read = || {
            let representations = self.representations(self.record(id).ok()?).ok()?;
            self.find_constituents(id);
            let body = self.body(&representations, trial).ok()?;
            self.product_colour(id, &representations);
            Some(body.groups.iter().flat_map(|group| group.items.iter().copied()).collect())
        };
        let items = read().unwrap_or_default();
        let seen = self.seen.replace(Seen::default()).unwrap_or_default();
        if self.record(id).is_ok_and(|record| self.is_bare(record)) {
            (vec![id], Seen { members: vec![id], colours: Vec::new() })
        } else {
            (items, seen)
        }
    }

    fn source_of(&self, colour: Colour) -> Option<u64> {
        self.seen.as_ref()?.source_of(colour)
    }
}

impl Seen {
    fn source_of(&self, colour: Colour) -> Option<u64> {
        self.colours.iter().find(|found| found.colour == colour).map(|found| found.source)
    }
}

impl Document {
    /// The names of the presentation layers that hold a product's body or any of its items, in alphabetical order.
    pub fn presentation_layers(&self, id: u64, trial: &dyn Trial) -> Vec<String> {
        self.layers_holding(&self.reader().survey(id, trial).1.members)
    }

    /// The same for what a choice gives of a product, which may be lines or another representation.
    pub fn chosen_layers(&self, id: u64, choice: Choice, trial: &dyn Trial) -> Vec<String> {
        if self.bare || !choice.lines && choice.other_representation().is_none() {
            return self.presentation_layers(id, trial);
        }
        let mut reader = Reader { seen: Some(Seen::default()), ..self.reader() };
        // What could be read before a fault still counts.
        reader.chosen_plan(id, Choice { uncut: true, ..choice }, trial).ok();
        let mut members = reader.seen.take().unwrap_or_default().members;
        // A grid is drawn from its axes, but its representation is what lies on a layer.
        if let Some(grid) = self.step.get(id).filter(|product| product.kind == Kind::Grid) {
            members.extend(reader.representations(grid).unwrap_or_default().iter().map(|it| it.id));
        }
        self.layers_holding(&members)
    }

    fn layers_holding(&self, members: &[u64]) -> Vec<String> {
        let links = self.relations.layers(&self.step);
        let layers = members.iter().flat_map(|&member| links.all(member));
        let mut names: Vec<String> = layers
            .filter_map(|layer| name_at(self.step.get(layer)?, attribute!(PresentationLayerAssignment.Name)))
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The name of the style or material that gives this colour to some of a product.
    pub fn colour_name(&self, id: u64, colour: Colour, trial: &dyn Trial) -> Option<String> {
        let mut reader = self.reader();
        let (items, around) = reader.survey(id, trial);
        for &item in &items {
            reader.item_colour(item);
        }
        let source = reader.source_of(colour).or_else(|| around.source_of(colour)).or_else(|| {
            // The styles of shells and faces are only met by decoding the shape.
            items.iter().find_map(|&item| reader.solid(item).ok().and_then(|_| reader.source_of(colour)))
        })?;
        let source = self.step.get(source)?;
        // A surface style of IFC2x2 has its side first.
        let side_comes_first = source.kind == Kind::SurfaceStyle && source.attributes().peek() == b'.';
        name_at(
            source,
            if side_comes_first { attribute!(Ifc2x2, SurfaceStyle.Name) } else { attribute!(PresentationStyle.Name) },
        )
    }
}
