//! tapelift beside its peers: `cargo bench`, or `cargo bench -- WORD` for the cases whose name holds a word.
//! `^WORD` leaves those out, and `--save` writes the figures into the manual.
//!
//! `docs/reference/performance.md` gives the method and its biases.

mod batch;
mod golly;
mod harness;
mod hashlife;
mod inputs;
mod life;
mod lifelib;
mod line;
mod plane;
mod process;
mod record;
mod report;
mod setup;
mod side;
mod sizes;
mod strategy;
mod tape;
mod terms;
mod timing;
mod walker;

fn main() {
    let mut bench = harness::Bench::from_command_line();
    for cases in [
        tape::cases,
        batch::cases,
        line::cases,
        plane::cases,
        life::cases,
        golly::cases,
        walker::cases,
        terms::cases,
        hashlife::cases,
        strategy::cases,
        sizes::cases,
    ] {
        cases(&mut bench);
    }
    bench.record.finish();
}
