//! The interpreter's matching of patterns and evaluation of expressions.

use std::collections::BTreeSet;

use super::syntax::{CellTail, Kind, Node, Rule, site};
use super::value::Value;
use crate::debug::rulebook::RuleId;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Host;
use crate::runtime::base::machine::Status;
use crate::runtime::terms::Site;

/// About how many nanoseconds it takes to try one rule.
const RULE_WORK: u64 = 32;

/// Why a generation is abandoned.
pub enum Abandoned {
    Fault(Box<Fault>),
    Limit(Status),
}

impl From<Fault> for Abandoned {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault.into())
    }
}

/// The memory limit.
pub const OUT_OF_MEMORY: Abandoned = Abandoned::Limit(Status::MemoryLimit);

/// Matches and evaluates.
pub struct Matcher<'a> {
    /// The program.
    pub program: &'a CellTail,
    /// Its limits, and where warnings go.
    pub host: &'a mut Host,
    /// The calls that have matched no row.
    pub warned: &'a mut BTreeSet<Site>,
    /// The rows of functions that have matched, if they are wanted. They are numbered on from the rules.
    pub rows_used: Option<Vec<RuleId>>,
}

impl Matcher<'_> {
    /// The index and the result of the first of `rules` that matches `value`.
    pub fn first_match(&mut self, rules: &[Rule], value: &Value) -> Result<Option<(usize, Value)>, Abandoned> {
        let mut variables = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            if let Some(status) = self.host.spend_and_poll(RULE_WORK) {
                return Err(Abandoned::Limit(status));
            }
            variables.resize(rule.variables, Value::Nothing);
            if self.matches(&rule.pattern, value, &mut variables)? {
                return Ok(Some((index, self.evaluate(&rule.result, &variables)?)));
            }
        }
        Ok(None)
    }

    /// Whether `value` matches `pattern`, whose variables are bound on the way.
    pub fn matches(&mut self, pattern: &Node, value: &Value, variables: &mut [Value]) -> Result<bool, Abandoned> {
        match &pattern.kind {
            Kind::Wildcard => {}
            &Kind::Bind(slot) => variables[slot] = value.clone(),
            Kind::Tuple(parts) => {
                let Some(fields) = value.fields().filter(|fields| fields.len() == parts.len()) else {
                    return Ok(false);
                };
                for (part, field) in parts.iter().zip(fields) {
                    if !self.matches(part, field, variables)? {
                        return Ok(false);
                    }
                }
            }
            Kind::List(items) => {
                let mut rest = value;
                for item in items {
                    match rest.fields() {
                        Some([first, others]) if self.matches(item, first, variables)? => rest = others,
                        _ => return Ok(false),
                    }
                }
                return Ok(*rest == Value::Nothing);
            }
            Kind::All(parts) | Kind::Any(parts) => {
                let deciding = matches!(pattern.kind, Kind::Any(_));
                for part in parts {
                    if self.matches(part, value, variables)? == deciding {
                        return Ok(deciding);
                    }
                }
                return Ok(!deciding);
            }
            Kind::Range(low, high) => {
                for (end, side) in [(low, std::cmp::Ordering::Greater), (high, std::cmp::Ordering::Less)] {
                    if let Some(end) = end
                        && value.compare(&self.evaluate(end, variables)?) != side
                    {
                        return Ok(false);
                    }
                }
            }
            _ => return Ok(*value == self.evaluate(pattern, variables)?),
        }
        Ok(true)
    }

    /// The value of an expression.
    pub fn evaluate(&mut self, node: &Node, variables: &[Value]) -> Result<Value, Abandoned> {
        let mut operands = Vec::new();
        for child in node.children() {
            operands.push(self.evaluate(child, variables)?);
        }
        self.combine(node, operands, variables)
    }

    #[inline(never)]
    fn combine(&mut self, node: &Node, mut operands: Vec<Value>, variables: &[Value]) -> Result<Value, Abandoned> {
        Ok(match node.kind {
            Kind::Nothing => Value::Nothing,
            Kind::Number(number) => Value::Number(number),
            Kind::Text(ref bytes) => Value::list(bytes.iter().map(|&byte| Value::Number(byte.into()))),
            Kind::Variable(slot) => variables[slot].clone(),
            Kind::Tuple(_) => Value::tuple(operands),
            Kind::List(_) => Value::list(operands.into_iter()),
            Kind::Negate(_, sign) => self.checked(operands[0].negate(), sign)?,
            Kind::Chain(operator, _, ref sites) => {
                let last = operands.remove(sites.len());
                let mut links = operands.iter().zip(sites);
                links.try_rfold(last, |right, (left, &site)| self.checked(left.apply(operator, &right), site))?
            }
            Kind::Call { ref name, function, .. } => self.call(function, &operands[0], site(name))?,
            _ => unreachable!("the checks leave no pattern where a value is needed"),
        })
    }

    /// Only operators can make values that are out of proportion to the program, so memory is checked here.
    fn checked(&self, result: Option<Value>, operator: Site) -> Result<Value, Abandoned> {
        let value = result.ok_or_else(|| self.program.notation.empty_operand(operator))?;
        if self.host.has_room(Value::memory()) { Ok(value) } else { Err(OUT_OF_MEMORY) }
    }

    fn call(&mut self, function: usize, argument: &Value, site: Site) -> Result<Value, Abandoned> {
        let found = self.first_match(&self.program.functions[function], argument)?;
        if found.is_none() && self.warned.insert(site) {
            self.host.warn(self.program.notation.unmatched_call(site, argument));
        }
        if let (Some(rows_used), Some((row, _))) = (&mut self.rows_used, &found) {
            let earlier_rows: usize = self.program.functions[..function].iter().map(Vec::len).sum();
            rows_used.push(self.program.rules.len() + earlier_rows + row);
        }
        Ok(found.map_or(Value::Nothing, |(_, result)| result))
    }
}
