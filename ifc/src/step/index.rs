//! The index of a file: from STEP id to type and position, built in parallel.

use rayon::prelude::*;

use super::header::{self, Header};
use super::id_table::IdTable;
use super::lexer::{keyword_end, line_of, statement_end};
use super::scan::{Chunk, Entry, IS_ROOT, guess_record_start, scan};
use super::{Record, Source, complex};
use crate::{Kind, ReadError, Schema};

pub(super) const CHUNK_BYTES: usize = 128 << 10;
/// Chunks scanned before their records are filed, which bounds the memory that waiting records take.
const CHUNKS_PER_WAVE: usize = 64;
const DAMAGE_LISTED: usize = 20;

/// An indexed STEP file.
pub struct Step {
    source: Source,
    /// Complex instances as plain records. Positions past the source's end point here.
    rewritten: Vec<u8>,
    ids: IdTable,
    roots: Vec<(u64, Kind)>,
    pub(crate) header: Header,
    pub(crate) schema: Schema,
    /// Doubts that leave nothing out.
    pub(crate) warnings: Vec<String>,
    /// Parts of the file that could not be used.
    pub(crate) damage: Vec<String>,
}

#[derive(Default)]
struct Damage {
    junk: Vec<usize>,
    repeated: Vec<(u64, Entry)>,
}

impl Step {
    /// Indexes a file on the current rayon pool.
    pub fn index(source: Source) -> Result<Step, ReadError> {
        let header = header::read(source.text())?;
        let (schema, warning) = choose_schema(header.schema_label.as_deref())?;
        let mut step = Step {
            source: Source::default(),
            rewritten: Vec::new(),
            ids: IdTable::new(source.text().len()),
            roots: Vec::new(),
            header,
            schema,
            warnings: warning.into_iter().collect(),
            damage: Vec::new(),
        };
        let mut damage = Damage::default();
        let whole = step.scan_all(source.text(), &mut damage);
        step.source = source;
        step.describe(&damage, whole);
        Ok(step)
    }

    /// Files every record, and returns whether the file is complete. Each wave is filed while the next is scanned.
    fn scan_all(&mut self, text: &[u8], damage: &mut Damage) -> bool {
        let (start, mut whole) = (self.header.data_start, false);
        let count = (text.len() - start).div_ceil(CHUNK_BYTES);
        let bound = |index: usize| match start + index * CHUNK_BYTES {
            cut if index == 0 || cut >= text.len() => cut.min(text.len()),
            cut => guess_record_start(text, cut, text.len().min(cut + CHUNK_BYTES)),
        };
        let per_wave =
            (count / 4).clamp(4 * rayon::current_num_threads(), CHUNKS_PER_WAVE.max(4 * rayon::current_num_threads()));
        let (mut at, mut scanned) = (Some(start), Vec::new());
        for first in (0..count + per_wave).step_by(per_wave) {
            let Some(from) = at else { break };
            let wave = (first..count.min(first + per_wave)).into_par_iter().with_max_len(1);
            let scan_next = || wave.map(|index| scan(text, bound(index), bound(index + 1))).collect();
            (at, scanned) = rayon::join(|| self.file_wave(text, from, scanned, &mut whole, damage), scan_next);
        }
        whole
    }

    /// Files chunks from `at` on, scanning again any whose start was guessed wrong. Returns where the next must
    /// start, or `None` past the file's closing keyword.
    fn file_wave(
        &mut self,
        text: &[u8],
        mut at: usize,
        chunks: Vec<Chunk>,
        whole: &mut bool,
        damage: &mut Damage,
    ) -> Option<usize> {
        self.ids.make_room(&chunks);
        for guessed in chunks {
            if at >= guessed.end {
                continue;
            }
            let chunk = if guessed.start == at { guessed } else { scan(text, at, guessed.end) };
            let finished = chunk.finished;
            (at, *whole) = (chunk.next, finished || chunk.section_closed || *whole && chunk.records.is_empty());
            self.file_chunk(text, chunk, damage);
            if finished {
                return None;
            }
        }
        Some(at)
    }

    fn file_chunk(&mut self, text: &[u8], mut chunk: Chunk, damage: &mut Damage) {
        for &(id, bracket) in &chunk.complex {
            let position = text.len() + self.rewritten.len();
            let Some(kind) = complex::flatten(text, bracket, &mut self.rewritten) else {
                damage.junk.push(bracket);
                continue;
            };
            chunk.records.push((id, Entry::new(kind, position)));
            chunk.roots.extend(IS_ROOT[kind as usize].then_some((id, kind)));
        }
        for &(id, entry) in &chunk.records {
            let slot = self.ids.slot(id);
            if slot.existing().is_some() {
                damage.repeated.push((id, entry));
            } else {
                *slot = entry;
            }
        }
        self.roots.append(&mut chunk.roots);
        damage.junk.append(&mut chunk.junk);
    }

    /// Words the damage, and puts the roots in the order of their ids so that record order changes nothing.
    fn describe(&mut self, damage: &Damage, whole: bool) {
        let mut roots = std::mem::take(&mut self.roots);
        roots.sort_by_key(|root| root.0);
        if !damage.repeated.is_empty() {
            roots.retain(|&(id, kind)| self.ids.get(id).kind() == kind);
            roots.dedup();
        }
        self.roots = roots;
        let text = self.source.text();
        let body = |entry: Entry| {
            let (text, at) = self.locate(entry);
            (entry.kind(), &text[at..statement_end(text, at)])
        };
        let junk = damage.junk.iter().map(|&at| {
            let shown: String = String::from_utf8_lossy(&text[at..text.len().min(at + 24)]).escape_debug().collect();
            format!("line {}: a malformed record was left out, starting \"{shown}\"", line_of(text, at))
        });
        let conflicts: Vec<_> =
            damage.repeated.iter().filter(|&&(id, other)| body(self.ids.get(id)) != body(other)).collect();
        let repeats = conflicts.iter().map(|(id, entry)| {
            format!("line {}: duplicate id #{id}; its first record was used", line_of(text, entry.bracket()))
        });
        let mut lines: Vec<String> = junk.chain(repeats).take(DAMAGE_LISTED).collect();
        let unlisted = damage.junk.len() + conflicts.len() - lines.len();
        if unlisted > 0 {
            lines.push(format!("{unlisted} more malformed or duplicate records"));
        }
        if !whole {
            lines.insert(0, format!("the file is truncated: it breaks off at line {}", line_of(text, text.len())));
        }
        self.damage = lines;
    }

    #[inline(always)]
    fn locate(&self, entry: Entry) -> (&[u8], usize) {
        let text = self.source.text();
        match entry.bracket().checked_sub(text.len()) {
            None => (text, entry.bracket()),
            Some(at) => (&self.rewritten, at),
        }
    }

    /// The record with this id.
    #[inline(always)]
    pub(crate) fn get(&self, id: u64) -> Option<Record<'_>> {
        let entry = self.ids.get(id).existing()?;
        let (text, bracket) = self.locate(entry);
        Some(Record::new(self, id, entry.kind(), &text[bracket..]))
    }

    /// A record's type, with no look at its text.
    pub(crate) fn kind_of(&self, id: u64) -> Option<Kind> {
        self.ids.get(id).existing().map(Entry::kind)
    }

    /// All records, by id.
    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.ids.in_order().filter_map(|id| self.get(id))
    }

    /// The products, projects, styles and relationships that `wanted` accepts, by id, without a pass over the file.
    pub(crate) fn roots(&self, wanted: impl Fn(Kind) -> bool) -> impl Iterator<Item = Record<'_>> {
        self.roots.iter().filter(move |root| wanted(root.1)).filter_map(|root| self.get(root.0))
    }

    /// A record's type name as the file spells it.
    pub(super) fn spelling(&self, id: u64) -> &[u8] {
        let text = self.source.text();
        let before = text.get(..self.ids.get(id).bracket()).unwrap_or_default();
        let name = super::lexer::skip_blank(text, memchr::memrchr(b'=', before).map_or(text.len(), |at| at + 1));
        text.get(name..keyword_end(text, name)).unwrap_or_default()
    }

    /// The size of the STEP text in bytes.
    pub fn size(&self) -> usize {
        self.source.text().len()
    }
}

fn choose_schema(label: Option<&str>) -> Result<(Schema, Option<String>), ReadError> {
    let Some(label) = label else {
        return Ok((Schema::Ifc4, Some("the header names no schema; the file was read as IFC4".into())));
    };
    let shown = label.escape_debug();
    match Schema::from_label(label) {
        Some((schema, true)) => Ok((schema, None)),
        Some((schema, false)) => {
            Ok((schema, Some(format!("unknown schema '{shown}'; the file was read as {}", schema.label()))))
        }
        None => Err(ReadError::NotIfc(format!("this is a STEP file, but not IFC: its schema is '{shown}'"))),
    }
}
