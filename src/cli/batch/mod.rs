//! `tapelift batch`.
//!
//! One thread reads the list in [pieces](input). Workers take them from a [queue], which prints their results in order.
//! A worker reads each [line](worker) and its [runner] tries one [tier](tiers) after another.

mod input;
mod job;
mod queue;
mod runner;
mod tally;
mod tiers;
mod turing;
mod worker;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use self::input::ListReader;
use self::queue::Queue;
use self::tiers::Limits;
use self::worker::Worker;
use super::Failure;
use super::program_file::language_parser;
use crate::lang::Language;
use crate::platform::STACK_BYTES;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::memory::default_memory_cap;
use crate::runtime::base::os::stdout::Stdout;
use crate::runtime::base::os::{signals, system};
use crate::runtime::base::pool::core_count;
use crate::runtime::base::quantity::{parse_count, parse_size, parse_time};
use crate::runtime::driver::{Exit, Progress, say};

/// How often the main thread looks for Ctrl-C and redraws the progress.
const TICK: Duration = Duration::from_millis(50);

/// Run a list of programs, one on each line, and print a line of JSON for each
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tapelift batch machines.txt --steps 1e6 > results.jsonl
  ./enumerate | tapelift batch - --steps 1000 | grep step-limit
  tapelift batch ants.txt --lang turmite --steps 1e8 --timeout 10")]
pub struct Arguments {
    /// The list, or - for standard input
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Stop each program after N steps (1000000, 1_000_000, 1e6 or 2^20)
    #[arg(long, value_name = "N", value_parser = parse_count)]
    steps: u64,
    /// The language of the programs
    #[arg(long, value_name = "LANG", ignore_case = true, default_value = "turing", value_parser = language_parser())]
    lang: Language,
    /// Run at most N programs at once [default: the available cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Stop each program after this long (0.5, 10m, 2h)
    #[arg(long, value_name = "SECONDS", value_parser = parse_time)]
    timeout: Option<Duration>,
    /// Stop each program before its state outgrows SIZE (500M, 2G) [default: a thread's share of 40% of free memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<usize>,
}

/// Runs the command.
pub fn execute(Arguments { file, steps, lang, threads, timeout, max_memory }: Arguments) -> Result<Exit, Failure> {
    let (started, threads) = (Instant::now(), threads.map_or_else(core_count, usize::from));
    let limits = Limits { steps, timeout, max_memory: max_memory.unwrap_or_else(|| default_memory_cap() / threads) };
    let (lines, queue) = (ListReader::open(&file)?, Arc::new(Queue::new(threads, Box::new(Stdout::open()))));
    system::catch_interrupts();

    // No thread is joined. The reader may be waiting for input, and a worker for a program that is no longer wanted.
    let spawn = |job: Box<dyn FnOnce(&Queue) + Send>| {
        let queue = queue.clone();
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || queue.serve(job))
    };
    let refused = |cause| Fault::new(format!("cannot start a thread: {cause}"));
    spawn(Box::new(move |queue| queue.fill(lines))).map_err(refused)?;
    for number in 0..threads {
        match spawn(Box::new(move |queue| Worker::new(lang, limits).work(queue))) {
            Err(cause) if number == 0 => return Err(refused(cause).into()),
            _ => {}
        }
    }

    let mut progress = Progress::new(0, None);
    if io::stdout().is_terminal() {
        progress.disable();
    }
    while !queue.wait(TICK) && !signals::interrupted() {
        progress.show(|| queue.tally().progress(started.elapsed()));
    }
    progress.disable();
    let (tally, ending) = queue.close();
    tally.report(started.elapsed()).into_iter().for_each(say);
    ending?;
    Ok(if signals::interrupted() {
        Exit::Interrupted
    } else if tally.has_errors() {
        Exit::Fault
    } else {
        Exit::Success
    })
}
