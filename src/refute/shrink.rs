//! Makes a counterexample small and plain. Every step is confirmed, so whatever is held when work runs out is one.

use super::confirm::{Confirmed, Judge, row_count};
use super::constraints::{complete, foreign_keys, orphans, rows};
use super::survey::Survey;
use super::values::{fit, nth};
use crate::eval::{apply, cast};
use crate::plan::{Catalog, Database, Function, TableId, Type, Value};

const FUEL: u64 = 60_000_000;
/// Above this many rows, values are simplified by whole columns only.
const READABLE_ROWS: usize = 40;
/// How many of a type's first values count as plain.
const PLAIN: usize = 4;
/// Fewer tables or columns than this are taken one by one.
const BULK: usize = 4;

struct Shrinker<'s, 'a> {
    catalog: &'a Catalog,
    survey: &'s Survey,
    judge: &'s mut Judge<'a>,
    best: Confirmed,
}

pub fn shrink<'a>(catalog: &'a Catalog, survey: &Survey, judge: &mut Judge<'a>, found: Confirmed) -> Confirmed {
    judge.work = 0;
    let mut shrinker = Shrinker { catalog, survey, judge, best: found };
    shrinker.in_bulk(&survey.tables, &|database, table| {
        database.tables.remove(&table.id);
    });
    shrinker.remove_rows();
    let columns = survey.tables.iter().flat_map(|table| table.used.iter().map(|&(column, _)| (table.id, column)));
    let columns: Vec<(TableId, usize)> = columns.collect();
    if shrinker.in_bulk(&columns, &|database, &(table, column)| level(catalog, database, table, column)) {
        shrinker.remove_rows();
    }
    while shrinker.simplify_values() && shrinker.remove_rows() {}
    shrinker.best
}

impl Shrinker<'_, '_> {
    /// Keeps the change if the result is still a counterexample.
    fn attempt(&mut self, change: impl FnOnce(&mut Database)) -> bool {
        if self.judge.work > FUEL {
            return false;
        }
        let mut database = self.best.database().clone();
        self.judge.work += 10 * row_count(&database) as u64;
        change(&mut database);
        complete(self.catalog, &mut database);
        database != *self.best.database() && self.judge.confirm(database, None).map(|better| self.best = better).is_ok()
    }

    /// Makes a change to many tables or columns at once, and else to each half of them. Says whether any held.
    fn in_bulk<T>(&mut self, items: &[T], change: &impl Fn(&mut Database, &T)) -> bool {
        if items.len() < BULK {
            return false;
        }
        let (first, second) = items.split_at(items.len() / 2);
        self.attempt(|database| items.iter().for_each(|item| change(database, item)))
            || (self.in_bulk(first, change) | self.in_bulk(second, change))
    }

    fn size(&self, table: TableId) -> usize {
        rows(self.best.database(), table).len()
    }

    /// Removes ever shorter stretches of rows until no row can go, and says whether any did.
    fn remove_rows(&mut self) -> bool {
        let at_first = row_count(self.best.database());
        loop {
            let before = row_count(self.best.database());
            for table in &self.survey.tables {
                let mut stretch = self.size(table.id);
                while stretch > 0 {
                    self.remove_stretches(table.id, stretch);
                    stretch = (stretch / 2).min(self.size(table.id));
                }
            }
            if row_count(self.best.database()) == before {
                return before < at_first;
            }
        }
    }

    fn remove_stretches(&mut self, table: TableId, stretch: usize) {
        let catalog = self.catalog;
        let mut end = self.size(table);
        while end > 0 {
            let start = end.saturating_sub(stretch);
            let present = rows(self.best.database(), table);
            let just_failed = present.get(end..2 * end - start) == Some(&present[start..end]);
            let mut had_children = false;
            let mut remove = |database: &mut Database, adopt: bool| {
                database.tables.entry(table).or_default().drain(start..end);
                had_children = settle_orphans(catalog, database, adopt);
            };
            if !just_failed && !self.attempt(|database| remove(database, false)) && had_children && stretch == 1 {
                self.attempt(|database| {
                    database.tables.entry(table).or_default().remove(start);
                    settle_orphans(catalog, database, true);
                });
            }
            end = start.min(self.size(table));
        }
    }

    fn simplify_values(&mut self) -> bool {
        let (catalog, survey) = (self.catalog, self.survey);
        let mut changed = false;
        for table in &survey.tables {
            for &(column, class) in &table.used {
                let declared = &catalog[table.id].columns[column];
                if self.size(table.id) > 1 {
                    changed |= self.attempt(|database| level(catalog, database, table.id, column));
                }
                if row_count(self.best.database()) > READABLE_ROWS {
                    continue;
                }
                for row in 0..self.size(table.id) {
                    changed |= self.simplify(&declared.ty, class, |database| {
                        database.tables.get_mut(&table.id).map(|rows| &mut rows[row][column])
                    });
                }
            }
        }
        for (name, ty, class) in &survey.parameters {
            changed |= self.simplify(ty, *class, |database| database.parameters.get_mut(name));
        }
        changed
    }

    /// Simplifies one cell as far as it goes: with its equals in the class if it can, else alone.
    fn simplify(&mut self, ty: &Type, class: usize, cell: impl Fn(&mut Database) -> Option<&mut Value>) -> bool {
        let (catalog, survey) = (self.catalog, self.survey);
        let Some(first) = cell(&mut self.best.database().clone()).cloned() else { return false };
        let mut old = first.clone();
        while let Some(new) = simpler(&old, ty, &survey.classes[class].constants).into_iter().find(|new| {
            let alone = |database: &mut Database| cell(database).into_iter().for_each(|value| *value = new.clone());
            let mut together = self.best.database().clone();
            survey.replace(catalog, &mut together, class, &old, new);
            let mut single = self.best.database().clone();
            alone(&mut single);
            let distinct = single != together;
            self.attempt(|database| *database = together) || (distinct && self.attempt(alone))
        }) {
            old = new;
        }
        old != first
    }
}

/// Gives a whole column the plainest value of its type.
fn level(catalog: &Catalog, database: &mut Database, table: TableId, column: usize) {
    if let (Some(rows), Some(plain)) = (database.tables.get_mut(&table), nth(&catalog[table].columns[column].ty, 0)) {
        rows.iter_mut().for_each(|row| row[column] = plain.clone());
    }
}

/// Removes the rows that lost their parents, or with `adopt` gives them another. Says whether there were any.
fn settle_orphans(catalog: &Catalog, database: &mut Database, adopt: bool) -> bool {
    let tables: Vec<TableId> = database.tables.keys().copied().collect();
    let mut any = false;
    for id in tables {
        for key in foreign_keys(&catalog[id]) {
            let parent = rows(database, key.parent).first().filter(|_| adopt).cloned();
            for position in orphans(database, id, key).into_iter().rev() {
                any = true;
                let rows = database.tables.entry(id).or_default();
                if !adopt {
                    rows.remove(position);
                    continue;
                }
                for (column, parent_column) in key.columns.iter().zip(&key.parent_columns) {
                    let value = parent
                        .as_ref()
                        .and_then(|parent| fit(&parent[*parent_column], &catalog[id].columns[*column].ty));
                    rows[position][*column] = value.unwrap_or(Value::Null);
                }
            }
        }
    }
    if any && !adopt {
        settle_orphans(catalog, database, false);
    }
    any
}

/// Values that are easier to read than this one, best first. A NULL that stays is one that matters.
fn simpler(value: &Value, ty: &Type, constants: &[Value]) -> Vec<Value> {
    let mut plain: Vec<Value> = (0..PLAIN).filter_map(|n| nth(ty, n)).collect();
    plain.extend(fit(&Value::Int(0), ty).filter(|_| ty.is_number()));
    if let Some(position) = plain.iter().position(|other| other == value) {
        plain.truncate(position);
    } else if value.is_null() {
        plain.truncate(2);
    } else if !constants.iter().any(|constant| constant.compare(value).is_eq()) {
        plain.extend(
            shorter(value, ty).into_iter().flatten().filter_map(|value| fit(&value, ty)).filter(|new| new != value),
        );
    }
    plain
}

/// Each is nearer to zero, rounder or shorter, so no chain of them goes on for ever.
fn shorter(value: &Value, ty: &Type) -> [Option<Value>; 2] {
    let towards_zero = |places: i64| {
        let args = [cast(value, ty, &Type::NUMERIC).ok()?, Value::Int(places)];
        apply(&Function::Builtin(crate::plan::Builtin::Trunc), &args, &[], &Type::NUMERIC).ok()
    };
    match value {
        Value::Int(n) if n.unsigned_abs() > 100 => [Some(Value::Int(n / 16)), Some(Value::Int(n / 2))],
        Value::Numeric(_) | Value::Float(_) => {
            [towards_zero(0), towards_zero(1).filter(|_| value.to_text(ty).len() > 4)]
        }
        Value::Timestamp(_) => [fit(value, &Type::Date), None],
        _ => [None, None],
    }
}
