//! What a cell holds after some step, and which rules fired in that step.

use std::rc::Rc;

use serde::Serialize;

use crate::debug::breakpoints::Breakpoints;
use crate::debug::journal::{Journal, Place};
use crate::debug::rulebook::RuleId;
use crate::lang::FrontEnd;
use crate::problem::Range;
use crate::replay::Replay;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::system::clock::Instant;
use crate::runtime::base::printable::printable;
use crate::runtime::base::view::View;
use crate::source::Text;
use crate::view::inspector::Inspector;
use crate::view::timeline::{Timeline, is_small};

/// The most rules that are named.
const MOST_RULES: usize = 8;

/// What is known of one cell, or of a whole step.
#[derive(Serialize)]
pub struct Findings {
    /// Each value that the cell holds, after what it is called.
    values: Vec<(&'static str, String)>,
    /// The rules that fired. It is `None` if the state is too large to find them.
    rules: Option<Vec<String>>,
    /// Where those rules are written.
    ranges: Vec<Range>,
}

/// Repeats single steps, to learn their rules.
pub struct Probe {
    inspector: Inspector,
    replay: Replay,
    /// The last step that the inspector was given.
    tried: Option<u64>,
}

impl Probe {
    /// A probe for the program that was parsed from `text`.
    pub fn new(front_end: &Rc<dyn FrontEnd>, text: &Text) -> Self {
        let inspector = Inspector::new(front_end.clone(), front_end.rulebook(text), Breakpoints::default());
        Self { inspector, replay: Replay::default(), tried: None }
    }

    /// Looks at `cell` after `step`, or with no cell at the whole step. It is `None` if `deadline` comes first.
    pub fn look(
        &mut self,
        timeline: &Timeline,
        step: u64,
        cell: Option<(i64, i64)>,
        deadline: Instant,
    ) -> Result<Option<Findings>, Fault> {
        if self.tried != Some(step) {
            let before = step.saturating_sub(1);
            let Some(machine) = self.replay.reach(timeline, before, deadline)? else { return Ok(None) };
            let state = machine.state();
            self.inspector.look_at(&timeline.subject, step, is_small(&*state).then(|| (before, state.saved())));
            self.tried = Some(step);
        }
        let Some(machine) = self.replay.reach(timeline, step, deadline)? else { return Ok(None) };
        let (state, journal) = (machine.state(), &self.inspector.journal);
        let (values, rules) = match cell {
            Some(cell) => (values(&self.inspector, state.view(), cell), rules_at(journal, place(state.view(), cell))),
            None => (Vec::new(), journal.rules_fired()),
        };
        let rulebook = &journal.rulebook;
        let labels = rules.iter().take(MOST_RULES).map(|&rule| rulebook.label(rule));
        Ok(Some(Findings {
            values,
            rules: self.inspector.is_informed().then(|| labels.collect()),
            ranges: Range::list(rules.iter().flat_map(|&rule| &rulebook.rules[rule].spans), &rulebook.text),
        }))
    }
}

fn place(view: &dyn View, (x, y): (i64, i64)) -> Place {
    if view.is_plane() { Place::OnPlane { x, y } } else { Place::OnLine(x.into()) }
}

fn values(inspector: &Inspector, view: &dyn View, (x, y): (i64, i64)) -> Vec<(&'static str, String)> {
    let mut values = inspector.values(place(view, (x, y)));
    if values.is_empty() {
        let mut symbol = [0];
        view.sample_row(x, y, 1, &mut symbol);
        values.push(("holds", format!("'{}'", printable(&view.symbol_name(symbol[0])))));
    }
    values
}

/// The rules that matched `cell`, or if none did, those that wrote to it.
fn rules_at(journal: &Journal, cell: Place) -> Vec<RuleId> {
    let matched = journal.firings.iter().filter(|firing| firing.place == cell).map(|firing| firing.rule);
    let wrote = journal.changes.iter().filter(|change| change.place == cell).map(|change| change.rule);
    let mut rules = Vec::from_iter(matched);
    if rules.is_empty() {
        rules.extend(wrote);
    }
    rules.sort_unstable();
    rules.dedup();
    rules
}
