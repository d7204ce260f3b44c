//! Taking the terminal over, and giving it back however the viewer ends.

use std::io;

use ratatui::DefaultTerminal;
use ratatui::buffer::Buffer;
use ratatui::crossterm::{cursor, execute};

use crate::platform::before_fatal_signal;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::system::suspend_job;

/// A failure to use the terminal.
pub fn terminal_fault(cause: io::Error) -> Fault {
    Fault::new(format!("cannot use the terminal: {cause}"))
}

/// The terminal in raw mode, on its alternate screen. A drop, a panic or a fatal signal restores it.
pub struct Session(DefaultTerminal);

impl Session {
    /// Takes the terminal over.
    pub fn open() -> Result<Self, Fault> {
        let clean_up = || {
            let no_more_frames = io::stdout().lock();
            restore();
            no_more_frames
        };
        before_fatal_signal(clean_up).map_err(terminal_fault)?;
        take_over().map(Self)
    }

    /// Draws a frame at the terminal's present size.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer)) -> Result<(), Fault> {
        self.0.draw(|frame| draw(frame.buffer_mut())).map(drop).map_err(terminal_fault)
    }

    /// Does what Ctrl-Z would outside raw mode, and returns when the job goes on.
    pub fn suspend(&mut self) -> Result<(), Fault> {
        restore();
        suspend_job();
        take_over().map(|terminal| self.0 = terminal)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        restore();
    }
}

fn take_over() -> Result<DefaultTerminal, Fault> {
    ratatui::try_init().inspect_err(|_| restore()).map_err(terminal_fault)
}

/// A terminal that refuses this has gone, so failures are of no interest.
fn restore() {
    let _ = ratatui::try_restore();
    let _ = execute!(io::stdout(), cursor::Show);
}
