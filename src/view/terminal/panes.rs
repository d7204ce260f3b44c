//! The debugger's part of the screen: the source, the cursor and the panel, and the keys that work them.

use ratatui::buffer::Buffer;
use ratatui::crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::listing::{Highlights, Listing};
use super::panel::{Panel, PanelText, Reporter, place};
use super::screen::{fitting_length, put};
use crate::debug::journal::Place;
use crate::debug::rulebook::RuleId;
use crate::runtime::base::printable::printable;
use crate::runtime::base::view::View;
use crate::view::inspector::Inspector;
use crate::view::sample::pointer;
use crate::view::timeline::Timeline;

/// The lines of a panel with its title, unless it lists a row.
const PANEL_HEIGHT: u16 = 9;

/// The cursor stays this near the origin, so that its neighbours have coordinates.
const FARTHEST: i64 = 1 << 62;

/// The debugger, and what it shows.
pub struct Panes {
    /// What it knows.
    pub inspector: Inspector,
    /// Whether the listing is shown.
    pub shows_listing: bool,
    /// What is shown under the state.
    pub panel: Option<Panel>,
    listing: Listing,
    cursor: (i64, i64),
    /// Whether the cursor has just been turned on, and is to go to where a pointer last acted.
    seeks_pointer: bool,
    /// The rule that a breakpoint would be set on.
    selected: Option<RuleId>,
    /// The step, the cursor and the panel when the selection last followed them.
    followed: Option<(u64, (i64, i64), Option<Panel>)>,
    /// The lines of the panel that are scrolled out at its top.
    scrolled: usize,
}

impl Panes {
    /// Shows the source if the author wrote the rules, and every cell's values if those are more than colours.
    pub fn new(inspector: Inspector, view: &dyn View) -> Self {
        let (listing, extent) = (Listing::new(&inspector.journal.rulebook), view.extent());
        let origin = |start: i64, length: u64| 0.clamp(start, start.saturating_add_unsigned(length.max(1) - 1));
        let cursor = pointer(view).unwrap_or((origin(extent.left, extent.width), origin(extent.top, extent.height)));
        Self {
            shows_listing: listing.is_source || !inspector.breakpoints.is_empty(),
            panel: view.holds_values().then_some(Panel::Row),
            inspector,
            listing,
            cursor: within_reach(cursor),
            seeks_pointer: false,
            selected: None,
            followed: None,
            scrolled: 0,
        }
    }

    /// Whether anything is shown that needs the rules of the last step.
    pub fn is_open(&self) -> bool {
        self.shows_listing || self.panel.is_some()
    }

    /// The cursor's column and row, if it is shown.
    pub fn cursor(&self) -> Option<(i64, i64)> {
        matches!(self.panel, Some(Panel::Cell | Panel::Row | Panel::Why)).then_some(self.cursor)
    }

    /// Moves the cursor.
    pub fn move_cursor(&mut self, dx: i64, dy: i64) {
        self.put_cursor((self.cursor.0.saturating_add(dx), self.cursor.1.saturating_add(dy)));
    }

    fn put_cursor(&mut self, cell: (i64, i64)) {
        (self.cursor, self.seeks_pointer) = (within_reach(cell), false);
    }

    /// Does what a key asks, if it is one of the debugger's.
    pub fn press(&mut self, key: KeyCode) {
        let had_cursor = self.cursor().is_some();
        let mut toggle = |panel| self.panel = (self.panel != Some(panel)).then_some(panel);
        match key {
            KeyCode::Char('i') => toggle(Panel::Cell),
            KeyCode::Char('v') => toggle(Panel::Row),
            KeyCode::Char('w') => toggle(Panel::Why),
            KeyCode::Char('e') => toggle(Panel::Changes),
            KeyCode::Char('s') => self.shows_listing ^= true,
            KeyCode::Char('J') => self.select_next(1),
            KeyCode::Char('K') => self.select_next(-1),
            KeyCode::Char('B') => self.toggle_breakpoint(),
            KeyCode::Char(']') | KeyCode::PageDown => self.scrolled += usize::from(PANEL_HEIGHT / 2),
            KeyCode::Char('[') | KeyCode::PageUp => {
                self.scrolled = self.scrolled.saturating_sub(usize::from(PANEL_HEIGHT / 2))
            }
            KeyCode::Tab => self.go_to_next_change(),
            _ => {}
        }
        self.seeks_pointer |= !had_cursor && self.cursor().is_some() && key != KeyCode::Tab;
    }

    fn select_next(&mut self, way: isize) {
        let order = self.inspector.journal.rulebook.in_source_order();
        let present = order.iter().position(|&rule| Some(rule) == self.selected);
        let next = present.map_or(0, |index| index.saturating_add_signed(way));
        (self.selected, self.shows_listing) = (order.get(next).copied().or(self.selected), true);
    }

    fn toggle_breakpoint(&mut self) {
        self.select_next(0);
        let rules = &mut self.inspector.breakpoints.rules;
        if let Some(rule) = self.selected
            && !rules.remove(&rule)
        {
            rules.insert(rule);
        }
    }

    /// Puts the cursor on the next cell that the last step changed, in reading order.
    fn go_to_next_change(&mut self) {
        let cells = self.inspector.journal.changes.iter().filter_map(|change| cell(change.place));
        let is_behind = |order| self.cursor().is_some_and(|(x, y)| order <= (y, x));
        if let Some(next) = cells.min_by_key(|&(x, y)| (is_behind((y, x)), y, x)) {
            self.put_cursor(next);
        }
        self.panel = self.cursor().and(self.panel).or(Some(Panel::Cell));
    }

    /// Draws the panel at the foot of `area` and the listing on its right. Gives what is left for the state.
    pub fn draw(&mut self, buffer: &mut Buffer, mut area: Rect, timeline: &Timeline, marker: Style) -> Rect {
        if !self.is_open() {
            return area;
        }
        self.inspector.catch_up(timeline);
        let (state, step) = (timeline.simulation.machine.state(), timeline.step());
        if self.inspector.is_informed()
            && std::mem::take(&mut self.seeks_pointer)
            && let Some(pointer) = pointer(state.view())
        {
            self.put_cursor(
                self.inspector.journal.firings.first().and_then(|firing| cell(firing.place)).unwrap_or(pointer),
            );
        }
        let is_new = self.inspector.is_informed()
            && self.followed.replace((step, self.cursor, self.panel)) != Some((step, self.cursor, self.panel));
        self.scrolled = if is_new { 0 } else { self.scrolled };
        let mut near_miss = None;
        if let Some(panel) = self.panel {
            let height = (area.height / 2).min(if panel == Panel::Row { u16::MAX } else { PANEL_HEIGHT });
            let mut reporter =
                Reporter { view: state.view(), step, inspector: &mut self.inspector, cursor: self.cursor };
            let contents = reporter.contents(panel, height.saturating_sub(1).into());
            area.height -= height;
            self.draw_panel(buffer, Rect { y: area.bottom(), height, ..area }, &contents, panel != Panel::Row);
            near_miss = contents.near_miss;
        }
        let fired = self.inspector.journal.rules_fired();
        if is_new {
            let used = self.cursor().and_then(|cursor| self.inspector.rules_used(place(state.view(), cursor)).next());
            let still_firing = self.selected.filter(|rule| fired.contains(rule));
            let stopped_at = fired.iter().copied().find(|rule| self.inspector.breakpoints.rules.contains(rule));
            let wanted = near_miss.as_ref().map(|miss| miss.rule).or(stopped_at).or(used).or(still_firing);
            self.selected = wanted.or(fired.first().copied()).or(self.selected);
        }
        let width = if self.shows_listing { self.listing.width(area.width) } else { 0 };
        area.width -= width;
        if width > 0 {
            let breakpoints = self.inspector.breakpoints.rules.iter().copied().collect();
            let highlights =
                Highlights { fired, breakpoints, selected: self.selected, fault: near_miss.and_then(|miss| miss.part) };
            let pane = Rect { x: area.right(), width, ..area };
            self.listing.draw(buffer, pane, &self.inspector.journal.rulebook, &highlights, marker);
        }
        area
    }

    fn draw_panel(&mut self, buffer: &mut Buffer, area: Rect, PanelText { title, lines, .. }: &PanelText, wraps: bool) {
        let (width, height) = (usize::from(area.width).max(8), usize::from(area.height).saturating_sub(1));
        let mut rows = Vec::new();
        for line in lines {
            let (line, mut indent) = (printable(line), "");
            let mut rest = line.as_str();
            while !rest.is_empty() {
                let row;
                (row, rest) = rest.split_at(fitting_length(rest, width - if wraps { indent.len() } else { 3 }, wraps));
                rows.push(format!("{indent}{row}{}", if wraps || rest.is_empty() { "" } else { "..." }));
                (rest, indent) = (if wraps { rest } else { "" }, "    ");
            }
        }
        self.scrolled = self.scrolled.min(rows.len().saturating_sub(height));
        let more = if rows.len() > height { " ([ and ] scroll)" } else { "" };
        put(buffer, area, (0, 0), &"─".repeat(width), Style::new().dim());
        put(buffer, area, (1, 0), &format!(" {title}{more} "), Style::new().not_dim().bold());
        (1..).zip(&rows[self.scrolled..]).for_each(|(y, row)| put(buffer, area, (0, y), row, Style::new()));
    }
}

/// The column and row of a place that is one cell.
fn cell(place: Place) -> Option<(i64, i64)> {
    match place {
        Place::OnLine(x) => Some((i64::try_from(x).ok()?, 0)),
        Place::OnPlane { x, y } => Some((x, y)),
        _ => None,
    }
}

fn within_reach((x, y): (i64, i64)) -> (i64, i64) {
    (x.clamp(-FARTHEST, FARTHEST), y.clamp(-FARTHEST, FARTHEST))
}
