//! The progress line of a long run.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::runtime::base::os;
use crate::runtime::base::quantity::{show_count, show_rate, show_size, show_time};

const FIRST_AFTER: Duration = Duration::from_secs(1);
const REDRAW_AFTER: Duration = Duration::from_millis(250);

/// Moves to the start of the line and erases it.
const ERASE: &str = "\r\x1b[K";

/// One line on standard error, drawn only on a terminal and only after a second.
pub struct Progress {
    is_enabled: bool,
    is_drawn: bool,
    goal: Option<u64>,
    next_draw: Instant,
    /// The time and step count that the rate is measured from.
    since: (Instant, u64),
}

impl Progress {
    /// Starts the clock on a run from step `steps` to `goal`.
    pub fn new(steps: u64, goal: Option<u64>) -> Self {
        let now = Instant::now();
        let is_enabled = io::stderr().is_terminal() && os::variable("TERM").is_none_or(|term| term != "dumb");
        Self { is_enabled, is_drawn: false, goal, next_draw: now + FIRST_AFTER, since: (now, steps) }
    }

    /// Redraws the line if it is due.
    pub fn update(&mut self, steps: u64, memory: usize) {
        let ((since, earlier), goal) = (self.since, self.goal);
        if self.show(|| describe(steps, steps - earlier, since.elapsed(), memory, goal)) && steps > earlier {
            self.since = (Instant::now(), steps);
        }
    }

    /// Draws any line, if one is due. Returns whether it was.
    pub fn show(&mut self, line: impl FnOnce() -> String) -> bool {
        if !self.is_enabled || Instant::now() < self.next_draw {
            return false;
        }
        let line = line();
        // Line wrap is off while drawing, so that a narrow terminal clips the line and it can be erased.
        let _ = write!(io::stderr(), "{ERASE}\x1b[?7l{line}\x1b[?7h");
        self.is_drawn = true;
        self.next_draw = Instant::now() + REDRAW_AFTER;
        true
    }

    /// Erases the line, to make way for other text.
    pub fn erase(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            let _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }

    /// Erases the line for good, since the program's own output is using the terminal.
    pub fn disable(&mut self) {
        self.erase();
        self.is_enabled = false;
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.erase();
    }
}

fn describe(steps: u64, recent_steps: u64, recent_time: Duration, memory: usize, goal: Option<u64>) -> String {
    let rate = show_rate(recent_steps, recent_time);
    let line = format!("step {}, {rate}, {}", show_count(steps), show_size(memory as u128));
    let seconds_left = goal.map(|goal| (goal - steps) as f64 / recent_steps as f64 * recent_time.as_secs_f64());
    match seconds_left.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
        Some(left) => format!("{line}, {} left", show_time(left)),
        None => line,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_needs_a_goal() {
        let line = |goal| describe(4000, 2000, Duration::from_secs(1), 2048, goal);
        assert_eq!(line(None), "step 4,000, 2.0 k steps/s, 2.0 KiB");
        assert_eq!(line(Some(10_000)), "step 4,000, 2.0 k steps/s, 2.0 KiB, 3.00 s left");
    }
}
