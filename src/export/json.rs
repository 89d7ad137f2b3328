//! Typed values as JSON, appended to a byte buffer.
//!
//! A GLB has a node for each instance and the report a line for each element. Each is encoded as it comes, with its
//! keys joined at compile time and its numbers in the fewest digits, so no tree of values is ever built.

use std::ops::Range;

use super::text::Text;

/// A value that has a JSON form.
pub(super) trait Json {
    fn write(&self, out: &mut Vec<u8>);

    /// Whether an object leaves out the member that has this value.
    fn is_absent(&self) -> bool {
        false
    }
}

/// Appends an object: `write_object!(out, {"id": 7_u32, "name": name})`. A member that is `None` is left out.
macro_rules! write_object {
    ($out:expr, {$($key:literal: $value:expr),* $(,)?}) => {{
        let mut object = $crate::export::json::Object::new($out);
        $(object.member(concat!(",\"", $key, "\":"), &$value);)*
        object.close();
    }};
}
pub(super) use write_object;

/// An object that [`write_object`] is writing.
pub(super) struct Object<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
}

impl Object<'_> {
    #[inline]
    pub fn new(out: &mut Vec<u8>) -> Object<'_> {
        Object { start: out.len(), out }
    }

    /// `key` comes with a comma before it and a colon after it.
    #[inline]
    pub fn member(&mut self, key: &str, value: &impl Json) {
        if !value.is_absent() {
            value.write(self.out.text(key));
        }
    }

    /// The first member's comma becomes the opening brace.
    #[inline]
    pub fn close(self) {
        match self.out.get_mut(self.start) {
            Some(comma) => *comma = b'{',
            None => self.out.push(b'{'),
        }
        self.out.push(b'}');
    }
}

/// Appends an array.
#[inline]
pub(super) fn write_array(out: &mut Vec<u8>, values: impl IntoIterator<Item = impl Json>) {
    out.push(b'[');
    for (index, value) in values.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        value.write(out);
    }
    out.push(b']');
}

/// A long array whose values are encoded as they are added.
#[derive(Default)]
pub(super) struct EncodedArray {
    text: Vec<u8>,
    len: u32,
}

impl EncodedArray {
    /// Returns the value's index.
    pub fn push(&mut self, value: &impl Json) -> u32 {
        if self.len > 0 {
            self.text.push(b',');
        }
        value.write(&mut self.text);
        self.len += 1;
        self.len - 1
    }

    /// Adds the values of another.
    pub fn append(&mut self, other: &EncodedArray) {
        if self.len > 0 && other.len > 0 {
            self.text.push(b',');
        }
        self.text.extend_from_slice(&other.text);
        self.len += other.len;
    }

    /// The index that the next value will have.
    pub fn next_index(&self) -> u32 {
        self.len
    }

    /// The values, without the brackets.
    pub fn text(&self) -> &[u8] {
        &self.text
    }
}

/// A member that is written as `null` where it is `None`, and not left out.
pub(super) struct Nullable<T>(pub Option<T>);

impl<T: Json> Json for Nullable<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }
}

impl<T: Json> Json for Option<T> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Some(value) => value.write(out),
            None => out.extend_from_slice(b"null"),
        }
    }

    #[inline]
    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

/// Implements [`Json`] for types that one method of [`Text`] writes.
macro_rules! written_by {
    ($method:ident: $($kind:ty),*) => {$(
        impl Json for $kind {
            #[inline]
            fn write(&self, out: &mut Vec<u8>) {
                out.$method(*self);
            }
        }
    )*};
}
written_by!(integer: u32, u64, usize);
written_by!(float: f32, f64);

impl Json for bool {
    fn write(&self, out: &mut Vec<u8>) {
        out.text(if *self { "true" } else { "false" });
    }
}

impl Json for str {
    fn write(&self, out: &mut Vec<u8>) {
        out.quoted(self);
    }
}

impl Json for String {
    fn write(&self, out: &mut Vec<u8>) {
        out.quoted(self);
    }
}

impl<T: Json + ?Sized> Json for &T {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        T::write(self, out);
    }
}

impl<T: Json> Json for [T] {
    fn write(&self, out: &mut Vec<u8>) {
        write_array(out, self);
    }
}

impl<T: Json, const N: usize> Json for [T; N] {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        write_array(out, self);
    }
}

impl Json for Range<u32> {
    fn write(&self, out: &mut Vec<u8>) {
        write_array(out, self.clone());
    }
}
