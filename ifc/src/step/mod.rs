//! ISO 10303-21: an index of the records in a file, and cursors that decode them on demand.

mod code_pages;
mod complex;
mod cursor;
mod header;
mod id_table;
mod index;
mod layout;
mod lexer;
mod scan;
mod source;
mod statement;
mod strings;
#[cfg(test)]
mod tests;

pub(crate) use cursor::{Cursor, Record};
pub use index::Step;
pub use source::Source;
