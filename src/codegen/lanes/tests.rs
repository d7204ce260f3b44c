//! Random kernels at every width, against the same recipe worked on plain words.

use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::default_libcall_names;
use cranelift_object::{ObjectBuilder, ObjectModule};
use proptest::collection::vec;
use proptest::prelude::*;

use super::x86::Convention;
use super::{Kernel, Scalar, Vector};
use crate::codegen::{Listing, Target, Unit};
use crate::logic::{A, B, C, apply};
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::random;
use crate::testing::seeded;

/// More words than any recipe reaches.
const MEMORY_WORDS: usize = 4096;
const FLAGS: usize = 3;

/// One line of a recipe. An operand counts back from the newest value in scope, and an offset is in words.
#[derive(Clone, Debug)]
enum Line {
    Constant(u64),
    Load(usize),
    Store(usize, usize),
    Gate(u8, [usize; 3]),
    Funnel(u32, [usize; 2]),
    Slide([usize; 2]),
    Advance,
    Repeat { count: i64, carried: Vec<[usize; 2]>, body: Vec<Line> },
}

fn lines(depth: u32) -> BoxedStrategy<Vec<Line>> {
    let operand = || prop_oneof![0..4usize, 0..100usize];
    let plain = prop_oneof![
        1 => prop_oneof![Just(0), Just(!0), any::<u64>()].prop_map(Line::Constant),
        5 => (0..64usize).prop_map(Line::Load),
        3 => (0..64usize, operand()).prop_map(|(offset, value)| Line::Store(offset, value)),
        12 => (any::<u8>(), [operand(), operand(), operand()]).prop_map(|(table, inputs)| Line::Gate(table, inputs)),
        2 => (0..=64u32, [operand(), operand()]).prop_map(|(bits, inputs)| Line::Funnel(bits, inputs)),
        2 => [operand(), operand()].prop_map(Line::Slide),
        1 => Just(Line::Advance),
    ];
    let straight = vec(plain, 0..80).boxed();
    if depth == 0 {
        return straight;
    }
    let repeat = (0..4i64, vec([operand(), operand()], 0..45), lines(depth - 1))
        .prop_map(|(count, carried, body)| vec![Line::Repeat { count, carried, body }]);
    (straight.clone(), repeat, straight).prop_map(|(before, repeat, after)| [before, repeat, after].concat()).boxed()
}

fn pick<T: Clone>(values: &[T], back: usize) -> T {
    values[values.len() - 1 - back % values.len()].clone()
}

fn describe(kernel: &mut Kernel, pointer: Scalar, lines: &[Line], values: &mut Vec<Vector>) {
    for line in lines {
        let at = |back| pick(values, back);
        match *line {
            Line::Constant(bits) => values.push(kernel.constant(bits)),
            Line::Load(offset) => values.push(kernel.load(pointer, 8 * offset as i32)),
            Line::Store(offset, value) => kernel.store(pointer, 8 * offset as i32, at(value)),
            Line::Gate(table, inputs) => values.push(kernel.gate(table, inputs.map(at))),
            Line::Funnel(bits, [a, b]) => values.push(kernel.funnel_left(at(a), at(b), bits)),
            Line::Slide([a, b]) => values.push(kernel.lanes_up(at(a), at(b))),
            Line::Advance => kernel.advance(pointer, 8),
            Line::Repeat { count, ref carried, ref body } => {
                let (count, first) = (kernel.scalar(count), Vec::from_iter(carried.iter().map(|pair| at(pair[0]))));
                let last = kernel.repeat(count, &first, |kernel, names| {
                    let mut inner = [values, names].concat();
                    describe(kernel, pointer, body, &mut inner);
                    carried.iter().map(|pair| pick(&inner, pair[1])).collect()
                });
                values.extend(last);
            }
        }
    }
}

struct Model {
    lanes: usize,
    memory: Vec<u64>,
    pointer: usize,
}

impl Model {
    fn run(&mut self, lines: &[Line], values: &mut Vec<Vec<u64>>) {
        let lanes = self.lanes;
        for line in lines {
            let at = |back| pick(values, back);
            let each = |lane: &dyn Fn(usize) -> u64| Vec::from_iter((0..lanes).map(lane));
            let pair = |high, low, lane: usize| u128::from(at(high)[lane]) << 64 | u128::from(at(low)[lane]);
            match *line {
                Line::Constant(bits) => values.push(vec![bits; lanes]),
                Line::Load(offset) => values.push(self.memory[self.pointer + offset..][..lanes].to_vec()),
                Line::Store(offset, value) => self.memory[self.pointer + offset..][..lanes].copy_from_slice(&at(value)),
                Line::Gate(table, inputs) => {
                    values.push(each(&|lane| apply(table, inputs.map(|input| at(input)[lane]))))
                }
                Line::Funnel(bits, [a, b]) => values.push(each(&|lane| (pair(a, b, lane) << bits >> 64) as u64)),
                Line::Slide([a, b]) => values.push([at(b), at(a)].concat()[lanes - 1..][..lanes].to_vec()),
                Line::Advance => self.pointer += 1,
                Line::Repeat { count, ref carried, ref body } => {
                    let mut current = Vec::from_iter(carried.iter().map(|pair| at(pair[0])));
                    for _ in 0..count {
                        let mut inner = [values.clone(), current].concat();
                        self.run(body, &mut inner);
                        current = carried.iter().map(|pair| pick(&inner, pair[1])).collect();
                    }
                    values.extend(current);
                }
            }
        }
    }
}

/// Each width, and the convention to emulate it with. The emulator always runs, and so does the processor where it can.
fn ways_to_run() -> impl Iterator<Item = (VectorWidth, Option<Convention>)> {
    let native = VectorWidth::ALL.into_iter().filter(|&width| width <= VectorWidth::widest());
    let emulated = VectorWidth::ALL[1..].iter().filter(|_| cfg!(target_arch = "x86_64"));
    let emulated = emulated.flat_map(|&width| [Convention::SystemV, Convention::Windows].map(|it| (width, Some(it))));
    native.map(|width| (width, None)).chain(emulated)
}

fn define(
    unit: &mut Unit<'_>,
    (width, emulated): (VectorWidth, Option<Convention>),
    lines: &[Line],
) -> cranelift_module::FuncId {
    let (mut kernel, [pointer]) = Kernel::new(width);
    kernel.emulated = emulated;
    let mut values = vec![kernel.load(pointer, 0)];
    describe(&mut kernel, pointer, lines, &mut values);
    kernel.define(unit, "test", &Vec::from_iter((0..FLAGS).map(|back| pick(&values, back)))).unwrap()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_width_agrees_with_plain_words(lines in (0..3u32).prop_flat_map(lines)) {
        let target = Target::jit().unwrap();
        let mut module = JITModule::new(JITBuilder::with_isa(target.isa.clone(), default_libcall_names()));
        for way @ (width, _) in ways_to_run() {
            let function = define(&mut Unit::new(&mut module, target.clone()), way, &lines);
            module.finalize_definitions().unwrap();
            let mut memory = Vec::from_iter((0..MEMORY_WORDS as u64).map(|index| random::bits(index, &[])));
            let mut model = Model { lanes: width.bytes() / 8, memory: memory.clone(), pointer: 0 };
            let mut values = vec![memory[..model.lanes].to_vec()];
            model.run(&lines, &mut values);
            // SAFETY: the kernel has this signature, and touches what the model did, whose accesses are checked.
            let flags = unsafe {
                let kernel: extern "C" fn(*mut u64) -> u64 = std::mem::transmute(module.get_finalized_function(function));
                kernel(memory.as_mut_ptr())
            };
            let is_set = |back: usize| u64::from(pick(&values, back).iter().any(|&lane| lane != 0)) << back;
            prop_assert_eq!(flags, (0..FLAGS).map(is_set).sum::<u64>(), "{:?}", way);
            prop_assert!(memory == model.memory, "{:?}", way);
        }
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn narrow_kernels_compile_for_other_architectures(lines in lines(2)) {
        for triple in ["aarch64-unknown-linux-gnu", "riscv64gc-unknown-linux-gnu"] {
            let target = Target::object(Some(triple), None).unwrap();
            let mut module = ObjectModule::new(ObjectBuilder::new(target.isa.clone(), "test", default_libcall_names()).unwrap());
            define(&mut Unit::new(&mut module, target), (VectorWidth::Bits128, None), &lines);
            prop_assert!(module.finish().emit().is_ok());
        }
    }
}

#[test]
fn all_six_parameters_arrive() {
    let target = Target::jit().unwrap();
    let mut module = JITModule::new(JITBuilder::with_isa(target.isa.clone(), default_libcall_names()));
    for (width, emulated) in ways_to_run() {
        let (mut kernel, pointers) = Kernel::new::<6>(width);
        kernel.emulated = emulated;
        for (mark, pointer) in (1..).zip(pointers) {
            let mark = kernel.constant(mark);
            kernel.store(pointer, 0, mark);
        }
        let function = kernel.define(&mut Unit::new(&mut module, target.clone()), "test", &[]).unwrap();
        module.finalize_definitions().unwrap();
        let mut vectors = [[0u64; 8]; 6];
        let [a, b, c, d, e, f] = vectors.each_mut().map(|vector| vector.as_mut_ptr());
        type Lane = *mut u64;
        // SAFETY: the kernel has this signature, and writes one vector through each pointer.
        unsafe {
            let kernel: extern "C" fn(Lane, Lane, Lane, Lane, Lane, Lane) -> u64 =
                std::mem::transmute(module.get_finalized_function(function));
            kernel(a, b, c, d, e, f);
        }
        assert_eq!(vectors.map(|vector| vector[0]), [1, 2, 3, 4, 5, 6], "{width:?} {emulated:?}");
    }
}

#[test]
fn a_gate_on_dying_values_is_one_instruction_with_a_memory_operand() {
    let target = Target::object(Some("x86_64-unknown-linux-gnu"), None).unwrap();
    let mut module =
        ObjectModule::new(ObjectBuilder::new(target.isa.clone(), "test", default_libcall_names()).unwrap());
    let mut unit = Unit::new(&mut module, target);
    unit.listing = Some(Listing::Assembly(String::new()));
    let body = vec![Line::Load(0), Line::Load(8), Line::Gate(A | B ^ C, [0, 1, 2]), Line::Advance];
    define(&mut unit, (VectorWidth::Bits512, None), &[Line::Repeat { count: 2, carried: vec![[0, 0]], body }]);
    let Some(Listing::Assembly(text)) = unit.listing else { unreachable!() };
    let round = text.lines().skip_while(|line| !line.contains(" je ")).take_while(|line| !line.contains(" jne "));
    let mnemonics: Vec<_> = round.skip(1).filter_map(|line| line.split_whitespace().nth(1)).collect();
    assert_eq!(mnemonics, ["vmovdqu64", "vpternlogq", "add", "dec"], "{text}");
}

#[test]
fn bytes_are_shuffled_and_blended() {
    let target = Target::jit().unwrap();
    let mut module = JITModule::new(JITBuilder::with_isa(target.isa.clone(), default_libcall_names()));
    let ways = ways_to_run().filter(|&(width, _)| super::has_shuffles(&target, width));
    // A table that is loaded only for the shuffle becomes its memory operand.
    for ((width, emulated), table_at) in ways.flat_map(|way| [(way, 0), (way, 192)]) {
        let size = super::table_bytes(width);
        let (mut kernel, [pointer]) = Kernel::new(width);
        kernel.emulated = emulated;
        let [kept, other, table] = [0, 64, table_at].map(|at| kernel.load(pointer, at));
        let low_bits = kernel.constant(!0 / 255 * (size as u64 - 1));
        let indices = kernel.and(other, low_bits);
        let found = kernel.shuffle(table, indices);
        let blended = kernel.blend(other, found, kept);
        kernel.store(pointer, 128, blended);
        let function = kernel.define(&mut Unit::new(&mut module, target.clone()), "test", &[]).unwrap();
        module.finalize_definitions().unwrap();
        let mut bytes = Vec::from_iter((0..256).map(|index| random::bits(index, &[]) as u8));
        // SAFETY: the kernel has this signature, and touches at most four vectors of 64 bytes.
        unsafe {
            let kernel: extern "C" fn(*mut u8) -> u64 = std::mem::transmute(module.get_finalized_function(function));
            kernel(bytes.as_mut_ptr());
        }
        for (at, &other) in bytes[64..][..width.bytes()].iter().enumerate() {
            let source =
                if other < 128 { at } else { table_at as usize + at / size * size + usize::from(other) % size };
            assert_eq!(bytes[128 + at], bytes[source], "{width:?}");
        }
    }
}
