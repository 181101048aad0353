//! The relational operators, but for joins, aggregates and windows. Results are bags: no order is relied on.

use super::machine::{Bag, Machine, Scope};
use super::ties::runs;
use super::{Eval, Stop};
use crate::plan::{Expr, Op, Plan, Row, SetOperator, SortKey, Value};

impl<'a> Machine<'a> {
    pub fn operate(&mut self, plan: &Plan, scope: &Scope) -> Eval<Bag<'a>> {
        if let Some(join) = self.joins.get(plan) {
            return self.inner_join(join, scope).map(Bag::from);
        }
        let rows = match &plan.op {
            Op::Scan { table, .. } => {
                return Ok(Bag::Stored(self.database.tables.get(table).map_or(&[], Vec::as_slice)));
            }
            Op::Previous(id) => return self.previous(*id),
            Op::Values(rows) => rows.iter().map(|row| self.eval_all(row, &scope.with(&[]))).collect(),
            Op::Filter { input, predicate } => self.filter(input, predicate, scope),
            Op::Project { input, exprs } => {
                self.run(input, scope)?.iter().map(|row| self.eval_all(exprs, &scope.with(row))).collect()
            }
            Op::Join { kind, left, right, on, lateral } => self.join(*kind, [left, right], on, *lateral, scope),
            Op::Aggregate { input, keys, sets, calls } => self.aggregate(input, keys, sets.as_deref(), calls, scope),
            Op::Distinct(input) => {
                let rows = self.run(input, scope)?;
                self.distinct(plan, &rows)
            }
            Op::Set { operator: SetOperator::Union, all, inputs } => {
                let mut rows = Vec::new();
                for input in inputs {
                    let more = self.run(input, scope)?;
                    self.append(&mut rows, &more)?;
                }
                if *all { Ok(rows) } else { self.distinct(plan, &rows) }
            }
            Op::Set { operator, all, inputs } => {
                let first = self.run(&inputs[0], scope)?.to_vec();
                inputs[1..].iter().try_fold(first, |left, input| {
                    let right = self.run(input, scope)?;
                    self.intersect_or_except(plan, *operator, *all, left, &right)
                })
            }
            Op::Window { input, calls } => self.window(input, calls, scope),

            Op::Limit { input, order, limit, offset, with_ties } => {
                let [limit, offset] = [limit, offset].map(|count| self.count(count.as_ref(), scope));
                let (rows, start) = (self.run(input, scope)?, offset?.unwrap_or(0));
                let end = limit?.map_or(usize::MAX, |limit| start.saturating_add(limit));
                self.limit(&rows, order, start..end, *with_ties, scope)
            }
            Op::Recursive { id, base, step, all } => self.recursive(*id, base, step, *all, scope),
        };
        rows.map(Bag::from)
    }

    fn filter(&mut self, input: &Plan, predicate: &Expr, scope: &Scope) -> Eval<Vec<Row>> {
        let mut kept = Vec::new();
        for row in self.run(input, scope)?.iter() {
            if self.holds(predicate, &scope.with(row))? {
                self.spend_on_rows(1, row.len())?;
                kept.push(row.clone());
            }
        }
        Ok(kept)
    }

    /// The positions of equal rows.
    pub fn groups(&mut self, rows: &[Row]) -> Eval<Vec<Vec<usize>>> {
        self.spend_on_rows(rows.len(), 2 * rows.len().max(1).ilog2() as usize)?;
        Ok(runs(rows, &[]))
    }

    /// The positions of the rows in order, as runs of ties.
    pub fn sort(&mut self, rows: &[&Row], order: &[SortKey], scope: &Scope) -> Eval<Vec<Vec<usize>>> {
        let exprs = || order.iter().map(|key| &key.expr);
        let keys = rows.iter().map(|row| self.eval_all(exprs(), &scope.with(row))).collect::<Eval<Vec<Row>>>()?;
        Ok(runs(&keys, &order.iter().map(|key| key.direction).collect::<Vec<_>>()))
    }

    pub fn representative(&mut self, group: &[usize], rows: &[Row]) -> Row {
        match group {
            [only] => rows[*only].clone(),
            _ => self.ties.pick(group.iter().map(|member| &rows[*member])).clone(),
        }
    }

    fn distinct(&mut self, site: &Plan, rows: &[Row]) -> Eval<Vec<Row>> {
        let groups = self.groups(rows)?;
        self.note_count(site, 6, rows.len() - groups.len());
        Ok(groups.iter().map(|group| self.representative(group, rows)).collect())
    }

    fn intersect_or_except(
        &mut self,
        site: &Plan,
        operator: SetOperator,
        all: bool,
        mut rows: Vec<Row>,
        right: &[Row],
    ) -> Eval<Vec<Row>> {
        let left_count = rows.len();
        rows.extend_from_slice(right);
        let mut result = Vec::new();
        for group in self.groups(&rows)? {
            let in_left = group.partition_point(|position| *position < left_count);
            let in_right = group.len() - in_left;
            self.note_count(site, 6 + 6 * in_left.min(2) as u32, in_right.min(2));
            let copies = match (operator == SetOperator::Intersect, all) {
                (true, true) => in_left.min(in_right),
                (true, false) => in_left.min(in_right).min(1),
                (false, true) => in_left.saturating_sub(in_right),
                (false, false) => usize::from(in_right == 0),
            };
            if copies > 0 {
                result.extend(std::iter::repeat_n(self.representative(&group, &rows), copies));
            }
        }
        Ok(result)
    }

    fn count(&mut self, count: Option<&Expr>, scope: &Scope) -> Eval<Option<usize>> {
        match count.map(|count| self.eval(count, &scope.with(&[]))).transpose()? {
            Some(Value::Int(..0)) => Err(Stop::Error("LIMIT and OFFSET must not be negative")),
            Some(Value::Int(n)) => Ok(Some(usize::try_from(n).unwrap_or(usize::MAX))),
            _ => Ok(None),
        }
    }

    fn limit(
        &mut self,
        rows: &[Row],
        order: &[SortKey],
        wanted: std::ops::Range<usize>,
        with_ties: bool,
        scope: &Scope,
    ) -> Eval<Vec<Row>> {
        let (mut kept, mut start) = (Vec::new(), 0);
        for run in self.sort(&rows.iter().collect::<Vec<_>>(), order, scope)? {
            let end = start + run.len();
            let (from, to) = (start.max(wanted.start), end.min(wanted.end));
            if from < to {
                let count = if with_ties { end - from } else { to - from };
                kept.extend(self.ties.take(count, &run, rows).into_iter().map(|position| rows[position].clone()));
            }
            start = end;
        }
        Ok(kept)
    }

    fn previous(&mut self, id: usize) -> Eval<Bag<'a>> {
        self.round_reads += 1;
        let round = self.rounds.iter().rfind(|(recursion, _)| *recursion == id);
        round.map(|(_, rows)| rows.clone()).ok_or(Stop::Uncertain("a recursion that is not in scope"))
    }

    fn recursive(&mut self, id: usize, base: &Plan, step: &Plan, all: bool, scope: &Scope) -> Eval<Vec<Row>> {
        let reads = self.round_reads;
        let (mut result, mut round) = (Vec::new(), self.run(base, scope)?);
        loop {
            let known = result.len();
            self.append(&mut result, &round)?;
            if !all {
                let groups = self.groups(&result)?;
                let new = groups.iter().filter(|group| group[0] >= known);
                let new: Vec<Row> = new.map(|group| self.representative(group, &result)).collect();
                result.splice(known.., new);
            }
            if result.len() == known {
                break;
            }
            self.rounds.push((id, result[known..].to_vec().into()));
            let next = self.run(step, scope);
            self.rounds.pop();
            round = next?;
        }
        if self.rounds.is_empty() {
            // Seen from outside, the whole recursion reads no round, so its result may be kept.
            self.round_reads = reads;
        }
        Ok(result)
    }
}
