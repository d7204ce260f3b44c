//! Standard output: the program's bytes as they are, or inside one JSON object.

use std::io::{self, BufWriter, Write};
use std::time::{Duration, Instant};

use super::summary::{Summary, escape, write_string};
use crate::runtime::base::machine::{State, Status};
use crate::runtime::base::os::stdout::Stdout;

/// JSON is held back up to this size, so that a run that faults seldom leaves part of an object.
const JSON_HELD_BYTES: usize = 1 << 20;

/// Writes a state as `--inspect` shows it.
pub fn write_inspection(state: &dyn State, steps: u64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "step {steps}")?;
    state.inspect(out)
}

/// Where a run's output goes. Writing to it streams the `output`.
pub struct Report {
    stdout: BufWriter<Stdout>,
    /// JSON that is not yet written, in JSON mode.
    json: Option<Vec<u8>>,
    has_output: bool,
    has_begun: bool,
}

impl Report {
    /// Begins a report. Without `has_output`, JSON has no `output` field and nothing may be written.
    pub fn new(language: &str, is_json: bool, has_output: bool) -> Self {
        let output_field = if has_output { ",\"output\":\"" } else { "" };
        let json = is_json.then(|| {
            let mut json = b"{\"language\":".to_vec();
            write_string(language, &mut json);
            json.extend(output_field.bytes());
            json
        });
        Self { stdout: BufWriter::with_capacity(1 << 16, Stdout::open()), json, has_output, has_begun: false }
    }

    /// Sets how long from now a write may wait for a reader. See [`Stdout`].
    pub fn set_time_left(&mut self, time: Option<Duration>) {
        self.stdout.get_mut().deadline = time.map(|time| Instant::now() + time);
    }

    /// Ends the report of a run that stopped cleanly. JSON ends with `last_fields`.
    pub fn finish(self, status: Status, last_fields: &str, summary: impl FnOnce() -> Summary) -> io::Result<()> {
        let mut fields = Vec::new();
        if self.json.is_some() {
            summary().write(status.name(), &mut fields);
        }
        self.close(&(String::from_utf8_lossy(&fields) + last_fields))
    }

    /// Ends the report of a run that faulted, closing any JSON that has gone out already.
    pub fn abandon(mut self) {
        if !self.has_begun {
            self.json = None;
        }
        let _ = self.close("");
    }

    fn close(mut self, fields: &str) -> io::Result<()> {
        if let Some(held) = &self.json {
            self.stdout.write_all(held)?;
            writeln!(self.stdout, "{}{fields}}}", if self.has_output { "\"" } else { "" })?;
        }
        self.stdout.flush()
    }
}

impl Write for Report {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(held) = &mut self.json else { return self.stdout.write(bytes) };
        let bytes = &bytes[..bytes.len().min(JSON_HELD_BYTES)];
        escape(bytes, held);
        if held.len() >= JSON_HELD_BYTES {
            self.has_begun = true;
            self.stdout.write_all(held)?;
            held.clear();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
