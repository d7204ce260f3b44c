//! The tile kernel of a fixed table: it looks cells up in the fused [stages](super::stages) of a decision diagram.
//!
//! The kernel takes a *run* of 16 cells at a time, which starts at the next cell of the mask. Vector instructions
//! work out each stage's index for the whole run, so a cell costs at most one load for each stage. Looking up all 16
//! is quicker than a mispredicted branch, so those outside the mask are looked up too, and their results dropped.
//!
//! On a target without byte shuffles, a run is one cell.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I16, I16X8, I32, I64, I64X2};
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Type, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::FuncId;

use super::mask_loop::{for_each_run, window_offset};
use super::stages::{self, Digit, LINK_BYTES, Stage, StageAccess};
use crate::codegen::memory::PRESENT;
use crate::codegen::{Unit, lanes};
use crate::ir::diagram::Diagram;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;

/// The kernel's tables. Cranelift may put such a load just before its use, so that its result is not spilled.
const CONSTANT: MemFlagsData = PRESENT.with_readonly().with_can_move();

const LITTLE_ENDIAN: MemFlagsData = MemFlagsData::new().with_endianness(Endianness::Little);

/// Bytes in a vector.
const LANES: usize = 16;

/// Defines the kernel for a diagram of a 3×3 window. The runtime's `TileKernel` gives its parameters.
pub fn define(unit: &mut Unit<'_>, diagram: &Diagram) -> Result<FuncId, Fault> {
    let run = if lanes::has_shuffles(&unit.target, VectorWidth::Bits128) { LANES } else { 1 };
    define_with_run(unit, diagram, run)
}

fn define_with_run(unit: &mut Unit<'_>, diagram: &Diagram, run: usize) -> Result<FuncId, Fault> {
    let (stages, lookup) = stages::fuse(
        diagram,
        if run == 1 { &[StageAccess::Loads] } else { &[StageAccess::Loads, StageAccess::Shuffles] },
    );
    let (bytes, places) = lay_out(&stages);
    let tables = unit.data(bytes)?;
    unit.function("tile", &unit.signature(&[I64; 3], &[]), |unit, builder, parameters| {
        let &[old, new, mask] = parameters else { unreachable!("there are three") };
        let (tables, is_x86) = (unit.address_of(builder, tables), unit.target.is_x86());
        for_each_run(builder, mask, run, |builder, offset, wanted| {
            let [old, new] = [old, new].map(|square| builder.ins().iadd(square, offset));
            let mut emitter = Emitter { builder, stages: &stages, places: &places, tables, old, is_x86 };
            if run == 1 { emitter.rewrite_cell(new, wanted) } else { emitter.rewrite_run(new, wanted, lookup) }
        });
        builder.ins().return_(&[]);
    })
}

/// Where a stage's data is among the kernel's tables.
struct StageOffsets {
    entries: i32,
    /// The classes of each digit.
    classes: Vec<i32>,
}

fn lay_out(stages: &[Stage]) -> (Vec<u8>, Vec<StageOffsets>) {
    let (mut bytes, mut places) = (Vec::new(), Vec::new());
    for (number, stage) in stages.iter().enumerate() {
        let append = |digit: &Digit| {
            bytes.extend(&digit.classes);
            (bytes.len() - digit.classes.len()) as i32
        };
        let classes = stage.digits.iter().map(append).collect();
        bytes.resize(bytes.len().next_multiple_of(LINK_BYTES), 0);
        places.push(StageOffsets { entries: bytes.len() as i32, classes });
        if number + 1 == stages.len() {
            bytes.extend(stage.entries.iter().map(|&symbol| symbol as u8));
        } else {
            bytes.extend(stage.entries.iter().flat_map(|link| link.to_le_bytes()));
        }
    }
    (bytes, places)
}

/// Emits the lookups of one run.
struct Emitter<'a, 'f> {
    builder: &'a mut FunctionBuilder<'f>,
    stages: &'a [Stage],
    places: &'a [StageOffsets],
    tables: Value,
    /// The run's first cell.
    old: Value,
    is_x86: bool,
}

impl Emitter<'_, '_> {
    fn rewrite_cell(&mut self, new: Value, wanted: Value) -> Value {
        let mut indices = Vec::new();
        for (stage, place) in self.stages.iter().zip(self.places) {
            let mut index = self.builder.ins().iconst(I64, 0);
            for (digit, &classes) in stage.digits.iter().zip(&place.classes) {
                let symbol = self.builder.ins().uload8(I64, PRESENT, self.old, window_offset(digit.cell));
                let address = self.builder.ins().iadd(self.tables, symbol);
                let class = self.builder.ins().uload8(I64, PRESENT, address, classes);
                let shifted = self.builder.ins().imul_imm_s(index, digit.radix as i64);
                index = self.builder.ins().iadd(shifted, class);
            }
            indices.push(index);
        }
        let (found, own) = (self.look_up(&indices), self.builder.ins().load(I8, PRESENT, self.old, 0));
        let is_wanted = self.builder.ins().band_imm_s(wanted, 1);
        let symbol = self.builder.ins().select(is_wanted, found, own);
        self.builder.ins().store(PRESENT, symbol, new, 0);
        let has_changed = self.builder.ins().icmp(IntCC::NotEqual, symbol, own);
        self.builder.ins().uextend(I64, has_changed)
    }

    fn rewrite_run(&mut self, new: Value, wanted: Value, lookup: StageAccess) -> Value {
        let own = self.builder.ins().load(I8X16, PRESENT, self.old, 0);
        let found = if lookup == StageAccess::Shuffles { self.run_by_shuffles() } else { self.run_by_loads(own) };
        let is_wanted = self.bytes_from_bits(wanted);
        let symbols = self.builder.ins().bitselect(is_wanted, found, own);
        self.builder.ins().store(PRESENT, symbols, new, 0);
        let is_same = self.builder.ins().icmp(IntCC::Equal, symbols, own);
        let same = self.builder.ins().vhigh_bits(I32, is_same);
        let changes = self.builder.ins().bxor_imm_s(same, (1 << LANES) - 1);
        self.builder.ins().uextend(I64, changes)
    }

    /// The new symbols of the run. Each stage's index fits a byte, so they never leave the vector registers.
    fn run_by_shuffles(&mut self) -> Value {
        let mut link = None;
        for stage in self.stages {
            let (index, _) = self.byte_index(&mut &stage.digits[..]);
            let entry = link.map_or(index, |link| self.builder.ins().iadd(link, index));
            link = Some(self.translate(entry, &Vec::from_iter(stage.entries.iter().map(|&entry| entry as u8))));
        }
        link.expect("there is a stage")
    }

    /// The new symbols of the run, put one by one into the lanes of `vector`.
    fn run_by_loads(&mut self, vector: Value) -> Value {
        let vectors = Vec::from_iter(self.stages.iter().map(|stage| self.indices(stage)));
        (0..LANES).fold(vector, |found, lane| {
            let indices = Vec::from_iter(vectors.iter().map(|halves| self.lane(halves[lane / 8], lane % 8)));
            let symbol = self.look_up(&indices);
            self.builder.ins().insertlane(found, symbol, lane as u8)
        })
    }

    /// One 16-bit lane of a vector. Four are extracted at once, since that takes as long as one.
    fn lane(&mut self, vector: Value, lane: usize) -> Value {
        let words = self.builder.ins().bitcast(I64X2, LITTLE_ENDIAN, vector);
        let word = self.builder.ins().extractlane(words, (lane / 4) as u8);
        let shifted = self.builder.ins().ushr_imm_s(word, 16 * (lane % 4) as i64);
        if lane % 4 == 3 {
            return shifted;
        }
        let low = self.builder.ins().ireduce(I16, shifted);
        self.builder.ins().uextend(I64, low)
    }

    /// The new symbol of a cell, from its index in each stage.
    fn look_up(&mut self, indices: &[Value]) -> Value {
        let mut link = self.builder.ins().iconst(I64, 0);
        let (last, earlier) = self.places.split_last().expect("there is a stage");
        for (place, &index) in earlier.iter().zip(indices) {
            let entry = self.builder.ins().iadd(link, index);
            let offset = self.builder.ins().imul_imm_s(entry, LINK_BYTES as i64);
            let address = self.builder.ins().iadd(self.tables, offset);
            let narrow = self.builder.ins().load(I32, CONSTANT, address, place.entries);
            link = self.builder.ins().uextend(I64, narrow);
        }
        let entry = self.builder.ins().iadd(link, indices[earlier.len()]);
        let address = self.builder.ins().iadd(self.tables, entry);
        self.builder.ins().load(I8, CONSTANT, address, last.entries)
    }

    /// The index in `stage` of each cell of the run, in two vectors of 16-bit lanes.
    ///
    /// Digits are first added up in groups that fit a byte, since a vector holds twice as many of those.
    fn indices(&mut self, stage: &Stage) -> [Value; 2] {
        let (mut digits, mut halves, mut scale) = (&stage.digits[..], None, 1);
        while !digits.is_empty() {
            let (group, size) = self.byte_index(&mut digits);
            let wide = [self.builder.ins().uwiden_low(group), self.builder.ins().uwiden_high(group)];
            halves = Some(halves.map_or(wide, |lower: [Value; 2]| {
                let factor = self.constant(I16X8, std::array::from_fn(|byte| (scale as u16).to_le_bytes()[byte % 2]));
                [0, 1].map(|half| {
                    let scaled = self.builder.ins().imul(wide[half], factor);
                    self.builder.ins().iadd(lower[half], scaled)
                })
            }));
            scale *= size;
        }
        halves.unwrap_or_else(|| [self.constant(I16X8, [0; LANES]); 2])
    }

    /// Takes as many of the last `digits` as fit a byte. Returns their value for each cell, and how many values there are.
    fn byte_index(&mut self, digits: &mut &[Digit]) -> (Value, usize) {
        let (mut sum, mut size) = (None, 1);
        while let Some((digit, rest)) = digits.split_last().filter(|(digit, _)| size * digit.radix <= 256) {
            let symbols = self.builder.ins().load(I8X16, PRESENT, self.old, window_offset(digit.cell));
            let term = self.translate(symbols, &Vec::from_iter(digit.classes.iter().map(|&class| class * size as u8)));
            sum = Some(sum.map_or(term, |sum| self.builder.ins().iadd(sum, term)));
            (*digits, size) = (rest, size * digit.radix);
        }
        (sum.expect("one digit fits a byte"), size)
    }

    /// Looks each byte of `symbols` up in `table`, with a shuffle for each 16 entries that are not all 0.
    fn translate(&mut self, symbols: Value, table: &[u8]) -> Value {
        if table.iter().enumerate().all(|(symbol, &entry)| usize::from(entry) == symbol) {
            return symbols;
        }
        let mut result = None;
        for (first, entries) in (0..).step_by(LANES).zip(table.chunks(LANES)) {
            if entries.iter().all(|&entry| entry == 0) {
                continue;
            }
            let entries = self.constant(I8X16, std::array::from_fn(|lane| entries.get(lane).copied().unwrap_or(0)));
            let found = if self.is_x86 && table.len() <= LANES {
                // No index is out of range, so this saves the instruction that would check.
                self.builder.ins().x86_pshufb(entries, symbols)
            } else {
                let first = (first > 0).then(|| self.constant(I8X16, [first as u8; LANES]));
                let indices = first.map_or(symbols, |first| self.builder.ins().isub(symbols, first));
                self.builder.ins().swizzle(entries, indices)
            };
            result = Some(result.map_or(found, |earlier| self.builder.ins().bor(earlier, found)));
        }
        result.expect("the table is not constant")
    }

    /// A byte of ones for each of the low 16 bits of `word` that is set, and of zeros for the others.
    fn bytes_from_bits(&mut self, word: Value) -> Value {
        let low = self.builder.ins().ireduce(I16, word);
        let repeated = self.builder.ins().splat(I16X8, low);
        let bytes = self.builder.ins().bitcast(I8X16, LITTLE_ENDIAN, repeated);
        let order = self.builder.func.dfg.immediates.push(Vec::from_iter((0..LANES as u8).map(|lane| lane / 8)).into());
        let spread = self.builder.ins().shuffle(bytes, bytes, order);
        let bits = self.constant(I8X16, std::array::from_fn(|lane| 1 << (lane % 8)));
        let kept = self.builder.ins().band(spread, bits);
        self.builder.ins().icmp(IntCC::Equal, kept, bits)
    }

    fn constant(&mut self, vector_type: Type, bytes: [u8; LANES]) -> Value {
        let constant = self.builder.func.dfg.constants.insert(bytes[..].into());
        self.builder.ins().vconst(vector_type, constant)
    }
}

#[cfg(test)]
mod tests {
    use cranelift_jit::{JITBuilder, JITModule};
    use proptest::prelude::*;

    use super::*;
    use crate::codegen::Target;
    use crate::ir::Window;
    use crate::runtime::base::random;
    use crate::runtime::plane::kernels::TileKernel;
    use crate::runtime::plane::square::{Mask, SIDE, Square};
    use crate::testing::seeded;

    /// A random diagram with up to `width` nodes in a level, in which each level has up to `classes` classes.
    fn random_diagram(symbols: u32, order: &[usize], width: u64, classes: u64, seed: u64) -> Diagram {
        let read = |level: usize, &node: &u64, symbol: u32| {
            let class = random::bits(seed, &[level as u64, symbol.into()]) % classes;
            Ok(random::bits(seed, &[level as u64, node, class]) % width)
        };
        Diagram::from_automaton(symbols, Window::MOORE, order, 0, read, |&node| (node * 7) as u32 % symbols).unwrap()
    }

    /// Checks one call of the kernel, on a mask that is the intersection of `thinning` random ones.
    fn check(diagram: &Diagram, run: usize, thinning: u64, seed: u64) {
        let target = Target::jit().unwrap();
        let mut module =
            JITModule::new(JITBuilder::with_isa(target.isa.clone(), cranelift_module::default_libcall_names()));
        let function = define_with_run(&mut Unit::new(&mut module, target), diagram, run).unwrap();
        module.finalize_definitions().unwrap();
        // SAFETY: that is the type of the function.
        let kernel: TileKernel = unsafe { std::mem::transmute(module.get_finalized_function(function)) };

        let (mut old, mut mask) = (Square::new(1), Mask::EMPTY);
        (0..)
            .zip(old.bytes_mut())
            .for_each(|(at, cell)| *cell = (random::bits(seed, &[at]) % u64::from(diagram.symbols())) as u8);
        for row in 1..SIDE - 1 {
            mask.add(
                row,
                (0..thinning).fold(Mask::INNER, |word, round| word & random::bits(seed, &[row as u64, round])),
            );
        }
        mask.rows |= seed;
        let (mut new, mut expected, mut changes) = (old.clone(), old.clone(), Mask::EMPTY);
        for (x, y) in mask.cells() {
            expected.set(
                x,
                y,
                diagram.look_up(&std::array::from_fn::<_, 9, _>(|cell| old.get(x + cell % 3 - 1, y + cell / 3 - 1))),
            );
            changes.add(y, u64::from(expected.get(x, y) != old.get(x, y)) << x);
            new.set(x, y, !expected.get(x, y));
        }
        // SAFETY: the module is alive, the mask has no cell at an edge, and every cell holds a symbol.
        unsafe { kernel.call(&old, &mut new, &mut mask) };
        assert!(new.bytes() == expected.bytes() && mask.words == changes.words, "a run of {run}");
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_kernel_gives_what_the_diagram_gives(
            symbols in prop_oneof![2..18_u32, 18..256_u32, Just(256)],
            order in Just(Vec::from_iter(0..9)).prop_shuffle(),
            (levels, width, thinning, seed) in (1..=9_usize, prop_oneof![1..9_u64, 9..60_u64], 0..10_u64, any::<u64>()),
            classes in prop_oneof![Just(2), 2..8_u64, Just(u64::MAX)],
        ) {
            let diagram = random_diagram(symbols, &order[..levels], width, classes, seed);
            check(&diagram, 1, thinning, seed);
            if lanes::has_shuffles(&Target::jit().unwrap(), VectorWidth::Bits128) {
                check(&diagram, LANES, thinning, seed);
            }
        }
    }

    #[test]
    fn levels_are_fused_while_their_tables_stay_small() {
        let shape = |symbols, order: &[usize], width, classes| {
            let (stages, lookup) = stages::fuse(
                &random_diagram(symbols, order, width, classes, 1),
                &[StageAccess::Loads, StageAccess::Shuffles],
            );
            (Vec::from_iter(stages.iter().map(|stage| stage.digits.len())), lookup)
        };
        let all = Vec::from_iter(0..9);
        assert_eq!(shape(9, &[4, 1, 5, 7, 3], 40, u64::MAX), (vec![5], StageAccess::Loads));
        assert_eq!(shape(5, &all, 40, u64::MAX), (vec![5, 4], StageAccess::Loads));
        assert_eq!(shape(256, &all, 400, 2), (vec![9], StageAccess::Loads));
        assert_eq!(shape(20, &all, 8, 2).1, StageAccess::Shuffles);
    }
}
