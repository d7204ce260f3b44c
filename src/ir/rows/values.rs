//! Expressions over terms, as a flat table in which each occurs once and after its operands.
//!
//! Lists and chains of operators nest as deeply as they are long, so nothing walks them by recursion.

use std::fmt::{self, Display, Formatter};
use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Item, Operator, Shape, Site};

/// The name of a value within its table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueId(u32);
entity_impl!(ValueId, "v");

/// The name of a function within its table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "fn");

/// An expression. Operands are evaluated from left to right, and a [`Site`] is blamed for a fault or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// The term that is being looked up.
    Argument,
    /// A term that is known in advance.
    Constant(Item),
    /// A field of a term that has been tested to have it.
    Field(ValueId, usize),
    /// What the arm that matched has assigned.
    Variable(u32),
    /// A tuple with at least one field.
    Tuple(Box<[ValueId]>),
    /// A binary operator.
    Apply(Operator, [ValueId; 2], Site),
    /// Negation.
    Negate(ValueId, Site),
    /// The result of a function's first row that matches, or `N` and a warning.
    Call(FunctionId, ValueId, Site),
}

impl Value {
    /// The values that it is computed from.
    pub fn operands(&self) -> &[ValueId] {
        match self {
            Self::Argument | Self::Constant(_) | Self::Variable(_) => &[],
            Self::Field(operand, _) | Self::Negate(operand, _) | Self::Call(_, operand, _) => {
                std::slice::from_ref(operand)
            }
            Self::Tuple(fields) => fields,
            Self::Apply(_, operands, _) => operands,
        }
    }
}

/// A table of values.
#[derive(Clone, Debug, Default)]
pub struct Values {
    list: PrimaryMap<ValueId, Value>,
    /// Most values of a long program are constants, so they have smaller tables of their own.
    number_ids: FxHashMap<i64, ValueId>,
    tuple_ids: Vec<Option<ValueId>>,
    other_ids: FxHashMap<Value, ValueId>,
    constants: Vec<Box<[Item]>>,
    constant_ids: FxHashMap<Box<[Item]>, Item>,
}

impl Values {
    /// The name of a value. One that only combines constants becomes a constant.
    pub fn add(&mut self, value: Value) -> ValueId {
        match self.fold(&value).map_or(value, Value::Constant) {
            value @ Value::Constant(Item::Number(number)) => {
                *self.number_ids.entry(number).or_insert_with(|| self.list.push(value))
            }
            value @ Value::Constant(Item::Tuple(tuple)) => {
                *self.tuple_ids[tuple].get_or_insert_with(|| self.list.push(value))
            }
            // These hold their own site in the source, so no other value is equal and none is looked for.
            value @ (Value::Apply(..) | Value::Negate(..) | Value::Call(..)) => self.list.push(value),
            value => *self.other_ids.entry(value).or_insert_with_key(|value| self.list.push(value.clone())),
        }
    }

    fn fold(&mut self, value: &Value) -> Option<Item> {
        self.constant(*value.operands().first()?)?;
        let items: SmallVec<[_; 4]> =
            value.operands().iter().map(|&operand| self.constant(operand)).collect::<Option<_>>()?;
        match (value, &items[..]) {
            (Value::Tuple(_), fields) => Some(self.constant_tuple(fields)),
            (Value::Negate(..), [Item::Number(number)]) => Some(Item::Number(number.wrapping_neg())),
            (Value::Apply(operator, ..), &[Item::Number(left), Item::Number(right)]) => {
                Some(operator.on_numbers(left, right).map_or(Item::Nothing, Item::Number))
            }
            _ => None,
        }
    }

    /// The constant with these fields. Constants are equal only if they are the same item.
    pub fn constant_tuple(&mut self, fields: &[Item]) -> Item {
        *self.constant_ids.entry(fields.into()).or_insert_with(|| {
            self.constants.push(fields.into());
            self.tuple_ids.push(None);
            Item::Tuple(self.constants.len() - 1)
        })
    }

    /// The fields of each tuple that a constant names. A tuple names only those before it.
    pub fn constants(&self) -> &[Box<[Item]>] {
        &self.constants
    }

    /// The value as a constant, if it is one.
    pub fn constant(&self, id: ValueId) -> Option<Item> {
        if let Value::Constant(item) = self[id] { Some(item) } else { None }
    }

    /// The shape of a constant.
    pub fn shape_of(&self, item: Item) -> Shape {
        match item {
            Item::Nothing => Shape::Nothing,
            Item::Number(number) => Shape::Number(number),
            Item::Tuple(tuple) => Shape::Tuple(self.constants[tuple].len()),
        }
    }

    /// The shape of a value, if it is written out.
    pub fn shape(&self, id: ValueId) -> Option<Shape> {
        match &self[id] {
            &Value::Constant(item) => Some(self.shape_of(item)),
            Value::Tuple(fields) => Some(Shape::Tuple(fields.len())),
            _ => None,
        }
    }

    /// Every value with operands that goes into `roots`, once each and in no order.
    pub fn operations_in(&self, roots: impl IntoIterator<Item = ValueId>) -> impl Iterator<Item = &Value> {
        let (mut seen, mut pending, mut roots) = (FxHashSet::default(), SmallVec::<[_; 8]>::new(), roots.into_iter());
        std::iter::from_fn(move || {
            let mut ids = std::iter::from_fn(|| pending.pop().or_else(|| roots.next()));
            let id = ids.find(|&id| !self[id].operands().is_empty() && seen.insert(id))?;
            pending.extend_from_slice(self[id].operands());
            Some(&self[id])
        })
    }

    /// How the text form refers to a value.
    pub fn name(&self, id: ValueId) -> String {
        match self[id] {
            Value::Argument => "arg".to_owned(),
            Value::Constant(item) => item.to_string(),
            Value::Variable(variable) => format!("var{variable}"),
            _ => id.to_string(),
        }
    }
}

impl Index<ValueId> for Values {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        &self.list[id]
    }
}

impl Display for Values {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, fields) in self.constants.iter().enumerate() {
            let fields: Vec<_> = fields.iter().map(Item::to_string).collect();
            writeln!(f, "{} = ({})", Item::Tuple(index), fields.join(", "))?;
        }
        for (id, value) in &self.list {
            let names: Vec<_> = value.operands().iter().map(|&operand| self.name(operand)).collect();
            match value {
                Value::Argument | Value::Constant(_) | Value::Variable(_) => {}
                Value::Field(_, index) => writeln!(f, "{id} = {}.{index}", names[0])?,
                Value::Tuple(_) => writeln!(f, "{id} = ({})", names.join(", "))?,
                Value::Apply(operator, ..) => writeln!(f, "{id} = {} {operator} {}", names[0], names[1])?,
                Value::Negate(..) => writeln!(f, "{id} = -{}", names[0])?,
                Value::Call(function, ..) => writeln!(f, "{id} = {function} {}", names[0])?,
            }
        }
        Ok(())
    }
}
