//! The table of live handles.
//!
//! A handle looks like a pointer, but is a serial number. So one that was freed, is of another type, or was never ours
//! is an error and not a crash. A call holds its own share of each object, so a free from another thread is safe too.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use crate::arguments::is_null;
use crate::failure::{Failure, Result};

/// Between serial numbers, so that a handle is aligned as a pointer would be.
const STEP: usize = 8;

/// What a handle can stand for.
pub trait Object: Any + Send + Sync {
    /// In C, its type is this after `ifcmesh_`.
    const NOUN: &str;
}

struct Entry {
    noun: &'static str,
    object: Arc<dyn Any + Send + Sync>,
}

struct Table {
    live: BTreeMap<usize, Entry>,
    latest: usize,
}

static TABLE: RwLock<Table> = RwLock::new(Table { live: BTreeMap::new(), latest: 0 });

pub fn add<T: Object>(object: T) -> *mut T {
    let entry = Entry { noun: T::NOUN, object: Arc::new(object) };
    let table = &mut *TABLE.write().unwrap_or_else(PoisonError::into_inner);
    // With 32 bits the numbers can come round again.
    loop {
        table.latest = table.latest.wrapping_add(STEP);
        if table.latest != 0 && !table.live.contains_key(&table.latest) {
            table.live.insert(table.latest, entry);
            return std::ptr::without_provenance_mut(table.latest);
        }
    }
}

impl Table {
    fn find<T: Object>(&self, handle: *const T) -> Result<Arc<T>> {
        let noun = T::NOUN;
        match self.live.get(&handle.addr()) {
            Some(entry) => entry.object.clone().downcast().map_err(|_| {
                Failure::argument(format!("`{noun}` is an ifcmesh_{}, not an ifcmesh_{noun}", entry.noun))
            }),
            None if handle.is_null() => Err(is_null(noun)),
            None => Err(Failure::argument(format!("`{noun}` was freed, or is no handle at all"))),
        }
    }
}

pub fn get<T: Object>(handle: *const T) -> Result<Arc<T>> {
    TABLE.read().unwrap_or_else(PoisonError::into_inner).find(handle)
}

/// Null gives `None`.
pub fn get_optional<T: Object>(handle: *const T) -> Result<Option<Arc<T>>> {
    if handle.is_null() { Ok(None) } else { get(handle).map(Some) }
}

/// Ends a handle. The object is returned, so that it is dropped outside the lock. Null gives `None`.
pub fn remove<T: Object>(handle: *mut T) -> Result<Option<Arc<T>>> {
    if handle.is_null() {
        return Ok(None);
    }
    let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
    let object = table.find(handle)?;
    table.live.remove(&handle.addr());
    if table.live.is_empty() {
        // An emptied map keeps its root, which a leak checker would list.
        table.live = BTreeMap::new();
    }
    Ok(Some(object))
}

pub fn is_empty() -> bool {
    TABLE.read().unwrap_or_else(PoisonError::into_inner).live.is_empty()
}
