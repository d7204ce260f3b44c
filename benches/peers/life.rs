//! Busy Life patterns beside the fastest of Golly's algorithms and step sizes, on one thread.

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::{Bench, Case};
use crate::inputs::{self, GOLLY};
use crate::process::is_installed;
use crate::report::tables;
use crate::side::Side;

/// A MAP rule whose bits were drawn at random, so that it has no structure for a circuit to use.
const RANDOM_MAP: &str = "MAPWXk/HclmV0Pw+vATU/nJFCIv8XSw2Hif1qGvL+/QmfQPEi0rnkNTW1DMp/CdgpyDR2VuBoWwwjlSIsN8cwHmbA";

/// Where a pattern comes from.
enum Source {
    /// A square of this side under this rule, with cells drawn from these RLE letters.
    Soup(usize, &'static str, &'static str),
    /// A random mesh of wires, of this side.
    Mesh(usize),
    /// A file under Golly's `Patterns`.
    Golly(&'static str),
}

/// A busy pattern: its name, its source, the generations to run, and Golly's algorithm for it.
type Busy = (&'static str, Source, u64, &'static str);

/// HashLife is left out for the rules of two states, since on these it is many times slower than QuickLife.
const BUSY: [Busy; 10] = [
    ("a Life soup of 2048", Source::Soup(2048, "B3/S23", "bo"), 1024, "QuickLife"),
    ("an isotropic soup of 2048", Source::Soup(2048, "B2n3/S23-q", "bo"), 1024, "QuickLife"),
    ("a random MAP rule's soup of 1024", Source::Soup(1024, RANDOM_MAP, "bo"), 1024, "QuickLife"),
    ("a soup on a torus of 1024", Source::Soup(1024, "B3/S23:T1024,1024", "bo"), 2048, "QuickLife"),
    ("Brian's Brain, a soup of 512", Source::Soup(512, "/2/3", "..A"), 512, "Generations"),
    ("isotropic Generations, a soup of 512", Source::Soup(512, "2-a3/2-c4i/4", "..A"), 128, "Generations"),
    ("Generations of 6 states, a soup of 512", Source::Soup(512, "345/3/6", ".A"), 128, "Generations"),
    ("Evoloop", Source::Golly("Loops/Evoloop.rle"), 16_384, "RuleLoader"),
    ("a Margolus gas", Source::Golly("Margolus/HPP_large.rle"), 1024, "RuleLoader"),
    ("WireWorld, a random mesh of 1024", Source::Mesh(1024), 1024, "RuleLoader"),
];

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    if !is_installed("bgolly") || !Path::new(GOLLY).exists() {
        return;
    }
    BUSY.iter().for_each(|case| busy(bench, case));
}

fn pattern(bench: &Bench, source: &Source) -> PathBuf {
    let soup = |side, rule, letters: &str| {
        bench.write(
            "busy.rle",
            format!("x = {side}, y = {side}, rule = {rule}\n{}!\n", inputs::square(side, letters, "$\n")),
        )
    };
    match *source {
        Source::Soup(side, rule, letters) => soup(side, rule, letters),
        Source::Mesh(side) => soup(side, "WireWorld", &format!("A{}{}", "C".repeat(449), ".".repeat(550))),
        Source::Golly(file) => Path::new(GOLLY).join("Patterns").join(file),
    }
}

/// The cells of an RLE file. Some rules conserve the population, so that would be no check.
fn cells(rle: &str) -> String {
    rle.lines().filter(|line| !line.starts_with('#')).collect()
}

/// Both sides write the last generation as RLE.
fn busy(bench: &mut Bench, (title, source, steps, algorithm): &Busy) {
    let name = format!("Busy Life: {title}, {steps} generations");
    if !bench.wants(&name) {
        return;
    }
    let (pattern, steps) = (pattern(bench, source), steps.to_string());
    let ours = bench.run(&pattern).args(["--steps", &steps, "--threads", "1"]).answer(cells);
    let peer = |stride: &str| {
        let result = bench.write("result.rle", "");
        let options = ["-a", algorithm, "-s", &format!("{GOLLY}/Rules/"), "-q", "-q", "-m", &steps, "-i", stride, "-o"];
        let side =
            Side::new(&format!("bgolly {algorithm}, step {stride}"), "bgolly").args(options).arg(&result).arg(&pattern);
        side.answer(move |_| cells(&fs::read_to_string(&result).unwrap()))
    };
    let peers = ["1", "16", &steps].map(peer).into();
    bench.measure(&tables::BUSY_LIFE, Case { name, ours, peers, expected: None, target: Some(2.0) });
}
