//! Errors that another order of evaluation could raise.
//!
//! PostgreSQL tests conjuncts in any order, pushes them below joins, groupings and projections, and computes the
//! columns on the padded side of an outer join early. So each operand of a predicate is tried on *loose* rows: every
//! combination of values that its columns could take if no filter or join condition had run yet. These include all
//! the rows that any plan would give it, so a run that passes the audit raises no error in PostgreSQL.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Machine, Scope, address};
use super::{Eval, Stop, reads};
use crate::plan::{Expr, ExprKind, Function, JoinKind, Op, Plan, Row, Value};

pub struct Audit<'m, 'a> {
    machine: &'m mut Machine<'a>,
    risks: &'m Risks,
    /// The uncorrelated plans that are done, and their loose rows.
    audited: FxHashSet<(usize, bool)>,
    loose: FxHashMap<(usize, Vec<usize>), Rc<Vec<Row>>>,
}

/// For each plan of a query, whether some expression in it or under it may fail. The others need no audit.
#[derive(Default)]
pub struct Risks(FxHashMap<usize, bool>);

impl Risks {
    pub fn of(plan: &Plan) -> Risks {
        let mut risks = Risks::default();
        risks.assess(plan);
        risks
    }

    pub fn within(&self, plan: &Plan) -> bool {
        self.0.get(&address(plan)) != Some(&false)
    }

    fn assess(&mut self, plan: &Plan) -> bool {
        if let Some(known) = self.0.get(&address(plan)) {
            return *known;
        }
        let mut risky = false;
        plan.op.exprs().into_iter().for_each(|expr| expr.walk(&mut |part| risky |= may_fail(part)));
        for child in plan.children() {
            risky |= self.assess(child);
        }
        self.0.insert(address(plan), risky);
        risky
    }
}

/// Whether a call can raise an error on some arguments, or is not modelled.
fn may_fail(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Call(function, _) => !is_test(function) && !matches!(function, Function::Case | Function::Coalesce),
        ExprKind::Scalar(_) => true,
        _ => false,
    }
}

fn is_test(function: &Function) -> bool {
    use Function as F;
    matches!(function, F::And | F::Or | F::Not | F::IsNull | F::IsTrue | F::Compare(_) | F::NotDistinct)
}

pub fn holds_subquery(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(&mut |part| found |= part.subquery().is_some());
    found
}

/// The parts of a predicate that the planner may evaluate apart from each other.
fn operands<'e>(predicate: &'e Expr, found: &mut Vec<&'e Expr>) {
    match &predicate.kind {
        ExprKind::Call(function, args) if is_test(function) => args.iter().for_each(|arg| operands(arg, found)),
        ExprKind::Literal(_) | ExprKind::Parameter(_) => {}
        _ => found.push(predicate),
    }
}

impl<'m, 'a> Audit<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>, risks: &'m Risks) -> Self {
        Audit { machine, risks, audited: FxHashSet::default(), loose: FxHashMap::default() }
    }

    /// `padded` says that the plan lies on the padded side of an outer join.
    pub fn plan(&mut self, plan: &Plan, padded: bool, scope: &Scope) -> Eval<()> {
        if !self.risks.within(plan) || (plan.reach == 0 && !self.audited.insert((address(plan), padded))) {
            return Ok(());
        }
        self.machine.spend(4)?;
        match &plan.op {
            Op::Filter { input, predicate } => {
                self.plan(input, padded, scope)?;
                self.predicate(predicate, plan, scope)
            }
            Op::Join { kind, left, right, on, lateral } => {
                self.plan(left, padded || matches!(kind, JoinKind::Right | JoinKind::Full), scope)?;
                let padded = padded || matches!(kind, JoinKind::Left | JoinKind::Full);
                if *lateral {
                    for row in self.loose(left, &reads::of_plan(right), scope)?.iter() {
                        self.machine.run(right, &scope.with(row))?;
                        self.plan(right, padded, &scope.with(row))?;
                    }
                } else {
                    self.plan(right, padded, scope)?;
                }
                self.predicate(on, plan, scope)
            }
            // A sort does not hold back the projection above it.
            Op::Project { input, exprs } if padded || matches!(input.op, Op::Limit { .. }) => {
                self.plan(input, padded, scope)?;
                let mut computed = exprs.iter().filter(|expr| !matches!(expr.kind, ExprKind::Column { .. }));
                computed.try_for_each(|expr| self.predicate(expr, input, scope))
            }
            Op::Recursive { id, base, step, .. } => {
                self.plan(base, false, scope)?;
                let every_round = self.machine.run(plan, scope)?;
                self.machine.rounds.push((*id, every_round));
                let audited = self.plan(step, false, scope);
                self.machine.rounds.pop();
                audited
            }
            op => {
                let inputs = op.inputs();
                let padded = padded && !matches!(op, Op::Aggregate { .. } | Op::Window { .. });
                inputs.iter().try_for_each(|input| self.plan(input, padded, scope))?;
                for expr in op.exprs().into_iter().filter(|expr| holds_subquery(expr)) {
                    let rows = match inputs.first() {
                        Some(input) if expr.reach() > 0 => self.machine.run(input, scope)?,
                        _ => vec![Row::new()].into(),
                    };
                    rows.iter().try_for_each(|row| self.subqueries(expr, &scope.with(row)))?;
                }
                Ok(())
            }
        }
    }

    /// Tries each operand on the loose rows of `source`.
    fn predicate(&mut self, predicate: &Expr, source: &Plan, scope: &Scope) -> Eval<()> {
        let mut parts = Vec::new();
        operands(predicate, &mut parts);
        for part in parts {
            for row in self.loose(source, &reads::of_exprs([part]), scope)?.iter() {
                match self.machine.eval(part, &scope.with(row)) {
                    // Such a row stands in for an empty input, on which nothing that reads it is called.
                    Err(Stop::Uncertain(_)) if row.iter().all(Value::is_null) && !holds_subquery(part) => {}
                    result => drop(result?),
                }
                self.subqueries(part, &scope.with(row))?;
            }
        }
        Ok(())
    }

    fn subqueries(&mut self, expr: &Expr, scope: &Scope) -> Eval<()> {
        match &expr.kind {
            ExprKind::Column { .. } | ExprKind::Literal(_) | ExprKind::Parameter(_) => Ok(()),
            ExprKind::Call(_, args) => args.iter().try_for_each(|arg| self.subqueries(arg, scope)),
            ExprKind::Exists(plan) | ExprKind::Scalar(plan) => self.plan(plan, false, scope),
            ExprKind::Any { rows, test } => {
                self.plan(rows, false, scope)?;
                self.predicate(test, rows, scope)
            }
        }
    }

    /// The loose rows of a plan, with NULL outside the `needed` columns. There is always one: the other operands of
    /// an expression may be evaluated even if this input is empty. A semi-join's rows have both sides' columns.
    fn loose(&mut self, plan: &Plan, needed: &[usize], scope: &Scope) -> Eval<Rc<Vec<Row>>> {
        let key = (address(plan), needed.to_vec());
        if let Some(rows) = self.loose.get(&key) {
            return Ok(rows.clone());
        }
        let width = needed.last().map_or(0, |last| last + 1);
        let mut rows = if needed.is_empty() { Vec::new() } else { self.loose_rows(plan, needed, scope)? };
        self.machine.spend_on_rows(rows.len() + 1, width)?;
        let mut seen = FxHashSet::default();
        for row in &mut rows {
            let mut narrowed = vec![Value::Null; width];
            needed.iter().for_each(|column| narrowed[*column] = row.get(*column).cloned().unwrap_or(Value::Null));
            *row = narrowed;
        }
        rows.retain(|row| seen.insert(row.clone()));
        if rows.is_empty() {
            rows.push(vec![Value::Null; width]);
        }
        let rows = Rc::new(rows);
        if plan.reach == 0 {
            self.loose.insert(key, rows.clone());
        }
        Ok(rows)
    }

    fn loose_rows(&mut self, plan: &Plan, needed: &[usize], scope: &Scope) -> Eval<Vec<Row>> {
        let within = |width: usize| needed.iter().all(|column| *column < width);
        match &plan.op {
            Op::Filter { input, .. } | Op::Distinct(input) | Op::Limit { input, .. } => {
                Ok(self.loose(input, needed, scope)?.to_vec())
            }
            Op::Window { input, .. } if within(input.columns.len()) => Ok(self.loose(input, needed, scope)?.to_vec()),
            Op::Project { input, exprs } => self.loose_projection(input, exprs, needed, scope),
            Op::Aggregate { input, keys, sets, .. } if within(keys.len()) => {
                let mut rows = self.loose_projection(input, keys, needed, scope)?;
                if sets.is_some() {
                    rows.extend_from_slice(&self.machine.run(plan, scope)?);
                }
                Ok(rows)
            }
            Op::Set { inputs, .. } => {
                let mut rows = Vec::new();
                for input in inputs {
                    rows.extend_from_slice(&self.loose(input, needed, scope)?);
                }
                Ok(rows)
            }
            Op::Join { kind, left, right, lateral, .. } => {
                self.loose_join(*kind, [left, right], *lateral, needed, scope)
            }
            Op::Scan { .. }
            | Op::Values(_)
            | Op::Aggregate { .. }
            | Op::Window { .. }
            | Op::Recursive { .. }
            | Op::Previous(_) => Ok(self.machine.run(plan, scope)?.to_vec()),
        }
    }

    fn loose_projection(&mut self, input: &Plan, exprs: &[Expr], needed: &[usize], scope: &Scope) -> Eval<Vec<Row>> {
        let mut rows = Vec::new();
        for source in self.loose(input, &reads::of_exprs(needed.iter().map(|column| &exprs[*column])), scope)?.iter() {
            let mut row = vec![Value::Null; exprs.len()];
            for &column in needed {
                row[column] = self.machine.eval(&exprs[column], &scope.with(source))?;
                self.subqueries(&exprs[column], &scope.with(source))?;
            }
            rows.push(row);
        }
        Ok(rows)
    }

    fn loose_join(
        &mut self,
        kind: JoinKind,
        sides: [&Plan; 2],
        lateral: bool,
        needed: &[usize],
        scope: &Scope,
    ) -> Eval<Vec<Row>> {
        let width = sides[0].columns.len();
        let (on_left, on_right) = needed.split_at(needed.partition_point(|column| *column < width));
        let (mut on_left, on_right) =
            (on_left.to_vec(), on_right.iter().map(|column| column - width).collect::<Vec<_>>());
        if lateral && !on_right.is_empty() {
            on_left.extend(reads::of_plan(sides[1]));
            on_left.sort_unstable();
            on_left.dedup();
        }
        let mut lefts = self.loose(sides[0], &on_left, scope)?.to_vec();
        lefts.extend(matches!(kind, JoinKind::Right | JoinKind::Full).then(Row::new));
        let mut rows = Vec::new();
        for mut left in lefts {
            left.resize(width, Value::Null);
            let rights = self.loose(sides[1], &on_right, &if lateral { scope.with(&left) } else { *scope })?;
            self.machine.spend_on_rows(rights.len(), width)?;
            rows.extend(rights.iter().map(|right| [&left[..], right].concat()));
            rows.extend(matches!(kind, JoinKind::Left | JoinKind::Full).then_some(left));
        }
        Ok(rows)
    }
}
