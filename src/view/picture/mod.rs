//! A run as a PNG or a GIF.

mod canvas;
mod diagram;
mod encode;
mod finished;
mod margins;
mod plane;
mod request;
mod tour;

use super::Subject;
use super::palette::Palette;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::system;
pub use finished::Picture;
pub use request::{FileFormat, MAX_SIZE, Request};
use tour::Tour;

/// Runs `subject` and draws it. After Ctrl-C, it draws the run so far.
pub fn render(subject: &Subject, request: &Request) -> Result<Picture, Fault> {
    let simulation = subject.start()?;
    // Ctrl-C is caught only now, since starting may wait for standard input and must be easy to stop.
    system::catch_interrupts();
    let state = simulation.machine.state();
    let (is_plane, palette) = (state.view().is_plane(), Palette::for_view(state.view()));
    drop(state);
    let tour = Tour::new(subject, simulation, request.is_verbose);
    match request.format {
        _ if !is_plane => diagram::draw(tour, palette, request),
        FileFormat::Png => plane::draw_still(tour, palette, request),
        FileFormat::Gif => plane::draw_animation(tour, palette, request),
    }
}
