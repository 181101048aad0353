//! Sorting and LIMIT.
//!
//! Ties break by slot. A counterexample must hold whichever way they break, so one way is enough to rule it out.

use super::cell::Cell;
use super::machine::{Machine, Row, Run, Scope};
use crate::plan::{Direction, Expr, SortKey};
use crate::solver::{Fraction, Term, Word};

/// How every slot stands to one row. All are false for a slot that is absent or in another partition.
#[derive(Clone)]
pub struct Standing {
    pub before: Vec<Term>,
    /// True for the row itself.
    pub tied: Vec<Term>,
    pub after: Vec<Term>,
}

impl Machine<'_> {
    /// Whether the first keys sort before the second.
    pub fn precedes(&mut self, a: &[Cell], b: &[Cell], directions: &[Direction]) -> Run<Term> {
        (0..directions.len()).rev().try_fold(Term::FALSE, |by_later_keys, key| {
            let tied = self.same(&a[key..=key], &b[key..=key])?;
            let (a, b, Direction { descending, nulls_first }) = (&a[key], &b[key], directions[key]);
            let by_value = if descending { self.less(b, a)? } else { self.less(a, b)? };
            let by_value = self.terms.ite(b.null, Term::from(!nulls_first), by_value);
            let by_key = self.terms.ite(a.null, nulls_first.into(), by_value);
            Ok(self.terms.ite(tied, by_later_keys, by_key))
        })
    }

    /// The standing of each row. The first `partition` keys divide the rows, and the rest sort them.
    pub fn standings(&mut self, keys: &[Row], partition: usize, directions: &[Direction]) -> Run<Vec<Standing>> {
        self.pay(keys.len().saturating_mul(keys.len()))?;
        let none = vec![Term::FALSE; keys.len()];
        let mut standings = vec![Standing { before: none.clone(), tied: none.clone(), after: none }; keys.len()];
        for (i, a) in keys.iter().enumerate() {
            standings[i].tied[i] = Term::TRUE;
            for (j, b) in keys[..i].iter().enumerate() {
                let ((a_part, a_keys), (b_part, b_keys)) = (a.cells.split_at(partition), b.cells.split_at(partition));
                let (together, tied) = (self.same(a_part, b_part)?, self.same(a_keys, b_keys)?);
                let a_first = self.precedes(a_keys, b_keys, directions)?;
                let b_first = self.terms.or(&[a_first, tied]).negated();
                for (row, other, before, after) in [(i, j, b_first, a_first), (j, i, a_first, b_first)] {
                    let mut there = |condition| self.terms.and(&[keys[other].present, together, condition]);
                    let standing = &mut standings[row];
                    (standing.before[other], standing.tied[other], standing.after[other]) =
                        (there(before), there(tied), there(after));
                }
            }
        }
        Ok(standings)
    }

    pub fn sort(
        &mut self,
        rows: &[Row],
        partition: &[Expr],
        order: &[SortKey],
        scope: &Scope,
    ) -> Run<(Vec<Row>, Vec<Standing>)> {
        let keys = self.for_rows(rows, scope, |machine, row, inner| {
            let cells = machine.eval_all(partition.iter().chain(order.iter().map(|key| &key.expr)), inner)?;
            Ok(Row { present: row.present, cells })
        })?;
        let directions: Vec<_> = order.iter().map(|key| key.direction).collect();
        let standings = self.standings(&keys, partition.len(), &directions)?;
        Ok((keys, standings))
    }

    /// How many rows come before each.
    pub fn positions(&mut self, standings: &[Standing]) -> Run<Vec<Fraction>> {
        let position = |(index, standing): (usize, &Standing)| {
            let mut ahead = standing.before.clone();
            (0..index).for_each(|slot| ahead[slot] = self.terms.or(&[ahead[slot], standing.tied[slot]]));
            self.count(&ahead)
        };
        standings.iter().enumerate().map(position).collect()
    }

    pub fn count(&mut self, conditions: &[Term]) -> Run<Fraction> {
        self.pay(conditions.len())?;
        Ok(Word::count(&mut self.terms, conditions).into())
    }

    /// Notes that two tied rows had better be identical where `matters` holds for their slots.
    pub fn beware_of_ties(
        &mut self,
        rows: &[Row],
        standings: &[Standing],
        matters: impl Fn(&mut Self, usize, usize) -> Term,
    ) -> Run<()> {
        for (i, (row, standing)) in rows.iter().zip(standings).enumerate() {
            for (j, other) in rows[..i].iter().enumerate() {
                let (matters, same) = (matters(self, i, j), self.same(&row.cells, &other.cells)?);
                let risk = self.terms.and(&[row.present, standing.tied[j], matters, same.negated()]);
                self.cautions.push(risk.negated());
            }
        }
        Ok(())
    }

    /// `counts` are the offset and the limit.
    pub fn limit(
        &mut self,
        rows: &[Row],
        order: &[SortKey],
        counts: [Option<&Expr>; 2],
        with_ties: bool,
        scope: &Scope,
    ) -> Run<Vec<Row>> {
        if counts.iter().all(Option::is_none) {
            return Ok(rows.to_vec());
        }
        let [offset, limit] = counts.map(|count| self.row_count(count, scope));
        let ((_, start), (unlimited, limit)) = (offset?, limit?);
        let end = start.add(&mut self.terms, &limit);
        let (_, standings) = self.sort(rows, &[], order, scope)?;
        let mut kept = Vec::new();
        for (position, standing) in self.positions(&standings)?.iter().zip(&standings) {
            let rank = if with_ties { self.count(&standing.before)? } else { position.clone() };
            let terms = &mut self.terms;
            let (skipped, in_time, wanted) =
                (position.less(terms, &start), rank.less(terms, &end), start.less(terms, &end));
            let within = terms.and(&[in_time, wanted]);
            let within = terms.or(&[unlimited, within]);
            kept.push(terms.and(&[skipped.negated(), within]));
        }
        self.beware_of_ties(rows, &standings, |machine, i, j| machine.terms.iff(kept[i], kept[j]).negated())?;
        Ok(rows.iter().zip(kept).map(|(row, kept)| self.kept_if(row, kept)).collect())
    }

    /// Whether a count of LIMIT is absent, and its value, which is then zero.
    fn row_count(&mut self, count: Option<&Expr>, scope: &Scope) -> Run<(Term, Fraction)> {
        let Some(count) = count else { return Ok((Term::TRUE, 0.into())) };
        let empty = Row { present: Term::TRUE, cells: Vec::new() };
        let inner = scope.with(&mut self.terms, &empty);
        let cell = self.eval(count, &inner)?;
        let number = self.number(&cell);
        let number = Fraction::choose(&mut self.terms, cell.null, &0.into(), &number);
        let is_negative = number.is_negative(&mut self.terms);
        self.raise(scope, &[is_negative]);
        Ok((cell.null, number))
    }
}
