//! Naming a program, and the commands that do not run it to its end: `check`, `compare` and the help.

use std::fs::File;

use crate::samples::SAMPLES;
use crate::support::{Outcome, Sandbox};

const COMMANDS: [&str; 9] = ["run", "build", "compare", "check", "translate", "render", "watch", "completions", "man"];

#[test]
fn the_extension_names_the_language_in_any_case() {
    let sandbox = Sandbox::new();
    sandbox.write("TWO.TM", "1RB1LB_1LA1RZ").write("two.txt", "1RB1LB_1LA1RZ");
    assert_eq!(sandbox.tapelift(&["run", "TWO.TM"]).success(), "111.1\n");
    assert_eq!(sandbox.tapelift(&["run", "two.txt", "--lang", "turing"]).success(), "111.1\n");
    sandbox.tapelift(&["run", "two.txt"]).assert_fails(2, "ignorant-2c    .i2c");
}

#[test]
fn a_machine_or_a_tape_needs_no_file() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.tapelift(&["run", "1RB1LB_1LA1RZ"]).success(), "111.1\n");
    assert_eq!(sandbox.tapelift(&["run", "--lang", "canon", "-e", "01.1", "--steps", "1"]).success(), "1.\n");
}

#[test]
fn check_reports_every_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tm", "1RB\n1XB").write("b.canon", "01\n 2");
    let outcome = sandbox.tapelift(&["check", "a.tm", "missing.tm", "b.canon", "examples/turing/beaver5.tm"]);
    for cause in ["a.tm:2:2", "1XB", "cannot read missing.tm", "b.canon:2:2"] {
        outcome.assert_fails(1, cause);
    }
    assert_eq!(sandbox.tapelift(&["check", "examples/turing/beaver5.tm"]).success(), "");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_huge_file_is_refused_unread() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("huge.canon")).unwrap().set_len(1 << 40).unwrap();
    sandbox.shell("ulimit -v 500000; tapelift check huge.canon").assert_fails(1, "over the limit of 256 MiB");
}

#[test]
fn compare_finds_every_language_in_agreement() {
    for sample in SAMPLES {
        let path = sample.path();
        let outcome = Sandbox::new().tapelift(&["compare", &path, "--lang", sample.language, "--steps", "40"]);
        let report = outcome.success();
        assert!(["jit, leaping", "executable", "up to step 40"].iter().all(|part| report.contains(part)), "{report}");
    }
}

#[test]
fn compare_says_which_bound_it_picked() {
    let report = Sandbox::new().tapelift(&["compare", "1RB1LB_1LA1RZ"]).success();
    assert!(
        report.starts_with("no --steps given: comparing up to step 8\n") && report.contains("(halted)"),
        "{report}"
    );
}

#[test]
fn every_command_has_help_with_examples_and_a_section_of_the_man_page() {
    let sandbox = Sandbox::new();
    let (man, completions) =
        (sandbox.tapelift(&["man"]).success(), sandbox.tapelift(&["completions", "bash"]).success());
    for command in COMMANDS {
        assert!(sandbox.tapelift(&[command, "--help"]).success().contains("Examples:\n"), "{command}");
        assert!(man.contains(&format!("TAPELIFT {}", command.to_uppercase())) && completions.contains(command));
    }
}

/// What a shell command shows on a terminal.
fn on_terminal(script: &str) -> String {
    let sandbox = Sandbox::new();
    Outcome::of(sandbox.command("script").args(["-qc", script, "/dev/null"]).env("TERM", "xterm")).stdout
}

#[test]
#[ignore = "needs script, of util-linux"]
fn progress_shows_only_on_a_terminal() {
    let script = "tapelift run examples/canon/blank.canon --quiet --steps 1e15 --leap off --timeout 2";
    assert!(on_terminal(script).contains(" left"));
    assert!(!Sandbox::new().shell(script).stderr.contains("steps/s"));
    assert_eq!(on_terminal("tapelift run 1RB1LB_1LA1RZ --quiet"), "");
}

#[test]
#[ignore = "needs script, of util-linux"]
fn one_ctrl_z_stops_the_viewer_and_the_shell_that_waits_for_it() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "job",
        "set -m; sh -c 'tapelift watch examples/2c/rule30.2c; true'; echo status $? > status; kill -9 %1",
    );
    // The key is pressed once the viewer has drawn something, and the input then stays open until the shell is back.
    let keys =
        "until [ -s screen ]; do sleep 0.1; done; sleep 0.5; printf '\\032'; until [ -s status ]; do sleep 0.1; done";
    sandbox.shell(&format!(
        "timeout 20 sh -c \"{keys}\" | TERM=xterm timeout 20 script -qc 'bash job' /dev/null > screen"
    ));
    assert_eq!(sandbox.shell("cat status").success(), "status 148\n");
}

#[test]
#[ignore = "needs script, of util-linux"]
fn no_color_is_honoured() {
    let is_coloured = |setting| on_terminal(&format!("{setting} tapelift check 1RB1XB")).contains('\x1b');
    assert!(is_coloured("NO_COLOR="));
    assert!(!is_coloured("NO_COLOR=1"));
}
