//! Life beside Golly on patterns that are not busy, and beside itself as Didigm.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;

use crate::harness::{Bench, Case};
use crate::inputs::{self, GOLLY};
use crate::lifelib;
use crate::plane::{LIFE_GATES, share_of_limit};
use crate::process::is_installed;
use crate::report::tables;
use crate::side::Side;
use crate::timing::{least_time, show_time};

/// Regular patterns, each with a power of two of generations that takes bgolly about a second or more.
const REGULAR: [(&str, u32); 8] = [
    ("HashLife/catacryst.mc", 23),
    ("HashLife/metapixel-galaxy.mc.gz", 17),
    ("HashLife/mosquito5.mc", 22),
    ("HashLife/ruler.mc", 36),
    ("HashLife/gotts-dots.mc", 34),
    ("Life/Guns/golly-ticker.rle", 30),
    ("Life/Breeders/switch-engine-ping-pong.rle", 22),
    ("Life/Breeders/p100-H-channel-breeder.rle", 36),
];

/// Regular patterns whose rules have no circuit, so that HashLife has small leaves. Each has its generations.
const MANY_STATES: [(&str, u64); 4] = [
    ("Loops/Langtons-Loops.rle", 1 << 16),
    ("Loops/Tempesti-Loop.rle", 1 << 14),
    ("Self-Rep/Codd/golly-constructor.rle.gz", 1 << 20),
    ("Self-Rep/Devore/Devore-rep.rle", 1 << 20),
];

/// More rows for the table of populations: a replicator and a spaceship with `B0`, run for longer.
const LONGER_RUNS: [&str; 2] = [
    "Life-Like/replicator.rle\tB1357/S1357\tHashLife\t4096\t232",
    "Life-Like/p168-knightship.rle\tB013568/S01\tQuickLife\t20000\t24",
];

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    as_didigm(bench);
    beside_lifelib(bench);
    if is_installed("bgolly") && Path::new(GOLLY).exists() {
        settled_soup(bench);
        regular(bench);
        many_states(bench);
        short_runs(bench);
    }
}

fn population(report: &Value) -> u64 {
    report["counts"].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum()
}

fn ours(bench: &Bench, pattern: &Path, steps: u64) -> Side {
    bench.run(pattern).args(["--threads=1", &format!("--steps={steps}")]).json(|report| population(report).to_string())
}

/// bgolly, which prints the population after every `stride` generations.
fn bgolly(pattern: &Path, algorithm: &str, steps: u64, stride: u64) -> Side {
    let options =
        ["-a", algorithm, "-s", &format!("{GOLLY}/Rules/"), "-m", &steps.to_string(), "-i", &stride.to_string()];
    let side = Side::new(&format!("bgolly {algorithm}"), "bgolly").args(options).arg(pattern);
    side.answer(|stdout| stdout.trim().rsplit(' ').next().unwrap().replace(',', ""))
}

fn soup(bench: &Bench, side: usize) -> PathBuf {
    bench.write("soup.rle", inputs::life_soup(side))
}

/// The same circuit steps both, so they should take about as long.
fn as_didigm(bench: &mut Bench) {
    let name = "Life soup 2048, 3,000 generations, one thread";
    if bench.wants(name) {
        let pattern = soup(bench, 2048);
        let life = || ours(bench, &pattern, 3000).arg("--leap=off");
        let didigm = crate::plane::stepped(bench, &bench.translated(&pattern), 3000).arg("--threads=1");
        let (ours, peers) = (life(), vec![didigm.named("the same as Didigm")]);
        bench.measure(&tables::ITSELF, Case { name: name.to_owned(), ours, peers, expected: None, target: Some(0.77) });
    }
    let name = "Peak: Life soup 2048, 1,000 generations";
    if bench.wants(name) {
        let run = bench.run(soup(bench, 2048)).args(["--steps=1000", "--quiet"]);
        share_of_limit(bench, name, run, 2048 * 2048 * 1000, LIFE_GATES);
    }
}

fn beside_lifelib(bench: &mut Bench) {
    for (title, rule, their_rule, side, steps) in [
        ("a Life soup", "B3/S23", "b3s23", 2048, 1024),
        ("an isotropic soup", "B2n3/S23-q", "b2n3s23-q", 2048, 1024),
        ("a Life soup", "B3/S23", "b3s23", 1024, 100_000),
    ] {
        let name = format!("Beside lifelib: {title} of {side}, {steps} generations");
        if bench.wants(&name) {
            let pattern =
                bench.write("soup.rle", inputs::life_soup(side).replacen('\n', &format!(", rule = {rule}\n"), 1));
            let (ours, peers) = (ours(bench, &pattern, steps), lifelib::peer(bench, their_rule, &pattern, steps));
            bench.measure(
                &tables::LIFELIB,
                Case { name, ours, peers: Vec::from_iter(peers), expected: None, target: None },
            );
        }
    }
    for (file, power) in REGULAR.into_iter().filter(|(file, _)| !file.ends_with(".gz")) {
        let (pattern, steps) = (Path::new(GOLLY).join("Patterns").join(file), 1 << power);
        let name = format!("Beside lifelib: {file}, 2^{power} generations");
        if bench.wants(&name) && pattern.exists() {
            let (ours, peers) = (ours(bench, &pattern, steps), lifelib::peer(bench, "b3s23", &pattern, steps));
            bench.measure(
                &tables::LIFELIB,
                Case { name, ours, peers: Vec::from_iter(peers), expected: None, target: None },
            );
        }
    }
}

fn settled_soup(bench: &mut Bench) {
    let name = "Life soup 1024, 100,000 generations, one thread";
    if bench.wants(name) {
        let (pattern, steps) = (soup(bench, 1024), 100_000);
        let peers = [("QuickLife", steps), ("HashLife", steps), ("HashLife", 4000)];
        let peers = peers.map(|(algorithm, stride)| bgolly(&pattern, algorithm, steps, stride)).into();
        let ours = ours(bench, &pattern, steps);
        bench.measure(
            &tables::OTHER_LIFE,
            Case { name: name.to_owned(), ours, peers, expected: None, target: Some(3.0) },
        );
    }
}

fn regular(bench: &mut Bench) {
    for (file, power) in REGULAR {
        let (pattern, steps) = (Path::new(GOLLY).join("Patterns").join(file), 1 << power);
        let name = format!("Regular Life: {}, 2^{power} generations", pattern.file_name().unwrap().display());
        let peers = [steps, steps / 64].map(|stride| bgolly(&pattern, "HashLife", steps, stride)).into();
        let ours = ours(bench, &pattern, steps);
        bench.measure(&tables::REGULAR_LIFE, Case { name, ours, peers, expected: None, target: None });
    }
}

fn many_states(bench: &mut Bench) {
    for (file, steps) in MANY_STATES {
        let pattern = Path::new(GOLLY).join("Patterns").join(file);
        let name = format!("Life with many states: {file}, {steps} generations");
        let peers = [steps, steps / 64].map(|stride| bgolly(&pattern, "RuleLoader", steps, stride)).into();
        let ours = ours(bench, &pattern, steps);
        bench.measure(&tables::OTHER_LIFE, Case { name, ours, peers, expected: None, target: None });
    }
}

/// Every pattern of the table of populations may take 1.5 times as long as bgolly, and 50 ms.
fn short_runs(bench: &mut Bench) {
    let name = "Short Life runs: Golly's patterns";
    if !bench.wants(name) {
        return;
    }
    let table = fs::read_to_string(bench.path("benches/workloads/golly.tsv")).unwrap();
    let rows = table.lines().skip(1).chain(LONGER_RUNS).map(|row| row.split('\t').collect::<Vec<_>>()).map(|row| {
        let (pattern, steps) = (Path::new(GOLLY).join("Patterns").join(row[0]), row[3].parse().unwrap());
        let sides = [ours(bench, &pattern, steps), bgolly(&pattern, row[2], steps, steps)];
        let [ours, theirs] = sides.map(|side| least_time(&side.checked_against(row[4].to_owned())));
        (ours.div_duration_f64(theirs.mul_f64(1.5) + Duration::from_millis(50)), row[0], ours, theirs)
    });
    let rows = Vec::from_iter(rows);
    let over = rows.iter().filter(|row| row.0 > 1.0).count();
    let &(_, file, ours, theirs) = rows.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let cells = vec![rows.len().to_string(), over.to_string(), file.to_owned(), show_time(ours), show_time(theirs)];
    bench.record.add(&tables::COLLECTION, name, cells, over > 0);
}
