//! Several models that go into one scene or output.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::run::Run;
use crate::{Element, Error, ErrorKind, Model, Options, Outcome, Result, Scene};

/// Several models for one scene or output, such as the architecture and the structure of a project.
///
/// They share the filters, the [frame](Options::frame) and an output's shift. Nothing is merged: STEP ids and even
/// GlobalIds may repeat between them, and [`Element::file`] tells which model an element is from. Elements come model
/// by model, in the order in which those were added.
///
/// ```
/// use ifcmesh::{Model, Models, Options};
///
/// let mut models = Models::default();
/// models.add("north", &Model::open("samples/house.ifc")?);
/// models.add("south", &Model::open("samples/house.ifc")?);
/// let scene = models.mesh(&Options::default().include("IfcRoof"))?;
/// assert_eq!(scene.elements().last().unwrap().file(), Some("south"));
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Models {
    models: Vec<(String, Model)>,
    /// For each model that could not be opened, a message and its path.
    unread: Vec<(String, Option<PathBuf>)>,
    first_fault: Option<ErrorKind>,
}

impl Models {
    /// Opens files, each named by its path. One that cannot be read is left out, as [`Models::add_unread`] says.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Models {
        let mut models = Models::default();
        for path in paths {
            let name = path.as_ref().to_string_lossy();
            match Model::open(&path) {
                Ok(model) => models.add(name, &model),
                Err(error) => models.add_unread(name, &error),
            }
        }
        models
    }

    /// Adds a model, without a copy of its content. A name that is taken gets a number, as in `house.ifc (2)`.
    pub fn add(&mut self, name: impl Into<String>, model: &Model) {
        let (wanted, mut number) = (name.into(), 1);
        let mut name = wanted.clone();
        while self.names().any(|taken| taken == name) {
            number += 1;
            name = format!("{wanted} ({number})");
        }
        self.models.push((name, model.clone()));
    }

    /// Records a model that could not be opened. Each run names it in [`Outcome::damage`], and so is not complete.
    /// A run with no other model is an error.
    pub fn add_unread(&mut self, name: impl Into<String>, error: &Error) {
        self.first_fault.get_or_insert(error.kind());
        self.unread.push((format!("cannot read {}: {error}", name.into()), error.path().map(Path::to_owned)));
    }

    /// The names of the models that were read.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.models.iter().map(|(name, _)| name.as_str())
    }

    /// The model of this name.
    pub fn get(&self, name: &str) -> Option<&Model> {
        self.models.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    /// As [`Model::mesh`]. A filter must match in one of the models, not in each.
    pub fn mesh(&self, options: &Options) -> Result<Scene> {
        self.run(options)?.mesh()
    }

    /// As [`Model::stream`].
    pub fn stream(&self, options: &Options, receive: impl FnMut(Element) -> ControlFlow<()> + Send) -> Result<Outcome> {
        self.run(options)?.stream(receive)
    }

    /// As [`Model::save`].
    #[cfg(feature = "files")]
    pub fn save(&self, path: impl AsRef<Path>, options: &Options, export: &crate::Export) -> Result<Outcome> {
        self.run(options)?.save(path.as_ref(), export)
    }

    fn run<'a>(&'a self, options: &'a Options) -> Result<Run<'a>> {
        if self.models.is_empty() {
            let messages: Vec<&str> = self.unread.iter().map(|(message, _)| message.as_str()).collect();
            return Err(match self.first_fault {
                Some(kind) => Error::new(kind, messages.join("; ")),
                None => Error::new(ErrorKind::BadOption, "no model was given"),
            });
        }
        Run::new(self.models.iter().map(|(name, model)| (Some(name.as_str()), &model.opened)), &self.unread, options)
    }
}
