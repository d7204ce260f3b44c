//! Giving each vector a register, in one pass.
//!
//! When none is free, the vector whose next read is farthest away goes to the stack (Belady's rule). A load is put
//! off until its value is needed, and becomes a memory operand if it is needed once. A loop fixes a place for each
//! value that it carries or reads from outside, and moves the values back there at the end of each round.

use super::liveness::Liveness;
use super::step::{Location, Register, Step};
use crate::codegen::lanes::program::{Loop, Operation, Program, Statement, Vector};
use crate::logic::{A, B, C, Operator, apply};
use crate::runtime::base::cpu::VectorWidth;

/// Registers that are kept for temporaries, in a loop that has more values than registers.
const WORKING_REGISTERS: usize = 4;

/// The steps of `program`, and how many stack slots they use.
pub(super) fn allocate(program: &Program) -> (Vec<Step>, usize) {
    let is_widest = program.width == VectorWidth::Bits512;
    let mut allocator = Allocator {
        liveness: Liveness::new(program),
        is_widest,
        now: 0,
        holders: vec![None; if is_widest { 32 } else { 16 }],
        homes: vec![None; program.vectors],
        hints: vec![None; program.vectors],
        unread: Vec::new(),
        slots: Vec::new(),
        steps: Vec::new(),
    };
    allocator.statements(&program.body);
    allocator.now += 1;
    for (bit, &flag) in (0..).zip(&program.flags) {
        let register = allocator.fetch(flag, &[]);
        allocator.steps.push(Step::Flag { bit, register });
    }
    (allocator.steps, allocator.slots.len())
}

/// What a stack slot is for.
#[derive(Clone, Copy)]
enum Tenant {
    /// A vector, for as long as it lives.
    Spilled(Vector),
    /// A value that a loop carries.
    Carried,
}

struct Allocator {
    liveness: Liveness,
    is_widest: bool,
    now: usize,
    /// The vector in each register, which may be dead.
    holders: Vec<Option<Vector>>,
    /// Each vector's copy in memory, if it has one.
    homes: Vec<Option<Location>>,
    /// The register that each vector will have to be in when its loop's round ends.
    hints: Vec<Option<Register>>,
    /// Vectors whose home is the memory that they are loaded from.
    unread: Vec<Vector>,
    slots: Vec<Tenant>,
    steps: Vec<Step>,
}

impl Allocator {
    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.now += 1;
            match *statement {
                Statement::Let(vector, Operation::Load(address)) => {
                    self.homes[vector.0] = Some(Location::Memory(address));
                    self.unread.push(vector);
                }
                Statement::Let(vector, Operation::Gate(table, inputs)) => self.gate(vector, table, inputs),
                Statement::Let(vector, operation) => self.compute(vector, operation),
                Statement::Store(address, vector) => {
                    self.finish_loads();
                    let from = Location::Register(self.fetch(vector, &[]));
                    self.steps.push(Step::Move { to: Location::Memory(address), from });
                }
                Statement::Set(scalar, update) => {
                    self.finish_loads();
                    self.steps.push(Step::Set(scalar, update));
                }
                Statement::Repeat(ref repeat) => self.repeat(repeat),
            }
        }
    }

    /// Does the loads that were put off, before memory or a pointer changes.
    fn finish_loads(&mut self) {
        for vector in std::mem::take(&mut self.unread) {
            if self.is_read(vector, self.now) {
                self.leave_home(vector);
            }
        }
    }

    fn leave_home(&mut self, vector: Vector) {
        self.fetch(vector, &[]);
        self.homes[vector.0] = None;
    }

    fn compute(&mut self, vector: Vector, operation: Operation) {
        let mut inputs = operation.operands().to_vec();
        match operation {
            Operation::Bitwise(Operator::AndNot, _) => inputs.reverse(),
            Operation::Shuffle(_) if self.is_widest => inputs.reverse(),
            Operation::Bitwise(..) => inputs.sort_by_key(|&input| self.stays_in_memory(input)),
            _ => {}
        }
        // AVX2 cannot shift a memory operand. Its slide takes two instructions, so the result may not overwrite an input.
        let takes_memory = self.is_widest || matches!(operation, Operation::Bitwise(..));
        let operands = self.operands(&inputs, takes_memory);
        let needed = if !self.is_widest && matches!(operation, Operation::Slide(..)) { &inputs[..] } else { &[] };
        let to = self.claim(vector, self.now + 1, needed);
        self.steps.push(Step::Compute { to, operation, operands });
    }

    /// `vpternlog` overwrites its first operand, so that should be a value that is not read again. Otherwise it is copied.
    fn gate(&mut self, vector: Vector, table: u8, inputs: [Vector; 3]) {
        let mut order = [0, 1, 2];
        order.sort_by_key(|&at| {
            let register = self.register_of(inputs[at]);
            (self.is_read(inputs[at], self.now + 1), register.is_none(), register != self.hints[vector.0])
        });
        order[1..].sort_by_key(|&at| self.stays_in_memory(inputs[at]));
        let mut columns = [0; 3];
        order.iter().zip([A, B, C]).for_each(|(&at, column)| columns[at] = column.into());
        let (table, inputs) = (apply(table, columns) as u8, order.map(|at| inputs[at]));

        let mut operands = self.operands(&inputs, true);
        let to = match operands[0] {
            Location::Register(register) if !self.is_read(inputs[0], self.now + 1) => register,
            from => {
                let register = self.claim(vector, self.now + 1, &inputs);
                self.steps.push(Step::Move { to: Location::Register(register), from });
                register
            }
        };
        self.holders[to] = Some(vector);
        operands.remove(0);
        self.steps.push(Step::Compute { to, operation: Operation::Gate(table, inputs), operands });
    }

    /// Places for `inputs`: registers, except that the last may stay in memory if that is allowed and cheaper.
    fn operands(&mut self, inputs: &[Vector], takes_memory: bool) -> Vec<Location> {
        let place = |(at, &input): (usize, &Vector)| match self.homes[input.0] {
            Some(home) if takes_memory && at + 1 == inputs.len() && self.stays_in_memory(input) => home,
            _ => Location::Register(self.fetch(input, inputs)),
        };
        inputs.iter().enumerate().map(place).collect()
    }

    /// Whether `vector` is in no register, and is not worth one.
    fn stays_in_memory(&self, vector: Vector) -> bool {
        let is_full = || self.holders.iter().all(|holder| holder.is_some_and(|held| self.is_read(held, self.now)));
        self.register_of(vector).is_none() && (!self.is_read(vector, self.now + 1) || is_full())
    }

    fn is_read(&self, vector: Vector, from: usize) -> bool {
        self.liveness.next_read(vector, from).is_some()
    }

    fn register_of(&self, vector: Vector) -> Option<Register> {
        self.holders.iter().position(|&holder| holder == Some(vector))
    }

    fn place_of(&self, vector: Vector) -> Location {
        let place = self.register_of(vector).map(Location::Register).or(self.homes[vector.0]);
        place.expect("a vector is used outside the loop that made it")
    }

    /// Brings `vector` into a register, without displacing any of `needed`.
    fn fetch(&mut self, vector: Vector, needed: &[Vector]) -> Register {
        match self.place_of(vector) {
            Location::Register(register) => register,
            from => {
                let register = self.claim(vector, self.now, needed);
                self.steps.push(Step::Move { to: Location::Register(register), from });
                register
            }
        }
    }

    /// Gives `vector` a register that holds none of `needed`. Its old value is spilled if it is read from `time` on.
    fn claim(&mut self, vector: Vector, time: usize, needed: &[Vector]) -> Register {
        let is_spare = |&register: &Register| self.holders[register].is_none_or(|held| !needed.contains(&held));
        let next_read =
            |register: Register| self.holders[register].and_then(|held| self.liveness.next_read(held, time));
        let merit =
            |&register: &Register| (next_read(register).unwrap_or(usize::MAX), self.hints[vector.0] == Some(register));
        let register =
            (0..self.holders.len()).filter(is_spare).max_by_key(merit).expect("no instruction needs every register");
        if let Some(held) = self.holders[register].filter(|&held| self.is_read(held, time)) {
            self.save(held);
        }
        self.holders[register] = Some(vector);
        register
    }

    /// Makes sure that `vector` has a copy outside the registers.
    fn save(&mut self, vector: Vector) {
        if self.homes[vector.0].is_none() {
            let (from, to) = (self.place_of(vector), self.new_slot(Tenant::Spilled(vector)));
            self.steps.push(Step::Move { to, from });
            self.homes[vector.0] = Some(to);
        }
    }

    fn new_slot(&mut self, tenant: Tenant) -> Location {
        let is_vacant = |tenant: &Tenant| matches!(*tenant, Tenant::Spilled(old) if !self.is_read(old, self.now));
        let slot = self.slots.iter().position(is_vacant).unwrap_or_else(|| {
            self.slots.push(tenant);
            self.slots.len() - 1
        });
        self.slots[slot] = tenant;
        Location::Slot(slot)
    }

    fn repeat(&mut self, Loop { counter, carried, body }: &Loop) {
        self.finish_loads();
        let survivors = self.holders.iter().flatten().copied().filter(|&held| self.is_read(held, self.now + 1));
        for survivor in Vec::from_iter(survivors) {
            self.save(survivor);
        }

        let (registers, pressure) = (self.holders.len(), self.liveness.pressure(self.now));
        let in_registers = match pressure.checked_sub(registers) {
            None | Some(0) => carried.len(),
            Some(excess) => carried.len().saturating_sub(excess),
        }
        .min(registers - WORKING_REGISTERS);
        let place = |at| if at < in_registers { Location::Register(at) } else { self.new_slot(Tenant::Carried) };
        let places: Vec<_> = (0..carried.len()).map(place).collect();
        let spare = in_registers..(in_registers + registers.saturating_sub(pressure + 1)).min(registers);
        let invariants: Vec<_> =
            self.liveness.invariants(self.now).into_iter().zip(spare.map(Location::Register)).collect();
        let layout = |vectors: Vec<Vector>| {
            [Vec::from_iter(vectors.into_iter().zip(places.clone())), invariants.clone()].concat()
        };
        for (register, value) in carried[..in_registers].iter().enumerate() {
            self.hints[value.next.0] = Some(register);
        }

        self.arrange(layout(carried.iter().map(|value| value.first).collect()));
        self.assume(layout(carried.iter().map(|value| value.name).collect()));
        self.steps.push(Step::Begin(*counter));
        self.statements(body);
        self.now += 1;
        self.finish_loads();
        self.arrange(layout(carried.iter().map(|value| value.next).collect()));
        self.steps.push(Step::End(*counter));
        self.assume(layout(carried.iter().map(|value| value.last).collect()));
    }

    /// Forgets what the registers hold, and records each vector as being in its given place.
    fn assume(&mut self, layout: Vec<(Vector, Location)>) {
        self.holders.fill(None);
        for (vector, place) in layout {
            match place {
                Location::Register(register) => self.holders[register] = Some(vector),
                _ => self.homes[vector.0] = Some(place),
            }
        }
    }

    /// Copies each vector to its place, as if all at once. The registers' other contents are lost.
    fn arrange(&mut self, mut layout: Vec<(Vector, Location)>) {
        layout.retain(|&(vector, place)| self.homes[vector.0] != Some(place));
        for &(vector, _) in &layout {
            if layout.iter().any(|&(_, place)| self.homes[vector.0] == Some(place)) {
                self.leave_home(vector);
            }
        }
        for (vector, to) in Vec::from_iter(layout.extract_if(.., |(_, place)| matches!(place, Location::Slot(_)))) {
            let from = Location::Register(self.fetch(vector, &[]));
            self.steps.push(Step::Move { to, from });
        }

        let mut taken: Vec<_> = layout.iter().map(|&(_, to)| to).collect();
        let mut moves: Vec<_> = layout.iter().map(|&(vector, to)| (to, self.place_of(vector))).collect();
        moves.retain(|(to, from)| to != from);
        while let Some(&(first, _)) = moves.first() {
            if let Some(ready) = moves.iter().position(|(to, _)| moves.iter().all(|(_, from)| from != to)) {
                let (to, from) = moves.remove(ready);
                self.steps.push(Step::Move { to, from });
                continue;
            }
            // Only cycles are left, so one value is set aside.
            taken.extend(moves.iter().map(|&(_, from)| from));
            let spare = (0..self.holders.len()).map(Location::Register).find(|place| !taken.contains(place));
            let spare = spare.unwrap_or_else(|| self.new_slot(Tenant::Carried));
            self.steps.push(Step::Move { to: spare, from: first });
            moves.iter_mut().filter(|(_, from)| *from == first).for_each(|(_, from)| *from = spare);
            taken.truncate(layout.len());
        }
    }
}
