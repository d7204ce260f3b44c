//! `--save`, `--save-every` and `--resume`.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::samples::SAMPLES;
use crate::support::{ENGINES, Engine, Outcome, Sandbox, in_repository};

const CANON: &str = "examples/canon/blank.canon";

/// The report of a run with `--json --inspect`, without what was streamed before its last state.
fn last_state(outcome: Outcome) -> String {
    let mut report = outcome.json();
    let output = report["output"].take();
    let output = output.as_str().unwrap();
    format!("{report}\n{}", &output[output.rfind(&format!("step {}\n", report["steps"])).unwrap()..])
}

#[test]
fn a_run_passed_between_engines_equals_an_unbroken_one() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    for sample in SAMPLES {
        let (sandbox, mut steps) = (Sandbox::new(), 0);
        for leg in 0..5 {
            steps += random.random_range(0..30);
            let limit = format!("--steps={steps}");
            let leap = if random.random() { "--leap=on" } else { "--leap=auto" };
            let options = [&limit, "--json", "--inspect", leap, "--save=snap", "--resume=snap"];
            let relay = sample.run(&sandbox, ENGINES[leg * 2 % 3], &options[..if leg == 0 { 5 } else { 6 }]);
            let unbroken = sample.run(&sandbox, Engine::Jit, &options[..3]);
            assert_eq!(last_state(relay), last_state(unbroken), "{} at step {steps}", sample.language);
        }
    }
}

#[test]
fn version_1_snapshots_still_open() {
    for sample in SAMPLES {
        let (sandbox, options) = (Sandbox::new(), ["--steps=60", "--json", "--inspect"]);
        let unbroken = last_state(sample.run(&sandbox, Engine::Jit, &options));
        for form in ["stepped", "leapt"] {
            // Snapshots that were stored after the first release may be in `v1-added`.
            let stored = |folder| in_repository(&format!("tests/samples/{folder}/{}.{form}.snap", sample.language));
            let stored = Some(stored("v1")).filter(|path| path.exists()).unwrap_or_else(|| stored("v1-added"));
            for engine in ENGINES {
                let resumed = Outcome::of(sample.runner(&sandbox, engine).args(options).arg("--resume").arg(&stored));
                assert_eq!(last_state(resumed), unbroken, "{}", stored.display());
            }
        }
    }
}

#[test]
fn a_bad_snapshot_is_refused_by_cause() {
    let sandbox = Sandbox::new();
    sandbox.run(Engine::Jit, CANON, &["--steps=1000", "--save=good"]).success();
    let good = fs::read(sandbox.path("good")).unwrap();
    let changed = |at: usize| [&good[..at], &[good[at] ^ 2], &good[at + 1..]].concat();
    let cases = [
        (good[..good.len() - 1].to_vec(), "truncated"),
        (Vec::new(), "truncated"),
        (changed(good.len() - 20), "altered"),
        (changed(8), "format version 3"),
        (b"0110".to_vec(), "not a tapelift snapshot"),
    ];
    for (bytes, cause) in cases {
        sandbox.write("bad", bytes).run_everywhere(CANON, &["--steps=2000", "--resume=bad"]).assert_fails(1, cause);
    }
    sandbox
        .write("other.canon", "1")
        .run_everywhere("other.canon", &["--resume=good"])
        .assert_fails(1, "another program");
    sandbox.run_everywhere("examples/turing/beaver5.tm", &["--resume=good"]).assert_fails(1, "of a canon program");
    sandbox.run_everywhere(CANON, &["--resume=good", "--steps=999"]).assert_fails(2, "counts from the start");
}

#[test]
fn the_interpreter_expands_no_snapshot_past_the_memory_limit() {
    let sandbox = Sandbox::new();
    for (file, steps) in [(CANON, "--steps=1e17"), ("examples/2c/rule110.2c", "--steps=3e8")] {
        sandbox.run(Engine::Jit, file, &[steps, "--leap=on", "--quiet", "--save=vast"]).success();
        let options = [steps, "--quiet", "--resume=vast", "--max-memory=100M"];
        sandbox.run(Engine::Interp, file, &options).assert_fails(1, "too large");
        sandbox.run(Engine::Jit, file, &options).success();
    }
}

#[test]
fn a_halted_run_resumes_as_halted() {
    let sandbox = Sandbox::new();
    sandbox.write("two.tm", "1RB1LB_1LA1RZ");
    let first = sandbox.run(Engine::Jit, "two.tm", &["--json", "--save=end"]).success();
    assert_eq!(sandbox.run_everywhere("two.tm", &["--json", "--resume=end"]).success(), first);
}

#[test]
fn a_process_killed_while_saving_leaves_a_snapshot_that_loads() {
    let sandbox = Sandbox::new();
    // With no pause between snapshots of a long tape, the process is nearly always writing one.
    let options = ["--random=2e6", "--quiet", "--leap=off", "--save=snap", "--save-every=0"];
    for round in 0..6 {
        let mut runner = sandbox.runner(ENGINES[1 + round % 2], CANON);
        let mut child = runner.args(options).stderr(Stdio::null()).spawn().unwrap();
        while !sandbox.path("snap").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_millis(7 * round as u64));
        child.kill().and_then(|()| child.wait()).unwrap();
        let resumed = sandbox.run(Engine::Jit, CANON, &["--resume=snap", "--timeout=0", "--json", "--quiet"]).json();
        let steps = format!("--steps={}", resumed["steps"]);
        let unbroken = sandbox.run(Engine::Jit, CANON, &["--random=2e6", &steps, "--json", "--quiet"]).json();
        assert_eq!((&resumed["counts"], &resumed["head"]), (&unbroken["counts"], &unbroken["head"]));
        fs::remove_file(sandbox.path("snap")).unwrap();
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_snapshot_that_cannot_be_written_keeps_the_last_one_and_the_result() {
    let sandbox = Sandbox::new();
    sandbox.write("snap", "the last one");
    let outcome = sandbox.shell(&format!("ulimit -f 1; tapelift run {CANON} --random 9000 --steps 5 --save snap"));
    outcome.assert_fails(1, "cannot write snap");
    assert!(outcome.stdout.len() > 8000);
    assert_eq!(
        (fs::read_to_string(sandbox.path("snap")).unwrap(), sandbox.listing().len()),
        ("the last one".into(), 1)
    );
    // A run with no limit would go on for ever, so this is found before it starts.
    sandbox.run_everywhere(CANON, &["--save", "absent/snap"]).assert_fails(1, "cannot write absent/snap");
}
