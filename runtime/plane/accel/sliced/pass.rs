//! One pass over a tile: assemble its square, call the kernel once for each generation, and keep the core.

use std::ops::Range;

use super::bit_plane::{BitPlane, Outline};
use super::tiles::{TileReport, Tiles};
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::plane::kernels::{CircuitKernel, Circuits, MOST_PLANES};

/// All that a thread needs for its part of a pass.
pub struct Pass<'a> {
    /// The tiles.
    pub tiles: &'a Tiles,
    /// The kernels, which step interleaved squares.
    pub circuits: Circuits,
    /// Vectors that the processor has.
    pub width: VectorWidth,
    /// 1 if the first step is an odd one.
    pub phase: usize,
    /// From 1 to the width of the halo.
    pub generations: usize,
}

/// Two squares that the kernel goes back and forth between, with a plane on each side for it to read past them.
///
/// That also keeps single planes from lying a multiple of 4 KiB apart, where loads wait for unrelated stores.
pub struct Scratch([BitPlane; 2 * MOST_PLANES + 3]);

impl Default for Scratch {
    fn default() -> Self {
        Self([BitPlane::EMPTY; _])
    }
}

/// Where each square starts in the scratch.
const SQUARES: [usize; 2] = [1, MOST_PLANES + 2];

impl Scratch {
    /// The squares before and after a generation.
    #[inline(always)]
    fn squares(&mut self, generation: usize, planes: usize) -> [&mut [BitPlane]; 2] {
        let (first, second) = self.0.split_at_mut(SQUARES[1]);
        let (first, second) = (&mut first[SQUARES[0]..][..planes], &mut second[..planes]);
        if generation.is_multiple_of(2) { [first, second] } else { [second, first] }
    }

    #[inline(always)]
    fn step(&mut self, generation: usize, kernel: CircuitKernel) {
        let planes = self.0.as_mut_ptr();
        let [square, next] = [generation % 2, 1 - generation % 2].map(|side| planes.wrapping_add(SQUARES[side]).cast());
        // SAFETY: each square has room for the most planes, and a plane before and after it.
        unsafe { kernel(square, next) };
    }
}

impl Pass<'_> {
    /// # Safety
    /// As for [`Pass::work`].
    #[inline(always)]
    unsafe fn do_tiles(&self, indices: Range<usize>, scratch: &mut Scratch) {
        for index in indices {
            let id = self.tiles.awake()[index];
            let tile = self.tiles.tile(id);
            let mut cores = [&[][..]; 9];
            for (core, &neighbour) in cores.iter_mut().zip(&tile.neighbours) {
                *core = self.tiles.current(neighbour);
            }
            let [square, _] = scratch.squares(0, self.circuits.planes);
            for (index, plane) in square.iter_mut().enumerate() {
                plane.assemble(cores.map(|core| &core[index]));
            }
            if let Some(masks) = &tile.masks {
                masks.complete(square);
            }

            let mut is_guarded = false;
            for generation in 0..self.generations {
                scratch.step(generation, self.circuits.kernels[(self.phase + generation) % 2]);
                if let Some(masks) = &tile.masks {
                    let [before, after] = scratch.squares(generation, self.circuits.planes);
                    is_guarded |= masks.enforce(before, after);
                }
            }

            let [previous, last] = scratch.squares(self.generations - 1, self.circuits.planes);
            // SAFETY: a tile is awake only once, and the caller alone has its index.
            let spare = unsafe { self.tiles.spare(id) };
            let (mut changes, mut has_changed) = (Outline::EMPTY, false);
            for plane in 0..self.circuits.planes {
                spare[plane].finish(&cores[4][plane], &last[plane], &mut changes);
                has_changed = has_changed || last[plane].differs_in_core(&previous[plane]);
            }
            self.tiles.report(index, TileReport::new(changes.reach(), has_changed, is_guarded));
        }
    }
}

/// Defines [`Pass::do_tiles`] again with wider vectors for the loops around the kernel.
macro_rules! widened {
    ($name:ident, $feature:literal) => {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = $feature)]
        unsafe fn $name(pass: &Pass<'_>, indices: Range<usize>, scratch: &mut Scratch) {
            // SAFETY: the caller's promise is passed on.
            unsafe { pass.do_tiles(indices, scratch) }
        }
    };
}
widened!(do_tiles_256, "avx2");
widened!(do_tiles_512, "avx512f,avx512vl");

impl Pass<'_> {
    /// Steps some of the awake tiles.
    ///
    /// # Safety
    /// No other thread may be doing any of `indices`.
    pub unsafe fn work(&self, indices: Range<usize>, scratch: &mut Scratch) {
        // SAFETY: the caller's promise is passed on, and the processor has vectors of `width`.
        unsafe {
            match self.width {
                #[cfg(target_arch = "x86_64")]
                VectorWidth::Bits512 => do_tiles_512(self, indices, scratch),
                #[cfg(target_arch = "x86_64")]
                VectorWidth::Bits256 => do_tiles_256(self, indices, scratch),
                _ => self.do_tiles(indices, scratch),
            }
        }
    }
}
