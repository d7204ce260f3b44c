//! The viewer's state, its keys and its layout. Nothing here touches a terminal.

use ratatui::buffer::Buffer;
use ratatui::crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::camera::Camera;
use super::panes::Panes;
use super::scene::{History, Scene};
use super::screen::{Painter, put, terminal_colour};
use crate::runtime::base::fault::Fault;
use crate::runtime::base::quantity::show_count;
use crate::view::inspector::Inspector;
use crate::view::palette::{MARKER, Palette};
use crate::view::timeline::Timeline;

/// The list of keys, for `--help` and for `?`.
pub const KEYS: &str = "\
Keys:
  space            play or pause
  . ,              one step forwards or back (also n and b)
  > <              one frame's steps forwards or back
  + -              more or fewer steps in a frame
  c                run at full speed to a breakpoint, or to the end
  r                back to the start
  arrows, h j k l  move the cursor, or pan; up and down scroll a line's rows
  z x a            zoom in, out, or to show all
  f                follow the pointer, or stop following
  s                the source: > marks rules that just fired, and * breakpoints
  J K              select the next or the previous rule
  B                set or clear a breakpoint on the selected rule
  i                the cursor: a cell's whole value, and the rule that it used
  tab              move the cursor to the next cell that changed
  v                the values of all cells in the cursor's row
  w                why the cell under the cursor matches no rule
  e                the changes that the last step made
  [ ]              scroll those lines
  ?                show or hide the keys
  q                quit";

const HINT: &str = "space play  . , step  c run  s source  i cursor  w why  z x zoom  ? keys  q quit";

/// Speeds run 1, 2, 5, 10 and so on, and this is the place of 10^18.
const FASTEST: u32 = 3 * 18;

/// The most lines of streamed output that are shown.
const OUTPUT_LINES: usize = 3;

/// A run, and how it is being looked at.
pub struct Viewer {
    /// The run.
    pub timeline: Timeline,
    /// Whether each frame moves the run on.
    pub is_playing: bool,
    /// The debugger.
    pub panes: Panes,
    /// Whether playing goes as fast as it can, whatever the speed.
    is_at_full_speed: bool,
    /// Why the last key could not be obeyed.
    refusal: Option<String>,
    /// Which of the speeds 1, 2, 5, 10 and so on is in use.
    speed_index: u32,
    camera: Camera,
    is_following: bool,
    /// What the camera is to do once, in the next frame.
    camera_move: Option<CameraMove>,
    shows_keys: bool,
    is_plane: bool,
    history: History,
    palette: Palette,
    has_colour: bool,
    /// The columns that a cell takes when shown by name. It never shrinks, so that cells keep their places.
    cell_width: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CameraMove {
    Find,
    ShowAll,
}

impl Viewer {
    /// A paused viewer.
    pub fn new(timeline: Timeline, inspector: Inspector, has_colour: bool) -> Self {
        let state = timeline.simulation.machine.state();
        let (is_plane, palette) = (state.view().is_plane(), Palette::for_view(state.view()));
        // On a plane without a pointer, following would chase the first thing that flies off.
        let is_following = !is_plane || state.head().is_some();
        let panes = Panes::new(inspector, state.view());
        drop(state);
        Self {
            timeline,
            is_playing: false,
            panes,
            is_at_full_speed: false,
            refusal: None,
            speed_index: 0,
            camera: Camera::default(),
            is_following,
            camera_move: Some(CameraMove::Find),
            shows_keys: false,
            is_plane,
            history: History::default(),
            palette,
            has_colour,
            cell_width: 1,
        }
    }

    /// Steps in a frame.
    fn speed(&self) -> u64 {
        [1, 2, 5][self.speed_index as usize % 3] * 10u64.pow(self.speed_index / 3)
    }

    /// Moves the goal on, if playing. A run that cannot keep up does not fall further and further behind.
    pub fn begin_frame(&mut self) -> Result<(), Fault> {
        self.timeline.keep_previous(self.wants_rules())?;
        if !self.is_playing || self.is_rewinding() {
            return Ok(());
        }
        self.run_on(self.timeline.step(), if self.is_at_full_speed { u64::MAX } else { self.speed() })
    }

    /// Whether to find out which rules fire in the steps that are shown.
    fn wants_rules(&self) -> bool {
        self.panes.is_open() && !(self.is_playing && self.panes.inspector.is_slow())
    }

    /// Whether the run is on its way back, so that its present step is not one to show.
    fn is_rewinding(&self) -> bool {
        self.timeline.step() < self.timeline.shown_step()
    }

    /// Sets out for `steps` after step `from`, or for a breakpoint on the way.
    fn run_on(&mut self, from: u64, steps: u64) -> Result<(), Fault> {
        let inspector = &self.panes.inspector;
        if !inspector.breakpoints.is_empty() && self.timeline.breakpoint_run.is_none() {
            match inspector.breakpoint_run(&self.timeline, from) {
                Ok(breakpoint_run) => self.timeline.breakpoint_run = Some(breakpoint_run),
                Err(fault) => {
                    (self.refusal, self.is_playing) = (Some(format!("cannot look for breakpoints: {fault}")), false);
                    return Ok(());
                }
            }
        }
        self.timeline.seek(from.saturating_add(steps))
    }

    /// Does what a key asks.
    pub fn press(&mut self, key: KeyCode) -> Result<(), Fault> {
        self.shows_keys = key == KeyCode::Char('?') && !self.shows_keys;
        self.refusal = None;
        match key {
            KeyCode::Char(' ' | 'p') if self.is_playing => self.jump(0)?,
            KeyCode::Char(' ' | 'p') => self.play(false)?,
            KeyCode::Char('c') => self.play(true)?,
            KeyCode::Char('.' | 'n') => self.jump(1)?,
            KeyCode::Char(',' | 'b') => self.jump(-1)?,
            KeyCode::Char('>') => {
                let from = self.pause();
                self.run_on(from, self.speed())?;
            }
            KeyCode::Char('<') => self.jump(-i128::from(self.speed()))?,
            KeyCode::Char('r') | KeyCode::Home => self.jump(-i128::from(u64::MAX))?,
            KeyCode::Char('+' | '=') => self.speed_index = FASTEST.min(self.speed_index + 1),
            KeyCode::Char('-' | '_') => self.speed_index = self.speed_index.saturating_sub(1),
            KeyCode::Char('h') | KeyCode::Left => self.pan(0, -1),
            KeyCode::Char('l') | KeyCode::Right => self.pan(0, 1),
            KeyCode::Char('k') | KeyCode::Up => self.pan(1, -1),
            KeyCode::Char('j') | KeyCode::Down => self.pan(1, 1),
            KeyCode::Char('z') => self.camera.zoom_out(-1),
            KeyCode::Char('x') => self.camera.zoom_out(1),
            KeyCode::Char('a') => self.camera_move = Some(CameraMove::ShowAll),
            KeyCode::Char('f') => self.is_following ^= true,
            // A run to a breakpoint knows only the breakpoints that it started with.
            KeyCode::Char('B') => {
                self.jump(0)?;
                self.panes.press(key);
            }
            _ => self.panes.press(key),
        }
        self.timeline.keep_previous(self.wants_rules())
    }

    /// Pauses. Gives the step shown, or the one that earlier keys asked for.
    fn pause(&mut self) -> u64 {
        self.timeline.breakpoint_run = None;
        if std::mem::take(&mut self.is_playing) { self.timeline.shown_step() } else { self.timeline.goal() }
    }

    fn play(&mut self, is_at_full_speed: bool) -> Result<(), Fault> {
        self.jump(0)?;
        (self.is_playing, self.is_at_full_speed) = (true, is_at_full_speed);
        self.timeline.go_on();
        Ok(())
    }

    /// Pauses, and goes `steps` on without heed to breakpoints.
    fn jump(&mut self, steps: i128) -> Result<(), Fault> {
        let step = (i128::from(self.pause()) + steps).clamp(0, u64::MAX.into()) as u64;
        self.timeline.seek(step)
    }

    fn pan(&mut self, axis: usize, sign: i8) {
        if axis == 1 && !self.is_plane {
            return self.history.scroll_back(-2 * isize::from(sign));
        } else if self.panes.cursor().is_some() {
            let distance = i64::from(sign) * self.camera.stride() as i64;
            return if axis == 0 { self.panes.move_cursor(distance, 0) } else { self.panes.move_cursor(0, distance) };
        }
        self.is_following = false;
        self.camera.pan(axis, sign.into());
    }

    /// Stops playing if the run cannot go on, and then looks for the rules that playing had no time for.
    pub fn end_frame(&mut self) -> Result<(), Fault> {
        self.is_playing &= self.timeline.end().is_none() && !self.timeline.has_stopped();
        self.timeline.keep_previous(self.wants_rules())
    }

    /// Draws a frame on a blank `buffer` of any size.
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let (screen, notes) = (buffer.area, if self.shows_keys { Vec::new() } else { self.notes(buffer.area.width) });
        let field = Rect { y: screen.y + 1, height: screen.height.saturating_sub(2 + notes.len() as u16), ..screen };
        if self.shows_keys {
            KEYS.lines().enumerate().for_each(|(y, line)| put(buffer, field, (0, y), line, Style::new()));
        } else {
            let marker = Style::new().fg(terminal_colour(MARKER, self.has_colour));
            let field = self.panes.draw(buffer, field, &self.timeline, marker);
            self.draw_cells(buffer, field);
        }
        for (y, note) in (usize::from(field.bottom())..).zip(&notes) {
            put(buffer, screen, (0, y), note, Style::new());
        }
        put(buffer, screen, (0, usize::from(screen.height.max(2)) - 1), HINT, Style::new().dim());
        let status = format!("{:1$}", self.status(), screen.width.into());
        put(buffer, screen, (0, 0), &status, Style::new().reversed());
    }

    fn draw_cells(&mut self, buffer: &mut Buffer, field: Rect) {
        let (step, state) = (self.timeline.step(), self.timeline.simulation.machine.state());
        // One line is kept for a border or a caret.
        let (view, lines, camera_move) = (state.view(), field.height.saturating_sub(1), self.camera_move.take());
        let (gutter, cursor, is_rewinding) = (self.gutter(), self.panes.cursor(), self.is_rewinding());
        let columns = field.width.saturating_sub(gutter as u16);
        // Wider names leave room for fewer cells, so the frame is then laid out again.
        loop {
            if camera_move == Some(CameraMove::ShowAll) {
                self.camera.fit(view.extent(), columns / self.cell_width, lines);
            }
            let cell_width = self.camera.shows_names().then_some(self.cell_width);
            self.camera.resize(columns / cell_width.unwrap_or(1), lines);
            // Following would fight the cursor for the camera, unless there is room for every cell.
            let is_free = cursor.is_none() || !self.is_plane && view.extent().width <= self.camera.grid().area.width;
            if (self.is_following && is_free || camera_move == Some(CameraMove::Find)) && !is_rewinding {
                self.camera.follow(view);
            }
            cursor.into_iter().for_each(|cursor| self.camera.reveal(cursor));
            let grid = self.camera.grid();
            let mut scene = if self.is_plane {
                Scene::of_plane(view, grid, &mut self.palette)
            } else {
                if !is_rewinding {
                    self.history.record(step, view, grid, &mut self.palette);
                }
                self.history.scene(grid, self.palette.background)
            };
            let present_row = scene.rows.len().checked_sub(1).filter(|_| self.history.shows_present());
            let row_of = |y| if self.is_plane { grid.rows_of(y, 1).next() } else { present_row };
            scene.cursor = cursor.and_then(|(x, y)| grid.columns_of(x, 1).next().zip(row_of(y)));
            let mut pen = Painter::new(&scene, view, &mut self.palette, self.has_colour);
            if cell_width.is_none_or(|width| pen.cell_width() <= width) {
                return pen.draw(&scene, buffer, field, gutter, cell_width);
            }
            self.cell_width = pen.cell_width();
        }
    }

    /// The columns for the labels of rows, and a space.
    fn gutter(&self) -> usize {
        let rows = self.camera.grid().area;
        let largest = if self.is_plane { rows.top.unsigned_abs() + rows.height } else { self.timeline.step() };
        let sign = usize::from(self.is_plane);
        largest.max(9999).to_string().len() + sign + 1
    }

    /// The top line.
    fn status(&self) -> String {
        let (end, goal) = (self.timeline.end(), show_count(self.timeline.goal()));
        let motion = match &end {
            _ if let Some(reason) = self.timeline.stop() => reason.to_owned(),
            Some(end) => end.split(':').next().unwrap_or(end).to_owned(),
            None if self.is_playing && self.is_at_full_speed => "running".to_owned(),
            None if self.is_playing => "playing".to_owned(),
            None if self.timeline.is_busy() => format!("going to {goal}"),
            None => "paused".to_owned(),
        };
        let stride = self.camera.stride();
        let parts = [
            Some(format!("step {}", show_count(self.timeline.step()))),
            Some(motion),
            self.timeline.simulation.machine.state().view().caption().filter(|caption| end.as_ref() != Some(caption)),
            Some(format!("{} a frame", show_count(self.speed()))),
            (stride > 1).then(|| format!("1:{}", show_count(stride))),
            Some(if self.is_following {
                "following".to_owned()
            } else {
                format!("from column {}", self.camera.grid().area.left)
            }),
        ];
        format!(" {}", parts.into_iter().flatten().collect::<Vec<_>>().join(" | "))
    }

    /// The lines under the cells: the end of the output, and any error or warning.
    fn notes(&self, width: u16) -> Vec<String> {
        const LABEL: &str = "output: ";
        let output = String::from_utf8_lossy(&self.timeline.output);
        let tail = |line: &str| {
            let mut room = usize::from(width).saturating_sub(LABEL.len());
            let mut overflows = |character: char| {
                let left = room.checked_sub(Span::raw(character.to_string()).width());
                left.map(|left| room = left).is_none()
            };
            format!("{LABEL}{}", line.rsplit(&mut overflows).next().unwrap_or(line))
        };
        let mut notes: Vec<_> = output.lines().rev().take(OUTPUT_LINES).map(tail).collect();
        notes.reverse();
        let error = self.timeline.end().filter(|end| end.starts_with("error"));
        let trouble = error
            .or(self.refusal.clone())
            .or_else(|| self.timeline.warning.as_ref().map(|warning| format!("warning: {warning}")));
        notes.extend(trouble.iter().flat_map(|trouble| trouble.lines().take(2)).map(str::to_owned));
        notes
    }
}
