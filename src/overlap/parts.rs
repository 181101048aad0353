//! The units of comparison: whole queries, and the sub-queries that could run on their own.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::plan::{ExprKind, Op, Plan, Query, Span};

pub struct Part {
    pub query: Query,
    /// The position in the workload of the query that it is, or is in.
    pub number: usize,
    pub span: Span,
    /// The nearest part around it. A CTE that is used twice has that of its first use.
    pub parent: Option<usize>,
}

impl Part {
    pub fn whole(query: Query, number: usize, span: Span) -> Part {
        Part { query, number, span, parent: None }
    }
}

/// Appends the sub-queries of `parts[whole]`, each after the one around it.
pub fn add_subqueries(parts: &mut Vec<Part>, whole: usize) {
    let (root, number) = (Arc::clone(&parts[whole].query.plan), parts[whole].number);
    let mut seen = FxHashSet::default();
    let mut pending = vec![(&root, whole)];
    while let Some((above, around)) = pending.pop() {
        for plan in above.children() {
            if !seen.insert(Arc::as_ptr(plan)) {
                continue;
            }
            if starts_select(plan, above) && is_closed(plan) && !is_bare_scan(plan) {
                let query = Query { plan: Arc::clone(plan), width: plan.columns.len(), order: Vec::new() };
                pending.push((plan, parts.len()));
                parts.push(Part { query, number, span: plan.span, parent: Some(around) });
            } else {
                pending.push((plan, around));
            }
        }
    }
}

/// Whether the plan is the last operator of a SELECT or a set operation that the query's text spells out.
fn starts_select(plan: &Plan, above: &Plan) -> bool {
    let may_be_last = matches!(
        plan.op,
        Op::Project { .. } | Op::Distinct(_) | Op::Limit { .. } | Op::Set { .. } | Op::Recursive { .. }
    );
    // The last operators of one SELECT start at one place, but so do a set operation or a join and their first input.
    let is_operand = matches!(above.op, Op::Set { .. } | Op::Recursive { .. } | Op::Join { .. });
    may_be_last && plan.span.is_known() && (is_operand || plan.span.start != above.span.start)
}

/// Reads neither a row of an enclosing query nor the working table of an enclosing recursion.
fn is_closed(plan: &Arc<Plan>) -> bool {
    let plans = plan.descendants();
    let defined = |previous| plans.iter().any(|plan| matches!(plan.op, Op::Recursive { id, .. } if id == previous));
    plan.reach == 0 && plans.iter().all(|plan| !matches!(plan.op, Op::Previous(id) if !defined(id)))
}

/// Hands on stored or constant rows, with nothing computed from them.
pub fn is_bare_scan(mut plan: &Plan) -> bool {
    while let Op::Project { input, exprs } = &plan.op {
        if !exprs.iter().all(|expr| matches!(expr.kind, ExprKind::Column { .. } | ExprKind::Literal(_))) {
            return false;
        }
        plan = input;
    }
    matches!(plan.op, Op::Scan { .. } | Op::Values(_))
}
