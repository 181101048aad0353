//! Follows values through plans and constraints, and merges those that meet.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::values::{lost_in, matching};
use crate::plan::{
    AggregateFunction, Builtin, Catalog, DateField, Expr, ExprKind, Function, Generated, Op, Plan, Query, SetOperator,
    TableId, Type, Value, WindowFunction,
};

/// A set of values: a column, or what an expression computes.
pub type Node = usize;

/// A number that is taken from a value of another type.
#[derive(Clone, Copy)]
pub enum Measure {
    Field(DateField),
    Length,
}

#[derive(Default)]
pub struct Flow {
    /// The node of each table's first column; the others follow it.
    pub tables: IndexMap<TableId, Node, FxBuildHasher>,
    /// How many of the tables the queries read.
    pub read: usize,
    pub parameters: BTreeMap<Arc<str>, (Type, Node)>,
    /// Each with the number of the query that holds it. Constraints count as one more query.
    pub constants: Vec<(Node, Value, usize)>,
    /// The values that can change a result or break a constraint.
    pub used: Vec<Node>,
    /// The values that count rows.
    pub counts: Vec<Node>,
    /// A value, and the node of its measure.
    pub measures: Vec<(Node, Measure, Node)>,
    /// How many operators and expressions there are.
    pub size: u64,
    parents: Vec<Node>,
    plans: FxHashMap<*const Plan, Vec<Node>>,
    recursions: FxHashMap<usize, Vec<Node>>,
    stack: Vec<Vec<Node>>,
    query: usize,
}

impl Flow {
    pub fn new(catalog: &Catalog, queries: &[&Query]) -> Flow {
        let mut flow = Flow::default();
        for query in queries {
            let columns = flow.plan(&query.plan);
            flow.used.extend(columns);
            flow.query += 1;
        }
        flow.read = flow.tables.len();
        let mut next = 0;
        while let Some((&id, _)) = flow.tables.get_index(next) {
            flow.constraints(catalog, id);
            next += 1;
        }
        flow
    }

    fn node(&mut self) -> Node {
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    pub fn root(&mut self, mut node: Node) -> Node {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn merge(&mut self, nodes: &[Node]) -> Node {
        let Some(first) = nodes.first().map(|first| self.root(*first)) else { return self.node() };
        for node in nodes {
            let root = self.root(*node);
            self.parents[root] = first;
        }
        first
    }

    fn count(&mut self) -> Node {
        let node = self.node();
        self.counts.push(node);
        node
    }

    fn measure(&mut self, of: Node, measure: Measure) -> Node {
        let node = self.node();
        self.measures.push((of, measure, node));
        node
    }

    fn table(&mut self, id: TableId, width: usize) -> Vec<Node> {
        let first = *self.tables.entry(id).or_insert(self.parents.len());
        self.parents.extend(self.parents.len()..first + width);
        (first..first + width).collect()
    }

    fn constraints(&mut self, catalog: &Catalog, id: TableId) {
        let table = &catalog[id];
        let columns = self.table(id, table.columns.len());
        self.used.extend(table.keys.iter().flat_map(|key| &key.columns).map(|column| columns[*column]));
        let checks = table.checks.iter().chain(&table.unverified.checks).map(|check| &check.predicate);
        let indexed = table.unique_indexes.iter().flat_map(|index| index.on.iter().chain(&index.filter));
        self.consume(columns.clone(), checks.chain(indexed));
        for (column, node) in table.columns.iter().zip(&columns) {
            if let Some(Generated::Computed(expr)) = &column.generated {
                let computed = self.consume(columns.clone(), [expr]);
                self.merge(&[*node, computed[0]]);
            }
        }
        let used = std::mem::take(&mut self.used);
        self.used = used.into_iter().map(|node| self.root(node)).collect();
        for key in table.foreign_keys.iter().chain(&table.unverified.foreign_keys) {
            let matters = |column: &usize| {
                let root = self.root(columns[*column]);
                table.columns[*column].not_null || self.used.contains(&root)
            };
            if key.columns.iter().any(matters) {
                let parent = self.table(key.parent, catalog[key.parent].columns.len());
                for (column, parent_column) in key.columns.iter().zip(&key.parent_columns) {
                    let merged = self.merge(&[columns[*column], parent[*parent_column]]);
                    self.used.push(merged);
                }
            }
        }
    }

    fn over<'e>(&mut self, row: Vec<Node>, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Node> {
        self.stack.push(row);
        let nodes = exprs.into_iter().map(|expr| self.expr(expr)).collect();
        self.stack.pop();
        nodes
    }

    /// The same, for expressions whose values matter whether or not they are returned.
    fn consume<'e>(&mut self, row: Vec<Node>, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Node> {
        let nodes = self.over(row, exprs);
        self.used.extend(&nodes);
        nodes
    }

    fn align(&mut self, rows: Vec<Vec<Node>>, width: usize) -> Vec<Node> {
        (0..width).map(|column| self.merge(&rows.iter().map(|row| row[column]).collect::<Vec<_>>())).collect()
    }

    fn plan(&mut self, plan: &Plan) -> Vec<Node> {
        if let Some(columns) = self.plans.get(&std::ptr::from_ref(plan)) {
            return columns.clone();
        }
        let width = plan.columns.len();
        let mut columns = self.operator(&plan.op, width);
        columns.resize_with(width, || self.node());
        self.size += 1 + width as u64 / 4;
        self.plans.insert(plan, columns.clone());
        columns
    }

    fn operator(&mut self, op: &Op, width: usize) -> Vec<Node> {
        match op {
            Op::Scan { table, .. } => self.table(*table, width),
            Op::Previous(id) => self.recursions.get(id).cloned().unwrap_or_default(),
            Op::Values(rows) => {
                let rows = rows.iter().map(|row| self.over(Vec::new(), row)).collect();
                self.align(rows, width)
            }
            Op::Project { input, exprs } => {
                let row = self.plan(input);
                self.over(row, exprs)
            }
            Op::Filter { input, predicate } => {
                let row = self.plan(input);
                self.consume(row.clone(), [predicate]);
                row
            }
            Op::Join { left, right, on, lateral, .. } => {
                let mut row = self.plan(left);
                self.stack.extend(lateral.then(|| row.clone()));
                row.extend(self.plan(right));
                self.stack.truncate(self.stack.len() - usize::from(*lateral));
                self.consume(row.clone(), [on]);
                row
            }
            Op::Aggregate { input, keys, calls, .. } => {
                let row = self.plan(input);
                let mut columns = self.consume(row.clone(), keys);
                for call in calls {
                    let args = self.consume(row.clone(), call.exprs());
                    columns.push(self.aggregate(&call.function, &call.args, &args));
                }
                columns
            }
            Op::Window { input, calls } => {
                let mut row = self.plan(input);
                for call in calls {
                    let args = self.consume(row.clone(), call.exprs());
                    row.push(match &call.function {
                        WindowFunction::Aggregate(function) => self.aggregate(function, &call.args, &args),
                        _ if call.args.is_empty() => self.count(),
                        _ => args[0],
                    });
                }
                row
            }
            Op::Distinct(input) => {
                let row = self.plan(input);
                self.used.extend(&row);
                row
            }
            Op::Set { operator, all, inputs } => {
                let rows = inputs.iter().map(|input| self.plan(input)).collect();
                let row = self.align(rows, width);
                self.used.extend(row.iter().filter(|_| !(*all && *operator == SetOperator::Union)));
                row
            }
            Op::Limit { input, order, limit, offset, .. } => {
                let row = self.plan(input);
                self.consume(row.clone(), order.iter().map(|key| &key.expr));
                let counts = self.consume(Vec::new(), limit.iter().chain(offset));
                self.counts.extend(counts);
                row
            }
            Op::Recursive { id, base, step, .. } => {
                let first = self.plan(base);
                self.recursions.insert(*id, first.clone());
                self.used.extend(&first);
                let rows = vec![first, self.plan(step)];
                self.align(rows, width)
            }
        }
    }

    fn aggregate(&mut self, function: &AggregateFunction, args: &[Expr], nodes: &[Node]) -> Node {
        let Some(arg) = args.first().filter(|_| *function != AggregateFunction::Count) else { return self.count() };
        if *function == AggregateFunction::Sum && !matches!(arg.kind, ExprKind::Column { .. }) {
            self.counts.push(nodes[0]);
        }
        nodes[0]
    }

    fn expr(&mut self, expr: &Expr) -> Node {
        self.size += 1;
        match &expr.kind {
            ExprKind::Column { depth, index } => {
                let known = self.stack.iter().nth_back(*depth).and_then(|row| row.get(*index).copied());
                known.unwrap_or_else(|| self.node())
            }
            ExprKind::Literal(value) => {
                let node = self.node();
                self.constants.extend((!value.is_null()).then(|| (node, value.clone(), self.query)));
                node
            }
            ExprKind::Parameter(name) => {
                let node = self.node();
                self.parameters.entry(name.clone()).or_insert_with(|| (expr.ty.clone(), node)).1
            }
            ExprKind::Exists(plan) => {
                self.plan(plan);
                self.node()
            }
            ExprKind::Scalar(plan) => self.plan(plan)[0],
            ExprKind::Any { rows, test } => {
                let row = self.plan(rows);
                self.consume(row, [&**test])[0]
            }
            ExprKind::Call(function, args) => self.call(function, args, &expr.ty),
        }
    }

    fn call(&mut self, function: &Function, args: &[Expr], ty: &Type) -> Node {
        use Function as F;
        let nodes: Vec<Node> = args.iter().map(|arg| self.expr(arg)).collect();
        self.used.extend(&nodes);
        self.constants.extend(lost_in(function, args, ty).map(|value| (nodes[0], value, self.query)));
        match function {
            F::And | F::Or | F::Not | F::IsNull | F::IsTrue | F::Now | F::Volatile(_) | F::Unknown(_) => self.node(),
            F::Compare(_) | F::NotDistinct => {
                self.merge(&nodes);
                self.node()
            }
            F::Like { .. } => {
                if let ExprKind::Literal(Value::Text(pattern)) = &args[1].kind {
                    self.constants.extend(["", "x"].map(|any| (nodes[0], matching(pattern, any), self.query)));
                }
                self.merge(&nodes);
                self.node()
            }
            F::Case => self.merge(&nodes.chunks(2).map(|arm| arm[arm.len() - 1]).collect::<Vec<_>>()),
            F::Extract(field) => self.measure(nodes[0], Measure::Field(*field)),
            F::Builtin(Builtin::Length) => self.measure(nodes[0], Measure::Length),
            F::Builtin(Builtin::Round | Builtin::Trunc | Builtin::ToChar) => nodes[0],
            _ => {
                let kindred = |(_, arg): &(&Node, &Expr)| arg.ty.is_number() == args[0].ty.is_number();
                self.merge(&nodes.iter().zip(args).filter(kindred).map(|(node, _)| *node).collect::<Vec<_>>())
            }
        }
    }
}
