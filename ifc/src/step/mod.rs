//! ISO 10303-21: an index of the records in a file, and cursors that decode them on demand.

mod code_pages;
mod complex;
mod cursor;
mod ends;
mod entry;
mod finder;
mod header;
mod id_table;
mod index;
mod layout;
mod lexer;
mod lists;
mod number;
mod open;
mod points;
#[cfg(test)]
mod random_files;
mod roots;
mod scan;
mod sieve;
mod source;
mod statement;
mod store;
mod strings;
#[cfg(test)]
mod tests;
mod triples;

pub(crate) use cursor::{Cursor, Record};
pub use sieve::Keep;
pub use source::Source;
pub use store::Step;
