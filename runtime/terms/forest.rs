//! Terms as a flat table, in which shared parts stay shared.
//!
//! Constants and snapshots travel in this form. A tuple names only tuples before it, so one pass in
//! order rebuilds them all, and no table can describe a cycle.

use std::collections::HashMap;

use super::term::{Item, Term};
use super::walk::Traversal;
use crate::runtime::base::codec::{Codec, Decoder, Encoder, Malformed, require};

/// A table of tuples.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    fields: Vec<Item>,
    /// Where each tuple's fields end.
    ends: Vec<usize>,
}

impl Forest {
    /// Adds a tuple, whose fields must name only tuples that are here already.
    pub fn push(&mut self, fields: &[Item]) -> Item {
        self.fields.extend_from_slice(fields);
        self.ends.push(self.fields.len());
        Item::Tuple(self.ends.len() - 1)
    }

    /// How many tuples there are.
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The fields of one tuple.
    pub fn fields(&self, tuple: usize) -> &[Item] {
        &self.fields[tuple.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[tuple]]
    }

    /// The fields of each tuple, in order.
    pub fn tuples(&self) -> impl Iterator<Item = &[Item]> {
        (0..self.count()).map(|tuple| self.fields(tuple))
    }

    /// Copies `roots` and merges equal tuples, so that the result depends on their values alone.
    pub fn canonical<T: Term>(roots: impl Iterator<Item = T>) -> (Self, Vec<Item>) {
        let (mut forest, mut known, mut walk) = (Self::default(), HashMap::new(), Traversal::default());
        let mut add = |fields: &[Item]| {
            *known.entry(fields.to_vec()).or_insert_with(|| {
                forest.push(fields);
                forest.count() - 1
            })
        };
        let items = roots.map(|root| walk.visit(root, &mut add)).collect();
        (forest, items)
    }
}

impl Codec for Forest {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.count());
        self.tuples().for_each(|fields| out.put_slice(fields));
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        let mut forest = Self::default();
        for index in 0..input.get_length()? {
            let fields: Vec<Item> = input.get()?;
            require(fields.iter().all(|field| field.is_within(index)), "a tuple names one that is not before it")?;
            require(fields.len() < 1 << 31, "a tuple is too large")?;
            forest.push(&fields);
        }
        // The heap is about to be built beside it.
        forest.fields.shrink_to_fit();
        forest.ends.shrink_to_fit();
        Ok(forest)
    }
}
