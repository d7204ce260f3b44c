//! What kernels see of the runtime: the heap, the state of a sweep, and helpers for the slow cases.

use std::collections::BTreeSet;
use std::ptr;
use std::rc::Rc;

use super::image::{Image, Kernel, PartId};
use super::store::{CellMessage, Comparer, Heap, Operator, Spine, TermRow, Word};
use super::term::{Item, Shape, Site, Term};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::Work;
use crate::runtime::base::kernels::Kernels;
use crate::runtime::base::setup::When;
use crate::runtime::strategy::weights::terms as weights;

/// An operator that copies more words than this is *heavy*: it might be what exhausts the memory.
const HEAVY_WORDS: usize = 1 << 12;

/// Gives the result of the first row that matches a term, or [`Word::UNMATCHED`] or [`Word::FAILED`].
type PartEntry = unsafe extern "C" fn(*mut TermContext, Word) -> Word;

/// Does the work of a part's kernel without compiling it. The JIT has one.
pub trait PartInterpreter {
    /// How many tests and operations a part has.
    fn size(&self, part: PartId) -> usize;

    /// Does what the part's kernel would.
    fn look_up(&self, context: &mut TermContext, part: PartId, argument: Word) -> Interpreted;
}

/// The outcome of interpreting a part.
pub struct Interpreted {
    /// What its kernel would give.
    pub result: Word,
    /// How many tests and operations it took.
    pub operations: usize,
}

/// How a part is run. It is interpreted until that has cost as much as compiling it will.
#[derive(Clone, Copy)]
enum Part {
    Interpreted { work_left: Work },
    Compiled(PartEntry),
}

/// How far a sweep has got. It loads this when it starts and stores it when it returns.
///
/// A sweep rewrites the cells from `next` to `end`, and moves the slots of those that changed down to `kept`.
/// If it gives up on a cell, it leaves that cell untouched and `next` pointing at it.
#[repr(C)]
pub struct SweepState {
    /// The address of slot 0.
    pub cells: *mut Word,
    /// The start of the list of active slots.
    pub active: *mut u32,
    /// The next slot to rewrite. At the start it is before `end`.
    pub next: *mut u32,
    /// The end of the list.
    pub end: *mut u32,
    /// The end of the slots that stay active.
    pub kept: *mut u32,
    /// The start of the list of messages, which has room for one from each slot.
    pub first_message: *mut CellMessage,
    /// The end of the messages sent so far.
    pub messages: *mut CellMessage,
    /// How many more generations it may begin by itself, which it can do after one that sent no messages.
    pub generations: u64,
    /// It begins no further generation once this is negative. Each cell costs one, and helpers charge for their work.
    pub fuel: i64,
}

impl SweepState {
    /// A sweep of one generation over a row's active slots, the first `kept` of which are done.
    ///
    /// It is sound to run only if the row's list of messages has room for one from each of the others.
    #[inline]
    pub(super) fn of(row: &mut TermRow, kept: usize) -> Self {
        let (active, first_message) = (row.active.as_mut_ptr(), row.messages.as_mut_ptr());
        let (next, end) = (active.wrapping_add(kept), active.wrapping_add(row.active.len()));
        let messages = first_message.wrapping_add(row.messages.len());
        Self { cells: row.base(), active, next, end, kept: next, first_message, messages, generations: 0, fuel: 0 }
    }
}

/// The functions that kernels call. Those that give a word may give [`Word::FAILED`].
#[repr(C)]
pub struct Helpers {
    /// That many uninitialised words.
    pub allocate: extern "C" fn(&mut TermContext, usize) -> *mut Word,
    /// 1 if two terms are equal, or else 0.
    pub equal: extern "C" fn(&mut TermContext, Word, Word) -> i64,
    /// 1 if the first term comes before the second, or else 0.
    pub less: extern "C" fn(&mut TermContext, Word, Word) -> i64,
    /// A binary operator.
    pub apply: extern "C" fn(&mut TermContext, Word, Word, Operator, Site) -> Word,
    /// Negation.
    pub negate: extern "C" fn(&mut TermContext, Word, Site) -> Word,
    /// Runs the kernels of the function with that number.
    pub call: extern "C" fn(&mut TermContext, Word, u32, Site) -> Word,
}

/// Why a generation cannot be finished.
pub enum RuleError {
    /// The left operand of the operator at this site is the empty tuple, or ends in it.
    EmptyOperand(Site),
    /// A rule gave a tuple that does not have three fields.
    WrongResultSize {
        /// The rule.
        rule: Site,
        /// How many fields the tuple has.
        size: usize,
    },
    /// A fault that no site in the program is to blame for, such as a kernel that does not compile.
    Other(Fault),
}

impl From<Fault> for RuleError {
    fn from(fault: Fault) -> Self {
        Self::Other(fault)
    }
}

/// A call that matched no row of its function, and so gave no value.
pub struct UnmatchedCall {
    /// The call.
    pub site: Site,
    /// Its argument, which is valid until the machine next advances.
    pub argument: Word,
}

/// Why a helper failed.
pub enum HelperFailure {
    /// The run cannot go on.
    Error(RuleError),
    /// The heap would pass its ceiling.
    Memory,
}

/// The first argument of every kernel.
#[repr(C)]
pub struct TermContext {
    /// Where terms are built.
    pub heap: Heap,
    /// The state of a sweep.
    pub sweep: SweepState,
    /// The program's constant tuples.
    pub constants: *const Word,
    /// The slow cases.
    pub helpers: Helpers,
    /// The rule that a part last matched.
    pub rule: Site,
    /// Whether a sweep is running. Helpers then fail on a first unmatched call, which must be reported in the order of
    /// the cells, and on a heavy operator, which must be undoable. The baseline tier then does that cell again.
    pub(super) is_sweeping: bool,
    /// Whether a heavy operator was met, for the caller to take.
    pub(super) met_heavy_operator: bool,
    /// Operators fail if they would make the heap larger than this many words.
    ceiling: usize,
    /// Why a helper last failed.
    pub(super) failure: Option<HelperFailure>,
    /// The first unmatched call at each site, until the notation takes it.
    pub(super) unmatched_calls: Vec<UnmatchedCall>,
    pub(super) comparer: Comparer,
    pub(super) constant_words: Vec<Word>,
    pub(super) kernels: Kernels,
    /// How many parts the rules have, and then each function.
    part_counts: Vec<usize>,
    warned: BTreeSet<Site>,
    /// The parts of the rules and then of each function, as far as they have been needed.
    parts: Vec<Vec<Part>>,
    /// What runs parts until they are hot. Without it, each is compiled when it is first needed.
    pub(super) interpreter: Option<Rc<dyn PartInterpreter>>,
    /// How many parts have their kernel.
    pub(super) compiled_parts: usize,
}

impl TermContext {
    pub(super) fn new(image: &Image, kernels: Kernels, specialise: When) -> Self {
        let mut heap = Heap::default();
        let constant_words = heap.build(&image.constants);
        let (slots, messages) = (ptr::null_mut(), ptr::null_mut());
        Self {
            heap,
            sweep: SweepState {
                cells: ptr::null_mut(),
                active: slots,
                next: slots,
                end: slots,
                kept: slots,
                first_message: messages,
                messages,
                generations: 0,
                fuel: 0,
            },
            helpers: Helpers { allocate, equal, less, apply, negate, call },
            constants: constant_words.as_ptr(),
            rule: Site { offset: 0 },
            is_sweeping: false,
            met_heavy_operator: false,
            ceiling: usize::MAX,
            failure: None,
            unmatched_calls: Vec::new(),
            comparer: Comparer::default(),
            constant_words,
            interpreter: kernels.interpreter().cloned().filter(|_| specialise == When::Auto),
            compiled_parts: 0,
            kernels,
            warned: BTreeSet::new(),
            parts: vec![Vec::new(); 1 + image.function_parts.len()],
            part_counts: [&[image.rule_parts], &image.function_parts[..]].concat(),
        }
    }

    /// Sets the ceiling for a run that may hold `max_memory`.
    ///
    /// Between generations the heap keeps to half of that, since a collection copies it. Within a generation it may
    /// reach three quarters. A generation that cannot be undone may use all of it, since failing would lose the run.
    pub(super) fn set_ceiling(&mut self, max_memory: usize, can_undo: bool) {
        self.ceiling = max_memory / size_of::<Word>() / 4 * if can_undo { 3 } else { 4 };
    }

    /// Runs the parts of a function, or of the rules, until one matches. The rules take a tuple of three.
    pub(super) fn look_up(&mut self, function: Option<u32>, term: Word) -> Word {
        let table = function.map_or(0, |function| 1 + function as usize);
        for index in 0..self.part_counts[table] {
            let result = match self.parts[table].get(index) {
                // SAFETY: a part checks the shape of a term before it reads its fields.
                Some(&Part::Compiled(entry)) => unsafe { entry(self, term) },
                _ => self.look_up_uncompiled(table, PartId { function, index }, term),
            };
            if result != Word::UNMATCHED {
                return result;
            }
        }
        Word::UNMATCHED
    }

    /// Interprets a part, or compiles it and runs it if it is hot. The parts before it in `table` have been run.
    #[inline(never)]
    fn look_up_uncompiled(&mut self, table: usize, part: PartId, term: Word) -> Word {
        if part.index == self.parts[table].len() {
            let cost = |size| weights::COMPILED_PART + size as Work * weights::COMPILED_PART_OPERATION;
            let work_left = self.interpreter.as_ref().map_or(0, |interpreter| cost(interpreter.size(part)));
            self.parts[table].push(Part::Interpreted { work_left });
        }
        if let Part::Interpreted { work_left: work_left @ 1.. } = self.parts[table][part.index]
            && let Some(interpreter) = self.interpreter.clone()
        {
            let Interpreted { result, operations } = interpreter.look_up(self, part, term);
            let work = operations as Work * weights::INTERPRETED_OPERATION;
            self.parts[table][part.index] = Part::Interpreted { work_left: work_left.saturating_sub(work) };
            self.sweep.fuel -= (work / weights::WORD) as i64;
            return result;
        }
        // SAFETY: every part has the signature `PartEntry`, and `kernels` is kept beside it.
        match unsafe { self.kernels.require(&Kernel::Part { part }) } {
            Ok(entry) => {
                self.parts[table][part.index] = Part::Compiled(entry);
                self.compiled_parts += 1;
                // SAFETY: as in `look_up`.
                unsafe { entry(self, term) }
            }
            Err(fault) => self.fail(HelperFailure::Error(fault.into())),
        }
    }

    /// The word for one of the program's constants.
    pub fn constant(&mut self, item: Item) -> Word {
        self.heap.item(item, &self.constant_words)
    }

    fn fail(&mut self, failure: HelperFailure) -> Word {
        self.failure = Some(failure);
        Word::FAILED
    }

    /// Rewrites the end of a term's spine.
    fn operate(&mut self, term: Word, site: Site, operation: impl FnOnce(Word, &mut Heap) -> Word) -> Word {
        let spine = Spine::of(term);
        self.sweep.fuel -= spine.words as i64;
        if spine.end == Word::EMPTY {
            return self.fail(HelperFailure::Error(RuleError::EmptyOperand(site)));
        }
        let is_too_large = spine.words > 0 && self.heap.used() + spine.words > self.ceiling;
        let is_heavy = spine.words > HEAVY_WORDS || is_too_large;
        self.met_heavy_operator |= is_heavy;
        if is_too_large || (is_heavy && self.is_sweeping) {
            return self.fail(HelperFailure::Memory);
        }
        spine.with_end(operation(spine.end, &mut self.heap), &mut self.heap)
    }

    fn compare(&mut self, comparison: impl FnOnce(&mut Comparer) -> bool) -> i64 {
        let holds = comparison(&mut self.comparer);
        self.sweep.fuel -= std::mem::take(&mut self.comparer.work) as i64;
        i64::from(holds)
    }
}

extern "C" fn allocate(context: &mut TermContext, words: usize) -> *mut Word {
    context.heap.allocate(words)
}

extern "C" fn equal(context: &mut TermContext, left: Word, right: Word) -> i64 {
    context.compare(|comparer| comparer.equal(left, right))
}

extern "C" fn less(context: &mut TermContext, left: Word, right: Word) -> i64 {
    context.compare(|comparer| comparer.order(left, right).is_lt())
}

extern "C" fn apply(context: &mut TermContext, left: Word, right: Word, operator: Operator, site: Site) -> Word {
    context.operate(left, site, |end, heap| operator.apply(end, right, heap))
}

extern "C" fn negate(context: &mut TermContext, term: Word, site: Site) -> Word {
    context.operate(term, site, |end, heap| match end.shape() {
        Shape::Number(number) => heap.number(number.wrapping_neg()),
        _ => end,
    })
}

extern "C" fn call(context: &mut TermContext, argument: Word, function: u32, site: Site) -> Word {
    let result = context.look_up(Some(function), argument);
    if result != Word::UNMATCHED {
        return result;
    }
    if !context.warned.contains(&site) {
        if context.is_sweeping {
            return Word::FAILED;
        }
        context.warned.insert(site);
        context.unmatched_calls.push(UnmatchedCall { site, argument });
    }
    Word::NOTHING
}
