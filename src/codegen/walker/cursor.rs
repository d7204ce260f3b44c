//! Addressing the cells of the buffer.

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::{FunctionBuilder, Variable};

use crate::codegen::memory::TRUSTED;
use crate::ir::walk::{Offset, Source, Symbol};

/// Bytes from one cell to the next in its row.
pub const CELL_BYTES: i64 = size_of::<Symbol>() as i64;

/// A moving cell, from which others are addressed by their offsets.
#[derive(Clone, Copy)]
pub struct Cursor {
    /// The address of the cell at offset zero.
    pub centre: Variable,
    /// Bytes from one row to the next.
    pub row_bytes: Value,
}

impl Cursor {
    /// A cursor that starts on `address`.
    pub fn new(builder: &mut FunctionBuilder<'_>, address: Value, row_bytes: Value) -> Self {
        let centre = builder.declare_var(I64);
        builder.def_var(centre, address);
        Self { centre, row_bytes }
    }

    /// The address that lies `offset` from `address`.
    pub fn displace(self, builder: &mut FunctionBuilder<'_>, mut address: Value, offset: Offset) -> Value {
        for _ in 0..offset.y.abs() {
            let instruction = builder.ins();
            address = if offset.y > 0 {
                instruction.iadd(address, self.row_bytes)
            } else {
                instruction.isub(address, self.row_bytes)
            };
        }
        if offset.x == 0 { address } else { builder.ins().iadd_imm_s(address, offset.x * CELL_BYTES) }
    }

    /// The address of the cell at an offset.
    pub fn address(self, builder: &mut FunctionBuilder<'_>, at: Offset) -> Value {
        let centre = builder.use_var(self.centre);
        self.displace(builder, centre, at)
    }

    /// Moves the centre.
    pub fn shift(self, builder: &mut FunctionBuilder<'_>, offset: Offset) {
        let moved = self.address(builder, offset);
        builder.def_var(self.centre, moved);
    }

    /// A source's symbol, in 32 bits.
    pub fn read(self, builder: &mut FunctionBuilder<'_>, source: Source) -> Value {
        match source {
            Source::Symbol(symbol) => builder.ins().iconst(I32, i64::from(symbol)),
            Source::Cell(at) => {
                let row = self.address(builder, Offset::new(0, at.y));
                builder.ins().uload16(I32, TRUSTED, row, (at.x * CELL_BYTES) as i32)
            }
        }
    }
}
