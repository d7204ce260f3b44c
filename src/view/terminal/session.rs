//! Taking the terminal over, and giving it back however the viewer ends.

use std::io;

use ratatui::DefaultTerminal;
use ratatui::buffer::Buffer;
use ratatui::crossterm::{cursor, execute};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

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
        let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM]).map_err(terminal_fault)?;
        // A thread of its own answers even in the middle of a long step.
        std::thread::spawn(move || {
            for signal in &mut signals {
                let _no_more_frames = io::stdout().lock();
                restore();
                let _ = emulate_default_handler(signal);
            }
        });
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
