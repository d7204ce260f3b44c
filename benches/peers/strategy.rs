//! How well `--leap auto` chooses, and how well counted work matches time.

use std::fs;
use std::path::Path;
use std::time::Duration;

use serde_json::Value;

use crate::harness::Bench;
use crate::inputs::{self, Noise};
use crate::report::tables;
use crate::side::Side;
use crate::timing::{LIMIT, show_time, time_in_turns};
use crate::walker::silent_ring;

/// A side that takes longer is stopped. Cases are sized so that `on` or `off` needs far less.
const STALLED: Duration = Duration::from_secs(2);

/// What a workload allows `auto` to take.
#[derive(Clone, Copy)]
enum Limit {
    /// Twice the better of `on` and `off`, and 50 ms.
    Usual,
    /// 10% more than `off`, since no leap helps.
    Chaos,
}

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    tape(bench);
    line(bench);
    plane(bench);
    terms(bench);
    walker(bench);
}

/// Times a run with each setting of `--leap`, and with the weights of leaping halved and doubled. All must print the same.
fn compare_choices(bench: &mut Bench, title: &str, limit: Limit, run: impl Fn(&Bench) -> Side) {
    let name = format!("Strategy: {title}");
    if !bench.wants(&name) {
        return;
    }
    let sides = [("auto", "1"), ("auto", "0.5"), ("auto", "2"), ("on", "1"), ("off", "1")].map(|(leap, weight)| {
        run(bench).args(["--leap", leap]).variable("TAPELIFT_LEAP_WEIGHT", weight).json(without_proof)
    });
    let times = time_in_turns(&name, &sides.each_ref().map(|side| (side, STALLED)), None);
    let [on, off] = [times[3], times[4]].map(|time| time.unwrap_or(STALLED));
    let limit = match limit {
        Limit::Usual => 2 * on.min(off) + Duration::from_millis(50),
        Limit::Chaos => off.mul_f64(1.1),
    };
    let shown = times.iter().map(|time| time.map_or(format!(">{}", show_time(STALLED)), show_time));
    let misses_limit = times[..3].iter().any(|time| time.is_none_or(|time| time > limit));
    bench.record.add(&tables::CHOICES, &name, shown.chain([show_time(limit)]).collect(), misses_limit);
}

/// A report without its proof of never halting, since only leaping finds the proof of a long cycle.
fn without_proof(report: &Value) -> String {
    let mut fields = report.as_object().unwrap().clone();
    fields.remove("never_halts");
    Value::Object(fields).to_string()
}

/// Compares the time of a run with the work that it counts. The weights are right if a unit takes about a nanosecond.
fn compare_work(bench: &mut Bench, title: &str, run: impl Fn(&Bench) -> Side) {
    let name = format!("Weights: {title}");
    if !bench.wants(&name) {
        return;
    }
    let side = run(bench).args(["--json", "--quiet", "--verbose"]);
    let stderr = bench.stderr_of(&side);
    let work = stderr.lines().find_map(|line| line.strip_prefix("counted work: ")).unwrap();
    let time = time_in_turns(&name, &[(&side, LIMIT)], None)[0].unwrap_or_else(|| panic!("{name}: tapelift stalled"));
    let unit = time.as_nanos() as f64 / work.replace(',', "").parse::<f64>().unwrap();
    bench.record.add(&tables::WEIGHTS, &name, vec![show_time(time), work.to_owned(), format!("{unit:.2}")], false);
}

fn tape(bench: &mut Bench) {
    let table = |name| fs::read_to_string(bench.path(name)).unwrap();
    let [beavers, cyclers] = ["benches/workloads/beavers.tsv", "benches/workloads/cyclers.tsv"].map(table);
    let canon = |bench: &Bench| bench.run(bench.path("examples/canon/blank.canon"));
    compare_choices(bench, "Canon, blank tape, 10^10 steps", Limit::Usual, |bench| canon(bench).arg("--steps=1e10"));
    compare_choices(bench, "Canon, random tape, 10^10 steps", Limit::Usual, |bench| {
        canon(bench).args(["--random=1e5", "--steps=1e10"])
    });
    for row in beavers.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        if row[1].parse::<i64>().is_ok_and(|steps| steps > 10_000_000) {
            compare_choices(bench, &format!("beaver `{}`", row[0]), Limit::Usual, |bench| bench.run(row[0]));
            let title = format!("beaver `{}`, with --steps", row[0]);
            compare_choices(bench, &title, Limit::Usual, |bench| bench.run(row[0]).arg("--steps=2^63"));
        }
    }
    for machine in cyclers.lines().skip(1).filter_map(|row| row.split('\t').next()) {
        let title = format!("cycler `{machine}`, 5 x 10^8 steps");
        compare_choices(bench, &title, Limit::Usual, |bench| bench.run(machine).arg("--steps=5e8"));
    }
    let chaos = |bench: &Bench, states, symbols, steps| {
        let tape = |side: &mut Noise| side.text(100_000, &"0123456789"[..symbols]);
        let noise = &mut Noise::default();
        let input = bench.write("chaos.tape", format!("{}.{}", tape(noise), tape(noise)));
        bench.run(inputs::reversible_machine(states, symbols)).args(["--steps", steps, "--input-file"]).arg(input)
    };
    for (states, symbols, steps) in [(8, 3, "1e8"), (20, 2, "1e8"), (4, 4, "1e8"), (12, 9, "5e7")] {
        let title = format!("a chaotic machine of {states} states and {symbols} symbols");
        compare_choices(bench, &title, Limit::Chaos, |bench| chaos(bench, states, symbols, steps));
    }

    let (cycler, sweeper) = ("1RB1LA3LA0RA_2LA3LB3RB1RA", "1RB1RZ2RB_1LC0LB1RA_1RA2LC1RC");
    let options = ["--leap=off", "--specialise=off", "--steps=5e7"];
    compare_work(bench, "tape, table loop", |bench| bench.run(cycler).args(options));
    compare_work(bench, "tape, macro machine", |bench| bench.run(cycler).args(["--leap=off", "--steps=3e8"]));
    compare_work(bench, "tape, macro machine on chaos", |bench| chaos(bench, 20, 2, "5e7").arg("--leap=off"));
    compare_work(bench, "tape, periodic scan", |bench| bench.run(sweeper).arg("--leap=off"));
    compare_work(bench, "tape, leaps", |bench| bench.run(cycler).args(["--leap=on", "--steps=3e7"]));
}

fn line(bench: &mut Bench) {
    let example = |bench: &Bench, name| bench.run(bench.path("examples/2c").join(name)).arg("--steps=1e6");
    let table = |bench: &Bench, symbols, width| bench.run(bench.write("table.2c", inputs::two_c_table(symbols, width)));
    let wolfram =
        |bench: &Bench, source, options: &str| bench.run(bench.write("rule.wolfram", source)).args(options.split(' '));
    compare_choices(bench, "rule110.2c, 10^6 steps", Limit::Usual, |bench| example(bench, "rule110.2c"));
    compare_choices(bench, "rule30.2c, 10^6 steps", Limit::Chaos, |bench| example(bench, "rule30.2c"));
    compare_choices(bench, "2C with 25 symbols", Limit::Chaos, |bench| table(bench, 25, 2).arg("--steps=7e4"));
    for (source, options, limit) in [
        ("110", "--steps=1e6", Limit::Usual),
        ("225", "--steps=1e6", Limit::Usual),
        ("110", "--random=1000 --steps=1e6", Limit::Usual),
        ("110 ring=300", "--random=300 --steps=1e12", Limit::Usual),
        ("184 ring=100000", "--random=1e5 --steps=1e12", Limit::Usual),
        ("45", "--steps=7e5", Limit::Chaos),
        ("30 ring=1000", "--random=1000 --steps=2e7", Limit::Chaos),
        ("30 ring=1000000", "--random=1e6 --steps=5e5", Limit::Chaos),
    ] {
        let title = format!("Wolfram `{source}`, `{options}`");
        compare_choices(bench, &title, limit, |bench| wolfram(bench, source, options));
    }

    compare_work(bench, "line, bit-sliced", |bench| example(bench, "rule30.2c").arg("--leap=off"));
    compare_work(bench, "line, shuffles", |bench| table(bench, 16, 2).args(["--leap=off", "--steps=5e4"]));
    compare_work(bench, "line, dense table", |bench| table(bench, 25, 3).args(["--leap=off", "--steps=2e4"]));
    compare_work(bench, "line, short ring", |bench| wolfram(bench, "30 ring=1000", "--leap=off --steps=1e7"));
    compare_work(bench, "line, HashLife", |bench| wolfram(bench, "30", "--leap=on --steps=1e4"));
}

/// Patterns of Debian's golly package, and a number of generations at which the better of `on` and `off` is quick.
const GOLLY_PATTERNS: [(&str, &str); 12] = [
    ("Life/Guns/golly-ticker", "2^17"),
    ("Life/Guns/period-52-glider-gun", "20000"),
    ("Life/Guns/p59-gun-with-Snark-reflectors", "20000"),
    ("Life/Guns/Cordership-gun-p784", "2^17"),
    ("Life/Miscellaneous/diagfuse1", "4096"),
    ("Life/Miscellaneous/diagfuse1", "2^17"),
    ("Life/Puffers/pi-fuse-puffer", "2^17"),
    ("Life/Puffers/puffer-train", "20000"),
    ("Life/Puffers/p100-H-track-puffer", "20000"),
    ("Life/Puffers/line-puffer-unstable", "10000"),
    ("Life-Like/replicator", "4096"),
    ("Life-Like/HighLife-replicator-spaceship", "20000"),
];

fn plane(bench: &mut Bench) {
    let as_didigm =
        |bench: &Bench, pattern: &Path, steps| bench.run(bench.translated(pattern)).args(["--steps", steps]);
    for (name, steps) in GOLLY_PATTERNS {
        let pattern = Path::new(inputs::GOLLY).join("Patterns").join(name).with_extension("rle");
        if pattern.exists() {
            compare_choices(bench, &format!("{name} as Didigm, {steps} steps"), Limit::Usual, |bench| {
                as_didigm(bench, &pattern, steps)
            });
        }
    }
    let replicator = |bench: &Bench| bench.write("replicator.rle", "x = 3, y = 3, rule = B1357/S02468\nb2o$2o$bo!\n");
    compare_choices(bench, "B1357/S02468 as Didigm, 4,096 steps", Limit::Usual, |bench| {
        as_didigm(bench, &replicator(bench), "4096")
    });
    let soup = |bench: &Bench, side, steps| as_didigm(bench, &bench.write("soup.rle", inputs::life_soup(side)), steps);
    compare_choices(bench, "a Life soup as Didigm, 1,000 steps", Limit::Chaos, |bench| soup(bench, 2048, "1000"));

    let options = ["--leap=off", "--threads=1"];
    compare_work(bench, "plane, scalar tier", |bench| soup(bench, 256, "1000").args(options).arg("--specialise=off"));
    compare_work(bench, "plane, bit-sliced tier", |bench| soup(bench, 1024, "5000").args(options));
    compare_work(bench, "plane, HashLife", |bench| soup(bench, 512, "2000").arg("--leap=on"));
}

fn terms(bench: &mut Bench) {
    let numbers = (1..=30_000).map(|number| format!("{number},")).collect::<String>();
    for (title, specialise) in [("terms, baseline tier", "off"), ("terms, sweep", "on")] {
        compare_work(bench, title, |bench| {
            let run = bench.run(bench.path("benches/workloads/collatz.ct"));
            run.args(["--threads=1", "--specialise", specialise, "--input-file"]).arg(bench.write("input", &numbers))
        });
    }
}

fn walker(bench: &mut Bench) {
    let ring =
        |bench: &Bench, side, steps| bench.run(bench.write("ring.osu", silent_ring(side))).args(["--steps", steps]);
    for side in [5, 200, 100_000] {
        let title = format!("(*U, a loop {side} cells wide, 10^8 steps");
        compare_choices(bench, &title, Limit::Usual, |bench| ring(bench, side, "1e8"));
    }
    let turmite = |bench: &Bench, text, steps| bench.run(text).args(["-e", "--lang=turmite", "--steps", steps]);
    for (title, text, steps, limit) in [
        ("the chaotic ant RLR", "RLR", "5e7", Limit::Chaos),
        ("the symmetric ant LLRR", "LLRR", "5e7", Limit::Chaos),
        ("Langton's ant", "RL", "3e7", Limit::Usual),
        ("a turmite that cycles after millions of steps", "{{{1,2,1},{1,8,1}},{{1,2,1},{0,2,0}}}", "1e8", Limit::Usual),
    ] {
        compare_choices(bench, title, limit, |bench| turmite(bench, text, steps));
    }

    compare_work(bench, "walker, branches", |bench| ring(bench, 5, "5e7").arg("--leap=off"));
    compare_work(bench, "walker, empty tiles", |bench| ring(bench, 100_000, "2e8").arg("--leap=off"));
    compare_work(bench, "walker, table loop", |bench| turmite(bench, "RLR", "3e7").arg("--leap=off"));
    compare_work(bench, "walker, moving buffer", |bench| turmite(bench, "NUR", "2e6").arg("--leap=off"));
    compare_work(bench, "walker, cycle search", |bench| turmite(bench, "LLRR", "2e7").arg("--leap=on"));
}
