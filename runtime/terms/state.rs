//! A row between two generations: as a run starts from it, and as it is shown and saved.

use super::forest::Forest;
use super::term::{Item, Site, Term};
use super::walk::Traversal;
use crate::runtime::base::codec::{Decoder, Encoder, require};
use crate::runtime::base::fault::Fault;

/// A row to start from.
pub struct FirstRow {
    /// Cells that the row has gained on the left since step 0.
    pub grown_left: usize,
    /// The tuples that the cells name.
    pub forest: Forest,
    cells: FirstCells,
}

enum FirstCells {
    /// What each cell has from above. Nothing has come from the sides.
    Numbers(Vec<i64>),
    /// Three items for each cell.
    Saved(Vec<Item>),
}

impl FirstRow {
    /// A row at step 0, in which each cell has one of `numbers` from above.
    pub fn of_numbers(numbers: Vec<i64>) -> Self {
        Self { grown_left: 0, forest: Forest::default(), cells: FirstCells::Numbers(numbers) }
    }

    /// Reads what [`RowView::save`] wrote, unless that has more than `max_tuples` tuples.
    pub fn restore(body: &[u8], max_tuples: usize) -> Result<Self, Fault> {
        let (_, tuples): (usize, usize) = Decoder::new(body).get()?;
        // A count beyond the body's length is damage, and is refused as that below.
        if tuples <= body.len() && tuples > max_tuples {
            return Err(Fault::new(format!("the snapshot's {tuples} tuples need more memory (see --max-memory)")));
        }
        let mut input = Decoder::new(body);
        let (grown_left, forest, items): (usize, Forest, Vec<Item>) = (input.get()?, input.get()?, input.get()?);
        input.finish()?;
        require(items.len().is_multiple_of(3), "the last cell is not whole")?;
        require(items.iter().all(|item| item.is_within(forest.count())), "a cell names a tuple that is not there")?;
        require(grown_left <= items.len() / 3, "the row has grown by more cells than it has")?;
        Ok(Self { grown_left, forest, cells: FirstCells::Saved(items) })
    }

    /// How many cells there are.
    pub fn length(&self) -> usize {
        match &self.cells {
            FirstCells::Numbers(numbers) => numbers.len(),
            FirstCells::Saved(items) => items.len() / 3,
        }
    }

    /// What a cell has from the left, from above and from the right.
    pub fn cell(&self, index: usize) -> [Item; 3] {
        match &self.cells {
            FirstCells::Numbers(numbers) => [Item::Nothing, Item::Number(numbers[index]), Item::Nothing],
            FirstCells::Saved(items) => items.as_chunks().0[index],
        }
    }
}

/// A row of cells, read in place from the compiled machine or from an interpreter.
pub struct RowView<'a, T> {
    /// Cells that the row has gained on the left since step 0.
    pub grown_left: usize,
    /// How many cells it has.
    pub length: usize,
    /// What the cell at an index has from the left, from above and from the right.
    pub cell: Box<dyn Fn(usize) -> [T; 3] + 'a>,
    /// The rules that changed something in the last generation, in any order. It is empty if they are not known.
    pub fired: &'a [Site],
}

impl<T: Term> RowView<'_, T> {
    /// The cells, from left to right.
    pub fn cells(&self) -> impl Iterator<Item = [T; 3]> {
        (0..self.length).map(&self.cell)
    }

    /// Numbers the row's tuples from 0, and shows the fields of each to `meet`.
    pub fn walk(&self, mut meet: impl FnMut(&[Item])) -> Traversal {
        let (mut walk, mut count) = (Traversal::default(), 0);
        for root in self.cells().flatten() {
            walk.visit(root, |fields| {
                meet(fields);
                count += 1;
                count - 1
            });
        }
        walk
    }

    /// Writes the body of a snapshot.
    pub fn save(&self, out: &mut Encoder<'_>) {
        let mut count = 0_usize;
        self.walk(|_| count += 1);
        out.put(&self.grown_left);
        out.put(&count);
        let walk = self.walk(|fields| out.put_slice(fields));
        out.put(&(3 * self.length));
        self.cells().flatten().filter_map(|term| walk.item(term)).for_each(|item| out.put(&item));
    }
}
