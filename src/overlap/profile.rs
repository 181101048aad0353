//! What a plan looks like, in a few numbers. Plans that look alike are the likeliest to be proved equivalent.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use crate::plan::{Expr, ExprKind, Op, Query, TableId};

pub struct Profile {
    /// Equal for queries that differ only in names, layout and spelling.
    pub wording: u64,
    /// Equal for queries with the same operators and aggregates, in any order.
    pub operators: u64,
    /// Equal for queries with the same set of constants.
    pub constants: u64,
    pub tables: BTreeSet<TableId>,
    /// The number of operators.
    pub size: usize,
    pub join_or_aggregate: bool,
}

impl Profile {
    pub fn of(query: &Query) -> Profile {
        let plans = query.plan.descendants();
        let mut wording = DefaultHasher::new();
        (query.width, &query.order).hash(&mut wording);
        let (mut operators, mut constants, mut tables) = (0u64, BTreeSet::new(), BTreeSet::new());
        for plan in &plans {
            let operator = operator(&plan.op);
            operator.hash(&mut wording);
            if !matches!(plan.op, Op::Project { .. } | Op::Filter { .. }) {
                operators = operators.wrapping_add(operator);
            }
            if let Op::Scan { table, .. } = plan.op {
                tables.insert(table);
            }
            for expr in plan.op.exprs() {
                expr.walk(&mut |part| {
                    word(part, &mut wording);
                    if let ExprKind::Literal(value) = &part.kind {
                        constants.insert(digest(value));
                    }
                });
            }
        }
        Profile {
            wording: wording.finish(),
            operators,
            constants: digest(constants),
            tables,
            size: plans.len(),
            join_or_aggregate: plans.iter().any(|plan| matches!(plan.op, Op::Join { .. } | Op::Aggregate { .. })),
        }
    }
}

/// Digests differ from machine to machine, so they are only ever tested for equality.
pub fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The operator without its expressions.
fn operator(op: &Op) -> u64 {
    let detail = match op {
        Op::Scan { table, .. } => digest(table),
        Op::Join { kind, .. } => digest(kind),
        Op::Set { operator, all, .. } => digest((operator, all)),
        Op::Aggregate { calls, .. } => digest(Vec::from_iter(calls.iter().map(|call| (&call.function, call.distinct)))),
        Op::Window { calls, .. } => digest(Vec::from_iter(calls.iter().map(|call| &call.function))),
        Op::Limit { order, .. } => digest(Vec::from_iter(order.iter().map(|key| key.direction))),
        _ => 0,
    };
    digest((discriminant(op), detail))
}

/// The expression without its operands.
fn word(expr: &Expr, hasher: &mut impl Hasher) {
    discriminant(&expr.kind).hash(hasher);
    match &expr.kind {
        ExprKind::Column { depth, index } => (depth, index).hash(hasher),
        ExprKind::Literal(value) => value.hash(hasher),
        ExprKind::Parameter(name) => name.hash(hasher),
        ExprKind::Call(function, args) => (function, args.len(), &expr.ty).hash(hasher),
        ExprKind::Exists(_) | ExprKind::Scalar(_) | ExprKind::Any { .. } => {}
    }
}
