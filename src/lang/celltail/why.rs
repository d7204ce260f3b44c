//! Why a cell matches nothing: the rule that comes nearest, and the part of its pattern that fails.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::mem::discriminant;
use std::time::Duration;

use super::matcher::{Abandoned, Matcher};
use super::syntax::{CellTail, Kind, Node};
use super::value::Value;
use crate::debug::debuggable::{NearMiss, Why};
use crate::debug::rulebook::{RuleId, Rulebook};
use crate::runtime::base::host::Host;
use crate::runtime::base::os::memory::default_memory_cap;
use crate::runtime::base::os::system::clock::Instant;

/// A pattern may compute for any length of time, and someone is waiting.
const PATIENCE: Duration = Duration::from_secs(5);

/// How the rules meet `cell`. If one matches, the nearest miss is among those before it.
pub fn why(program: &CellTail, cell: &[Value; 3], rulebook: &Rulebook) -> Why {
    if cell.iter().all(|value| *value == Value::Nothing) {
        return Why { verdict: "it is all N, so it is skipped".to_owned(), nearest: None };
    }
    let (mut host, value) = (Host::new(0, default_memory_cap()), Value::tuple(cell.to_vec()));
    host.set_time_limit(Some(PATIENCE), Instant::now());
    let mut matcher = Matcher { program, host: &mut host, warned: &mut BTreeSet::new(), rows_used: None };
    let mut verdict = "no rule matches it".to_owned();
    let mut misses = Vec::new();
    for (id, rule) in program.rules.iter().enumerate() {
        let variables = vec![Value::Nothing; rule.variables];
        let mut trial =
            RuleCheck { matcher: &mut matcher, rulebook, rule: id, variables, score: Score::default(), miss: None };
        let outcome = trial.compare(&rule.pattern, &value);
        match (trial.miss, outcome) {
            // Matching ends at the first part that fails, so a fault after that part would never be met.
            (Some(miss), _) => misses.push((trial.score, miss)),
            (None, outcome) => {
                let verb = if outcome.is_ok() { "matches" } else { "stops the run in the pattern of" };
                verdict = format!("it {verb} {}  {}", rulebook.label(id), rulebook.quote(id));
                break;
            }
        }
    }
    let nearest = misses.into_iter().min_by_key(|(score, _)| (score.distance, Reverse(score.agreements), score.gap));
    Why { verdict, nearest: nearest.map(|(_, miss)| miss) }
}

/// How near a pattern is to a value.
#[derive(Clone, Copy, Default)]
struct Score {
    /// 1 for each part that is wrong, or 2 if the value there is not even of the right kind.
    distance: usize,
    /// The parts that ask for something and get it. `N` is not counted, since most values are that.
    agreements: usize,
    /// How far the wrong numbers are from those that are asked for.
    gap: u64,
}

/// One rule held against a cell. Unlike matching, this goes on past a part that fails.
struct RuleCheck<'a, 'm> {
    matcher: &'a mut Matcher<'m>,
    rulebook: &'a Rulebook,
    rule: RuleId,
    variables: Vec<Value>,
    score: Score,
    /// The first part that failed.
    miss: Option<NearMiss>,
}

impl RuleCheck<'_, '_> {
    fn compare(&mut self, pattern: &Node, value: &Value) -> Result<(), Abandoned> {
        match (&pattern.kind, value.fields()) {
            (Kind::Tuple(parts), Some(fields)) if parts.len() == fields.len() => {
                self.score.agreements += 1;
                parts.iter().zip(fields).try_for_each(|(part, field)| self.compare(part, field))
            }
            (Kind::List(items), _) if let Some(fields) = elements(value, items.len()) => {
                self.score.agreements += usize::from(!items.is_empty());
                items.iter().zip(fields).try_for_each(|(item, field)| self.compare(item, field))
            }
            (Kind::All(parts), _) => parts.iter().try_for_each(|part| self.compare(part, value)),
            (kind, _) if self.matcher.matches(pattern, value, &mut self.variables)? => {
                self.score.agreements += usize::from(!matches!(kind, Kind::Wildcard | Kind::Bind(_) | Kind::Nothing));
                Ok(())
            }
            _ => self.fail(pattern, value),
        }
    }

    fn fail(&mut self, pattern: &Node, value: &Value) -> Result<(), Abandoned> {
        let (wanted, is_of_right_kind) = match &pattern.kind {
            Kind::Tuple(parts) => (format!("a tuple of {}", parts.len()), value.fields().is_some()),
            Kind::List(items) => (format!("a list of {}", items.len()), value.fields().is_some()),
            Kind::Any(_) => ("one of these".to_owned(), *value != Value::Nothing),
            Kind::Range(low, high) => (self.range([low, high])?, *value != Value::Nothing),
            _ => {
                let wanted = self.matcher.evaluate(pattern, &self.variables)?;
                if let (&Value::Number(wanted), &Value::Number(found)) = (&wanted, value) {
                    self.score.gap = self.score.gap.saturating_add(wanted.abs_diff(found));
                }
                (wanted.to_string(), discriminant(&wanted) == discriminant(value))
            }
        };
        self.score.distance += if is_of_right_kind { 1 } else { 2 };
        if self.miss.is_none() {
            let (line, column) = self.rulebook.text.locate(pattern.span.start);
            let part = self.rulebook.quote_span(&pattern.span);
            let cause = format!("`{part}` at {line}:{column} needs {wanted}, but the cell has {value} there");
            self.miss = Some(NearMiss { rule: self.rule, part: Some(pattern.span.clone()), cause });
        }
        Ok(())
    }

    /// What a range asks for. Neither of its ends is in it, which often surprises.
    fn range(&mut self, ends: [&Option<Box<Node>>; 2]) -> Result<String, Abandoned> {
        let mut limits = Vec::new();
        for (end, side) in ends.into_iter().zip(["above", "below"]) {
            if let Some(end) = end {
                limits.push(format!("{side} {}", self.matcher.evaluate(end, &self.variables)?));
            }
        }
        Ok(format!("a value {}", limits.join(" and ")))
    }
}

/// The elements of a list, if it has exactly `length`.
fn elements(mut list: &Value, length: usize) -> Option<Vec<&Value>> {
    let mut elements = Vec::new();
    for _ in 0..length {
        let [first, rest] = list.fields()? else { return None };
        elements.push(first);
        list = rest;
    }
    (*list == Value::Nothing).then_some(elements)
}
