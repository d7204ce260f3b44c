//! Loads and stores in generated code. The runtime guarantees that every address is mapped, so none is checked.

use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;

/// Flags for memory that is mapped and aligned.
pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

/// Flags for memory that is mapped, but perhaps not aligned.
pub const PRESENT: MemFlagsData = MemFlagsData::new().with_notrap();

/// The address of item `index` of an array whose items take `size` bytes, a power of two.
pub fn element(builder: &mut FunctionBuilder<'_>, base: Value, index: Value, size: usize) -> Value {
    let offset = builder.ins().ishl_imm_s(index, i64::from(size.ilog2()));
    builder.ins().iadd(base, offset)
}
