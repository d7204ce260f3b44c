//! Canon and Turing machines, beside C and Quick_Sim.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use serde_json::Value;

use crate::harness::{Bench, Case};
use crate::inputs;
use crate::report::tables;
use crate::side::Side;
use crate::timing::{least_time, show_time};

const PLAIN: [&str; 2] = ["--leap", "off"];

/// A machine with its published figures.
struct Beaver {
    text: String,
    steps: u64,
    nonblank: u64,
}

impl Beaver {
    fn case(&self, name: String, bench: &Bench, options: &[&str], peer: Option<Side>) -> Case {
        let ours = bench.run(&self.text).args(options).json(|report| format!("{} {}", report["steps"], cells(report)));
        let expected = Some(format!("{} {}", self.steps, self.nonblank));
        Case { name, ours, peers: peer.into_iter().collect(), expected, target: None }
    }
}

pub fn cases(bench: &mut Bench) {
    canon(bench);
    start_up(bench);
    let beavers = beavers(bench);
    stepped_beavers(bench, &beavers);
    leapt_beavers(bench, &beavers);
    fast_paths(bench);
    far_cycler(bench);
}

/// What each fast path is worth, against tapelift itself with an option that turns the path off.
fn fast_paths(bench: &mut Bench) {
    let (right, left) = (">".repeat(70), "<".repeat(70));
    // Its moves are too long for a macro machine.
    let far = format!("a 1{left} b 0{right} a 1{right} a\nb 0{right} a 0{left} b 1{left} b\n");
    let (far, large) = (bench.write("far.amtu", far), bench.write("large.amtu", inputs::amtu_machine(1000)));
    let (counter, cycler) = ("1RB4LA1LA1RZ2RB_2LB3LA1LB2RA0RB".as_ref(), "1RB1RC_1LC0LD_1RA0LB_1LC0RC".as_ref());
    let sweeper = "1RB1RZ2RB_1LC0LB1RA_1RA2LC1RC".as_ref();
    for (path, program, options, without) in [
        ("the table loop, 1,000 states", &*large, &["--steps=1000"][..], "--specialise=on"),
        ("state blocks, long moves", &far, &["--steps=5e7", "--leap=off"], "--specialise=off"),
        ("the macro machine, a counter", counter, &["--steps=1e8", "--leap=off"], "--specialise=off"),
        (
            "the macro machine with periodic scans, a beaver",
            sweeper,
            &["--steps=2e8", "--leap=off"],
            "--specialise=off",
        ),
        ("chain steps and induction, a beaver", sweeper, &[], "--leap=off"),
        ("nested windows, a counter", counter, &[], "--leap=off"),
        ("translated cycles, period 7,583", cycler, &["--steps=2e9"], "--leap=off"),
    ] {
        let answer = |report: &Value| format!("{} {} {}", report["steps"], report["counts"], report["head"]);
        let side = || bench.run(program).args(options).json(answer);
        let (ours, peers) = (side(), vec![side().arg(without).named(without)]);
        bench.measure(
            &tables::FAST_PATHS,
            Case { name: format!("Fast path: {path}"), ours, peers, expected: None, target: Some(1.3) },
        );
    }
}

/// A translated cycler with its published period and shift. No peer gets this far, so its time is set against a target's.
fn far_cycler(bench: &mut Bench) {
    const TARGET: Duration = Duration::from_secs(2);
    for leap in ["auto", "on"] {
        let name = format!("Leap: a cycler of period 88,381 to step 10^18, with `--leap {leap}`");
        if bench.wants(&name) {
            let side = bench.run("1RB0RD_1LC0RB_0LA1LD_1RA0LD").args(["--steps=1e18", "--leap", leap]);
            let side =
                side.json(|report| format!("{} {}", report["never_halts"]["period"], report["never_halts"]["shift"]));
            let time = least_time(&side.checked_against("88381 461".to_owned()));
            bench.record.add(&tables::CYCLER, &name, vec![show_time(time), show_time(TARGET)], time > TARGET);
        }
    }
}

/// The cells that are not background.
fn cells(report: &Value) -> u64 {
    report["counts"].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum()
}

fn canon_run(bench: &Bench, tape: &Path, steps: u64) -> Side {
    let run = bench.run(tape).args(["--steps", &steps.to_string()]);
    run.json(|report| format!("{} {}", cells(report), report["head"]))
}

fn canon_in_c(bench: &Bench, tape: &Path, steps: u64) -> Option<Side> {
    let table_loop = bench.c_peer("C table loop", &bench.path("benches/c/canon_table.c"))?;
    Some(table_loop.arg(steps.to_string()).arg(tape))
}

fn random_tape(bench: &Bench, cells: &str) -> PathBuf {
    let start = bench.run(bench.path("examples/canon/blank.canon")).args(["--random", cells, "--steps", "0"]);
    bench.write("random.canon", bench.output_of(&start).replace('.', ""))
}

fn canon(bench: &mut Bench) {
    let (blank, random) = (bench.write("blank.canon", ""), random_tape(bench, "1e5"));
    for (kind, tape, power, target) in
        [("blank", &blank, 9, 3.0), ("blank", &blank, 10, 20.0), ("random", &random, 10, 20.0)]
    {
        let (name, steps) = (format!("Canon, {kind} tape, 10^{power} steps"), 10u64.pow(power));
        if bench.wants(&name) {
            let ours = canon_run(bench, tape, steps).args(PLAIN);
            let peers = canon_in_c(bench, tape, steps).into_iter().collect();
            bench.measure(&tables::ESOLANGS, Case { name, ours, peers, expected: None, target: Some(target) });
        }
    }

    // No peer reaches 10^18, so each side is checked against a second run that takes another way.
    let name = "Leap: Canon, 10^18 steps against 10^9".to_owned();
    if bench.wants(&name) {
        let (far, near) = (10u64.pow(18), 10u64.pow(9));
        let snapshot = bench.write("canon.snap", "");
        bench.output_of(&canon_run(bench, &blank, near + 1).args(PLAIN).arg("--save").arg(&snapshot));
        let resumed = bench.answer_of(&canon_run(bench, &blank, far).args(["--leap", "on", "--resume"]).arg(&snapshot));
        let stepped = bench.answer_of(&canon_run(bench, &blank, near).args(PLAIN));
        let peers = canon_in_c(bench, &blank, near).map(|peer| peer.checked_against(stepped)).into_iter().collect();
        let ours = canon_run(bench, &blank, far).checked_against(resumed);
        bench.measure(&tables::LEAPS, Case { name, ours, peers, expected: None, target: Some(1.0) });
    }
}

/// The whole of a short run, against the time that gcc needs before its program can start.
fn start_up(bench: &mut Bench) {
    let name = "Start-up: compile and run a small machine".to_owned();
    if bench.wants(&name) {
        let beaver = Beaver { text: "1RB1LB_1LA0LC_1RZ1LD_1RD0RA".to_owned(), steps: 107, nonblank: 13 };
        let (gcc, _) = bench.gcc(&bench.write("small.c", gotos(&beaver.text)));
        let ours = beaver.case(String::new(), bench, &[], None).ours.checked_against("107 13".to_owned());
        let peers = vec![gcc.checked_against(String::new())];
        bench.measure(&tables::START_UP, Case { name, ours, peers, expected: None, target: Some(10.0) });
    }
}

/// The machines whose steps fit in 63 bits.
fn beavers(bench: &Bench) -> Vec<Beaver> {
    let table = fs::read_to_string(bench.path("benches/workloads/beavers.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    let beaver = |row: Vec<&str>| {
        let steps = row[1].parse::<i64>().ok()?.unsigned_abs();
        Some(Beaver { text: row[0].to_owned(), steps, nonblank: row[2].parse().unwrap() })
    };
    rows.filter_map(beaver).collect()
}

fn stepped_beavers(bench: &mut Bench, beavers: &[Beaver]) {
    for beaver in beavers.iter().filter(|beaver| (10u64.pow(8)..10u64.pow(10)).contains(&beaver.steps)) {
        let name = format!("Beaver `{}`", beaver.text);
        if bench.wants(&name) {
            let peer = bench.c_peer("C gotos", &bench.write("gotos.c", gotos(&beaver.text)));
            let case = beaver.case(name, bench, &PLAIN, peer);
            bench.measure(&tables::BEAVERS, Case { target: Some(0.9), ..case });
        }
    }
}

/// `QUICK_SIM` is the path of `Quick_Sim.py`.
fn leapt_beavers(bench: &mut Bench, beavers: &[Beaver]) {
    let figure = |stdout: &str, label: &str| {
        let line = stdout.lines().rfind(|line| line.starts_with(label)).unwrap_or_default();
        line.split_whitespace().last().unwrap_or_default().replace('_', "")
    };
    // Shorter ones would only time Python's start.
    for beaver in beavers.iter().filter(|beaver| beaver.steps > 10u64.pow(9)) {
        let peer = env::var_os("QUICK_SIM").map(|script| {
            let peer = Side::new("Quick_Sim", "python3").arg(script).arg(&beaver.text);
            peer.answer(move |stdout| format!("{} {}", figure(stdout, "Steps:"), figure(stdout, "Nonzeros:")))
        });
        let case = beaver.case(format!("Leap: `{}`", beaver.text), bench, &[], peer);
        bench.measure(&tables::LEAPT_BEAVERS, case);
    }
}

/// A C program with a label for each state of `machine`. It prints the steps and the cells that are not blank.
fn gotos(machine: &str) -> String {
    let rows: Vec<_> = machine.split('_').collect();
    let mut source = "#include <stdio.h>\nstatic unsigned char tape[1 << 20];\n".to_owned();
    source += "int main(void) {\nunsigned char *head = tape + sizeof tape / 2;\nlong steps = 0, cells = 0;\n";
    for (state, row) in ('A'..).zip(&rows) {
        writeln!(source, "{state}: steps++;").unwrap();
        let transitions = row.as_bytes().as_chunks().0;
        for (symbol, &[write, direction, next]) in transitions.iter().enumerate() {
            let test = if symbol + 1 < transitions.len() { format!("if (*head == {symbol})") } else { String::new() };
            let shift = if direction == b'R' { "++" } else { "--" };
            let next = if usize::from(next - b'A') < rows.len() { char::from(next).to_string() } else { "halt".into() };
            writeln!(source, "{test} {{ *head{shift} = {}; goto {next}; }}", char::from(write)).unwrap();
        }
    }
    source
        + "halt: for (unsigned long cell = 0; cell < sizeof tape; cell++) cells += tape[cell] != 0;\n\
              printf(\"%ld %ld\\n\", steps, cells);\n}\n"
}
