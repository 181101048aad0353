//! One line in, one answer out. Nothing in a line, not even a panic that it causes, reaches the other lines.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

use bagproof::{Dialect, Options, Report, Semantics, Verdict};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::lines::{Line, MAX_LINE_MIB};
use super::schemas::Schemas;
use crate::failure::Failure;
use crate::smtlib;

/// Kept as written, so that any JSON value comes back unchanged.
type Id = Option<Box<RawValue>>;

#[derive(Deserialize)]
struct Pair {
    id: Id,
    schema: String,
    q1: String,
    q2: String,
    dialect: Option<Dialect>,
    semantics: Option<Semantics>,
}

/// What is left of a line that is no pair.
#[derive(Deserialize)]
struct Named {
    id: Id,
}

#[derive(Serialize)]
pub struct Answer {
    id: Id,
    pub verdict: Verdict,
    micros: u128,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample>,
}

#[derive(Serialize)]
struct Counterexample {
    sql: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parameters: Vec<bagproof::report::Binding>,
}

impl Answer {
    fn without_report(id: Id, verdict: Verdict, reason: String) -> Answer {
        Answer { id, verdict, micros: 0, reason: Some(reason), counterexample: None }
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut line = serde_json::to_vec(self)?;
        line.push(b'\n');
        out.write_all(&line)
    }
}

pub struct Checker {
    options: Options,
    export: Option<smtlib::Folder>,
    schemas: Schemas,
}

impl Checker {
    pub fn new(mut options: Options, export: Option<smtlib::Folder>) -> Checker {
        options.explain = export.is_some();
        Checker { options, export, schemas: Schemas::default() }
    }

    pub fn answer(&self, line: Line) -> Result<Answer, Failure> {
        let number = line.number;
        let mut pair = match parse(line) {
            Ok(pair) => pair,
            Err((id, cause)) => {
                return Ok(Answer::without_report(id, Verdict::Error, format!("line {number}: {cause}")));
            }
        };
        let id = pair.id.take();
        let started = Instant::now();
        let Ok(report) = panic::catch_unwind(AssertUnwindSafe(|| self.check(pair))) else {
            return Ok(Answer::without_report(id, Verdict::Unknown, Failure::Panic.to_string()));
        };
        let micros = started.elapsed().as_micros();
        if let Some(folder) = &self.export {
            folder.write(number, &report)?;
        }
        let counterexample =
            report.counterexample.map(|found| Counterexample { sql: found.sql, parameters: found.parameters });
        Ok(Answer { id, verdict: report.verdict, micros, reason: report.reason, counterexample })
    }

    fn check(&self, pair: Pair) -> Report {
        let mut options = self.options.clone();
        options.dialect = pair.dialect.unwrap_or(options.dialect);
        options.semantics = pair.semantics.unwrap_or(options.semantics);
        match self.schemas.get(pair.schema, options.dialect).parsed() {
            Ok(schema) => schema.check(&pair.q1, &pair.q2, &options),
            Err(report) => Report::clone(report),
        }
    }
}

fn parse(line: Line) -> Result<Pair, (Id, String)> {
    let bytes = line.bytes.ok_or_else(|| (None, format!("it is past the limit of {MAX_LINE_MIB} MiB")))?;
    let text = String::from_utf8(bytes).unwrap_or_else(|error| bagproof::decode(error.as_bytes()));
    // Files that are joined with `cat` keep their byte-order marks.
    let text = text.trim_start_matches('\u{feff}').trim_end();
    // serde would also fill a struct from an array.
    if !text.trim_start().starts_with('{') {
        return Err((None, r#"expected a JSON object with "schema", "q1" and "q2", all on one line"#.to_string()));
    }
    serde_json::from_str(text).map_err(|error| {
        let id = serde_json::from_str::<Named>(text).ok().and_then(|named| named.id);
        (id, error.to_string().replace(" at line 1 column ", " at column "))
    })
}
