//! The rules that Golly runs: rule strings such as `B3/S23`, and rule files.
//! `docs/languages/life-rules.md` describes them.
//!
//! Each kind of rule has a plain `next` for the interpreter, and is lowered to a decision diagram by separate code.

mod colours;
mod counts;
mod definition;
mod file;
mod map;
mod neighbourhood;
mod section;
mod string;
mod table;
mod tree;

pub use colours::Colours;
pub use definition::{Named, Rule};
pub use file::{FILE_EXTENSIONS, RuleFile};

#[cfg(test)]
mod tests;
