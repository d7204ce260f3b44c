//! What HashLife asks of the rules, at the bottom of its recursion.
//!
//! A leap assumes that the rules stay as they are. Rules that can change *guard* the cells that would change them.
//! Every cell, at every step, is in the middle of some square, so each square checks only its middle. If a guarded
//! cell changes, the leap is thrown away, and that step is left to the scalar tier.

use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Work;
use crate::runtime::plane::block::Symbol;
use crate::runtime::plane::kernels::Circuits;
use crate::runtime::plane::square::{Bitmap, Mask, Square};
use crate::runtime::plane::zones::Zones;

/// Where and when a square is stepped, as far as that matters to the rules.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// Its first row, or any row at which the rules act in the same way.
    pub top: i64,
    /// The steps done, or another number of the same parity.
    pub steps: u64,
}

/// Up to four symbols that the rules turn only into one another, so that a circuit can step them. None is guarded.
pub struct Palette {
    /// The symbol that each value of the circuit's planes stands for. The first is 0.
    pub symbols: Vec<Symbol>,
    /// See [`LeafRules::palette_group`].
    pub group: usize,
    /// Whether the rules change no window that has another symbol.
    pub is_whole: bool,
}

impl Palette {
    /// The bit planes of its circuit.
    pub fn planes(&self) -> usize {
        self.symbols.len().next_power_of_two().ilog2() as usize
    }
}

/// The rules at the leaves. Rules that alternate must have just one zone, and rules without guards at most 256 symbols.
pub trait LeafRules {
    /// Says why no leap can start now, if none can.
    fn check(&self) -> Result<(), &'static str> {
        Ok(())
    }

    /// The zones within which equal cells behave alike.
    fn zones(&self) -> Zones {
        Zones::default()
    }

    /// Whether odd steps have a table of their own.
    fn alternates(&self) -> bool {
        false
    }

    /// Whether nothing can change in a square whose first row is `top`.
    fn is_idle(&self, _top: i64) -> bool {
        false
    }

    /// The palettes, in the order to try them.
    fn palettes(&self) -> Vec<Palette>;

    /// The group of the palettes that hold in a square whose first row is `top`, if any do.
    fn palette_group(&self, _top: i64) -> Option<usize> {
        Some(0)
    }

    /// The circuits of a palette, for squares that are not interleaved. They are good for as long as `self` is.
    fn palette_circuits(&self, palette: usize, width: VectorWidth) -> Result<Option<Circuits>, Fault>;

    /// The work of looking up one cell.
    fn lookup_work(&self) -> Work;

    /// Looks up the cells of `mask`, and leaves in it those that changed.
    fn rewrite(&mut self, at: Spot, old: &Square, new: &mut Square, mask: &mut Mask) -> Result<(), Fault>;

    /// The guarded cells of a square whose first row is `top`, given its bit planes.
    fn guarded(&self, _top: i64, _planes: &[Bitmap]) -> Bitmap {
        [0; _]
    }

    /// Whether a leap must not pass this change of a cell, though the cell is not guarded.
    fn forbids(&self, _top: i64, _old: &Square, _new: &Square, _cell: (usize, usize)) -> bool {
        false
    }

    /// Whether [`LeafRules::guarded`] and [`LeafRules::forbids`] are worth asking.
    fn has_guards(&self) -> bool {
        false
    }
}
