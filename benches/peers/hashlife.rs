//! Leaps of Didigm and 2C: guns against Golly's HashLife, and the cost of `--leap auto` on chaos.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::harness::{Bench, Case};
use crate::inputs;
use crate::process::is_installed;
use crate::report::tables;
use crate::side::Side;

const GENERATIONS: &str = "1073741824";

/// Golly's guns whose output keeps away from the horizon.
const GUNS: [&str; 6] = [
    "period-52-glider-gun",
    "p59-gun-with-Snark-reflectors",
    "gun-p165mwss",
    "2c5-spaceship-gun-p416",
    "Cordership-gun-p784",
    "golly-ticker",
];

/// Runs the cases.
pub fn cases(bench: &mut Bench) {
    gun(bench, &bench.path("examples/life/gun.rle"), "Gosper's gun", Some(178_957_021));
    for name in GUNS {
        gun(bench, &Path::new(inputs::GOLLY).join("Patterns/Life/Guns").join(name).with_extension("rle"), name, None);
    }
    against_plain_steps(bench, "Rule 110, 10^6 steps", |bench| bench.path("examples/2c/rule110.2c"), "1e6", None);
    against_plain_steps(bench, "Rule 30, 10^6 steps", |bench| bench.path("examples/2c/rule30.2c"), "1e6", Some(0.91));
    let soup = |bench: &Bench| bench.translated(&bench.write("soup.rle", inputs::life_soup(2048)));
    against_plain_steps(bench, "a Life soup, 1,000 generations", soup, "1000", Some(0.91));
}

fn ones(report: &Value) -> u64 {
    report["counts"]["1"].as_u64().unwrap()
}

fn gun(bench: &mut Bench, pattern: &Path, title: &str, population: Option<u64>) {
    let (name, has_golly) = (format!("Leap: {title}, 2^30 generations"), is_installed("bgolly"));
    if !bench.wants(&name) || !pattern.exists() || !(has_golly || population.is_some()) {
        return;
    }
    // The salles have cells of the live colour too.
    let lone_cell = bench.translated(&bench.write("cell.rle", "x = 1, y = 1\no!"));
    let report = bench.output_of(&bench.run(lone_cell).args(["--steps=0", "--json", "--quiet"]));
    let in_salles = ones(&serde_json::from_str(&report).unwrap()) - 1;
    let ours = bench.run(bench.translated(pattern)).args(["--steps", GENERATIONS]);
    let golly = |steps: &[&str]| {
        let side = Side::new("bgolly HashLife", "bgolly").args(["-a", "HashLife", "-m", GENERATIONS]).args(steps);
        side.arg(pattern).answer(|stdout| stdout.trim().rsplit(' ').next().unwrap().replace(',', ""))
    };
    bench.measure(
        &tables::LEAPS,
        Case {
            name,
            ours: ours.json(move |report| (ones(report) - in_salles).to_string()),
            peers: if has_golly { vec![golly(&["-i", GENERATIONS]), golly(&["-2"])] } else { Vec::new() },
            expected: population.map(|population| population.to_string()),
            target: Some(0.5),
        },
    );
}

fn against_plain_steps(bench: &mut Bench, title: &str, file: fn(&Bench) -> PathBuf, steps: &str, target: Option<f64>) {
    let name = format!("Leap: {title}, auto against off");
    if bench.wants(&name) {
        let file = file(bench);
        let side = |leap| bench.run(&file).args(["--steps", steps, leap]).json(|report| ones(report).to_string());
        let (ours, peer) = (side("--leap=auto"), side("--leap=off").named("--leap=off"));
        bench.measure(&tables::ITSELF, Case { name, ours, peers: vec![peer], expected: None, target });
    }
}
