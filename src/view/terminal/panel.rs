//! The lines under the state, which tell of one cell, of all cells or of the last step.

use crate::debug::debuggable::NearMiss;
use crate::debug::journal::{Change, Place};
use crate::debug::rulebook::RuleId;
use crate::runtime::base::quantity::show_count;
use crate::runtime::base::view::View;
use crate::view::inspector::Inspector;

/// The most changes that are listed for one step.
const MOST_CHANGES: usize = 1000;

/// What the lines tell of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Panel {
    /// The cell under the cursor: its whole value, and the rule that it used.
    Cell,
    /// The cells of a line round the cursor, one on each line.
    Row,
    /// Why the cell under the cursor does not match.
    Why,
    /// What the last step changed.
    Changes,
}

/// A panel's text.
#[derive(Default)]
pub struct PanelText {
    /// What it is about.
    pub title: String,
    /// Its lines, which may be of any length.
    pub lines: Vec<String>,
    /// The rule that it is about, and any part of it that fails.
    pub near_miss: Option<NearMiss>,
}

/// The cell at a column and row of `view`.
pub fn place(view: &dyn View, (x, y): (i64, i64)) -> Place {
    if view.is_plane() { Place::OnPlane { x, y } } else { Place::OnLine(x.into()) }
}

/// What a panel is made from.
pub struct Reporter<'a> {
    /// The state.
    pub view: &'a dyn View,
    /// Its step.
    pub step: u64,
    /// What the interpreter knows of it.
    pub inspector: &'a mut Inspector,
    /// The cursor's column and row.
    pub cursor: (i64, i64),
}

impl Reporter<'_> {
    /// The text of `panel`, for which there are `height` lines.
    pub fn contents(&mut self, panel: Panel, height: usize) -> PanelText {
        let (cell, step) = (place(self.view, self.cursor), show_count(self.step));
        let title = match panel {
            Panel::Cell => format!("{cell} after step {step}"),
            Panel::Row => format!("each cell after step {step}: the rule that it used, and its values"),
            Panel::Why => format!("{cell} in the next step"),
            Panel::Changes => format!("changes in step {step}"),
        };
        let mut near_miss = None;
        let lines = match panel {
            _ if !self.inspector.is_informed() => {
                vec!["rules are shown once the run rests, if its state is not too large".to_owned()]
            }
            Panel::Cell => self.cell(cell),
            Panel::Row => self.row(height),
            Panel::Why => match self.inspector.why(cell) {
                Some(why) => {
                    let lines = why.lines(&self.inspector.journal.rulebook);
                    near_miss = why.nearest;
                    lines
                }
                None => vec!["only CellTail's and Didigm's rules can say why they do not match".to_owned()],
            },
            Panel::Changes => {
                let mut all = self.inspector.journal.explanation();
                let mut lines = Vec::from_iter(all.by_ref().take(MOST_CHANGES));
                lines.extend(all.next().map(|_| "...".to_owned()));
                lines
            }
        };
        PanelText { title, lines, near_miss }
    }

    fn name(&self, x: i64, y: i64) -> String {
        let mut symbol = [0];
        self.view.sample_row(x, y, 1, &mut symbol);
        self.view.symbol_name(symbol[0])
    }

    fn cell(&mut self, cell: Place) -> Vec<String> {
        let values = self.inspector.values(cell);
        let mut lines = Vec::from_iter(values.iter().map(|(name, value)| format!("{name}: {value}")));
        if lines.is_empty() {
            let (x, y) = self.cursor;
            let row = |y| String::from_iter((x - 1..=x + 1).map(|x| self.name(x, y)));
            let rows = if self.view.is_plane() { Vec::from_iter((y - 1..=y + 1).map(row)) } else { vec![row(y)] };
            lines.push(format!("it holds '{}', in the neighbourhood '{}'", self.name(x, y), rows.join("' '")));
        }
        let next = self.inspector.why(cell).map(|why| format!("next step: {}", why.verdict));
        let (journal, mut used) = (&self.inspector.journal, Vec::new());
        for rule in self.inspector.rules_used(cell) {
            if !used.contains(&rule) {
                used.push(rule);
            }
        }
        let describe =
            |&rule: &RuleId| format!("it used {}  {}", journal.rulebook.label(rule), journal.rulebook.quote(rule));
        lines.extend(used.iter().map(describe).chain(used.is_empty().then(|| "it used no rule".to_owned())));
        lines.extend(next);
        let describe = |Change { rule, part, values: [old, new], .. }: &Change| {
            format!("changed{part}: {old} -> {new} by {}", journal.rulebook.label(*rule))
        };
        lines.extend(journal.changes.iter().filter(|change| change.place == cell).map(describe));
        lines
    }

    fn row(&self, height: usize) -> Vec<String> {
        let (extent, cursor, height) = (self.view.extent(), self.cursor.0, height as i64);
        let (left, end) = (extent.left.min(cursor), extent.left.saturating_add_unsigned(extent.width).max(cursor + 1));
        let first = (cursor - height / 2).min(end - height).max(left);
        let line = |x: i64| {
            let (cell, rulebook) = (place(self.view, (x, self.cursor.1)), &self.inspector.journal.rulebook);
            let rule = self.inspector.rules_used(cell).next().map(|rule| rulebook.spelling(rule));
            let values = Vec::from_iter(self.inspector.values(cell).into_iter().map(|(_, value)| value));
            let values = if values.is_empty() { self.name(x, self.cursor.1) } else { values.join(", ") };
            format!("{} {x:4}  {:8}  {values}", if x == cursor { '>' } else { ' ' }, rule.as_deref().unwrap_or("-"))
        };
        (first..end.min(first + height)).map(line).collect()
    }
}
