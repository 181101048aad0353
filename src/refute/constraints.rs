//! Whether a database would load. This is the only judge of that: drawing and repair merely try to please it.

use crate::eval::{compare_rows, on_row};
use crate::plan::{Catalog, Check, Database, ForeignKey, Generated, Row, Table, TableId, UniqueIndex, Value};

pub fn foreign_keys(table: &Table) -> impl Iterator<Item = &ForeignKey> {
    table.foreign_keys.iter().chain(&table.unverified.foreign_keys)
}

pub fn rows(database: &Database, table: TableId) -> &[Row] {
    database.tables.get(&table).map_or(&[], Vec::as_slice)
}

/// Computes the row's generated columns, unless that raises an error.
pub fn generate(table: &Table, row: &mut Row) -> bool {
    table.columns.iter().enumerate().all(|(index, column)| match &column.generated {
        Some(Generated::Computed(expr)) => {
            let value = on_row(expr, row).and_then(|value| crate::eval::cast(&value, &expr.ty, &column.ty));
            value.map(|value| row[index] = value).is_ok()
        }
        Some(Generated::Identity) | None => true,
    })
}

/// Computes the generated columns of every row.
pub fn complete(catalog: &Catalog, database: &mut Database) {
    for (id, rows) in &mut database.tables {
        for row in rows {
            generate(&catalog[*id], row);
        }
    }
}

/// The first CHECK that the row is not known to pass.
pub fn failed_check<'t>(table: &'t Table, row: &Row) -> Option<&'t Check> {
    let mut checks = table.checks.iter().chain(&table.unverified.checks);
    checks.find(|check| !matches!(on_row(&check.predicate, row), Ok(Value::Bool(true) | Value::Null)))
}

pub fn project(row: &Row, columns: &[usize]) -> Row {
    columns.iter().map(|column| row[*column].clone()).collect()
}

/// What a unique index holds for the row: nothing if it cannot collide, and an error if that is not known.
pub fn index_entry(index: &UniqueIndex, row: &Row) -> Result<Option<Row>, crate::eval::Stop> {
    if index.filter.as_ref().map_or(Ok(Value::Bool(true)), |filter| on_row(filter, row))? != Value::Bool(true) {
        return Ok(None);
    }
    let entry = index.on.iter().map(|expr| on_row(expr, row)).collect::<Result<Row, _>>()?;
    Ok(Some(entry).filter(|entry| index.nulls_collide || !entry.iter().any(Value::is_null)))
}

/// Whether NULLs free the row from needing a parent.
pub fn is_waived(key: &ForeignKey, row: &Row) -> bool {
    let mut nulls = key.columns.iter().map(|column| row[*column].is_null());
    if key.match_full { nulls.all(|null| null) } else { nulls.any(|null| null) }
}

/// The positions of the rows that lack a parent.
pub fn orphans(database: &Database, table: TableId, key: &ForeignKey) -> Vec<usize> {
    let parents = rows(database, key.parent).iter().map(|row| project(row, &key.parent_columns));
    let mut parents: Vec<Row> = parents.filter(|parent| !parent.iter().any(Value::is_null)).collect();
    parents.sort_unstable_by(|a, b| compare_rows(a, b));
    let children = rows(database, table);
    let is_orphan = |position: &usize| {
        let wanted = project(&children[*position], &key.columns);
        !is_waived(key, &children[*position])
            && parents.binary_search_by(|parent| compare_rows(parent, &wanted)).is_err()
    };
    (0..children.len()).filter(is_orphan).collect()
}

fn has_duplicates(mut entries: Vec<Row>) -> bool {
    entries.sort_unstable_by(|a, b| compare_rows(a, b));
    entries.windows(2).any(|pair| compare_rows(&pair[0], &pair[1]).is_eq())
}

/// The first constraint that the database breaks, in words. Its values are taken to fit their columns' types.
pub fn violation(catalog: &Catalog, database: &Database) -> Option<String> {
    let mut filled = database.tables.iter().filter(|(_, rows)| !rows.is_empty());
    filled.find_map(|(id, rows)| own_violation(&catalog[*id], rows).or_else(|| missing_parent(catalog, database, *id)))
}

/// The same for one table, leaving its foreign keys aside.
pub fn own_violation(table: &Table, rows: &[Row]) -> Option<String> {
    let in_a_row = rows.iter().zip(1..).find_map(|(row, number)| {
        row_violation(table, row).map(|fault| format!("row {number} of {}: {fault}", table.name))
    });
    in_a_row.or_else(|| collision(table, rows))
}

fn row_violation(table: &Table, row: &Row) -> Option<String> {
    if let Some(constraint) = &table.unmodelled {
        return Some(format!("it cannot be checked against {constraint}"));
    }
    if table.columns.iter().any(|column| matches!(column.generated, Some(Generated::Computed(_)))) {
        let mut computed = row.clone();
        if !generate(table, &mut computed) || computed != *row {
            return Some("a generated column cannot be computed".into());
        }
    }
    if let Some((column, _)) = table.columns.iter().zip(row).find(|(column, value)| column.not_null && value.is_null())
    {
        return Some(format!("{} must not be NULL", column.name));
    }
    failed_check(table, row).map(|check| format!("it does not pass CHECK ({})", check.text))
}

fn names(table: &Table, columns: &[usize]) -> String {
    columns.iter().map(|column| &*table.columns[*column].name).collect::<Vec<_>>().join(", ")
}

fn collision(table: &Table, rows: &[Row]) -> Option<String> {
    for key in table.keys.iter().filter(|_| rows.len() > 1) {
        let entries = rows.iter().map(|row| project(row, &key.columns));
        if has_duplicates(entries.filter(|entry| key.nulls_collide || !entry.iter().any(Value::is_null)).collect()) {
            return Some(format!("two rows of {} have the same key ({})", table.name, names(table, &key.columns)));
        }
    }
    for index in &table.unique_indexes {
        let entries: Result<Vec<Row>, _> = rows.iter().filter_map(|row| index_entry(index, row).transpose()).collect();
        if entries.map_or(true, has_duplicates) {
            return Some(format!("the rows of {} do not fit one of its unique indexes", table.name));
        }
    }
    None
}

fn missing_parent(catalog: &Catalog, database: &Database, id: TableId) -> Option<String> {
    let table = &catalog[id];
    foreign_keys(table).find_map(|key| {
        let number = orphans(database, id, key).first()? + 1;
        let parent = &catalog[key.parent].name;
        Some(format!("row {number} of {}: no row of {parent} matches its {}", table.name, names(table, &key.columns)))
    })
}
