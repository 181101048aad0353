//! Changes the columns that an expression reads from outside itself, inside its sub-queries too.
//!
//! A plan that reads nothing from outside is left shared, and a shared one that does is rebuilt once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::plan::{AggregateCall, Expr, ExprKind, FrameBound, Op, Plan, WindowCall};

/// Calls `visit` on each free column, with the number of rows that the expression itself has pushed there.
pub(super) fn free_columns(expr: &mut Expr, level: usize, visit: &mut dyn FnMut(&mut Expr, usize)) {
    Rebase { visit, rebuilt: FxHashMap::default() }.expr(expr, level);
}

/// Lets an expression stand under `rows` more rows of the stack.
pub(super) fn deepen(expr: &mut Expr, rows: usize) {
    if rows > 0 {
        free_columns(expr, 0, &mut |column, _| move_column(column, |depth, _| *depth += rows));
    }
}

pub(super) fn deepen_plan(plan: &mut Arc<Plan>, rows: usize) {
    if rows > 0 {
        let visit = &mut |column: &mut Expr, _| move_column(column, |depth, _| *depth += rows);
        Rebase { visit, rebuilt: FxHashMap::default() }.plan(plan, 0);
    }
}

/// Lets an expression over one row read it after `width` other columns.
pub(super) fn shift_right(expr: &mut Expr, width: usize) {
    match &mut expr.kind {
        ExprKind::Column { index, .. } => *index += width,
        _ => free_columns(expr, 0, &mut |column, _| move_column(column, |_, index| *index += width)),
    }
}

pub(super) fn move_column(column: &mut Expr, change: impl FnOnce(&mut usize, &mut usize)) {
    if let ExprKind::Column { depth, index } = &mut column.kind {
        change(depth, index);
    }
}

pub(super) fn aggregate_exprs(call: &mut AggregateCall) -> impl Iterator<Item = &mut Expr> {
    call.args.iter_mut().chain(&mut call.filter).chain(call.order.iter_mut().map(|key| &mut key.expr))
}

pub(super) fn window_exprs(call: &mut WindowCall) -> impl Iterator<Item = &mut Expr> {
    let offsets = [&mut call.frame.start, &mut call.frame.end].into_iter().filter_map(|bound| match bound {
        FrameBound::Preceding(offset) | FrameBound::Following(offset) => Some(offset),
        FrameBound::Unbounded | FrameBound::CurrentRow => None,
    });
    let order = call.order.iter_mut().map(|key| &mut key.expr);
    call.args.iter_mut().chain(&mut call.filter).chain(&mut call.partition).chain(order).chain(offsets)
}

struct Rebase<'a> {
    visit: &'a mut dyn FnMut(&mut Expr, usize),
    /// By the old plan and its level: that plan, kept so that its address is not reused, and the new one.
    rebuilt: FxHashMap<(*const Plan, usize), [Arc<Plan>; 2]>,
}

impl Rebase<'_> {
    fn expr(&mut self, expr: &mut Expr, level: usize) {
        match &mut expr.kind {
            ExprKind::Column { depth, .. } if *depth >= level => (self.visit)(expr, level),
            ExprKind::Column { .. } | ExprKind::Literal(_) | ExprKind::Parameter(_) => {}
            ExprKind::Call(_, args) => args.iter_mut().for_each(|arg| self.expr(arg, level)),
            ExprKind::Exists(plan) | ExprKind::Scalar(plan) => self.plan(plan, level),
            ExprKind::Any { rows, test } => {
                self.plan(rows, level);
                self.expr(test, level + 1);
            }
        }
    }

    fn plan(&mut self, plan: &mut Arc<Plan>, level: usize) {
        if plan.reach <= level {
            return;
        }
        let key = (Arc::as_ptr(plan), level);
        if let Some([_, new]) = self.rebuilt.get(&key) {
            *plan = new.clone();
            return;
        }
        let mut op = Box::new(plan.op.clone());
        let (inputs, exprs) = parts(&mut op);
        for (input, pushed) in inputs {
            self.plan(input, level + pushed);
        }
        for expr in exprs {
            self.expr(expr, level + 1);
        }
        let new = Plan::new(*op, plan.columns.clone(), plan.span);
        self.rebuilt.insert(key, [std::mem::replace(plan, new.clone()), new]);
    }
}

type Inputs<'a> = Vec<(&'a mut Arc<Plan>, usize)>;

/// An operator's inputs, each with the rows that are pushed for it, and its expressions.
#[inline(never)]
fn parts(op: &mut Op) -> (Inputs<'_>, Vec<&mut Expr>) {
    match op {
        Op::Scan { .. } | Op::Previous(_) => (Vec::new(), Vec::new()),
        Op::Values(rows) => (Vec::new(), rows.iter_mut().flatten().collect()),
        Op::Filter { input, predicate } => (vec![(input, 0)], vec![predicate]),
        Op::Project { input, exprs } => (vec![(input, 0)], exprs.iter_mut().collect()),
        Op::Join { kind: _, left, right, on, lateral } => (vec![(left, 0), (right, usize::from(*lateral))], vec![on]),
        Op::Aggregate { input, keys, sets: _, calls } => {
            (vec![(input, 0)], keys.iter_mut().chain(calls.iter_mut().flat_map(aggregate_exprs)).collect())
        }
        Op::Distinct(input) => (vec![(input, 0)], Vec::new()),
        Op::Set { operator: _, all: _, inputs } => (inputs.iter_mut().map(|input| (input, 0)).collect(), Vec::new()),
        Op::Window { input, calls } => (vec![(input, 0)], calls.iter_mut().flat_map(window_exprs).collect()),
        Op::Limit { input, order, limit, offset, with_ties: _ } => {
            (vec![(input, 0)], order.iter_mut().map(|key| &mut key.expr).chain(limit).chain(offset).collect())
        }
        Op::Recursive { id: _, base, step, all: _ } => (vec![(base, 0), (step, 0)], Vec::new()),
    }
}
