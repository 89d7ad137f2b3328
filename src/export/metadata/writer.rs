//! Gathers the metadata of elements as they come, from any number of models.
//!
//! Property sets are most of it, so each goes out when it is first met, and objects refer to it by id. The objects
//! follow at the end, each after its parent.

use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use std::sync::{Arc, Weak};

use ifcmesh_ifc::{Document, Identity, Kind, PropertyReader, SetSource};

use super::schema::{Attributes, MetaObject, MetaSet, leaves};
use crate::export::json::{EncodedArray, Json, write_object};
use crate::export::settings::Settings;
use crate::export::text::Text;
use crate::{Element, Result};

/// Broken properties beyond this many are named in the file alone.
const NOTES_SHOWN: usize = 5;
const OPENING: &str = "{\"propertySets\":[";

pub struct Metadata {
    settings: Settings,
    models: Vec<Model>,
    /// Text that is still to be written.
    text: Vec<u8>,
    set_count: usize,
    objects: EncodedArray,
    object_ids: Ids,
    set_ids: Ids,
    /// The JSON of each unit in use.
    units: BTreeSet<Vec<u8>>,
    notes: Vec<String>,
    /// How many objects found their id taken, and the first such id.
    clashes: Option<(usize, String)>,
    /// The members that tell of the first model, as a JSON object.
    head: Vec<u8>,
}

/// What has been written of one model. STEP ids mean nothing beyond it.
#[derive(Default)]
struct Model {
    /// Weak, so that a model can be freed once its elements have passed. `None` for meshes built in code.
    document: Option<Weak<Document>>,
    root: String,
    objects: HashMap<u64, String>,
    /// `None` for a broken set.
    sets: HashMap<SetSource, Option<String>>,
    notes: BTreeSet<String>,
}

/// The ids in use, each with the last number given to its namesakes.
#[derive(Default)]
struct Ids(HashMap<String, usize>);

impl Ids {
    /// `wanted`, with `-2`, `-3` and so on after it if it is taken. No GlobalId has a dash.
    fn claim(&mut self, wanted: &str) -> String {
        let mut id = wanted.to_owned();
        while self.0.contains_key(&id) {
            let number = self.0.entry(wanted.into()).or_insert(1);
            *number += 1;
            id = format!("{wanted}-{number}");
        }
        self.0.insert(id.clone(), 1);
        id
    }
}

/// The model whose elements are being added.
struct Source<'a> {
    index: usize,
    document: &'a Document,
    reader: PropertyReader<'a>,
}

fn document_of(element: &Element) -> Option<&Arc<Document>> {
    element.origin.as_ref().map(|origin| &origin.0)
}

impl Metadata {
    pub fn new(settings: &Settings) -> Metadata {
        Metadata {
            settings: settings.clone(),
            models: Vec::new(),
            text: OPENING.into(),
            set_count: 0,
            objects: EncodedArray::default(),
            object_ids: Ids::default(),
            set_ids: Ids::default(),
            units: BTreeSet::new(),
            notes: Vec::new(),
            clashes: None,
            head: Vec::new(),
        }
    }

    pub fn add(&mut self, out: &mut dyn Write, elements: &[Element]) -> Result<()> {
        for run in elements.chunk_by(|a, b| document_of(a).map(Arc::as_ptr) == document_of(b).map(Arc::as_ptr)) {
            match document_of(&run[0]) {
                Some(document) => self.add_from(document, run),
                None => self.add_built(run),
            }
        }
        out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    /// The index of a model, and whether it is new.
    fn model(&mut self, document: Option<&Arc<Document>>) -> (usize, bool) {
        let is_it = |model: &Model| model.document.as_ref().map(Weak::as_ptr) == document.map(Arc::as_ptr);
        if let Some(index) = self.models.iter().rposition(is_it) {
            return (index, false);
        }
        self.models.push(Model { document: document.map(Arc::downgrade), ..Model::default() });
        (self.models.len() - 1, true)
    }

    /// Meshes that were built in code have names and nothing more.
    fn add_built(&mut self, elements: &[Element]) {
        let (index, is_new) = self.model(None);
        if is_new {
            self.models[index].root = self.add_stand_in_root();
        }
        for element in elements {
            let (id, parent) = (self.claim(element), Some(self.models[index].root.as_str()));
            let identity = &element.identity;
            self.objects.push(&MetaObject { id: &id, identity, parent, set_ids: &[], attributes: None });
        }
    }

    fn add_from(&mut self, document: &Arc<Document>, elements: &[Element]) {
        let (index, is_new) = self.model(Some(document));
        let mut source = Source { index, document, reader: PropertyReader::new(document) };
        if is_new {
            self.add_root(&mut source);
        }
        for element in elements {
            self.add_with_ancestors(&mut source, element);
        }
        let notes = source.reader.into_notes().into_iter().map(|note| note.to_string());
        self.notes.extend(notes.filter(|note| self.models[index].notes.insert(note.clone())));
    }

    fn add_root(&mut self, source: &mut Source) {
        let project = source.document.project().map(|project| source.document.identity(project));
        let root = match &project {
            Some(project) => {
                let id = self.object_ids.claim(project.guid.as_deref().unwrap_or("model"));
                self.add_object(source, project, id.clone(), None);
                id
            }
            None => self.add_stand_in_root(),
        };
        if self.head.is_empty() {
            write_object!(&mut self.head, {
                "id": project.as_ref().and_then(|project| project.name.as_ref()).unwrap_or(&root),
                "projectId": root,
                "schema": source.document.schema().label(),
                "creatingApplication": source.document.exporter(),
            });
        }
        self.models[source.index].root = root;
    }

    /// For a model with no project.
    fn add_stand_in_root(&mut self) -> String {
        let (id, kind) = (self.object_ids.claim("model"), Kind::Project);
        let identity = &Identity { id: 0, kind, class: kind.name().into(), guid: None, name: Some("model".into()) };
        self.objects.push(&MetaObject { id: &id, identity, parent: None, set_ids: &[], attributes: None });
        id
    }

    /// Adds an element and what is missing above it, from the top down. It may be there already, as an ancestor.
    fn add_with_ancestors(&mut self, source: &mut Source, element: &Element) {
        let (document, model) = (source.document, &self.models[source.index]);
        let (mut missing, mut parent) = (Vec::new(), model.root.clone());
        for id in std::iter::successors(Some(element.id()), |&id| document.parent(id)) {
            if let Some(known) = model.objects.get(&id) {
                parent = known.clone();
                break;
            }
            missing.push(id);
        }
        for &step_id in missing.iter().rev() {
            let identity = document.identity(step_id);
            let id = if step_id == element.id() {
                self.claim(element)
            } else {
                // An ancestor may come later as an element, so it is named as one.
                let ancestor = Element { identity: identity.clone(), ..element.clone() };
                self.object_ids.claim(&self.settings.name(&ancestor))
            };
            self.add_object(source, &identity, id.clone(), Some(&parent));
            parent = id;
        }
    }

    /// The id that the mesh file has for an element, unless that is taken.
    fn claim(&mut self, element: &Element) -> String {
        let wanted = self.settings.name(element);
        let id = self.object_ids.claim(&wanted);
        if id != wanted {
            self.clashes.get_or_insert_with(|| (0, wanted.into())).0 += 1;
        }
        id
    }

    fn add_object(&mut self, source: &mut Source, identity: &Identity, id: String, parent: Option<&str>) {
        let (document, step_id) = (source.document, identity.id);
        let sets = document.property_sources(step_id).into_iter();
        let set_ids: Vec<String> = sets.filter_map(|set| self.set_id(source, set)).collect();
        let type_object = document.type_of(step_id).map(|id| document.identity(id));
        let attributes = Some(Attributes {
            step_id,
            type_object: type_object.filter(|found| !found.class.is_empty()),
            materials: document.materials(step_id),
        });
        self.objects.push(&MetaObject { id: &id, identity, parent, set_ids: &set_ids, attributes });
        self.models[source.index].objects.insert(step_id, id);
    }

    /// Writes a set unless it has been, and returns its id.
    fn set_id(&mut self, source: &mut Source, key: SetSource) -> Option<String> {
        if let Some(known) = self.models[source.index].sets.get(&key) {
            return known.clone();
        }
        let id = source.reader.set(&key).map(|set| {
            let id = self.set_ids.claim(&set.guid.clone().unwrap_or_else(|| set.id.to_string()));
            let leaves = leaves(&set);
            for unit in leaves.iter().filter_map(|leaf| leaf.property.unit.as_deref()) {
                let mut json = Vec::new();
                unit.write(&mut json);
                self.units.insert(json);
            }
            let text = self.text.text(if self.set_count == 0 { "" } else { "," });
            MetaSet { id: &id, set: &set, leaves: &leaves }.write(text);
            self.set_count += 1;
            id
        });
        self.models[source.index].sets.insert(key, id.clone());
        id
    }

    pub fn finish(mut self, out: &mut dyn Write, warnings: &mut Vec<String>) -> Result<()> {
        warnings.extend(self.warnings());
        out.write_all(self.text.text("\n],\"metaObjects\":["))?;
        out.write_all(self.objects.text())?;
        let mut tail = Vec::new();
        tail.text("\n],\"units\":[").extend(Vec::from_iter(self.units).join(&b','));
        self.notes.write(tail.text("],\"notes\":"));
        match self.head.split_first() {
            Some((_brace, members)) => tail.text(",").extend(members),
            None => tail.push(b'}'),
        }
        Ok(out.write_all(tail.text("\n"))?)
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<String> =
            self.notes.iter().take(NOTES_SHOWN).map(|note| format!("metadata: {note}")).collect();
        if self.notes.len() > NOTES_SHOWN {
            warnings.push(format!("metadata: its \"notes\" name all {} parts that were left out", self.notes.len()));
        }
        warnings.extend(self.clashes.iter().map(|(count, first)| {
            let first = first.escape_debug();
            format!(
                "metadata: ids such as '{first}' are not unique, so a viewer cannot match {count} of the elements to \
                 their meshes; a number was added to their ids"
            )
        }));
        warnings
    }
}
