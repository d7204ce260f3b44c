//! The rewrite rule: the kernel that applies it, and the tests that tell the walking kernel when it matches.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder};
use cranelift_module::FuncId;

use super::cursor::{CELL_BYTES, Cursor};
use super::matcher::{Case, Matcher};
use crate::codegen::Unit;
use crate::codegen::memory::TRUSTED;
use crate::ir::walk::{Offset, Source, Test, WalkRow};
use crate::runtime::base::fault::Fault;

/// Defines the kernel, which maps a stretch of old cells to new ones.
pub fn define(unit: &mut Unit<'_>, rows: &[WalkRow<Source>]) -> Result<FuncId, Fault> {
    unit.function("rewrite", &unit.signature(&[I64; 3], &[]), |_, builder, parameters| {
        let (old, new, cells) = (parameters[0], parameters[1], parameters[2]);
        let bytes = builder.ins().imul_imm_s(cells, CELL_BYTES);
        let (end, distance) = (builder.ins().iadd(old, bytes), builder.ins().isub(new, old));
        // The window lies along the row, so the distance between rows is never used.
        let mut matcher = Matcher::new(Cursor::new(builder, old, bytes));
        let cursor = matcher.cursor;

        let unchanged = WalkRow { tests: Vec::new(), then: Source::Cell(Offset::HERE) };
        let rows: Vec<_> = rows.iter().chain([&unchanged]).map(|row| (row, builder.create_block())).collect();
        let cases = rows.iter().map(|&(row, target)| Case { tests: row.tests.clone(), target });
        let (choose, store, done) =
            (matcher.block_for(builder, cases.collect()), builder.create_block(), builder.create_block());
        builder.ins().jump(choose, &[]);
        for (row, block) in rows {
            builder.switch_to_block(block);
            let symbol = cursor.read(builder, row.then);
            builder.ins().jump(store, &[symbol.into()]);
        }

        let symbol = builder.append_block_param(store, I32);
        builder.switch_to_block(store);
        let here = cursor.address(builder, Offset::HERE);
        let destination = builder.ins().iadd(here, distance);
        builder.ins().istore16(TRUSTED, symbol, destination, 0);
        cursor.shift(builder, Offset::new(1, 0));
        let next = cursor.address(builder, Offset::HERE);
        let is_done = builder.ins().icmp(IntCC::Equal, next, end);
        builder.ins().brif(is_done, done, &[], choose, &[]);
        builder.switch_to_block(done);
        builder.ins().return_(&[]);
        matcher.finish(builder);
    })
}

/// Cases that go to `matched` if some row has come to match because of the `written` cells, and else to `unmatched`.
///
/// There is a case for each way to place a row so that it tests a written cell, unless the written symbol fails.
pub fn rewrite_cases(rows: &[WalkRow<Source>], written: &[Test], matched: Block, unmatched: Block) -> Vec<Case> {
    let mut cases = Vec::new();
    for (row, write) in rows.iter().flat_map(|row| written.iter().map(move |write| (row, write))) {
        for anchor in &row.tests {
            let mut tests: Vec<_> =
                row.tests.iter().map(|test| Test { at: test.at - anchor.at + write.at, ..*test }).collect();
            // Most cells are background, so the tests that background fails go first.
            tests.sort_by_key(|test| std::cmp::Reverse(test.class.first));
            let case = written.iter().try_fold(Case { tests, target: matched }, |case, &fact| case.given(fact));
            cases.extend(case.filter(|case| !cases.contains(case)));
        }
    }
    cases.push(Case::otherwise(unmatched));
    cases
}
