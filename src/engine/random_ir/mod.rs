//! Random IR, compiled and compared with a plain evaluator.
//!
//! The tests of each language reach only the IR that its front end makes. These reach the rest of what the verifier
//! accepts. The evaluator runs a program as it was before the passes, so the passes are checked too.

mod evaluate;
mod generate;
mod notations;

use evaluate::Evaluator;
use generate::below;
use proptest::test_runner::RngSeed;

use super::{Jit, Simulation, object};
use crate::codegen::Target;
use crate::ir::walk::Offset;
use crate::ir::{Dimensions, Extent, Program, Step};
use crate::passes;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::machine::{Head, Status};
use crate::runtime::base::setup::{Setup, Tuning, When};
use crate::testing::{Dice, parse, seeded};

#[test]
fn a_head_on_a_line_does_what_the_ir_says() {
    check(
        generate::tape,
        120,
        4000,
        &["table loop", "state blocks", "macro machine", "leap over runs", "leap by induction"],
    );
}

#[test]
fn a_line_does_what_the_ir_says_at_any_width() {
    check(generate::line, 200, 150, &["general", "bit-sliced", "shuffles", "threads", "HashLife"]);
}

#[test]
fn a_head_on_a_plane_does_what_the_ir_says() {
    check(generate::walker, 120, 400, &["moving buffer", "whole buffer", "skip cycles"]);
}

#[test]
fn a_plane_does_what_the_ir_says_at_any_width() {
    check(generate::plane, 80, 20, &["scalar", "bit-sliced", "HashLife"]);
}

/// Checks random programs for up to `steps` steps each. Each of `strategies` must be taken by one of them.
fn check(generate: fn(&mut Dice) -> Program, cases: u32, steps: u64, strategies: &[&str]) {
    let config = seeded(cases);
    let RngSeed::Fixed(first_seed) = config.rng_seed else { unreachable!("the seed is fixed") };
    let (mut accepted, mut untaken) = (0, strategies.to_vec());
    for seed in (first_seed << 32..).take(config.cases as usize) {
        let dice = &mut Dice::new(seed);
        let mut program = generate(dice);
        if dice.one_in(5) {
            generate::disturb(dice, &mut program);
        }
        let mut optimised = program.clone();
        if passes::optimise(&mut optimised).is_err() {
            continue;
        }
        accepted += 1;
        let rows = first_rows(dice, &program);
        let _report = ReportOnPanic(&|| format!("seed {seed}, starting with {rows:?}\n{}", abridged(&program)));
        let Some((lowered, setup)) = notations::plainest(optimised.clone(), &rows) else { continue };
        let jit = Jit::new(lowered).unwrap();
        let mut runs = tunings(dice)
            .map(|tuning| (tuning, Simulation::new(jit.start(&Setup { tuning, ..setup.clone() }).unwrap(), 0)));
        let mut evaluator = Evaluator::new(&program, &rows);
        for goal in [1, 2 + u64::from(below(dice, 5)), 7 + u64::from(below(dice, steps as u32 / 4)), steps] {
            let status = evaluator.run_to(goal);
            for (tuning, run) in &mut runs {
                let context = format!("compiled (left) and evaluated, at step {goal} with {tuning:?}");
                assert_eq!((run.run_to(goal).unwrap(), run.host.steps), (status, evaluator.steps), "{context}");
                assert_same_state(run, &evaluator, &program, &context);
            }
            if status != Status::StepLimit {
                break;
            }
        }
        untaken.retain(|strategy| !runs.iter().any(|(_, run)| run.host.has_chosen(strategy)));
        if dice.one_in(16) {
            // An executable gets every kernel, including those that these runs did not ask for.
            let (header, target) = (parse("canon", "").header, Target::object(None, None).unwrap());
            object::compile(&header, notations::plainest(optimised, &rows).unwrap().0, &target, &mut None).unwrap();
        }
    }
    // A run with fewer cases than usual cannot be expected to reach everything.
    if config.cases >= cases {
        assert!(accepted > config.cases / 2, "the verifier accepted only {accepted} programs");
        assert_eq!(untaken, [""; 0], "these strategies were never taken");
    }
}

/// Without fast paths, with specialised code, with leaps, and as the engine chooses.
fn tunings(dice: &mut Dice) -> [Tuning; 4] {
    let (vectors, threads) = (Some(dice.pick(&VectorWidth::ALL)), Some(dice.pick(&[1, 1, 3])));
    let with = |specialise, leap| Tuning { specialise, leap, vectors, threads, ..Tuning::default() };
    let leaping = with(dice.pick(&[When::On, When::Off]), When::On);
    [with(When::Off, When::Off), with(When::On, When::Off), leaping, Tuning::default()]
}

/// A first state, which is often mostly background.
fn first_rows(dice: &mut Dice, program: &Program) -> Vec<Vec<u32>> {
    let (height, widest) = match (program.space.dimensions, program.space.extent) {
        (_, Extent::Grid { size, .. }) => {
            let [width, height] = size.map(|size| size.unwrap_or(12).div_ceil(2));
            (height, width)
        }
        (Dimensions::Plane, _) => (1 + below(dice, 9), 12),
        (Dimensions::Line, Extent::Wrapped { length }) => (1, length as u32),
        (Dimensions::Line, _) => (1, dice.pick(&[3, 150])),
    };
    let (width, rarity) = (if dice.one_in(3) { widest } else { 1 + below(dice, widest) }, dice.pick(&[1, 1, 5]));
    let symbols = program.space.symbols().unwrap().min(dice.pick(&[2, 3, u32::MAX]));
    let mut cell = |_| if dice.one_in(rarity) { below(dice, symbols) } else { 0 };
    (0..height).map(|_| (0..width).map(&mut cell).collect()).collect()
}

fn assert_same_state(run: &Simulation, evaluator: &Evaluator<'_>, program: &Program, context: &str) {
    let (state, space) = (run.machine.state(), &program.space);
    let (view, extent) = (state.view(), state.view().extent());
    if program.tick.iter().any(|step| matches!(step, Step::AtHead { .. })) {
        let Offset { x, y } = evaluator.head;
        let is_line = space.dimensions == Dimensions::Line;
        let head = if is_line { Head::Offset(x.into()) } else { Head::Cell { column: x + 1, row: y + 1 } };
        assert_eq!(state.head(), Some(head), "{context}");
        let caption = view.caption().unwrap();
        assert!(caption == "halted" || caption.ends_with(&format!("q{}", evaluator.state)), "{caption}: {context}");
        let printed = String::from_iter(evaluator.printed.iter().copied().map(notations::letter));
        assert_eq!(String::from_utf8_lossy(&run.host.output), printed, "{context}");
    }
    let origin = notations::origin(program);
    let [low, high] = evaluator.bounds;
    let columns = match space.extent {
        Extent::Unbounded => low.x - 2..high.x + 3,
        Extent::Grid { .. } => low.x..high.x + 1,
        Extent::Growing | Extent::Wrapped { .. } => {
            assert_eq!(extent.width as i64, evaluator.length, "{context}");
            0..evaluator.length
        }
    };
    // A plane shows each cell minus the background, and a line shows the cell itself.
    let (symbols, subtracted) =
        (space.symbols().unwrap(), if space.dimensions == Dimensions::Plane { evaluator.background } else { 0 });
    for y in low.y..=high.y {
        let shown = |x| (evaluator.get(Offset::new(x, y)) + symbols - subtracted) % symbols;
        let wanted = Vec::from_iter(columns.clone().map(shown));
        let mut found = vec![0; wanted.len()];
        view.sample_row(origin.x + columns.start, origin.y + y, 1, &mut found);
        assert_eq!(found, wanted, "row {y} from column {}, {context}", columns.start);
    }
    if evaluator.background == subtracted && notations::can_count(program) {
        let counted: u128 = state.counts().unwrap().iter().map(|(_, count)| count).sum();
        assert_eq!(counted, evaluator.cells.len() as u128, "occupied cells, {context}");
    }
}

/// Prints the case if the test fails, wherever that happens.
struct ReportOnPanic<'a>(&'a dyn Fn() -> String);

impl Drop for ReportOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0());
        }
    }
}

/// A program's text, without the middle of a long table.
fn abridged(program: &Program) -> String {
    let text = program.to_string();
    let lines = Vec::from_iter(text.lines());
    if lines.len() > 60 { [&lines[..40], &["    ..."], &lines[lines.len() - 10..]].concat().join("\n") } else { text }
}
