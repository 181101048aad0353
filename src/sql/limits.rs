//! The limits on input. Within them, reading a text takes bounded time, memory and stack.

use super::failure::{Failure, Result};
use crate::plan::Span;

#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub most: usize,
    /// Completes "past the limit of 100 …".
    what: &'static str,
}

pub(super) const QUERY_BYTES: Limit = Limit { most: 1_000_000, what: "bytes in a query" };
pub(super) const SCHEMA_BYTES: Limit = Limit { most: 64_000_000, what: "bytes in a schema" };
pub(super) const DEFINITION_BYTES: Limit = Limit { most: 1_000_000, what: "bytes in one definition" };
/// These two bound the memory of the parser's tree, whose nodes are large.
pub(super) const TOKENS: Limit = Limit { most: 250_000, what: "words and symbols in a statement" };
pub(super) const SELECTS: Limit = Limit { most: 5000, what: "SELECTs in a query" };
/// Brackets, CASEs, prefix operators and joins inside one another. The parser recurses on each.
pub(super) const NESTING: Limit = Limit { most: 200, what: "levels of nesting" };
/// The parser builds such a chain as a left-deep tree, and drops that by recursion.
pub(super) const CHAIN: Limit = Limit { most: 2000, what: "operators in one chain, AND and OR aside" };
/// The recursion of the binder, which follows chains of AND, OR and set operators in a loop.
pub(super) const DEPTH: Limit = Limit { most: 400, what: "levels of operators, sub-queries and views" };
/// What every later stage may rely on. It is what fits the call stack that a browser gives a worker.
pub(super) const HEIGHT: Limit = Limit { most: 500, what: "steps that build on one another" };
pub(super) const EXPANSION: Limit = Limit { most: 2_000_000, what: "terms, with views and shorthands written out" };
/// These two are PostgreSQL's own.
pub(super) const COLUMNS: Limit = Limit { most: 1664, what: "columns in a row" };
pub(super) const GROUPING_SETS: Limit = Limit { most: 4096, what: "grouping sets" };

impl Limit {
    pub fn check(self, amount: usize, span: Span) -> Result<()> {
        if amount <= self.most { Ok(()) } else { Err(self.exceeded(span)) }
    }

    pub fn exceeded(self, span: Span) -> Failure {
        let mut digits = self.most.to_string();
        for place in (1..digits.len()).rev().skip(2).step_by(3) {
            digits.insert(place, ',');
        }
        Failure::invalid(span, format!("the text is past the limit of {digits} {}", self.what))
    }
}
