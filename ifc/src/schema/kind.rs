//! Entity types of all schemas as one enum, found by name through a table built at compile time.

struct Facts {
    kind: Kind,
    name: &'static str,
    parent: Kind,
    concrete: bool,
    attributes: &'static str,
}

macro_rules! kinds {
    ($($kind:ident $name:literal $parent:ident $concrete:literal $attributes:literal)*) => {
        /// An entity type, without its `Ifc` prefix.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        #[allow(missing_docs)]
        pub enum Kind { Unknown, $($kind),* }

        const COUNT: usize = [Kind::Unknown, $(Kind::$kind),*].len();
        /// Apart from the facts, so that a look-up of a record touches little memory.
        static KINDS: [Kind; COUNT] = [Kind::Unknown, $(Kind::$kind),*];
        static FACTS: [Facts; COUNT] = [
            Facts { kind: Kind::Unknown, name: "", parent: Kind::Unknown, concrete: false, attributes: "" },
            $(Facts {
                kind: Kind::$kind,
                name: $name,
                parent: Kind::$parent,
                concrete: $concrete,
                attributes: $attributes,
            }),*
        ];
    };
}
include!("table.rs");

const SLOT_BITS: u32 = 12;
const SLOT_MASK: usize = (1 << SLOT_BITS) - 1;
/// Sets the bit that tells lower case from upper; digits have it already.
const LOWER_CASE: u64 = 0x2020_2020_2020_2020;

/// The first and last eight bytes of a name, in lower case.
const fn ends(name: &[u8]) -> (u64, u64) {
    if let (Some(first), Some(last)) = (name.first_chunk::<8>(), name.last_chunk::<8>()) {
        return (u64::from_le_bytes(*first) | LOWER_CASE, u64::from_le_bytes(*last) | LOWER_CASE);
    }
    let (mut word, mut at) = (LOWER_CASE, 0);
    while at < name.len() {
        word |= (name[at] as u64) << (8 * at);
        at += 1;
    }
    (word, word)
}

const fn first_slot(name: &[u8]) -> usize {
    let (first, last) = ends(name);
    let mixed = (first.rotate_left(29) ^ last).wrapping_add(name.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed >> (64 - SLOT_BITS)) as usize
}

static SLOTS: [Kind; SLOT_MASK + 1] = {
    let mut slots = [Kind::Unknown; SLOT_MASK + 1];
    let mut index = 1;
    while index < COUNT {
        let mut slot = first_slot(FACTS[index].name.as_bytes());
        while slots[slot] as u16 != 0 {
            slot = (slot + 1) & SLOT_MASK;
        }
        slots[slot] = FACTS[index].kind;
        index += 1;
    }
    slots
};

/// More than any entity has supertypes.
const DEEPEST: usize = 15;

/// A type's supertypes from the top down, then the type itself at `depth`, so that a subtype test is one look.
#[derive(Clone, Copy)]
struct Lineage {
    line: [Kind; DEEPEST],
    depth: u16,
}

static LINEAGES: [Lineage; COUNT] = {
    let mut table = [Lineage { line: [Kind::Unknown; DEEPEST], depth: 0 }; COUNT];
    let mut index = 1;
    while index < COUNT {
        let (mut depth, mut kind) = (0, index);
        while FACTS[kind].parent as u16 != 0 {
            (depth, kind) = (depth + 1, FACTS[kind].parent as usize);
        }
        (table[index].depth, kind) = (depth as u16, index);
        while kind != 0 {
            table[index].line[depth] = FACTS[kind].kind;
            (depth, kind) = (depth.saturating_sub(1), FACTS[kind].parent as usize);
        }
        index += 1;
    }
    table
};

#[inline]
fn same_name(a: &[u8], b: &[u8]) -> bool {
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes) | LOWER_CASE;
    a.len() == b.len()
        && ends(a).1 == ends(b).1
        && a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0).all(|(a, b)| word(a) == word(b))
}

impl Kind {
    pub(crate) const COUNT: usize = COUNT;

    /// The type with this name in any letter case, or `Unknown`.
    #[inline]
    pub fn from_name(name: &[u8]) -> Kind {
        let mut slot = first_slot(name);
        loop {
            let kind = SLOTS[slot];
            if kind == Kind::Unknown || same_name(kind.name().as_bytes(), name) {
                return kind;
            }
            slot = (slot + 1) & SLOT_MASK;
        }
    }

    #[inline]
    pub(crate) const fn from_index(index: usize) -> Kind {
        KINDS[index]
    }

    /// Every known type.
    pub fn all() -> impl Iterator<Item = Kind> {
        FACTS[1..].iter().map(|facts| facts.kind)
    }

    /// The name as the schemas spell it, such as `IfcWall`.
    #[inline]
    pub fn name(self) -> &'static str {
        FACTS[self as usize].name
    }

    /// The supertype in the newest schema that has this type.
    pub fn parent(self) -> Option<Kind> {
        Some(FACTS[self as usize].parent).filter(|&parent| parent != Kind::Unknown)
    }

    /// Whether some schema allows instances of exactly this type.
    pub fn is_concrete(self) -> bool {
        FACTS[self as usize].concrete
    }

    /// Whether this is `ancestor` or one of its subtypes.
    #[inline]
    pub const fn is_a(self, ancestor: Kind) -> bool {
        let (own, other) = (&LINEAGES[self as usize], &LINEAGES[ancestor as usize]);
        ancestor as u16 != 0 && own.line[other.depth as usize] as u16 == ancestor as u16
    }

    /// For each type, by its index, whether it is one of these or a subtype.
    pub(crate) const fn table_of(families: &[Kind]) -> [bool; COUNT] {
        let (mut table, mut index) = ([false; COUNT], 0);
        while index < COUNT * families.len() {
            table[index % COUNT] |= Kind::from_index(index % COUNT).is_a(families[index / COUNT]);
            index += 1;
        }
        table
    }

    /// Like [`Kind::is_a`], but by the supertypes of any schema: a wall is an `IfcBuildingElement`
    /// as well as an `IfcBuiltElement`.
    pub fn was_ever_a(self, ancestor: Kind) -> bool {
        self.is_a(ancestor) || FORMER_PARENTS.iter().any(|&(kind, parent)| parent == ancestor && self.is_a(kind))
    }

    /// The name of an attribute in the newest schema, for geometric types.
    pub(crate) fn attribute_name(self, position: usize) -> Option<&'static str> {
        FACTS[self as usize].attributes.split_whitespace().nth(position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_found_in_any_case() {
        for kind in Kind::all() {
            assert_eq!(Kind::from_name(kind.name().to_uppercase().as_bytes()), kind);
            assert_eq!(Kind::from_name(kind.name().to_lowercase().as_bytes()), kind);
        }
        for stranger in ["", "IFC", "IFCWALLL", "IFCCARTESXANPOINTLIST3D"] {
            assert_eq!(Kind::from_name(stranger.as_bytes()), Kind::Unknown);
        }
    }

    #[test]
    fn supertypes_of_old_and_new_schemas_count() {
        assert!(Kind::WallStandardCase.is_a(Kind::BuiltElement));
        assert!(Kind::WallStandardCase.was_ever_a(Kind::BuildingElement));
        assert!(!Kind::Wall.was_ever_a(Kind::Slab));
    }
}
