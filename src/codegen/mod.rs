//! IR to native code, through Cranelift. The same code serves the JIT and object files.
//!
//! A program becomes an *image*, a description without the rules, which its engine loads, and some *kernels*, native
//! functions that the engine asks for as it needs them. Each engine's folder has a file for each kind of kernel.

mod circuit;
mod generator;
mod lanes;
mod line;
mod memory;
mod plane;
mod tape;
mod target;
mod terms;
mod unit;
mod walker;

pub use generator::Generator;
pub use tape::reach as tape_reach;
pub use target::{Target, internal_error};
pub use unit::{Listing, Unit};

use crate::ir::{Classified, classify};
use crate::lowered::Lowered;
use crate::runtime;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::kernels::Loader;

/// A program's code generator, and the engine that runs its code.
pub struct Backend {
    /// The code generator.
    pub generator: Box<dyn Generator>,
    /// What the loader reads: the generator's image, and then the notation.
    pub image: Vec<u8>,
    /// The engine's loader, for the JIT.
    pub loader: Loader,
    /// The engine's entry point in the linked runtime.
    pub entry_symbol: &'static str,
}

impl Backend {
    /// Chooses the engine for a verified program.
    pub fn new(program: &Lowered) -> Result<Self, Fault> {
        let notation = program.notation_bytes();
        let (generator, loader, entry_symbol): (_, Loader, _) = match classify(&program.ir).map_err(internal_error)? {
            Classified::Tape(parts) => (tape::generator(parts), runtime::notation::tape::load, "tapelift_run_tape"),
            Classified::Line(parts) => (line::generator(parts), runtime::notation::line::load, "tapelift_run_line"),
            Classified::Plane(parts) => {
                (plane::generator(parts, &notation), runtime::notation::plane::load, "tapelift_run_plane")
            }
            Classified::Walker(parts) => {
                (walker::generator(parts), runtime::notation::walker::load, "tapelift_run_walker")
            }
            Classified::Terms(parts) => (terms::generator(parts), runtime::notation::terms::load, "tapelift_run_terms"),
        };
        Ok(Self { image: [generator.image(), notation].concat(), generator, loader, entry_symbol })
    }
}
