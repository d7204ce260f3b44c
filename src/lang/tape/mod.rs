//! What the languages with a tape and a pointer share.

mod interpret;
mod lower;
mod reachability;
#[cfg(test)]
mod tests;

pub use interpret::{PlainTape, Taken, interpreter};
pub use lower::program;
pub use reachability::{never_halts, unreachable_states};
