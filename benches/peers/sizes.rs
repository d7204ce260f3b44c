//! The two ends of size: short runs beside the interpreter, and each language at ten times a large size.

use std::fs;
use std::path::Path;

use crate::harness::{Bench, Case};
use crate::inputs::{self, Noise};
use crate::report::tables;
use crate::side::Side;

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    short_runs(bench);
    large_programs(bench);
}

fn interpreted(side: Side) -> Side {
    side.args(["--engine", "interp"]).named("tapelift's interpreter")
}

fn short_run(bench: &mut Bench, title: &str, file: &Path, steps: &str) {
    let run = || bench.run(file).args(["--steps", steps]);
    let (ours, peers) = (run(), vec![interpreted(run())]);
    bench.measure(
        &tables::SHORT_RUNS,
        Case { name: format!("Short: {title}, {steps} steps"), ours, peers, expected: None, target: None },
    );
}

fn short_runs(bench: &mut Bench) {
    for (title, example) in [
        ("Canon", "canon/blank.canon"),
        ("Amtu", "amtu/counter.amtu"),
        ("Turing", "turing/beaver5.tm"),
        ("2C", "2c/rule30.2c"),
        ("Wolfram", "wolfram/rule30.wolfram"),
        ("Didigm", "didigm/streams.didigm"),
        ("(*U", "osu/ring.osu"),
        ("CellTail", "celltail/hello.ct"),
    ] {
        short_run(bench, title, &bench.path(&format!("examples/{example}")), "100");
    }
    short_run(bench, "Amtu with 50,000 states", &bench.write("large.amtu", inputs::amtu_machine(50_000)), "1000");
    short_run(bench, "2C with 100,000 rules", &bench.write("large.2c", inputs::two_c_table(10, 5)), "10");
}

/// Measures the program that `write` makes at sizes 1 and 10, and holds each result to the interpreter's.
fn tenfold(bench: &mut Bench, title: &str, options: &[&str], write: impl Fn(&Bench, usize) -> String) {
    bench.tenfold(title, |bench, size| {
        let file = bench.write(&format!("size-{size}"), write(bench, size));
        let run = || bench.run(&file).args(options).args(["--json", "--quiet"]);
        (run(), bench.answer_of(&interpreted(run())))
    });
}

fn large_programs(bench: &mut Bench) {
    let side = |size: usize| (size * 1_000_000).isqrt();
    tenfold(bench, "Canon, a tape of 10^6 cells", &["--lang=canon", "--steps=1e6"], |_, size| {
        Noise::default().text(size * 1_000_000, "01")
    });
    tenfold(bench, "Amtu, 50,000 states", &["--lang=amtu", "--steps=1e6"], |_, size| {
        inputs::amtu_machine(size * 50_000)
    });
    bench.tenfold("Turing, inverting 10^6 cells", |bench, size| {
        let tape = bench.write(&format!("tape-{size}"), Noise::default().text(size * 1_000_000, "12"));
        let run = || bench.run("0RZ2RA1RA").args(["--json", "--quiet", "--input-file"]).arg(&tape);
        (run(), bench.answer_of(&interpreted(run())))
    });
    tenfold(bench, "2C, 100,000 rules", &["--lang=2c", "--steps=1000"], |_, size| {
        inputs::two_c_table(10, 5 + size.ilog10())
    });
    tenfold(bench, "Didigm, a Life soup of 10^6 cells", &["--lang=didigm", "--steps=3"], |bench, size| {
        let soup = bench.write("soup.rle", inputs::life_soup(side(size)));
        fs::read_to_string(bench.translated(&soup)).unwrap()
    });
    tenfold(bench, "(*U, a grid of 10^6 cells", &["--lang=osu", "--steps=3"], |bench, size| {
        fs::read_to_string(bench.path("examples/osu/ring.osu")).unwrap()
            + &inputs::square(side(size), "ab/\\    ", "\n")
    });
    tenfold(bench, "CellTail, 10,000 rules", &["--lang=celltail", "--steps=100"], |_, size| {
        let (rules, mut noise) = (size * 10_000, Noise::default());
        let rule = |number| format!("N, {number}, N: N, {}, N;\n", noise.below(rules));
        format!("I = 1, 2, 3; O = N;\n{}", (0..rules).map(rule).collect::<String>())
    });
}
