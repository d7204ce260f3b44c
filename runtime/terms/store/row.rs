//! The cells, and the list of those whose inputs have changed.
//!
//! Only a cell itself reads what it sent down, so that is written in place. What it sends sideways waits as a
//! [`CellMessage`] until the generation is over, so cells can be rewritten in any order. A cell is *active* if one of
//! its inputs changed in the last generation. Any other cell would only send again what it sent before.
//!
//! A spare cell lies beyond each end to catch what is sent there, and joins the row when its input changes.

use super::heap::{Collector, Heap, WordBlock};
use super::word::Word;
use crate::runtime::base::codec::codec;
use crate::runtime::terms::term::Term;

/// The fewest free slots that are left at each end.
const LEAST_MARGIN: usize = 64;

/// The words of a cell: its three inputs, and then room for a tuple.
///
/// A sweep builds a tuple that it sends down in that room, so a cell that only updates its own state
/// allocates nothing. Such an *inline* tuple looks like any other, but must be copied if it is to be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellLayout {
    /// The most fields that an inline tuple has, or 0 if there is no room for one.
    pub inline_fields: usize,
}
codec!(struct CellLayout { inline_fields });

impl CellLayout {
    /// The word that came from the left.
    pub const LEFT: usize = 0;
    /// The word that came from above.
    pub const ABOVE: usize = 1;
    /// The word that came from the right.
    pub const RIGHT: usize = 2;
    /// The header of the inline tuple.
    pub const INLINE_TUPLE: usize = 3;

    /// Words from one cell to the next.
    pub fn stride(self) -> usize {
        Self::INLINE_TUPLE + self.inline_fields + usize::from(self.inline_fields > 0)
    }
}

/// What a cell sends to its neighbours. Changes are found by comparing words, so an unchanged term must keep its word.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CellMessage {
    /// The sender's slot.
    pub slot: u32,
    /// For the cell on its left.
    pub leftward: Word,
    /// For the cell on its right.
    pub rightward: Word,
}

/// A row of cells, in numbered slots with room to grow at both ends.
pub struct TermRow {
    /// The slots of the cells to look at, each once, in no order.
    pub active: Vec<u32>,
    /// What has been sent sideways in this generation.
    pub messages: Vec<CellMessage>,
    /// Cells gained on the left since step 0.
    pub grown_left: usize,
    layout: CellLayout,
    /// Owns the memory at `base`.
    _block: WordBlock,
    base: *mut Word,
    /// The slots in use. The one before and the one after are initialised too.
    slots: std::ops::Range<u32>,
    /// For every slot, the last delivery in which it was known to be active.
    stamps: Vec<u32>,
    delivery: u32,
}

impl TermRow {
    /// The most cells in a row, such that their slots and margins can be numbered.
    pub const MAX_LENGTH: usize = 1 << 30;

    /// A row of `length` cells, all active.
    pub fn new(layout: CellLayout, length: usize, mut cell: impl FnMut(usize) -> [Word; 3]) -> Self {
        let mut row = Self::uninitialised(layout, length, LEAST_MARGIN);
        row.initialise(row.slots.start - 1, [Word::NOTHING; 3]);
        row.slots.clone().enumerate().for_each(|(index, slot)| row.initialise(slot, cell(index)));
        row.initialise(row.slots.end, [Word::UNSENT, Word::NOTHING, Word::NOTHING]);
        row.active.extend(row.slots.clone());
        row
    }

    fn uninitialised(layout: CellLayout, length: usize, margin: usize) -> Self {
        assert!(length <= Self::MAX_LENGTH);
        let capacity = length + 2 * margin;
        let mut block = WordBlock::new(capacity * layout.stride());
        Self {
            active: Vec::with_capacity(capacity),
            messages: Vec::new(),
            grown_left: 0,
            layout,
            base: block.start(),
            _block: block,
            slots: margin as u32..(margin + length) as u32,
            stamps: vec![0; capacity],
            delivery: 0,
        }
    }

    /// How many cells there are.
    pub fn length(&self) -> usize {
        self.slots.len()
    }

    /// The slot of the first cell.
    pub fn first_slot(&self) -> u32 {
        self.slots.start
    }

    /// The address of slot 0.
    pub fn base(&self) -> *mut Word {
        self.base
    }

    /// Roughly how many bytes the row has in use.
    pub fn memory(&self) -> usize {
        self.length() * (self.layout.stride() * size_of::<Word>() + 2 * size_of::<u32>())
            + self.messages.capacity() * size_of::<CellMessage>()
    }

    /// The address of a word in a cell or a spare cell.
    #[inline]
    fn at(&self, slot: u32, word: usize) -> *mut Word {
        assert!(slot + 1 >= self.slots.start && slot <= self.slots.end);
        self.base.wrapping_add(slot as usize * self.layout.stride() + word)
    }

    #[inline]
    fn initialise(&mut self, slot: u32, inputs: [Word; 3]) {
        // SAFETY: `at` checks the slot, and a cell starts with its three inputs.
        unsafe { self.at(slot, CellLayout::LEFT).cast::<[Word; 3]>().write(inputs) }
    }

    /// What a cell has from the left, from above and from the right.
    #[inline]
    pub fn inputs(&self, slot: u32) -> [Word; 3] {
        // SAFETY: `at` checks the slot, and so its inputs are initialised.
        unsafe { *self.at(slot, CellLayout::LEFT).cast() }
    }

    #[inline]
    fn set(&mut self, slot: u32, input: usize, word: Word) {
        // SAFETY: `at` checks the slot, and callers name one of the three inputs.
        unsafe { *self.at(slot, input) = word }
    }

    /// What a cell last sent left, down and right.
    #[inline]
    pub fn outputs(&self, slot: u32) -> [Word; 3] {
        [
            self.inputs(slot - 1)[CellLayout::RIGHT],
            self.inputs(slot)[CellLayout::ABOVE],
            self.inputs(slot + 1)[CellLayout::LEFT],
        ]
    }

    /// The word that points to a cell's inline tuple.
    #[inline]
    fn inline_tuple(&self, slot: u32) -> Word {
        Word::boxed(self.at(slot, CellLayout::INLINE_TUPLE), Word::TUPLE_TAG)
    }

    fn has_inline_tuple(&self, slot: u32) -> bool {
        self.layout.inline_fields > 0 && self.inputs(slot)[CellLayout::ABOVE] == self.inline_tuple(slot)
    }

    /// A cell's inputs as one tuple, which stays as it is when the cell changes.
    #[inline]
    pub fn window(&self, slot: u32, heap: &mut Heap) -> Word {
        let mut inputs = self.inputs(slot);
        if self.has_inline_tuple(slot) {
            let inline_tuple = inputs[CellLayout::ABOVE];
            inputs[CellLayout::ABOVE] = heap.tuple(inline_tuple.size(), |_, index| inline_tuple.field(index));
        }
        heap.tuple(3, |_, index| inputs[index])
    }

    /// Changes what a cell has from above, and keeps it active.
    #[inline]
    pub fn send_down(&mut self, slot: u32, word: Word) {
        self.set(slot, CellLayout::ABOVE, word);
        self.active.push(slot);
    }

    /// Ends a generation: delivers the messages, activates the cells that they change, and grows the row.
    /// The row must have room for that.
    #[inline]
    pub fn deliver(&mut self) {
        if self.messages.is_empty() {
            return;
        }
        if self.delivery == u32::MAX {
            self.stamps.fill(0);
            self.delivery = 0;
        }
        self.delivery += 1;
        let (delivery, stride, mut count) = (self.delivery, self.layout.stride(), self.active.len());
        self.active.iter().for_each(|&slot| self.stamps[slot as usize] = delivery);
        let (base, active, stamps) = (self.base, self.active.as_mut_ptr(), self.stamps.as_mut_ptr());
        // Whether a message changes its cell is hard to predict, so nothing here branches on it.
        let mut send = |slot: u32, input: usize, word: Word| {
            // SAFETY: messages come from cells, so `slot` is a cell or a spare one. The stamps keep any slot
            // from being listed twice, and `active` has capacity for more slots than are in use.
            unsafe {
                let stamp = stamps.add(slot as usize);
                let is_activated =
                    (base.add(slot as usize * stride + input).replace(word) != word) & (*stamp != delivery);
                *stamp = std::hint::select_unpredictable(is_activated, delivery, *stamp);
                active.add(count).write(slot);
                count += usize::from(is_activated);
            }
        };
        for message in self.messages.drain(..) {
            send(message.slot - 1, CellLayout::RIGHT, message.leftward);
            send(message.slot + 1, CellLayout::LEFT, message.rightward);
        }
        // SAFETY: that many slots have been written.
        unsafe { self.active.set_len(count) };
        self.grow();
    }

    /// Takes in each spare cell that was sent something.
    #[inline]
    fn grow(&mut self) {
        assert!(!self.needs_room());
        if self.inputs(self.slots.start - 1)[CellLayout::RIGHT] != Word::NOTHING {
            self.slots.start -= 1;
            self.grown_left += 1;
            self.initialise(self.slots.start - 1, [Word::NOTHING; 3]);
        }
        if self.inputs(self.slots.end)[CellLayout::LEFT] != Word::UNSENT {
            self.slots.end += 1;
            self.initialise(self.slots.end, [Word::UNSENT, Word::NOTHING, Word::NOTHING]);
        }
    }

    /// Whether the row must [`TermRow::widen`] before it can grow by another cell at each end.
    #[inline]
    pub fn needs_room(&self) -> bool {
        self.slots.start < 2 || self.slots.end as usize + 2 > self.stamps.len()
    }

    /// Moves the cells to the middle of a larger block. There must be no messages.
    pub fn widen(&mut self) {
        let mut wider = Self::uninitialised(self.layout, self.length(), LEAST_MARGIN.max(self.length() / 2));
        let (from, to) = (self.slots.start - 1, wider.slots.start - 1);
        // SAFETY: both blocks hold the cells and a spare one at each end.
        unsafe {
            wider.at(to, 0).copy_from_nonoverlapping(self.at(from, 0), (self.length() + 2) * self.layout.stride())
        };
        for slot in self.slots.clone().filter(|&slot| self.has_inline_tuple(slot)) {
            wider.set(slot - from + to, CellLayout::ABOVE, wider.inline_tuple(slot - from + to));
        }
        wider.active.extend(self.active.iter().map(|slot| slot - from + to));
        wider.grown_left = self.grown_left;
        *self = wider;
    }

    /// Passes every term in the row to a collector. There must be no messages.
    pub fn keep_alive(&mut self, collector: &mut Collector) {
        // SAFETY: it is given only the addresses of inputs and of inline fields, which hold terms.
        let mut keep = |root: *mut Word| unsafe { *root = collector.keep(*root) };
        for slot in self.slots.clone() {
            keep(self.at(slot, CellLayout::LEFT));
            keep(self.at(slot, CellLayout::RIGHT));
            if self.has_inline_tuple(slot) {
                let inline_tuple = self.inline_tuple(slot);
                (0..inline_tuple.size()).for_each(|index| keep(inline_tuple.slot(index)));
            } else {
                keep(self.at(slot, CellLayout::ABOVE));
            }
        }
    }
}
