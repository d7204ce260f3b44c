//! The plane as horizontal *zones*, within each of which equal cells behave alike.
//!
//! A result that HashLife has found in one place then serves throughout its zone. With one table there is one zone.

use crate::runtime::hashlife::NodePlace;

/// A row for any node of the first zone to be given. No zone starts near it, and 64 rows can be added to it.
const FAR_ABOVE: i64 = i64::MIN / 4 * 3;

/// All zones. A [`NodePlace::Within`] has the index of one, and a [`NodePlace::Across`] has the node's first row.
#[derive(Clone, Default)]
pub struct Zones {
    /// The first row of each zone but the first, in order.
    pub starts: Vec<i64>,
    /// Rows above a node that must be in its zone too.
    pub margin: i64,
}

impl Zones {
    /// The place of a node of `level` whose first row is `top`.
    pub fn place(&self, level: u32, top: i128) -> NodePlace {
        let index = self.starts.partition_point(|&start| i128::from(start + self.margin) <= top);
        let is_within = self.starts.get(index).is_none_or(|&next| i128::from(next) >= top + (1 << level));
        if is_within { NodePlace::Within(index as u32) } else { NodePlace::Across(top) }
    }

    /// The place of a part of `level`, which starts `quarters` of its own side below the node at `place`.
    #[inline]
    pub fn part(&self, place: NodePlace, level: u32, quarters: usize) -> NodePlace {
        match place {
            NodePlace::Within(_) => place,
            NodePlace::Across(top) => self.place(level, top + ((quarters as i128) << (level - 2))),
        }
    }

    /// A first row that a leaf, or a node of four leaves, could have at `place`.
    pub fn top(&self, place: NodePlace) -> i64 {
        match place {
            NodePlace::Within(index) => {
                self.starts.iter().take(index as usize).next_back().map_or(FAR_ABOVE, |start| start + self.margin)
            }
            NodePlace::Across(top) => top as i64,
        }
    }
}
