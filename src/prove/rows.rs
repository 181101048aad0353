//! Symbolic rows: each column is a variable.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Context;
use crate::unf::{Arena, Names, Node, ROW_ID, Scalar, Shape, Source, Spj};

/// The hidden column that says whether a row of a source exists. Laws about rows hold only of those that do.
pub const PRESENT: usize = ROW_ID - 1;

#[derive(Clone)]
pub enum Row {
    /// A row of a source whose arguments are closed.
    Of { source: Source, name: String },
    /// Values that are tied to no source, with their names.
    Free { shapes: Vec<Shape>, names: Vec<String> },
}

#[derive(Default)]
pub struct Rows {
    rows: Vec<Row>,
    /// The variables made so far, by row and column. Each is asked for again in every round.
    vars: RefCell<FxHashMap<(usize, usize), Scalar>>,
}

impl std::ops::Index<usize> for Rows {
    type Output = Row;

    fn index(&self, row: usize) -> &Row {
        &self.rows[row]
    }
}

impl Rows {
    pub fn add(&mut self, row: Row) -> usize {
        self.rows.push(row);
        self.rows.len() - 1
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn source(&self, row: usize) -> Option<&Source> {
        match &self.rows[row] {
            Row::Of { source, .. } => Some(source),
            Row::Free { .. } => None,
        }
    }

    pub fn var(&self, arena: &mut Arena, row: usize, column: usize) -> Scalar {
        if let Some(&known) = self.vars.borrow().get(&(row, column)) {
            arena.charge(1);
            return known;
        }
        let shape = match (&self.rows[row], column) {
            (_, PRESENT) => Shape::boolean(false),
            (_, ROW_ID) => Shape::INTEGER,
            (Row::Of { source, .. }, _) => arena.relation(source.relation).columns[column].clone(),
            (Row::Free { shapes, .. }, _) => shapes[column].clone(),
        };
        *self.vars.borrow_mut().entry((row, column)).or_insert(arena.intern(Node::Var { row, column }, shape))
    }

    pub fn vars(&self, arena: &mut Arena, row: usize) -> Vec<Scalar> {
        let width = match &self.rows[row] {
            Row::Of { source, .. } => arena.relation(source.relation).columns.len(),
            Row::Free { shapes, .. } => shapes.len(),
        };
        (0..width).map(|column| self.var(arena, row, column)).collect()
    }

    /// `xs`, which belong to an SPJ, on these rows of its sources and these arguments.
    pub fn evaluate(&self, arena: &mut Arena, xs: &[Scalar], rows: &[usize], args: &[Scalar]) -> Vec<Scalar> {
        arena.instantiate(xs, args, &mut |arena, source, column| Some(self.var(arena, rows[source], column)))
    }
}

impl Context<'_> {
    pub fn row_of(&mut self, source: Source, name: String) -> usize {
        self.rows.add(Row::Of { source, name })
    }

    /// Fresh variables. `name` is called only if the proof is to be explained.
    pub fn free_row(&mut self, shapes: Vec<Shape>, name: impl Fn(&Context, usize) -> String) -> (usize, Vec<Scalar>) {
        let names = (0..shapes.len()).filter(|_| self.explain).map(|column| name(self, column)).collect();
        let row = self.rows.add(Row::Free { shapes, names });
        (row, self.rows.vars(&mut self.arena, row))
    }

    pub fn present(&mut self, row: usize) -> Scalar {
        self.rows.var(&mut self.arena, row, PRESENT)
    }

    pub fn source_name(&self, spj: &Spj, index: usize) -> String {
        if self.explain { Names::new(&self.arena, spj, &[]).source(index) } else { String::new() }
    }

    /// A fresh row for each of the SPJ's sources, and the conditions under which they exist and pass its filter.
    pub fn witness(&mut self, spj: &Spj, args: &[Scalar]) -> (Vec<usize>, Vec<Scalar>) {
        let (mut rows, mut conditions) = (Vec::new(), Vec::new());
        for (index, source) in spj.sources.iter().enumerate() {
            let args = self.rows.evaluate(&mut self.arena, &source.args, &rows, args);
            let row = self.row_of(Source { args, ..source.clone() }, self.source_name(spj, index));
            rows.push(row);
            conditions.push(self.present(row));
        }
        conditions.extend(self.rows.evaluate(&mut self.arena, &spj.filter, &rows, args));
        (rows, conditions)
    }
}
