//! The condition that two results differ.
//!
//! The solver picks one row of either result as the witness, and the copies of that row are counted on both sides.
//! That takes a comparison for each row, where matching the results against each other would take one for each pair.

use std::mem::discriminant;

use super::cell::Cell;
use super::machine::{Machine, Row, Run, Scope};
use crate::Semantics;
use crate::plan::{Query, Type};
use crate::solver::{Sort, Term};

fn are_comparable(a: &Type, b: &Type) -> bool {
    let is_text = |ty: &Type| matches!(ty, Type::Text(_) | Type::Char(_) | Type::Enum(_) | Type::Other(_));
    discriminant(a) == discriminant(b) || (a.is_number() && b.is_number()) || (is_text(a) && is_text(b))
}

impl Machine<'_> {
    pub fn differ(&mut self, queries: [&Query; 2], semantics: Semantics) -> Run<Term> {
        let [left, right] = queries.map(|query| self.result(query, semantics));
        let mut results = [left?, right?];
        let present: Vec<_> = results.iter().flatten().map(|row| row.present).collect();
        if queries[0].width != queries[1].width {
            return Ok(self.terms.or(&present));
        }
        let types = |column: usize| queries.map(|query| &query.plan.columns[column].ty);
        for column in (0..queries[0].width).filter(|&column| !are_comparable(types(column)[0], types(column)[1])) {
            // Values of such types agree only in being NULL.
            for (rows, side) in results.iter_mut().zip([Term::FALSE, Term::TRUE]) {
                rows.iter_mut()
                    .for_each(|row| row.cells[column] = Cell::truth(&mut self.terms, row.cells[column].null, side));
            }
        }
        let Some(witness) = self.pick(results.iter().flatten())? else { return Ok(Term::FALSE) };
        let (left, right) = (self.copies(&witness, &results[0])?, self.copies(&witness, &results[1])?);
        let agree = if semantics == Semantics::Set {
            let [left, right] = [left, right].map(|copies| self.terms.or(&copies));
            self.terms.iff(left, right)
        } else {
            let [left, right] = without_shared(left, right);
            let (left, right) = (self.count(&left)?, self.count(&right)?);
            left.equal(&mut self.terms, &right)
        };
        Ok(agree.negated())
    }

    /// The rows that a query returns. Where order counts, each ends in its position.
    fn result(&mut self, query: &Query, semantics: Semantics) -> Run<Vec<Row>> {
        let full = self.run(&query.plan, &Scope::TOP)?;
        let mut rows: Vec<_> =
            full.iter().map(|row| Row { present: row.present, cells: row.cells[..query.width].to_vec() }).collect();
        if semantics == Semantics::Ordered {
            let (columns, directions): (Vec<_>, Vec<_>) = query.order.iter().copied().unzip();
            let key_of = |row: &Row| Row {
                present: row.present,
                cells: columns.iter().map(|&column| row.cells[column].clone()).collect(),
            };
            let standings = self.standings(&full.iter().map(key_of).collect::<Vec<_>>(), 0, &directions)?;
            self.beware_of_ties(&rows, &standings, |_, _, _| Term::TRUE)?;
            for (row, position) in rows.iter_mut().zip(self.positions(&standings)?) {
                row.cells.push(Cell::number(Term::FALSE, position));
            }
        }
        Ok(rows)
    }

    /// Whichever of the rows the solver likes.
    fn pick<'r>(&mut self, mut rows: impl Iterator<Item = &'r Row>) -> Run<Option<Row>> {
        let Some(mut picked) = rows.next().cloned() else { return Ok(None) };
        for row in rows {
            let is_picked = self.terms.var(Sort::Bool);
            picked.present = self.terms.ite(is_picked, row.present, picked.present);
            for (cell, candidate) in picked.cells.iter_mut().zip(&row.cells) {
                *cell = self.choose(is_picked, candidate, cell)?;
            }
        }
        self.required.push(picked.present);
        Ok(Some(picked))
    }
}

/// Takes out the conditions that both lists have. Rows that both queries build alike then cost no search.
fn without_shared(left: Vec<Term>, mut right: Vec<Term>) -> [Vec<Term>; 2] {
    right.sort_unstable();
    let is_own = |term: &Term| right.binary_search(term).map(|at| right.remove(at)).is_err();
    [left.into_iter().filter(is_own).collect(), right]
}
