//! Describing a vector loop.

use cranelift_codegen::ir::types::I64;
use cranelift_module::FuncId;
use rustc_hash::FxHashMap;

use super::portable;
use super::program::{
    Address, Carried, Direction, Loop, MAX_SCALARS, Operation, Program, Scalar, Statement, Update, Vector,
};
use super::x86::{self, Convention};
use crate::codegen::{Unit, internal_error};
use crate::logic::{self, A, B, C, Circuit, Operator};
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;

/// A function being described. Equal values are shared, and values that nothing needs are dropped.
pub struct Kernel {
    program: Program,
    /// How each vector was made, unless a loop carries it.
    origins: Vec<Option<Operation>>,
    /// The values in scope that do not depend on memory.
    shared: FxHashMap<Operation, Vector>,
    /// The loads since memory or a pointer last changed.
    loaded: FxHashMap<Operation, Vector>,
    /// The convention with which the JIT runs the code in the emulator. By default it does if the processor lacks the width.
    #[cfg(test)]
    pub(super) emulated: Option<Convention>,
}

impl Kernel {
    /// Starts a C function of up to six 64-bit parameters.
    pub fn new<const PARAMETERS: usize>(width: VectorWidth) -> (Self, [Scalar; PARAMETERS]) {
        const { assert!(PARAMETERS <= 6) };
        let (body, flags) = Default::default();
        let program = Program { width, parameters: PARAMETERS, scalars: PARAMETERS, vectors: 0, body, flags };
        let (origins, shared, loaded) = Default::default();
        let kernel = Self {
            program,
            origins,
            shared,
            loaded,
            #[cfg(test)]
            emulated: (width > VectorWidth::widest()).then_some(Convention::SystemV),
        };
        (kernel, std::array::from_fn(Scalar))
    }

    /// The width of every vector.
    pub fn width(&self) -> VectorWidth {
        self.program.width
    }

    /// Defines the function. Bit `i` of its 64-bit result tells whether any bit of `flags[i]` is set.
    pub fn define(self, unit: &mut Unit<'_>, name: &'static str, flags: &[Vector]) -> Result<FuncId, Fault> {
        let mut program = Program { vectors: self.origins.len(), flags: flags.to_vec(), ..self.program };
        if program.scalars > MAX_SCALARS || flags.len() > 64 || !unit.target.vector_widths().contains(&program.width) {
            return Err(internal_error("a vector kernel does not fit its target"));
        }
        program.prune();
        let signature = unit.signature(&vec![I64; program.parameters], &[I64]);
        if program.width == VectorWidth::Bits128 {
            let triple = unit.target.isa.triple().clone();
            unit.function(name, &signature, |_, builder, parameters| {
                portable::emit(&program, &triple, builder, parameters)
            })
        } else {
            let assemble = |convention| x86::assemble(&program, convention).map_err(internal_error);
            #[cfg(test)]
            if let Some(convention) = self.emulated.filter(|_| !unit.target.is_object()) {
                return x86::emulate::stand_in(unit, &assemble(convention)?, program.parameters, convention);
            }
            let convention =
                if unit.target.platform().is_windows() { Convention::Windows } else { Convention::SystemV };
            unit.machine_code(name, &signature, &assemble(convention)?)
        }
    }

    /// The vector at `offset` bytes from `pointer`, however it is aligned.
    pub fn load(&mut self, pointer: Scalar, offset: i32) -> Vector {
        self.make(Operation::Load(Address(pointer, offset)))
    }

    /// Writes a vector at `offset` bytes from `pointer`, however it is aligned.
    pub fn store(&mut self, pointer: Scalar, offset: i32, vector: Vector) {
        self.effect(Statement::Store(Address(pointer, offset), vector));
    }

    /// `bits` in every lane.
    pub fn constant(&mut self, bits: u64) -> Vector {
        self.make(Operation::Constant(bits))
    }

    /// `a & b`.
    pub fn and(&mut self, a: Vector, b: Vector) -> Vector {
        self.gate(A & B, [a, b, b])
    }

    /// `a | b`.
    pub fn or(&mut self, a: Vector, b: Vector) -> Vector {
        self.gate(A | B, [a, b, b])
    }

    /// `a ^ b`.
    pub fn xor(&mut self, a: Vector, b: Vector) -> Vector {
        self.gate(A ^ B, [a, b, b])
    }

    /// Any bitwise function of three vectors, given as an expression over [`A`], [`B`] and [`C`].
    pub fn gate(&mut self, table: u8, inputs: [Vector; 3]) -> Vector {
        let column = |input: Vector| match self.origins[input.0] {
            Some(Operation::Constant(bits @ (0 | u64::MAX))) => bits,
            _ => [A, B, C][inputs.iter().take_while(|&&earlier| earlier != input).count()].into(),
        };
        let table = logic::apply(table, inputs.map(column)) as u8;
        let used: Vec<_> = (0..3).filter(|&position| logic::depends_on(table, position)).map(|at| inputs[at]).collect();
        let has_gates = self.width() == VectorWidth::Bits512;
        match (logic::split(table), &used[..]) {
            (_, []) => self.constant(if table == 0 { 0 } else { !0 }),
            (_, &[input]) if table & 1 == 0 => input,
            (Some((operator, left, right)), _) if !has_gates || used.len() == 2 => {
                let operands = [self.gate(left, inputs), self.gate(right, inputs)];
                self.make(Operation::Bitwise(operator, operands))
            }
            (_, &[input]) if has_gates => match self.origins[input.0] {
                Some(Operation::Gate(table, inputs)) => self.gate(!table, inputs),
                Some(Operation::Bitwise(operator, [a, b])) => self.gate(!operator.table(A, B), [a, b, b]),
                _ => self.make(Operation::Gate(table, [input; 3])),
            },
            _ if has_gates => {
                let inputs = inputs.map(|input| if used.contains(&input) { input } else { used[0] });
                self.make(Operation::Gate(table, inputs))
            }
            _ => {
                let operands = [self.gate(!table, inputs), self.constant(!0)];
                self.make(Operation::Bitwise(Operator::Xor, operands))
            }
        }
    }

    /// The outputs of `circuit`.
    pub fn circuit(&mut self, circuit: &Circuit, inputs: &[Vector]) -> Vec<Vector> {
        circuit.run(self.constant(0), inputs, |table, inputs| self.gate(table, inputs))
    }

    /// `vector << bits` in each lane.
    pub fn shift_left(&mut self, vector: Vector, bits: u32) -> Vector {
        self.shift(Direction::Up, bits, vector)
    }

    /// `vector >> bits` in each lane.
    pub fn shift_right(&mut self, vector: Vector, bits: u32) -> Vector {
        self.shift(Direction::Down, bits, vector)
    }

    /// `vector << bits | below >> (64 - bits)` in each lane, for up to 64 bits.
    pub fn funnel_left(&mut self, vector: Vector, below: Vector, bits: u32) -> Vector {
        if self.width() == VectorWidth::Bits512 && (1..64).contains(&bits) {
            return self.make(Operation::Funnel(bits as u8, [vector, below]));
        }
        let (kept, filled) = (self.shift_left(vector, bits), self.shift_right(below, 64 - bits));
        self.or(kept, filled)
    }

    /// Each lane moved to the next, with the last lane of `below` in the first.
    pub fn lanes_up(&mut self, vector: Vector, below: Vector) -> Vector {
        self.make(Operation::Slide([vector, below]))
    }

    /// Looks each byte of `indices` up in `table`. An index must be below [`super::table_bytes`], and a vector wider
    /// than that is looked up in pieces of that size.
    ///
    /// This and [`Kernel::blend`] may be used only if [`super::has_shuffles`] holds.
    pub fn shuffle(&mut self, table: Vector, indices: Vector) -> Vector {
        self.make(Operation::Shuffle([table, indices]))
    }

    /// The bytes of `set` where those of `signs` have their top bit, and the bytes of `clear` elsewhere.
    pub fn blend(&mut self, signs: Vector, set: Vector, clear: Vector) -> Vector {
        if self.width() != VectorWidth::Bits512 {
            return self.make(Operation::Blend([signs, set, clear]));
        }
        // AVX-512 blends only by mask registers, so a shuffle first turns each byte's top bit into a whole byte.
        let (odd_bytes, indices) = (self.constant(0xff00_ff00_ff00_ff00), self.shift_right(signs, 7));
        let mask = self.shuffle(odd_bytes, indices);
        self.gate(A & B | !A & C, [mask, set, clear])
    }

    /// A new scalar that holds `value`.
    pub fn scalar(&mut self, value: i64) -> Scalar {
        self.new_scalar(Update::Constant(value))
    }

    /// A new scalar that holds what `source` holds now.
    pub fn copy(&mut self, source: Scalar) -> Scalar {
        self.new_scalar(Update::Copy(source))
    }

    /// `scalar += bytes`.
    pub fn advance(&mut self, scalar: Scalar, bytes: i32) {
        self.effect(Statement::Set(scalar, Update::AddConstant(bytes)));
    }

    /// Runs `body` `count` times, which may be 0.
    ///
    /// `body` is given the carried values, starting from `first`, and returns those for the next round. The last
    /// ones are the result, and no other vector made in the body may be used after it.
    pub fn repeat(
        &mut self,
        count: Scalar,
        first: &[Vector],
        body: impl FnOnce(&mut Self, &[Vector]) -> Vec<Vector>,
    ) -> Vec<Vector> {
        let counter = self.copy(count);
        let names: Vec<_> = first.iter().map(|_| self.new_vector(None)).collect();
        let (outer, shared) = (std::mem::take(&mut self.program.body), self.shared.clone());
        let next = body(self, &names);
        assert_eq!(next.len(), first.len(), "a loop must pass on as many values as it takes");
        let body = std::mem::replace(&mut self.program.body, outer);
        self.shared = shared;
        // A constant is made once, before the loop.
        let is_constant = |statement: &Statement| matches!(statement, Statement::Let(_, Operation::Constant(_)));
        let (constants, body): (Vec<_>, _) = body.into_iter().partition(is_constant);
        self.program.body.extend(constants);
        let last: Vec<_> = first.iter().map(|_| self.new_vector(None)).collect();
        let carried =
            (0..first.len()).map(|at| Carried { first: first[at], name: names[at], next: next[at], last: last[at] });
        self.effect(Statement::Repeat(Loop { counter, carried: carried.collect(), body }));
        last
    }

    fn shift(&mut self, direction: Direction, bits: u32, vector: Vector) -> Vector {
        match bits {
            0 => vector,
            1..64 => self.make(Operation::Shift(direction, bits as u8, vector)),
            _ => self.constant(0),
        }
    }

    fn make(&mut self, operation: Operation) -> Vector {
        if let Some(&known) = self.shared.get(&operation).or(self.loaded.get(&operation)) {
            return known;
        }
        let vector = self.new_vector(Some(operation));
        let reads_memory = matches!(operation, Operation::Load(_));
        if reads_memory { &mut self.loaded } else { &mut self.shared }.insert(operation, vector);
        self.program.body.push(Statement::Let(vector, operation));
        vector
    }

    fn new_vector(&mut self, origin: Option<Operation>) -> Vector {
        self.origins.push(origin);
        Vector(self.origins.len() - 1)
    }

    fn new_scalar(&mut self, value: Update) -> Scalar {
        let scalar = Scalar(self.program.scalars);
        self.program.scalars += 1;
        self.effect(Statement::Set(scalar, value));
        scalar
    }

    fn effect(&mut self, statement: Statement) {
        self.loaded.clear();
        self.program.body.push(statement);
    }
}
