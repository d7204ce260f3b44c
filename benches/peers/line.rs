//! 2C and Wolfram automata: plain stepping beside C and the interpreter, and beside what the processor could do at most.

use std::ffi::OsStr;
use std::path::Path;

use crate::harness::{Bench, Case};
use crate::inputs::{self, Noise};
use crate::process::is_installed;
use crate::report::tables;
use crate::side::Side;

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    elementary(bench, "30", Some("500442"));
    elementary(bench, "110", None);
    wolfram_rule_30(bench);
    rule_110_in_both_languages(bench);
    many_symbols(bench);
    binary_encoding(bench);
    specialised_kernels(bench);
    start_up(bench);
}

fn stepping(bench: &Bench, file: impl AsRef<OsStr>, steps: u64) -> Side {
    bench.run(file).args(["--leap", "off", "--steps", &steps.to_string()])
}

fn elementary(bench: &mut Bench, rule: &str, ones: Option<&str>) {
    const STEPS: u64 = 1_000_000;
    let name = format!("rule{rule}.2c, 10^6 steps");
    let file = bench.path(&format!("examples/2c/rule{rule}.2c"));
    for (suffix, options, target) in [
        ("", &[][..], Some(8.0)),
        (", one thread", &["--threads", "1"], None),
        (", one thread, 128 bits", &["--threads", "1", "--vectors", "128"], Some(0.5)),
    ] {
        let name = format!("{name}{suffix}");
        if !bench.wants(&name) {
            continue;
        }
        let packed = bench.c_peer("packed C", &bench.path("benches/c/sweep_packed.c"));
        bench.measure(
            &tables::ESOLANGS,
            Case {
                name,
                ours: counting_ones(stepping(bench, &file, STEPS).args(options)),
                peers: Vec::from_iter(packed.map(|peer| peer.args([rule, &STEPS.to_string()]))),
                expected: ones.map(str::to_owned),
                target,
            },
        );
    }
    share_of_limit(bench, &name, &file, STEPS);
}

fn counting_ones(side: Side) -> Side {
    side.json(|report| report["counts"]["1"].to_string())
}

fn wolfram_rule_30(bench: &mut Bench) {
    for (place, ring, steps) in [
        ("a line", None, 1_000_000),
        ("a ring of 2^20 cells", Some(1 << 20), 1_000_000),
        ("a ring of 2^17 cells", Some(1 << 17), 8_000_000),
    ] {
        let name = format!("Wolfram rule 30 on {place}, {} x 10^6 steps", steps / 1_000_000);
        if !bench.wants(&name) {
            continue;
        }
        let source = ring.map_or("30".to_owned(), |cells| format!("30 ring={cells}"));
        let input = ring.map(|cells| bench.write("ring", Noise::default().text(cells, "01")));
        let ours = stepping(bench, bench.write("rule30.wolfram", source), steps);
        let packed = bench.c_peer("packed C", &bench.path("benches/c/rule30_packed.c"));
        bench.measure(
            &tables::WOLFRAM_AND_TURMITES,
            Case {
                name,
                ours: counting_ones(
                    ours.args(input.iter().flat_map(|path| ["--input-file".as_ref(), path.as_os_str()])),
                ),
                peers: Vec::from_iter(packed.map(|peer| peer.arg(steps.to_string()).args(&input))),
                expected: None,
                target: Some(8.0),
            },
        );
    }
}

/// Rule 110 spreads only to the left, so both forms rewrite the same cells. The 2C form is one step behind.
fn rule_110_in_both_languages(bench: &mut Bench) {
    const STEPS: u64 = 1_000_000;
    let name = "Wolfram rule 110, 10^6 steps, against its 2C form".to_owned();
    if bench.wants(&name) {
        let ours = counting_ones(stepping(bench, bench.write("rule110.wolfram", "110"), STEPS));
        let peer = counting_ones(stepping(bench, bench.path("examples/2c/rule110.2c"), STEPS + 1)).named("rule110.2c");
        bench.measure(&tables::ITSELF, Case { name, ours, peers: vec![peer], expected: None, target: Some(0.77) });
    }
}

/// A row whose peer does nothing but as many vector operations as the kernel's lookups need, on every core.
///
/// The row must reach its growing end throughout, so that step n rewrites n cells.
fn share_of_limit(bench: &mut Bench, name: &str, file: &Path, steps: u64) {
    let name = format!("Peak: {name}");
    if !bench.wants(&name) {
        return;
    }
    let Some(limit) = bench.c_peer("the limit", &bench.path("benches/c/gate_limit.c")) else { return };
    let log = bench.stderr_of(&stepping(bench, file, 5000).args(["--specialise", "on", "--quiet", "--verbose"]));
    let reason = log.lines().find_map(|line| line.split_once("bit-sliced: ").or(line.split_once("shuffles: ")));
    let Some((_, reason)) = reason else { return };
    let numbers: Vec<u64> = reason.split(' ').filter_map(|word| word.parse().ok()).collect();
    let (operations, cells) = (numbers[0], numbers[1]);
    let limit = limit.named(&format!("operations alone: {operations} for {cells} cells"));
    bench.measure(
        &tables::PEAK,
        Case {
            name,
            ours: stepping(bench, file, steps).arg("--quiet"),
            peers: vec![limit.arg((steps * steps / 2 / cells * operations).to_string())],
            expected: None,
            target: None,
        },
    );
}

fn many_symbols(bench: &mut Bench) {
    const STEPS: u64 = 100_000;
    let name = "2C with 25 symbols, 10^5 steps";
    let file = bench.write("symbols.2c", inputs::two_c_table(25, 2));
    share_of_limit(bench, name, &file, STEPS);
    if !bench.wants(name) {
        return;
    }
    let table = bench.c_peer("C table loop", &bench.path("benches/c/sweep_table.c"));
    bench.measure(
        &tables::ESOLANGS,
        Case {
            name: name.to_owned(),
            ours: stepping(bench, &file, STEPS),
            peers: Vec::from_iter(table.map(|peer| peer.arg(&file).arg(STEPS.to_string()))),
            expected: None,
            target: Some(4.0),
        },
    );
}

fn binary_encoding(bench: &mut Bench) {
    let name = "01-2C from Rule 110, 5,000 steps";
    if bench.wants(name) {
        let program = bench.output_of(&bench.tapelift().args(["translate", "--rule", "110", "--to", "01-2c"]));
        let file = bench.write("binary.2c", program);
        let run = || stepping(bench, &file, 5000);
        let (ours, peers) = (run(), vec![run().args(["--engine", "interp"]).named("tapelift's interpreter")]);
        bench.measure(
            &tables::ESOLANGS,
            Case { name: name.to_owned(), ours, peers, expected: None, target: Some(100.0) },
        );
    }
}

/// What each kind of specialised kernel is worth.
fn specialised_kernels(bench: &mut Bench) {
    let long_strings = "0000000000000001/1\n10/1\n011/0\n".to_owned();
    for (title, program, steps) in [
        ("a circuit from the table", inputs::two_c_table(3, 3), 50_000),
        ("a circuit that compares strings", long_strings, 50_000),
        ("byte shuffles", inputs::two_c_table(16, 2), 50_000),
    ] {
        let name = format!("Fast path: 2C, {title}");
        if bench.wants(&name) {
            let file = bench.write("kernel.2c", program);
            let run = || stepping(bench, &file, steps);
            let (ours, peers) = (run(), vec![run().arg("--specialise=off").named("--specialise=off")]);
            bench.measure(&tables::FAST_PATHS, Case { name, ours, peers, expected: None, target: Some(1.3) });
        }
    }
}

fn start_up(bench: &mut Bench) {
    let options = ["--specialise", "on", "--quiet"];
    bench.measure(
        &tables::START_UP,
        Case {
            name: "Start-up: compile and run Rule 30 in 2C".to_owned(),
            ours: stepping(bench, bench.path("examples/2c/rule30.2c"), 100).args(options),
            peers: Vec::from_iter(is_installed("gcc").then(|| bench.gcc(&bench.path("benches/c/sweep_packed.c")).0)),
            expected: None,
            target: Some(10.0),
        },
    );
}
