//! One generation in the baseline tier, which does all the cells or those that a sweep has left.
//!
//! The baseline tier works out every result before it sends any. So a generation that it does alone can be abandoned
//! without a trace, and it meets faults and unmatched calls in the order of the cells.

use super::context::{HelperFailure, RuleError, TermContext};
use super::store::{CellMessage, TermRow, Word};
use super::term::{Shape, Site, Term};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::machine::Status;
use crate::runtime::strategy::weights::terms as weights;

/// What a sweep did.
pub struct Swept {
    /// Whole generations, before the one that is now under way.
    pub generations: u64,
    /// The work of them all.
    pub work: Work,
    /// Whether any cell of the generation under way has been rewritten.
    pub has_begun: bool,
}

/// A row, and the means to rewrite it.
pub struct Generations {
    /// The cells.
    pub row: TermRow,
    /// What the kernels need.
    pub context: TermContext,
    /// The slots that the generation under way has yet to rewrite.
    pub unswept: Vec<u32>,
    /// The rules that changed something the last time the baseline tier ran.
    pub fired: Vec<Site>,
    /// Each cell that matched, with its rule and what that sends.
    results: Vec<(u32, Site, [Word; 3])>,
}

impl Generations {
    /// Takes a row whose terms are in the heap of `context`.
    pub fn new(row: TermRow, context: TermContext) -> Self {
        Self { row, context, unswept: Vec::new(), fired: Vec::new(), results: Vec::new() }
    }

    /// Begins a generation that leaves every cell to the baseline tier.
    pub fn skip_sweep(&mut self) -> Swept {
        self.unswept.append(&mut self.row.active);
        Swept { generations: 0, work: 0, has_begun: false }
    }

    /// Rewrites the unswept cells in the baseline tier. If no cell has been rewritten yet, so that `has_begun` is
    /// false, a limit or Ctrl-C may abandon the generation. The reason is then returned.
    pub fn finish(&mut self, has_begun: bool, host: &mut Host) -> Result<Option<Status>, RuleError> {
        self.unswept.sort_unstable();
        self.results.clear();
        if let Some(status) = self.work_out_results(has_begun, host)? {
            self.row.active.append(&mut self.unswept);
            return Ok(Some(status));
        }
        self.unswept.clear();
        self.send_results();
        Ok(None)
    }

    fn work_out_results(&mut self, has_begun: bool, host: &mut Host) -> Result<Option<Status>, RuleError> {
        let Self { row, context, .. } = self;
        context.set_ceiling(host.max_memory, !has_begun);
        for &slot in self.unswept.iter().filter(|&&slot| row.inputs(slot) != [Word::NOTHING; 3]) {
            context.sweep.fuel = 0;
            let window = row.window(slot, &mut context.heap);
            match context.look_up(None, window) {
                Word::UNMATCHED => {}
                Word::FAILED => {
                    return match context.failure.take() {
                        Some(HelperFailure::Error(error)) => Err(error),
                        _ if has_begun => Err(Fault::new("one generation needs far more than the memory limit").into()),
                        _ => Ok(Some(Status::MemoryLimit)),
                    };
                }
                result => {
                    let rule = context.rule;
                    let sent = match result.shape() {
                        Shape::Tuple(3) => [0, 1, 2].map(|index| result.field(index)),
                        Shape::Tuple(size) => return Err(RuleError::WrongResultSize { rule, size }),
                        _ => [Word::NOTHING, result, Word::NOTHING],
                    };
                    self.results.push((slot, rule, sent));
                }
            }
            if let Some(status) = host
                .spend_and_poll(weights::BASELINE_CELL + context.sweep.fuel.unsigned_abs() * weights::WORD)
                .filter(|_| !has_begun)
            {
                return Ok(Some(status));
            }
        }
        Ok(None)
    }

    fn send_results(&mut self) {
        let Self { row, context: TermContext { comparer, .. }, .. } = self;
        self.fired.clear();
        for &(slot, rule, sent) in &self.results {
            let old = row.outputs(slot);
            let new = [0, 1, 2].map(|way| if comparer.equal(sent[way], old[way]) { old[way] } else { sent[way] });
            if new[1] != old[1] {
                row.send_down(slot, new[1]);
            }
            if (new[0], new[2]) != (old[0], old[2]) {
                row.messages.push(CellMessage { slot, leftward: new[0], rightward: new[2] });
            }
            if new != old && self.fired.last() != Some(&rule) {
                self.fired.push(rule);
            }
        }
    }

    /// Frees the terms that the row no longer holds. No generation may be under way.
    pub fn collect(&mut self) {
        let TermContext { heap, constant_words, unmatched_calls, .. } = &mut self.context;
        // SAFETY: between generations, every word that will be read again is in one of these three places.
        unsafe {
            heap.collect(|collector| {
                constant_words.iter_mut().for_each(|constant| *constant = collector.keep(*constant));
                unmatched_calls.iter_mut().for_each(|call| call.argument = collector.keep(call.argument));
                self.row.keep_alive(collector);
            });
        }
        self.context.constants = self.context.constant_words.as_ptr();
    }
}
