//! Turning lines of a list into lines of JSON.

use super::input::LONGEST_LINE;
use super::job::{Job, describe};
use super::queue::{LineStart, Queue, Results};
use super::runner::Runner;
use super::tiers::Limits;
use super::turing::ListedMachine;
use crate::engine::Program;
use crate::lang::{Language, ListEntry};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::machine::Status;
use crate::runtime::driver::summary::{write_number, write_string};
use crate::source::Text;

/// How much of a line that is too long is quoted.
const QUOTED_BYTES: usize = 100;

/// One thread of a batch.
pub struct Worker {
    language: Language,
    runner: Runner,
    machine: ListedMachine,
}

impl Worker {
    /// A worker for programs in `language`.
    pub fn new(language: Language, limits: Limits) -> Self {
        Self { language, runner: Runner::new(limits), machine: ListedMachine::default() }
    }

    /// Works on the queue until it is closed.
    pub fn work(mut self, queue: &Queue) {
        let mut results = Results::default();
        while let Some(piece) = queue.take() {
            let bytes = piece.text.clone();
            let mut job = Job { queue, first: piece.place, place: piece.place, rest: Some(piece), results };
            while let Some(rest) = job.rest.as_mut().filter(|rest| rest.start < bytes.len()) {
                let unread = &bytes[rest.start..];
                let length = memchr::memchr(b'\n', unread).expect("every line of a piece is ended");
                let end = LineStart { lines: job.place.lines + 1, bytes: job.place.bytes + length as u64 + 1 };
                (rest.start, rest.place) = (rest.start + length + 1, end);
                if !self.run_line(&unread[..length], &mut job) {
                    return;
                }
                job.place = end;
            }
            job.share();
            results = job.results;
        }
    }

    /// Adds a line's JSON to the results, if it holds a program. Returns false if the user has interrupted it.
    fn run_line(&mut self, bytes: &[u8], job: &mut Job<'_>) -> bool {
        let (quoted, mut program);
        let outcome = match str::from_utf8(bytes) {
            Ok(line) if line.len() <= LONGEST_LINE => {
                program = line.trim();
                if program.is_empty() || program.starts_with('#') {
                    return true;
                }
                self.run_program(line, &mut program, job)
            }
            _ if bytes.trim_ascii_start().starts_with(b"#") => return true,
            _ => {
                let is_long = bytes.len() > LONGEST_LINE;
                quoted = String::from_utf8_lossy(if is_long { &bytes[..QUOTED_BYTES] } else { bytes });
                program = quoted.trim();
                let cause =
                    if is_long { "is over the limit of 16 MiB" } else { "is not Unicode; save the file as UTF-8" };
                Err(Fault::new(format!("the line {cause}")))
            }
        };
        if outcome == Ok(Status::Interrupted) {
            return false;
        }
        let (line, Results { json, tally }) = (job.line(), &mut job.results);
        write_number("{\"line\":", line.into(), json);
        json.extend_from_slice(b",\"program\":");
        write_string(program, json);
        match outcome {
            Ok(status) => {
                let summary = &self.runner.summary;
                summary.write(if summary.never_halts.is_some() { "never-halts" } else { status.name() }, json);
                tally.count_run(line, status, summary);
            }
            Err(fault) => {
                json.extend_from_slice(b",\"status\":\"error\",\"error\":");
                write_string(&fault.message, json);
                tally.count_error(line);
            }
        }
        json.extend_from_slice(b"}\n");
        true
    }

    /// Runs the `program` on a `line`, and cuts any remark off it. The rest of the result is left in the runner.
    fn run_program<'a>(&mut self, line: &'a str, program: &mut &'a str, job: &mut Job<'_>) -> Result<Status, Fault> {
        match self.language.list_entry {
            ListEntry::TuringMachine => return self.machine.run_line(line, program, &mut self.runner, job),
            ListEntry::BeforeComment => *program = program.split('#').next().unwrap_or(program).trim_end(),
            ListEntry::WholeLine => {}
        }
        let parsed = Program::parse(self.language, &Text::new("<line>", line));
        self.runner.run(&parsed.map_err(|error| describe(line, &error))?, job)
    }
}
