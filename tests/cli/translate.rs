//! `tapelift translate`, for Life-like patterns and for Amtu.

use std::fs;

use serde_json::json;

use crate::support::{Engine, Sandbox, in_repository};

const GUN: &str = "examples/life/gun.rle";

#[test]
fn the_r_pentomino_has_116_cells_at_generation_1103() {
    let sandbox = Sandbox::new();
    sandbox.tapelift(&["translate", "examples/life/r-pentomino.rle", "--to", "didigm", "-o", "r.didigm"]).success();
    sandbox.tapelift(&["check", "r.didigm"]).success();
    for engine in [Engine::Jit, Engine::Executable] {
        let playfield = sandbox.run(engine, "r.didigm", &["--steps", "1103"]).success();
        assert_eq!(playfield.split_once(",\n").unwrap().1.matches('1').count(), 116);
    }
}

#[test]
fn a_translated_pattern_comes_with_a_note_on_its_margin() {
    let outcome =
        Sandbox::new().tapelift(&["translate", "examples/life/acorn.lif", "--to", "didigm", "--margin", "30"]);
    assert!(
        outcome.stderr.contains("sure to be Life only up to generation 29.")
            && outcome.stderr.contains("`tapelift run`")
    );
    assert!(outcome.success().ends_with("\n21\n2221\n1122111\n"));
}

#[test]
fn the_translated_busy_beaver_takes_its_known_steps() {
    let sandbox = Sandbox::new();
    sandbox.tapelift(&["translate", "examples/turing/beaver5.tm", "--to", "amtu", "-o", "b.amtu"]).success();
    let report = sandbox.run(Engine::Executable, "b.amtu", &["--json", "--quiet"]).json();
    assert_eq!((&report["steps"], &report["counts"]["1"]), (&json!(47_176_870), &json!(4098)));
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_pattern_is_read_however_it_was_saved() {
    let (sandbox, clean) = (Sandbox::new(), fs::read_to_string(in_repository(GUN)).unwrap());
    let wanted = sandbox.tapelift(&["translate", GUN, "--to", "didigm"]).success();
    let utf16 = format!("\u{feff}{}", clean.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let indented = clean.lines().flat_map(|line| ["\u{a0} ", line, "\n"]).collect::<String>().into_bytes();
    let latin = [b"#O Ren\xe9\n", clean.as_bytes()].concat();
    for saved in [utf16, indented, latin, clean.replace("B3/S23", "23/3").into_bytes()] {
        assert_eq!(
            sandbox.write("GUN.RLE", saved).tapelift(&["translate", "GUN.RLE", "--to", "didigm"]).success(),
            wanted
        );
    }
    assert_eq!(sandbox.shell(&format!("tapelift translate - --to didigm < {GUN}")).success(), wanted);
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_refusal_names_its_cause_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("wires.rle", "x = 1, y = 1, rule = /2/4\nC!").write("packed.rle", b"\x1f\x8b\x08\0");
    for (arguments, code, cause) in [
        ("wires.rle --to didigm", 1, "wires.rle:1:22"),
        ("packed.rle --to didigm", 1, "damaged"),
        ("examples/life/gun.rle --to didigm --margin 1e12", 1, "1.8 TiB"),
        ("examples/life/gun.rle --to amtu", 2, "no translation from life to amtu"),
        ("examples/osu/ring.osu --to didigm", 2, "no translation from osu to didigm"),
        ("examples/turing/beaver3x3.tm --to amtu", 1, "3 symbols"),
        ("examples/turing/beaver5.tm --to amtu --margin 3", 2, "--margin"),
        ("--rule 30 --to amtu", 2, "no translation from --rule"),
    ] {
        sandbox.shell(&format!("tapelift translate {arguments} -o out")).assert_fails(code, cause);
        assert!(!sandbox.path("out").exists(), "{arguments}");
    }
}

#[test]
fn the_source_is_never_overwritten() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("a.canon", "1").tapelift(&["translate", "a.canon", "--to", "amtu", "-o", "./a.canon"]);
    outcome.assert_fails(2, "overwrite the source");
    assert_eq!(fs::read_to_string(sandbox.path("a.canon")).unwrap(), "1");
}
