//! The slow cases of arithmetic: anything but small numbers with a small result.

use std::fmt::{self, Display, Formatter};

use super::heap::Heap;
use super::word::Word;
use crate::runtime::terms::term::{Shape, Term};

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Xor,
    Remainder,
}

impl Display for Operator {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(["+", "-", "*", "/", "^", "%"][*self as usize])
    }
}

impl Operator {
    /// Applies the operator to two numbers. It gives `None` for a zero divisor.
    pub fn on_numbers(self, left: i64, right: i64) -> Option<i64> {
        Some(match self {
            Self::Divide | Self::Remainder if right == 0 => return None,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.wrapping_div(right),
            Self::Xor => left ^ right,
            Self::Remainder => left.wrapping_rem(right),
        })
    }

    /// Applies the operator, given a left operand that is not a tuple.
    pub fn apply(self, left: Word, right: Word, heap: &mut Heap) -> Word {
        match (left.shape(), right.shape()) {
            (Shape::Nothing, _) => right,
            (_, Shape::Nothing) => left,
            (Shape::Number(left), Shape::Number(right)) => {
                self.on_numbers(left, right).map_or(Word::NOTHING, |number| heap.number(number))
            }
            _ => heap.tuple(2, |_, index| [left, right][index]),
        }
    }
}

/// The chain of last fields from a term down to one that has no fields, which is where an operator applies.
pub struct Spine {
    root: Word,
    /// Where the chain ends. It may be `()`.
    pub end: Word,
    /// What a copy of the chain's tuples takes.
    pub words: usize,
}

impl Spine {
    /// Measures the spine of a term.
    #[inline]
    pub fn of(root: Word) -> Self {
        let (mut end, mut words) = (root, 0);
        while end.has_fields() {
            words += 1 + end.size();
            end = end.field(end.size() - 1);
        }
        Self { root, end, words }
    }

    /// A copy of the root in which `end` replaces the old end. It shares everything off the spine.
    #[inline]
    pub fn with_end(&self, end: Word, heap: &mut Heap) -> Word {
        let mut result = end;
        let (mut original, mut hole) = (self.root, &raw mut result);
        while original.has_fields() {
            let size = original.size();
            let copy = heap.tuple(size, |_, index| if index + 1 < size { original.field(index) } else { end });
            // SAFETY: the hole is `result`, or the last field of a tuple that nothing else has seen yet.
            unsafe { *hole = copy };
            (original, hole) = (original.field(size - 1), copy.slot(size - 1));
        }
        result
    }
}
