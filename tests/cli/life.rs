//! Life's files, as the command line finds, reads and writes them.

use std::fs;

use serde_json::json;

use crate::support::{Engine, Sandbox};

const GUN: &str = "examples/life/gun.rle";

/// A rule in which every cell moves one column to the right.
const DRIFT: &str = "@RULE Drift\n@TABLE\nn_states:3\nneighborhood:oneDimensional\nsymmetries:none\n\
                     var a={0,1,2}\nvar b={0,1,2}\nvar c={0,1,2}\na,b,c,b\n";
const DRIFTING: &str = "x = 2, y = 1, rule = Drift\nAB!";

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_run_goes_on_from_its_own_output_in_either_format() {
    let sandbox = Sandbox::new();
    let unbroken = sandbox.run_everywhere(GUN, &["--steps=150"]).success();
    for format in ["rle", "macrocell"] {
        let half = sandbox.run_everywhere(GUN, &["--steps=99", "--format", format]).success();
        sandbox.write("half", half).shell(&format!("gzip < half > {format}.LIF.GZ")).success();
        assert_eq!(sandbox.run_everywhere(&format!("{format}.LIF.GZ"), &["--steps=51"]).success(), unbroken);
        assert!(
            sandbox.shell(&format!("tapelift build {format}.LIF.GZ && ./{format} --steps 51")).success() == unbroken
        );
    }
    let other = sandbox.run_everywhere("examples/canon/blank.canon", &["--format=macrocell"]);
    other.assert_fails(2, "--format macrocell does not apply to canon");
}

#[test]
fn a_pattern_too_large_for_rle_can_be_counted_and_written_as_a_macrocell() {
    let sandbox = Sandbox::new();
    for engine in [Engine::Jit, Engine::Executable] {
        sandbox.run(engine, GUN, &["--steps=3e15"]).assert_fails(1, "too large to print");
        sandbox.write("far.mc", sandbox.run(engine, GUN, &["--steps=3e15", "--format=macrocell"]).success());
        let report = sandbox.run(Engine::Jit, "far.mc", &["--steps=30", "--json", "--quiet"]).json();
        // The gun has 36 cells, and adds a glider of 5 every 30 generations.
        assert_eq!(report["counts"], json!({"1": 36 + 5 * (10u64.pow(14) + 1)}));
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn a_rule_file_is_sought_in_the_given_folder_and_then_beside_the_pattern() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir given own empty").success();
    sandbox.write("own/p.rle", DRIFTING);
    let run = |folder| sandbox.tapelift(&["run", "own/p.rle", "--steps=5", "--rules", folder]);
    for cause in
        ["no rule file has the name `Drift`", "searched given\n", "searched own\n", "golly/Rules\n", "B/S form"]
    {
        run("given").assert_fails(1, cause);
    }
    run("missing").assert_fails(2, "not a folder");

    sandbox.write("own/Drift.rule", DRIFT).write("given/Drift.rule", DRIFT.replace("a,b,c,b", "a,b,c,c"));
    assert_eq!(run("empty").success(), "#CXRLE Pos=5,0 Gen=5\nx = 2, y = 1, rule = Drift\nAB!\n");
    assert!(run("given").success().starts_with("#CXRLE Pos=-5,0 "));
    sandbox.write("given/Drift.rule", DRIFT.replace("a,b,c,b", "a,b,c,7"));
    run("given").assert_fails(1, "given/Drift.rule:9:7");
}

#[test]
fn a_snapshot_is_tied_to_the_rule_file_and_an_executable_needs_none() {
    let sandbox = Sandbox::new();
    sandbox.write("p.rle", DRIFTING).write("Drift.rule", DRIFT);
    sandbox.run(Engine::Jit, "p.rle", &["--steps=5", "--save=snap"]).success();
    let resume = ["--steps=9", "--resume=snap"];
    let wanted = sandbox.run_everywhere("p.rle", &resume).success();
    assert!(wanted.starts_with("#CXRLE Pos=9,0 Gen=9\n"));

    sandbox.write("Drift.rule", DRIFT.replace("a,b,c,b", "a,b,c,c"));
    sandbox.run(Engine::Jit, "p.rle", &resume).assert_fails(1, "another program");
    fs::remove_file(sandbox.path("Drift.rule")).unwrap();
    assert_eq!(sandbox.run(Engine::Executable, "p.rle", &resume).success(), wanted);
}

#[test]
#[cfg(target_os = "linux")]
fn a_rule_file_colours_the_picture() {
    let sandbox = Sandbox::new();
    sandbox.write("p.rle", DRIFTING.replace("Drift", "Drift-1")).write("Drift-1.rule", DRIFT);
    sandbox.write("Drift-shared.rule", "@RULE Drift-shared\n@COLORS\n0 0 0 90\n2 255 255 255\n");
    let image = crate::pictures::png(&sandbox, "p.rle --steps 1 --scale 1");
    assert_eq!(image[1], [[0, 0, 90], [255, 0, 0], [255, 255, 255], [0, 0, 90]]);
}

#[test]
fn other_files_of_golly_are_refused_by_name() {
    let sandbox = Sandbox::new();
    for (name, content, cause) in [
        ("p.mcl", &b"#MCell 2.0\n#L 3A"[..], "MCell"),
        ("p.zip", b"PK\x03\x04", "zip"),
        ("p.lua", b"local g = golly()", "scripts"),
        ("p.py", b"import golly as g", "scripts"),
    ] {
        sandbox.write(name, content).tapelift(&["run", name]).assert_fails(1, cause);
        sandbox.write("p.rle", content).tapelift(&["run", "p.rle"]).assert_fails(1, cause);
    }
}
