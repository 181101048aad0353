//! Relational operators.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{AggregateCall, Direction, Expr, Extent, SortKey, Span, TableId, Type, WindowCall};

/// A whole query. The plan's columns from `width` on are not returned: they are there for `order`.
#[derive(Clone, Debug)]
pub struct Query {
    pub plan: Arc<Plan>,
    pub width: usize,
    /// The top-level ORDER BY, as columns of the plan.
    pub order: Vec<(usize, Direction)>,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: Arc<str>,
    pub ty: Type,
}

/// An operator, which returns a bag of rows.
#[derive(Debug)]
pub struct Plan {
    pub op: Op,
    pub columns: Vec<Column>,
    pub span: Span,
    /// How many rows of the enclosing stack it may read; 0 if it is not correlated. See [`super::ExprKind`].
    pub reach: usize,
    pub extent: Extent,
}

/// Plans are equal if they are one node, or are spelled alike. Large ones count as unequal: spelled out, a graph
/// can be exponentially larger than it is.
impl PartialEq for Plan {
    fn eq(&self, other: &Plan) -> bool {
        const LARGE: u32 = 10_000;
        std::ptr::eq(self, other) || (self.extent == other.extent && self.extent.size < LARGE && self.op == other.op)
    }
}

impl Eq for Plan {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum JoinKind {
    Inner,
    Left,
    Right,
    Full,
    /// These two return the left columns only.
    Semi,
    Anti,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetOperator {
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Scan {
        table: TableId,
        alias: Arc<str>,
    },
    /// A SELECT without FROM reads one row of no columns.
    Values(Vec<Vec<Expr>>),
    Filter {
        input: Arc<Plan>,
        predicate: Expr,
    },
    Project {
        input: Arc<Plan>,
        exprs: Vec<Expr>,
    },
    /// `on` sees the left and right columns as one row. With `lateral`, the left row is pushed on the stack before
    /// `right` runs.
    Join {
        kind: JoinKind,
        left: Arc<Plan>,
        right: Arc<Plan>,
        on: Expr,
        lateral: bool,
    },
    /// Returns the keys, then the calls. Without keys it returns one row even on empty input.
    ///
    /// With `sets` (GROUPING SETS, ROLLUP, CUBE) it does so for each list of key positions in turn, with NULL for
    /// the other keys, and adds a last integer column: the position of the set. GROUPING() is a CASE on that.
    Aggregate {
        input: Arc<Plan>,
        keys: Vec<Expr>,
        sets: Option<Vec<Vec<usize>>>,
        calls: Vec<AggregateCall>,
    },
    Distinct(Arc<Plan>),
    /// Two or more inputs with the same column types, combined from the left.
    Set {
        operator: SetOperator,
        all: bool,
        inputs: Vec<Arc<Plan>>,
    },
    /// Returns the input's columns, then the calls. DISTINCT ON is a filter on ROW_NUMBER.
    Window {
        input: Arc<Plan>,
        calls: Vec<WindowCall>,
    },
    /// The counts are bigints, and NULL is as good as absent. An ORDER BY inside a query is one without counts.
    Limit {
        input: Arc<Plan>,
        order: Vec<SortKey>,
        limit: Option<Expr>,
        offset: Option<Expr>,
        with_ties: bool,
    },
    /// WITH RECURSIVE: `base UNION [ALL] step`, where `step` reads the last round's rows as `Previous(id)`.
    Recursive {
        id: usize,
        base: Arc<Plan>,
        step: Arc<Plan>,
        all: bool,
    },
    Previous(usize),
}

impl Op {
    pub fn inputs(&self) -> Vec<&Arc<Plan>> {
        match self {
            Op::Scan { .. } | Op::Values(_) | Op::Previous(_) => Vec::new(),
            Op::Filter { input, .. }
            | Op::Project { input, .. }
            | Op::Aggregate { input, .. }
            | Op::Distinct(input)
            | Op::Window { input, .. }
            | Op::Limit { input, .. } => vec![input],
            Op::Join { left, right, .. } => vec![left, right],
            Op::Set { inputs, .. } => inputs.iter().collect(),
            Op::Recursive { base, step, .. } => vec![base, step],
        }
    }

    /// The operator's own expressions.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Op::Scan { .. } | Op::Distinct(_) | Op::Set { .. } | Op::Recursive { .. } | Op::Previous(_) => Vec::new(),
            Op::Values(rows) => rows.iter().flatten().collect(),
            Op::Filter { predicate, .. } | Op::Join { on: predicate, .. } => vec![predicate],
            Op::Project { exprs, .. } => exprs.iter().collect(),
            Op::Aggregate { keys, calls, .. } => {
                keys.iter().chain(calls.iter().flat_map(AggregateCall::exprs)).collect()
            }
            Op::Window { calls, .. } => calls.iter().flat_map(WindowCall::exprs).collect(),
            Op::Limit { order, limit, offset, .. } => {
                order.iter().map(|key| &key.expr).chain(limit).chain(offset).collect()
            }
        }
    }
}

impl Plan {
    pub fn new(op: Op, columns: Vec<Column>, span: Span) -> Arc<Plan> {
        let (inputs, exprs) = (op.inputs(), op.exprs());
        let below = match &op {
            Op::Join { left, right, lateral: true, .. } => left.reach.max(right.reach.saturating_sub(1)),
            _ => inputs.iter().map(|input| input.reach).max().unwrap_or(0),
        };
        let own = exprs.iter().map(|expr| expr.reach().saturating_sub(1)).max().unwrap_or(0);
        let extent = Extent::over(inputs.iter().map(|input| input.extent).chain(exprs.into_iter().map(Expr::extent)));
        Arc::new(Plan { op, columns, span, reach: below.max(own), extent })
    }

    /// The operator's inputs, then the sub-queries in its expressions.
    pub fn children(&self) -> Vec<&Arc<Plan>> {
        let mut children = self.op.inputs();
        for expr in self.op.exprs() {
            expr.walk(&mut |part| children.extend(part.subquery()));
        }
        children
    }

    /// This plan and every plan inside it, sub-queries included, each once however often it is shared.
    pub fn descendants(self: &Arc<Plan>) -> Vec<&Arc<Plan>> {
        let mut seen = FxHashSet::default();
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(plan) = pending.pop() {
            if seen.insert(Arc::as_ptr(plan)) {
                found.push(plan);
                pending.extend(plan.children());
            }
        }
        found
    }
}
