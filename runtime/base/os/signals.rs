//! Requests to stop, such as Ctrl-C. `system::catch_interrupts` makes the system report them here.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::UNIX_EPOCH;

/// The exit status of a process that Ctrl-C has stopped.
pub const INTERRUPTED: i32 = 130;

/// Programs such as `timeout` signal twice in a row, which must not count as a second Ctrl-C.
const SECOND_PRESS_MILLISECONDS: u64 = 1000;

/// When the first request came, in milliseconds, or 0 if none has.
static FIRST_REQUEST: AtomicU64 = AtomicU64::new(0);

/// Whether a clean stop has been asked for.
pub fn interrupted() -> bool {
    FIRST_REQUEST.load(Ordering::Relaxed) != 0
}

/// Notes a request, and tells whether it is a second one. It is safe in a signal handler.
pub(super) fn record_request() -> bool {
    let now = UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64) + 1;
    let noted = FIRST_REQUEST.compare_exchange(0, now, Ordering::Relaxed, Ordering::Relaxed);
    noted.is_err_and(|first| now.abs_diff(first) > SECOND_PRESS_MILLISECONDS)
}
