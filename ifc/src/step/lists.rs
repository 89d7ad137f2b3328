//! Quick ways through the lists that most of a file's geometry is in: coordinates, triples and references.

use glam::DVec3;

use super::cursor::Cursor;
use super::lexer::leading_digits;
use super::triples::{Scalar, plain_coordinates, triples};
use crate::error::Result;

/// The id of up to nine digits that follows the byte `before` at `at`, with a space or none between. Then the position
/// after it, and the byte there.
#[inline(always)]
fn plain_reference(text: &[u8], at: usize, before: u8) -> Option<(u64, usize, u8)> {
    let window: &[u8; 13] = text.get(at..)?.first_chunk()?;
    let hash = 1 + usize::from(window[1] == b' ');
    let (mut id, mut count) = leading_digits(window[hash + 1..].first_chunk()?);
    if count == 8 && window[hash + 9].is_ascii_digit() {
        (id, count) = (10 * id + u64::from(window[hash + 9] - b'0'), 9);
    }
    let end = hash + 1 + count;
    (window[0] == before && window[hash] == b'#' && count > 0).then(|| (id, at + end, window[end]))
}

impl Cursor<'_> {
    /// A reference, and the flag after it.
    #[inline(always)]
    pub fn id_and_flag(&mut self) -> Result<(u64, bool)> {
        if let Some((id, end, b',')) = plain_reference(self.text(), self.at - 1, b'(')
            && let Some(&[b'.', letter @ (b'T' | b'F'), b'.', b')']) = self.text().get(end + 1..end + 5)
        {
            self.at = end + 4;
            return Ok((id, letter == b'T'));
        }
        Ok((self.id()?, self.flag()?))
    }

    /// Up to three numbers in a list; missing ones are zero.
    #[inline(never)]
    pub fn coordinates(&mut self) -> Result<DVec3> {
        match plain_coordinates::<true>(self.text(), self.at) {
            Some((values, _, end)) => self.advance(end, "a list").map(|()| values.into()),
            None => self.any_coordinates(),
        }
    }

    #[cold]
    fn any_coordinates(&mut self) -> Result<DVec3> {
        let mut values = self.collect(Cursor::number)?;
        values.resize(3, 0.0);
        Ok(DVec3::from_slice(&values))
    }

    /// What `make` gives for each member of a list of coordinates.
    pub fn coordinate_list<T: Copy + Send>(&mut self, make: impl Fn(DVec3) -> T + Sync) -> Result<Vec<T>> {
        let plain = self.triples(|values| make(DVec3::from_array(values)));
        plain.map_or_else(|| self.collect(|list| list.coordinates().map(&make)), Ok)
    }

    /// What `make` gives for each member of a list of triples of bare numbers. Much faster than [`Cursor::collect`].
    /// `None`, and the cursor stays, where the value is anything else.
    #[inline]
    pub fn triples<S: Scalar, T: Copy + Send>(&mut self, make: impl Fn([S; 3]) -> T + Sync) -> Option<Vec<T>> {
        let (members, close) = (self.peek() == b'(').then(|| triples(self.text(), self.at, make))??;
        self.advance(close + 1, "a list").ok().map(|()| members)
    }

    /// Appends the ids of a list of references.
    #[inline(always)]
    pub fn add_ids(&mut self, ids: &mut Vec<u64>) -> Result<()> {
        let (text, known) = (self.text(), ids.len());
        let (mut at, mut before) = (self.at, b'(');
        while let Some((id, end, after)) = plain_reference(text, at, before) {
            ids.push(id);
            if after == b')' {
                return self.advance(end + 1, "a list");
            }
            (at, before) = (end, b',');
        }
        ids.truncate(known);
        self.add_spaced_ids(ids)
    }

    #[inline(never)]
    fn add_spaced_ids(&mut self, ids: &mut Vec<u64>) -> Result<()> {
        self.list(|list| list.id().map(|id| ids.push(id)))
    }
}
