//! `tapelift batch`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox, TAPELIFT, in_repository};

fn batch(list: impl AsRef<[u8]>, options: &[&str]) -> (Vec<Value>, Outcome) {
    let outcome = Sandbox::new().write("list", list).tapelift(&[&["batch", "list"], options].concat());
    (outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect(), outcome)
}

fn column(results: &[Value], field: &str) -> Value {
    results.iter().map(|result| result[field].clone()).collect()
}

fn table(name: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(in_repository(&format!("benches/workloads/{name}"))).unwrap();
    text.lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect()).collect()
}

/// A machine of which some transitions may be missing. Each is a write, a move and a next state.
#[derive(Clone)]
struct Machine(Vec<Vec<Option<(usize, isize, usize)>>>);

impl Machine {
    /// Simply runs it. If it halts, gives the step and the missing transition.
    fn halt(&self, steps: usize) -> Option<(usize, usize, usize)> {
        let (mut tape, mut head, mut state) = (vec![0u8; 2 * steps + 1], steps, 0);
        for step in 1..=steps {
            let Some((write, shift, next)) = self.0[state][usize::from(tape[head])] else {
                return Some((step, state, tape[head].into()));
            };
            (tape[head], head, state) = (write as u8, head.wrapping_add_signed(shift), next);
        }
        None
    }

    fn text(&self) -> String {
        let transition = |it: &Option<_>| match *it {
            Some((write, shift, next)) => {
                format!("{write}{}{}", if shift < 0 { 'L' } else { 'R' }, char::from(b'A' + next as u8))
            }
            None => "---".to_owned(),
        };
        Vec::from_iter(self.0.iter().map(|row| String::from_iter(row.iter().map(transition)))).join("_")
    }

    /// Adds it and all that grow from it, in tree normal form: a transition is filled in when the run first needs it,
    /// the first move is to the right, and states and symbols come into use in order. One transition is left to halt.
    fn enumerate(self, all: &mut Vec<Self>) {
        let known = Vec::from_iter(self.0.iter().flatten().flatten());
        let (states, symbols) = (self.0.len(), self.0[0].len());
        if let Some((_, state, symbol)) = self.halt(200).filter(|_| known.len() + 1 < states * symbols) {
            for write in 0..symbols.min(2 + known.iter().map(|it| it.0).fold(0, usize::max)) {
                for next in 0..states.min(2 + known.iter().map(|it| it.2).fold(0, usize::max)) {
                    for shift in if known.is_empty() { &[1][..] } else { &[1, -1] } {
                        let mut child = self.clone();
                        child.0[state][symbol] = Some((write, *shift, next));
                        child.enumerate(all);
                    }
                }
            }
        }
        all.push(self);
    }
}

#[test]
fn the_smallest_busy_beavers_are_found_and_no_proof_is_wrong() {
    for (states, symbols, steps, score) in [(2, 2, 6, 4), (3, 2, 21, 6), (2, 3, 38, 9)] {
        let mut machines = Vec::new();
        Machine(vec![vec![None; symbols]; states]).enumerate(&mut machines);
        let (results, _) = batch(String::from_iter(machines.iter().map(|it| it.text() + "\n")), &["--steps=1000"]);
        assert_eq!(results.len(), machines.len());
        for (machine, result) in machines.iter().zip(&results) {
            let halt = machine.halt(5000).map(|(step, ..)| json!(step));
            assert_eq!((result["status"] == "halted").then_some(&result["steps"]), halt.as_ref(), "{result}");
            assert_eq!(result["program"], machine.text());
        }
        let most = |field| results.iter().filter(|it| it["status"] == "halted").map(|it| it[field].as_u64()).max();
        assert_eq!([most("steps"), most("score")], [Some(Some(steps)), Some(Some(score))]);
        let holdouts = results.iter().filter(|result| result["status"] == "step-limit").count();
        assert!(30 * holdouts < results.len(), "{holdouts} of {}", results.len());
    }
}

#[test]
fn a_machine_that_halts_is_never_said_not_to() {
    let rows = table("beavers.tsv");
    let list = String::from_iter(rows.iter().map(|row| format!("{}\n", row[0])));
    for limit in [10, 1000, 100_000, 1 << 63] {
        let (results, _) = batch(&list, &["--steps", &limit.to_string()]);
        assert_eq!(results.len(), rows.len());
        for (row, result) in rows.iter().zip(results) {
            let wanted = match row[1].parse::<u64>().ok().filter(|&steps| steps <= limit) {
                Some(steps) => json!(["halted", steps, row[2].parse::<u64>().unwrap()]),
                None => json!(["step-limit", limit, null]),
            };
            assert_eq!(json!([result["status"], result["steps"], result["score"]]), wanted, "{}", row[0]);
        }
    }
}

#[test]
fn cyclers_get_their_published_periods_and_shifts() {
    let rows = table("cyclers.tsv");
    let (results, _) = batch(String::from_iter(rows.iter().map(|row| format!("{}\n", row[0]))), &["--steps=1e18"]);
    let proof = |row: &Vec<String>| {
        let [period, shift] = [1, 2].map(|column| row[column].parse::<i64>().unwrap());
        json!({"proof": "translated-cycle", "period": period, "shift": shift})
    };
    assert_eq!(column(&results, "never_halts"), Value::from_iter(rows.iter().map(proof)));
}

#[test]
fn a_result_describes_the_step_that_it_names() {
    let turing = "1RB1LB_1RC1LC_1LA0RA\n1RB1LA_1LA1RB\n0RB1RZ_0LA1RZ\n1RB0RD_1LC0RB_0LA1LD_1RA0LD\n1RB2LB1RZ_2LA2RB1LB";
    for (language, list, steps) in [
        ("turing", turing, "1e9"),
        ("turing", turing, "0"),
        ("canon", "0\n10110.1", "1e6"),
        ("amtu", "a 1>>0< b 0<< a 1h a b 0<<<1 a 1> b >> a", "1e6"),
        ("turmite", "RL\nLLRR # symmetric", "100"),
        ("turmite", "LLRR", "1e6"),
        ("wolfram", "rule=30 ring=20 # a ring", "50"),
    ] {
        let (results, outcome) = batch(list, &["--lang", language, "--steps", steps]);
        assert_eq!((outcome.code, results.len()), (Some(0), list.lines().count()), "{outcome:?}");
        for result in results {
            let (program, steps) = (result["program"].as_str().unwrap(), result["steps"].to_string());
            let run =
                Sandbox::new().tapelift(&["run", "-e", program, "--lang", language, "--steps", &steps, "--json", "-q"]);
            assert_eq!([&result["counts"], &result["head"]], [&run.json()["counts"], &run.json()["head"]], "{result}");
            assert!(!program.contains('#'));
        }
    }
}

#[test]
fn dashes_score_as_if_they_wrote_a_one() {
    let champion = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_---0LA";
    // The last three have both kinds of halt.
    let list = format!("{champion}\n1RB1LB_1LA---\n---\n1RB1RZ_---1RA\n1RB---_0RC1RA_0RZ---\n{champion}_1RZ1RZ");
    let (results, _) = batch(list, &["--steps=1e8"]);
    assert_eq!(column(&results, "score"), json!([4098, 4, 1, 2, 1, 4098]));
    assert_eq!(results[5]["counts"], json!({"1": 4097}));
}

#[test]
fn a_bad_line_is_reported_and_the_rest_go_on() {
    let list = b"# caf\xe9\r\n\r\n1RB 1LB  1LA 1RZ | Halt \"6\"\r\n  1RB1XB \"\x1b\r\n\xff\r\n1RB1LC_1LA1LA";
    let (results, outcome) = batch(list, &["--steps=100"]);
    assert_eq!(column(&results, "line"), json!([3, 4, 5, 6]));
    assert_eq!(column(&results, "status"), json!(["halted", "error", "error", "halted"]));
    assert_eq!(column(&results[..2], "program"), json!(["1RB 1LB  1LA 1RZ", "1RB1XB \"\x1b"]));
    assert_eq!(results[1]["error"], "column 7: expected a move, L or R, found 'X'");
    for line in ["4 programs", "2 halted, the longest after 6 steps, on line 3", "2 had an error", "halt on line 6"] {
        outcome.assert_fails(1, line);
    }
    Sandbox::new().tapelift(&["batch", "absent", "--steps=1"]).assert_fails(1, "absent");
    Sandbox::new().tapelift(&["batch", "-"]).assert_fails(2, "--steps");
}

#[test]
fn limits_apply_to_each_program() {
    let statuses = |limit| column(&batch("RLR\nRLU\n", &["--lang=turmite", "--steps=1e18", limit]).0, "status");
    assert_eq!(statuses("--timeout=0.5")[0], "timeout");
    assert_eq!(statuses("--max-memory=100K"), json!(["memory-limit", "step-limit"]));
}

#[test]
fn the_order_is_that_of_the_list_at_any_number_of_threads() {
    let line = |number| if number % 2500 == 7 { "1RB2LA1RA1RA_1LB1LA3RB1RZ\n" } else { "1RB1LB_1LA1RZ\n\n" };
    let list = String::from_iter((0..20_000).map(line));
    let [(results, one), (_, many)] =
        ["--threads=1", "--threads=5"].map(|threads| batch(&list, &["--steps=1e7", threads]));
    assert!(one.stdout == many.stdout && results.len() == 20_000);
    assert!(results.is_sorted_by_key(|result| result["line"].as_u64()));
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_result_is_printed_before_the_list_ends_or_a_later_run_does() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(TAPELIFT);
    command.args(["batch", "-", "--lang=turmite", "--steps=1e18", "--threads=1"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut list, mut results) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    list.write_all(b"RLU\nRLR\n").unwrap();
    assert!(results.next().unwrap().unwrap().starts_with("{\"line\":1,"));
    sandbox.shell(&format!("kill -INT {}", child.id())).success();
    Outcome::from(child.wait_with_output().unwrap()).assert_fails(130, "1 program in");
    assert!(results.next().is_none());
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn an_endless_list_stops_when_its_reader_leaves() {
    let outcome = Sandbox::new().shell("yes 1RB1LB_1LA1RZ | tapelift batch - --steps 10 | head -2 | wc -l");
    assert_eq!(outcome.success().trim(), "2");
}
