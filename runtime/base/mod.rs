//! What every engine stands on: the contract with the run loop, faults, the codec, threads and the operating system.

pub mod checksum;
pub mod codec;
pub mod cpu;
pub mod fault;
pub mod hash;
pub mod host;
pub mod kernels;
pub mod machine;
pub mod os;
pub mod period;
pub mod pool;
pub mod print_limits;
pub mod printable;
pub mod quantity;
pub mod random;
pub mod setup;
pub mod sort;
mod status;
pub mod text;
pub mod view;
