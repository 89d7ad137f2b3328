//! Indexes a text that is whole in memory, in parallel. It may be damaged in any way.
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
//!    starts. Its scan finishes the last statement that it begins, and notes where the one after that starts. A chunk
//!    with no `;#` lies inside a long record, and has nothing to scan.
//! 2. Chunks are then inserted into the table in order. Where a chunk does not start at the place that the one before
//!    noted, its guess was wrong, and it is scanned again from that place. Above, chunk 2 is scanned again from `#5`.
//!
//! The first chunk starts at a known place, so every start that is used is a true one, for any number of threads.
//! Chunks go through in waves: one wave is inserted while the next is scanned.

use rayon::prelude::*;

use super::entry::{Entry, MOST_BLOCK_BYTES};
use super::id_table::IdTable;
use super::lexer::{line_of, skip_blank};
use super::roots::Roots;
use super::scan::{Chunk, guess_boundary, scan};
use super::statement::statement_end;
use super::store::{Rejects, Step};
use super::{Source, header, layout};
use crate::{Kind, ReadError};

/// The block that holds the text.
const TEXT: usize = 1;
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

/// What a scan has found besides the places of sound records.
#[derive(Default)]
struct Findings {
    roots: Vec<(u64, Kind)>,
    rejects: Rejects,
    /// The text so far ends with a closing keyword, so it is not cut off.
    closed: bool,
    /// The text needs [`layout::normalise`].
    interrupted: bool,
}

impl Step {
    /// Indexes a file on the current rayon pool.
    pub fn index(Source { mut text, warning }: Source) -> Result<Step, ReadError> {
        if text.len() as u64 >= MOST_BLOCK_BYTES {
            let message = format!("a packed or damaged file cannot be larger than {} GiB", MOST_BLOCK_BYTES >> 30);
            return Err(ReadError::Limit(message));
        }
        let mut findings = Findings::default();
        let mut indexed = Step::index_text(&text, &mut findings);
        if findings.interrupted {
            layout::normalise(&mut text);
            findings = Findings::default();
            indexed = Step::index_text(&text, &mut findings);
        }
        let mut step = indexed?;
        step.blocks.insert(TEXT, text);
        step.warnings.extend(warning);
        let mut roots = std::mem::take(&mut findings.roots);
        if !findings.rejects.repeated.is_empty() {
            roots.retain(|&(id, kind)| step.ids.get(id).kind() == kind);
        }
        step.roots = Roots::new(roots);
        step.describe(&findings);
        Ok(step)
    }

    /// An index that still lacks its text.
    fn index_text(text: &[u8], findings: &mut Findings) -> Result<Step, ReadError> {
        let header = header::read(text, &mut findings.interrupted)?;
        let mut step = Step::new(header, IdTable::new(text.len(), None), text.len())?;
        step.scan_all(text, findings);
        Ok(step)
    }

    fn scan_all(&mut self, text: &[u8], findings: &mut Findings) {
        let start = self.header.data_start;
        let count = (text.len() - start).div_ceil(CHUNK_BYTES);
        let cut = |index: usize| text.len().min(start + index * CHUNK_BYTES);
        let chunk_start = |index: usize| match index {
            0 => Some(start),
            _ => guess_boundary(text, cut(index), cut(index + 1)).map(|end| skip_blank(text, end)),
        };
        let scan_chunk = |index: usize| {
            let end = chunk_start(index + 1).unwrap_or(cut(index + 2));
            scan(text, TEXT, chunk_start(index).unwrap_or(end), end)
        };
        let fewest = CHUNKS_PER_THREAD * rayon::current_num_threads();
        let per_wave = (count / FEWEST_WAVES).min(CHUNKS_PER_WAVE).max(fewest);
        let (mut at, mut scanned) = (Some(start), Vec::new());
        // One round more than there are waves: the last scans nothing, and inserts the wave before.
        for first in (0..count + per_wave).step_by(per_wave) {
            let Some(from) = at else { break };
            let wave = (first..count.min(first + per_wave)).into_par_iter().with_max_len(1);
            let scan_next = || wave.map(scan_chunk).collect();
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
            let chunk = if guessed.start == at { guessed } else { scan(text, TEXT, at, guessed.end) };
            let finished = chunk.finished;
            at = chunk.next;
            findings.closed = finished || chunk.section_closed || (findings.closed && chunk.records.is_empty());
            findings.interrupted |= chunk.interrupted;
            self.insert(text, chunk, &mut findings.roots, &mut findings.rejects);
            if finished {
                return None;
            }
        }
        Some(at)
    }

    /// Words the damage.
    fn describe(&mut self, findings: &Findings) {
        let Rejects { junk, repeated } = &findings.rejects;
        let text = &self.blocks[TEXT];
        let body = |entry: Entry| {
            let text = self.text_of(entry);
            (entry.kind(), &text[..statement_end(text, 0, &mut false)])
        };
        let malformed = junk.iter().map(|&at| {
            let shown: String =
                String::from_utf8_lossy(&text[at..text.len().min(at + QUOTED_BYTES)]).escape_debug().collect();
            format!("line {}: a malformed record was left out, starting \"{shown}\"", line_of(text, at))
        });
        let conflicts: Vec<_> = repeated.iter().filter(|&&(id, other)| body(self.ids.get(id)) != body(other)).collect();
        let repeats = conflicts.iter().map(|(id, entry)| {
            let at = if entry.block() == TEXT { entry.bracket() } else { text.len() };
            format!("line {}: duplicate id #{id}; its first record was used", line_of(text, at))
        });
        let mut lines: Vec<String> = malformed.chain(repeats).take(DAMAGE_LISTED).collect();
        let unlisted = junk.len() + conflicts.len() - lines.len();
        if unlisted > 0 {
            lines.push(format!("{unlisted} more malformed or duplicate records"));
        }
        if !findings.closed {
            lines.insert(0, format!("the file is truncated: it breaks off at line {}", line_of(text, text.len())));
        }
        self.damage = lines;
    }
}
