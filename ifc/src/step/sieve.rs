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

use super::entry::{Entry, MOST_BLOCK_BYTES, MOST_BLOCKS};
use super::finder::{Finder, Found, any_record};
use super::header;
use super::id_table::IdTable;
use super::lexer::{digits, skip_blank};
use super::points;
use super::roots::Roots;
use super::scan::{Chunk, guess_boundary, scan};
use super::source::{ReadAt, blank_mark, is_step, read_range};
use super::store::{REWRITTEN, Rejects, Step};
use crate::Kind;

/// A fuzzer's inputs are small, and should still have several chunks.
pub(super) const CHUNK_BYTES: usize = if cfg!(fuzzing) { 512 } else { 64 << 10 };
/// A chunk is read with this share more, for the record that lies across its cut.
const OVERLAP_SHARE: usize = 16;
const SNIFFED_BYTES: usize = 4096;
/// A record's attributes are copied as this many bytes where they are no longer, which spares a branch on the length.
const SHORT_RECORD: usize = 64;
/// A block has room for this many chunks, and takes what is kept of as many as fit.
const CHUNKS_PER_BLOCK: usize = 2;
/// The attributes of every record that is dropped. They start each block.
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
    /// The bytes of the file that its records took.
    span: Range<usize>,
    roots: Vec<(u64, Kind)>,
}

/// Attributes of records, and their place among the index's blocks.
#[derive(Default)]
struct Block {
    number: usize,
    text: Vec<u8>,
}

/// What one thread gave.
#[derive(Default)]
struct Share {
    pieces: Vec<Piece>,
    full_blocks: Vec<Block>,
    block: Block,
}

struct Sieve<'a, F> {
    file: &'a F,
    size: usize,
    chunk_bytes: usize,
    keep: Keep,
    next_chunk: AtomicUsize,
    next_block: AtomicUsize,
    found: Mutex<(IdTable, Rejects)>,
}

/// `None` where the file is not plain STEP text, or not sound. A very large file gets larger chunks.
pub(super) fn sieve(file: &impl ReadAt, size: usize, chunk_bytes: usize, keep: Keep) -> io::Result<Option<Step>> {
    if !is_step(&read_range(file, 0..size.min(SNIFFED_BYTES), 0)?) {
        return Ok(None);
    }
    // Each chunk makes at most one block and one gap, which is a block too.
    let chunk_bytes = chunk_bytes.max(size / (MOST_BLOCKS / 4));
    let last_id = last_id(&read_range(file, size.saturating_sub(SNIFFED_BYTES)..size, 0)?);
    let (count, found) = (size.div_ceil(chunk_bytes), Mutex::new((IdTable::new(size, last_id), Rejects::default())));
    let sieve =
        Sieve { file, size, chunk_bytes, keep, next_chunk: 0.into(), next_block: (REWRITTEN + 1).into(), found };
    let workers = (0..rayon::current_num_threads().min(count)).into_par_iter().with_max_len(1);
    let shares: Vec<Option<Share>> = workers.map(|_| sieve.work()).collect::<io::Result<_>>()?;
    let (mut pieces, mut blocks) =
        (Vec::with_capacity(count), vec![Vec::new(); sieve.next_block.load(Ordering::Relaxed)]);
    for share in shares {
        let Some(share) = share else { return Ok(None) };
        pieces.extend(share.pieces);
        share.full_blocks.into_iter().chain([share.block]).for_each(|block| blocks[block.number] = block.text);
    }
    pieces.sort_unstable_by_key(|piece| (piece.span.start, piece.span.end));
    let Some(gaps) = gaps_between(&pieces, size) else { return Ok(None) };
    // A byte after each gap shows whether a comment or string in it runs on.
    let gaps = gaps.into_par_iter().map(|gap| read_range(file, gap.clone(), usize::from(gap.end < size)));
    let gaps: Vec<Vec<u8>> = gaps.collect::<io::Result<_>>()?;
    Ok(sieve.assemble(pieces, blocks, gaps))
}

/// A guess at the id of the last record that starts in some text.
fn last_id(text: &[u8]) -> Option<u64> {
    let before = &text[..text.iter().rposition(|&byte| byte == b'=')?];
    Some(digits(before, before.iter().rposition(|&byte| byte == b'#')? + 1)?.0)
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

/// Moves the records that wait in a chunk into the table.
fn insert(chunk: &mut Chunk, (ids, rejects): &mut (IdTable, Rejects)) {
    if chunk.records.is_empty() {
        return;
    }
    ids.reserve(std::slice::from_ref(chunk));
    ids.insert(&chunk.records, &mut rejects.repeated);
    chunk.records.clear();
    chunk.highest_id = 0;
}

impl<F: ReadAt> Sieve<'_, F> {
    /// Takes chunks until none is left. `None` where the text needs rewriting.
    fn work(&self) -> io::Result<Option<Share>> {
        let mut buffer = vec![0; self.size.min(self.chunk_bytes + self.chunk_bytes / OVERLAP_SHARE)];
        let (mut finder, mut chunk, mut share) = (Finder::default(), Chunk::default(), Share::default());
        while !finder.interrupted {
            let index = self.next_chunk.fetch_add(1, Ordering::Relaxed);
            let Some(offset) = index.checked_mul(self.chunk_bytes).filter(|&offset| offset < self.size) else {
                insert(&mut chunk, &mut self.found.lock().unwrap_or_else(PoisonError::into_inner));
                return Ok(Some(share));
            };
            let len = buffer.len().min(self.size - offset);
            let text = &mut buffer[..len];
            self.file.read_at(text, offset)?;
            let Some(start) = guess_boundary(text, 0, self.chunk_bytes.min(len)) else { continue };
            let end = self.sift(text, start, &mut finder, &mut chunk, &mut share);
            share.pieces.push(Piece { span: offset + start..offset + end, roots: std::mem::take(&mut chunk.roots) });
            // To sleep on the lock would take longer than to sift another chunk.
            if let Ok(mut found) = self.found.try_lock() {
                insert(&mut chunk, &mut found);
            }
        }
        Ok(None)
    }

    /// Adds the records of a chunk from `at` on, and copies their attributes. Returns where the last one ends.
    #[inline(never)]
    fn sift(&self, text: &[u8], mut at: usize, finder: &mut Finder, chunk: &mut Chunk, share: &mut Share) -> usize {
        while at <= self.chunk_bytes {
            let start = skip_blank(text, at);
            let Some(found @ Found { kind: Some(_), .. }) = any_record(text, start, &mut finder.interrupted) else {
                break;
            };
            self.keep(text, start, found, chunk, share);
            at = finder.plain_records(
                text,
                found.end,
                self.chunk_bytes,
                #[inline(always)]
                |start, found| self.keep(text, start, found, chunk, share),
            );
        }
        at
    }

    /// Adds the record that starts at `start`, which is no complex instance.
    #[inline(always)]
    fn keep(&self, text: &[u8], start: usize, found: Found, chunk: &mut Chunk, share: &mut Share) {
        let Found { id, kind: Some(kind), bracket, end } = found else { return };
        if share.block.text.capacity() - share.block.text.len() < end - start + SHORT_RECORD {
            self.start_block(share);
        }
        let Block { number, text: kept } = &mut share.block;
        if self.keep == Keep::NoProperties && IS_PROPERTY[kind as usize] {
            return chunk.add_entry(id, kind, Entry::new(kind, *number, 0));
        } else if matches!(kind, Kind::CartesianPoint | Kind::Direction)
            && let Some(point) = points::decode(text, bracket, end)
        {
            chunk.add_entry(id, kind, Entry::new(kind, *number, kept.len()).decoded());
            return kept.extend_from_slice(&point);
        }
        // Messages need the name of a type that we do not know.
        let (from, len) = (if kind == Kind::Unknown { start } else { bracket }, kept.len());
        match text[from..].first_chunk::<SHORT_RECORD>().filter(|_| end - from <= SHORT_RECORD) {
            Some(short) => kept.extend_from_slice(short),
            None => kept.extend_from_slice(&text[from..end]),
        }
        kept.truncate(len + end - from);
        chunk.add_entry(id, kind, Entry::new(kind, *number, len + bracket - from));
    }

    #[cold]
    fn start_block(&self, share: &mut Share) {
        let mut text = Vec::with_capacity((CHUNKS_PER_BLOCK * self.chunk_bytes).max(4 * SHORT_RECORD));
        text.extend_from_slice(NO_ATTRIBUTES);
        let block = Block { number: self.next_block.fetch_add(1, Ordering::Relaxed), text };
        share.full_blocks.push(std::mem::replace(&mut share.block, block));
    }

    /// Scans the gaps, and makes the index if all is sound.
    fn assemble(self, pieces: Vec<Piece>, blocks: Vec<Vec<u8>>, mut gaps: Vec<Vec<u8>>) -> Option<Step> {
        let (ids, mut rejects) = self.found.into_inner().unwrap_or_else(PoisonError::into_inner);
        let last = gaps.len() - 1;
        gaps[..last].iter_mut().filter_map(|text| text.last_mut()).for_each(|spare| *spare = b'#');
        blank_mark(&mut gaps[0]);
        let mut interrupted = false;
        let header = header::read(&gaps[0], &mut interrupted).ok().filter(|_| !interrupted)?;
        let data_start = header.data_start;
        let scan_gap = |(index, text): (usize, &Vec<u8>)| {
            let end = text.len() - usize::from(index < last);
            let chunk = scan(text, blocks.len() + index, if index == 0 { data_start } else { 0 }, end);
            let ends_well = if index < last { chunk.next == end } else { chunk.finished || chunk.section_closed };
            (ends_well && !chunk.interrupted).then_some(chunk)
        };
        let chunks: Vec<Chunk> = gaps.par_iter().enumerate().map(scan_gap).collect::<Option<_>>()?;
        let mut step = Step::new(header, ids, self.size).ok()?;
        step.lacks_properties = self.keep == Keep::NoProperties;
        step.blocks.extend(blocks.into_iter().skip(REWRITTEN + 1));
        let lists = pieces.iter().map(|piece| &piece.roots).chain(chunks.iter().map(|chunk| &chunk.roots));
        let mut roots = Vec::with_capacity(lists.map(Vec::len).sum());
        pieces.into_iter().for_each(|piece| roots.extend(piece.roots));
        step.ids.reserve(&chunks);
        for (text, chunk) in gaps.into_iter().zip(chunks) {
            step.insert(&text, chunk, &mut roots, &mut rejects);
            step.blocks.push(text);
        }
        step.roots = Roots::new(roots);
        (rejects.junk.is_empty() && rejects.repeated.is_empty()).then_some(step)
    }
}
