//! Didigm beside Golly and lifelib, step for step.

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::{Bench, Case};
use crate::inputs::{self, GOLLY};
use crate::lifelib;
use crate::process::is_installed;
use crate::report::tables;
use crate::setup::vector_bits;
use crate::side::Side;

/// WireWorld's empty cell, electron head, tail and conductor, as RLE writes them and as colours.
const WIRE_LETTERS: [char; 4] = ['.', 'A', 'B', 'C'];
const WIRE_COLOURS: [char; 4] = ['2', '1', '4', '5'];

/// Vector operations for a vector of cells, with two-input gates and with three, as `--emit asm` shows them.
pub const LIFE_GATES: [u64; 2] = [22, 12];
const WIREWORLD_GATES: [u64; 2] = [24, 13];

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    life_soup(bench);
    wireworld_mesh(bench);
    wireworld_computer(bench);
    restless_rules(bench);
}

/// A run whose answer is the number of cells of colour 1 in la terre.
fn population(bench: &Bench, program: &Path, steps: u64) -> Side {
    let text = fs::read_to_string(program).unwrap();
    let in_salles = text.split_once(',').unwrap().0.matches('1').count() as u64;
    let side = bench.run(program).args(["--steps", &steps.to_string()]);
    side.json(move |report| (report["counts"]["1"].as_u64().unwrap() - in_salles).to_string())
}

/// The same, with every step taken.
pub fn stepped(bench: &Bench, program: &Path, steps: u64) -> Side {
    population(bench, program, steps).args(["--leap", "off"])
}

/// A row whose peer does nothing but the vector operations that `cells` updates need, on every core.
pub fn share_of_limit(bench: &mut Bench, name: &str, ours: Side, cells: u64, [narrow, wide]: [u64; 2]) {
    let bits = vector_bits();
    let gates = if bits == 512 { wide } else { narrow };
    let peer = format!("operations alone: {gates} for {bits} cells");
    let Some(limit) = bench.c_peer(&peer, &bench.path("benches/c/gate_limit.c")) else { return };
    bench.measure(
        &tables::PEAK,
        Case {
            name: name.to_owned(),
            ours: ours.answer(|_| String::new()),
            peers: vec![limit.arg((cells / bits * gates).to_string())],
            expected: None,
            target: None,
        },
    );
}

fn life_soup(bench: &mut Bench) {
    let name = "Life soup 2048 as Didigm, 1,000 generations";
    let peak = &format!("Peak: {name}");
    if !(bench.wants(name) || bench.wants(peak)) || !is_installed("python3") {
        return;
    }
    let soup = bench.output_of(&Side::new("soup", "python3").arg(bench.path("benches/workloads/soup")).arg("2048"));
    let rle = bench.write("soup.rle", soup);
    let program = bench.translated(&rle);
    let ours = stepped(bench, &program, 1000);

    let last_count = |stdout: &str| stdout.rsplit(':').next().unwrap().trim().replace(',', "");
    let quick_life = Side::new("bgolly QuickLife", "bgolly").args(["-m", "1000", "-i", "1000"]).arg(&rle);
    let mut peers = Vec::from_iter(is_installed("bgolly").then(|| quick_life.answer(last_count)));
    peers.extend(lifelib::peer(bench, "b3s23", &rle, 1000));
    bench.measure(
        &tables::ESOLANGS,
        Case { name: name.to_owned(), ours, peers, expected: Some("189081".to_owned()), target: Some(5.0) },
    );
    share_of_limit(bench, peak, stepped(bench, &program, 1000), 2048 * 2048 * 1000, LIFE_GATES);
}

/// WireWorld as a salle for each neighbourhood that changes, above rows of [`WIRE_LETTERS`].
fn wireworld(rows: &[String]) -> String {
    let salles = (0..1usize << 18).filter_map(|index| {
        let cells: [usize; 9] = std::array::from_fn(|cell| index >> (2 * cell) & 3);
        let heads = cells.iter().filter(|&&state| state == 1).count();
        let next = [0, 2, 3, if (1..=2).contains(&heads) { 1 } else { 3 }][cells[4]];
        let colours = ['0', '0', WIRE_COLOURS[next]].into_iter().chain(cells.map(|state| WIRE_COLOURS[state]));
        (next != cells[4]).then(|| colours.collect::<String>())
    });
    let mut text = "=F3\n".to_owned();
    for band in salles.collect::<Vec<_>>().chunks(512) {
        for row in 0..4 {
            text.extend(band.iter().map(|salle| &salle[3 * row..][..3]).chain(["\n"]));
        }
    }
    text += "3\n,\n=F2\n2\n2\n";
    let colour = |letter| WIRE_COLOURS[WIRE_LETTERS.iter().position(|&known| known == letter).unwrap()];
    text.extend(rows.iter().flat_map(|row| row.chars().map(colour).chain(['\n'])));
    text
}

/// The rows of an RLE file, a letter for each cell.
fn expand(rle: &str) -> Vec<String> {
    let (mut cells, mut count) = (String::new(), 0);
    for character in rle.lines().filter(|line| !line.starts_with(['#', 'x'])).flat_map(str::chars) {
        match character.to_digit(10) {
            Some(digit) => count = 10 * count + digit as usize,
            None => cells.extend(std::iter::repeat_n(character, std::mem::take(&mut count).max(1))),
        }
    }
    cells.trim_end_matches('!').split('$').map(str::to_owned).collect()
}

/// RuleLoader on `pattern`, `stride` generations at a time, writing the last to `result`.
fn rule_loader(pattern: &Path, steps: u64, stride: u64, result: &Path) -> Side {
    let options = ["-a", "RuleLoader", "-s", &format!("{GOLLY}/Rules/"), "-q", "-q", "-m", &steps.to_string(), "-o"];
    Side::new("bgolly RuleLoader", "bgolly").args(options).arg(result).args(["-i", &stride.to_string()]).arg(pattern)
}

fn wireworld_program(bench: &Bench, rle: &Path) -> PathBuf {
    bench.write("wires.didigm", wireworld(&expand(&fs::read_to_string(rle).unwrap())))
}

/// RuleLoader at each of some strides. WireWorld's population never changes, so the answer is the number of heads.
fn wireworld_peers(bench: &Bench, rle: &Path, steps: u64, strides: &[u64]) -> Vec<Side> {
    let peer = |&stride: &u64| {
        let result = bench.write("result.rle", "");
        let side = rule_loader(rle, steps, stride, &result);
        side.answer(move |_| expand(&fs::read_to_string(&result).unwrap()).concat().matches('A').count().to_string())
    };
    strides.iter().filter(|_| is_installed("bgolly")).map(peer).collect()
}

fn wireworld_mesh(bench: &mut Bench) {
    let name = "WireWorld as Didigm, a random mesh of 1024, 1,000 generations";
    let peak = "Peak: WireWorld as Didigm, a random mesh of 1024, 20,000 generations";
    if bench.wants(name) || bench.wants(peak) {
        let cells = inputs::square(1024, &format!("A{}{}", "C".repeat(449), ".".repeat(550)), "$\n");
        let rle = bench.write("mesh.rle", format!("x = 1024, y = 1024, rule = WireWorld\n{cells}!\n"));
        let program = wireworld_program(bench, &rle);
        let (ours, peers) = (stepped(bench, &program, 1000), wireworld_peers(bench, &rle, 1000, &[1, 1000]));
        bench.measure(
            &tables::ESOLANGS,
            Case { name: name.to_owned(), ours, peers, expected: None, target: Some(10.0) },
        );
        share_of_limit(bench, peak, stepped(bench, &program, 20_000), 1024 * 1024 * 20_000, WIREWORLD_GATES);
    }
}

fn wireworld_computer(bench: &mut Bench) {
    let work = "WireWorld as Didigm, Golly's primes computer";
    let (stepping, leaping) =
        (format!("{work}, 20,000 generations, one at a time"), format!("Leap: {work}, 2^22 generations"));
    let pattern = Path::new(GOLLY).join("Patterns/WireWorld/primes.mc");
    if (bench.wants(&stepping) || bench.wants(&leaping)) && pattern.exists() && is_installed("bgolly") {
        let rle = bench.write("primes.rle", "");
        bench.output_of(&rule_loader(&pattern, 0, 1, &rle));
        let program = wireworld_program(bench, &rle);
        // RuleLoader is a HashLife, so at a stride above 1 it skips work too.
        let (ours, peers) = (stepped(bench, &program, 20_000), wireworld_peers(bench, &rle, 20_000, &[1]));
        bench.measure(&tables::ESOLANGS, Case { name: stepping, ours, peers, expected: None, target: Some(10.0) });
        let far = 1 << 22;
        let (ours, peers) = (population(bench, &program, far), wireworld_peers(bench, &rle, far, &[far]));
        bench.measure(&tables::LEAPS, Case { name: leaping, ours, peers, expected: None, target: None });
    }
}

/// The worst case for compiled code: a tiny playfield whose table is new at every step.
fn restless_rules(bench: &mut Bench) {
    let name = "Didigm that rewrites its rules at every step, 100,000 steps";
    let run = || bench.run(bench.path("examples/didigm/restless.didigm")).args(["--steps", "100000"]);
    let interpreter = run().args(["--engine", "interp"]).named("tapelift's interpreter");
    bench.measure(
        &tables::ESOLANGS,
        Case { name: name.to_owned(), ours: run(), peers: vec![interpreter], expected: None, target: Some(1.0) },
    );
}
