//! Records, and cursors that decode their attributes in order, straight from the bytes.

use std::borrow::Cow;
use std::fmt::Display;

use super::lexer::{byte, digits, digits_end, find_any, keyword_end, skip_blank, string_end, value_end};
use super::number::likely_short_real;
use super::store::Step;
use super::strings;
use crate::error::Result;
use crate::{Fault, Kind};
use ifcmesh_kernel::NoteKind;

/// One entity instance, not yet decoded.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    step: &'a Step,
    pub id: u64,
    pub kind: Kind,
    /// It is a point or direction that is stored [as numbers](super::points).
    pub(super) is_decoded: bool,
    /// From the opening bracket to the end of its block of text.
    pub(super) text: &'a [u8],
}

impl<'a> Record<'a> {
    /// A cursor on the first attribute.
    #[inline(always)]
    pub fn attributes(self) -> Cursor<'a> {
        Cursor { record: self, at: skip_blank(self.text, 1) }
    }

    /// A cursor on the attribute at a 0-based position. Attributes past the last read as unset.
    #[inline]
    pub fn at(self, position: usize) -> Cursor<'a> {
        let mut cursor = self.attributes();
        cursor.skip(position);
        cursor
    }

    pub fn is_a(self, kind: Kind) -> bool {
        self.kind.is_a(kind)
    }

    pub fn type_name(self) -> Cow<'a, str> {
        match self.kind {
            Kind::Unknown => String::from_utf8_lossy(self.step.spelling(self.id)),
            known => known.name().into(),
        }
    }

    /// The length of the record in bytes.
    pub fn size(self) -> usize {
        value_end(self.text, 0)
    }

    /// About the same, and at most `limit`, with no look at the record's structure.
    pub fn rough_size(self, limit: usize) -> usize {
        find_any(&self.text[..limit.min(self.text.len())], 0, [b';'])
    }

    /// The records that this one refers to, in order. Meant for records that hold no `#` in a string.
    pub fn references(self) -> impl Iterator<Item = Record<'a>> {
        let hashes = memchr::memchr_iter(b'#', &self.text[..self.size()]);
        hashes.filter_map(move |at| self.step.get(digits(self.text, at + 1)?.0))
    }

    /// A fault of this entity.
    #[cold]
    pub fn fault(self, kind: NoteKind, cause: impl Display) -> Fault {
        Fault::new(kind, self.id, format!("{}: {cause}", self.type_name()))
    }

    /// The fault of standing where `role`, such as "a curve", is needed.
    #[cold]
    pub fn unsupported(self, role: &str) -> Fault {
        self.fault(NoteKind::Unsupported, format_args!("not supported as {role}"))
    }
}

/// A position among a record's attributes. Each read moves on to the next value.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    record: Record<'a>,
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    /// The first byte of the next value: `#`, `(`, `.`, `'`, `$`, a digit, a letter, or `)` after the last.
    #[inline(always)]
    pub fn peek(&self) -> u8 {
        byte(self.record.text, self.at)
    }

    /// What `at` counts in.
    #[inline(always)]
    pub(super) fn text(&self) -> &'a [u8] {
        self.record.text
    }

    /// Moves past the separator after a value that ends at `end`.
    #[inline(always)]
    pub(super) fn advance(&mut self, end: usize, expected: &str) -> Result<()> {
        let text = self.record.text;
        let end = skip_blank(text, end);
        self.at = match byte(text, end) {
            b',' => skip_blank(text, end + 1),
            b')' => end,
            _ => return Err(self.mismatch(expected)),
        };
        Ok(())
    }

    #[inline]
    pub fn skip(&mut self, count: usize) -> &mut Self {
        let text = self.record.text;
        for _ in 0..count {
            let past_token = match self.peek() {
                b'$' => self.at + 1,
                b'\'' => string_end(text, self.at),
                b'#' => digits_end(text, self.at + 1),
                _ => self.at,
            };
            let end = if byte(text, past_token) == b',' { past_token } else { value_end(text, past_token) };
            self.at = if byte(text, end) == b',' { skip_blank(text, end + 1) } else { end };
        }
        self
    }

    /// Whether the list or record has no more values.
    #[inline(always)]
    pub fn at_end(&self) -> bool {
        matches!(self.peek(), b')' | b';')
    }

    /// `None` for an unset, derived or absent value, else what `read` makes of it.
    #[inline(always)]
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match self.peek() {
            b'$' | b'*' => self.advance(self.at + 1, "a value").map(|()| None),
            b')' => Ok(None),
            _ => read(self).map(Some),
        }
    }

    /// The id that a reference names, whether or not it exists.
    #[inline(always)]
    pub fn id(&mut self) -> Result<u64> {
        match digits(self.record.text, self.at + 1) {
            Some((id, end)) if self.peek() == b'#' => self.advance(end, "a reference").map(|()| id),
            _ => Err(self.mismatch("a reference")),
        }
    }

    #[inline(always)]
    pub fn record(&mut self) -> Result<Record<'a>> {
        let id = self.id()?;
        self.resolve(id)
    }

    /// The record for an id that this cursor has read.
    #[inline(always)]
    pub fn resolve(&self, id: u64) -> Result<Record<'a>> {
        self.record.step.get(id).ok_or_else(|| self.dangling(id))
    }

    #[cold]
    fn dangling(&self, id: u64) -> Fault {
        self.record.fault(NoteKind::MissingEntity, format_args!("refers to #{id}, which is not in the file"))
    }

    /// A reference to `kind` or one of its subtypes.
    #[inline(always)]
    pub fn record_of(&mut self, kind: Kind) -> Result<Record<'a>> {
        let found = self.record()?;
        if found.kind == kind || found.is_a(kind) { Ok(found) } else { Err(self.wrong_type(found, kind)) }
    }

    #[cold]
    pub fn wrong_type(&self, found: Record, kind: Kind) -> Fault {
        self.record.fault(
            NoteKind::WrongType,
            format_args!("needs an {}, but #{} is an {}", kind.name(), found.id, found.type_name()),
        )
    }

    /// A finite number, bare or inside a type name such as `IFCLENGTHMEASURE(1.)`.
    #[inline(always)]
    pub fn number(&mut self) -> Result<f64> {
        // Most numbers in a file are "0." or "1.".
        if let Some(&[digit @ b'0'..=b'9', b'.', b',' | b')']) = self.record.text.get(self.at..self.at + 3) {
            return self.advance(self.at + 2, "a number").map(|()| f64::from(digit - b'0'));
        }
        self.longer_number()
    }

    #[inline(never)]
    fn longer_number(&mut self) -> Result<f64> {
        match likely_short_real(self.record.text, self.at) {
            Some((value, end)) => self.advance(end, "a number").map(|()| value),
            None => self.typed_number(),
        }
    }

    #[cold]
    fn typed_number(&mut self) -> Result<f64> {
        let before = *self;
        let inner =
            self.typed(|_, value| if value.peek().is_ascii_alphabetic() { Ok(None) } else { value.number().map(Some) });
        inner.ok().flatten().ok_or_else(|| before.mismatch("a finite number"))
    }

    /// A whole number from zero up.
    #[inline(always)]
    pub fn count(&mut self) -> Result<u64> {
        match digits(self.record.text, self.at) {
            Some((value, end)) if matches!(byte(self.record.text, end), b',' | b')') => {
                self.advance(end, "a whole number").map(|()| value)
            }
            _ => self.count_as_real(),
        }
    }

    #[cold]
    fn count_as_real(&mut self) -> Result<u64> {
        let before = *self;
        let whole = self.number().ok().filter(|value| *value >= 0.0 && value.fract() == 0.0);
        whole.map(|value| value as u64).ok_or_else(|| before.mismatch("a whole number from 0 up"))
    }

    /// A value inside a type name; `read` gets the name and a cursor on the value.
    pub fn typed<T>(&mut self, read: impl FnOnce(&'a [u8], &mut Self) -> Result<T>) -> Result<T> {
        let text = self.record.text;
        let name_end = keyword_end(text, self.at);
        let open = skip_blank(text, name_end);
        if !self.peek().is_ascii_alphabetic() || byte(text, open) != b'(' {
            return Err(self.mismatch("a typed value"));
        }
        let name = &text[self.at..name_end];
        self.at = skip_blank(text, open + 1);
        let value = read(name, self)?;
        if self.peek() != b')' {
            return Err(self.mismatch("one value"));
        }
        self.advance(self.at + 1, "a typed value").map(|()| value)
    }

    /// The word between the dots of an enumeration, in the file's letter case.
    #[inline]
    pub fn word(&mut self) -> Result<Word<'a>> {
        let text = self.record.text;
        let (start, end) = (self.at + 1, keyword_end(text, self.at + 1));
        if self.peek() != b'.' || byte(text, end) != b'.' {
            return Err(self.mismatch("an enumeration"));
        }
        self.advance(end + 1, "an enumeration").map(|()| Word(&text[start..end]))
    }

    /// A boolean or logical; only `.F.` is false.
    #[inline(always)]
    pub fn flag(&mut self) -> Result<bool> {
        match self.record.text.get(self.at..self.at + 3) {
            Some(&[b'.', letter @ (b'T' | b'F'), b'.']) => {
                self.advance(self.at + 3, "an enumeration").map(|()| letter == b'T')
            }
            _ => self.any_flag(),
        }
    }

    #[inline(never)]
    fn any_flag(&mut self) -> Result<bool> {
        Ok(self.optional(Self::word)?.is_none_or(|word| !word.is("F") && !word.is("FALSE")))
    }

    /// A string with its escapes decoded. Anything else is passed and gives `None`: no shape depends on a string.
    pub fn string(&mut self) -> Option<Cow<'a, str>> {
        let mut after = *self;
        match after.plain_string().and_then(|bytes| str::from_utf8(bytes).ok()) {
            Some(plain) => {
                *self = after;
                Some(plain.into())
            }
            None => self.any_string(),
        }
    }

    /// Like [`Cursor::string`], but empty for anything else, and only fit to be compared with ASCII.
    #[inline]
    pub fn label(&mut self) -> Cow<'a, [u8]> {
        let decoded = |text: Cow<str>| text.into_owned().into_bytes().into();
        self.plain_string().map(Cow::from).or_else(|| self.any_string().map(decoded)).unwrap_or_default()
    }

    /// The bytes of a string with no escape. For anything else, the cursor stays.
    fn plain_string(&mut self) -> Option<&'a [u8]> {
        let (text, start) = (self.record.text, self.at + 1);
        let special = (self.peek() == b'\'').then(|| find_any(text, start, [b'\'', b'\\', b'\n', b'\r']))?;
        let [b'\'', b',' | b')'] = text.get(special..special + 2)? else { return None };
        self.advance(special + 1, "a string").ok().map(|()| &text[start..special])
    }

    fn any_string(&mut self) -> Option<Cow<'a, str>> {
        if self.peek() != b'\'' {
            self.skip(1);
            return None;
        }
        let (text, start) = (self.record.text, self.at + 1);
        let end = string_end(text, self.at);
        self.advance(end, "a string").ok()?;
        text.get(start..end - 1).map(strings::decode)
    }

    /// Calls `each` for every member of a list. It must read exactly one value.
    #[inline(always)]
    pub fn list(&mut self, mut each: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.peek() != b'(' {
            return Err(self.mismatch("a list"));
        }
        self.at = skip_blank(self.record.text, self.at + 1);
        while !self.at_end() {
            each(self)?;
        }
        self.advance(self.at + 1, "a list")
    }

    /// The ids in a list, or a single one; none where the value is anything else. For relationships, where a
    /// broken member should cost only itself.
    pub fn ids(self) -> impl Iterator<Item = u64> + use<'a> {
        let (mut cursor, is_list) = (self.first().unwrap_or(self), self.peek() == b'(');
        let mut done = false;
        std::iter::from_fn(move || {
            while !done && !cursor.at_end() {
                done = !is_list;
                if cursor.peek() == b'#'
                    && let Ok(id) = cursor.id()
                {
                    return Some(id);
                }
                cursor.skip(1);
            }
            None
        })
    }

    /// A cursor on the first member of a list, unless it is empty or no list.
    pub fn first(self) -> Option<Cursor<'a>> {
        let inside = Cursor { at: skip_blank(self.record.text, self.at + 1), ..self };
        (self.peek() == b'(' && !inside.at_end()).then_some(inside)
    }

    /// The members of a list, as `read` makes them.
    #[inline]
    pub fn collect<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut members = Vec::new();
        self.list(|cursor| read(cursor).map(|member| members.push(member)))?;
        Ok(members)
    }

    /// The fault of finding something else here than `expected`.
    #[cold]
    pub fn mismatch(&self, expected: &str) -> Fault {
        let text = self.record.text;
        let (mut position, mut start, mut end) = (0, 1, value_end(text, 1));
        while end < self.at && byte(text, end) == b',' {
            (position, start, end) = (position + 1, end + 1, value_end(text, end + 1));
        }
        // At the end of a short record, the attribute at fault is the first that is missing.
        position += usize::from(end == self.at && skip_blank(text, start) < end);
        // The names are those of the newest layout, which the early schemas do not share.
        let name = self.record.kind.attribute_name(position).filter(|_| !self.record.step.schema.is_early());
        let attribute = name.map_or_else(|| format!("attribute {}", position + 1), str::to_owned);
        let found = text.get(self.at..value_end(text, self.at).min(self.at + 24)).unwrap_or_default();
        let found = if found.is_empty() { "nothing".into() } else { String::from_utf8_lossy(found) };
        self.record.fault(
            NoteKind::BadValue,
            format_args!("{attribute} should be {expected}, but is {}", found.escape_debug()),
        )
    }
}

/// An enumeration value.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a>(pub &'a [u8]);

impl Word<'_> {
    #[inline]
    pub fn is(self, word: &str) -> bool {
        self.0.eq_ignore_ascii_case(word.as_bytes())
    }
}

impl Step {
    /// The record with this id.
    #[inline(always)]
    pub(crate) fn get(&self, id: u64) -> Option<Record<'_>> {
        let entry = self.ids.get(id).existing()?;
        Some(Record { step: self, id, kind: entry.kind(), is_decoded: entry.is_decoded(), text: self.text_of(entry) })
    }

    /// All records, by id.
    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.ids.in_order().filter_map(|id| self.get(id))
    }

    /// The products, projects, styles and relationships that `wanted` accepts, by id, without a pass over the file.
    pub(crate) fn roots(&self, wanted: impl Fn(Kind) -> bool) -> impl Iterator<Item = Record<'_>> {
        self.roots.ids(wanted).filter_map(|id| self.get(id))
    }
}
