//! The command-line life of a run, shared by `tapelift run` and built executables.

pub mod executable;
pub mod options;
mod prepare;
mod progress;
mod repeats;
mod report;
pub mod requests;
mod run_loop;
pub mod snapshot;
pub mod summary;

use std::io::{self, Write};

pub use prepare::prepare;
pub use progress::Progress;
pub use report::write_inspection;
pub use run_loop::{advance_slice, run, run_and_amend};

use crate::runtime::base::codec::codec;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::signals;
use crate::runtime::base::setup::Format;

/// What the driver knows of a program, whatever its engine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// The `--lang` name. It is only a label here.
    pub language: String,
    /// A checksum of the source, which ties snapshots to it.
    pub fingerprint: u64,
    /// What INPUT means, if the program takes one.
    pub input: Option<String>,
    /// Whether `--random` can make a first state.
    pub takes_random: bool,
    /// Whether the text alone shows that the program never halts.
    pub never_halts: bool,
    /// What `--format` may ask for.
    pub formats: Vec<Format>,
}
codec!(struct Header { language, fingerprint, input, takes_random, never_halts, formats });

/// The exit status of the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The program ended or ran the steps asked for, or the reader closed the pipe.
    Success = 0,
    /// A fault in the program, its input or a file.
    Fault = 1,
    /// A wrong command line.
    Usage = 2,
    /// Engines disagree.
    Difference = 3,
    /// The time or memory limit.
    Limit = 4,
    /// Ctrl-C.
    Interrupted = signals::INTERRUPTED as isize,
}

/// Shows a fault on standard error and gives its exit status.
pub fn fail(fault: &Fault) -> Exit {
    say(format_args!("error: {fault}"));
    if fault.is_usage { Exit::Usage } else { Exit::Fault }
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed stream.
pub fn say(line: impl std::fmt::Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Turns a failed write to standard output into a fault. A reader that has left is no failure, and nor is one that was
/// given up on after Ctrl-C.
pub fn output_written(result: io::Result<()>) -> Result<(), Fault> {
    match result {
        Err(cause) if cause.kind() == io::ErrorKind::TimedOut && signals::interrupted() => {
            say("interrupted; the output is cut short, since nothing is reading it");
            Ok(())
        }
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fault::new(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
