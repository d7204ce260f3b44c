//! `--explain`, `--break`, `--profile` and `--why` on the command line.
//! `docs/how-to/debugging.md` shows their usual output.

use serde_json::json;

use crate::support::{Sandbox, files_under, in_repository};

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_breakpoint_ends_a_run_cleanly_and_the_run_can_go_on() {
    let sandbox = Sandbox::new();
    let run = |options: &str| sandbox.shell(&format!("tapelift run 1RB1LB_1LA1RZ --json {options}"));
    let first = run("--break 1:11 --break 1:8 --profile --save snap");
    let rules =
        [(1, 1), (4, 0), (8, 1), (11, 0)].map(|(column, fired)| json!({"line": 1, "column": column, "fired": fired}));
    let report = first.json();
    assert_eq!((first.code, &report["status"], &report["steps"]), (Some(0), &json!("breakpoint"), &json!(2)));
    assert_eq!(report["rules"], json!(rules));
    // The rule that halts stops the run as a breakpoint, and the snapshot still knows of the halt.
    for (options, status) in [("--break 1:11 --save snap", "breakpoint"), ("--break 1:11", "halted"), ("", "halted")] {
        let report = run(&format!("--resume snap {options}")).json();
        assert_eq!((&report["status"], &report["steps"], report.get("rules")), (&json!(status), &json!(6), None));
    }
}

#[test]
fn debugging_changes_no_result_in_any_language() {
    let sandbox = Sandbox::new();
    for sample in files_under(&in_repository("tests/samples")).iter().filter(|path| path.extension().unwrap() != "snap")
    {
        let language = sample.file_stem().unwrap().to_str().unwrap();
        let run = |options: &[&str]| {
            sandbox.tapelift(
                &[&["run", sample.to_str().unwrap(), "--lang", language, "--steps=3", "--json"], options].concat(),
            )
        };
        let debugged = run(&["--explain", "--profile"]);
        let mut report = debugged.json();
        let rules = report.as_object_mut().unwrap().remove("rules").unwrap();
        assert_eq!(report, run(&["--engine=interp"]).json(), "{language}");
        assert!(rules.as_array().unwrap().iter().any(|rule| rule["fired"] != 0), "{language}");
        assert!(debugged.stderr.contains("step 3: ") && debugged.stderr.contains("fired  "), "{}", debugged.stderr);
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn an_endless_explanation_ends_with_its_reader() {
    let lines = Sandbox::new().shell("tapelift run --lang canon -e 1 --explain --quiet 2>&1 | head -n 3").success();
    assert!(lines.ends_with("step 2: cell -2: 0 -> 1 by read-000\n"), "{lines}");
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_breakpoint_may_yet_end_a_program_that_never_halts() {
    for program in ["--lang canon -e 1 --break read-101", "--lang wolfram -e 30 --break read-111"] {
        let outcome = Sandbox::new().shell(&format!("tapelift run {program}"));
        assert!(outcome.stderr.starts_with("stopped at step ") && outcome.code == Some(0), "{outcome:?}");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn the_steps_before_a_fault_are_explained_and_counted() {
    let outcome =
        Sandbox::new().shell("tapelift run --lang celltail -e 'I=1; N,1,N: 2; N,2,N: ()+1;' --explain --profile");
    for part in ["step 1: cell 0 from above: 1 -> 2 by <text>:1:6", "1  100.0%  <text>:1:6", "error: this operator"] {
        outcome.assert_fails(1, part);
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_question_that_has_no_answer_is_refused_before_the_run() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("run 1RA1RA --break 2", "no rule is written at <text>:2; try 1:1, 1:4"),
        ("watch 1RA1RA --break 2", "no rule is written at <text>:2"),
        ("run examples/life/glider.rle --break born", "no rule is called 'born'; try birth, "),
        ("run 1RA1RA --why 0", "--why is for CellTail and Didigm"),
        ("run examples/celltail/hello.ct --why -1,-1", "needs one number"),
        ("run examples/didigm/restless.didigm --why -1", "needs a column and a row"),
        ("run examples/celltail/hello.ct --why left", "expected a cell"),
    ] {
        sandbox.shell(&format!("tapelift {arguments}")).assert_fails(2, cause);
    }
}
