//! What a run prints, and where.

use serde_json::json;

use crate::support::{ENGINES, Engine, Sandbox};

const CANON: &str = "examples/canon/blank.canon";

fn with_two_states() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("two.tm", "1RB1LB_1LA1RZ");
    sandbox
}

#[test]
fn json_holds_exactly_the_documented_fields() {
    let sandbox = with_two_states();
    let mut wanted = json!({
        "language": "turing", "status": "halted", "steps": 6, "output": "111.1\n", "counts": {"1": 4}, "head": 0,
    });
    assert_eq!(sandbox.run_everywhere("two.tm", &["--json"]).json(), wanted);
    wanted.as_object_mut().unwrap().remove("output");
    assert_eq!(sandbox.run_everywhere("two.tm", &["--json", "--quiet"]).json(), wanted);
    assert_eq!(sandbox.run_everywhere("two.tm", &["--quiet"]).success(), "");
}

#[test]
fn a_trace_starts_at_step_zero_and_ends_at_the_last() {
    let sandbox = with_two_states();
    let trace = |options| sandbox.run_everywhere("two.tm", options).success();
    assert_eq!(trace(&["--trace", "--steps", "2"]), "0.\n10.\n1.1\n");
    assert_eq!(trace(&["--every", "4"]), "0.\n0.111\n111.1\n");
}

#[test]
fn counts_may_be_spelt_four_ways() {
    for steps in ["1000000", "1_000_000", "1e6", "10^6"] {
        assert_eq!(
            Sandbox::new().run(Engine::Jit, CANON, &["--json", "-q", "--steps", steps]).json()["steps"],
            1_000_000
        );
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn input_comes_from_an_argument_a_file_or_standard_input() {
    let (sandbox, file) = (Sandbox::new(), "examples/amtu/invert.amtu");
    sandbox.write("tape", "0.011\n");
    assert_eq!(sandbox.run_everywhere(file, &["0.011"]).success(), "1100.\n");
    assert_eq!(sandbox.run_everywhere(file, &["--input-file", "tape"]).success(), "1100.\n");
    assert_eq!(sandbox.shell(&format!("tapelift run {file} --input-file - < tape")).success(), "1100.\n");
    assert_eq!(sandbox.shell(&format!("tapelift run --lang amtu - 0.011 < {file}")).success(), "1100.\n");
    sandbox.run_everywhere(file, &["01x"]).assert_fails(1, "<input>:1:3");
}

#[test]
fn a_random_tape_follows_its_seed() {
    let sandbox = Sandbox::new();
    let tape = |seed| sandbox.run_everywhere(CANON, &["--random", "300", "--steps", "1000", "--seed", seed]).success();
    assert_ne!(tape("1"), tape("2"));
}

#[test]
fn only_the_result_goes_to_standard_output() {
    let sandbox = with_two_states();
    let verbose = sandbox.run(Engine::Jit, "two.tm", &["--verbose"]);
    assert!(
        ["strategy: ", "compile time: ", "steps/s"].iter().all(|part| verbose.stderr.contains(part)),
        "{verbose:?}"
    );
    assert_eq!(verbose.success(), "111.1\n");
    assert_eq!(sandbox.run(Engine::Jit, "two.tm", &[]).stderr, "");
}

#[test]
fn a_wrong_command_line_has_a_status_of_its_own() {
    let sandbox = with_two_states();
    for engine in ENGINES {
        sandbox.run(engine, "two.tm", &["--steps", "many"]).assert_fails(2, "--steps");
        sandbox.run(engine, "two.tm", &["--steps", "1e30"]).assert_fails(2, "--steps");
        sandbox.run(engine, "two.tm", &["--random", "5"]).assert_fails(2, "does not apply");
        sandbox.run(engine, "two.tm", &["--frobnicate"]).assert_fails(2, "--frobnicate");
        sandbox.run(engine, "two.tm", &["--save-every", "1"]).assert_fails(2, "needs --save");
    }
}

#[test]
fn a_refused_value_is_followed_by_the_usage_of_its_command() {
    Sandbox::new().tapelift(&["run", "1RB1LB_1LA1RZ", "--steps=1e20"]).assert_fails(2, " run [OPTIONS] <FILE>");
}
