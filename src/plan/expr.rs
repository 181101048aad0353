//! Typed scalar expressions.

use std::sync::Arc;

use super::{Function, Plan, Type, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
}

/// An expression is evaluated over a stack of rows. Every operator pushes exactly one row before it evaluates an
/// expression of its own (an empty one for VALUES and for LIMIT's counts), and its inputs do not see that row. A
/// sub-query sees the whole stack, so within its operators depth 1 is the row of the expression that holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// Column `index` of the row that lies `depth` below the top of the stack.
    Column {
        depth: usize,
        index: usize,
    },
    Literal(Value),
    /// `$1`, `?` (numbered as `$n`) or `:name`: one value, shared by both queries.
    Parameter(Arc<str>),
    Call(Function, Vec<Expr>),
    Exists(Arc<Plan>),
    /// The one column of the plan's only row: NULL without a row, and an error with two.
    Scalar(Arc<Plan>),
    /// The three-valued OR of `test` over the plan's rows, each pushed on the stack in turn. This is IN and ANY;
    /// ALL is `NOT ANY (NOT test)`.
    Any {
        rows: Arc<Plan>,
        test: Box<Expr>,
    },
}

/// The measure of a plan or an expression as a tree of operators and expressions, sub-queries included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The nodes on the longest path, which is how deep a recursion over it goes.
    pub height: u32,
    /// The nodes, with a shared plan counted at each use. It saturates.
    pub size: u32,
}

impl Extent {
    /// The extent of a node with these children.
    pub(super) fn over(children: impl IntoIterator<Item = Extent>) -> Extent {
        children.into_iter().fold(Extent { height: 1, size: 1 }, |node, child| Extent {
            height: node.height.max(child.height + 1),
            size: node.size.saturating_add(child.size),
        })
    }
}

impl Expr {
    pub fn column(index: usize, ty: Type) -> Expr {
        Expr { kind: ExprKind::Column { depth: 0, index }, ty }
    }

    pub fn literal(value: Value, ty: Type) -> Expr {
        Expr { kind: ExprKind::Literal(value), ty }
    }

    pub fn call(function: Function, args: Vec<Expr>, ty: Type) -> Expr {
        Expr { kind: ExprKind::Call(function, args), ty }
    }

    /// How many rows from the top of the stack the expression may read.
    pub fn reach(&self) -> usize {
        match &self.kind {
            ExprKind::Column { depth, .. } => depth + 1,
            ExprKind::Literal(_) | ExprKind::Parameter(_) => 0,
            ExprKind::Call(_, args) => args.iter().map(Expr::reach).max().unwrap_or(0),
            ExprKind::Exists(plan) | ExprKind::Scalar(plan) => plan.reach,
            ExprKind::Any { rows, test } => rows.reach.max(test.reach().saturating_sub(1)),
        }
    }

    pub fn extent(&self) -> Extent {
        match &self.kind {
            ExprKind::Column { .. } | ExprKind::Literal(_) | ExprKind::Parameter(_) => Extent::over([]),
            ExprKind::Call(_, args) => Extent::over(args.iter().map(Expr::extent)),
            ExprKind::Exists(plan) | ExprKind::Scalar(plan) => Extent::over([plan.extent]),
            ExprKind::Any { rows, test } => Extent::over([rows.extent, test.extent()]),
        }
    }

    /// The number of its nodes, without those of its sub-queries.
    pub fn own_size(&self) -> usize {
        let mut nodes = 0;
        self.walk(&mut |_| nodes += 1);
        nodes
    }

    /// Visits this expression and those inside it, but does not enter sub-queries.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Call(_, args) => args.iter().for_each(|arg| arg.walk(visit)),
            ExprKind::Any { test, .. } => test.walk(visit),
            ExprKind::Column { .. }
            | ExprKind::Literal(_)
            | ExprKind::Parameter(_)
            | ExprKind::Exists(_)
            | ExprKind::Scalar(_) => {}
        }
    }

    /// The sub-query that this very expression holds.
    pub fn subquery(&self) -> Option<&Arc<Plan>> {
        match &self.kind {
            ExprKind::Exists(plan) | ExprKind::Scalar(plan) | ExprKind::Any { rows: plan, .. } => Some(plan),
            ExprKind::Column { .. } | ExprKind::Literal(_) | ExprKind::Parameter(_) | ExprKind::Call(..) => None,
        }
    }
}
