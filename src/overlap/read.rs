//! From texts to the parts that are compared. A query that cannot be read keeps its position.

use super::parts::{self, Part};
use super::workers::Workers;
use crate::Dialect;
use crate::plan::{Position, Span};
use crate::report::{Location, Unread};
use crate::sql::{self, Failure, FailureKind, Source};

#[derive(Default)]
pub struct Workload {
    pub locations: Vec<Location>,
    pub unread: Vec<Unread>,
    /// The queries that could be read, then their sub-queries.
    pub parts: Vec<Part>,
    /// How many of `parts` are whole queries.
    pub whole_queries: usize,
}

pub fn workload(schema: &sql::Schema, texts: &[&str], dialect: Dialect, workers: &mut Workers) -> Workload {
    let mut workload = Workload::default();
    let mut statements = Vec::new();
    for (text, whole) in texts.iter().enumerate() {
        for statement in sql::split(whole, dialect) {
            workload.locations.push(Location { text, span: span_of(statement) });
            statements.push(statement);
        }
    }
    let bound = workers.map("reading", &statements, |&statement| sql::bind_source(schema, statement, dialect));
    for (number, (bound, location)) in bound.into_iter().zip(&workload.locations).enumerate() {
        match bound.unwrap_or_else(|| Err(internal_failure())) {
            Ok(query) => workload.parts.push(Part::whole(query, number, location.span)),
            Err(failure) => workload.unread.push(Unread {
                query: number,
                verdict: failure.verdict(),
                reason: failure.message,
                span: if failure.span.is_known() { failure.span } else { location.span },
            }),
        }
    }
    workload.whole_queries = workload.parts.len();
    for whole in 0..workload.whole_queries {
        parts::add_subqueries(&mut workload.parts, whole);
    }
    workload
}

fn internal_failure() -> Failure {
    let message = "bagproof failed on this query, which is a bug in bagproof".to_string();
    Failure { kind: FailureKind::Unsupported, message, span: Span::default() }
}

fn span_of(Source { text, start }: Source) -> Span {
    let step = |at: Position, c| match c {
        '\n' => Position { line: at.line.saturating_add(1), column: 1 },
        _ => Position { column: at.column.saturating_add(1), ..at },
    };
    Span { start, end: text.chars().fold(start, step) }
}
