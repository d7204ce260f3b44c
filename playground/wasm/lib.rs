//! The playground's WebAssembly module. It parses, runs and draws a program for the page.
//!
//! No language is written here. The second group of modules below is tapelift's own source, without the parts that
//! make native code or use a terminal. `page/protocol.ts` lists the requests that the module answers.

mod arguments;
mod diagram;
mod document;
mod exports;
mod picture;
mod probe;
mod problem;
mod replay;
mod run;
mod session;

use tapelift::{debug, engine, ir, lang, lowered, passes, runtime, source, view};

#[path = "../../src"]
#[allow(dead_code, unused_imports, unused_macros, reason = "the page uses only part of each module")]
mod tapelift {
    pub mod debug;
    pub mod ir;
    pub mod lang;
    pub mod lowered;
    pub mod passes;
    #[path = "../runtime/mod.rs"]
    pub mod runtime;
    pub mod source;

    pub mod engine {
        mod program;
        mod simulation;

        pub use program::Program;
        pub use simulation::Simulation;
    }

    pub mod view {
        mod debug_run;
        pub mod inspector;
        pub mod palette;
        pub mod sample;
        pub mod subject;
        pub mod timeline;
    }
}
