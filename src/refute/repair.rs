//! Makes drawn rows satisfy the schema with few changes: it redraws cells, adds parents, and drops what still fails.

use super::constraints::{failed_check, foreign_keys, generate, index_entry, is_waived, orphans, own_violation, rows};
use super::draw::Generator;
use super::values::{below, chance, fit, nth, pick};
use crate::eval::{columns_read, compare_rows};
use crate::plan::{Database, ForeignKey, Row, Table, Value};

const ATTEMPTS: usize = 12;
/// Passes in which a missing parent is added. After them its child goes, so chains of parents end.
const PASSES: usize = 8;
/// A table with more rows is first checked as a whole, by sorting. Row by row takes the square of their number.
const MANY_ROWS: usize = 48;

impl Generator<'_> {
    /// Brings rows from elsewhere into the shape of drawn ones: every value fits, and only tables that matter remain.
    pub fn adopt(&mut self, given: &Database) -> Database {
        let mut database = Database { parameters: given.parameters.clone(), ..Database::default() };
        self.fill_parameters(&mut database);
        for survey in &self.survey.tables {
            for given in rows(given, survey.id) {
                let mut row = survey.filler.clone();
                for &(column, _) in &survey.used {
                    match given.get(column) {
                        Some(Value::Null) => row[column] = Value::Null,
                        Some(value) => {
                            fit(value, &self.catalog[survey.id].columns[column].ty)
                                .into_iter()
                                .for_each(|value| row[column] = value);
                        }
                        None => {}
                    }
                }
                database.tables.entry(survey.id).or_default().push(row);
            }
        }
        self.repair(database)
    }

    pub fn repair(&mut self, mut database: Database) -> Database {
        for (table, survey) in self.survey.tables.iter().enumerate() {
            let count = rows(&database, survey.id).len();
            if count > MANY_ROWS {
                self.work += 8 * count as u64;
                if own_violation(&self.catalog[survey.id], rows(&database, survey.id)).is_none() {
                    continue;
                }
            }
            for row in database.tables.get_mut(&survey.id).map(std::mem::take).unwrap_or_default() {
                self.admit(&mut database, table, row, &[]);
            }
        }
        for pass in 0.. {
            let mut changed = false;
            for table in 0..self.survey.tables.len() {
                changed |= self.link(&mut database, table, pass < PASSES);
            }
            if !changed {
                break;
            }
        }
        database
    }

    /// Adds the row once it passes every constraint but foreign keys. The `pinned` columns keep their values.
    fn admit(&mut self, database: &mut Database, table: usize, mut row: Row, pinned: &[usize]) -> bool {
        let survey = &self.survey.tables[table];
        let declared = &self.catalog[survey.id];
        for attempt in 0..ATTEMPTS {
            let present = rows(database, survey.id);
            self.work +=
                (4 + row.len() / 2 + 6 * declared.checks.len() + declared.keys.len() * present.len() / 2) as u64;
            let Some(mut culprits) = fault(declared, &mut row, present) else {
                database.tables.entry(survey.id).or_default().push(row);
                return true;
            };
            culprits.retain(|column| !pinned.contains(column));
            let culprit = pick(&mut self.rng, &culprits);
            let Some(&(column, class)) = survey.used.iter().find(|(column, _)| Some(column) == culprit) else { break };
            let unused = (attempt % 3 > 0)
                .then(|| nth(&declared.columns[column].ty, below(&mut self.rng, 2 * present.len() + 3)));
            row[column] = match unused.flatten() {
                Some(value) if attempt < 6 || self.rng.bool() => value,
                _ if attempt == ATTEMPTS - 2 && !declared.columns[column].not_null => Value::Null,
                _ => self.cell(&Database::default(), table, column, class),
            };
        }
        false
    }

    /// Gives each orphan of the table a parent or drops it, and says whether anything changed.
    fn link(&mut self, database: &mut Database, table: usize, may_add: bool) -> bool {
        let id = self.survey.tables[table].id;
        let mut changed = false;
        for key in foreign_keys(&self.catalog[id]) {
            let count = rows(database, id).len();
            let suspects = if count > MANY_ROWS { orphans(database, id, key) } else { (0..count).collect() };
            for position in suspects.into_iter().rev() {
                let (child, parents) = (&rows(database, id)[position], rows(database, key.parent));
                self.work += 1 + parents.len() as u64 / 2;
                if is_waived(key, child)
                    || parents.iter().any(|parent| agree(child, &key.columns, parent, &key.parent_columns))
                {
                    continue;
                }
                changed = true;
                let child = child.clone();
                if !(may_add && self.add_parent(database, key, &child)) {
                    database.tables.entry(id).or_default().remove(position);
                }
            }
        }
        changed
    }

    fn add_parent(&mut self, database: &mut Database, key: &ForeignKey, child: &Row) -> bool {
        let Some(table) = self.survey.position(key.parent) else { return false };
        let declared = &self.catalog[key.parent];
        let mut row = self.row(database, table);
        for (column, parent_column) in key.columns.iter().zip(&key.parent_columns) {
            let Some(value) = fit(&child[*column], &declared.columns[*parent_column].ty) else { return false };
            row[*parent_column] = value;
        }
        // The new row's own parents had better be rows that are there, or the row itself.
        for own in
            foreign_keys(declared).filter(|own| !own.columns.iter().any(|column| key.parent_columns.contains(column)))
        {
            let itself = (own.parent == key.parent && chance(&mut self.rng, 30)).then(|| row.clone());
            let Some(parent) = itself.as_ref().or(pick(&mut self.rng, rows(database, own.parent))) else { continue };
            for (column, parent_column) in own.columns.iter().zip(&own.parent_columns) {
                if self.survey.tables[table].used.iter().any(|(used, _)| used == column) {
                    row[*column] = fit(&parent[*parent_column], &declared.columns[*column].ty).unwrap_or(Value::Null);
                }
            }
        }
        self.admit(database, table, row, &key.parent_columns)
    }
}

fn agree(a: &Row, a_columns: &[usize], b: &Row, b_columns: &[usize]) -> bool {
    a_columns.iter().zip(b_columns).all(|(i, j)| !a[*i].is_null() && a[*i].compare(&b[*j]).is_eq())
}

/// The columns to blame, if the row cannot join those that are `present`.
fn fault(table: &Table, row: &mut Row, present: &[Row]) -> Option<Vec<usize>> {
    if table.unmodelled.is_some() {
        return Some(Vec::new());
    }
    if !generate(table, row) {
        return Some((0..row.len()).collect());
    }
    if let Some(column) = (0..row.len()).find(|column| table.columns[*column].not_null && row[*column].is_null()) {
        return Some(vec![column]);
    }
    if let Some(check) = failed_check(table, row) {
        return Some(columns_read([&check.predicate]));
    }
    for key in &table.keys {
        let same = |other: &Row| key.columns.iter().all(|column| row[*column].compare(&other[*column]).is_eq());
        if (key.nulls_collide || key.columns.iter().all(|column| !row[*column].is_null())) && present.iter().any(same) {
            return Some(key.columns.clone());
        }
    }
    table.unique_indexes.iter().find_map(|index| {
        let mut entries = present.iter().filter_map(|other| index_entry(index, other).ok()?);
        let fits = index_entry(index, row)
            .is_ok_and(|entry| entry.is_none_or(|entry| !entries.any(|other| compare_rows(&entry, &other).is_eq())));
        (!fits).then(|| columns_read(index.on.iter().chain(&index.filter)))
    })
}
