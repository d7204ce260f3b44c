//! From a run's options to what its machine starts from.

use std::path::Path;

use super::Header;
use super::options::Options;
use super::snapshot::{self, Position};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::{self, files};
use crate::runtime::base::printable::printable;
use crate::runtime::base::setup::{Input, Setup};

/// Checks the options against the program, and reads its INPUT or snapshot.
pub fn prepare(header: &Header, options: &Options) -> Result<(Setup, Position), Fault> {
    let has_input = options.input.is_some() || options.input_file.is_some();
    let starts = [
        options.input.is_some(),
        options.input_file.is_some(),
        options.random_cells.is_some(),
        options.resume.is_some(),
    ];
    if starts.into_iter().filter(|&given| given).count() > 1 {
        return Err(Fault::usage("give only one of INPUT, --input-file, --random and --resume"));
    }
    if has_input && header.input.is_none() {
        return Err(Fault::usage(format!("{} programs take no INPUT", header.language)));
    }
    if options.random_cells.is_some() && !header.takes_random {
        return Err(Fault::usage(format!("--random does not apply to {} programs", header.language)));
    }
    if let Some(format) = options.format.filter(|format| !header.formats.contains(format)) {
        return Err(Fault::usage(format!("--format {} does not apply to {} programs", format.name(), header.language)));
    }
    if options.save_every.is_some() && options.save.is_none() {
        return Err(Fault::usage("--save-every needs --save FILE"));
    }
    let input = match &options.input_file {
        Some(path) => Some(Input::read(path)?),
        None => options.input.as_ref().map(|argument| Input::argument(argument.as_encoded_bytes())),
    };
    let (position, resume) = match &options.resume {
        Some(path) => read_snapshot(header, path, options).map(|(position, body)| (position, Some(body)))?,
        None => (Position { seed: options.seed.unwrap_or(0), ..Position::default() }, None),
    };
    let Options { random_cells, format, max_memory, mut tuning, .. } = *options;
    tuning.leap_weight_percent = experiment("TAPELIFT_LEAP_WEIGHT")?.map(|factor| (100.0 * factor) as u32);
    Ok((
        Setup { input, seed: position.seed, random_cells, resume, format, max_memory, tuning, ..Setup::default() },
        position,
    ))
}

/// The number in one of the environment variables with which the benchmark tests the choice of strategy.
pub fn experiment(name: &str) -> Result<Option<f64>, Fault> {
    let Some(value) = os::variable(name) else { return Ok(None) };
    let number = value.to_str().and_then(|text| text.parse().ok()).filter(|number| (0.001..=100.0).contains(number));
    number.map(Some).ok_or_else(|| Fault::usage(format!("{name} must be a number from 0.001 to 100")))
}

fn read_snapshot(header: &Header, path: &Path, options: &Options) -> Result<(Position, Vec<u8>), Fault> {
    let bytes = files::read_if(path, snapshot::could_begin_with)?;
    let (position, body) = snapshot::read(header, bytes)
        .map_err(|cause| Fault::new(format!("cannot resume from {}: {cause}", printable(&path.to_string_lossy()))))?;
    if options.seed.is_some_and(|seed| seed != position.seed) {
        return Err(Fault::usage(format!("the snapshot was made with --seed {}", position.seed)));
    }
    if options.steps.is_some_and(|steps| steps < position.steps) {
        let steps = position.steps;
        return Err(Fault::usage(format!(
            "the snapshot is at step {steps}, past --steps, which counts from the start"
        )));
    }
    Ok((position, body))
}
