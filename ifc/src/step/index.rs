//! The index of a file: from STEP id to type and position, built in parallel.
//!
//! Only a scan from the start can be sure where a record begins, since a string or comment may hold any text. So each
//! thread guesses, and the guesses are checked afterwards:
//!
//! ```text
//!            cut                     cut
//!             v                       v
//! #1=A(…);#2=B(…);#3=C(…);#4=D('a name with ;#9=X in it');#5=E(…);
//! |--- chunk 0 ---|-------- chunk 1 ---------|- chunk 2 -…
//!                 ^ right guess              ^ wrong guess
//! ```
//!
//! 1. The text is cut every [`CHUNK_BYTES`]. A chunk starts at the first `;#` after its cut, and ends where the next
//!    starts. Its scan finishes the last statement that it begins, and notes where the one after that starts.
//! 2. Chunks are then inserted into the table in order. Where a chunk does not start at the place that the one before
//!    noted, its guess was wrong, and it is scanned again from that place. Above, chunk 2 is scanned again from `#5`.
//!
//! The first chunk starts at a known place, so every start that is used is a true one, for any number of threads.
//! Chunks go through in waves: one wave is inserted while the next is scanned.

use rayon::prelude::*;

use super::header::{self, Header};
use super::id_table::IdTable;
use super::lexer::{keyword_end, line_of};
use super::scan::{Chunk, Entry, IS_ROOT, guess_record_start, scan};
use super::statement::statement_end;
use super::{Source, complex, layout};
use crate::{Kind, ReadError, Schema};

pub(super) const CHUNK_BYTES: usize = 128 << 10;
/// Chunks scanned before their records are inserted, which bounds the memory that waiting records take.
const CHUNKS_PER_WAVE: usize = 64;
/// A wave has at least this many chunks for each thread, to keep them all busy.
const CHUNKS_PER_THREAD: usize = 4;
/// A file has at least this many waves where it can, so that inserting overlaps with scanning.
const FEWEST_WAVES: usize = 4;
const DAMAGE_LISTED: usize = 20;
/// How much of a malformed record a message quotes.
const QUOTED_BYTES: usize = 24;

/// An indexed STEP file.
pub struct Step {
    source: Source,
    /// Complex instances as plain records. Positions past the source's end point here.
    rewritten: Vec<u8>,
    pub(super) ids: IdTable,
    pub(super) roots: Vec<(u64, Kind)>,
    pub(crate) header: Header,
    pub(crate) schema: Schema,
    /// Doubts that leave nothing out.
    pub(crate) warnings: Vec<String>,
    /// Parts of the file that could not be used.
    pub(crate) damage: Vec<String>,
}

/// What a scan has found besides sound records.
#[derive(Default)]
struct Findings {
    /// Where malformed statements start.
    junk: Vec<usize>,
    /// Records whose id was already taken.
    repeated: Vec<(u64, Entry)>,
    /// The text so far ends with a closing keyword, so it is not cut off.
    closed: bool,
    /// The text needs [`layout::normalise`].
    interrupted: bool,
}

impl Step {
    /// Indexes a file on the current rayon pool.
    pub fn index(mut source: Source) -> Result<Step, ReadError> {
        let mut findings = Findings::default();
        let mut indexed = Step::index_text(source.text(), &mut findings);
        if findings.interrupted {
            layout::normalise(source.text_mut());
            findings = Findings::default();
            indexed = Step::index_text(source.text(), &mut findings);
        }
        let mut step = Step { source, ..indexed? };
        step.warnings.extend(step.source.warning.take());
        step.describe(&findings);
        Ok(step)
    }

    /// An index that still lacks its source.
    fn index_text(text: &[u8], findings: &mut Findings) -> Result<Step, ReadError> {
        let header = header::read(text, &mut findings.interrupted)?;
        let (schema, warning) = choose_schema(header.schema_label.as_deref())?;
        let mut step = Step {
            source: Source::default(),
            rewritten: Vec::new(),
            ids: IdTable::new(text.len()),
            roots: Vec::new(),
            header,
            schema,
            warnings: warning.into_iter().collect(),
            damage: Vec::new(),
        };
        step.scan_all(text, findings);
        Ok(step)
    }

    fn scan_all(&mut self, text: &[u8], findings: &mut Findings) {
        let start = self.header.data_start;
        let count = (text.len() - start).div_ceil(CHUNK_BYTES);
        let chunk_start = |index: usize| match start + index * CHUNK_BYTES {
            cut if index == 0 || cut >= text.len() => cut.min(text.len()),
            cut => guess_record_start(text, cut, text.len().min(cut + CHUNK_BYTES)),
        };
        let fewest = CHUNKS_PER_THREAD * rayon::current_num_threads();
        let per_wave = (count / FEWEST_WAVES).min(CHUNKS_PER_WAVE).max(fewest);
        let (mut at, mut scanned) = (Some(start), Vec::new());
        // One round more than there are waves: the last scans nothing, and inserts the wave before.
        for first in (0..count + per_wave).step_by(per_wave) {
            let Some(from) = at else { break };
            let wave = (first..count.min(first + per_wave)).into_par_iter().with_max_len(1);
            let scan_next = || wave.map(|index| scan(text, chunk_start(index), chunk_start(index + 1))).collect();
            (at, scanned) = rayon::join(|| self.insert_wave(text, from, scanned, findings), scan_next);
        }
    }

    /// Inserts chunks from `at` on, scanning again any whose start was guessed wrong. Returns where the next must
    /// start, or `None` past the file's closing keyword.
    fn insert_wave(
        &mut self,
        text: &[u8],
        mut at: usize,
        chunks: Vec<Chunk>,
        findings: &mut Findings,
    ) -> Option<usize> {
        self.ids.reserve(&chunks);
        for guessed in chunks {
            // One long statement can cover whole chunks.
            if at >= guessed.end {
                continue;
            }
            let chunk = if guessed.start == at { guessed } else { scan(text, at, guessed.end) };
            let finished = chunk.finished;
            at = chunk.next;
            findings.closed = finished || chunk.section_closed || (findings.closed && chunk.records.is_empty());
            findings.interrupted |= chunk.interrupted;
            self.insert_chunk(text, chunk, findings);
            if finished {
                return None;
            }
        }
        Some(at)
    }

    fn insert_chunk(&mut self, text: &[u8], mut chunk: Chunk, findings: &mut Findings) {
        for &(id, bracket) in &chunk.complex {
            let position = text.len() + self.rewritten.len();
            let Some(kind) = complex::flatten(text, bracket, &mut self.rewritten) else {
                findings.junk.push(bracket);
                continue;
            };
            chunk.records.push((id, Entry::new(kind, position)));
            chunk.roots.extend(IS_ROOT[kind as usize].then_some((id, kind)));
        }
        for &(id, entry) in &chunk.records {
            let slot = self.ids.slot(id);
            if slot.existing().is_some() {
                findings.repeated.push((id, entry));
            } else {
                *slot = entry;
            }
        }
        self.roots.append(&mut chunk.roots);
        findings.junk.append(&mut chunk.junk);
    }

    /// Words the damage, and puts the roots in the order of their ids so that record order changes nothing.
    fn describe(&mut self, findings: &Findings) {
        let mut roots = std::mem::take(&mut self.roots);
        roots.sort_by_key(|root| root.0);
        if !findings.repeated.is_empty() {
            roots.retain(|&(id, kind)| self.ids.get(id).kind() == kind);
            roots.dedup();
        }
        self.roots = roots;
        let text = self.source.text();
        let body = |entry: Entry| {
            let (text, at) = self.locate(entry);
            (entry.kind(), &text[at..statement_end(text, at, &mut false)])
        };
        let junk = findings.junk.iter().map(|&at| {
            let shown: String =
                String::from_utf8_lossy(&text[at..text.len().min(at + QUOTED_BYTES)]).escape_debug().collect();
            format!("line {}: a malformed record was left out, starting \"{shown}\"", line_of(text, at))
        });
        let conflicts: Vec<_> =
            findings.repeated.iter().filter(|&&(id, other)| body(self.ids.get(id)) != body(other)).collect();
        let repeats = conflicts.iter().map(|(id, entry)| {
            format!("line {}: duplicate id #{id}; its first record was used", line_of(text, entry.bracket()))
        });
        let mut lines: Vec<String> = junk.chain(repeats).take(DAMAGE_LISTED).collect();
        let unlisted = findings.junk.len() + conflicts.len() - lines.len();
        if unlisted > 0 {
            lines.push(format!("{unlisted} more malformed or duplicate records"));
        }
        if !findings.closed {
            lines.insert(0, format!("the file is truncated: it breaks off at line {}", line_of(text, text.len())));
        }
        self.damage = lines;
    }

    #[inline(always)]
    pub(super) fn locate(&self, entry: Entry) -> (&[u8], usize) {
        let text = self.source.text();
        match entry.bracket().checked_sub(text.len()) {
            None => (text, entry.bracket()),
            Some(at) => (&self.rewritten, at),
        }
    }

    /// A record's type, with no look at its text.
    pub(crate) fn kind_of(&self, id: u64) -> Option<Kind> {
        self.ids.get(id).existing().map(Entry::kind)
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
