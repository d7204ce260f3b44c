//! Storage for boxed terms: allocation bumps a pointer, and a copying collector reclaims the dead.
//!
//! Collection happens only between generations, when the row and the constants are the only roots, so
//! generated code needs no stack maps. Within a generation the heap grows instead. The copy is Cheney's,
//! which needs no stack and never visits garbage. The price is room for a second copy of what is alive.

use std::ptr;

use super::word::Word;
use crate::runtime::terms::forest::Forest;
use crate::runtime::terms::term::Item;

/// The fewest words that are allocated between two collections. Two such spaces fit a core's cache.
const LEAST_WORDS: usize = 1 << 14;

/// The header of an object that has been copied. Its next word is the copy.
const MOVED: i64 = u32::MAX as i64;

/// Memory for words, which is reached only through raw pointers and starts out uninitialised.
#[derive(Default)]
pub(super) struct WordBlock(Vec<Word>);

impl WordBlock {
    pub(super) fn new(words: usize) -> Self {
        Self(Vec::with_capacity(words))
    }

    pub(super) fn start(&mut self) -> *mut Word {
        self.0.as_mut_ptr()
    }

    fn words(&self) -> usize {
        self.0.capacity()
    }
}

/// The heap. Kernels allocate from it by moving `top` towards `limit`.
#[repr(C)]
pub struct Heap {
    /// The first free word.
    pub top: *mut Word,
    /// The end of the block that `top` is in.
    pub limit: *mut Word,
    /// The last is being filled.
    blocks: Vec<WordBlock>,
    /// Words in all of `blocks`.
    capacity: usize,
    /// An old block to copy into next time, which saves mapping its pages again.
    spare: WordBlock,
    /// Words in use at which a collection is due.
    threshold: usize,
}

impl Default for Heap {
    fn default() -> Self {
        let (top, spare) = (ptr::null_mut(), WordBlock::default());
        Self { top, limit: top, blocks: Vec::new(), capacity: 0, spare, threshold: LEAST_WORDS }
    }
}

impl Heap {
    /// Words that can be allocated without a new block.
    pub fn room(&self) -> usize {
        (self.limit.addr() - self.top.addr()) / size_of::<Word>()
    }

    /// Words in use, dead or alive.
    pub fn used(&self) -> usize {
        self.capacity - self.room()
    }

    /// Whether enough has been allocated since the last collection to pay for another.
    pub fn is_collection_due(&self) -> bool {
        self.used() >= self.threshold
    }

    /// Makes sure of room for `words`.
    #[inline]
    pub fn reserve(&mut self, words: usize) {
        if self.room() < words {
            self.fill_next(WordBlock::new(words.max(LEAST_WORDS).max(self.capacity / 4)));
        }
    }

    #[cold]
    fn fill_next(&mut self, mut block: WordBlock) {
        self.top = block.start();
        self.limit = self.top.wrapping_add(block.words());
        self.capacity += block.words();
        self.blocks.push(block);
    }

    /// Uninitialised words.
    #[inline]
    pub fn allocate(&mut self, words: usize) -> *mut Word {
        self.reserve(words);
        let start = self.top;
        self.top = start.wrapping_add(words);
        start
    }

    /// The word for a number.
    #[inline]
    pub fn number(&mut self, number: i64) -> Word {
        Word::small(number).unwrap_or_else(|| {
            let object = self.allocate(2);
            // SAFETY: two words were just allocated.
            unsafe { object.cast::<[i64; 2]>().write([0, number]) };
            Word::boxed(object, Word::BIG_TAG)
        })
    }

    /// A tuple of `size` fields.
    #[inline]
    pub fn tuple(&mut self, size: usize, mut field: impl FnMut(&mut Self, usize) -> Word) -> Word {
        if size == 0 {
            return Word::EMPTY;
        }
        let object = self.allocate(1 + size);
        for index in 0..=size {
            let word = if index == 0 { Word::raw(size as i64) } else { field(self, index - 1) };
            // SAFETY: the index is within what was just allocated.
            unsafe { object.add(index).write(word) };
        }
        Word::boxed(object, Word::TUPLE_TAG)
    }

    /// Builds every tuple of a forest.
    pub fn build(&mut self, forest: &Forest) -> Vec<Word> {
        let mut tuples = Vec::with_capacity(forest.count());
        for fields in forest.tuples() {
            tuples.push(self.tuple(fields.len(), |heap, index| heap.item(fields[index], &tuples)));
        }
        tuples
    }

    /// The word for an item whose forest was built as `tuples`.
    #[inline]
    pub fn item(&mut self, item: Item, tuples: &[Word]) -> Word {
        match item {
            Item::Nothing => Word::NOTHING,
            Item::Number(number) => self.number(number),
            Item::Tuple(index) => tuples[index],
        }
    }

    /// Frees everything but what `roots` passes to [`Collector::keep`].
    ///
    /// # Safety
    /// No boxed word from before may be used afterwards, other than as `keep` returned it.
    pub unsafe fn collect(&mut self, roots: impl FnOnce(&mut Collector)) {
        let used = self.used().max(LEAST_WORDS);
        let spare = std::mem::take(&mut self.spare);
        let mut block = if (used..4 * used).contains(&spare.words()) { spare } else { WordBlock::new(used + used / 8) };
        let mut collector = Collector { top: block.start(), roots: 0 };
        roots(&mut collector);
        collector.keep_fields_from(block.start());

        let old = std::mem::take(&mut self.blocks).into_iter();
        self.spare =
            old.filter(|block| block.words() <= 64 * LEAST_WORDS).max_by_key(WordBlock::words).unwrap_or_default();
        self.capacity = 0;
        self.fill_next(block);
        self.top = collector.top;
        // The next collection reads as much as this one did, so it waits for that much allocation.
        self.threshold = self.used() + (self.used() + collector.roots).max(LEAST_WORDS);
    }
}

/// A collection under way. Its block has room for everything in the old heap.
pub struct Collector {
    top: *mut Word,
    roots: usize,
}

impl Collector {
    /// Keeps a root alive, and gives its new word. Each root is passed once.
    #[inline]
    pub fn keep(&mut self, root: Word) -> Word {
        self.roots += 1;
        self.copy(root)
    }

    #[inline]
    fn copy(&mut self, word: Word) -> Word {
        if !word.is_boxed() {
            return word;
        }
        let object = word.address();
        // SAFETY: an object has its header and at least one more word, and each is copied once, so it fits.
        unsafe {
            if (*object).bits() != MOVED {
                let words = 1 + word.size().max(1);
                (0..words).for_each(|index| self.top.add(index).write(*object.add(index)));
                *object = Word::raw(MOVED);
                *object.add(1) = Word::boxed(self.top, word.bits() & 7);
                self.top = self.top.add(words);
            }
            *object.add(1)
        }
    }

    /// Copies whatever the copies from `scan` on point to, until there is no more.
    fn keep_fields_from(&mut self, mut scan: *mut Word) {
        while scan < self.top {
            // SAFETY: whole objects lie end to end up to `top`. A boxed number's header counts no fields.
            unsafe {
                let fields = (*scan).bits() as u32 as usize;
                (1..=fields).for_each(|index| *scan.add(index) = self.copy(*scan.add(index)));
                scan = scan.add(1 + fields.max(1));
            }
        }
    }
}
