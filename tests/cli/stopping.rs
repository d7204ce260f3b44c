//! Runs that something else ends: a limit, Ctrl-C, or the reader of their output.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::samples::SAMPLES;
use crate::support::{ENGINES, Engine, Outcome, Sandbox, TAPELIFT};

const CANON: &str = "examples/canon/blank.canon";

/// Checks that a report is the one that `rerun` gives when told to stop at its step.
#[track_caller]
fn assert_is_at_a_whole_step(mut report: Value, status: &str, rerun: impl FnOnce(&str) -> Outcome) {
    let mut exact = rerun(&format!("--steps={}", report["steps"])).json();
    assert_eq!((report["status"].take(), exact["status"].take()), (status.into(), "step-limit".into()));
    // The search for a proof is no part of the state, and needs time and memory that a stopped run may lack.
    (report["never_halts"], exact["never_halts"]) = (Value::Null, Value::Null);
    assert!(report == exact, "the states differ at step {}", report["steps"]);
}

#[test]
fn a_timeout_stops_every_language_at_a_whole_step() {
    for sample in SAMPLES {
        let sandbox = Sandbox::new();
        for engine in ENGINES {
            let outcome = sample.run(&sandbox, engine, &["--timeout=0.03", "--leap=off", "--json"]);
            outcome.assert_fails(4, "time limit");
            assert_is_at_a_whole_step(outcome.json(), "timeout", |steps| {
                sample.run(&sandbox, Engine::Jit, &[steps, "--json"])
            });
        }
    }
}

#[test]
fn a_timeout_stops_a_leap() {
    let (sandbox, chaos) = (Sandbox::new(), "examples/2c/rule30.2c");
    for engine in [Engine::Jit, Engine::Executable] {
        let outcome = sandbox.run(engine, chaos, &["--steps=2^62", "--leap=on", "--timeout=0.2", "--json"]);
        assert_is_at_a_whole_step(outcome.json(), "timeout", |steps| sandbox.run(engine, chaos, &[steps, "--json"]));
    }
}

#[test]
fn a_runaway_tape_stops_at_the_memory_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("runaway.tm", "1RB1RZ_0RA1RZ");
    for engine in ENGINES {
        let outcome = sandbox.run(engine, "runaway.tm", &["--max-memory=1M", "--leap=off", "--json", "--save=snap"]);
        outcome.assert_fails(4, "memory limit of 1.0 MiB");
        let resumed = |steps: &str| sandbox.run(Engine::Jit, "runaway.tm", &[steps, "--json", "--resume=snap"]);
        assert_is_at_a_whole_step(outcome.json(), "memory-limit", resumed);
        let afresh = |steps: &str| sandbox.run(Engine::Jit, "runaway.tm", &[steps, "--json"]);
        assert_is_at_a_whole_step(outcome.json(), "memory-limit", afresh);
    }
}

#[test]
fn the_default_cap_is_below_what_the_system_allows() {
    for limit in ["-v", "-d"] {
        let outcome = Sandbox::new().shell(&format!("ulimit {limit} 200000; tapelift run 1RA1RA --json --quiet"));
        outcome.assert_fails(4, "memory limit");
        assert_eq!(outcome.json()["counts"]["1"], outcome.json()["steps"]);
    }
}

const DOUBLING_LIST: &str = "I=1; N,1,N: N,[1,2],N; N,x,N: N,x+x,N;";

#[test]
fn a_state_at_the_default_cap_is_saved_and_loads_again() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.amtu", format!("A {} A = A = A", "1>0>>".repeat(100)));
    sandbox.write("growing.ct", "I=1; N,1,N: N,([1],0),N; N,(l,n),N: N,((n,(n,(n,(n,l)))),n+1),N;");
    sandbox.write("doubling.ct", DOUBLING_LIST);
    for (file, engine) in
        ["wide.amtu", "growing.ct", "doubling.ct"].into_iter().flat_map(|file| [(file, "jit"), (file, "interp")])
    {
        let run = format!("tapelift run {file} --engine {engine} --leap off --json --quiet");
        let stopped = sandbox.shell(&format!("ulimit -v 250000; {run} --save snap"));
        stopped.assert_fails(4, "memory limit");
        let mut wanted = stopped.json();
        wanted["status"] = "step-limit".into();
        // One doubling can take a row far past the cap, and then it needs a larger one to load.
        let limit = if file == "doubling.ct" { 400_000 } else { 250_000 };
        let resumed = sandbox.shell(&format!("ulimit -v {limit}; {run} --resume snap --steps {}", wanted["steps"]));
        assert_eq!(resumed.json(), wanted);
    }
}

#[test]
fn threads_leave_room_to_save_at_the_default_cap() {
    let sandbox = Sandbox::new();
    sandbox.write("square.rle", "x = 1, y = 1, rule = B1/S12\no!");
    sandbox.shell("tapelift translate square.rle --to didigm --margin 40000 > square.didigm").success();
    let run = "ulimit -v 160000; tapelift run square.didigm --threads 3 --leap off --json --quiet --save snap";
    sandbox.shell(run).assert_fails(4, "memory limit");
}

#[test]
fn compare_stops_at_its_share_of_the_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.amtu", format!("A {} A = A = A", "1>0>>".repeat(100)));
    sandbox.write("doubling.ct", DOUBLING_LIST);
    for file in ["wide.amtu", "doubling.ct"] {
        let outcome = sandbox.shell(&format!("ulimit -v 300000; tapelift compare {file} --steps 1e9"));
        assert!(outcome.code == Some(4) && outcome.stdout.ends_with("(memory-limit)\n"), "{outcome:?}");
    }
}

#[test]
fn a_row_too_large_to_show_or_load_is_refused_and_its_snapshot_is_kept() {
    let sandbox = Sandbox::new();
    sandbox.write("doubling.ct", DOUBLING_LIST);
    let run =
        |options: &str| sandbox.shell(&format!("ulimit -v 250000; tapelift run doubling.ct {options} >/dev/null"));
    run("--trace --every 20 --save snap").assert_fails(1, "too large to show");
    assert_eq!(run("--resume snap --steps 20").code, Some(0));
    run("--resume snap --engine interp --max-memory 1M").assert_fails(1, "tuples need more memory");
}

#[test]
fn an_endless_run_says_so_and_ctrl_c_prints_and_saves_it() {
    let sandbox = Sandbox::new();
    for engine in ENGINES {
        let mut runner = sandbox.runner(engine, CANON);
        let mut child =
            runner.args(["--json", "--save=snap"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let warning = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        assert!(warning.contains("never halts"), "{warning}");
        sandbox.shell(&format!("kill -INT {}", child.id())).success();
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        outcome.assert_fails(130, "interrupted");
        let resumed = |steps: &str| sandbox.run(Engine::Jit, CANON, &[steps, "--json", "--resume=snap"]);
        assert_is_at_a_whole_step(outcome.json(), "interrupted", resumed);
        assert_is_at_a_whole_step(outcome.json(), "interrupted", |steps| {
            sandbox.run(Engine::Jit, CANON, &[steps, "--json"])
        });
    }
}

/// Starts a long run, reads one byte of its trace, and leaves the rest in the pipe.
fn start_tracing(command: &mut Command) -> Child {
    let mut child = command.arg("--trace").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_hangup_or_a_limit_on_processor_time_saves_the_run() {
    for (engine, signal) in ENGINES.into_iter().zip(["HUP", "XCPU", "HUP"]) {
        let sandbox = Sandbox::new();
        let child = start_tracing(sandbox.runner(engine, CANON).arg("--save=snap"));
        sandbox.shell(&format!("kill -{signal} {}", child.id())).success();
        Outcome::from(child.wait_with_output().unwrap()).assert_fails(130, "interrupted");
        sandbox.run(Engine::Jit, CANON, &["--steps=1e15", "--quiet", "--resume=snap"]).success();
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let sandbox = Sandbox::new();
    let script = "(sleep 0.2; kill -HUP $$) & exec tapelift run 1RB1LA_0LA0RB --quiet --leap off --timeout 0.6";
    sandbox.shell(&format!("trap '' HUP; {script}")).assert_fails(4, "time limit");
}

#[test]
fn a_run_that_is_blocked_on_a_full_pipe_still_stops_and_saves() {
    for (timeout, code) in [("--timeout=60", 130), ("--timeout=0.1", 4)] {
        let sandbox = Sandbox::new();
        let mut child =
            start_tracing(sandbox.runner(Engine::Jit, CANON).args(["--random=2e6", "--save=snap", timeout]));
        let _unread = child.stdout.take();
        if code == 130 {
            sandbox.shell(&format!("kill {}", child.id())).success();
        }
        Outcome::from(child.wait_with_output().unwrap()).assert_fails(code, "cut short");
        sandbox.run(Engine::Jit, CANON, &["--steps=10", "--quiet", "--resume=snap"]).success();
    }
}

#[test]
fn other_commands_that_are_blocked_on_a_full_pipe_stop_too() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "1RB1LB_1LA1RZ\n".repeat(20_000));
    for line in ["batch list --steps=9", "render examples/wolfram/rule30.wolfram --random=2000 --steps=1000 -o -"] {
        let mut command = sandbox.command(TAPELIFT);
        let mut child = command.args(line.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut unread, mut output) = (child.stdout.take().unwrap(), vec![0]);
        unread.read_exact(&mut output).unwrap();
        // By then the pipe is full.
        sandbox.shell(&format!("sleep 0.5; kill {}", child.id())).success();
        Outcome::from(child.wait_with_output().unwrap()).assert_fails(130, "");
        unread.read_to_end(&mut output).unwrap();
        assert!(line.starts_with("render") || output.ends_with(b"}\n"));
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    for engine in ENGINES {
        let mut runner = sandbox.runner(engine, CANON);
        let mut child =
            runner.args(["--trace", "--steps=1e15"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "0.");
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!((outcome.code, outcome.stderr.as_str()), (Some(0), ""));
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new();
    for engine in ENGINES {
        let full = std::fs::File::create("/dev/full").unwrap();
        Outcome::of(sandbox.runner(engine, CANON).arg("--steps=5").stdout(full)).assert_fails(1, "No space left");
    }
}
