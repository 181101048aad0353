//! Proves two SQL queries equivalent, or finds a small database on which they differ.
//!
//! ```
//! use bagproof::{Options, Verdict, check};
//!
//! let schema = "CREATE TABLE emp (id int PRIMARY KEY, pay int)";
//! let report = check(schema, "SELECT id, MAX(pay) FROM emp GROUP BY id", "SELECT * FROM emp", &Options::default());
//! assert_eq!(report.verdict, Verdict::Equivalent);
//! ```
//!
//! [`check`] takes three texts and returns a [`Report`]. A [`Schema`] is parsed once for many checks, and finds the
//! [overlap](Schema::overlap) in a workload. Nothing here does I/O or reads a clock, and the same input always gives
//! the same report.
#![warn(missing_docs)]

mod eval;
mod options;
mod overlap;
mod pipeline;
mod plan;
mod prove;
#[cfg(test)]
mod random;
mod refute;
pub mod report;
mod solver;
mod sql;
mod symbolic;
mod unf;
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "natively only its tests call it"))]
mod wasm;

pub use options::{Dialect, Half, Options, Semantics};
pub use pipeline::{Schema, check, decode};
pub use report::{Report, Verdict};

#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct Guide;
