//! What an instance keeps between calls: its files, and what was meshed of them.
//!
//! Nothing stays borrowed during the work, since a stream's receiver may call back in.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use ifcmesh::{Element, Error, Model, Models, Options, Outcome, Scene};

use crate::request::Refusal;

#[derive(Clone)]
pub enum Files {
    One(Model),
    Several(Models),
}

pub enum Meshed {
    Scene(Box<Scene>),
    Batch(Vec<Element>),
}

thread_local! {
    static FILES: RefCell<Files> = RefCell::new(Files::Several(Models::default()));
    static MESHED: RefCell<Vec<Option<Rc<Meshed>>>> = const { RefCell::new(Vec::new()) };
}

pub fn add_file(name: Option<String>, opened: Result<Model, Error>) -> Result<(), Error> {
    FILES.with_borrow_mut(|files| {
        match (name, &mut *files, opened) {
            (Some(name), Files::Several(models), Ok(model)) => models.add(name, &model),
            (Some(name), Files::Several(models), Err(error)) => models.add_unread(name, &error),
            (_, _, opened) => *files = Files::One(opened?),
        }
        Ok(())
    })
}

pub fn files() -> Files {
    FILES.with_borrow(Files::clone)
}

impl Files {
    pub fn names(&self) -> Result<Vec<&str>, Error> {
        let Files::Several(models) = self else { return Ok(Vec::new()) };
        if models.names().next().is_none() {
            // Its error says why none could be read.
            models.mesh(&Options::default())?;
        }
        Ok(models.names().collect())
    }

    /// The file of this name, or else the first.
    pub fn get(&self, name: Option<&str>) -> Result<Model, Refusal> {
        let found = match self {
            Files::One(model) => name.is_none().then_some(model),
            Files::Several(models) => name.or(models.names().next()).and_then(|name| models.get(name)),
        };
        found.cloned().ok_or_else(|| Refusal::bad_option(format!("no file '{}' is open", name.unwrap_or_default())))
    }

    pub fn mesh(&self, options: &Options) -> Result<Scene, Error> {
        match self {
            Files::One(model) => model.mesh(options),
            Files::Several(models) => models.mesh(options),
        }
    }

    pub fn stream(
        &self,
        options: &Options,
        mut receive: impl FnMut(Element) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, Error> {
        match self {
            Files::One(model) => model.stream(options, &mut receive),
            Files::Several(models) => models.stream(options, &mut receive),
        }
    }
}

impl Meshed {
    /// The fused solid, if there is one, comes last.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        match self {
            Meshed::Scene(scene) => scene.elements().iter().chain(scene.whole()),
            Meshed::Batch(elements) => elements.iter().chain(None),
        }
    }

    pub fn scene(&self) -> &Scene {
        let Meshed::Scene(scene) = self else { unreachable!("the host asks this only of scenes") };
        scene
    }
}

/// Returns the number to ask for it by. Numbers are used again once they are released.
pub fn keep(meshed: Meshed) -> u32 {
    MESHED.with_borrow_mut(|all| {
        let number = all.iter().position(Option::is_none).unwrap_or(all.len());
        all.resize(all.len().max(number + 1), None);
        all[number] = Some(Rc::new(meshed));
        number as u32
    })
}

pub fn get(number: u32) -> Rc<Meshed> {
    MESHED.with_borrow(|all| all[number as usize].clone()).expect("the host uses no number that it has released")
}

pub fn release(number: u32) {
    MESHED.with_borrow_mut(|all| all[number as usize] = None);
}
