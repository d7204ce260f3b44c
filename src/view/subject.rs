//! A run that can be started again and again.

use crate::engine::Simulation;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Machine;
use crate::runtime::base::os::memory::default_memory_cap;
use crate::runtime::base::setup::Setup;
use crate::runtime::driver::options::Options;
use crate::runtime::driver::snapshot::Position;
use crate::runtime::driver::{Header, prepare};

/// Makes a machine of one program.
type Load = dyn Fn(&Setup) -> Result<Box<dyn Machine>, Fault>;

/// A program with its first state. Runs are deterministic, so each start gives the same history.
pub struct Subject {
    load: Box<Load>,
    setup: Setup,
    position: Position,
    /// The most bytes that a run may hold.
    pub max_memory: usize,
}

impl Subject {
    /// Reads the INPUT or snapshot that `options` name. Each run's machine will come from `load`.
    pub fn new(
        header: &Header,
        options: &Options,
        load: impl Fn(&Setup) -> Result<Box<dyn Machine>, Fault> + 'static,
    ) -> Result<Self, Fault> {
        let (setup, position) = prepare(header, options)?;
        let max_memory = options.max_memory.unwrap_or_else(default_memory_cap);
        Ok(Self { load: Box::new(load), setup, position, max_memory })
    }

    /// The step that it starts at: 0, or a snapshot's.
    pub fn first_step(&self) -> u64 {
        self.position.steps
    }

    /// Starts from the first state.
    pub fn start(&self) -> Result<Simulation, Fault> {
        let mut simulation = self.launch(&self.setup, self.position.steps)?;
        simulation.ending = self.position.ending;
        Ok(simulation)
    }

    /// Starts from what [`crate::runtime::base::machine::State::save`] wrote at `step`.
    pub fn resume(&self, body: Vec<u8>, step: u64) -> Result<Simulation, Fault> {
        self.launch(&self.setup_to_resume(body), step)
    }

    /// The setup with which any engine starts from such a `body`.
    pub fn setup_to_resume(&self, body: Vec<u8>) -> Setup {
        let Setup { seed, tuning, .. } = self.setup;
        Setup { resume: Some(body), seed, tuning, ..Setup::default() }
    }

    fn launch(&self, setup: &Setup, step: u64) -> Result<Simulation, Fault> {
        let mut simulation = Simulation::new((self.load)(setup)?, step);
        simulation.host.max_memory = self.max_memory;
        Ok(simulation)
    }
}
