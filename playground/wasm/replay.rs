//! A second run, which visits earlier steps while the run on show stays where it is.

use crate::engine::Simulation;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Machine;
use crate::runtime::base::os::system::clock::Instant;
use crate::view::timeline::Timeline;

/// A run that starts from a timeline's checkpoints. Visiting steps in rising order costs one pass over them.
#[derive(Default)]
pub struct Replay(Option<Simulation>);

impl Replay {
    /// The machine at `step`, which `timeline` has reached. It is `None` if `deadline` comes first.
    pub fn reach<'a>(
        &'a mut self,
        timeline: &'a Timeline,
        step: u64,
        deadline: Instant,
    ) -> Result<Option<&'a dyn Machine>, Fault> {
        if step == timeline.step() {
            return Ok(Some(&*timeline.simulation.machine));
        }
        let checkpoint = timeline.checkpoint_by(step);
        let on_the_way = checkpoint.map_or(0, |checkpoint| checkpoint.step)..=step;
        let simulation = match (self.0.take().filter(|own| on_the_way.contains(&own.host.steps)), checkpoint) {
            (Some(own), _) => own,
            (None, Some(checkpoint)) => timeline.subject.resume(checkpoint.body.clone(), checkpoint.step)?,
            (None, None) => timeline.subject.start()?,
        };
        let simulation = self.0.insert(simulation);
        // The run on show has made these steps within the limit, and CellTail counts the values of all runs together.
        simulation.host.max_memory = usize::MAX;
        while simulation.host.steps < step {
            let stop = simulation.run_slice(step)?;
            simulation.host.output.clear();
            simulation.host.messages.clear();
            match stop {
                _ if simulation.host.steps == step => {}
                Some(status) => return Err(Fault::new(format!("cannot repeat step {step}: {}", status.name()))),
                None if Instant::now() >= deadline => return Ok(None),
                None => {}
            }
        }
        Ok(Some(&*simulation.machine))
    }
}
