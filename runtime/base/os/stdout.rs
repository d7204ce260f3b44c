//! Standard output that does not wait for ever on a reader who has stopped reading.

use std::io::{self, ErrorKind, Write};
use std::time::{Duration, Instant};

use super::signals;
use super::system::Pipe;

/// How long a run that must stop still waits for a reader to take anything.
const PATIENCE: Duration = Duration::from_secs(1);

/// How often a blocked write looks for Ctrl-C and the deadline.
const POLL: Duration = Duration::from_millis(100);

/// Standard output. After Ctrl-C or the deadline, a write to a pipe that stays full fails with [`ErrorKind::TimedOut`].
pub struct Stdout {
    pipe: Option<Pipe>,
    /// When the run's time is up, if it has a limit.
    pub deadline: Option<Instant>,
    has_given_up: bool,
}

impl Stdout {
    /// Standard output, with no deadline.
    pub fn open() -> Self {
        Self { pipe: Pipe::of_stdout(), deadline: None, has_given_up: false }
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(pipe) = &mut self.pipe else { return io::stdout().write(bytes) };
        // Output that is cut short then ends in a whole line, if lines are short.
        let piece = bytes
            .get(..Pipe::MOST_BYTES)
            .map_or(bytes, |most| most.iter().rposition(|&byte| byte == b'\n').map_or(most, |last| &most[..=last]));
        let started = Instant::now();
        while !self.has_given_up {
            if let Some(written) = pipe.write_within(piece, POLL) {
                return written;
            }
            let must_stop = signals::interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            self.has_given_up = must_stop && started.elapsed() >= PATIENCE;
        }
        Err(ErrorKind::TimedOut.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
