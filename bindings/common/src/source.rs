//! One model or several, which are meshed alike.

use std::ops::ControlFlow;

use ifcmesh::{Element, Error, Model, Models, Options, Outcome, Scene};

/// What a run is made from.
#[derive(Clone)]
pub enum Source {
    /// A lone model, whose elements name no file.
    One(Model),
    /// Models that go into one scene.
    Several(Models),
}

impl Source {
    /// See [`Model::mesh`].
    pub fn mesh(&self, options: &Options) -> Result<Scene, Error> {
        match self {
            Source::One(model) => model.mesh(options),
            Source::Several(models) => models.mesh(options),
        }
    }

    /// See [`Model::stream`].
    pub fn stream(
        &self,
        options: &Options,
        receive: &mut (dyn FnMut(Element) -> ControlFlow<()> + Send),
    ) -> Result<Outcome, Error> {
        match self {
            Source::One(model) => model.stream(options, receive),
            Source::Several(models) => models.stream(options, receive),
        }
    }

    /// See [`Model::save`].
    #[cfg(feature = "files")]
    pub fn save(&self, path: &std::path::Path, options: &Options, export: &ifcmesh::Export) -> Result<Outcome, Error> {
        match self {
            Source::One(model) => model.save(path, options, export),
            Source::Several(models) => models.save(path, options, export),
        }
    }
}
