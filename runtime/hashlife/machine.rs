//! Moving a state between an engine that steps and a tree that leaps, as the policy says.

use super::step_size::{Leaper, StepSize, TreeStop};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::host::{Host, Work};
use crate::runtime::base::machine::{Advance, Status};
use crate::runtime::base::setup::{Tuning, When};
use crate::runtime::strategy::weights::hashlife::{EXPANDED_BYTE, LOADED_BYTE};
use crate::runtime::strategy::{Forecast, Policy};

/// Why a state cannot leap, when it is for want of memory.
pub const TOO_LARGE: &str = "the tree would outgrow the memory limit";

/// A tree that stops after fewer steps than this was not worth building.
const FEW_STEPS: u64 = 16;

/// An endless run has no step to skip ahead to. If it starts as a tree, that is expanded, unless doing so would take
/// more than this work.
const ENDLESS_EXPANSION: Work = 200_000_000;

/// An engine that does every step.
pub trait Stepping {
    /// Does one round, of at most `budget` steps.
    fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault>;

    /// Roughly how many bytes it holds.
    fn memory(&self) -> usize;
}

/// The two forms of an engine's state, and the conversions between them.
pub trait Forms {
    /// The form that does every step.
    type Plain: Stepping;
    /// The state as a tree.
    type Tree: Leaper;

    /// What it would take for `plain` to do `steps` more, and to become a tree.
    fn forecast(&self, plain: &Self::Plain, steps: u64) -> Forecast;

    /// The work that stepping would take for `steps` more from `tree`, if each step now takes `step_work`.
    fn forecast_from_tree(&self, _tree: &Self::Tree, steps: u64, step_work: f64) -> f64 {
        steps as f64 * step_work
    }

    /// What to add to the policy's budget, in a run of `steps` in all that now takes `step_work` for each.
    fn extra_budget(&self, _steps: u64, _step_work: f64) -> f64 {
        0.0
    }

    /// The state of `plain` as a tree of at most `most_bytes`, or why it cannot leap.
    fn to_tree(&self, plain: &Self::Plain, most_bytes: usize) -> Result<Result<Self::Tree, &'static str>, Fault>;

    /// The state of `tree` expanded, unless it is out of the plain form's range.
    fn to_plain(&self, tree: &Self::Tree) -> Result<Option<Self::Plain>, Fault>;
}

/// Where the state is.
pub enum Form<F: Forms> {
    /// In the engine that steps.
    Plain(F::Plain),
    /// In a tree.
    Tree(F::Tree),
}

/// The accounts of one trial of leaping, from making the tree to expanding it.
struct Trial {
    step_size: StepSize,
    steps: u64,
    work: Work,
    /// The part of that work which the policy has been told will be repaid.
    invested: f64,
    /// What the policy has been charged for converting the state to a tree and back.
    conversion: Work,
    /// The work at which to ask again whether the tree is small enough to expand.
    review_at: Work,
}

impl Trial {
    fn new(tree: &dyn Leaper, step_work: f64, conversion: Work) -> Self {
        Self { step_size: StepSize::new(tree, step_work), steps: 0, work: 0, invested: 0.0, conversion, review_at: 0 }
    }

    /// The trial of a state that starts as a tree. It lasts at least as much work as expanding that would take.
    fn loaded(tree: &dyn Leaper) -> Self {
        let review_at = Work::try_from(tree.expanded_bytes()).unwrap_or(Work::MAX).saturating_mul(LOADED_BYTE);
        let mut trial = Self { review_at, ..Self::new(tree, 0.0, 0) };
        trial.step_size.start_longer();
        trial
    }
}

/// An engine that leaps by HashLife where that pays.
pub struct HashLife<F: Forms> {
    forms: F,
    form: Form<F>,
    tuning: Tuning,
    policy: Policy,
    trial: Option<Trial>,
}

/// Asks `policy`, for a run that has `steps` to go.
fn should_leap(policy: &mut Policy, forms: &impl Forms, forecast: Forecast, steps: u64, host: &mut Host) -> bool {
    if !host.is_unlimited {
        let extra = forms.extra_budget(host.steps + steps, forecast.stepping / steps as f64);
        policy.set_extra_budget(host.time_limit().map_or(extra, |limit| extra.min(limit.as_nanos() as f64 / 4.0)));
    }
    policy.should_leap(forecast, host)
}

impl<F: Forms> HashLife<F> {
    /// Starts from `form`. [`Policy::new`] explains `most_ahead`.
    pub fn new(forms: F, form: Form<F>, tuning: Tuning, most_ahead: Work) -> Self {
        Self { forms, form, policy: Policy::new(&tuning, most_ahead), tuning, trial: None }
    }

    /// See [`Policy::postpone`].
    pub fn postpone(&mut self, steps: u64) {
        self.policy.postpone(steps);
    }

    /// The present state.
    pub fn form(&self) -> &Form<F> {
        &self.form
    }

    /// Does one round, of at most `budget` steps.
    pub fn advance(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        let Form::Plain(plain) = &mut self.form else { return self.leap(budget, host) };
        // Only the stepping engine notices that a run is endless, so it has the first round of one that might be.
        let may_be_endless = host.is_unlimited && host.work() == 0;
        let forecast = self.forms.forecast(plain, budget);
        if may_be_endless || !should_leap(&mut self.policy, &self.forms, forecast, budget, host) {
            let before = host.work();
            let budget = if may_be_endless && self.tuning.leap == When::On { 1 } else { budget };
            let done = plain.advance(self.policy.steps_until_trial(budget), host)?;
            host.spend(1);
            self.policy.record_stepping(done.steps, host.work() - before);
            return Ok(done);
        }
        match self.forms.to_tree(plain, StepSize::most_bytes(host))? {
            Ok(tree) => {
                (self.trial, self.form) = (
                    Some(Trial::new(&tree, forecast.stepping / budget as f64, forecast.conversion as Work)),
                    Form::Tree(tree),
                )
            }
            Err(refusal) => self.policy.refuse(refusal, host),
        }
        Ok(Advance::ran(0))
    }

    /// Roughly how many bytes it holds.
    pub fn memory(&self) -> usize {
        match &self.form {
            Form::Plain(plain) => plain.memory(),
            Form::Tree(tree) => tree.memory(),
        }
    }

    fn leap(&mut self, budget: u64, host: &mut Host) -> Result<Advance, Fault> {
        if self.tuning.leap == When::Off {
            return self.leave(0, host);
        }
        if self.trial.is_none() && host.is_endless() && self.expand(ENDLESS_EXPANSION, host)? {
            return Ok(Advance::ran(0));
        }
        let stepping = match (&self.form, &self.trial) {
            (Form::Tree(tree), Some(trial)) => {
                self.forms.forecast_from_tree(tree, budget, trial.step_size.saved_per_step)
            }
            _ => 0.0,
        };
        let forecast = Forecast { stepping, conversion: 0.0 };
        if !should_leap(&mut self.policy, &self.forms, forecast, budget, host) && self.leave_if_cheap(host)? {
            return Ok(Advance::ran(0));
        }
        let Form::Tree(tree) = &mut self.form else { unreachable!("the caller has matched the form") };
        host.choose("HashLife", "equal parts of the state are stored once, and their results are remembered");
        let (trial, before) = (self.trial.get_or_insert_with(|| Trial::loaded(tree)), host.work());
        let done = trial.step_size.run(tree, budget, self.tuning.leap_cache_bytes(host.max_memory), host)?;
        let (work, invested) = (host.work() - before, trial.step_size.invested(host));
        self.policy.record_leaping(work, done.saved + invested - trial.invested);
        (trial.steps, trial.work, trial.invested) = (trial.steps + done.steps, trial.work + work, invested);
        if trial.step_size.collections > 0 {
            host.choose("leap cache", "it has filled up, and is emptied whenever it does (see --leap-cache)");
        }
        let refusal = match done.stop {
            None => return Ok(Advance::ran(done.steps)),
            Some(TreeStop::Halted) => return Ok(Advance::stopped(done.steps, Status::Halted)),
            Some(TreeStop::Guarded) => "the next step may change a rule, or has a conflict",
            Some(TreeStop::Full) => TOO_LARGE,
        };
        if trial.steps >= FEW_STEPS && done.stop == Some(TreeStop::Guarded) {
            self.policy.reset_backoff();
        }
        host.after(done.steps, |host| self.policy.refuse(refusal, host));
        self.leave(done.steps, host)
    }

    /// Leaves the tree at the end of a round of `steps`, or stops the run if memory does not allow that.
    fn leave(&mut self, steps: u64, host: &Host) -> Result<Advance, Fault> {
        Ok(Advance { steps, stop: (!self.expand(Work::MAX, host)?).then_some(Status::MemoryLimit) })
    }

    /// Leaves a tree that does not pay, unless that would take far more work than the tree has had so far.
    fn leave_if_cheap(&mut self, host: &Host) -> Result<bool, Fault> {
        let Some(trial) = self.trial.as_mut().filter(|trial| trial.work >= trial.review_at) else { return Ok(false) };
        trial.review_at = 2 * trial.work;
        let most_work = 4 * trial.work.max(trial.conversion);
        self.expand(most_work, host)
    }

    /// Goes over to stepping, if there is room and that takes about `most_work` at most.
    fn expand(&mut self, most_work: Work, host: &Host) -> Result<bool, Fault> {
        let Form::Tree(tree) = &self.form else { return Ok(true) };
        let bytes = usize::try_from(tree.expanded_bytes()).unwrap_or(usize::MAX);
        if !host.has_room(bytes.saturating_add(tree.memory()))
            || (bytes as Work).saturating_mul(EXPANDED_BYTE) > most_work
        {
            return Ok(false);
        }
        let Some(plain) = self.forms.to_plain(tree)? else { return Ok(false) };
        self.form = Form::Plain(plain);
        self.policy.record_leaping(0, -self.trial.take().map_or(0.0, |trial| trial.invested));
        Ok(true)
    }
}
