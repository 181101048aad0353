//! Both queries on a database that the user may edit.
//!
//! Results are given only for a database that satisfies the schema. The cells come back as they were typed, valid or
//! not, so that a mistake can be mended in place.

use serde::{Deserialize, Serialize};

use super::TableOutline;
use crate::plan::{self, Catalog, ParseError, TableId, Type, Value};
use crate::report::{Binding, Cell, Rows, TableRows};
use crate::{Options, refute, sql};

/// A database as text. Tables that the schema lacks, or whose columns have changed, are passed over.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Database {
    tables: Vec<TypedTable>,
    parameters: Vec<TypedParameter>,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TypedTable {
    name: String,
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TypedParameter {
    name: String,
    /// A SQL literal.
    value: String,
}

/// A database, and either what the queries return on it or why they cannot be run.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Trial {
    tables: Vec<TableRows>,
    parameters: Vec<Binding>,
    outcome: Option<Outcome>,
    problem: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Outcome {
    /// The database as INSERT statements.
    sql: String,
    results: [Rows; 2],
    /// A number for each row of each result, the same for equal rows.
    classes: [Vec<usize>; 2],
}

/// Runs the queries on `typed`, or else on a sample.
pub fn run(
    schema: &sql::Schema,
    texts: [&str; 2],
    options: &Options,
    typed: Option<Database>,
) -> Result<Trial, String> {
    let bind = |text| {
        sql::bind(schema, text, options.dialect)
            .map_err(|failure| format!("the queries cannot be run: {}", failure.message))
    };
    let (catalog, queries) = (&schema.catalog, [&bind(texts[0])?, &bind(texts[1])?]);
    let typed = typed.unwrap_or_else(|| spell(catalog, &refute::sample_database(catalog, queries)));
    let is_filled = |id, column: usize| rows_of(&catalog[id], &typed).iter().any(|row| row[column].is_some());
    let shown = refute::shown_tables(catalog, queries, is_filled);
    let tables: Vec<_> = shown.into_iter().map(|id| (id, contents(catalog, id, &typed))).collect();
    let parameters: Vec<_> = refute::parameters(queries)
        .into_iter()
        .map(|(name, ty)| {
            let given = typed.parameters.iter().find(|given| *given.name == *name);
            (ty, Binding { name: name.to_string(), value: given.map_or("NULL", |given| &given.value).into() })
        })
        .collect();
    let outcome = load(catalog, &tables, &parameters).and_then(|database| {
        let found = refute::describe(catalog, queries, &database, options.semantics)?;
        Ok(Outcome { sql: found.sql, classes: found.classes, results: found.results })
    });
    Ok(Trial {
        tables: tables.into_iter().map(|(_, table)| table).collect(),
        parameters: parameters.into_iter().map(|(_, binding)| binding).collect(),
        problem: outcome.as_ref().err().cloned(),
        outcome: outcome.ok(),
    })
}

fn spell(catalog: &Catalog, database: &plan::Database) -> Database {
    let table = |(id, rows): (&TableId, &Vec<plan::Row>)| {
        let columns = &catalog[*id].columns;
        TypedTable {
            name: catalog[*id].name.to_string(),
            columns: columns.iter().map(|column| column.name.to_string()).collect(),
            rows: rows.iter().map(|row| refute::cells(row, columns.iter().map(|column| &column.ty))).collect(),
        }
    };
    let parameters = database.parameters.iter();
    Database {
        tables: database.tables.iter().map(table).collect(),
        parameters: parameters
            .map(|(name, value)| TypedParameter { name: name.to_string(), value: value.to_sql() })
            .collect(),
    }
}

fn rows_of<'d>(table: &plan::Table, typed: &'d Database) -> &'d [Vec<Cell>] {
    let fits = |given: &&TypedTable| {
        *given.name == *table.name
            && given.columns.iter().map(String::as_str).eq(table.columns.iter().map(|column| &*column.name))
            && given.rows.iter().all(|row| row.len() == table.columns.len())
    };
    typed.tables.iter().find(fits).map_or(&[], |given| &given.rows)
}

fn contents(catalog: &Catalog, id: TableId, typed: &Database) -> TableRows {
    let TableOutline { name, columns } = TableOutline::of(&catalog[id]);
    TableRows { name, columns, rows: rows_of(&catalog[id], typed).to_vec() }
}

fn load(
    catalog: &Catalog,
    tables: &[(TableId, TableRows)],
    parameters: &[(Type, Binding)],
) -> Result<plan::Database, String> {
    let mut database = plan::Database::default();
    for (id, table) in tables {
        for (row, number) in table.rows.iter().zip(1..) {
            let values = row.iter().zip(&catalog[*id].columns).map(|(cell, column)| {
                value(cell.as_deref(), &column.ty).map_err(|fault| format!("row {number} of {}: {fault}", table.name))
            });
            database.tables.entry(*id).or_default().push(values.collect::<Result<_, _>>()?);
        }
    }
    for (ty, Binding { name, value: literal }) in parameters {
        let value = value(unquote(literal).as_deref(), ty).map_err(|fault| format!("parameter {name}: {fault}"))?;
        database.parameters.insert(name.as_str().into(), value);
    }
    refute::complete(catalog, &mut database);
    refute::violation(catalog, &database).map_or(Ok(database), |fault| Err(format!("the schema forbids this: {fault}")))
}

fn value(text: Option<&str>, ty: &Type) -> Result<Value, String> {
    let Some(text) = text else { return Ok(Value::Null) };
    match (Value::parse(text, ty), ty) {
        (Ok(value), _) => Ok(value),
        (Err(ParseError::Unmodelled), Type::Other(_)) => Ok(Value::Text(text.into())),
        (Err(_), _) => Err(format!("`{text}` cannot be read as {ty}")),
    }
}

/// The text in a literal such as `7` or `'it''s'`.
fn unquote(literal: &str) -> Cell {
    let literal = literal.trim();
    match literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        Some(quoted) => Some(quoted.replace("''", "'")),
        None => (!literal.eq_ignore_ascii_case("null")).then(|| literal.into()),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value as Json, json};

    use super::*;

    fn trial(queries: [&str; 2], database: Json) -> Trial {
        let text = "CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE t (a int REFERENCES p, b numeric NOT NULL)";
        let schema = sql::Schema::parse(text, Default::default()).unwrap();
        run(&schema, queries, &Options::default(), serde_json::from_value(database).unwrap()).unwrap()
    }

    fn with_rows(rows: Json) -> Json {
        json!({"tables": [{"name": "t", "columns": ["a", "b"], "rows": rows}], "parameters": []})
    }

    #[test]
    fn equal_rows_share_a_class_however_they_print() {
        let rows = with_rows(json!([[null, "1.0"], [null, "2"]]));
        let [first, second] = trial(["SELECT b FROM t", "SELECT 1 FROM t"], rows).outcome.unwrap().classes;
        assert_eq!(second, [first[0], first[0]]);
        assert_ne!(first[0], first[1]);
    }

    #[test]
    fn a_bad_cell_is_named_and_kept() {
        let trial = trial(["SELECT b FROM t"; 2], with_rows(json!([[null, "one"]])));
        assert_eq!(trial.problem.unwrap(), "row 1 of t: `one` cannot be read as numeric");
        assert_eq!(trial.tables[0].rows, [[None, Some("one".into())]]);
    }

    #[test]
    fn a_reference_brings_its_parent_into_view() {
        let trial = trial(["SELECT b FROM t"; 2], with_rows(json!([["5", "1"]])));
        assert!(trial.outcome.is_none());
        assert_eq!(trial.tables.iter().map(|table| &table.name).collect::<Vec<_>>(), ["p", "t"]);
    }

    #[test]
    fn a_sample_has_rows_and_a_value_for_each_parameter() {
        let trial = trial(["SELECT b FROM t WHERE b > $1"; 2], Json::Null);
        assert_eq!(trial.parameters.len(), 1);
        assert!(!trial.outcome.unwrap().results[0].rows.is_empty());
    }
}
