//! Proves two SQL queries equivalent, or finds a small database on which they differ.
#![allow(dead_code, unused_imports)]

mod eval;
mod options;
mod pipeline;
mod plan;
mod refute;
pub mod report;
mod solver;
mod sql;
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "natively only its tests call it"))]
mod wasm;

pub use options::{Dialect, Half, Options, Semantics};
pub use pipeline::{Schema, check, decode};
pub use report::{Report, Verdict};
