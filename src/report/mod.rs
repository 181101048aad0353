//! The result of a check, as it is serialised. The page's TypeScript types are generated from these.

mod counterexample;
mod overlap;
mod proof;

pub use counterexample::*;
pub use overlap::*;
pub use proof::*;
use serde::Serialize;

pub use crate::plan::{Position, Span};
use crate::{Dialect, Semantics};

/// The answer to "do these two queries return the same result?"
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved, for every database that satisfies the schema and on which neither query raises an error.
    Equivalent,
    /// The report holds a database on which the results differ.
    Different,
    /// Neither a proof nor a counterexample was found.
    Unknown,
    /// The input is not valid, or is past a limit.
    Error,
}

/// One of the three texts of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Input {
    /// The schema.
    Schema,
    /// The first query.
    Q1,
    /// The second query.
    Q2,
}

/// A stretch of one of the three texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Place {
    /// Which text.
    pub input: Input,
    /// Where in it.
    pub span: Span,
}

/// Everything that a check found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// The semantics under which it holds.
    pub semantics: Semantics,
    /// The dialect in which the SQL was read.
    pub dialect: Dialect,
    /// Why the verdict is `unknown` or `error`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub reason: Option<String>,
    /// The SQL that `reason` is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub place: Option<Place>,
    /// What does not change the verdict but may matter: other column names, another ORDER BY, skipped statements.
    pub notes: Vec<String>,
    /// What the proof assumes.
    pub assumptions: Vec<String>,
    /// The schema's constraints that the proof may rest on.
    pub constraints: Vec<String>,
    /// The proof, or the attempt up to the step that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub proof: Option<Proof>,
    /// The database behind a verdict of `different`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub counterexample: Option<Counterexample>,
    /// How far a search for a counterexample went that found none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub search: Option<Search>,
    /// Under set semantics, when just one direction is proved: the query whose rows are all among the other's.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub contained: Option<Input>,
}
