//! The link from an element back to its file, which is read on demand.

use std::sync::Arc;

use ifcmesh_ifc::Document;

/// The file that an element came from.
#[derive(Clone)]
pub(crate) struct Origin(pub Arc<Document>);

impl std::fmt::Debug for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Origin")
    }
}
