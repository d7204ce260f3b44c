//! Runs assembled kernels one instruction at a time, so that tests cover AVX2 and AVX-512 on any x86-64 processor, and
//! both calling conventions on any system.
//!
//! It decodes the bytes that `encode` emits, and knows only those instructions. Each register starts with a
//! random value, and the registers that a callee must preserve are checked on return.

use std::array::from_fn;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, StackSlotData, StackSlotKind};
use cranelift_module::FuncId;
use iced_x86::{Decoder, DecoderOptions, Instruction, MemorySize, Mnemonic, OpKind, Register};

use super::Convention;
use crate::codegen::Unit;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::random;

type Lanes = [u64; 8];

/// More than any kernel's frame.
const STACK_WORDS: usize = 1 << 15;

/// A kernel to emulate.
struct Function {
    instructions: Vec<Instruction>,
    convention: Convention,
}

/// Defines a function of so many parameters that does what `code` would. It works only in this process.
pub fn stand_in(unit: &mut Unit<'_>, code: &[u8], parameters: usize, convention: Convention) -> Result<FuncId, Fault> {
    let instructions = Decoder::new(64, code, DecoderOptions::NONE).into_iter().collect();
    let function: *const Function = Box::leak(Box::new(Function { instructions, convention }));
    unit.function("emulated", &unit.signature(&vec![I64; parameters], &[I64]), |unit, builder, parameters| {
        let slot = builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 6 * 8, 3));
        let arguments = builder.ins().stack_addr(I64, slot, 0);
        let zero = builder.ins().iconst(I64, 0);
        for index in 0..6 {
            let value = parameters.get(index).copied().unwrap_or(zero);
            builder.ins().store(MemFlagsData::trusted(), value, arguments, 8 * index as i32);
        }
        let [callee, function] = [call as *const () as i64, function.expose_provenance() as i64]
            .map(|address| builder.ins().iconst(I64, address));
        let signature = builder.import_signature(unit.signature(&[I64; 2], &[I64]));
        let call = builder.ins().call_indirect(signature, callee, &[function, arguments]);
        let result = builder.inst_results(call)[0];
        builder.ins().return_(&[result]);
    })
}

/// # Safety
/// The arguments must be ones that the real kernel could be called with.
unsafe extern "C" fn call(Function { instructions, convention }: &Function, arguments: &[u64; 6]) -> u64 {
    use Register::{R8, R9, R12, R13, R14, R15, RBP, RBX, RCX, RDI, RDX, RSI, RSP};
    let (in_registers, preserved, preserved_vectors): (&[_], &[_], _) = match convention {
        Convention::SystemV => (&[RDI, RSI, RDX, RCX, R8, R9], &[RBX, RBP, RSP, R12, R13, R14, R15], 0..0),
        Convention::Windows => (&[RCX, RDX, R8, R9], &[RBX, RBP, RSP, R12, R13, R14, R15, RDI, RSI], 6..16),
    };
    let noise = |index: usize| random::bits(index as u64, &[]);
    let mut stack = Vec::<u64>::with_capacity(STACK_WORDS);
    let bottom = stack.as_mut_ptr().expose_provenance() as u64;
    let vectors = from_fn(|index| [noise(16 + index); 8]);
    let mut processor = Processor { scalars: from_fn(noise), vectors, mask: !0, is_zero: false };
    processor.scalars[number(Register::RSP)] = bottom + 8 * STACK_WORDS as u64;
    in_registers.iter().zip(arguments).for_each(|(&register, &value)| processor.scalars[number(register)] = value);
    // The other arguments, above four words that Windows leaves for the callee, and the return address.
    arguments[in_registers.len()..].iter().rev().chain(&[0; 5]).for_each(|&word| processor.push(word));

    let kept = |processor: &Processor| {
        let scalars = preserved.iter().map(|&register| processor.scalars[number(register)]);
        let vectors = processor.vectors[preserved_vectors.clone()].iter().flat_map(|lanes| [lanes[0], lanes[1]]);
        Vec::from_iter(scalars.chain(vectors))
    };
    let before = kept(&processor);
    let mut next = 0;
    while instructions[next].mnemonic() != Mnemonic::Ret {
        let instruction = &instructions[next];
        next += 1;
        match instruction.mnemonic() {
            Mnemonic::Je | Mnemonic::Jne if processor.is_zero != (instruction.mnemonic() == Mnemonic::Je) => {}
            Mnemonic::Je | Mnemonic::Jne => {
                next = instructions.binary_search_by_key(&instruction.near_branch_target(), Instruction::ip).unwrap();
            }
            _ => processor.execute(instruction),
        }
        assert!(processor.scalars[number(Register::RSP)] >= bottom, "the frame is too large");
    }
    assert_eq!(kept(&processor), before);
    processor.scalars[number(Register::RAX)]
}

/// The registers. Its methods read and write any address that the kernel names, so only [`call`] may make one.
struct Processor {
    scalars: [u64; 16],
    vectors: [Lanes; 32],
    /// The one mask register in use.
    mask: u64,
    is_zero: bool,
}

impl Processor {
    fn execute(&mut self, instruction: &Instruction) {
        use Mnemonic::*;
        assert!(
            instruction.op_mask() == Register::None && !instruction.is_broadcast(),
            "{instruction} is not emulated"
        );
        let mut operands = [[0; 8]; 4];
        (0..instruction.op_count()).for_each(|index| operands[index as usize] = self.read(instruction, index));
        let ([a, b, c, d], [x, y, z, byte]) = (operands, operands.map(|lanes| lanes[0]));
        let pair = |high: u64, low: u64| u128::from(high) << 64 | u128::from(low);
        let mut flagged = |value: u64| {
            self.is_zero = value == 0;
            [value; 8]
        };
        let result = match instruction.mnemonic() {
            Mov | Vmovdqu | Vmovdqu64 => b,
            Add => flagged(x.wrapping_add(y)),
            Sub => flagged(x.wrapping_sub(y)),
            Dec => flagged(x.wrapping_sub(1)),
            And => flagged(x & y),
            Or => flagged(x | y),
            Xor => flagged(x ^ y),
            Shl => flagged(x << y),
            Test => return self.is_zero = x & y == 0,
            Kortestw => return self.is_zero = (x | y) as u16 == 0,
            Vptest => return self.is_zero = (0..4).all(|lane| a[lane] & b[lane] == 0),
            Setne => [u64::from(!self.is_zero); 8],
            Push => return self.push(x),
            Pop => [self.pop(); 8],
            Leave => {
                self.scalars[number(Register::RSP)] = self.scalars[number(Register::RBP)];
                return self.scalars[number(Register::RBP)] = self.pop();
            }
            Vzeroupper => return self.vectors[..16].iter_mut().for_each(|lanes| lanes[2..].fill(0)),
            Vmovq => [y, 0, 0, 0, 0, 0, 0, 0],
            Vpbroadcastq => [y; 8],
            Vpand | Vpandq => from_fn(|lane| b[lane] & c[lane]),
            Vpandn | Vpandnq => from_fn(|lane| !b[lane] & c[lane]),
            Vpor | Vporq => from_fn(|lane| b[lane] | c[lane]),
            Vpxor | Vpxorq => from_fn(|lane| b[lane] ^ c[lane]),
            Vpternlogq => from_fn(|lane| look_up(byte, [a[lane], b[lane], c[lane]])),
            Vpsllq => b.map(|lane| lane << z),
            Vpsrlq => b.map(|lane| lane >> z),
            Vpshldq => from_fn(|lane| (pair(b[lane], c[lane]) << byte >> 64) as u64),
            Vpermb => from_bytes(|at| byte_of(c, byte_of(b, at) as usize % 64)),
            Vpshufb => from_bytes(|at| match byte_of(c, at) {
                128.. => 0,
                index => byte_of(b, at / 16 * 16 + usize::from(index % 16)),
            }),
            Vpblendvb => from_bytes(|at| byte_of(if byte_of(d, at) < 128 { b } else { c }, at)),
            Vperm2i128 => {
                from_fn(|lane| [&b[..4], &c[..4]].concat()[2 * (byte >> (2 * (lane & 2)) & 3) as usize + lane % 2])
            }
            Vpalignr => from_bytes(|at| {
                let source = at % 16 + byte as usize;
                byte_of([c, b][source / 16], at / 16 * 16 + source % 16)
            }),
            Valignq => from_fn(|lane| [c, b].as_flattened()[lane + byte as usize]),
            Vptestmq => [(0..8).map(|lane| u64::from(b[lane] & c[lane] != 0) << lane).sum(); 8],
            _ => panic!("{instruction} is not emulated"),
        };
        self.write(instruction, result);
    }

    fn address(&self, instruction: &Instruction) -> *mut u8 {
        let address = instruction.virtual_address(instruction.op_kinds().position(is_memory).unwrap() as u32, 0, {
            |register, _, _| {
                Some(if (Register::RAX..=Register::R15).contains(&register) {
                    self.scalars[number(register)]
                } else {
                    0
                })
            }
        });
        std::ptr::with_exposed_provenance_mut(address.unwrap() as usize)
    }

    fn read(&self, instruction: &Instruction, operand: u32) -> Lanes {
        let (mut lanes, register) = ([0; 8], instruction.op_register(operand));
        match instruction.op_kind(operand) {
            OpKind::Register if is_vector(register) => lanes = self.vectors[number(register)],
            OpKind::Register if register == Register::K1 => lanes[0] = self.mask,
            OpKind::Register => lanes[0] = self.scalars[number(register)],
            // A kernel never reads the memory that an instruction writes.
            OpKind::Memory if operand == 0 => {}
            // SAFETY: the real instruction would read the same bytes, and no operand is wider than `lanes`.
            OpKind::Memory => unsafe {
                self.address(instruction).copy_to(lanes.as_mut_ptr().cast(), memory_bytes(instruction));
            },
            _ => lanes[0] = instruction.immediate(operand),
        }
        lanes
    }

    fn write(&mut self, instruction: &Instruction, lanes: Lanes) {
        let register = instruction.op0_register();
        if is_memory(instruction.op0_kind()) {
            // SAFETY: the real instruction would write the same bytes, and no operand is wider than `lanes`.
            unsafe { self.address(instruction).copy_from(lanes.as_ptr().cast(), memory_bytes(instruction)) };
        } else if is_vector(register) {
            self.vectors[number(register)] = from_fn(|lane| if 8 * lane < bytes(register) { lanes[lane] } else { 0 });
        } else if register == Register::K1 {
            self.mask = lanes[0];
        } else {
            let scalar = &mut self.scalars[number(register)];
            let kept = if bytes(register) == 1 { *scalar & !0xff } else { 0 };
            *scalar = kept | lanes[0] & u64::MAX >> (64 - 8 * bytes(register));
        }
    }

    fn top_of_stack(&self) -> *mut u64 {
        std::ptr::with_exposed_provenance_mut(self.scalars[number(Register::RSP)] as usize)
    }

    fn push(&mut self, value: u64) {
        self.scalars[number(Register::RSP)] -= 8;
        // SAFETY: pushes come first in a kernel, while the stack is nearly empty.
        unsafe { self.top_of_stack().write(value) };
    }

    fn pop(&mut self) -> u64 {
        // SAFETY: each pop has its push.
        let value = unsafe { self.top_of_stack().read() };
        self.scalars[number(Register::RSP)] += 8;
        value
    }
}

/// The first register of the kind that `register` is, and the bytes in each of that kind.
fn kind(register: Register) -> (Register, usize) {
    use Register::*;
    let kinds = [(ZMM0, 64), (YMM0, 32), (XMM0, 16), (RAX, 8), (EAX, 4), (AL, 1)];
    kinds.into_iter().find(|&(first, _)| first <= register).unwrap()
}

fn number(register: Register) -> usize {
    register as usize - kind(register).0 as usize
}

fn bytes(register: Register) -> usize {
    kind(register).1
}

fn is_vector(register: Register) -> bool {
    (Register::XMM0..=Register::ZMM31).contains(&register)
}

/// The size of the memory operand, which is one word or else as wide as the instruction's vector register.
fn memory_bytes(instruction: &Instruction) -> usize {
    match instruction.memory_size() {
        MemorySize::UInt64 | MemorySize::Int64 => 8,
        _ => bytes(instruction.op_register(u32::from(is_memory(instruction.op0_kind())))),
    }
}

fn byte_of(lanes: Lanes, at: usize) -> u8 {
    lanes[at / 8].to_le_bytes()[at % 8]
}

fn from_bytes(byte: impl Fn(usize) -> u8) -> Lanes {
    from_fn(|lane| u64::from_le_bytes(from_fn(|at| byte(8 * lane + at))))
}

fn is_memory(kind: OpKind) -> bool {
    kind == OpKind::Memory
}

/// Looks each bit position up in `table`. The index is the three inputs' bits, with the first the most significant.
fn look_up(table: u64, [a, b, c]: [u64; 3]) -> u64 {
    let matching = |input: u64, bit: u64| if bit == 0 { !input } else { input };
    let rows = (0..8).filter(|row| table >> row & 1 == 1);
    rows.fold(0, |any, row| any | matching(a, row & 4) & matching(b, row & 2) & matching(c, row & 1))
}
