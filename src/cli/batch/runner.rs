//! Taking one program through the [tiers](super::tiers), until one of them settles its run.

use std::time::Instant;

use super::job::Job;
use super::tiers::{self, BRIEF_STEPS, Limits, TapeTier, UNCOMPILED_STEPS};
use crate::engine::{IrStepper, Program};
use crate::runtime::base::codec::Codec;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Status;
use crate::runtime::base::setup::Setup;
use crate::runtime::driver::summary::Summary;
use crate::runtime::notation::tape::Notation;
use crate::runtime::tape::Configuration;

/// Runs one program after another. Most runs are very short, so each reuses the memory of the last.
pub struct Runner {
    limits: Limits,
    /// The first tier of a head on a tape.
    pub tier: TapeTier,
    /// How the last run ended, apart from its status.
    pub summary: Summary,
}

impl Runner {
    /// A runner that holds each program to `limits`.
    pub fn new(limits: Limits) -> Self {
        Self { limits, tier: TapeTier::default(), summary: Summary::default() }
    }

    /// Runs a program in any language.
    pub fn run(&mut self, program: &Program, job: &mut Job<'_>) -> Result<Status, Fault> {
        let compile = |limits: &Limits, started| tiers::compile(&*program.front_end, limits, started);
        let lowered = program.has_tape().then(|| program.optimised_ir()).transpose()?;
        if let Some(lowered) = lowered
            && let Some(stepper) = IrStepper::new(&lowered)
        {
            let (notation, setup) = (Notation::from_bytes(&lowered.notation_bytes())?, Setup::default());
            self.tier.stepper = stepper;
            let status = self.run_tape(&notation.start(&setup)?, &notation.alphabet.0, job, compile);
            self.summary.score = None;
            return status;
        }
        job.share();
        let started = Instant::now();
        let (status, summary) = match tiers::interpret(program, &self.limits, started)? {
            Some(outcome) => outcome,
            None => compile(&self.limits, started)?,
        };
        self.summary = summary;
        Ok(status)
    }

    /// Runs the table in [`Runner::tier`], and goes on to `compile` if the run lasts. `letters` names the symbols.
    pub fn run_tape(
        &mut self,
        first: &Configuration<'_>,
        letters: &[u8],
        job: &mut Job<'_>,
        compile: impl FnOnce(&Limits, Instant) -> Result<(Status, Summary), Fault>,
    ) -> Result<Status, Fault> {
        self.tier.start(first);
        if let Some(status) = self.tier.run(first, BRIEF_STEPS, &self.limits, letters, &mut self.summary) {
            return Ok(status);
        }
        job.share();
        let started = Instant::now();
        if let Some(status) = self.tier.run(first, UNCOMPILED_STEPS, &self.limits, letters, &mut self.summary) {
            return Ok(status);
        }
        let (status, summary) = compile(&self.limits, started)?;
        self.summary = summary;
        Ok(status)
    }
}
