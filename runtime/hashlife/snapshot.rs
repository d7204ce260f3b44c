//! A tree as bytes, with each distinct part written once. `docs/reference/snapshot-format.md` gives the layout.

use super::store::{Id, Store};
use super::tree::{LEAF_LEVEL, Tree};
use crate::runtime::base::codec::{Decoder, Encoder, Malformed, require};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::hash::QuickMap;

/// The first byte of a snapshot's body that holds a tree.
pub const TREE_TAG: u8 = 1;

/// The refusal of a snapshot by an engine that has to expand it.
pub fn too_large_to_expand() -> Fault {
    Fault::new("the snapshot's state is too large to expand, so only compiled code that leaps can go on from it")
}

impl<const N: usize> Tree<N> {
    /// Writes the tree, and each leaf by `put_leaf`. Equal trees give equal bytes.
    pub fn save(&self, out: &mut Encoder<'_>, mut put_leaf: impl FnMut(&[u8], &mut Encoder<'_>)) {
        let mut parts = Vec::from_iter((self.root != Id::BLANK).then_some(self.root));
        let mut levels = Vec::new();
        for _ in LEAF_LEVEL..self.level {
            let mut numbers = QuickMap::from_iter([(Id::BLANK, 0)]);
            let children = std::mem::take(&mut parts).into_iter().flat_map(|node| self.store.children(node));
            let number = |child| {
                *numbers.entry(child).or_insert_with(|| {
                    parts.push(child);
                    parts.len() as u32
                })
            };
            levels.push(Vec::from_iter(children.map(number)));
        }
        out.put(&self.level);
        out.put(&parts.len());
        parts.into_iter().for_each(|leaf| put_leaf(self.store.bytes(leaf), out));
        for numbers in levels.iter().rev() {
            out.put(&(numbers.len() / N));
            numbers.iter().for_each(|number| out.put(number));
        }
    }

    /// Reads a tree whose level is among `levels`, and each leaf by `get_leaf`.
    pub fn restore(
        input: &mut Decoder<'_>,
        levels: std::ops::RangeInclusive<u32>,
        mut get_leaf: impl FnMut(&mut Decoder<'_>, &mut Store<N>) -> Result<Id, Malformed>,
    ) -> Result<Self, Malformed> {
        let (level, mut store) = (input.get()?, Store::default());
        require(levels.contains(&level), "the tree's height is out of range")?;
        let mut parts = vec![Id::BLANK];
        for height in LEAF_LEVEL..=level {
            let below = std::mem::replace(&mut parts, vec![Id::BLANK]);
            for _ in 0..input.get_length()? {
                require(store.memory() < Store::<N>::MOST_BYTES, "the tree is too large")?;
                let part = match height {
                    LEAF_LEVEL => get_leaf(input, &mut store)?,
                    _ => get_node(input, &mut store, &below)?,
                };
                parts.push(part);
            }
        }
        require(parts.len() <= 2, "the tree has several roots")?;
        Ok(Self { store, root: parts[parts.len() - 1], level })
    }
}

fn get_node<const N: usize>(input: &mut Decoder<'_>, store: &mut Store<N>, below: &[Id]) -> Result<Id, Malformed> {
    let mut children = [Id::BLANK; N];
    for child in &mut children {
        *child = *below.get(input.get::<usize>()?).ok_or(Malformed("a node has a part that does not exist"))?;
    }
    Ok(store.join(children))
}
