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

pub use options::{Dialect, Half, Options, Semantics};
pub use pipeline::{Schema, check, decode};
pub use report::{Report, Verdict};
