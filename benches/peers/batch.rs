//! Lists of Turing machines, beside a C loop.

use serde_json::Value;

use crate::harness::{Bench, Case};
use crate::inputs::Noise;
use crate::report::tables;

const MACHINES: usize = 200_000;

/// Five-state machines whose transitions are all random. One of the ten halts.
fn random_machines() -> String {
    let mut noise = Noise::default();
    let mut machine = || {
        let halting = noise.below(10);
        let transition = |index| {
            let next = noise.text(1, if index == halting { "Z" } else { "ABCDE" });
            let separator = ["", "_", "\n"][index % 2 + index / 9];
            format!("{}{}{next}{separator}", noise.text(1, "01"), noise.text(1, "LR"))
        };
        String::from_iter((0..10).map(transition))
    };
    (0..MACHINES).map(|_| machine()).collect()
}

/// The line and the steps of each machine that halts.
fn halts(stdout: &str) -> String {
    let halted = stdout.lines().filter(|line| line.contains("\"halted\""));
    let results = halted.map(|line| serde_json::from_str::<Value>(line).unwrap());
    results.map(|result| format!("{}:{} ", result["line"], result["steps"])).collect()
}

pub fn cases(bench: &mut Bench) {
    let names = ["one thread", "two threads"].map(|threads| format!("Batch: 200,000 five-state machines, {threads}"));
    let proofs = "Batch: proofs for 200,000 five-state machines";
    if !bench.wants(proofs) && !names.iter().any(|name| bench.wants(name)) {
        return;
    }
    let list = bench.write("machines.txt", random_machines());
    let [one, two] = ["--threads=1", "--threads=2"]
        .map(|threads| bench.tapelift().arg("batch").arg(&list).args(["--steps=1000", threads]).answer(halts));
    let in_c = bench.c_peer("C table loop", &bench.path("benches/c/beaver_list.c"));
    let in_c = Vec::from_iter(in_c.map(|peer| peer.arg("1000").arg(&list).answer(halts)));

    if bench.wants(proofs) {
        let results = bench.output_of(&one);
        let [running, proved] =
            [MACHINES - results.matches("\"halted\"").count(), results.matches("never-halts").count()];
        let share = 100.0 * proved as f64 / running as f64;
        let cells = vec![running.to_string(), format!("{share:.2}%"), "99%".to_owned()];
        bench.record.add(&tables::PROOFS, proofs, cells, share < 99.0);
    }

    let sides = [(&tables::BATCH, one.clone(), in_c, 2.0), (&tables::ITSELF, two, vec![one.named("one thread")], 1.6)];
    for (name, (table, ours, peers, target)) in names.into_iter().zip(sides) {
        bench.measure(table, Case { name, ours, peers, expected: None, target: Some(target) });
    }
}
