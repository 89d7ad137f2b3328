//! From STEP id to entry: an array for the range that most ids lie in, and a hash table for the rest.

use foldhash::HashMap;

use super::entry::Entry;
use super::scan::Chunk;

/// The array grows for as long as it stays under half the size of the file.
const FILE_BYTES_PER_DENSE_ID: usize = 16;
/// It starts with room for a usual file, to be copied seldom.
const USUAL_BYTES_PER_ID: usize = 48;
/// It may have this many ids in any file that has enough records to pay for clearing it.
const ALWAYS_DENSE: usize = 1 << 19;

pub(super) struct IdTable {
    /// The id at the start of `dense`.
    base: u64,
    dense: Vec<Entry>,
    dense_limit: u64,
    sparse: HashMap<u64, Entry>,
}

impl IdTable {
    /// `last_id` is that of the file's last record, where known. It is the highest in nearly all files.
    pub fn new(file_bytes: usize, last_id: Option<u64>) -> IdTable {
        let dense_limit = (file_bytes / FILE_BYTES_PER_DENSE_ID).max(ALWAYS_DENSE.min(file_bytes / 2)) as u64;
        let usual = (file_bytes / USUAL_BYTES_PER_ID).min(ALWAYS_DENSE);
        let plausible = last_id.filter(|last| (usual as u64 / 4..=dense_limit).contains(last));
        let dense = Vec::with_capacity(plausible.map_or(usual, |last| last as usize + 1));
        IdTable { base: 0, dense, dense_limit, sparse: HashMap::default() }
    }

    /// Grows the array or the hash table for the ids of these chunks.
    pub fn reserve(&mut self, chunks: &[Chunk]) {
        // Some exporters start to count in the millions. One that counts down has most of its ids still to come.
        if self.dense.is_empty()
            && self.sparse.is_empty()
            && let Some([(first, _), .., (last, _)]) = chunks.first().map(|chunk| &chunk.records[..])
            && (self.dense_limit..*last).contains(first)
        {
            self.base = *first;
        }
        let (base, limit) = (self.base, self.dense_limit);
        let place = |chunk: &Chunk| Some(chunk.highest_id.wrapping_sub(base)).filter(|&place| place <= limit);
        if let Some(last) = chunks.iter().filter_map(place).max().filter(|&last| last as usize >= self.dense.len()) {
            self.dense.resize(last as usize + 1, Entry::default());
            for (id, entry) in self.sparse.extract_if(|id, _| id.wrapping_sub(base) <= last) {
                self.dense[(id - base) as usize] = entry;
            }
        }
        let beyond = chunks.iter().filter(|chunk| place(chunk).is_none());
        self.sparse.reserve(beyond.map(|chunk| chunk.records.len()).sum());
    }

    #[inline(always)]
    fn place(&self, id: u64) -> usize {
        usize::try_from(id.wrapping_sub(self.base)).unwrap_or(usize::MAX)
    }

    /// Adds records, but for those whose id is taken, which go to `repeated`.
    pub fn insert(&mut self, records: &[(u64, Entry)], repeated: &mut Vec<(u64, Entry)>) {
        for &(id, entry) in records {
            let place = self.place(id);
            let slot = self.dense.get_mut(place).unwrap_or_else(|| self.sparse.entry(id).or_default());
            match slot.existing() {
                Some(_) => repeated.push((id, entry)),
                None => *slot = entry,
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, id: u64) -> Entry {
        self.dense.get(self.place(id)).copied().unwrap_or_else(|| self.get_sparse(id))
    }

    #[inline(never)]
    fn get_sparse(&self, id: u64) -> Entry {
        self.sparse.get(&id).copied().unwrap_or_default()
    }

    /// Every id that may have an entry, rising.
    pub fn in_order(&self) -> impl Iterator<Item = u64> + use<> {
        let mut below: Vec<u64> = self.sparse.keys().copied().collect();
        below.sort_unstable();
        let above = below.split_off(below.partition_point(|&id| id < self.base));
        below.into_iter().chain(self.base..self.base + self.dense.len() as u64).chain(above)
    }
}
