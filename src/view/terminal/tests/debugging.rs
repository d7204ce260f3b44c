//! The viewer as a debugger, on a screen of 80 by 24.

use proptest::prelude::*;
use ratatui::style::Modifier;

use super::screen::{Arguments, assert_shows, frame, type_on, watch};
use crate::source::Text;
use crate::testing::{parse, seeded};
use crate::view::terminal::KEYS;
use crate::view::terminal::viewer::Viewer;

const MANUAL: &str = include_str!("../../../../docs/how-to/debugging.md");
const BEAVER: &str = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";

/// A lone 2 should walk to the right, but the salle that clears the cell behind it has a 3 where it needs a 1.
const WALK: &str = "=F3\n002 3 001\n111 3 111\n211 3 121\n111 3 131\n3\n,\n=F1\n1\n12\n";

fn viewer(language: &str, source: &str, arguments: Arguments<'_>) -> Viewer {
    watch(parse(language, source), &Text::new("folder/test", source), arguments)
}

fn type_in(viewer: &mut Viewer, keys: &str) -> String {
    type_on(viewer, (80, 24), keys)
}

/// The block that follows each comment of the manual that starts with `label`, after the rest of that comment.
fn blocks(label: &str) -> Vec<(&'static str, &'static str)> {
    let block = |rest: &'static str| {
        let (comment, rest) = rest.split_once(" -->\n```text\n").unwrap();
        (comment, rest.split_once("```").unwrap().0)
    };
    MANUAL.split(&format!("<!-- {label}: ")).skip(1).map(block).collect()
}

#[test]
fn the_tutorial_finds_its_bug_on_the_screens_that_it_shows() {
    let ((name, source), screens) = (blocks("file")[0], blocks("keys"));
    let arguments = Arguments { input: Some("4719"), ..Arguments::default() };
    let mut viewer = watch(parse("celltail", source), &Text::new(name, source), arguments);
    assert!(screens.len() >= 2);
    for (keys, wanted) in screens {
        let screen = type_in(&mut viewer, keys);
        // The manual leaves out the lines that are blank on both sides of the border.
        let lines = screen.lines().map(str::trim_end).filter(|line| !matches!(line.trim(), "" | "│"));
        assert_eq!(String::from_iter(lines.flat_map(|line| [line, "\n"])), wanted, "after {keys}:\n{screen}");
    }
}

#[test]
fn a_wrong_cell_in_a_salle_is_found() {
    let mut faulty = viewer("didigm", WALK, Arguments::default());
    assert_shows(&type_in(&mut faulty, "..."), &["122221", "│ > 2 002 3 001"]);
    assert_shows(&type_in(&mut faulty, ",,\t"), &["cell [2, 1] after step 1", "it used test:2:1  002/111/211/111"]);
    assert_shows(
        &type_in(&mut faulty, "h"),
        &["it holds '2', in the neighbourhood '111' '122' '111'", "it used no rule"],
    );
    assert_shows(&type_in(&mut faulty, ",w"), &["the nearest miss is test:2:7", "the cell below is 1, not 3"]);
    let marked = frame(&mut faulty, 80, 24)
        .content
        .into_iter()
        .filter(|cell| cell.modifier.contains(Modifier::BOLD | Modifier::REVERSED | Modifier::UNDERLINED));
    assert_eq!(String::from_iter(marked.map(|cell| cell.symbol().to_owned())), "131");
}

#[test]
fn whole_values_and_messages_are_shown_with_the_rule_of_each_cell() {
    let mut viewer =
        viewer("celltail", "I=5,3;\nN,5,N: N,(1,(2,N)),[7];\nfn f x: x+1;\n[x],y,N: f y;", Arguments::default());
    assert_shows(
        &type_in(&mut viewer, "."),
        &[">    0  2:1       N, (1, (2, N)), N", "     1  -         (7, N), 3, N", "│ >2 "],
    );
    let wanted =
        ["from the left: (7, N)", "it used test:4:1", "it used test:3:1  fn f x: x+1", "changed from above: 3 -> 4"];
    assert_shows(&type_in(&mut viewer, ".li"), &wanted);
    assert_shows(&type_in(&mut viewer, "e"), &["changes in step 2", "cell 1 from above: 3 -> 4 by test:4:1"]);
}

#[test]
fn a_long_value_is_wrapped_and_scrolls() {
    let mut viewer =
        viewer("celltail", &format!("I=1; N,1,N: N,[{}9999],N;", "1234,".repeat(120)), Arguments::default());
    assert!(!type_in(&mut viewer, ".i").contains("(9999, N)"));
    assert_shows(&type_in(&mut viewer, "]]"), &["(9999,", "[ and ] scroll"]);
}

#[test]
fn a_run_stops_at_each_firing_of_a_breakpoint_and_can_go_back() {
    let mut viewer = viewer("turing", "1RB1LB_1LA1RZ", Arguments { breakpoints: &["1:8"], ..Arguments::default() });
    assert_shows(&type_in(&mut viewer, "c"), &["step 2 | breakpoint", "1:8 in test", "│*>1 1RB"]);
    assert_shows(&type_in(&mut viewer, "c"), &["step 4 | breakpoint"]);
    assert_shows(&type_in(&mut viewer, "c"), &["step 6 | halted", "1:11 in test"]);
    assert_shows(&type_in(&mut viewer, ",e"), &["step 5 | paused", "cell -2: 0 -> 1 by test:1:1"]);
    // This clears the breakpoint, and sets one on the rule that halts.
    assert_shows(&type_in(&mut viewer, "JJBJBrc"), &["step 6 | breakpoint"]);
    assert_shows(&type_in(&mut viewer, "KKBr+++>"), &["step 3 | breakpoint"]);
}

#[test]
fn the_rule_is_known_after_a_leap() {
    let screen = type_in(&mut viewer("turing", BEAVER, Arguments::default()), "ec");
    assert_shows(&screen, &["step 47,176,870 | halted", "0 -> 1 by test:1:29"]);
}

#[test]
fn the_step_before_an_idle_one_is_explained() {
    let source = "=F2\n003\n222\n212\n222\n2\n,\n=F2\n2\n21\n";
    assert_shows(
        &type_in(&mut viewer("didigm", source, Arguments::default()), "ec"),
        &["step 1 | halted", "1 -> 3 by test:2:1"],
    );
}

#[test]
fn built_in_rules_are_listed_by_name() {
    let mut viewer = viewer("osu", "\n\n     H \\", Arguments { breakpoints: &["reflect"], ..Arguments::default() });
    assert_shows(&type_in(&mut viewer, "c"), &["step 3 | breakpoint", "│*> reflect", "│   walk"]);
    assert_shows(&type_in(&mut viewer, "i"), &["cell [8, 3] after step 3", "it used reflect"]);
}

#[test]
fn the_source_scrolls_to_the_rule_that_fired() {
    let source = format!("I=1;\n{}{}N,1,N: 2;\n{}", "# 漢字\n".repeat(99), " ".repeat(5000), "#\n".repeat(99));
    assert_shows(&type_in(&mut viewer("celltail", &source, Arguments::default()), "."), &["│ >    N,1,N: 2;"]);
    let wide = WALK.replacen("=F3\n", "", 1).replacen('\n', &format!("\n{}", "3".repeat(70)), 3);
    let wide = format!("=F3\n{}{wide}", "3".repeat(70));
    assert_shows(&type_in(&mut viewer("didigm", &wide, Arguments::default()), "."), &["2:71 in test", "33002 3 001"]);
}

#[test]
fn a_profile_counts_each_step_once() {
    let mut viewer = viewer("turing", "1RB1LB_1LA1RZ", Arguments { profiles: true, ..Arguments::default() });
    type_in(&mut viewer, "...,,r.....,");
    assert_eq!(viewer.timeline.profile_run.unwrap().findings.borrow().counts(), [2, 1, 2, 0]);
}

#[test]
fn every_key_is_listed_on_the_screen() {
    let screen = type_in(&mut viewer("turing", BEAVER, Arguments::default()), "?");
    assert_shows(&screen, &Vec::from_iter(KEYS.lines().chain(["q quit"])));
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn any_way_to_a_step_shows_the_same_changes(keys in "[.,<>+rcBJ]{1,20}") {
        let arguments = || Arguments { limit: Some(40), ..Arguments::default() };
        let [mut roaming, mut direct] = [(); 2].map(|()| viewer("turing", BEAVER, arguments()));
        let panel = |screen: String| screen.split_once("changes in step").unwrap().1.to_owned();
        let found = panel(type_in(&mut roaming, &(keys + "e")));
        prop_assert_eq!(found, panel(type_in(&mut direct, &format!("e{}", ".".repeat(roaming.timeline.step() as usize)))));
    }
}
