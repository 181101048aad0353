//! From three texts to a report.
//!
//! Only the prover can say `equivalent` and only a confirmed counterexample `different`. Every other path ends in
//! `unknown` or `error`, with a reason.

mod notes;
mod reason;
mod stages;

use crate::sql;
pub(crate) use reason::refusal;
pub(crate) use stages::{decide, prove_within};

use crate::report::Input;
use crate::{Dialect, Options, Report};

/// Decides whether two queries return the same result on every database that satisfies a schema.
///
/// Bad input is no failure of the call: it gets the verdict [`Error`](crate::Verdict::Error), with the cause and
/// the place. To check many pairs against one schema, parse it once with [`Schema::parse`].
pub fn check(schema: &str, q1: &str, q2: &str, options: &Options) -> Report {
    match Schema::parse(schema, options.dialect) {
        Ok(schema) => schema.check(q1, q2, options),
        Err(report) => Report { semantics: options.semantics, ..*report },
    }
}

/// A parsed schema. Threads may share it.
pub struct Schema(pub(crate) sql::Schema);

impl Schema {
    /// Reads CREATE TABLE statements and their kin, or a whole dump.
    ///
    /// # Errors
    ///
    /// The report that any check against this text would give, with the cause and the place.
    pub fn parse(text: &str, dialect: Dialect) -> Result<Schema, Box<Report>> {
        let options = Options { dialect, ..Options::default() };
        sql::Schema::parse(text, dialect)
            .map(Schema)
            .map_err(|failure| Box::new(refusal(&failure, Input::Schema, &options)))
    }

    /// Like [`check`], against this schema.
    pub fn check(&self, q1: &str, q2: &str, options: &Options) -> Report {
        let invalid = |failure: &sql::Failure| matches!(failure.kind, sql::FailureKind::Invalid);
        let mut report = match [q1, q2].map(|text| sql::bind(&self.0, text, options.dialect)) {
            [Ok(q1), Ok(q2)] => decide(&self.0.catalog, [&q1, &q2], options),
            // An invalid query outranks one that is merely not modelled.
            [Err(first), Err(second)] if invalid(&second) && !invalid(&first) => refusal(&second, Input::Q2, options),
            [Err(failure), _] => refusal(&failure, Input::Q1, options),
            [_, Err(failure)] => refusal(&failure, Input::Q2, options),
        };
        report.notes.extend(self.0.notes.iter().cloned());
        report
    }
}

impl std::fmt::Debug for Schema {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Schema").field("tables", &self.0.catalog.tables.len()).finish_non_exhaustive()
    }
}

/// The text in the bytes of a file: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    sql::decode(bytes)
}
