//! A table that is too irregular for a circuit, looked up for a vector of plain cells at a time.
//!
//! A byte shuffle is a lookup in a table of 16 bytes, or 64 with AVX-512. The window's first bits are its index,
//! and a tree of blends chooses among such tables by the other bits. Symbols are narrower than bytes, so they are
//! cut into *fields* of 4, 2 or 1 bits, and a table holds several entries of one field in each byte. The price is
//! two operations for each of those tables, which limits the whole to a few thousand entries.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use cranelift_module::FuncId;

use super::rules::LineRules;
use crate::codegen::Unit;
use crate::codegen::lanes::{self, Kernel, Scalar, Vector};
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;

/// A 1 in every byte of a word.
const EACH_BYTE: u64 = u64::MAX / 255;

/// A whole table, as trees of shuffles.
pub struct Shuffles {
    width: VectorWidth,
    planes: usize,
    reach: usize,
    fields: Vec<Field>,
}

/// Some bits of the new symbol.
struct Field {
    lowest: u32,
    bits: u32,
    /// How many bits of the window, after the index, choose an entry within a byte.
    packing: usize,
    tree: BlendTree,
}

#[derive(PartialEq, Eq)]
enum BlendTree {
    Table(Vec<u8>),
    /// The subtrees for a bit of the window being 0 and being 1.
    Choice(usize, Box<[BlendTree; 2]>),
}

impl Shuffles {
    /// The cheapest of a few ways to cut the symbols of [`LineRules::outcomes`] into fields.
    pub fn new(rules: &LineRules, outcomes: &[Option<u32>], width: VectorWidth) -> Self {
        let bits = outcomes.iter().flatten().fold(1, |all, symbol| all | symbol).ilog2() + 1;
        let exact = [8, 4, 2, 1].into_iter().filter(|size| bits & size != 0).collect();
        let design = |sizes: Vec<u32>| {
            let lowest = |index: usize| sizes[..index].iter().sum();
            let fields =
                sizes.iter().enumerate().map(|(index, &bits)| Field::new(outcomes, lowest(index), bits, width));
            Self { width, planes: rules.planes(), reach: rules.shape.reach, fields: fields.collect() }
        };
        let designs = [vec![8], vec![bits.next_power_of_two()], exact].map(design);
        designs.into_iter().min_by_key(Self::operations).expect("there are three designs")
    }

    /// About how many vector operations a vector of cells takes.
    pub fn operations(&self) -> usize {
        let fields = self.fields.iter().map(|field| field.tree.size() + 2 * field.packing + 2);
        (self.reach + 1) * (self.planes + 1) + fields.sum::<usize>()
    }

    /// Defines the kernel. The cells at both ends that fill no aligned vector are left to the `general` kernel.
    pub fn define(&self, unit: &mut Unit<'_>, general: FuncId) -> Result<FuncId, Fault> {
        let (mut kernel, [cells, vectors, tables]) = Kernel::new(self.width);
        let mut table_bytes = Vec::new();
        // Going from right to left, a cell is rewritten only after every window that it is in.
        kernel.repeat(vectors, &[], |kernel, _| {
            kernel.advance(cells, -(self.width.bytes() as i32));
            let window = (-(self.reach as i32)..=0).map(|offset| kernel.load(cells, offset)).collect();
            let mut emitter = Emitter { kernel, window, planes: self.planes, tables, table_bytes: &mut table_bytes };
            let symbols = emitter.symbols(&self.fields);
            kernel.store(cells, 0, symbols);
            Vec::new()
        });
        let (shuffles, tables) = (kernel.define(unit, "shuffle_loop", &[])?, unit.data(table_bytes)?);
        unit.function("shuffled", &unit.signature(&[I64, I64], &[]), |unit, builder, parameters| {
            let (cells, count, tables) = (parameters[0], parameters[1], unit.address_of(builder, tables));
            let bytes = self.width.bytes() as i64;
            let end = builder.ins().iadd(cells, count);
            let unaligned = builder.ins().band_imm_s(end, bytes - 1);
            let tail = builder.ins().umin(unaligned, count);
            let [end, count] = [end, count].map(|whole| builder.ins().isub(whole, tail));
            let vectors = builder.ins().ushr_imm_s(count, i64::from(bytes.ilog2()));
            let head = builder.ins().band_imm_s(count, bytes - 1);
            let calls = [(general, &[end, tail][..]), (shuffles, &[end, vectors, tables]), (general, &[cells, head])];
            for (function, arguments) in calls {
                let callee = unit.callee(builder, function);
                builder.ins().call(callee, arguments);
            }
            builder.ins().return_(&[]);
        })
    }
}

impl Field {
    fn new(outcomes: &[Option<u32>], lowest: u32, bits: u32, width: VectorWidth) -> Self {
        let size = lanes::table_bytes(width);
        let packing = (8 / bits).ilog2().min(outcomes.len().ilog2().saturating_sub(size.ilog2())) as usize;
        let table = |entries: &[Option<u32>]| {
            let mut bytes = vec![0; size];
            for (index, symbol) in entries.iter().enumerate() {
                let value = (symbol.unwrap_or(0) >> lowest) % (1 << bits);
                bytes[index % size] |= (value << (index / size * bits as usize)) as u8;
            }
            bytes
        };
        let tree = BlendTree::new(outcomes, size << packing, &table).expect("a window of symbol 0 can occur");
        Self { lowest, bits, packing, tree }
    }
}

impl BlendTree {
    /// The tree for `entries`, of which a table holds `per_table`. There is none if no entry can occur.
    fn new(entries: &[Option<u32>], per_table: usize, table: &impl Fn(&[Option<u32>]) -> Vec<u8>) -> Option<Self> {
        if entries.len() <= per_table {
            return entries.iter().any(Option::is_some).then(|| Self::Table(table(entries)));
        }
        let (clear, set) = entries.split_at(entries.len() / 2);
        match (Self::new(clear, per_table, table), Self::new(set, per_table, table)) {
            (Some(low), Some(high)) if low != high => {
                Some(Self::Choice(set.len().ilog2() as usize, [low, high].into()))
            }
            (low, high) => low.or(high),
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::Table(_) => 1,
            Self::Choice(_, subtrees) => 1 + subtrees.iter().map(Self::size).sum::<usize>(),
        }
    }
}

/// Describes the lookup of one vector of cells.
struct Emitter<'a> {
    kernel: &'a mut Kernel,
    /// The cells within reach, leftmost first, and then the cells themselves.
    window: Vec<Vector>,
    planes: usize,
    tables: Scalar,
    table_bytes: &'a mut Vec<u8>,
}

impl Emitter<'_> {
    fn symbols(&mut self, fields: &[Field]) -> Vector {
        let (mut index, index_bits) = (self.kernel.constant(0), lanes::table_bytes(self.kernel.width()).ilog2());
        for (lowest, mut cells) in (0..index_bits).step_by(self.planes).zip(self.window.clone()) {
            // Nothing may be shifted into the next byte.
            if lowest as usize + self.planes > 8 {
                cells = self.low_bits(cells, index_bits - lowest);
            }
            let placed = self.kernel.shift_left(cells, lowest);
            index = self.kernel.or(index, placed);
        }
        index = self.low_bits(index, index_bits);
        let mut symbols = self.kernel.constant(0);
        for field in fields {
            // Shifts bring in bits of the next byte, but only above the field.
            let mut bytes = self.look_up(&field.tree, index);
            for place in 0..field.packing {
                let upper = self.kernel.shift_right(bytes, field.bits << place);
                bytes = self.choose(index_bits as usize + place, upper, bytes);
            }
            let value = self.low_bits(bytes, field.bits);
            let placed = self.kernel.shift_left(value, field.lowest);
            symbols = self.kernel.or(symbols, placed);
        }
        symbols
    }

    fn look_up(&mut self, tree: &BlendTree, index: Vector) -> Vector {
        match tree {
            BlendTree::Table(bytes) => {
                let table = self.kernel.load(self.tables, self.table_bytes.len() as i32);
                self.table_bytes.extend(bytes.iter().cycle().take(self.kernel.width().bytes()));
                self.kernel.shuffle(table, index)
            }
            BlendTree::Choice(bit, subtrees) => {
                let [clear, set] = subtrees.each_ref().map(|subtree| self.look_up(subtree, index));
                self.choose(*bit, set, clear)
            }
        }
    }

    fn choose(&mut self, bit: usize, set: Vector, clear: Vector) -> Vector {
        let signs = self.kernel.shift_left(self.window[bit / self.planes], 7 - (bit % self.planes) as u32);
        self.kernel.blend(signs, set, clear)
    }

    fn low_bits(&mut self, bytes: Vector, bits: u32) -> Vector {
        let mask = self.kernel.constant(EACH_BYTE * ((1 << bits) - 1));
        self.kernel.and(bytes, mask)
    }
}
