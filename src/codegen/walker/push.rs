//! The walking kernel's pushes.
//!
//! Each action has its own loop to find the end of the line. All share the code that then slides the line along.

use std::mem::offset_of;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};

use super::cursor::Cursor;
use super::matcher::{Matcher, is_of_class};
use super::rewrite::rewrite_cases;
use super::walk::Emitter;
use crate::codegen::memory::TRUSTED;
use crate::ir::walk::{Class, Offset, Push, Source, Test};
use crate::runtime::walker::{Event, Registers};

impl Emitter<'_, '_> {
    /// Finds the end of a push's line. The builder is left in the block for a line that cannot move.
    pub fn scan_line(&mut self, push: Push, next: u32) {
        let cursor = self.matcher.cursor;
        let (place, side) = self.place_and_side(push.start, push.direction);
        let [scan, look, ended, free, blocked] = [(); 5].map(|()| self.builder.create_block());
        let builder = &mut *self.builder;
        let first_room = if push.direction > Offset::HERE {
            builder.ins().isub(side, place)
        } else {
            builder.ins().isub(place, side)
        };
        let start = cursor.address(builder, push.start);
        builder.ins().jump(scan, &[start.into(), first_room.into()]);

        // `last` is the line's last cell so far, and `room` counts the cells from there to the edge of the bounds.
        let [last, room] = [(); 2].map(|()| builder.append_block_param(scan, I64));
        builder.switch_to_block(scan);
        let end = cursor.displace(builder, last, push.direction);
        let has_room = builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, room, 0);
        builder.ins().brif(has_room, look, &[], free, &[]);
        builder.switch_to_block(look);
        let symbol = builder.ins().uload16(I32, TRUSTED, end, 0);
        let (goes_on, less_room) = (is_of_class(builder, symbol, push.class), builder.ins().iadd_imm_s(room, -1));
        builder.ins().brif(goes_on, scan, &[end.into(), less_room.into()], ended, &[]);
        builder.switch_to_block(ended);
        let (length, counter) = (builder.ins().isub(first_room, room), offset_of!(Registers, scanned) as i32);
        let scanned = builder.ins().load(I64, TRUSTED, self.registers, counter);
        let scanned = builder.ins().iadd(scanned, length);
        builder.ins().store(TRUSTED, scanned, self.registers, counter);
        builder.ins().brif(symbol, blocked, &[], free, &[]);

        builder.switch_to_block(free);
        let number = self.tables.pushes.iter().take_while(|&&other| other != push).count();
        self.set_register(offset_of!(Registers, push), number as u32);
        self.set_register(offset_of!(Registers, state), next);
        let (too_long, step) = (self.exit(None, Event::MustPush), self.builder.ins().isub(end, last));
        self.builder.ins().brif(has_room, self.slide, &[start.into(), end.into(), step.into()], too_long, &[]);
        self.builder.switch_to_block(blocked);
    }

    /// Fills the block that slides a line. It takes the addresses of the first cell and of the free one, and
    /// the bytes from one cell to the next.
    pub fn fill_slide(&mut self) {
        let matched = self.exit(None, Event::Pushed);
        let builder = &mut *self.builder;
        let [copy, clear, unmatched] = [(); 3].map(|()| builder.create_block());
        builder.switch_to_block(self.slide);
        let [start, end, step] = std::array::from_fn(|index| builder.block_params(self.slide)[index]);
        builder.ins().jump(copy, &[end.into()]);

        let to = builder.append_block_param(copy, I64);
        builder.switch_to_block(copy);
        let from = builder.ins().isub(to, step);
        let symbol = builder.ins().uload16(I32, TRUSTED, from, 0);
        builder.ins().istore16(TRUSTED, symbol, to, 0);
        let is_done = builder.ins().icmp(IntCC::Equal, from, start);
        builder.ins().brif(is_done, clear, &[], copy, &[from.into()]);

        builder.switch_to_block(clear);
        let mut along = Matcher::new(Cursor::new(builder, start, self.matcher.cursor.row_bytes));
        let background = along.cursor.read(builder, Source::Symbol(0));
        builder.ins().istore16(TRUSTED, background, start, 0);
        let written = [Test { at: Offset::HERE, class: Class::ANY }];
        let cases = rewrite_cases(&self.tables.rewrites, &written, matched, unmatched);
        let check = if self.is_baseline { matched } else { along.block_for(builder, cases) };
        builder.ins().jump(check, &[]);

        builder.switch_to_block(unmatched);
        let checked = builder.use_var(along.cursor.centre);
        let (is_done, following) = (builder.ins().icmp(IntCC::Equal, checked, end), builder.ins().iadd(checked, step));
        builder.def_var(along.cursor.centre, following);
        builder.ins().brif(is_done, self.resume, &[], check, &[]);
        along.finish(builder);
    }
}
