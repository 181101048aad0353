//! A database as INSERT statements that load into PostgreSQL as they stand.
//!
//! Foreign keys are checked at the end of each statement. So parents come first, a table's rows share one statement,
//! and tables that refer to each other share one through WITH.

use super::constraints::{foreign_keys, is_waived, rows};
use crate::plan::{Catalog, Database, Generated, Row, Table, TableId, Type, Value};

pub fn inserts(catalog: &Catalog, database: &Database) -> String {
    let mut waiting: Vec<TableId> =
        database.tables.iter().filter(|(_, rows)| !rows.is_empty()).map(|(id, _)| *id).collect();
    let insert = |id: TableId| insert(&catalog[id], rows(database, id));
    let mut statements = Vec::new();
    while let Some(&last) = waiting.last() {
        let is_ready = |id: &TableId| {
            let mut needed =
                foreign_keys(&catalog[*id]).filter(|key| !rows(database, *id).iter().all(|row| is_waived(key, row)));
            needed.all(|key| key.parent == *id || !waiting.contains(&key.parent))
        };
        if let Some(ready) = waiting.iter().position(is_ready) {
            statements.push(format!("{};", insert(waiting.remove(ready))));
        } else {
            waiting.pop();
            let steps: Vec<String> =
                waiting.drain(..).zip(1..).map(|(id, n)| format!("step_{n} AS ({})", insert(id))).collect();
            statements.push(format!("WITH {}\n{};", steps.join(",\n"), insert(last)));
        }
    }
    statements.join("\n")
}

fn insert(table: &Table, rows: &[Row]) -> String {
    let given = || {
        table.columns.iter().enumerate().filter(|(_, column)| !matches!(column.generated, Some(Generated::Computed(_))))
    };
    if given().next().is_none() {
        return format!("INSERT INTO {} SELECT FROM generate_series(1, {})", table.sql_name, rows.len());
    }
    let names: Vec<&str> = given().map(|(_, column)| &*column.sql_name).collect();
    let tuple = |row: &Row| {
        format!("({})", given().map(|(index, column)| literal(&row[index], &column.ty)).collect::<Vec<_>>().join(", "))
    };
    let overriding =
        if given().any(|(_, column)| column.generated.is_some()) { " OVERRIDING SYSTEM VALUE" } else { "" };
    let tuples = rows.iter().map(tuple).collect::<Vec<_>>().join(", ");
    format!("INSERT INTO {} ({}){overriding} VALUES {tuples}", table.sql_name, names.join(", "))
}

/// The shortest literal that a column of the type stores as this value, whatever the session's time zone.
pub fn literal(value: &Value, ty: &Type) -> String {
    match (value, ty) {
        (Value::Char(padded), Type::Char(Some(_))) => Value::Text(padded.trim_end_matches(' ').into()).to_sql(),
        (Value::Float(n), _) if *n != 0.0 => value.to_text(ty),
        (Value::Timestamp(_), _) => Value::Text(value.to_text(ty).into()).to_sql(),
        _ => value.to_sql(),
    }
}
