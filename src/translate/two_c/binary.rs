//! Ignorant 2C as 01-2C, by ais523's encoding with counters.
//!
//! A character becomes a *block*: a marker `1`, a counter, the character's code, and zeros. Numbers are
//! little-endian, so a bit can tell from those to its left whether to toggle. Every step adds one to
//! every counter, and when they wrap, two blocks of zeros have been appended and one original step is done.
//! A block of zeros, a *blank*, also stands for `0`. The code of `1` is zero, so the first state is a block.
//!
//! Each rule starts with more zeros than a block holds between two ones, so it matches only in its own
//! place in a block. No rule is inside another, because one that ends earlier in its block starts earlier
//! too, and one that ends in an earlier block needs a whole block before that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::{RuleWriter, count_strings, for_each_string, matcher};
use crate::lang::two_c::{HALT, TwoC};
use crate::translate::{Refusal, Translated};

/// What a block holds: the code of a character, or `None` if it is blank.
type Block = Option<u64>;

/// The sizes of a block's fields, and the characters in the order of their codes.
pub struct Layout {
    /// Bits in a block, a power of two.
    pub width: usize,
    /// Bits in the counter, which counts to twice the width.
    pub counter_bits: usize,
    /// Bits in the code.
    pub code_bits: usize,
    /// `1`, `0`, the others, and `$` if a rule writes it.
    pub characters: Vec<char>,
}

impl Layout {
    /// The narrowest layout for a program.
    pub fn new(program: &TwoC) -> Self {
        let halt = program.rules.iter().any(|rule| rule.replacement == HALT).then_some(HALT);
        let mut characters: Vec<_> = program.alphabet.iter().copied().chain(halt).collect();
        characters.swap(0, 1);
        let code_bits = characters.len().next_power_of_two().ilog2() as usize;
        let mut layout = Self { width: 1, counter_bits: 1, code_bits, characters };
        // The zeros of a block must hold the longest run that a rule starts with.
        while layout.width <= 3 * layout.last_bit() {
            (layout.width, layout.counter_bits) = (2 * layout.width, layout.counter_bits + 1);
        }
        layout
    }

    /// The place of the last bit that is ever `1`.
    fn last_bit(&self) -> usize {
        self.counter_bits + self.code_bits
    }

    /// Steps for one original step.
    pub fn period(&self) -> u64 {
        1 << self.counter_bits
    }

    /// A block up to its last bit, first bit lowest.
    fn bits(&self, block: Block, counter: u64) -> u64 {
        block.map_or(0, |code| 1 | ((counter % self.period()) | (code << self.counter_bits)) << 1)
    }

    /// Room for the rules, for original search strings of up to `reach` characters.
    fn listing(&self, reach: usize) -> Result<RuleWriter, Refusal> {
        let kinds = self.characters.len();
        let counting = 2 * u128::from(self.period()) * (kinds * reach) as u128;
        let per_context = (self.last_bit() + (1 << self.code_bits)) as u128;
        let rules = count_strings(kinds + 1, reach).saturating_mul(per_context).saturating_add(counting);
        RuleWriter::new(rules, reach * self.width + 2 * self.last_bit() + 1, &['0', '1'])
    }
}

/// Refuses a program whose translation would be too large. Its dialect makes no difference to that.
pub fn check_size(program: &TwoC) -> Result<(), Refusal> {
    Layout::new(program).listing(program.width()).map(drop)
}

/// Translates an Ignorant 2C program.
pub fn encode(program: &TwoC) -> Translated {
    let (layout, reach) = (Layout::new(program), program.width());
    let mut writer = Writer { listing: layout.listing(reach)?, layout: &layout };
    let codes = 0..layout.characters.len() as u64;
    let blocks: Vec<Block> = [None].into_iter().chain(codes.clone().map(Some)).collect();
    // The counter misses the first step, since its bits are not there yet. So the last step of a period sees this.
    let due = layout.period() - 2;

    // In the other steps only counters change. The nearest block that is not blank shows that it is such a step.
    let tick = |counter| (layout.bits(Some(0), counter), layout.bits(Some(0), counter + 1));
    for (code, gap) in codes.flat_map(|code| (0..reach).map(move |gap| (code, gap))) {
        let context = [vec![Some(code)], vec![None; gap]].concat();
        (0..layout.period()).filter(|&counter| counter != due).for_each(|at| writer.write(&context, at, [tick(at)]));
    }

    let replacement = matcher(program);
    let code_of: FxHashMap<_, _> = layout.characters.iter().copied().zip(0..).collect();
    for_each_string(&blocks, reach, |context| {
        let window: Vec<_> =
            context.iter().map(|block| block.map_or('0', |code| layout.characters[code as usize])).collect();
        let written = replacement(&window);
        let changes = blocks.iter().map(|&block| {
            let stays = block.is_none() && written == Some('0');
            let next = written.filter(|_| !stays).map(|character| code_of[&character]).or(block);
            (layout.bits(block, due), layout.bits(next, due + 1))
        });
        // Blanks show no counter, so after nothing but blanks these rules serve in every step.
        let others = if context.iter().all(Option::is_none) { 0..layout.period() } else { 0..0 };
        writer.write(context, due, changes.chain(others.map(tick)));
    });
    Ok(writer.listing.0)
}

struct Writer<'a> {
    layout: &'a Layout,
    listing: RuleWriter,
}

impl Writer<'_> {
    /// Writes a rule for each bit that changes, in a block that follows `context` and goes from one value to another.
    fn write(&mut self, context: &[Block], counter: u64, changes: impl IntoIterator<Item = (u64, u64)>) {
        let digit = |bits: u64, place: usize| if bits.unbounded_shr(place as u32) & 1 == 1 { '1' } else { '0' };
        let last = self.layout.last_bit();
        let mut search = vec!['0'; 2 * last];
        for &block in context {
            search.extend((0..self.layout.width).map(|place| digit(self.layout.bits(block, counter), place)));
        }
        let block_start = search.len();
        let mut written = FxHashSet::default();
        for (before, after) in changes {
            search.truncate(block_start);
            for place in 0..=last {
                search.push(digit(before, place));
                if digit(before ^ after, place) == '1' && written.insert((place, before % (2 << place))) {
                    self.listing.rule(&search[place..], digit(after, place));
                }
            }
        }
    }
}
