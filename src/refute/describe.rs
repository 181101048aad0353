//! A database and two results, in the report's form.

use std::sync::Arc;

use super::constraints::{foreign_keys, rows};
use super::difference::{Comparer, returned};
use super::inserts::{inserts, literal};
use crate::Semantics;
use crate::eval::{Outcome, Program, Stop, compare_rows};
use crate::plan::{Catalog, Database, ExprKind, Op, Query, Row, TableId, Type, Value};
use crate::report::{Binding, Cell, Counterexample, Heading, RowCounts, Rows, TableRows};

const FUEL: u64 = 20_000_000;

/// What two queries return on a database that need not tell them apart.
pub struct Description {
    /// The database as INSERT statements.
    pub sql: String,
    pub results: [Rows; 2],
    /// A number for each row of each result, the same exactly for equal rows.
    pub classes: [Vec<usize>; 2],
}

/// Runs the queries, or says why that cannot be done. Where ties leave a result open, it shows one that PostgreSQL may
/// return, and the same for both queries if it can.
pub fn describe(
    catalog: &Catalog,
    queries: [&Query; 2],
    database: &Database,
    semantics: Semantics,
) -> Result<Description, String> {
    let possible = |query: &Query, which: &str| {
        let program = Program::new(query);
        let first = program.glance(database, &mut { FUEL }, None).map_err(|stop| match stop {
            Stop::Error(error) => format!("the {which} query raises an error: {error}"),
            Stop::Uncertain(_) | Stop::Budget => format!("the {which} query cannot be run here: {stop}"),
        })?;
        Ok::<_, String>(program.outcomes(database, &mut { FUEL }).map_or(vec![first], |outcomes| outcomes.possible))
    };
    let (firsts, seconds) = (possible(queries[0], "first")?, possible(queries[1], "second")?);
    let comparer = Comparer::new(queries, semantics);
    let mut pairs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| [first, second]));
    let results = pairs.find(|pair| !comparer.differ(*pair)).unwrap_or([&firsts[0], &seconds[0]]).map(tidy);
    Ok(Description {
        sql: inserts(catalog, database),
        results: [0, 1].map(|side| result_rows(queries[side], &results[side])),
        classes: comparer.classes(results.each_ref()),
    })
}

pub fn counterexample(
    catalog: &Catalog,
    queries: [&Query; 2],
    database: &Database,
    results: [&Outcome; 2],
    semantics: Semantics,
) -> Counterexample {
    let is_filled = |table, column: usize| rows(database, table).iter().any(|row| !row[column].is_null());
    let binding = |(name, ty): (Arc<str>, Type)| Binding {
        value: literal(database.parameters.get(&name).unwrap_or(&Value::Null), &ty),
        name: name.to_string(),
    };
    let counted = |((side, at), counts): ((usize, usize), _)| {
        let types = returned(queries[side]).iter().map(|column| &column.ty);
        RowCounts { row: cells(&results[side].rows[at], types), counts }
    };
    Counterexample {
        sql: inserts(catalog, database),
        tables: shown_tables(catalog, queries, is_filled)
            .into_iter()
            .map(|id| table_rows(catalog, database, id))
            .collect(),
        parameters: parameters(queries).into_iter().map(binding).collect(),
        results: [0, 1].map(|side| result_rows(queries[side], &tidy(results[side]))),
        differences: Comparer::new(queries, semantics).differences(results).into_iter().map(counted).collect(),
    }
}

/// The parameters of the queries, with `$2` before `$10`.
pub fn parameters(queries: [&Query; 2]) -> Vec<(Arc<str>, Type)> {
    let mut found = Vec::new();
    for expr in queries.iter().flat_map(|query| query.plan.descendants()).flat_map(|plan| plan.op.exprs()) {
        expr.walk(&mut |part| {
            if let ExprKind::Parameter(name) = &part.kind {
                found.push((name.clone(), part.ty.clone()));
            }
        });
    }
    found.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    found.dedup_by(|(a, _), (b, _)| a == b);
    found
}

/// The tables that the queries read, and those to which one of their rows refers or a new one must. `is_filled` says
/// whether some row of a table has a value in a column.
pub fn shown_tables(
    catalog: &Catalog,
    queries: [&Query; 2],
    is_filled: impl Fn(TableId, usize) -> bool,
) -> Vec<TableId> {
    let plans = queries.iter().flat_map(|query| query.plan.descendants());
    let mut open: Vec<TableId> =
        plans.filter_map(|plan| if let Op::Scan { table, .. } = plan.op { Some(table) } else { None }).collect();
    let mut closed = Vec::new();
    while let Some(id) = open.pop() {
        if !closed.contains(&id) {
            closed.push(id);
            let refers = |column: &usize| catalog[id].columns[*column].not_null || is_filled(id, *column);
            open.extend(foreign_keys(&catalog[id]).filter(|key| key.columns.iter().all(refers)).map(|key| key.parent));
        }
    }
    closed.sort_unstable();
    closed
}

fn heading(name: &str, ty: &Type) -> Heading {
    Heading { name: name.into(), r#type: ty.to_string() }
}

pub fn cells<'t>(row: &Row, types: impl Iterator<Item = &'t Type>) -> Vec<Cell> {
    row.iter().zip(types).map(|(value, ty)| (!value.is_null()).then(|| value.to_text(ty))).collect()
}

fn table_rows(catalog: &Catalog, database: &Database, id: TableId) -> TableRows {
    let table = &catalog[id];
    TableRows {
        name: table.name.to_string(),
        columns: table.columns.iter().map(|column| heading(&column.name, &column.ty)).collect(),
        rows: rows(database, id).iter().map(|row| cells(row, table.columns.iter().map(|column| &column.ty))).collect(),
    }
}

/// Sorts the rows whose order is open, so that two results are easy to compare by eye.
fn tidy(outcome: &Outcome) -> Outcome {
    let (mut tidied, mut start) = (outcome.clone(), 0);
    for length in &outcome.runs {
        tidied.rows[start..start + length].sort_by(|a, b| compare_rows(a, b));
        start += length;
    }
    tidied
}

fn result_rows(query: &Query, outcome: &Outcome) -> Rows {
    let columns = returned(query);
    Rows {
        columns: columns.iter().map(|column| heading(&column.name, &column.ty)).collect(),
        rows: outcome.rows.iter().map(|row| cells(row, columns.iter().map(|column| &column.ty))).collect(),
    }
}
