//! What the page and the npm package call.
//!
//! Only `exports` knows of JavaScript. The rest is plain Rust, so that it is built, linted and tested natively too.

#[cfg(target_arch = "wasm32")]
mod exports;
mod trial;
#[cfg(test)]
mod typescript;

use std::cell::RefCell;
use std::rc::Rc;

use serde::Serialize;

use crate::plan::Table;
use crate::report::Heading;
use crate::{Dialect, Options, Report, Schema};

type Parsed = Result<Rc<Schema>, Box<Report>>;

thread_local! {
    /// The last schema read. Queries change with every keystroke, and a schema, which may be large, seldom does.
    static LAST_SCHEMA: RefCell<Option<(String, Dialect, Parsed)>> = const { RefCell::new(None) };
}

fn parse(text: &str, dialect: Dialect) -> Parsed {
    LAST_SCHEMA.with_borrow_mut(|last| {
        last.take_if(|(known, read_as, _)| known != text || *read_as != dialect);
        let (.., parsed) =
            last.get_or_insert_with(|| (text.into(), dialect, Schema::parse(text, dialect).map(Rc::new)));
        parsed.clone()
    })
}

/// The schema, or why it cannot be read.
fn require(text: &str, dialect: Dialect) -> Result<Rc<Schema>, String> {
    parse(text, dialect).map_err(|report| report.reason.unwrap_or_default())
}

fn check(schema: &str, q1: &str, q2: &str, options: &Options) -> Report {
    match parse(schema, options.dialect) {
        Ok(schema) => schema.check(q1, q2, options),
        Err(report) => Report { semantics: options.semantics, ..*report },
    }
}

/// A table's names, for the editor to complete.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct TableOutline {
    name: String,
    columns: Vec<Heading>,
}

impl TableOutline {
    fn of(table: &Table) -> TableOutline {
        let columns = table.columns.iter();
        let columns = columns.map(|column| Heading { name: column.name.to_string(), r#type: column.ty.to_string() });
        TableOutline { name: table.name.to_string(), columns: columns.collect() }
    }
}

fn outline(schema: &str, dialect: Dialect) -> Result<Vec<TableOutline>, String> {
    Ok(require(schema, dialect)?.0.catalog.tables.iter().map(TableOutline::of).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;

    #[test]
    fn a_changed_schema_is_read_again() {
        let verdict = |schema| check(schema, "SELECT a FROM t", "SELECT 1 FROM t", &Options::default()).verdict;
        assert_eq!(verdict("CREATE TABLE t (a int)"), Verdict::Different);
        assert_eq!(verdict("CREATE TABLE t (b int)"), Verdict::Error);
        assert_eq!(verdict("CREATE TABLE t (a int)"), Verdict::Different);
    }
}
