//! A turmite's first state, which is a blank plane or a snapshot's.

use std::fmt;

use crate::runtime::base::codec::{Decoder, Malformed, codec, require};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::setup::Setup;
use crate::runtime::walker::{
    Area, HeadState, Point, Ray, ShiftLines, SparseGrid, Symbol, TILE_SIDE, Trail, WalkerState,
};

/// The ways that a turmite can face, clockwise, and their names.
pub const HEADINGS: [(Point, &str); 4] =
    [(Point::new(0, -1), "up"), (Point::new(1, 0), "right"), (Point::new(0, 1), "down"), (Point::new(-1, 0), "left")];

/// What a turmite carries from one step to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Control {
    /// Its state, as the program numbers it.
    pub state: u32,
    /// An index into [`HEADINGS`].
    pub heading: usize,
}

impl Control {
    /// The inverse of [`Control::number`].
    pub fn numbered(number: u32) -> Self {
        Self { state: number / 4, heading: number as usize % 4 }
    }

    /// Its number in the IR and in snapshots.
    pub fn number(self) -> u32 {
        4 * self.state + self.heading as u32
    }
}

/// What is needed to read and print a turmite's states.
#[derive(Clone, Debug)]
pub struct TurmiteNotation {
    /// The program on one line, for the RLE's header.
    pub rule: String,
    /// How many colours it has, from 1 to 256.
    pub colours: usize,
    /// How many states it has.
    pub states: u32,
}
codec!(struct TurmiteNotation { rule, colours, states });

impl TurmiteNotation {
    /// The state that a run starts from, and the steps that led to it.
    pub fn first_state(&self, setup: &Setup) -> Result<(WalkerState, u64), Fault> {
        let blank = || WalkerState { grid: SparseGrid::default(), head: HeadState::unbounded(Point::HERE, 0) };
        Ok(setup.resume.as_ref().map_or_else(|| Ok((blank(), 0)), |body| self.restore(body, setup.room_to_load()))?)
    }

    fn restore(&self, body: &[u8], room: usize) -> Result<(WalkerState, u64), Malformed> {
        let mut input = Decoder::new(body);
        let (steps, cell, control) = (input.get()?, input.get()?, input.get()?);
        require(is_in_range(cell), "the head is too far out")?;
        require(Control::numbered(control).state < self.states, "the state is not one of the program's")?;
        let mut grid = SparseGrid::default();
        while let Some(start) = input.get::<Option<Point>>()? {
            let colours = input.get_bytes()?;
            require(is_in_range(start), "a cell is too far out")?;
            require(colours.len() <= TILE_SIDE as usize, "a stretch of cells is too long")?;
            require(
                colours.iter().all(|&colour| usize::from(colour) < self.colours),
                "a colour is not one of the program's",
            )?;
            grid.write(start, &Vec::from_iter(colours.iter().copied().map(Symbol::from)));
            require(grid.memory() <= room, "the plane is too large for the memory limit")?;
        }
        if !input.is_at_end() {
            self.restore_trail(&mut input, &mut grid)?;
        }
        input.finish().map(|()| (WalkerState { grid, head: HeadState::unbounded(cell, control) }, steps))
    }

    fn restore_trail(&self, input: &mut Decoder<'_>, grid: &mut SparseGrid) -> Result<(), Malformed> {
        let lines = ShiftLines { shift: input.get()? };
        require(lines.shift != Point::HERE && is_in_range(lines.shift), "the trail's shift is out of range")?;
        let (stored, mut cells) = (grid.occupied().map(|(cell, _)| cell), 0u64);
        let mut trail = Trail::along(lines);
        for _ in 0..input.get_length()? {
            let ((first, length), colour): ((Point, u64), u32) = (input.get()?, input.get()?);
            let fits = length > 0 && u128::from(length) * lines.shift.length() as u128 <= 1 << 61;
            require(
                fits && is_in_range(first) && is_in_range(lines.cell(first, length as i64 - 1)),
                "a ray is too far out",
            )?;
            require((1..self.colours).contains(&(colour as usize)), "a colour is not one of the program's")?;
            let (line, place) = lines.locate(first);
            require(trail.rays().last().is_none_or(|last| last.line < line), "the rays are out of order")?;
            cells = cells.checked_add(length).ok_or(Malformed("the trail is too long"))?;
            trail.extend(Ray { line, places: place..place + length as i64, symbol: colour as Symbol });
        }
        for cell in stored {
            cells = cells.checked_add(1).ok_or(Malformed("the trail is too long"))?;
            require(trail.get(cell) == 0, "a cell is given twice")?;
        }
        grid.trail = trail;
        Ok(())
    }
}

fn is_in_range(cell: Point) -> bool {
    Area::REACHABLE.contains(cell)
}

impl fmt::Display for TurmiteNotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "RLE of {} colours", self.colours)?;
        writeln!(f, "states are in fours, facing {}", HEADINGS.map(|(_, name)| name).join(", "))
    }
}
