//! Operators. A result has a slot for every row that could be in it, and a condition for each.

use std::rc::Rc;

use super::machine::{Machine, Row, Rows, Run, Scope};
use crate::plan::{Expr, JoinKind, Op, Plan, SetOperator, Value};
use crate::solver::{Term, Word};

/// A recursion must end within this many rounds.
const RECURSION_ROUNDS: usize = 4;

impl Machine<'_> {
    pub fn run(&mut self, plan: &Plan, scope: &Scope) -> Run<Rows> {
        let is_shared = plan.reach == 0 && self.rounds.is_empty();
        if let Some(rows) = self.results.get(&std::ptr::from_ref(plan)) {
            return Ok(rows.clone());
        }
        let mut rows = self.operate(plan, if is_shared { &Scope::TOP } else { scope })?;
        rows.retain(|row| row.present != Term::FALSE);
        self.pay(1 + rows.len() * (8 + plan.columns.len()) / 32)?;
        let rows = Rc::new(rows);
        if is_shared {
            self.results.insert(plan, rows.clone());
        }
        Ok(rows)
    }

    /// Does something in the scope of each row.
    pub fn for_rows<T>(
        &mut self,
        rows: &[Row],
        scope: &Scope,
        mut action: impl FnMut(&mut Self, &Row, &Scope) -> Run<T>,
    ) -> Run<Vec<T>> {
        let each = |row| {
            let inner = scope.with(&mut self.terms, row);
            action(self, row, &inner)
        };
        rows.iter().map(each).collect()
    }

    fn operate(&mut self, plan: &Plan, scope: &Scope) -> Run<Vec<Row>> {
        match &plan.op {
            Op::Scan { table, .. } => Ok(self.tables.get(table).map_or(Vec::new(), |rows| rows.to_vec())),
            Op::Values(rows) => {
                let empty = Row { present: Term::TRUE, cells: Vec::new() };
                let inner = scope.with(&mut self.terms, &empty);
                rows.iter().map(|exprs| Ok(Row { present: Term::TRUE, cells: self.eval_all(exprs, &inner)? })).collect()
            }
            Op::Filter { input, predicate } => {
                let rows = self.run(input, scope)?;
                self.for_rows(&rows, scope, |machine, row, inner| {
                    let holds = machine.holds(Some(predicate), inner)?;
                    Ok(machine.kept_if(row, holds))
                })
            }
            Op::Project { input, exprs } => {
                let rows = self.run(input, scope)?;
                self.for_rows(&rows, scope, |machine, row, inner| {
                    Ok(Row { present: row.present, cells: machine.eval_all(exprs, inner)? })
                })
            }
            Op::Join { kind, left, right, on, lateral } => self.join(*kind, [left, right], on, *lateral, scope),
            Op::Aggregate { input, keys, sets, calls } => {
                let rows = self.run(input, scope)?;
                self.aggregate(&rows, keys, sets.as_deref(), calls, scope)
            }
            Op::Distinct(input) => {
                let rows = self.run(input, scope)?;
                self.distinct(&rows)
            }
            Op::Set { operator, all, inputs } => {
                let mut result = self.run(&inputs[0], scope)?.to_vec();
                for input in &inputs[1..] {
                    let other = self.run(input, scope)?;
                    match operator {
                        SetOperator::Union => result.extend_from_slice(&other),
                        SetOperator::Intersect => result = self.matched(&result, &other, *all, true)?,
                        SetOperator::Except => result = self.matched(&result, &other, *all, false)?,
                    }
                }
                if *all { Ok(result) } else { self.distinct(&result) }
            }
            Op::Window { input, calls } => {
                let rows = self.run(input, scope)?;
                self.window(&rows, calls, scope)
            }
            Op::Limit { input, order, limit, offset, with_ties } => {
                let rows = self.run(input, scope)?;
                self.limit(&rows, order, [offset.as_ref(), limit.as_ref()], *with_ties, scope)
            }
            Op::Recursive { id, base, step, all } => self.recurse(*id, base, step, *all, scope),
            Op::Previous(id) => {
                Ok(self.rounds.iter().rfind(|round| round.0 == *id).map_or(Vec::new(), |round| round.1.to_vec()))
            }
        }
    }

    pub fn kept_if(&mut self, row: &Row, condition: Term) -> Row {
        Row { present: self.terms.and(&[row.present, condition]), cells: row.cells.clone() }
    }

    fn join(
        &mut self,
        kind: JoinKind,
        [left, right]: [&Plan; 2],
        on: &Expr,
        lateral: bool,
        scope: &Scope,
    ) -> Run<Vec<Row>> {
        let padding = |plan: &Plan| vec![Value::Null.into(); plan.columns.len()];
        let left_rows = self.run(left, scope)?;
        let fixed = if lateral { Rows::default() } else { self.run(right, scope)? };
        let mut right_matches = vec![Vec::new(); fixed.len()];
        let mut result = Vec::new();
        for a in left_rows.iter() {
            let inner = scope.with(&mut self.terms, a);
            let right_rows = if lateral { self.run(right, &inner)? } else { fixed.clone() };
            self.pay(right_rows.len() * (16 + left.columns.len() + right.columns.len()) / 32 + 1)?;
            let mut pairs = Vec::with_capacity(right_rows.len());
            for b in right_rows.iter() {
                let mut pair =
                    Row { present: self.terms.and(&[a.present, b.present]), cells: [&a.cells[..], &b.cells].concat() };
                let inner = scope.with(&mut self.terms, &pair);
                let holds = self.holds(Some(on), &inner)?;
                pair.present = self.terms.and(&[pair.present, holds]);
                pairs.push(pair);
            }
            right_matches.iter_mut().zip(&pairs).for_each(|(matches, pair)| matches.push(pair.present));
            let is_matched = self.terms.or(&pairs.iter().map(|pair| pair.present).collect::<Vec<_>>());
            match kind {
                JoinKind::Semi | JoinKind::Anti => {
                    result.push(self.kept_if(a, is_matched.negated_if(kind == JoinKind::Anti)))
                }
                JoinKind::Inner | JoinKind::Right => result.extend(pairs),
                JoinKind::Left | JoinKind::Full => {
                    let mut padded = self.kept_if(a, is_matched.negated());
                    padded.cells.extend(padding(right));
                    result.extend(pairs.into_iter().chain([padded]));
                }
            }
        }
        if matches!(kind, JoinKind::Right | JoinKind::Full) {
            for (b, matches) in fixed.iter().zip(right_matches) {
                let is_matched = self.terms.or(&matches);
                let mut padded = self.kept_if(b, is_matched.negated());
                padded.cells.splice(..0, padding(left));
                result.push(padded);
            }
        }
        Ok(result)
    }

    /// For each of the rows, whether it is there and equal to this one.
    pub fn copies(&mut self, row: &Row, rows: &[Row]) -> Run<Vec<Term>> {
        let copy = |other: &Row| self.same(&row.cells, &other.cells).map(|same| self.terms.and(&[other.present, same]));
        rows.iter().map(copy).collect()
    }

    pub fn distinct(&mut self, rows: &[Row]) -> Run<Vec<Row>> {
        let first = |(index, row)| {
            let earlier = self.copies(row, &rows[..index])?;
            let repeats = self.terms.or(&earlier);
            Ok(self.kept_if(row, repeats.negated()))
        };
        rows.iter().enumerate().map(first).collect()
    }

    /// The rows that have a partner among the others, or those that have none. With `all` a partner serves once.
    fn matched(&mut self, rows: &[Row], others: &[Row], all: bool, wanted: bool) -> Run<Vec<Row>> {
        let keep = |(index, row)| {
            let partners = self.copies(row, others)?;
            let has_partner = if all {
                let earlier = self.copies(row, &rows[..index])?;
                let [earlier, partners] = [earlier, partners].map(|copies| Word::count(&mut self.terms, &copies));
                earlier.less(&mut self.terms, &partners)
            } else {
                self.terms.or(&partners)
            };
            Ok(self.kept_if(row, has_partner.negated_if(!wanted)))
        };
        rows.iter().enumerate().map(keep).collect()
    }

    fn recurse(&mut self, id: usize, base: &Plan, step: &Plan, all: bool, scope: &Scope) -> Run<Vec<Row>> {
        let (mut result, mut round) = (Vec::new(), self.run(base, scope)?.to_vec());
        for _ in 0..RECURSION_ROUNDS {
            if !all {
                round = self.matched(&round, &result, false, false)?;
                round = self.distinct(&round)?;
            }
            result.extend_from_slice(&round);
            self.rounds.push((id, Rc::new(round)));
            round = self.run(step, scope)?.to_vec();
            self.rounds.pop();
        }
        if !all {
            round = self.matched(&round, &result, false, false)?;
        }
        round.iter().for_each(|row| self.leave_out(&[scope.live, row.present]));
        Ok(result)
    }
}
