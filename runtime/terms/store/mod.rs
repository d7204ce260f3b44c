//! Where the compiled machine keeps its terms and its cells, and the slow cases of the operations on them.

mod arithmetic;
mod comparison;
mod heap;
mod row;
mod word;

pub use arithmetic::{Operator, Spine};
pub use comparison::Comparer;
pub use heap::Heap;
pub use row::{CellLayout, CellMessage, TermRow};
pub use word::Word;
