//! A walk over terms that meets each tuple once, after its fields.
//!
//! It must fit beside a heap that is at the memory limit, so it keeps only a number for each tuple and a stack.

use super::term::{Item, Shape, Term};
use crate::runtime::base::hash::QuickMap;

/// Identities in one page of the table. Tuples lie close together, so pages are smaller and faster than a plain map.
const PAGE: usize = 256;

/// In the table, a tuple that has not been met.
const UNMET: usize = usize::MAX;

/// The tuples that have been met, with the number that each was given.
#[derive(Default)]
pub struct Traversal {
    pages: QuickMap<usize, Box<[usize; PAGE]>>,
    fields: Vec<Item>,
}

impl Traversal {
    /// The item for `root`. `number` is called with the fields of each tuple in it that has not been met.
    pub fn visit<T: Term>(&mut self, root: T, mut number: impl FnMut(&[Item]) -> usize) -> Item {
        // The tuples whose fields are being visited, each with the index of the next.
        let mut open = Vec::from_iter(self.item(root).is_none().then_some((root, 0)));
        while let Some((tuple, next)) = open.pop() {
            let Shape::Tuple(size) = tuple.shape() else { unreachable!("only a tuple can be unmet") };
            if let Some(index) = (next..size).find(|&index| self.item(tuple.field(index)).is_none()) {
                open.extend([(tuple, index + 1), (tuple.field(index), 0)]);
                continue;
            }
            let mut fields = std::mem::take(&mut self.fields);
            fields.clear();
            fields.extend((0..size).filter_map(|index| self.item(tuple.field(index))));
            let page = self.pages.entry(tuple.identity() / PAGE).or_insert_with(|| Box::new([UNMET; PAGE]));
            page[tuple.identity() % PAGE] = number(&fields);
            self.fields = fields;
        }
        self.item(root).expect("the root is met last")
    }

    /// The item for a term, unless it is a tuple that has not been met.
    pub fn item(&self, term: impl Term) -> Option<Item> {
        match term.shape() {
            Shape::Nothing => Some(Item::Nothing),
            Shape::Number(number) => Some(Item::Number(number)),
            Shape::Tuple(_) => {
                let number = self.pages.get(&(term.identity() / PAGE))?[term.identity() % PAGE];
                (number != UNMET).then_some(Item::Tuple(number))
            }
        }
    }
}
