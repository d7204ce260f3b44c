//! Opening a viewer, typing into it and reading its screen.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::crossterm::event::KeyCode;
use ratatui::layout::Rect;

use crate::debug::breakpoints::Breakpoints;
use crate::engine::Program;
use crate::runtime::driver::options::Options;
use crate::source::Text;
use crate::view::compile;
use crate::view::terminal::viewer::Viewer;
use crate::view::terminal::{Debugging, open};
use crate::view::timeline::Timeline;

/// What `watch` is given besides its program.
#[derive(Default)]
pub struct Arguments<'a> {
    pub input: Option<&'a str>,
    pub limit: Option<u64>,
    pub breakpoints: &'a [&'a str],
    pub profiles: bool,
    pub lacks_colour: bool,
}

pub fn watch(program: Program, text: &Text, arguments: Arguments<'_>) -> Viewer {
    let options = Options { input: arguments.input.map(Into::into), ..Options::default() };
    let (subject, rulebook) = (compile(&program, &options).unwrap(), program.front_end.rulebook(text));
    let breakpoints = Vec::from_iter(arguments.breakpoints.iter().map(|text| text.parse().unwrap()));
    let breakpoints = Breakpoints::find(&breakpoints, &rulebook).unwrap();
    let debugging = Debugging {
        front_end: program.front_end,
        rulebook,
        breakpoints,
        explains: false,
        profiles: arguments.profiles,
    };
    open(subject, arguments.limit.unwrap_or(1 << 40), debugging, !arguments.lacks_colour).unwrap()
}

pub fn catch_up(timeline: &mut Timeline) {
    while timeline.is_busy() {
        timeline.work_until(Instant::now()).unwrap();
    }
}

pub fn frame(viewer: &mut Viewer, width: u16, height: u16) -> Buffer {
    viewer.begin_frame().unwrap();
    catch_up(&mut viewer.timeline);
    viewer.end_frame().unwrap();
    catch_up(&mut viewer.timeline);
    let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
    viewer.draw(&mut buffer);
    buffer
}

pub fn key(character: char) -> KeyCode {
    if character == '\t' { KeyCode::Tab } else { KeyCode::Char(character) }
}

/// Presses each key, with a frame before and after it, and gives the last frame's text.
pub fn type_on(viewer: &mut Viewer, (width, height): (u16, u16), keys: &str) -> String {
    let mut last = if viewer.is_playing { Buffer::default() } else { frame(viewer, width, height) };
    for character in keys.chars() {
        viewer.press(key(character)).unwrap();
        last = frame(viewer, width, height);
    }
    let line = |cells: &[ratatui::buffer::Cell]| String::from_iter(cells.iter().map(|cell| cell.symbol())) + "\n";
    last.content.chunks(width.into()).map(line).collect()
}

#[track_caller]
pub fn assert_shows(screen: &str, wanted: &[&str]) {
    assert!(wanted.iter().all(|text| screen.contains(text)), "wanted {wanted:?} on\n{screen}");
}
