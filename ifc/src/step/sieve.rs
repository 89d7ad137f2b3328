//! Reads and indexes a sound file in one pass, and keeps only the attributes of its records.
//!
//! Each thread reads a chunk into a small buffer that stays in its cache. It starts at the first place that looks like
//! the end of a statement, and takes records until one ends past the chunk's cut. That is where the next chunk starts:
//!
//! ```text
//!                       cut                  cut
//!                        v                    v
//! HEADER;…DATA;#1=A(…);#2=B(…);#3=C(…);#4=D(a very long list);#5=E(…);ENDSEC;END-ISO-10303-21;
//! |--- gap ---|--- chunk 0 ---|chunk 1|-------- gap ---------|chunk 2|--------- gap ---------|
//! ```
//!
//! A chunk stops early at anything but a simple record that fits its buffer. The gaps that this leaves are read as they
//! stand, and scanned afterwards. The first gap starts the file, so if each gap and chunk ends just where the next
//! begins, every guess was right. Where one does not, or the file is damaged, the sieve gives up: messages need the
//! file's own lines, so [`Step::index`] then reads it whole.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::entry::{MOST_BLOCK_BYTES, MOST_BLOCKS};
use super::finder::{Finder, Found};
use super::header;
use super::id_table::IdTable;
use super::lexer::skip_blank;
use super::scan::{Chunk, guess_boundary, scan};
use super::source::{ReadAt, blank_mark, is_step, read_range};
use super::store::{Rejects, Step};
use crate::Kind;

pub(super) const CHUNK_BYTES: usize = 64 << 10;
/// A chunk is read with this share more, for the record that lies across its cut.
const OVERLAP_SHARE: usize = 16;
const SNIFFED_BYTES: usize = 4096;
/// A record's attributes are copied as this many bytes where they are no longer, which spares a branch on the length.
const SHORT_RECORD: usize = 64;
/// The attributes of every record that is dropped. They start each chunk's block.
const NO_ATTRIBUTES: &[u8] = b"();";

static IS_PROPERTY: [bool; Kind::COUNT] = Kind::table_of(&[
    Kind::Property,
    Kind::PhysicalQuantity,
    Kind::PropertySet,
    Kind::ElementQuantity,
    Kind::RelDefinesByProperties,
]);

/// What is kept of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// Every record.
    All,
    /// Only the ids and types of properties, quantities and their sets, and all of any other record.
    NoProperties,
}

/// What one chunk gave.
struct Piece {
    index: usize,
    /// The bytes of the file that its records took.
    span: Range<usize>,
    block: Vec<u8>,
    roots: Vec<(u64, Kind)>,
}

struct Sieve<'a, F> {
    file: &'a F,
    size: usize,
    chunk_bytes: usize,
    keep: Keep,
    next_chunk: AtomicUsize,
    found: Mutex<(IdTable, Rejects)>,
}

/// `None` where the file is not plain STEP text, or not sound. A very large file gets larger chunks.
pub(super) fn sieve(file: &impl ReadAt, size: usize, chunk_bytes: usize, keep: Keep) -> io::Result<Option<Step>> {
    if !is_step(&read_range(file, 0..size.min(SNIFFED_BYTES), 0)?) {
        return Ok(None);
    }
    // There are as many gaps as chunks, at most, and each is a block.
    let chunk_bytes = chunk_bytes.max(size / (MOST_BLOCKS / 4));
    let (count, found) = (size.div_ceil(chunk_bytes), Mutex::new((IdTable::new(size), Rejects::default())));
    let sieve = Sieve { file, size, chunk_bytes, keep, next_chunk: AtomicUsize::new(0), found };
    let workers = (0..rayon::current_num_threads().min(count)).into_par_iter().with_max_len(1);
    let worked: Vec<Option<Vec<Piece>>> = workers.map(|_| sieve.work()).collect::<io::Result<_>>()?;
    let Some(worked) = worked.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
    let mut pieces: Vec<Piece> = worked.into_iter().flatten().collect();
    pieces.sort_unstable_by_key(|piece| piece.index);
    let Some(gaps) = gaps_between(&pieces, size) else { return Ok(None) };
    // A byte after each gap shows whether a comment or string in it runs on.
    let gaps = gaps.into_par_iter().map(|gap| read_range(file, gap.clone(), usize::from(gap.end < size)));
    let gaps: Vec<Vec<u8>> = gaps.collect::<io::Result<_>>()?;
    Ok(sieve.assemble(pieces, gaps, count))
}

/// What no piece covers, with the start and the end of the file. `None` where two pieces overlap.
fn gaps_between(pieces: &[Piece], size: usize) -> Option<Vec<Range<usize>>> {
    let starts = [0].into_iter().chain(pieces.iter().map(|piece| piece.span.end));
    let ends = pieces.iter().map(|piece| piece.span.start).chain([size]);
    let mut gaps: Vec<Range<usize>> = starts.zip(ends).map(|(start, end)| start..end).collect();
    let fits = |gap: &Range<usize>| gap.start <= gap.end && (gap.len() as u64) < MOST_BLOCK_BYTES;
    let all_fit = gaps.iter().all(fits);
    gaps.retain(|gap| !gap.is_empty() || gap.end == size);
    all_fit.then_some(gaps)
}

impl<F: ReadAt> Sieve<'_, F> {
    /// Takes chunks until none is left. `None` where the text needs rewriting.
    fn work(&self) -> io::Result<Option<Vec<Piece>>> {
        let most = self.size.min(self.chunk_bytes + self.chunk_bytes / OVERLAP_SHARE);
        let (mut buffer, mut kept) = (vec![0; most], vec![0; NO_ATTRIBUTES.len() + most + SHORT_RECORD]);
        kept[..NO_ATTRIBUTES.len()].copy_from_slice(NO_ATTRIBUTES);
        let (mut finder, mut chunk, mut pieces) = (Finder::default(), Chunk::default(), Vec::new());
        while !finder.interrupted {
            let index = self.next_chunk.fetch_add(1, Ordering::Relaxed);
            let Some(offset) = index.checked_mul(self.chunk_bytes).filter(|&offset| offset < self.size) else {
                return Ok(Some(pieces));
            };
            let text = &mut buffer[..most.min(self.size - offset)];
            self.file.read_at(text, offset)?;
            let Some(start) = guess_boundary(text, 0, self.chunk_bytes.min(text.len())) else { continue };
            chunk = Chunk { start, records: chunk.records, ..Chunk::default() };
            chunk.records.clear();
            let len = self.sift(text, 1 + index, &mut finder, &mut chunk, &mut kept);
            let (span, roots) = (offset + start..offset + chunk.next, std::mem::take(&mut chunk.roots));
            pieces.push(Piece { index, span, block: kept[..len].to_vec(), roots });
            let (ids, rejects) = &mut *self.found.lock().unwrap_or_else(PoisonError::into_inner);
            ids.reserve(std::slice::from_ref(&chunk));
            ids.insert(&chunk.records, &mut rejects.repeated);
        }
        Ok(None)
    }

    /// Adds a chunk's records, and copies their attributes into `kept`. Returns how many bytes that then has.
    fn sift(&self, text: &[u8], block: usize, finder: &mut Finder, chunk: &mut Chunk, kept: &mut [u8]) -> usize {
        let (mut at, mut len) = (chunk.start, NO_ATTRIBUTES.len());
        while at <= self.chunk_bytes {
            let start = skip_blank(text, at);
            let Some(found @ Found { kind: Some(kind), bracket, end, .. }) = finder.record(text, start) else { break };
            at = end;
            if self.keep == Keep::NoProperties && IS_PROPERTY[kind as usize] {
                chunk.add(Found { bracket: 0, ..found }, block);
                continue;
            }
            // Messages need the name of a type that we do not know.
            let from = if kind == Kind::Unknown { start } else { bracket };
            match text[from..].first_chunk::<SHORT_RECORD>().filter(|_| end - from <= SHORT_RECORD) {
                Some(short) => kept[len..len + SHORT_RECORD].copy_from_slice(short),
                None => kept[len..len + end - from].copy_from_slice(&text[from..end]),
            }
            chunk.add(Found { bracket: len + bracket - from, ..found }, block);
            len += end - from;
        }
        chunk.next = at;
        len
    }

    /// Scans the gaps, and makes the index if all is sound.
    fn assemble(self, pieces: Vec<Piece>, mut gaps: Vec<Vec<u8>>, chunk_count: usize) -> Option<Step> {
        let (ids, mut rejects) = self.found.into_inner().unwrap_or_else(PoisonError::into_inner);
        let last = gaps.len() - 1;
        gaps[..last].iter_mut().filter_map(|text| text.last_mut()).for_each(|spare| *spare = b'#');
        blank_mark(&mut gaps[0]);
        let mut interrupted = false;
        let header = header::read(&gaps[0], &mut interrupted).ok().filter(|_| !interrupted)?;
        let data_start = header.data_start;
        let scan_gap = |(index, text): (usize, &Vec<u8>)| {
            let end = text.len() - usize::from(index < last);
            let chunk = scan(text, 1 + chunk_count + index, if index == 0 { data_start } else { 0 }, end);
            let ends_well = if index < last { chunk.next == end } else { chunk.finished || chunk.section_closed };
            (ends_well && !chunk.interrupted).then_some(chunk)
        };
        let chunks: Vec<Chunk> = gaps.par_iter().enumerate().map(scan_gap).collect::<Option<_>>()?;
        let mut step = Step::new(header, ids, self.size).ok()?;
        step.lacks_properties = self.keep == Keep::NoProperties;
        step.blocks.resize(1 + chunk_count, Vec::new());
        step.roots.reserve(pieces.iter().map(|piece| piece.roots.len()).sum());
        for piece in pieces {
            step.blocks[1 + piece.index] = piece.block;
            step.roots.extend(piece.roots);
        }
        step.ids.reserve(&chunks);
        for (text, chunk) in gaps.into_iter().zip(chunks) {
            step.insert(&text, chunk, &mut rejects);
            step.blocks.push(text);
        }
        step.roots.sort_by_key(|root| root.0);
        (rejects.junk.is_empty() && rejects.repeated.is_empty()).then_some(step)
    }
}
