//! How the viewer shows a state, and moves through a run.

use proptest::prelude::*;
use ratatui::style::Color;

use super::screen::{Arguments, assert_shows, catch_up, frame, key, type_on, watch};
use crate::engine::Program;
use crate::lang::Language;
use crate::source::Text;
use crate::testing::{parse, seeded};
use crate::view::terminal::viewer::Viewer;
use crate::view::timeline::Timeline;

const BEAVER: &str = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";
const RING: &str = include_str!("../../../../examples/osu/ring.osu");
const RULE_30: &str = include_str!("../../../../examples/2c/rule30.2c");

/// One salle, which turns a lone 1 into a 3.
const SALLE: &str = "=F2\n003\n222\n212\n222\n2\n,\n=F2\n2\n21\n";

/// Counts down from 12, a generation at a time.
const COUNTDOWN: &str = "I=12;\nO=N;\nN,0,N:N,0,N;\nN,n,N:N,n-1,N;\n";

const PROGRAMS: [(&str, &str); 6] =
    [("turing", BEAVER), ("canon", "1"), ("2c", RULE_30), ("osu", RING), ("celltail", COUNTDOWN), ("didigm", SALLE)];

fn limited(language: &str, source: &str, limit: u64, lacks_colour: bool) -> Viewer {
    let arguments = Arguments { limit: Some(limit), lacks_colour, ..Arguments::default() };
    watch(parse(language, source), &Text::new("test", source), arguments)
}

fn timeline(language: &str, source: &str, limit: u64) -> Timeline {
    limited(language, source, limit, false).timeline
}

/// A viewer that shows nothing but the state.
fn viewer(language: &str, source: &str) -> Viewer {
    let mut viewer = limited(language, source, 1 << 40, false);
    (viewer.panes.shows_listing, viewer.panes.panel) = (false, None);
    viewer
}

fn type_in(viewer: &mut Viewer, keys: &str) -> String {
    type_on(viewer, (60, 16), keys)
}

#[test]
fn a_line_is_shown_under_its_history_with_its_state() {
    let screen = type_in(&mut viewer("turing", BEAVER), "...");
    assert_shows(&screen, &["step 3 | paused | state D", "   0 000", "   3 000", "0111000", "^"]);
}

#[test]
fn a_rule_file_colours_the_cells_and_the_background() {
    let folder = tempfile::tempdir().unwrap();
    let rule = "@RULE Still\n@TABLE\nn_states:2\nneighborhood:Moore\nsymmetries:none\n@COLORS\n0 0 0 255\n1 0 255 0\n";
    std::fs::write(folder.path().join("Still.rule"), rule).unwrap();
    let (life, text) = (Language::named("life").unwrap(), Text::new("test", "x = 1, y = 1, rule = Still\no!"));
    let mut viewer =
        watch(Program::parse_among(life, &text, &[folder.path().into()]).unwrap(), &text, Arguments::default());
    let screen = frame(&mut viewer, 60, 16);
    let count = |index| screen.content.iter().filter(|cell| cell.fg == Color::Indexed(index)).count();
    let (blue, green) = (count(21), count(46));
    assert!(green == 1 && blue > 100, "{green} green and {blue} blue");
}

#[test]
fn a_plane_is_shown_with_its_border_pointer_and_output() {
    assert_shows(&type_in(&mut viewer("didigm", SALLE), ".."), &["step 1 | halted", "20032", "─────", "2232"]);
    assert_shows(&type_in(&mut viewer("osu", RING), "......."), &["tick_>", "output: tick_ ", "heading right"]);
}

#[test]
fn numbers_are_set_apart_and_the_rule_that_fired_is_named() {
    assert_shows(&type_in(&mut viewer("celltail", COUNTDOWN), "..."), &["rule on line 4", " 12 ", "  9 "]);
    assert_shows(&type_in(&mut viewer("celltail", "I=5,3; O=N; N,n&0..(),N: n-1;"), "."), &[" 5 3 ", " 4 2 "]);
}

#[test]
fn a_step_back_restores_the_screen() {
    for (language, source) in PROGRAMS.into_iter().filter(|&(language, _)| language != "didigm") {
        let mut viewer = viewer(language, source);
        let before = type_in(&mut viewer, "....");
        assert_ne!(type_in(&mut viewer, ".."), before);
        assert_eq!(type_in(&mut viewer, ",,"), before, "{language}");
    }
}

#[test]
fn playing_goes_at_the_chosen_speed_and_stops_at_a_halt() {
    let mut viewer = viewer("turing", BEAVER);
    assert_shows(&type_in(&mut viewer, &("+".repeat(18) + " ")), &["step 1,000,000 | playing", "1,000,000 a frame"]);
    assert_shows(&type_in(&mut viewer, " ,"), &["step 999,999 | paused"]);
    assert_shows(&type_in(&mut viewer, "++++++ "), &["step 47,176,870 | halted"]);
    assert_shows(&type_in(&mut viewer, ","), &["step 47,176,869 | paused | state E"]);
    assert_shows(&type_in(&mut viewer, "r"), &["step 0 | paused | state A"]);
}

#[test]
fn panning_leaves_the_pointer_and_following_finds_it() {
    let mut viewer = viewer("turing", "1RA1RA");
    assert_shows(&type_in(&mut viewer, "+++++++++>"), &["step 1,000", "^", "following"]);
    assert!(!type_in(&mut viewer, "hhhhhhhh").contains('^'));
    assert_shows(&type_in(&mut viewer, "f"), &["^"]);
    assert_shows(&type_in(&mut viewer, "a"), &["1:32", "▄"]);
}

#[test]
fn earlier_rows_are_whole_after_zooming_out() {
    let screen = type_in(&mut viewer("turing", "1RA1RA"), "+++++++++++++++>>>>a");
    let row = screen.lines().find(|line| line.starts_with("200000")).unwrap();
    assert!(row.matches('█').count() >= 20, "{screen}");
}

#[test]
fn a_fault_stops_the_run_at_the_last_good_step() {
    let program = parse("didigm", FAULTY);
    let fails =
        |steps| crate::testing::run(&program, crate::engine::Engine::Interp, &Default::default(), steps).is_err();
    let last_good = (0..10).find(|&steps| fails(steps + 1)).unwrap();
    let screen = type_in(&mut viewer("didigm", FAULTY), "+++++++++ ");
    assert!(last_good > 0);
    assert_shows(&screen, &[&format!("step {last_good} | error"), "error: "]);
}

/// The fill of la terre goes from 2 to 4, and then two salles disagree about all of it.
const FAULTY: &str = "=F3\n004300530063\n222344434443\n222344434443\n222344434443\n3\n,\n=F2\n";

#[test]
fn users_text_cannot_drive_the_terminal() {
    let screen = type_in(&mut viewer("osu", "\n\n     \x1b[2J\u{9b}\x07"), "......");
    assert_shows(&screen, &["output: ␛[2J"]);
    assert!(!screen.replace('\n', "").contains(char::is_control));
}

#[test]
fn no_colour_means_none() {
    for (language, source) in PROGRAMS {
        let mut viewer = limited(language, source, 9, true);
        for keys in ["..", "i", "x"] {
            type_in(&mut viewer, keys);
            assert!(frame(&mut viewer, 60, 16).content.iter().all(|cell| [cell.fg, cell.bg] == [Color::Reset; 2]));
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn any_way_to_a_step_gives_its_state(program in 0..PROGRAMS.len() - 1, goals in prop::collection::vec(0..600u64, 1..8)) {
        let (language, source) = PROGRAMS[program];
        let (mut roaming, mut direct) = (timeline(language, source, 500), timeline(language, source, 500));
        for goal in (1..100).map(|index| 3 * index).chain(goals.iter().copied()) {
            let was_at = roaming.step();
            roaming.seek(goal).unwrap();
            catch_up(&mut roaming);
            if roaming.step() > was_at && roaming.end().is_none() {
                roaming.save();
            }
        }
        direct.seek(goals[goals.len() - 1]).unwrap();
        catch_up(&mut direct);
        let [roamed, wanted] = [roaming, direct].map(|timeline| {
            let mut state = Vec::new();
            timeline.simulation.machine.state().inspect(&mut state).unwrap();
            (timeline.step(), timeline.output, state)
        });
        prop_assert_eq!(roamed, wanted);
    }

    #[test]
    fn any_keys_on_any_screen_keep_the_step_count_shown(
        program in 0..PROGRAMS.len(),
        frames in prop::collection::vec(("[ .,<>+rhjklzxaf?csJKBivwe\t\\[\\]-]", 1..60usize, 0..90u16, 0..30u16), 1..25),
    ) {
        let mut viewer = limited(PROGRAMS[program].0, PROGRAMS[program].1, 999, false);
        for (typed, times, width, height) in frames {
            typed.repeat(times).chars().for_each(|typed| viewer.press(key(typed)).unwrap());
            let top: String = frame(&mut viewer, width, height).content.iter().take(11).map(|cell| cell.symbol()).collect();
            let wanted = format!(" step {} ", viewer.timeline.step());
            prop_assert!(width < 11 || height == 0 || top.starts_with(&wanted), "{}", top);
        }
    }
}
