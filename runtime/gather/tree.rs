//! Finding the sites of a plane that is held as a tree, without expanding the rest of it.

use super::fills::Fills;
use super::playfield::Playfield;
use super::region::Region;
use super::template::{SITE_HEIGHT, Template};
use crate::runtime::base::hash::QuickMap;
use crate::runtime::base::sort::sort_by_key;
use crate::runtime::hashlife::{Id, LEAF_LEVEL, LEAF_SIDE, NodePlace, Point, Store, Tree};
use crate::runtime::plane::block::symbols_in;
use crate::runtime::plane::leaf::Leaf;
use crate::runtime::plane::{CellTree, Contents, Zones};

/// Rows above a leaf in which a site that reaches it can start.
const MARGIN: usize = SITE_HEIGHT - 1;

/// About what the blocks of a leaf with a marker cost.
const LEAF_BYTES: usize = 704;

/// A playfield with the same markers and sites, and perhaps little else, unless it takes more than `most_bytes`.
pub fn around_sites(
    contents: &Contents<'_>,
    fills: &Fills,
    template: Template,
    most_bytes: usize,
) -> Option<Playfield> {
    match contents {
        Contents::Blocks(cells) => Some(Playfield { fills: fills.clone(), cells: cells.clone() }),
        Contents::Tree(tree) => leaves_with_sites(tree, fills, template, most_bytes),
    }
}

fn leaves_with_sites(cells: &CellTree, fills: &Fills, template: Template, most_bytes: usize) -> Option<Playfield> {
    let (Tree { store, root, level }, zones) = (&cells.tree, fills.zones(MARGIN));
    let mut search = MarkerSearch { store, fills, zones: &zones, template, counts: QuickMap::default() };
    let mut count =
        |node, level, corner: Point| search.count(node, level, zones.place(level, corner[1] as i128 + cells.first()));
    if count(*root, *level, [0, 0]) > (most_bytes / LEAF_BYTES) as u128 {
        return None;
    }
    let mut corners = Vec::new();
    // A site runs to the right and downwards from its first marker.
    store.visit(
        (*root, *level, [0, 0]),
        &mut |node, level, corner| count(node, level, corner) > 0,
        &mut |[x, y], _| {
            let side = LEAF_SIDE as u128;
            corners.extend([[x, y], [x + side, y], [x, y + side], [x + side, y + side]]);
        },
    );
    sort_by_key(&mut corners, |&corner| corner);
    corners.dedup();
    let mut playfield = Playfield::new(fills.clone());
    let mut leaves =
        corners.into_iter().map(|corner| (corner, cells.tree.leaf_at(corner))).filter(|(_, bytes)| !bytes.is_empty());
    leaves
        .all(|(corner, bytes)| {
            cells.copy_leaf(corner, bytes, playfield.cells_mut()) && playfield.memory() <= most_bytes
        })
        .then_some(playfield)
}

/// Finds the leaves that have a marker, or that lie in a fill of markers or just under one.
struct MarkerSearch<'a> {
    store: &'a Store<4>,
    fills: &'a Fills,
    zones: &'a Zones,
    template: Template,
    counts: QuickMap<(Id, NodePlace), u128>,
}

impl MarkerSearch<'_> {
    /// How many such leaves a part has.
    fn count(&mut self, node: Id, level: u32, place: NodePlace) -> u128 {
        if let Some(known) = self.counts.get(&(node, place)).copied().or((node == Id::BLANK).then_some(0)) {
            return known;
        }
        let count = if level == LEAF_LEVEL {
            let (leaf, top) = (Leaf::new(self.store.bytes(node)), self.zones.top(place));
            u128::from((top - MARGIN as i64..top + LEAF_SIDE as i64).any(|y| {
                let difference = self.template.marker(Region::of(y)) ^ self.fills.at(y);
                difference == 0
                    || y >= top && symbols_in(leaf.row((y - top) as usize)).any(|(held, _)| held == difference)
            }))
        } else {
            let children = self.store.children(node).into_iter().enumerate();
            let each = |(index, child)| self.count(child, level - 1, self.zones.part(place, level - 1, index / 2 * 4));
            children.map(each).fold(0, u128::saturating_add)
        };
        self.counts.insert((node, place), count);
        count
    }
}
