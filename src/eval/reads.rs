//! Which columns of one row an expression reads, through its sub-queries too.

use rustc_hash::FxHashSet;

use super::machine::address;
use crate::plan::{Expr, ExprKind, Op, Plan};

/// The columns of the top row that the expressions read, in order.
pub fn of_exprs<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<usize> {
    let mut reads = Reads::default();
    exprs.into_iter().for_each(|expr| reads.expr(expr, 0));
    reads.finish()
}

/// The columns of the innermost enclosing row that the plan reads, in order.
pub fn of_plan(plan: &Plan) -> Vec<usize> {
    let mut reads = Reads::default();
    reads.plan(plan, 0);
    reads.finish()
}

#[derive(Default)]
struct Reads {
    columns: Vec<usize>,
    visited: FxHashSet<(usize, usize)>,
}

/// `level` is the depth at which the row of interest lies.
impl Reads {
    fn expr(&mut self, expr: &Expr, level: usize) {
        match &expr.kind {
            ExprKind::Column { depth, index } => self.columns.extend((*depth == level).then_some(index)),
            ExprKind::Literal(_) | ExprKind::Parameter(_) => {}
            ExprKind::Call(_, args) => args.iter().for_each(|arg| self.expr(arg, level)),
            ExprKind::Exists(plan) | ExprKind::Scalar(plan) => self.plan(plan, level),
            ExprKind::Any { rows, test } => {
                self.plan(rows, level);
                self.expr(test, level + 1);
            }
        }
    }

    fn plan(&mut self, plan: &Plan, level: usize) {
        if plan.reach <= level || !self.visited.insert((address(plan), level)) {
            return;
        }
        let lateral = matches!(plan.op, Op::Join { lateral: true, .. });
        for (position, input) in plan.op.inputs().into_iter().enumerate() {
            self.plan(input, if lateral { level + position } else { level });
        }
        plan.op.exprs().into_iter().for_each(|expr| self.expr(expr, level + 1));
    }

    fn finish(mut self) -> Vec<usize> {
        self.columns.sort_unstable();
        self.columns.dedup();
        self.columns
    }
}
