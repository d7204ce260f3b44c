//! Times the sides of a case, and checks that their answers agree.

use std::env;
use std::process::Command;
use std::time::Duration;

use crate::process::{self, is_installed};
use crate::side::Side;

/// A side that takes longer than this is stopped. `BENCH_LIMIT` gives other seconds for peers.
pub const LIMIT: Duration = Duration::from_secs(60);

/// Rounds go on until both this many and [`ENOUGH_TIME`] are reached. `BENCH_ROUNDS` gives another number.
const ROUNDS: usize = 3;
const MAX_ROUNDS: usize = 41;
const ENOUGH_TIME: Duration = Duration::from_secs(1);

/// A side that has run for this long in all is not run again.
const AMPLE_TIME: Duration = Duration::from_secs(10);

fn setting(name: &str) -> Option<u64> {
    Some(env::var(name).ok()?.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

/// The time after which a peer is stopped.
pub fn peer_limit() -> Duration {
    setting("BENCH_LIMIT").map_or(LIMIT, Duration::from_secs)
}

/// The fewest times that a side runs, unless it is slow.
pub fn least_rounds() -> usize {
    setting("BENCH_ROUNDS").map_or(ROUNDS, |rounds| rounds.max(1) as usize)
}

/// The shorter time of two runs, for a case that has too many sides for more.
pub fn least_time(side: &Side) -> Duration {
    let time = || process::run(&mut side.command(), LIMIT).inspect(|run| drop(side.answer_in(&run.stdout)));
    [time(), time()].into_iter().flatten().map(|run| run.time).min().unwrap_or(LIMIT)
}

/// The median time of each side, or `None` for one that passes its time limit. Their answers must agree.
pub fn time_in_turns(name: &str, sides: &[(&Side, Duration)], mut expected: Option<String>) -> Vec<Option<Duration>> {
    let least_rounds = least_rounds();
    let mut samples = vec![Some(Vec::new()); sides.len()];
    for round in 0..MAX_ROUNDS.max(least_rounds) {
        for (&(side, limit), slot) in sides.iter().zip(&mut samples) {
            let enough = if round >= least_rounds { ENOUGH_TIME } else { AMPLE_TIME };
            let is_done = |times: &&mut Vec<_>| times.iter().sum::<Duration>() >= enough;
            let Some(times) = slot.as_mut().filter(|times| !is_done(times)) else { continue };
            let Some(finished) = process::run(&mut side.command(), limit) else {
                *slot = None;
                continue;
            };
            let answer = side.answer_in(&finished.stdout);
            let wanted = expected.get_or_insert_with(|| answer.clone());
            assert!(answer == *wanted, "{name}: {} answers {answer:.200}, not {wanted:.200}", side.name);
            times.push(finished.time);
        }
    }
    let median = |mut times: Vec<Duration>| {
        times.sort();
        times[times.len() / 2]
    };
    samples.into_iter().map(|times| times.map(median)).collect()
}

/// What one more run says of compile time, with `--verbose`, and of peak memory, under GNU time.
pub fn compile_time_and_memory(ours: &Side) -> (String, String) {
    let Some((command, rest)) = ours.arguments.split_first().filter(|(command, _)| *command == "run") else {
        return Default::default();
    };
    let mut measured = Command::new(if is_installed("time") { "time" } else { "env" });
    measured.args(is_installed("time").then_some("--format=peak KiB: %M,"));
    let stderr =
        process::run(measured.arg(&ours.program).arg(command).arg("--verbose").args(rest), 10 * LIMIT).unwrap().stderr;
    let field = |label| Some(stderr.lines().find_map(|line| line.strip_prefix(label))?.split_once(',')?.0);
    let memory =
        field("peak KiB: ").and_then(|text| text.parse::<f64>().ok()).map(|peak| format!("{:.0} MB", peak * 1.024e-3));
    (field("compile time: ").unwrap_or_default().to_owned(), memory.unwrap_or_default())
}

/// A time as the tables show it.
pub fn show_time(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}
