//! (*U and turmites.

use std::collections::BTreeMap;
use std::fs;

use serde_json::json;

use crate::support::{ENGINES, Engine, Sandbox, in_repository};

const HELLO: &str = "examples/osu/hello.osu";
const RING: &str = "examples/osu/ring.osu";

#[test]
fn a_run_reports_its_ending_and_pointer() {
    let sandbox = Sandbox::new();
    let hello = sandbox.run_everywhere(HELLO, &["--json"]).json();
    assert_eq!((&hello["status"], &hello["output"]), (&json!("escaped"), &json!("Hello,_world!\n")));
    let blocked = sandbox.write("blocked.osu", "\n\n     \\A").run_everywhere("blocked.osu", &["--json"]).json();
    assert_eq!(
        (&blocked["status"], &blocked["steps"], &blocked["head"]),
        (&json!("halted"), &json!(1), &json!([5, 3]))
    );
}

#[test]
#[cfg_attr(windows, ignore = "needs sh")]
fn endless_output_is_streamed_until_the_reader_leaves() {
    let sandbox = Sandbox::new();
    sandbox.tapelift(&["build", RING, "-o", "ring"]).success();
    for command in [format!("tapelift run {RING}"), format!("tapelift run {RING} --engine interp"), "./ring".to_owned()]
    {
        let outcome = sandbox.shell(&format!("({command}; echo $? > status) | head -n 2; cat status"));
        assert_eq!(outcome.success(), "tick_tock\ntick_tock\n0\n", "{command}");
    }
}

#[test]
fn a_quiet_run_leaps_round_a_loop_that_prints() {
    let sandbox = Sandbox::new();
    let head =
        |engine, steps| sandbox.run(engine, RING, &["--steps", steps, "--json", "--quiet"]).json()["head"].take();
    // The ring takes 26 steps.
    for engine in [Engine::Jit, Engine::Executable] {
        assert_eq!(head(engine, "2600000000000000017"), head(Engine::Interp, "17"));
    }
}

#[test]
fn a_run_is_handed_from_engine_to_engine() {
    let sandbox = Sandbox::new();
    let mut output = sandbox.run(Engine::Executable, RING, &["--steps", "3", "--save", "snap"]).success();
    for (engine, steps) in ENGINES.into_iter().zip(["16", "999", "5000"]) {
        output += &sandbox.run(engine, RING, &["--steps", steps, "--resume", "snap", "--save", "snap"]).success();
    }
    assert_eq!(output, sandbox.run(Engine::Interp, RING, &["--steps", "5000"]).success());
}

#[test]
fn a_grid_copied_from_a_web_page_runs_the_same() {
    let sandbox = Sandbox::new();
    let pasted = fs::read_to_string(in_repository(HELLO)).unwrap().replace(' ', "\u{a0}").replace('\n', " \r\n");
    sandbox.write("pasted.osu", format!("\u{feff}{pasted}"));
    let [pasted, clean] = ["pasted.osu", HELLO].map(|file| sandbox.run(Engine::Jit, file, &["--json"]).success());
    assert_eq!(pasted, clean);
}

#[test]
fn a_turmite_is_the_same_everywhere_and_is_compiled_to_a_table() {
    let (sandbox, spiral) = (Sandbox::new(), "examples/turmite/spiral.turmite");
    let report = sandbox.run_everywhere(spiral, &["--steps=50000", "--json"]).json();
    let cells = report["output"].as_str().unwrap().splitn(3, '\n').last().unwrap().replace('\n', "");
    let runs = cells.split_inclusive(['b', 'o', '$']).filter_map(|run| run.strip_suffix('o'));
    assert_eq!(report["counts"], json!({ "1": runs.map(|count| count.parse().unwrap_or(1)).sum::<u64>() }));
    let has_table = |file| sandbox.tapelift(&["build", file, "--emit=clif"]).success().contains("table_walk");
    assert!(has_table(spiral) && !has_table(RING));
}

/// The cells that are not empty, by row and column. An arrow stands for the pointer, and hides its cell.
type Grid = BTreeMap<(i64, i64), char>;

/// What `--inspect` shows after `steps`.
fn grid_after(sandbox: &Sandbox, engine: Engine, steps: usize) -> Grid {
    let text = sandbox.run(engine, "rule.osu", &["--inspect", "--steps", &steps.to_string()]).success();
    let column = |label: &str| text.split_once(label).unwrap().1.split_once(',').unwrap().0.parse::<i64>().unwrap();
    let left = column("head at [").min(column("box ["));
    let rows = text.lines().filter_map(|line| line.split_once(" |"));
    let cells = rows
        .flat_map(|(y, row)| (left..).zip(row.chars()).map(move |(x, cell)| ((y.trim().parse().unwrap(), x), cell)));
    cells.filter(|&(_, cell)| cell != ' ').collect()
}

#[test]
fn a_trace_starts_each_state_on_a_line_of_its_own_and_draws_the_pointer() {
    let sandbox = Sandbox::new();
    let wanted = "step 0\nhead at [5, 3], heading right, box [5, 3] to [7, 3]\n   3 |>Hi\nH\n\
                  step 1\nhead at [6, 3], heading right, box [5, 3] to [7, 3], on 'H'\n   3 | >i\n";
    sandbox.write("trace.osu", "\n\n     Hi");
    for engine in [Engine::Interp, Engine::Jit] {
        assert_eq!(sandbox.run(engine, "trace.osu", &["--trace", "--steps", "1"]).success(), wanted);
    }
}

/// The frames of one of the manual's pictures, placed so that the first one's pointer is at the start.
fn frames(picture: &str) -> Vec<Grid> {
    let mut frames = BTreeMap::<usize, Grid>::new();
    for (y, line) in (0..).zip(picture.lines()) {
        for (frame, row) in line.split_whitespace().enumerate() {
            let cells = (0..).zip(row.chars()).filter(|&(_, cell)| cell != '·');
            frames.entry(frame).or_default().extend(cells.map(|(x, cell)| ((y, x), cell)));
        }
    }
    let (&(top, left), _) = frames[&0].iter().find(|&(_, &cell)| cell == '>').unwrap();
    let place = |frame: Grid| frame.into_iter().map(|((y, x), cell)| ((y - top + 3, x - left + 5), cell)).collect();
    frames.into_values().map(place).collect()
}

#[test]
fn the_manuals_pictures_are_true() {
    let (sandbox, page) = (Sandbox::new(), fs::read_to_string(in_repository("docs/languages/osu.md")).unwrap());
    let pictures: Vec<_> = page.split("```steps\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    assert!(pictures.len() >= 9);
    for picture in pictures {
        let frames = frames(picture);
        let cell = |y, x| frames[0].get(&(y, x)).copied().filter(|&cell| cell != '>').unwrap_or(' ');
        sandbox.write(
            "rule.osu",
            (1..20).flat_map(|y| (1..20).map(move |x| cell(y, x)).chain(['\n'])).collect::<String>(),
        );
        for (steps, frame) in frames.iter().enumerate().skip(1) {
            for engine in [Engine::Interp, Engine::Jit] {
                assert_eq!(&grid_after(&sandbox, engine, steps), frame, "step {steps} of\n{picture}");
            }
        }
    }
}
