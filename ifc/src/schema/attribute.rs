//! The positions of attributes, found by name while compiling. The table of layouts is not in the program.

use super::{Kind, Schema};

/// The 0-based position of an attribute, as a constant. Name the entity that declares it, not a subtype.
///
/// `attribute!(Product.Representation)` is 6. The build fails if no schema has that attribute, or if schemas
/// differ on its position. Then say which is meant: `attribute!(Ifc4x3Rc2, GradientCurve.BaseCurve)`.
macro_rules! attribute {
    ($entity:ident.$name:ident) => {
        $crate::schema::attribute!(@find None, $entity.$name)
    };
    ($schema:ident, $entity:ident.$name:ident) => {
        $crate::schema::attribute!(@find Some($crate::schema::Schema::$schema), $entity.$name)
    };
    (@find $schema:expr, $entity:ident.$name:ident) => {{
        const POSITION: usize = $crate::schema::position($schema, $crate::schema::Kind::$entity, stringify!($name));
        POSITION
    }};
}
pub(crate) use attribute;

/// How many attributes lie between two, for a cursor that has read the first to skip to the second.
macro_rules! between {
    ($first:ident.$read:ident, $second:ident.$next:ident) => {
        $crate::schema::attribute!($second.$next) - $crate::schema::attribute!($first.$read) - 1
    };
}
pub(crate) use between;

/// The attributes that an entity adds to those of its supertypes, in a run of schemas.
struct Layout {
    kind: Kind,
    first: Schema,
    last: Schema,
    inherited: usize,
    /// Separated by spaces.
    names: &'static str,
}

macro_rules! layouts {
    ($($kind:ident $first:ident $last:ident $inherited:literal $names:literal)*) => {
        /// In the order of [`Kind`].
        const LAYOUTS: &[Layout] = &[$(Layout {
            kind: Kind::$kind,
            first: Schema::$first,
            last: Schema::$last,
            inherited: $inherited,
            names: $names,
        }),*];
    };
}
include!("layouts.rs");

/// What [`attribute!`] evaluates. Its panics are errors of the build.
pub(crate) const fn position(schema: Option<Schema>, kind: Kind, name: &str) -> usize {
    let (mut row, mut found) = (first_row(kind), None);
    while row < LAYOUTS.len() && LAYOUTS[row].kind as u16 == kind as u16 {
        let layout = &LAYOUTS[row];
        let applies = match schema {
            Some(schema) => layout.first as u8 <= schema as u8 && schema as u8 <= layout.last as u8,
            None => true,
        };
        if applies && let Some(index) = index_of(name, layout.names) {
            if let Some(earlier) = found {
                assert!(earlier == layout.inherited + index, "schemas differ on this attribute's position: name one");
            }
            found = Some(layout.inherited + index);
        }
        row += 1;
    }
    found.expect("the entity declares no such attribute")
}

/// A binary search, written out because `partition_point` is not `const`.
const fn first_row(kind: Kind) -> usize {
    let (mut low, mut high) = (0, LAYOUTS.len());
    while low < high {
        let middle = (low + high) / 2;
        if (LAYOUTS[middle].kind as u16) < kind as u16 {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

/// The index of a name among words that are separated by spaces.
const fn index_of(name: &str, words: &str) -> Option<usize> {
    let (mut rest, mut index) = (words.as_bytes(), 0);
    loop {
        let mut length = 0;
        while length < rest.len() && rest[length] != b' ' {
            length += 1;
        }
        let (word, after) = rest.split_at(length);
        if word.eq_ignore_ascii_case(name.as_bytes()) {
            return Some(index);
        }
        let [_space, next @ ..] = after else { return None };
        (rest, index) = (next, index + 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_inherited_attributes_and_follow_the_schema() {
        assert!(LAYOUTS.is_sorted_by_key(|layout| layout.kind));
        assert_eq!(attribute!(Root.GlobalId), 0);
        assert_eq!(attribute!(Product.Representation), 6);
        assert_eq!(attribute!(Ifc4x3Rc2, GradientCurve.BaseCurve), 0);
        assert_eq!(attribute!(Ifc4x3, GradientCurve.BaseCurve), 2);
        assert_eq!(between!(Root.GlobalId, Root.Description), 2);
    }

    #[test]
    #[should_panic(expected = "no such attribute")]
    fn a_part_of_a_name_is_refused() {
        position(None, Kind::Product, "Object");
    }

    #[test]
    #[should_panic(expected = "schemas differ")]
    fn an_attribute_that_moved_needs_its_schema() {
        position(None, Kind::GradientCurve, "BaseCurve");
    }
}
