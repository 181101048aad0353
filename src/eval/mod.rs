//! Runs a plan on a small database, exactly as PostgreSQL would.
//!
//! PostgreSQL leaves two things open: how ties break, and in which order it evaluates expressions that may raise an
//! error. [`Program::outcomes`] answers for every such choice, or stops.

mod aggregate;
mod audit;
mod cast;
mod coverage;
mod datetime;
mod decimal;
mod folding;
mod function;
mod join;
mod machine;
mod number;
mod program;
mod reads;
mod relation;
mod text;
mod ties;
mod window;

pub use cast::cast;
pub use coverage::Coverage;
pub use function::apply;
pub use machine::{is_plain_uuid, on_row};
pub use program::{Outcome, Outcomes, Program};
pub use reads::of_exprs as columns_read;
pub use ties::compare_rows;

/// Why evaluation gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// PostgreSQL raises this error, or may under some order of evaluation.
    #[error("{0}")]
    Error(&'static str),
    /// The result rests on this, which is not known.
    #[error("the result depends on {0}")]
    Uncertain(&'static str),
    #[error("the query takes too much work on this database")]
    Budget,
}

pub type Eval<T> = Result<T, Stop>;

/// Arguments for which a function is not modelled.
const UNMODELLED: Stop = Stop::Uncertain("a call that is not modelled for such arguments");
const OPAQUE: Stop = Stop::Uncertain("values of a type that is not modelled");
const DIVISION_BY_ZERO: Stop = Stop::Error("division by zero");
