//! A database and two results, in the report's form.

use super::constraints::{foreign_keys, rows};
use super::difference::{Comparer, returned};
use super::inserts::{inserts, literal};
use crate::Semantics;
use crate::eval::{Outcome, Program, Stop, compare_rows};
use crate::plan::{Catalog, Database, ExprKind, Op, Query, Row, TableId, Type, Value};
use crate::report::{Binding, Cell, Counterexample, Heading, RowCounts, Rows, TableRows};

const FUEL: u64 = 20_000_000;

/// What the queries return on any database, or why that cannot be said. Where ties leave a result open, it shows one
/// that PostgreSQL may return, and the same for both queries if it can.
pub fn describe(
    catalog: &Catalog,
    queries: [&Query; 2],
    database: &Database,
    semantics: Semantics,
) -> Result<Counterexample, String> {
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
    let results = pairs.find(|pair| !comparer.differ(*pair)).unwrap_or([&firsts[0], &seconds[0]]);
    Ok(counterexample(catalog, queries, database, results, semantics))
}

pub fn counterexample(
    catalog: &Catalog,
    queries: [&Query; 2],
    database: &Database,
    results: [&Outcome; 2],
    semantics: Semantics,
) -> Counterexample {
    let types = |side: usize| returned(queries[side]).iter().map(|column| &column.ty);
    let (mut shown, mut parameters) = (Vec::new(), Vec::<Binding>::new());
    for plan in queries.iter().flat_map(|query| query.plan.descendants()) {
        if let Op::Scan { table, .. } = plan.op {
            shown.push(table);
        }
        for expr in plan.op.exprs().into_iter().filter(|_| !database.parameters.is_empty()) {
            expr.walk(&mut |part| {
                if let ExprKind::Parameter(name) = &part.kind {
                    let value = literal(database.parameters.get(name).unwrap_or(&Value::Null), &part.ty);
                    parameters.push(Binding { name: name.to_string(), value });
                }
            });
        }
    }
    parameters.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    parameters.dedup_by(|a, b| a.name == b.name);
    let differences = Comparer::new(queries, semantics).differences(results).into_iter();
    Counterexample {
        sql: inserts(catalog, database),
        tables: with_parents(catalog, database, shown)
            .into_iter()
            .map(|id| table_rows(catalog, database, id))
            .collect(),
        parameters,
        results: [0, 1].map(|side| result_rows(queries[side], results[side])),
        differences: differences
            .map(|((side, at), counts)| RowCounts { row: cells(&results[side].rows[at], types(side)), counts })
            .collect(),
    }
}

/// Adds the tables that hold rows, and those without which a row could not be added.
fn with_parents(catalog: &Catalog, database: &Database, mut tables: Vec<TableId>) -> Vec<TableId> {
    tables.extend(database.tables.iter().filter(|(_, rows)| !rows.is_empty()).map(|(id, _)| *id));
    let mut closed = Vec::new();
    while let Some(id) = tables.pop() {
        if !closed.contains(&id) {
            closed.push(id);
            let required = |column: &usize| catalog[id].columns[*column].not_null;
            tables.extend(
                foreign_keys(&catalog[id]).filter(|key| key.columns.iter().all(required)).map(|key| key.parent),
            );
        }
    }
    closed.sort_unstable();
    closed
}

fn heading(name: &str, ty: &Type) -> Heading {
    Heading { name: name.into(), r#type: ty.to_string() }
}

fn cells<'t>(row: &Row, types: impl Iterator<Item = &'t Type>) -> Vec<Cell> {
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

/// Rows whose order is open are sorted, so that the two results are easy to compare by eye.
fn result_rows(query: &Query, outcome: &Outcome) -> Rows {
    let (mut rows, mut start) = (outcome.rows.clone(), 0);
    for length in &outcome.runs {
        rows[start..start + length].sort_unstable_by(|a, b| compare_rows(a, b));
        start += length;
    }
    let columns = returned(query);
    Rows {
        columns: columns.iter().map(|column| heading(&column.name, &column.ty)).collect(),
        rows: rows.iter().map(|row| cells(row, columns.iter().map(|column| &column.ty))).collect(),
    }
}
