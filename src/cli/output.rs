//! Where a command's product goes.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::runtime::base::fault::Fault;
use crate::runtime::base::os::atomic_file;
use crate::runtime::base::os::stdout::Stdout;
use crate::runtime::driver::output_written;

/// Writes to `path` whole or not at all, or to standard output if it is `-` or absent.
pub fn write(path: Option<&Path>, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    if let Some(path) = path.filter(|&path| path != Path::new("-")) {
        return atomic_file::write(path, fill);
    }
    let mut stdout = BufWriter::new(Stdout::open());
    output_written(fill(&mut stdout).and_then(|()| stdout.flush()))
}
