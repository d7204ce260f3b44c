//! The interpreter of any language with a tape. Each language gives it a function that does one step.

use std::collections::{BTreeMap, VecDeque};

use crate::debug::debuggable::Debuggable;
use crate::debug::journal::{Journal, Place};
use crate::debug::rulebook::RuleId;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::machine::{Advance, Machine, State, Status};
use crate::runtime::base::setup::{Format, Setup};
use crate::runtime::notation::tape::{Notation, TapeState};
use crate::runtime::tape::{self, Configuration, HALTED, PatternRun};

/// An endless tape of symbols, with 0 as background, and a pointer.
pub struct PlainTape {
    /// Always includes the cell under the pointer.
    cells: VecDeque<u8>,
    /// The position of the first of `cells`.
    start: i128,
    /// An index into `cells`.
    pointer: usize,
    /// While a step is being explained, what each cell that it has written held before it.
    overwritten: Option<BTreeMap<i128, u8>>,
}

impl PlainTape {
    /// The symbol `offset` cells right of the pointer.
    pub fn read(&self, offset: isize) -> u8 {
        self.pointer.checked_add_signed(offset).and_then(|index| self.cells.get(index)).copied().unwrap_or(0)
    }

    /// Writes under the pointer.
    #[inline]
    pub fn write(&mut self, symbol: u8) {
        if self.overwritten.is_some() {
            self.keep_old_symbol();
        }
        self.cells[self.pointer] = symbol;
    }

    #[cold]
    fn keep_old_symbol(&mut self) {
        let (position, old) = (self.head(), self.read(0));
        self.overwritten.get_or_insert_default().entry(position).or_insert(old);
    }

    fn head(&self) -> i128 {
        self.start + self.pointer as i128
    }

    /// Moves the pointer `distance` cells to the right.
    #[inline]
    pub fn shift(&mut self, distance: isize) {
        while self.pointer.checked_add_signed(distance).is_none() {
            self.cells.push_front(0);
            self.start -= 1;
            self.pointer += 1;
        }
        self.pointer = self.pointer.wrapping_add_signed(distance);
        while self.pointer >= self.cells.len() {
            self.cells.push_back(0);
        }
    }
}

/// What a step did.
pub struct Taken {
    /// The rule that it followed.
    pub rule: RuleId,
    /// The next state, or `None` to halt.
    pub next: Option<usize>,
}

/// Starts an interpreter. `step` takes a state, and does one step.
pub fn interpreter(
    notation: Notation,
    setup: &Setup,
    step: impl Fn(usize, &mut PlainTape) -> Taken + 'static,
) -> Result<Box<dyn Debuggable>, Fault> {
    let first = notation.start(setup)?;
    let span = first.span();
    if first.length() > setup.room_to_load() as u128 {
        return Err(Fault::new(format!("a tape of {} cells is too large for the interpreter", first.length())));
    }
    let mut cells = vec![0; first.length() as usize];
    first.tape.reader(span.start).read(&mut cells);
    let (pointer, state) = ((first.head - span.start) as usize, first.state);
    let tape = PlainTape { cells: cells.into(), start: span.start, pointer, overwritten: None };
    Ok(Box::new(Interpreter { notation, tape, state, step, format: setup.format }))
}

struct Interpreter<F> {
    notation: Notation,
    tape: PlainTape,
    /// The next state, or [`HALTED`]. Copying an `Option` here stalls the processor, and triples the time of a step.
    state: u32,
    step: F,
    format: Option<Format>,
}

impl<F: Fn(usize, &mut PlainTape) -> Taken> Interpreter<F> {
    /// Does one step from `state`, and writes it into `journal`.
    #[inline(never)]
    fn record_step(&mut self, state: usize, journal: &mut Journal) -> Taken {
        let place = Place::OnLine(self.tape.head());
        self.tape.overwritten = journal.keeps_changes().then(BTreeMap::new);
        let taken = (self.step)(state, &mut self.tape);
        journal.fire(taken.rule, place);
        let Some(overwritten) = self.tape.overwritten.take() else { return taken };
        for (position, old) in overwritten {
            let new = self.tape.cells[(position - self.tape.start) as usize];
            let [old, new] = [old, new].map(|symbol| char::from(self.notation.alphabet.0[usize::from(symbol)]));
            journal.write(taken.rule, Place::OnLine(position), old, new);
        }
        taken
    }
}

impl<F: Fn(usize, &mut PlainTape) -> Taken> Debuggable for Interpreter<F> {
    #[inline]
    fn step(&mut self, host: &mut Host, journal: Option<&mut Journal>) -> Result<Advance, Fault> {
        if self.state == HALTED {
            return Ok(Advance::stopped(0, Status::Halted));
        } else if !host.has_room(self.tape.cells.len()) {
            return Ok(Advance::stopped(0, Status::MemoryLimit));
        }
        let next_state = |taken: Taken| taken.next.map_or(HALTED, |state| state as u32);
        self.state = match journal {
            Some(journal) => next_state(self.record_step(self.state as usize, journal)),
            None => next_state((self.step)(self.state as usize, &mut self.tape)),
        };
        Ok(Advance { steps: 1, stop: (self.state == HALTED).then_some(Status::Halted) })
    }

    fn step_work(&self) -> Work {
        16
    }
}

impl<F: Fn(usize, &mut PlainTape) -> Taken> Machine for Interpreter<F> {
    fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        self.advance_plainly(budget, host)
    }

    fn state(&self) -> Box<dyn State + '_> {
        let PlainTape { cells, start, .. } = &self.tape;
        let runs = <[_; 2]>::from(cells.as_slices()).map(|half| PatternRun { pattern: half.into(), count: 1 });
        let configuration = Configuration {
            tape: tape::Tape { start: *start, runs: runs.into() },
            head: self.tape.head(),
            state: self.state,
        };
        Box::new(TapeState { notation: &self.notation, configuration, format: self.format })
    }

    fn memory(&self) -> usize {
        self.tape.cells.len()
    }
}
