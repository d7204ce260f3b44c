//! Turning allocated steps into instructions, which iced-x86 encodes.

use iced_x86::{BlockEncoder, Code, IcedError, Instruction, InstructionBlock, MemoryOperand, Register as Name};

use super::frame::{Frame, SCALARS};
use super::step::{Location, Register, Step};
use crate::codegen::lanes::program::{Address, Direction, Operation, Scalar, Update};
use crate::logic::Operator;
use crate::runtime::base::cpu::VectorWidth;

/// The whole function.
pub(super) fn encode(frame: &Frame, width: VectorWidth, steps: &[Step]) -> Result<Vec<u8>, IcedError> {
    let mut encoder = Encoder { code: frame.prologue()?, width, loops: Vec::new() };
    let (body, flags) = steps.split_at(steps.iter().take_while(|step| !matches!(step, Step::Flag { .. })).count());
    body.iter().try_for_each(|step| encoder.step(step))?;
    encoder.add(Instruction::with2(Code::Xor_rm32_r32, Name::EAX, Name::EAX))?;
    flags.iter().try_for_each(|step| encoder.step(step))?;

    let mut code = encoder.code;
    code.extend(frame.epilogue()?);
    // A jump names its target by index. The block encoder finds the true addresses, and the shortest jumps.
    (0..).zip(&mut code).for_each(|(index, instruction)| instruction.set_ip(index));
    Ok(BlockEncoder::encode(64, InstructionBlock::new(&code, 0), 0)?.code_buffer)
}

struct Encoder {
    code: Vec<Instruction>,
    width: VectorWidth,
    /// For each open loop, the index of the jump that skips it.
    loops: Vec<usize>,
}

impl Encoder {
    fn add(&mut self, instruction: Result<Instruction, IcedError>) -> Result<(), IcedError> {
        self.code.push(instruction?);
        Ok(())
    }

    fn step(&mut self, step: &Step) -> Result<(), IcedError> {
        match *step {
            Step::Move { to: Location::Register(to), from } => {
                let code = self.pick(Code::VEX_Vmovdqu_ymm_ymmm256, Code::EVEX_Vmovdqu64_zmm_k1z_zmmm512);
                self.add(match self.operand(from) {
                    Operand::Register(from) => Instruction::with2(code, self.name(to), from),
                    Operand::Memory(from) => Instruction::with2(code, self.name(to), from),
                })
            }
            Step::Move { to, from } => {
                let code = self.pick(Code::VEX_Vmovdqu_ymmm256_ymm, Code::EVEX_Vmovdqu64_zmmm512_k1z_zmm);
                let Operand::Memory(to) = self.operand(to) else { unreachable!("registers were matched above") };
                self.add(Instruction::with2(code, to, self.register(from)))
            }
            Step::Compute { to, operation, ref operands } => self.compute(to, operation, operands),
            Step::Set(Scalar(scalar), update) => self.add(match update {
                Update::Constant(value) => Instruction::with2(Code::Mov_r64_imm64, SCALARS[scalar], value),
                Update::Copy(source) => Instruction::with2(Code::Mov_rm64_r64, SCALARS[scalar], SCALARS[source.0]),
                Update::AddConstant(step) => {
                    let code = if i8::try_from(step).is_ok() { Code::Add_rm64_imm8 } else { Code::Add_rm64_imm32 };
                    Instruction::with2(code, SCALARS[scalar], step)
                }
            }),
            Step::Begin(Scalar(counter)) => {
                self.add(Instruction::with2(Code::Test_rm64_r64, SCALARS[counter], SCALARS[counter]))?;
                self.loops.push(self.code.len());
                self.add(Instruction::with_branch(Code::Je_rel32_64, 0))
            }
            Step::End(Scalar(counter)) => {
                let skip = self.loops.pop().expect("loops nest");
                self.add(Instruction::with1(Code::Dec_rm64, SCALARS[counter]))?;
                self.add(Instruction::with_branch(Code::Jne_rel32_64, skip as u64 + 1))?;
                let exit = self.code.len() as u64;
                self.code[skip].set_near_branch64(exit);
                Ok(())
            }
            Step::Flag { bit, register } => self.flag(bit, self.name(register)),
        }
    }

    fn compute(&mut self, to: Register, operation: Operation, operands: &[Location]) -> Result<(), IcedError> {
        use Code::*;
        let (low_part, to) = (Name::XMM0 + to as u32, self.name(to));
        let broadcast = self.pick(VEX_Vpbroadcastq_ymm_xmmm64, EVEX_Vpbroadcastq_zmm_k1z_xmmm64);
        let (code, immediate) = match operation {
            Operation::Constant(bits) => {
                self.add(Instruction::with2(Code::Mov_r64_imm64, Name::RAX, bits))?;
                let code = self.pick(VEX_Vmovq_xmm_rm64, EVEX_Vmovq_xmm_rm64);
                self.add(Instruction::with2(code, low_part, Name::RAX))?;
                return self.add(Instruction::with2(broadcast, to, low_part));
            }
            Operation::Load(_) => unreachable!("a load becomes a move or an operand"),
            Operation::Bitwise(operator, _) => (self.bitwise(operator), None),
            Operation::Gate(table, _) => (EVEX_Vpternlogq_zmm_k1z_zmm_zmmm512b64_imm8, Some(table)),
            Operation::Shift(Direction::Up, bits, _) => {
                (self.pick(VEX_Vpsllq_ymm_ymm_imm8, EVEX_Vpsllq_zmm_k1z_zmmm512b64_imm8), Some(bits))
            }
            Operation::Shift(Direction::Down, bits, _) => {
                (self.pick(VEX_Vpsrlq_ymm_ymm_imm8, EVEX_Vpsrlq_zmm_k1z_zmmm512b64_imm8), Some(bits))
            }
            Operation::Funnel(bits, _) => (EVEX_Vpshldq_zmm_k1z_zmm_zmmm512b64_imm8, Some(bits)),
            Operation::Slide(_) if self.width == VectorWidth::Bits512 => {
                (EVEX_Valignq_zmm_k1z_zmm_zmmm512b64_imm8, Some(7))
            }
            Operation::Slide(_) => return self.slide_in_halves(to, operands),
            Operation::Shuffle(_) => (self.pick(VEX_Vpshufb_ymm_ymm_ymmm256, EVEX_Vpermb_zmm_k1z_zmm_zmmm512), None),
            Operation::Blend(_) => {
                let [signs, set, clear] = [0, 1, 2].map(|at| self.register(operands[at]));
                let code = VEX_Vpblendvb_ymm_ymm_ymmm256_ymm;
                return self.add(Instruction::with4(code, to, clear, set, signs));
            }
        };
        let (&last, others) = operands.split_last().expect("these operations have operands");
        let first = others.first().map(|&place| self.register(place));
        self.add(match (first, self.operand(last), immediate.map(u32::from)) {
            (Some(first), Operand::Register(last), None) => Instruction::with3(code, to, first, last),
            (Some(first), Operand::Memory(last), None) => Instruction::with3(code, to, first, last),
            (Some(first), Operand::Register(last), Some(byte)) => Instruction::with4(code, to, first, last, byte),
            (Some(first), Operand::Memory(last), Some(byte)) => Instruction::with4(code, to, first, last, byte),
            (None, Operand::Register(last), byte) => Instruction::with3(code, to, last, byte.unwrap_or(0)),
            (None, Operand::Memory(last), byte) => Instruction::with3(code, to, last, byte.unwrap_or(0)),
        })
    }

    fn bitwise(&self, operator: Operator) -> Code {
        use Code::*;
        match operator {
            Operator::And => self.pick(VEX_Vpand_ymm_ymm_ymmm256, EVEX_Vpandq_zmm_k1z_zmm_zmmm512b64),
            Operator::AndNot => self.pick(VEX_Vpandn_ymm_ymm_ymmm256, EVEX_Vpandnq_zmm_k1z_zmm_zmmm512b64),
            Operator::Or => self.pick(VEX_Vpor_ymm_ymm_ymmm256, EVEX_Vporq_zmm_k1z_zmm_zmmm512b64),
            Operator::Xor => self.pick(VEX_Vpxor_ymm_ymm_ymmm256, EVEX_Vpxorq_zmm_k1z_zmm_zmmm512b64),
        }
    }

    /// AVX2 aligns only within 128 bits, so the two halves that meet are first brought together.
    fn slide_in_halves(&mut self, to: Name, operands: &[Location]) -> Result<(), IcedError> {
        let (high, low) = (self.register(operands[0]), self.register(operands[1]));
        self.add(Instruction::with4(Code::VEX_Vperm2i128_ymm_ymm_ymmm256_imm8, to, low, high, 0x21))?;
        self.add(Instruction::with4(Code::VEX_Vpalignr_ymm_ymm_ymmm256_imm8, to, high, to, 8))
    }

    /// No scalar is alive by now, so `rdx` is free.
    fn flag(&mut self, bit: u32, vector: Name) -> Result<(), IcedError> {
        self.add(Instruction::with2(Code::Xor_rm32_r32, Name::EDX, Name::EDX))?;
        if self.width == VectorWidth::Bits512 {
            let test = Instruction::with3(Code::EVEX_Vptestmq_kr_k1_zmm_zmmm512b64, Name::K1, vector, vector);
            self.add(test)?;
            self.add(Instruction::with2(Code::VEX_Kortestw_kr_kr, Name::K1, Name::K1))?;
        } else {
            self.add(Instruction::with2(Code::VEX_Vptest_ymm_ymmm256, vector, vector))?;
        }
        self.add(Instruction::with1(Code::Setne_rm8, Name::DL))?;
        self.add(Instruction::with2(Code::Shl_rm64_imm8, Name::RDX, bit))?;
        self.add(Instruction::with2(Code::Or_rm64_r64, Name::RAX, Name::RDX))
    }

    fn pick<T>(&self, avx2: T, avx512: T) -> T {
        if self.width == VectorWidth::Bits512 { avx512 } else { avx2 }
    }

    fn name(&self, register: Register) -> Name {
        self.pick(Name::YMM0, Name::ZMM0) + register as u32
    }

    fn operand(&self, place: Location) -> Operand {
        match place {
            Location::Register(register) => Operand::Register(self.name(register)),
            Location::Slot(slot) => {
                Operand::Memory(MemoryOperand::with_base_displ(Name::RSP, (slot * self.width.bytes()) as i64))
            }
            Location::Memory(address) => Operand::Memory(memory(address)),
        }
    }

    fn register(&self, place: Location) -> Name {
        let Location::Register(register) = place else { unreachable!("the allocator left {place:?} in memory") };
        self.name(register)
    }
}

enum Operand {
    Register(Name),
    Memory(MemoryOperand),
}

fn memory(Address(pointer, offset): Address) -> MemoryOperand {
    MemoryOperand::with_base_displ(SCALARS[pointer.0], offset.into())
}
