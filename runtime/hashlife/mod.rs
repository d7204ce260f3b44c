//! Bill Gosper's HashLife, which leaps over steps that apply everywhere.
//!
//! Space is halved again and again, down to leaves of 32 cells a side, and equal parts are stored once. A node's
//! cells fix what part of it becomes, for a time in proportion to its size. That *result* is put together from the
//! results of smaller nodes and remembered, so whatever recurs, anywhere and at any time, is computed once.
//!
//! The price is a hash probe for every node and a cache that keeps growing, and on chaos these buy nothing.
//!
//! This module is what lines (`N` = 2) and planes (`N` = 4) share. Each engine adds its own recursion, and calls its
//! compiled kernels at the bottom of it. `docs/internals/hashlife.md` gives the whole design.

mod limits;
mod machine;
mod snapshot;
mod step_size;
mod store;
#[cfg(test)]
mod tests;
mod tree;

pub use limits::{Abort, Limits};
pub use machine::{Form, Forms, HashLife, Stepping, TOO_LARGE};
pub use snapshot::{TREE_TAG, too_large_to_expand};
pub use step_size::{Leap, Leaper};
pub use store::{Id, Memo, MemoKey, NodePlace, Store};
pub use tree::{End, LEAF_LEVEL, LEAF_SIDE, Point, Tree};
