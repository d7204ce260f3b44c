//! (*U beside its own interpreter, since no other implementation is known, and turmites beside C.

use std::fs;

use crate::harness::{Bench, Case};
use crate::report::tables;

/// A closed path that prints nothing, of 4 * (`side` + 1) steps. Each corner is a mirror that cannot be pushed.
pub fn silent_ring(side: usize) -> String {
    let (gap, drop) = (" ".repeat(side), "\n".repeat(side));
    format!("  #\n  /\n  /{gap}\\\\#\n{drop}#\\\\{gap}/\n   {gap}/\n   {gap}#\n")
}

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    osu(bench);
    fast_paths(bench);
    turmites(bench);
}

fn osu(bench: &mut Bench) {
    let printing_ring = fs::read_to_string(bench.path("examples/osu/ring.osu")).unwrap();
    let wave = format!("{}\nA{}\n", silent_ring(5), "/ ".repeat(3000));
    let cases = [
        ("(*U, a silent loop, 5 x 10^6 steps, no leaping", silent_ring(5), "5e6", Some(20.0)),
        ("(*U, a printing loop, 3 x 10^6 steps", printing_ring, "3e6", Some(20.0)),
        ("(*U, a letter copied across 3,000 mirrors", wave, "3000", None),
        // No flag turns these two paths off, so a loss of either shows as a fall in its ratio.
        ("(*U, a loop 200 cells wide, 5 x 10^6 steps, whole buffer", silent_ring(200), "5e6", Some(20.0)),
        ("(*U, a loop 3,000 cells wide, 5 x 10^6 steps, skipping empty tiles", silent_ring(3000), "5e6", Some(20.0)),
    ];
    for (name, source, steps, target) in cases {
        let file = bench.write("case.osu", source);
        let side = |engine| bench.run(&file).args(["--engine", engine, "--leap", "off", "--steps", steps, "--json"]);
        let (ours, peers) = (side("jit"), vec![side("interp").named("tapelift's interpreter")]);
        bench.measure(&tables::ESOLANGS, Case { name: name.to_owned(), ours, peers, expected: None, target });
    }
}

/// Each path beside the same run without it.
fn fast_paths(bench: &mut Bench) {
    let file = bench.write("ring.osu", silent_ring(5));
    for (name, steps, without) in [
        ("Fast path: (*U, the baseline tier, 100 steps", "100", "--specialise=on"),
        ("Fast path: (*U, skipping cycles, 10^8 steps", "1e8", "--leap=off"),
    ] {
        let side = || bench.run(&file).args(["--steps", steps, "--json"]);
        let (ours, peers) = (side(), vec![side().arg(without).named(without)]);
        bench.measure(
            &tables::FAST_PATHS,
            Case { name: name.to_owned(), ours, peers, expected: None, target: Some(1.3) },
        );
    }
}

fn turmites(bench: &mut Bench) {
    let ant = |bench: &Bench, letters: &str| bench.run(letters).args(["-e", "--lang=turmite", "--steps=1e8"]);
    let answer = |report: &serde_json::Value| format!("{} {}", report["counts"]["1"], report["head"]);
    for (letters, growth) in [("RLR", "chaotic"), ("LLRR", "symmetric")] {
        let name = format!("Turmite, the {growth} ant {letters}, 10^8 steps");
        if bench.wants(&name) {
            let peer = bench.c_peer("C, with a grid made beforehand", &bench.path("benches/c/ant_table.c"));
            let peers = Vec::from_iter(peer.map(|peer| peer.args([letters, "100000000"])));
            bench.measure(
                &tables::WOLFRAM_AND_TURMITES,
                Case { name, ours: ant(bench, letters).json(answer), peers, expected: None, target: Some(1.0) },
            );
        }
    }
    let highway = || ant(bench, "RL").json(answer);
    let (ours, peers) = (highway(), vec![highway().arg("--leap=off").named("--leap=off")]);
    let name = "Fast path: a turmite skipping along a highway, 10^8 steps".to_owned();
    bench.measure(&tables::FAST_PATHS, Case { name, ours, peers, expected: None, target: Some(1.3) });
    // A grid round this highway would take terabytes. The row is for its memory, which includes printing the RLE.
    let side = |engine| {
        let side = ant(bench, "RL").args(["--json", "--engine", engine]);
        if engine == "jit" { side.arg("--max-memory=256M") } else { side.named("tapelift's interpreter") }
    };
    let (ours, peers) = (side("jit"), vec![side("interp")]);
    let name = "Turmite, Langton's ant, 10^8 steps, printed".to_owned();
    bench.measure(&tables::WOLFRAM_AND_TURMITES, Case { name, ours, peers, expected: None, target: None });
}
