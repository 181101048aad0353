//! Joins.
//!
//! A tree of inner joins and filters runs as one search that tests each conjunct as soon as its inputs have a row, so
//! no product is ever built.

use std::slice;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Machine, Scope, address};
use super::{Eval, reads};
use crate::plan::{Expr, ExprKind, Function, JoinKind, Op, Plan, Row, Value};

/// The inner joins of a query, by their topmost operator.
#[derive(Default)]
pub struct Joins<'q>(FxHashMap<usize, InnerJoin<'q>>);

pub struct InnerJoin<'q> {
    /// In the order in which they get a row.
    inputs: Vec<Input<'q>>,
    width: usize,
}

struct Input<'q> {
    plan: &'q Plan,
    /// Where its columns start in the joined row.
    offset: usize,
    /// The conjuncts for which this is the last input, each with the offset of the row that it sees.
    tests: Vec<(&'q Expr, usize)>,
}

fn is_inner_join(plan: &Plan) -> bool {
    match &plan.op {
        Op::Join { kind: JoinKind::Inner, lateral: false, .. } => true,
        Op::Filter { input, .. } => is_inner_join(input),
        _ => false,
    }
}

impl<'q> Joins<'q> {
    /// `plans` lists a plan that has one use after that use.
    pub fn new(plans: &[&'q Arc<Plan>]) -> Joins<'q> {
        let mut joins = Joins::default();
        if !plans.iter().any(|plan| is_inner_join(plan)) {
            return joins;
        }
        let mut uses = FxHashMap::<usize, usize>::default();
        for input in plans.iter().flat_map(|plan| plan.op.inputs()) {
            *uses.entry(address(&**input)).or_default() += 1;
        }
        let mut absorbed = FxHashSet::default();
        for plan in plans.iter().filter(|plan| is_inner_join(plan)) {
            if absorbed.contains(&address(&***plan)) {
                continue;
            }
            let (mut inputs, mut conjuncts) = (Vec::new(), Vec::new());
            let mut pending = vec![(&***plan, 0, true)];
            while let Some((part, offset, top)) = pending.pop() {
                if top || (is_inner_join(part) && uses[&address(part)] == 1) {
                    absorbed.insert(address(part));
                    part.op.exprs().into_iter().for_each(|predicate| split(predicate, offset, &mut conjuncts));
                    let sides = part.op.inputs();
                    pending.extend(sides.get(1).map(|right| (&***right, offset + sides[0].columns.len(), false)));
                    pending.push((sides[0], offset, false));
                } else {
                    inputs.push(Input { plan: part, offset, tests: Vec::new() });
                }
            }
            joins
                .0
                .insert(address(&***plan), InnerJoin { inputs: order(inputs, conjuncts), width: plan.columns.len() });
        }
        joins
    }

    pub fn get(&self, plan: &Plan) -> Option<&InnerJoin<'q>> {
        self.0.get(&address(plan))
    }
}

fn split<'q>(predicate: &'q Expr, offset: usize, conjuncts: &mut Vec<(&'q Expr, usize)>) {
    match &predicate.kind {
        ExprKind::Call(Function::And, args) => args.iter().for_each(|arg| split(arg, offset, conjuncts)),
        ExprKind::Literal(Value::Bool(true)) => {}
        _ => conjuncts.push((predicate, offset)),
    }
}

/// Each next input is the first of those that let the most conjuncts be tested.
fn order<'q>(inputs: Vec<Input<'q>>, conjuncts: Vec<(&'q Expr, usize)>) -> Vec<Input<'q>> {
    let owner = |column: usize| inputs.partition_point(|input| input.offset <= column) - 1;
    let waiting_for = |(conjunct, offset): (&'q Expr, usize)| {
        let mut owners: Vec<usize> = reads::of_exprs([conjunct]).iter().map(|column| owner(column + offset)).collect();
        owners.dedup();
        ((conjunct, offset), owners)
    };
    let mut waiting: Vec<_> = conjuncts.into_iter().map(waiting_for).collect();
    let mut left: Vec<Option<Input>> = inputs.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    loop {
        let mut completes = vec![0; left.len()];
        for (_, owners) in &waiting {
            if let [last] = owners[..] {
                completes[last] += 1;
            }
        }
        let next = (0..left.len()).rev().filter(|input| left[*input].is_some()).max_by_key(|input| completes[*input]);
        let Some((next, mut input)) = next.and_then(|next| Some((next, left[next].take()?))) else { return ordered };
        waiting.retain_mut(|(test, owners)| {
            owners.retain(|owner| *owner != next);
            input.tests.extend(owners.is_empty().then_some(*test));
            !owners.is_empty()
        });
        ordered.push(input);
    }
}

impl Machine<'_> {
    pub fn inner_join(&mut self, join: &InnerJoin, scope: &Scope) -> Eval<Vec<Row>> {
        let bags = join.inputs.iter().map(|input| self.run(input.plan, scope)).collect::<Eval<Vec<_>>>()?;
        let (mut joined, mut row) = (Vec::new(), vec![Value::Null; join.width]);
        // For each input that has a row, and the next one, how many of its rows have been tried.
        let mut tried = vec![0];
        'search: while let Some(level) = tried.len().checked_sub(1) {
            let Some(next) = bags[level].get(tried[level]) else {
                tried.pop();
                continue;
            };
            tried[level] += 1;
            let input = &join.inputs[level];
            self.spend(1 + next.len() / 3)?;
            row[input.offset..][..next.len()].clone_from_slice(next);
            for (test, offset) in &input.tests {
                if !self.holds(test, &scope.with(&row[*offset..]))? {
                    continue 'search;
                }
            }
            if tried.len() < bags.len() {
                tried.push(0);
            } else {
                self.append(&mut joined, slice::from_ref(&row))?;
            }
        }
        Ok(joined)
    }

    pub fn join(
        &mut self,
        kind: JoinKind,
        sides: [&Plan; 2],
        on: &Expr,
        lateral: bool,
        scope: &Scope,
    ) -> Eval<Vec<Row>> {
        let [left_width, right_width] = sides.map(|side| side.columns.len());
        let lefts = self.run(sides[0], scope)?;
        let mut rights = if lateral { Vec::new().into() } else { self.run(sides[1], scope)? };
        let mut unmatched = vec![matches!(kind, JoinKind::Right | JoinKind::Full); rights.len()];
        let (mut joined, mut row) = (Vec::new(), vec![Value::Null; left_width + right_width]);
        for left in lefts.iter() {
            if lateral {
                rights = self.run(sides[1], &scope.with(left))?;
            }
            self.spend_on_rows(1, row.len())?;
            row[..left_width].clone_from_slice(left);
            let mut matches = 0;
            for (position, right) in rights.iter().enumerate() {
                self.spend(1 + right_width / 3)?;
                row[left_width..].clone_from_slice(right);
                if self.holds(on, &scope.with(&row))? {
                    matches += 1;
                    if matches!(kind, JoinKind::Semi | JoinKind::Anti) {
                        break;
                    }
                    if let Some(unmatched) = unmatched.get_mut(position) {
                        *unmatched = false;
                    }
                    self.append(&mut joined, slice::from_ref(&row))?;
                }
            }
            self.note_count(on, 8, matches);
            match (kind, matches) {
                (JoinKind::Semi, 1) | (JoinKind::Anti, 0) => joined.push(left.clone()),
                (JoinKind::Left | JoinKind::Full, 0) => {
                    row[left_width..].fill(Value::Null);
                    joined.push(row.clone());
                }
                _ => {}
            }
        }
        row.fill(Value::Null);
        for (right, _) in rights.iter().zip(unmatched).filter(|(_, unmatched)| *unmatched) {
            joined.push([&row[..left_width], right].concat());
        }
        Ok(joined)
    }
}
