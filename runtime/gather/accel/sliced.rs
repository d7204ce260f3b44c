//! A steady playfield on the bit-sliced tier: each region that changes is one part, in the symbols of its palette.

use std::array::from_fn;
use std::sync::Arc;

use super::masks::SteadyRegion;
use super::steady::{self, Palettes};
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Host;
use crate::runtime::base::setup::Tuning;
use crate::runtime::gather::lookup::Kernel;
use crate::runtime::gather::palette::SmallTable;
use crate::runtime::gather::playfield::Playfield;
use crate::runtime::gather::region::{Colour, Region};
use crate::runtime::gather::rules::GatheredRules;
use crate::runtime::plane::accel::FastRules;
use crate::runtime::plane::accel::sliced::{self, Part, Sliced};
use crate::runtime::plane::block::{Bits, ROWS, holding};
use crate::runtime::plane::grid::Key;
use crate::runtime::plane::kernels::{Circuits, INTERLEAVE};
use crate::runtime::plane::{Area, Attempt, Cells, Optimised, Threads, TierStop, corner};

impl GatheredRules {
    /// The circuit for `table`, unless it would be too large or an executable was built without it.
    pub(super) fn circuits(
        &self,
        table: &SmallTable,
        interleave: usize,
        width: VectorWidth,
    ) -> Result<Option<Circuits>, Fault> {
        // SAFETY: that is the type of this request, and `self` keeps the kernels.
        let kernel = unsafe { self.kernel.kernels.get(&Kernel::Circuit { table: table.clone(), interleave, width }) }?;
        Ok(kernel.map(|kernel| Circuits { kernels: [kernel; 2], alternates: false, planes: table.planes() }))
    }
}

/// The cells of a block that have `colour`, in the rows that have their region's fill.
fn stepped_cells(playfield: &Playfield, colour: Colour, key: Key) -> Bits {
    let (cells, fills) = (playfield.cells_of(colour, key), playfield.fills.rows::<ROWS>(corner(key).1));
    let far = playfield.fills.far(Region::of(key.1));
    from_fn(|row| if fills[row] == far { cells[row] } else { 0 })
}

impl FastRules for GatheredRules {
    fn slice(&self, cells: Arc<Cells>, _area: Area, tuning: Tuning, host: &mut Host) -> Result<Attempt, Fault> {
        let (first, kernels) = (Playfield { fills: self.fills.clone(), cells }, &self.kernel.kernels);
        let palettes = match steady::palettes(&first, &self.tables, self.template) {
            Ok(palettes) => palettes,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let (width, mut parts) = (tuning.vector_width(), Vec::new());
        let mut room = host.max_memory.saturating_sub(self.tables.memory() + 2 * first.memory());
        let changing =
            || Region::BOTH.into_iter().filter_map(|region| Some((region, palettes[region as usize].as_ref()?)));
        for (region, palette) in changing() {
            let Some(circuits) = self.circuits(&palette.small, INTERLEAVE, width)? else {
                let compiles = kernels.compiles_on_demand();
                return Ok(Err(if compiles {
                    "its circuit is too large"
                } else {
                    "this executable has no circuit for it"
                }));
            };
            let mut symbols = Cells::default();
            for key in first.cells.keys().filter(|key| Region::of(key.1) == region) {
                for (symbol, &colour) in (0..).zip(&palette.colours).skip(1) {
                    symbols.paint(key, symbol, &stepped_cells(&first, colour, key));
                }
            }
            let surroundings = SteadyRegion {
                first: first.clone(),
                region,
                marker: self.template.marker(region),
                colours: palette.colours.clone(),
                is_whole: palette.is_whole,
                is_read_across: !self.tables.acting_on(region.other()).is_idle(),
            };
            // Cells that are not stepped can still give their neighbours a window that is not all fill.
            let unstepped = first.cells.keys().filter(|key| key.1 == 0 || key.1 == -1);
            let Some(part) = Part::new(&symbols, unstepped, circuits, Box::new(surroundings), room) else {
                return Ok(Err(sliced::TOO_LARGE));
            };
            room -= part.memory();
            parts.push(part);
        }
        for (region, palette) in changing() {
            let (colours, bits) = (&palette.colours, 8 * width.bytes());
            host.explain(
                "bit-sliced",
                format_args!("the {region} region's table is a {bits}-bit circuit over colours {colours:?}"),
            );
        }
        Ok(Ok(Box::new(SlicedPlayfield { sliced: Sliced::new(parts, width, true, kernels.clone()), first, palettes })))
    }
}

struct SlicedPlayfield {
    sliced: Sliced,
    /// It has the cells that are not stepped.
    first: Playfield,
    palettes: Palettes,
}

impl SlicedPlayfield {
    /// The colours that are stepped in the block at `key`.
    fn colours(&self, key: Key) -> &[Colour] {
        self.palettes[Region::of(key.1) as usize].as_ref().map_or(&[], |palette| &palette.colours)
    }
}

impl Optimised for SlicedPlayfield {
    fn run(
        &mut self,
        budget: u64,
        most_bytes: usize,
        threads: &mut Threads,
        host: &mut Host,
    ) -> (u64, Option<TierStop>) {
        self.sliced.run(budget, most_bytes.saturating_sub(self.first.memory()), threads, host)
    }

    fn cells(&self) -> Cells {
        let mut cells = Cells::default();
        for (key, block) in self.first.cells.blocks() {
            let stepped = self.colours(key).iter().skip(1).map(|&colour| stepped_cells(&self.first, colour, key));
            let stepped = stepped.fold([0; ROWS], |any, cells| from_fn(|row| any[row] | cells[row]));
            for (index, plane) in block.planes().iter().enumerate() {
                cells.paint(key, 1 << index, &from_fn(|row| plane[row] & !stepped[row]));
            }
        }
        for (key, block) in self.sliced.cells().blocks() {
            let colours = self.colours(key);
            for (symbol, colour) in (0..).zip(colours).skip(1) {
                cells.paint(key, colour ^ colours[0], &holding(block.planes(), symbol));
            }
        }
        cells
    }

    fn memory(&self) -> usize {
        self.sliced.memory() + self.first.memory()
    }
}
