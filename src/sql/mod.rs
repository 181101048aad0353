//! From SQL text to a schema and a plan.
//!
//! A plan means what PostgreSQL takes the text to mean, and no clause is dropped: what is not modelled is a failure of
//! kind `Unsupported`. Nothing outside this module sees sqlparser's tree.

mod bind;
mod decode;
#[cfg(any(test, target_arch = "wasm32"))]
mod draft;
mod failure;
mod limits;
mod schema;
mod syntax;
#[cfg(test)]
mod tests;

pub use bind::check_parameters;
pub use decode::decode;
#[cfg(any(test, target_arch = "wasm32"))]
pub use draft::draft_schema;
pub use failure::{Failure, FailureKind};
pub use schema::Schema;
pub use syntax::Source;
use syntax::{Statements, Style};

use crate::Dialect;
use crate::plan::Query;

/// Reads one query.
pub fn bind(schema: &Schema, text: &str, dialect: Dialect) -> Result<Query, Failure> {
    bind_source(schema, Source::whole(text), dialect)
}

/// Reads one query that is part of a file. Its spans are places in that file.
pub fn bind_source(schema: &Schema, source: Source, dialect: Dialect) -> Result<Query, Failure> {
    bind::query(schema, source, dialect)
}

/// The queries of a file, without the semicolons and the comments between them. An unclosed quote spoils only its own.
pub fn split(text: &str, dialect: Dialect) -> Vec<Source<'_>> {
    Statements::of_queries(Source::whole(text), Style { dialect, ..Style::default() }).collect()
}
