//! What an instance keeps between calls: its files, and what was meshed of them.
//!
//! Nothing stays borrowed during the work, since a stream's receiver may call back in.

use std::cell::RefCell;
use std::rc::Rc;

use ifcmesh::{Element, Error, Model, Models, Options, Scene};
use ifcmesh_common::Source;

use crate::request::Refusal;

pub enum Meshed {
    Scene(Box<Scene>),
    Batch(Vec<Element>),
}

thread_local! {
    static FILES: RefCell<Source> = RefCell::new(Source::Several(Models::default()));
    static MESHED: RefCell<Vec<Option<Rc<Meshed>>>> = const { RefCell::new(Vec::new()) };
}

pub fn add_file(name: Option<String>, opened: Result<Model, Error>) -> Result<(), Error> {
    FILES.with_borrow_mut(|files| {
        match (name, &mut *files, opened) {
            (Some(name), Source::Several(models), Ok(model)) => models.add(name, &model),
            (Some(name), Source::Several(models), Err(error)) => models.add_unread(name, &error),
            (_, _, opened) => *files = Source::One(opened?),
        }
        Ok(())
    })
}

pub fn files() -> Source {
    FILES.with_borrow(Source::clone)
}

pub fn names() -> Result<Vec<String>, Error> {
    let Source::Several(models) = files() else { return Ok(Vec::new()) };
    if models.names().next().is_none() {
        // Its error says why none could be read.
        models.mesh(&Options::default())?;
    }
    Ok(models.names().map(String::from).collect())
}

/// The file of this name, or else the first.
pub fn file(name: Option<&str>) -> Result<Model, Refusal> {
    let found = match files() {
        Source::One(model) => name.is_none().then_some(model),
        Source::Several(models) => name.or(models.names().next()).and_then(|name| models.get(name)).cloned(),
    };
    found.ok_or_else(|| Refusal::bad_option(format!("no file '{}' is open", name.unwrap_or_default())))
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
