//! Adam P. Goucher's lifelib as a peer.

use std::path::Path;
use std::process::Command;

use crate::harness::Bench;
use crate::side::Side;

/// Advances a pattern of two states, and prints the population.
const SCRIPT: &str = "import lifelib, sys
print(lifelib.load_rules(sys.argv[1]).lifetree(n_layers=1).load(sys.argv[2])[int(sys.argv[3])].population)";

/// lifelib on a pattern, if it is installed. `rule` is in its own spelling, such as `b3s23`.
pub fn peer(bench: &Bench, rule: &str, pattern: &Path, steps: u64) -> Option<Side> {
    Command::new("python3").args(["-c", "import lifelib"]).output().ok().filter(|output| output.status.success())?;
    let side =
        |steps: u64| Side::new("lifelib", "python3").args(["-c", SCRIPT, rule]).arg(pattern).arg(steps.to_string());
    // Its first use of a rule runs a C++ compiler.
    bench.output_of(&side(0));
    Some(side(steps).answer(|stdout| stdout.lines().last().unwrap().to_owned()))
}
