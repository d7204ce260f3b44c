//! Ordered rows of patterns over terms, each with a computed result. The first row that matches wins.
//!
//! The *rules* look up a cell's window as a tuple of three. *Functions* are further lists of rows.
//!
//! Invariants: the window is a cell and its two neighbours; rules call only functions that exist, and
//! functions call none; and every range of shapes [`Shapes::is_testable`]. A lowering must also test a
//! tuple's size before it uses a field, and assign a variable before it reads one.

mod shapes;
mod terms;
mod values;

use std::fmt::{self, Display, Formatter};

use cranelift_entity::PrimaryMap;
pub use shapes::Shapes;
use smallvec::{SmallVec, smallvec};
pub use terms::{Item, Operator, Shape, Site};
pub use values::{FunctionId, Value, ValueId, Values};

use super::Window;

/// Two whole terms compared, the left being evaluated first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// They are equal.
    Equal([ValueId; 2]),
    /// The left comes before the right.
    Less([ValueId; 2]),
}

impl Comparison {
    /// The left and the right.
    pub fn operands(self) -> [ValueId; 2] {
        let (Self::Equal(operands) | Self::Less(operands)) = self;
        operands
    }

    /// Its text form.
    pub fn show(self, values: &Values) -> String {
        let [left, right] = self.operands().map(|operand| values.name(operand));
        format!("{left} {} {right}", if matches!(self, Self::Equal(_)) { "==" } else { "<" })
    }
}

/// A condition on the argument.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// The argument, or a field within it, has one of these shapes.
    Within(ValueId, Shapes),
    /// The comparison holds.
    Holds(Comparison),
    /// Matches, and gives a variable its value.
    Assign(u32, ValueId),
    /// All match. They are tried in order, up to the first that does not.
    All(Vec<Pattern>),
    /// One matches. They are tried in order, up to the first that does.
    Any(Vec<Pattern>),
}

impl Pattern {
    /// Calls `visit` with each test and assignment.
    pub fn for_each_leaf(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.for_each_leaf(visit)),
            _ => visit(self),
        }
    }

    fn show(&self, values: &Values) -> String {
        let join = |parts: &[Self], word| parts.iter().map(|part| part.show(values)).collect::<Vec<_>>().join(word);
        match self {
            Self::Within(subject, shapes) => format!("{} is {shapes}", values.name(*subject)),
            Self::Holds(comparison) => comparison.show(values),
            Self::Assign(variable, value) => format!("var{variable} := {}", values.name(*value)),
            Self::All(parts) if parts.is_empty() => "always".to_owned(),
            Self::All(parts) => join(parts, ", "),
            Self::Any(parts) => format!("({})", join(parts, " | ")),
        }
    }
}

/// One row.
#[derive(Clone, Debug)]
pub struct PatternRow {
    /// When it applies.
    pub pattern: Pattern,
    /// What it gives.
    pub result: ValueId,
    /// Where its result is written. No two rows share one.
    pub site: Site,
}

impl PatternRow {
    /// The values that its pattern and its result name.
    pub fn roots(&self) -> SmallVec<[ValueId; 8]> {
        let mut roots = smallvec![self.result];
        self.pattern.for_each_leaf(&mut |leaf| match *leaf {
            Pattern::Within(value, _) | Pattern::Assign(_, value) => roots.push(value),
            Pattern::Holds(comparison) => roots.extend(comparison.operands()),
            Pattern::All(_) | Pattern::Any(_) => {}
        });
        roots
    }
}

/// Rules and the functions that they call.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    /// Every expression.
    pub values: Values,
    /// The rows that a window is looked up in.
    pub rules: Vec<PatternRow>,
    /// The rows of each function.
    pub functions: PrimaryMap<FunctionId, Vec<PatternRow>>,
}

/// Checks the window, and the calls among values of the rules and of `functions` functions.
pub(super) fn verify_calls(
    values: &Values,
    window: &Window,
    functions: usize,
    in_rules: impl Iterator<Item = ValueId>,
    in_functions: impl Iterator<Item = ValueId>,
) -> Result<(), String> {
    let callee = |value: &Value| if let Value::Call(function, ..) = value { Some(function.as_u32()) } else { None };
    if window.columns != (-1..=1) {
        Err("the window is not a cell and its neighbours".to_owned())
    } else if values.operations_in(in_rules).filter_map(callee).any(|function| function as usize >= functions) {
        Err("a rule calls a function that does not exist".to_owned())
    } else if values.operations_in(in_functions).any(|value| callee(value).is_some()) {
        Err("a function calls a function".to_owned())
    } else {
        Ok(())
    }
}

impl Rows {
    pub(super) fn verify(&self, window: &Window) -> Result<(), String> {
        let function_rows = || self.functions.values().flatten();
        let mut is_testable = true;
        for row in self.rules.iter().chain(function_rows()) {
            row.pattern.for_each_leaf(&mut |leaf| {
                is_testable &= !matches!(leaf, Pattern::Within(_, shapes) if !shapes.is_testable());
            });
        }
        if !is_testable {
            return Err("a range holds some sizes of tuple but not others".to_owned());
        }
        let (in_rules, in_functions) =
            (self.rules.iter().flat_map(PatternRow::roots), function_rows().flat_map(PatternRow::roots));
        verify_calls(&self.values, window, self.functions.len(), in_rules, in_functions)
    }
}

impl Display for Rows {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "rows\n{}", self.values)?;
        let functions = self.functions.iter().map(|(id, rows)| (id.to_string(), rows));
        for (name, rows) in functions.chain([("rules".to_owned(), &self.rules)]) {
            writeln!(f, "{name}")?;
            for row in rows {
                writeln!(f, "    {} -> {}", row.pattern.show(&self.values), self.values.name(row.result))?;
            }
        }
        Ok(())
    }
}
