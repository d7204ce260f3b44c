//! The store of nodes and leaves, each held once, and of their remembered results.

use std::hash::Hasher;

use crate::runtime::base::hash::{QuickMap, WordHasher};

/// A node or a leaf. Two parts of one size are equal just when their ids are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    /// Background, of any size.
    pub const BLANK: Self = Self(0);

    const LEAF: u32 = 1 << 29;

    fn is_leaf(self) -> bool {
        self.0 & Self::LEAF != 0
    }

    fn index(self) -> usize {
        (self.0 & (Self::LEAF - 1)) as usize
    }
}

/// What a node's result depends on besides its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodePlace {
    /// It is inside one *zone*, which has the same rule and background throughout. The engine numbers these.
    Within(u32),
    /// A boundary runs through it, and the engine's own measure says where.
    Across(i128),
}

/// What a result is remembered under: `node`, at `place`, after `1 << power` steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemoKey {
    /// The cells.
    pub node: Id,
    /// Where they are.
    pub place: NodePlace,
    /// How far to look.
    pub power: u32,
}

/// The remembered result for a [`MemoKey`].
#[derive(Clone, Copy, Debug)]
pub struct Memo {
    /// An id, and the two flags above it.
    bits: u32,
    /// About how much work stepping would spend on these cells, if the engine keeps count.
    pub work: f32,
}

impl Memo {
    /// Background that stays so.
    pub const BLANK: Self = Self { bits: 0, work: 0.0 };

    /// A guarded cell changes on the way, so the cells are not known.
    pub const GUARDED: Self = Self { bits: Self::GUARDED_BIT, work: 0.0 };

    const CHANGED_BIT: u32 = 1 << 30;
    const GUARDED_BIT: u32 = 1 << 31;

    /// A result from its parts.
    pub fn new(node: Id, has_changed: bool, is_guarded: bool, work: f32) -> Self {
        Self {
            bits: node.0 | (u32::from(has_changed) * Self::CHANGED_BIT) | (u32::from(is_guarded) * Self::GUARDED_BIT),
            work,
        }
    }

    /// The cells that the key's node determines, which are a node of half its side.
    pub fn node(self) -> Id {
        Id(self.bits & (Self::CHANGED_BIT - 1))
    }

    /// Whether the last step changed any of those cells.
    pub fn has_changed(self) -> bool {
        self.bits & Self::CHANGED_BIT != 0
    }

    /// Whether a guarded cell changes on the way. A leap must not pass that step.
    pub fn is_guarded(self) -> bool {
        self.bits & Self::GUARDED_BIT != 0
    }
}

/// The zone of a node that has no result yet.
const NO_ZONE: u32 = u32::MAX;

#[derive(Clone)]
struct Node<const N: usize> {
    children: [Id; N],
    /// The next node in its bucket.
    next: u32,
    /// Where `memo` holds.
    zone: u32,
    /// The first result that looks as far ahead as this node can.
    memo: Memo,
}

#[derive(Clone)]
struct Leaf {
    /// Where its bytes end. They start where those of the leaf before it end.
    end: usize,
    hash: u32,
    next: u32,
}

/// Buckets in an empty table.
const FEWEST_BUCKETS: usize = 64;

/// Nodes with `N` children each. The first node and the first leaf are blank, and end every bucket's chain.
#[derive(Clone)]
pub struct Store<const N: usize> {
    nodes: Vec<Node<N>>,
    node_buckets: Vec<u32>,
    leaves: Vec<Leaf>,
    leaf_buckets: Vec<u32>,
    leaf_bytes: Vec<u8>,
    /// The results that have no room in their nodes.
    memos: QuickMap<MemoKey, Memo>,
}

impl<const N: usize> Default for Store<N> {
    fn default() -> Self {
        Self {
            nodes: vec![Node { children: [Id::BLANK; N], next: 0, zone: NO_ZONE, memo: Memo::BLANK }],
            node_buckets: vec![0; FEWEST_BUCKETS],
            leaves: vec![Leaf { end: 0, hash: 0, next: 0 }],
            leaf_buckets: vec![0; FEWEST_BUCKETS],
            leaf_bytes: Vec::new(),
            memos: QuickMap::default(),
        }
    }
}

fn hash_of(children: &[Id]) -> usize {
    let mut hasher = WordHasher::default();
    children.as_chunks().0.iter().for_each(|[a, b]| hasher.write_u64(u64::from(a.0) << 32 | u64::from(b.0)));
    hasher.finish() as usize
}

/// Doubles `buckets`, and chains into them every entry but the first, given its hash and its link.
#[cold]
fn rehash<'a>(buckets: &mut Vec<u32>, entries: impl Iterator<Item = (usize, &'a mut u32)>) {
    let count = 2 * std::mem::take(buckets).len();
    *buckets = vec![0; count];
    for (index, (hash, next)) in (0..).zip(entries).skip(1) {
        *next = std::mem::replace(&mut buckets[hash & (count - 1)], index);
    }
}

impl<const N: usize> Store<N> {
    /// A store that stays below this has ids to spare.
    pub const MOST_BYTES: usize = (Id::LEAF as usize / 2).saturating_mul(size_of::<Node<N>>());

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        size_of_val(&*self.nodes)
            + size_of_val(&*self.leaves)
            + self.leaf_bytes.len()
            + (self.node_buckets.len() + self.leaf_buckets.len()) * size_of::<u32>()
            + 2 * self.memos.capacity() * size_of::<(MemoKey, Memo)>()
    }

    /// The parts of a node, left before right and top before bottom.
    #[inline]
    pub fn children(&self, node: Id) -> [Id; N] {
        self.nodes[node.0 as usize].children
    }

    /// The node with these parts.
    #[inline]
    pub fn join(&mut self, children: [Id; N]) -> Id {
        if children == [Id::BLANK; N] {
            return Id::BLANK;
        }
        let bucket = hash_of(&children) & (self.node_buckets.len() - 1);
        let mut index = self.node_buckets[bucket];
        while index != 0 {
            let node = &self.nodes[index as usize];
            if node.children == children {
                return Id(index);
            }
            index = node.next;
        }
        self.add_node(children, bucket)
    }

    /// [`Store::join`] for several nodes. Their first probes are made together, so that the cache misses overlap.
    #[inline]
    pub fn join_all<const COUNT: usize>(&mut self, nodes: [[Id; N]; COUNT]) -> [Id; COUNT] {
        let (mut ids, mut is_found) = ([Id::BLANK; COUNT], [false; COUNT]);
        for (id, children) in ids.iter_mut().zip(&nodes) {
            *id = Id(self.node_buckets[hash_of(children) & (self.node_buckets.len() - 1)]);
        }
        for index in 0..COUNT {
            is_found[index] = self.children(ids[index]) == nodes[index];
        }
        for index in (0..COUNT).filter(|&index| !is_found[index]) {
            ids[index] = self.join(nodes[index]);
        }
        ids
    }

    fn add_node(&mut self, children: [Id; N], bucket: usize) -> Id {
        let index = self.nodes.len() as u32;
        let next = std::mem::replace(&mut self.node_buckets[bucket], index);
        self.nodes.push(Node { children, next, zone: NO_ZONE, memo: Memo::BLANK });
        if 2 * self.nodes.len() > self.node_buckets.len() {
            rehash(&mut self.node_buckets, self.nodes.iter_mut().map(|node| (hash_of(&node.children), &mut node.next)));
        }
        Id(index)
    }

    /// The bytes of a leaf, which are none if it is blank.
    pub fn bytes(&self, leaf: Id) -> &[u8] {
        let index = leaf.index();
        &self.leaf_bytes[self.leaves[index.saturating_sub(1)].end..self.leaves[index].end]
    }

    /// The bytes of all leaves, whether or not they are still in use.
    pub fn all_leaf_bytes(&self) -> &[u8] {
        &self.leaf_bytes
    }

    /// The leaf with these bytes, whose meaning is the engine's. Zeros alone are blank.
    pub fn leaf(&mut self, bytes: &[u8]) -> Id {
        if bytes.iter().fold(0, |any, byte| any | byte) == 0 {
            return Id::BLANK;
        }
        let mut hasher = WordHasher::default();
        hasher.write(bytes);
        let hash = hasher.finish() as u32;
        let bucket = hash as usize & (self.leaf_buckets.len() - 1);
        let mut index = self.leaf_buckets[bucket];
        while index != 0 {
            let leaf = &self.leaves[index as usize];
            if leaf.hash == hash && self.bytes(Id(index)) == bytes {
                return Id(index | Id::LEAF);
            }
            index = leaf.next;
        }
        let index = self.leaves.len() as u32;
        let next = std::mem::replace(&mut self.leaf_buckets[bucket], index);
        self.leaf_bytes.extend_from_slice(bytes);
        self.leaves.push(Leaf { end: self.leaf_bytes.len(), hash, next });
        if 2 * self.leaves.len() > self.leaf_buckets.len() {
            rehash(&mut self.leaf_buckets, self.leaves.iter_mut().map(|leaf| (leaf.hash as usize, &mut leaf.next)));
        }
        Id(index | Id::LEAF)
    }

    /// The result for `key`, if it is known. `is_farthest` tells whether it looks as far as its node can.
    #[inline]
    pub fn recall(&self, key: &MemoKey, is_farthest: bool) -> Option<Memo> {
        if let (NodePlace::Within(zone), true) = (key.place, is_farthest) {
            let node = &self.nodes[key.node.0 as usize];
            if node.zone == zone {
                return Some(node.memo);
            } else if node.zone == NO_ZONE {
                return None;
            }
        }
        self.memos.get(key).copied()
    }

    /// Keeps a result for [`Store::recall`].
    pub fn remember(&mut self, key: &MemoKey, is_farthest: bool, memo: Memo) {
        let node = &mut self.nodes[key.node.0 as usize];
        match key.place {
            NodePlace::Within(zone) if is_farthest && node.zone == NO_ZONE => {
                (node.zone, node.memo) = (zone, memo);
            }
            _ => _ = self.memos.insert(*key, memo),
        }
    }

    /// Drops every result, and all that is not part of `root`. Returns the root's new id.
    pub fn keep_only(&mut self, root: Id) -> Id {
        let mut old = std::mem::take(self);
        (old.memos, old.node_buckets, old.leaf_buckets) = Default::default();
        let mut copies = [old.nodes.len(), old.leaves.len()].map(|count| vec![0; count]);
        self.copy(&old, root, &mut copies)
    }

    /// `copies` has the new ids of the old nodes and of the old leaves, or 0.
    fn copy(&mut self, old: &Self, id: Id, copies: &mut [Vec<u32>; 2]) -> Id {
        let kind = usize::from(id.is_leaf());
        if id != Id::BLANK && copies[kind][id.index()] == 0 {
            let copy = if id.is_leaf() {
                self.leaf(old.bytes(id))
            } else {
                let children = old.children(id).map(|child| self.copy(old, child, copies));
                self.join(children)
            };
            copies[kind][id.index()] = copy.0;
        }
        Id(copies[kind][id.index()])
    }
}
