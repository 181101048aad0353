//! What the queries of a workload have in common. A query is known by its position in the workload, from 0.

use serde::Serialize;

use super::{Span, Verdict};

/// The equivalent queries and sub-queries of a workload. What it lists is proved; what it leaves apart may still
/// be equivalent.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Overlap {
    /// How many queries there are, those that could not be read included.
    pub queries: usize,
    /// Each class of two or more equivalent queries, the largest first.
    pub classes: Vec<Vec<usize>>,
    /// The sub-queries that different queries share, the largest saving first.
    pub shared: Vec<Shared>,
    /// The queries that could not be read.
    pub unread: Vec<Unread>,
    /// Where each query stands.
    pub locations: Vec<Location>,
    /// The workload in numbers.
    pub figures: Figures,
    /// What was skipped in the schema and may matter.
    pub notes: Vec<String>,
}

/// A stretch of one of the workload's texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Location {
    /// Which text, from 0.
    pub text: usize,
    /// Where in it.
    pub span: Span,
}

/// Sub-queries that all compute the same rows, and do not depend on the queries around them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Shared {
    /// How many relational operators would no longer run if only the smallest of them did.
    pub saving: usize,
    /// Whether one of them has a join or an aggregate.
    pub join_or_aggregate: bool,
    /// Each of them, in the workload's order.
    pub uses: Vec<Use>,
}

/// A sub-query, or a whole query that equals another's sub-query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Use {
    /// The query.
    pub query: usize,
    /// Where it is in the text that holds the query.
    pub span: Span,
}

/// A query that takes no part.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Unread {
    /// The query.
    pub query: usize,
    /// `error` if it is not valid, and `unknown` if it is not modelled.
    pub verdict: Verdict,
    /// The cause.
    pub reason: String,
    /// Where the cause is in the text that holds the query.
    pub span: Span,
}

/// The figures by which the SPES paper describes a workload, and the work that it took to find them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Figures {
    /// The queries that are in a class.
    pub queries_in_classes: usize,
    /// The queries that are in a class or share a sub-query.
    pub queries_with_overlap: usize,
    /// The pairs of queries or sub-queries that went to the prover.
    pub pairs_compared: usize,
    /// Those of them that were neither proved nor told apart.
    pub pairs_undecided: usize,
    /// The pairs within a class, and the pairs of uses of a shared sub-query in different queries.
    #[cfg_attr(test, ts(type = "number"))]
    pub equivalent_pairs: u64,
    /// Those of them that have a join or an aggregate.
    #[cfg_attr(test, ts(type = "number"))]
    pub pairs_with_join_or_aggregate: u64,
    /// The most queries that compute one and the same thing.
    pub highest_frequency: usize,
}

/// How far the analysis of a workload has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words.
    pub stage: &'static str,
    /// How much of the stage is done.
    pub done: usize,
    /// How much there is to do in it.
    pub total: usize,
}
