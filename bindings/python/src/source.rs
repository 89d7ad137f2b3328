//! What one model and several have in common: meshing, streaming and saving.

use std::ops::ControlFlow;
use std::path::PathBuf;

use ifcmesh_common::Group;
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::options::{self, Keywords, settings};
use crate::outcome::Outcome;
use crate::progress::Watcher;
use crate::scene::Scene;
use crate::stream::Stream;
use crate::task;

const MESHING: &[Group] = &[Group::Quality, Group::Mesh];
const SAVING: &[Group] = &[Group::Quality, Group::Mesh, Group::Export, Group::Files];

pub struct Source(pub ifcmesh_common::Source);

impl Source {
    pub fn mesh(self, py: Python<'_>, watcher: Watcher, keywords: Option<&Keywords<'_>>) -> PyResult<Scene> {
        let options = settings(MESHING, keywords)?.options();
        let scene = task::watched(py, watcher, move |progress| self.0.mesh(&options.progress(progress)));
        scene?.or_raise().map(Scene::new)
    }

    pub fn stream(self, watcher: Watcher, keywords: Option<&Keywords<'_>>) -> PyResult<Stream> {
        let options = settings(MESHING, keywords)?.options().progress(watcher.progress());
        let run = move |receive: &mut (dyn FnMut(ifcmesh::Element) -> ControlFlow<()> + Send)| {
            self.0.stream(&options, receive)
        };
        Ok(Stream::new(Box::new(run), watcher))
    }

    pub fn save(
        self,
        py: Python<'_>,
        path: PathBuf,
        watcher: Watcher,
        keywords: Option<&Keywords<'_>>,
    ) -> PyResult<Outcome> {
        let settings = settings(SAVING, keywords)?;
        let (options, export) = (settings.options(), options::export(&settings));
        let outcome =
            task::watched(py, watcher, move |progress| self.0.save(&path, &options.progress(progress), &export));
        outcome?.or_raise().map(Outcome)
    }
}
