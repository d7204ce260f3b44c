//! A kernel's prologue and epilogue, which are all that the calling convention changes.
//!
//! The body always finds its parameters where System V puts them. On Windows the prologue moves them there.

use iced_x86::Code::*;
use iced_x86::Register::{self, R8, R9, R10, R11, R12, R13, R14, R15, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, XMM0};
use iced_x86::{IcedError, Instruction, MemoryOperand};

use crate::codegen::lanes::program::{MAX_SCALARS, Program};

/// The register of each scalar. The parameters come first. `rax` is scratch.
pub(super) const SCALARS: [Register; MAX_SCALARS] = [RDI, RSI, RDX, RCX, R8, R9, R10, R11, RBX, R12, R13, R14, R15];

/// The stack grows by at most this much between touches, so that it cannot jump its guard page.
const PROBE_BYTES: usize = 2048;

/// A C calling convention of x86-64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// Linux and macOS.
    SystemV,
    /// Windows, which passes four parameters in registers, and has a callee preserve `rdi`, `rsi` and `xmm6` to `xmm15`.
    Windows,
}

/// The stack frame: saved registers above `rbp` and just below it, and then spill slots from `rsp` up.
pub(super) struct Frame {
    convention: Convention,
    parameters: usize,
    saved_scalars: Vec<Register>,
    saved_vectors: Vec<(Register, MemoryOperand)>,
    slot_bytes: usize,
}

impl Frame {
    /// The frame of `program`, whose body uses so many vector registers and spill slots.
    pub fn new(program: &Program, convention: Convention, registers: usize, slots: usize) -> Self {
        let is_windows = convention == Convention::Windows;
        let is_preserved = |register: &Register| {
            matches!(register, RBX | R12 | R13 | R14 | R15) || is_windows && matches!(register, RDI | RSI)
        };
        let vectors = (6..registers.min(16) as u32).filter(|_| is_windows).map(|number| XMM0 + number);
        Self {
            convention,
            parameters: program.parameters,
            saved_scalars: SCALARS[..program.scalars].iter().copied().filter(is_preserved).collect(),
            saved_vectors: vectors.zip((1..).map(|count| MemoryOperand::with_base_displ(RBP, -16 * count))).collect(),
            slot_bytes: slots * program.width.bytes(),
        }
    }

    pub fn prologue(&self) -> Result<Vec<Instruction>, IcedError> {
        let pushed = self.saved_scalars.iter().chain([&RBP]);
        let mut code = Vec::from_iter(pushed.map(|&register| Instruction::with1(Push_r64, register)));
        code.push(Instruction::with2(Mov_rm64_r64, RBP, RSP));
        if self.convention == Convention::Windows {
            let moves = SCALARS[..self.parameters].iter().enumerate();
            code.extend(moves.map(|(index, &to)| match [RCX, RDX, R8, R9].get(index) {
                Some(&from) => Instruction::with2(Mov_rm64_r64, to, from),
                // Past the pushes and the return address, the caller has left a word for every parameter.
                None => {
                    let offset = 8 * (self.saved_scalars.len() + 2 + index) as i64;
                    Instruction::with2(Mov_r64_rm64, to, MemoryOperand::with_base_displ(RBP, offset))
                }
            }));
        }
        if !self.saved_vectors.is_empty() {
            code.push(Instruction::with2(Sub_rm64_imm32, RSP, 16 * self.saved_vectors.len() as i32));
        }
        code.extend(self.saved_vectors.iter().map(|&(from, to)| Instruction::with2(VEX_Vmovdqu_xmmm128_xmm, to, from)));
        code.push(Instruction::with2(And_rm64_imm8, RSP, -64));
        for done in (0..self.slot_bytes).step_by(PROBE_BYTES) {
            code.push(Instruction::with2(Sub_rm64_imm32, RSP, (self.slot_bytes - done).min(PROBE_BYTES) as i32));
            code.push(Instruction::with2(Mov_rm64_r64, MemoryOperand::with_base(RSP), RAX));
        }
        code.into_iter().collect()
    }

    pub fn epilogue(&self) -> Result<Vec<Instruction>, IcedError> {
        let mut code = vec![Ok(Instruction::with(VEX_Vzeroupper))];
        code.extend(self.saved_vectors.iter().map(|&(to, from)| Instruction::with2(VEX_Vmovdqu_xmm_xmmm128, to, from)));
        code.push(Ok(Instruction::with(Leaveq)));
        code.extend(self.saved_scalars.iter().rev().map(|&register| Instruction::with1(Pop_r64, register)));
        code.push(Ok(Instruction::with(Retnq)));
        code.into_iter().collect()
    }
}
