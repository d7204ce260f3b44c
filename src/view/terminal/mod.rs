//! The terminal viewer.

mod camera;
mod listing;
mod panel;
mod panes;
mod scene;
mod screen;
mod session;
#[cfg(test)]
mod tests;
mod viewer;

use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::Subject;
use super::debug_run::DebugRun;
use super::inspector::Inspector;
use super::timeline::Timeline;
use crate::debug::breakpoints::Breakpoints;
use crate::debug::debugger::Debugger;
use crate::debug::profile;
use crate::debug::rulebook::Rulebook;
use crate::lang::FrontEnd;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::quantity::show_count;
use crate::runtime::driver::{Exit, say};
use panel::Panel;
use session::{Session, terminal_fault};
pub use viewer::KEYS;
use viewer::Viewer;

const FRAME: Duration = Duration::from_millis(66);

/// A program's rules, and what the command line asks to be told of them.
pub struct Debugging {
    /// The program.
    pub front_end: Rc<dyn FrontEnd>,
    /// Its rules.
    pub rulebook: Rulebook,
    /// The breakpoints to start with.
    pub breakpoints: Breakpoints,
    /// Whether to list each step's changes: on the screen, and on standard error if that goes elsewhere.
    pub explains: bool,
    /// Whether to show a profile at the end.
    pub profiles: bool,
}

/// Shows `subject`, up to step `limit`, until the user leaves.
pub fn watch(subject: Subject, limit: u64, debugging: Debugging) -> Result<Exit, Fault> {
    let (has_colour, profiles) =
        (std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()), debugging.profiles);
    let mut viewer = open(subject, limit, debugging, has_colour)?;
    let exit = interact(&mut viewer);
    if let Some(profile_run) = viewer.timeline.profile_run.filter(|_| profiles) {
        say(format_args!(
            "up to step {}:\n{}",
            show_count(profile_run.step()),
            profile::table(&profile_run.findings.borrow())
        ));
    }
    exit
}

fn open(subject: Subject, limit: u64, debugging: Debugging, has_colour: bool) -> Result<Viewer, Fault> {
    let Debugging { front_end, mut rulebook, breakpoints, explains, profiles } = debugging;
    let (mut timeline, logs) = (Timeline::new(subject, limit)?, explains && !io::stderr().is_terminal());
    if profiles || logs {
        let interpreter = front_end.interpret(&timeline.subject.setup_to_resume(timeline.snapshot()))?;
        let debugger = Debugger::new(interpreter, rulebook.clone(), Breakpoints::default(), logs);
        timeline.profile_run = Some(DebugRun::new(debugger, timeline.step(), 0, timeline.subject.max_memory));
    }
    // Only the file's name is shown, since the screen has no room for its path.
    let name = &mut Rc::make_mut(&mut rulebook.text).name;
    name.drain(..name.rfind(std::path::is_separator).map_or(0, |end| end + 1));
    // Most who watch a Life pattern did not write its rule file.
    let hides_rules = front_end.included_file().is_some() && breakpoints.is_empty();
    let mut viewer = Viewer::new(timeline, Inspector::new(front_end, rulebook, breakpoints), has_colour);
    viewer.panes.shows_listing &= !hides_rules;
    if explains {
        viewer.panes.panel = Some(Panel::Changes);
    }
    Ok(viewer)
}

fn interact(viewer: &mut Viewer) -> Result<Exit, Fault> {
    let mut session = Session::open()?;
    let mut next_frame = Instant::now();
    loop {
        if Instant::now() >= next_frame {
            next_frame = Instant::now() + FRAME;
            viewer.begin_frame()?;
        }
        viewer.timeline.work_until(next_frame)?;
        viewer.end_frame()?;
        session.draw(|buffer| viewer.draw(buffer))?;
        let mut patience = match viewer.timeline.is_busy() {
            true => Duration::ZERO,
            false if viewer.is_playing => next_frame.saturating_duration_since(Instant::now()),
            false => Duration::from_secs(3600),
        };
        // A key that sets an idle run going gets a frame. Behind a busy one all are taken, so none queue up.
        let was_busy = viewer.timeline.is_busy();
        while viewer.timeline.is_busy() == was_busy
            && event::poll(std::mem::take(&mut patience)).map_err(terminal_fault)?
        {
            let Event::Key(KeyEvent { code, modifiers, kind: KeyEventKind::Press, .. }) =
                event::read().map_err(terminal_fault)?
            else {
                continue;
            };
            match (code, modifiers.contains(KeyModifiers::CONTROL)) {
                (KeyCode::Char('c'), true) => return Ok(Exit::Interrupted),
                (KeyCode::Char('z'), true) => session.suspend()?,
                (KeyCode::Char('q') | KeyCode::Esc, _) => return Ok(Exit::Success),
                (code, _) => viewer.press(code)?,
            }
        }
    }
}
