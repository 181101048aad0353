//! Symbolic tables, their constraints, and the database that a model makes of them.
//!
//! Only the tables that the queries read are here. A foreign key to any other table is left to repair, which adds the
//! parent; leaving it out admits more databases, never fewer.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Round;
use super::cell::Cell;
use super::domain::Domain;
use super::machine::{Fidelity, Machine, Row, Run, Scope};
use crate::plan::{Catalog, Database, Direction, ForeignKey, Function, Generated, Table, Type};
use crate::refute::constraints::foreign_keys;
use crate::refute::survey::Survey;
use crate::solver::{Model, Sort, Term};

fn project(row: &Row, columns: &[usize]) -> Row {
    Row { present: row.present, cells: columns.iter().map(|&column| row.cells[column].clone()).collect() }
}

impl Machine<'_> {
    /// Makes the tables and the parameters unknowns that satisfy the schema.
    pub fn declare(&mut self, catalog: &Catalog, survey: &Survey, round: Round) -> Run<()> {
        let mut domains = FxHashMap::default();
        let mut unknown = |machine: &mut Self, class: Option<usize>, ty: &Type, nullable: bool| {
            let constants = class.map_or(&[][..], |class| &survey.classes[class].constants);
            let key = (class, ty.clone());
            machine.pay(if domains.contains_key(&key) { 1 } else { 5 + constants.len() })?;
            let domain = domains.entry(key).or_insert_with(|| Domain::new(ty, constants, round));
            Ok(machine.unknown(domain, ty, nullable))
        };
        for (name, ty, class) in &survey.parameters {
            let cell = unknown(self, Some(*class), ty, true)?;
            self.parameters.insert(name.clone(), cell);
        }
        for read in &survey.tables[..survey.read] {
            let table = &catalog[read.id];
            let class = |column| read.used.iter().find(|used| used.0 == column).map(|used| used.1);
            let mut rows: Vec<Row> = Vec::new();
            for _ in 0..round.rows {
                // The rows that are there come first: any other arrangement is the same table.
                let present = [rows.last().map_or(Term::TRUE, |row| row.present), self.terms.var(Sort::Bool)];
                let cells = table
                    .columns
                    .iter()
                    .enumerate()
                    .map(|(at, column)| unknown(self, class(at), &column.ty, !column.not_null));
                rows.push(Row { cells: cells.collect::<Run<_>>()?, present: self.terms.and(&present) });
            }
            rows.iter_mut().try_for_each(|row| self.constrain_row(table, row))?;
            self.constrain_keys(table, &rows)?;
            self.tables.insert(read.id, Rc::new(rows));
        }
        for (id, rows) in self.tables.clone() {
            foreign_keys(&catalog[id]).try_for_each(|key| self.constrain_parents(&rows, key))?;
        }
        Ok(())
    }

    fn constrain_row(&mut self, table: &Table, row: &mut Row) -> Run<()> {
        if table.unmodelled.is_some() {
            self.leave_out(&[row.present]);
        }
        for (at, column) in table.columns.iter().enumerate() {
            if let Some(Generated::Computed(expr)) = &column.generated {
                let scope = Scope::TOP.with(&mut self.terms, row);
                let value = self.eval(expr, &scope)?;
                row.cells[at] =
                    self.strict_call(&Function::Cast, &[value], std::slice::from_ref(&expr.ty), &column.ty, &scope)?;
            } else if row.cells[at].null == Term::TRUE {
                // No value of its type is known.
                self.degrade(Fidelity::Partial);
            }
            if column.not_null {
                self.forbid(&[row.present, row.cells[at].null]);
            }
        }
        let scope = Scope::TOP.with(&mut self.terms, row);
        for check in table.checks.iter().chain(&table.unverified.checks) {
            let fails = self.eval(&check.predicate, &scope)?.is_false(&mut self.terms);
            self.forbid(&[row.present, fails]);
        }
        Ok(())
    }

    fn constrain_keys(&mut self, table: &Table, rows: &[Row]) -> Run<()> {
        for key in &table.keys {
            let entries: Vec<_> = rows.iter().map(|row| project(row, &key.columns)).collect();
            if !key.primary {
                self.constrain_unique(entries, key.nulls_collide)?;
                continue;
            }
            // In the order of the key, or the search would meet each table once for every order of its rows.
            let ascending = vec![Direction { descending: false, nulls_first: false }; key.columns.len()];
            for pair in entries.windows(2) {
                let in_order = self.precedes(&pair[0].cells, &pair[1].cells, &ascending)?;
                self.forbid(&[pair[1].present, in_order.negated()]);
            }
        }
        for index in &table.unique_indexes {
            let mut entries = self.arguments(rows, &index.on, index.filter.as_ref(), &Scope::TOP)?;
            entries = self.among(&entries, &rows.iter().map(|row| row.present).collect::<Vec<_>>());
            self.constrain_unique(entries, index.nulls_collide)?;
        }
        Ok(())
    }

    fn constrain_unique(&mut self, entries: Vec<Row>, nulls_collide: bool) -> Run<()> {
        for (at, entry) in entries.iter().enumerate() {
            let is_exempt = if nulls_collide { Term::FALSE } else { self.terms.or(&nulls(&entry.cells)) };
            for copy in self.copies(entry, &entries[..at])? {
                self.forbid(&[entry.present, is_exempt.negated(), copy]);
            }
        }
        Ok(())
    }

    fn constrain_parents(&mut self, rows: &[Row], key: &ForeignKey) -> Run<()> {
        let Some(parents) = self.tables.get(&key.parent) else { return Ok(()) };
        let parents: Vec<_> = parents.iter().map(|parent| project(parent, &key.parent_columns)).collect();
        for child in rows.iter().map(|row| project(row, &key.columns)) {
            let (matches, nulls) = (self.copies(&child, &parents)?, nulls(&child.cells));
            let (has_parent, has_null) = (self.terms.or(&matches), self.terms.or(&nulls));
            self.forbid(&[child.present, has_null.negated(), has_parent.negated()]);
            if key.match_full {
                let all_null = self.terms.and(&nulls);
                self.forbid(&[child.present, has_null, all_null.negated()]);
            }
        }
        Ok(())
    }

    pub fn database(&self, catalog: &Catalog, survey: &Survey, model: &mut Model) -> Database {
        let mut database = Database::default();
        for (name, ty, _) in &survey.parameters {
            database.parameters.insert(name.clone(), self.parameters[name].read(&self.terms, model, ty));
        }
        for (id, rows) in &self.tables {
            for row in rows.iter() {
                if model.truth(&self.terms, row.present) == Some(true) {
                    let cells = row.cells.iter().zip(&catalog[*id].columns);
                    let values = cells.map(|(cell, column)| cell.read(&self.terms, model, &column.ty));
                    database.tables.entry(*id).or_default().push(values.collect());
                }
            }
        }
        database
    }
}

fn nulls(cells: &[Cell]) -> Vec<Term> {
    cells.iter().map(|cell| cell.null).collect()
}
