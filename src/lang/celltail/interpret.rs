//! The interpreter: every cell, every generation, against the syntax tree.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::matcher::{Abandoned, Matcher, OUT_OF_MEMORY};
use super::syntax::{CellTail, Rule};
use super::value::Value;
use super::why;
use crate::debug::debuggable::{Debuggable, Why};
use crate::debug::journal::{Journal, Place};
use crate::debug::rulebook::{RuleEntry, Rulebook};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Host;
use crate::runtime::base::machine::{Advance, Machine, State, Status};
use crate::runtime::base::setup::Setup;
use crate::runtime::notation::terms::RowState;
use crate::runtime::terms::{Item, RowView, Site};
use crate::source::Text;

/// What a cell has from the left, from above and from the right.
type Cell = [Value; 3];

const BLANK: Cell = [const { Value::Nothing }; 3];

/// What those three are called.
const INPUTS: [&str; 3] = [" from the left", " from above", " from the right"];

/// About what a pair takes.
const TUPLE_BYTES: usize = 96;

/// The rules, and then the rows of each function.
pub fn rulebook(program: &CellTail, text: &Text) -> Rulebook {
    // A row's text starts at its `fn`, unless a comment stands in the way.
    let whole_row = |row: &Rule| {
        let before_name = text.content[..row.span().start].trim_end().trim_end_matches(|c: char| !c.is_whitespace());
        before_name.trim_end().strip_suffix("fn").map_or(row.span().start, str::len)..row.span().end
    };
    let spans = program.rules.iter().map(Rule::span).chain(program.functions.iter().flatten().map(whole_row));
    Rulebook::new(text, spans.map(RuleEntry::written))
}

/// Starts the interpreter.
pub fn start(program: Rc<CellTail>, setup: &Setup) -> Result<Box<dyn Debuggable>, Fault> {
    let (first, mut tuples) = (program.notation.first_row(setup, TUPLE_BYTES)?, Vec::new());
    let value = |item: Item, tuples: &[Value]| match item {
        Item::Nothing => Value::Nothing,
        Item::Number(number) => Value::Number(number),
        Item::Tuple(index) => tuples[index].clone(),
    };
    for fields in first.forest.tuples() {
        tuples.push(Value::tuple(fields.iter().map(|&field| value(field, &tuples)).collect()));
    }
    let cells = (0..first.length()).map(|index| first.cell(index).map(|item| value(item, &tuples))).collect();
    Ok(Box::new(Interpreter {
        program,
        cells,
        grown_left: first.grown_left,
        fired: Vec::new(),
        warned: BTreeSet::new(),
    }))
}

struct Interpreter {
    program: Rc<CellTail>,
    cells: Vec<Cell>,
    grown_left: usize,
    /// The rules that changed something in the last generation.
    fired: Vec<Site>,
    /// The calls that have matched no row.
    warned: BTreeSet<Site>,
}

impl Interpreter {
    /// Does one generation, and says whether it changed anything.
    fn generation(&mut self, host: &mut Host, mut journal: Option<&mut Journal>) -> Result<bool, Abandoned> {
        let program = &*self.program;
        program.notation.generations_left(host.steps)?;
        // The next row has a spare cell at each end, so cell `index` is at `index + 1`.
        let mut next = [&[BLANK], &self.cells[..], &[BLANK]].concat();
        let (mut fired, mut grows_right) = (Vec::new(), false);
        let rows_used = journal.is_some().then(Vec::new);
        let mut matcher = Matcher { program, host, warned: &mut self.warned, rows_used };
        let place = |index: usize| Place::OnLine(index as i128 - 1 - self.grown_left as i128);
        for (index, cell) in self.cells.iter().enumerate().filter(|(_, cell)| **cell != BLANK) {
            let found = matcher.first_match(&program.rules, &Value::tuple(cell.to_vec()))?;
            if let (Some(journal), Some(rows_used)) = (&mut journal, &mut matcher.rows_used) {
                let rules = found.iter().map(|&(id, _)| id).chain(rows_used.drain(..));
                rules.for_each(|id| journal.fire(id, place(index + 1)));
            }
            let Some((id, result)) = found else { continue };
            let rule = &program.rules[id];
            let sent = match result.fields() {
                None => [Value::Nothing, result, Value::Nothing],
                Some([left, down, right]) => [left.clone(), down.clone(), right.clone()],
                Some(fields) => return Err(program.notation.wrong_result_size(rule.site(), fields.len()).into()),
            };
            grows_right = index + 1 == self.cells.len();
            let mut is_change = grows_right;
            for (way, value) in sent.into_iter().enumerate() {
                let input = &mut next[index + way][2 - way];
                if *input != value {
                    if let Some(journal) = &mut journal {
                        journal.write_part(id, place(index + way), INPUTS[2 - way], &*input, &value);
                    }
                    (*input, is_change) = (value, true);
                }
            }
            fired.extend(is_change.then(|| rule.site()));
        }
        if !grows_right {
            next.pop();
        }
        if next[0] == BLANK {
            next.remove(0);
        } else {
            self.grown_left += 1;
        }
        (self.cells, self.fired) = (next, fired);
        Ok(!self.fired.is_empty())
    }

    fn cell(&self, place: Place) -> &Cell {
        let Place::OnLine(x) = place else { return &BLANK };
        let index = usize::try_from(x + self.grown_left as i128).ok();
        index.and_then(|index| self.cells.get(index)).unwrap_or(&BLANK)
    }

    fn row_state(&self) -> RowState<'_, &Value> {
        let row = RowView {
            grown_left: self.grown_left,
            length: self.cells.len(),
            cell: Box::new(|index| self.cells[index].each_ref()),
            fired: &self.fired,
        };
        RowState { notation: &self.program.notation, row }
    }
}

impl Debuggable for Interpreter {
    fn step(&mut self, host: &mut Host, journal: Option<&mut Journal>) -> Result<Advance, Fault> {
        if host.steps == 0 {
            self.row_state().trace(0, host);
        }
        let outcome = if host.has_room(self.memory()) { self.generation(host, journal) } else { Err(OUT_OF_MEMORY) };
        match outcome {
            Ok(is_change) => {
                self.row_state().trace(host.steps + 1, host);
                Ok(Advance { steps: 1, stop: (!is_change).then_some(Status::Halted) })
            }
            Err(Abandoned::Limit(status)) => Ok(Advance::stopped(0, status)),
            Err(Abandoned::Fault(fault)) => Err(*fault),
        }
    }

    fn values(&self, cell: Place) -> Vec<(&'static str, String)> {
        INPUTS.iter().zip(self.cell(cell)).map(|(name, value)| (name.trim_start(), value.to_string())).collect()
    }

    fn why(&self, cell: Place, rulebook: &mut Rulebook) -> Option<Why> {
        Some(why::why(&self.program, self.cell(cell), rulebook))
    }
}

impl Machine for Interpreter {
    fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        self.advance_plainly(budget, host)
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(self.row_state())
    }

    fn memory(&self) -> usize {
        2 * size_of_val(&self.cells[..]) + Value::memory()
    }
}
