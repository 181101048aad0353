//! From a plan to the four categories of query, with no rule applied yet.
//!
//! One SELECT block becomes one SPJ. DISTINCT becomes an aggregate, INTERSECT and EXCEPT become EXISTS, and the inner
//! side of an outer join becomes a lateral source that pads itself.

mod aggregate;
mod expr;
mod join;
mod ordered;
mod sets;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arena, Capture, Kind, Label, Relation, Scalar, Shape, Source, Spj, Ties, Unf};
use crate::Semantics;
use crate::plan::{Expr, JoinKind, Op, Plan, Query, SetOperator, Span};

/// A plan whose correlated parts are shared can unfold without bound.
const MAX_WORK: u64 = 20_000_000;

/// A construct about which nothing can be proved.
#[derive(Clone, Debug)]
pub struct Unmodelled {
    pub what: String,
    pub span: Span,
}

type Lowered<T> = Result<T, Unmodelled>;

/// The query, as a bag that two queries share exactly when their results compare equal under `semantics`.
pub fn lower(arena: &mut Arena, query: &Query, semantics: Semantics) -> Lowered<Unf> {
    let mut lowering = Lowering::new(arena, &query.plan);
    let visible: Vec<usize> = (0..query.width).collect();
    if semantics == Semantics::Ordered && query.order.is_empty() {
        lowering.keep_sort_under(&query.plan);
    }
    let rows = lowering.unf(&query.plan)?;
    if semantics != Semantics::Ordered || query.order.is_empty() {
        return Ok(rows.select(&visible));
    }
    let sorted = lowering.sorted(&rows, query);
    Ok(Spj::scan(arena, sorted).select(visible).into())
}

/// A constraint's expression on a row, unless it is not modelled or reads how a value is written.
pub fn lower_check(arena: &mut Arena, predicate: &Expr, row: &[Scalar]) -> Option<Scalar> {
    let plan = Plan::new(Op::Values(Vec::new()), Vec::new(), Span::default());
    let before = std::mem::replace(&mut arena.reads_forms, false);
    let test = Lowering::new(arena, &plan).exprs(&plan, row, [predicate]).ok();
    let reads_forms = std::mem::replace(&mut arena.reads_forms, before);
    test.filter(|_| before || !reads_forms)?.pop()
}

struct Lowering<'a, 'c> {
    arena: &'a mut Arena<'c>,
    /// The plan's stack of rows, as scalars of the body being built.
    stack: Vec<Vec<Scalar>>,
    /// The operator being lowered.
    span: Span,
    /// The plans with more than one reader, and the source that each became if it is not correlated.
    shared: FxHashMap<*const Plan, Option<Source>>,
    /// Whether the plan being lowered lies inside one that is read more than once.
    in_shared: bool,
    /// The operators that break ties, in the order met.
    choosers: Vec<*const Plan>,
    kept_sorts: FxHashSet<*const Plan>,
    /// The recursive queries being lowered, outermost first.
    recursions: Vec<usize>,
}

impl<'a, 'c> Lowering<'a, 'c> {
    fn new(arena: &'a mut Arena<'c>, root: &Arc<Plan>) -> Self {
        let (mut seen, mut shared) = (FxHashSet::default(), FxHashMap::default());
        for plan in root.descendants() {
            let mut read = plan.op.inputs();
            plan.op.exprs().into_iter().for_each(|expr| expr.walk(&mut |part| read.extend(part.subquery())));
            shared.extend(read.into_iter().map(Arc::as_ptr).filter(|&input| !seen.insert(input)).map(|p| (p, None)));
        }
        let (stack, choosers, kept_sorts, recursions) = Default::default();
        Lowering { arena, stack, span: root.span, shared, in_shared: false, choosers, kept_sorts, recursions }
    }

    fn unmodelled<T>(&self, what: impl Into<String>) -> Lowered<T> {
        Err(Unmodelled { what: what.into(), span: self.span })
    }

    fn is_shared(&self, plan: &Plan) -> bool {
        self.shared.contains_key(&std::ptr::from_ref(plan))
    }

    /// The choice that `plan` makes among ties. The two queries' choices are numbered apart.
    fn ties(&mut self, plan: &Plan) -> Ties {
        let known = self.choosers.iter().position(|&chooser| std::ptr::eq(chooser, plan));
        let index = known.unwrap_or_else(|| {
            self.choosers.push(plan);
            self.choosers.len() - 1
        });
        Ties::Broken { choice: 2 * index + self.arena.side, shared: self.in_shared }
    }

    /// Builds the contents of a new body, which sees the top `reach` rows of the stack as parameters.
    fn enter<T>(&mut self, reach: usize, build: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<(T, Vec<Scalar>)> {
        let outer = std::mem::take(&mut self.stack);
        let mut capture = Capture::default();
        let visible = &outer[outer.len().saturating_sub(reach)..];
        self.stack = visible.iter().map(|row| capture.params(self.arena, row)).collect();
        let built = build(self);
        self.stack = outer;
        Ok((built?, capture.args))
    }

    fn with_row<T>(&mut self, row: &[Scalar], build: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        self.stack.push(row.to_vec());
        let built = build(self);
        self.stack.pop();
        built
    }

    fn unf(&mut self, plan: &Plan) -> Lowered<Unf> {
        if self.is_shared(plan) {
            let source = self.nested(plan)?;
            return Ok(Spj::scan(self.arena, source).into());
        }
        self.contents(plan)
    }

    fn contents(&mut self, plan: &Plan) -> Lowered<Unf> {
        let mut spj = Spj { label: Label::at(plan.span), ..Spj::default() };
        spj.outputs = match &plan.op {
            Op::Values(rows) => {
                let rows = rows.iter().map(|row| Ok(spj.with_outputs(self.exprs(plan, &[], row)?)));
                return rows.collect();
            }
            Op::Set { operator: SetOperator::Union, all: true, inputs } => return self.union(inputs),
            Op::Join { kind: JoinKind::Full, left, right, on, .. } => return self.full_join(plan, [left, right], on),
            Op::Project { input, exprs } => {
                let row = self.append(input, &mut spj)?;
                self.exprs(plan, &row, exprs)?
            }
            _ => self.append_operator(plan, &mut spj)?,
        };
        Ok(spj.filtered(self.arena, []).into())
    }

    fn union(&mut self, inputs: &[Arc<Plan>]) -> Lowered<Unf> {
        let mut arms = Vec::new();
        for input in inputs {
            arms.extend(self.unf(input)?.arms);
        }
        Ok(Unf { arms })
    }

    /// The plan as one source.
    fn nested(&mut self, plan: &Plan) -> Lowered<Source> {
        let key = std::ptr::from_ref(plan);
        if let Some(Some(source)) = self.shared.get(&key) {
            return Ok(source.clone());
        }
        let outside = self.in_shared;
        self.in_shared |= self.is_shared(plan);
        let (rows, args) = self.enter(plan.reach, |this| this.contents(plan))?;
        self.in_shared = outside;
        let columns = self.shapes(&rows, plan);
        let source = self.arena.source(Kind::Nested, &[&rows], columns, &args, Label::at(plan.span));
        if let (0, Some(slot)) = (plan.reach, self.shared.get_mut(&key)) {
            *slot = Some(source.clone());
        }
        Ok(source)
    }

    fn shapes(&self, rows: &Unf, plan: &Plan) -> Vec<Shape> {
        if rows.arms.is_empty() { declared_shapes(plan) } else { rows.shapes(self.arena) }
    }

    /// Joins the plan to `spj`, and returns its columns.
    fn append(&mut self, plan: &Plan, spj: &mut Spj) -> Lowered<Vec<Scalar>> {
        if self.arena.work() > MAX_WORK {
            return self.unmodelled("a query this large");
        }
        if self.is_shared(plan) { self.append_nested(plan, spj) } else { self.append_operator(plan, spj) }
    }

    fn append_nested(&mut self, plan: &Plan, spj: &mut Spj) -> Lowered<Vec<Scalar>> {
        let source = self.nested(plan)?;
        Ok(spj.join(self.arena, source))
    }

    fn append_operator(&mut self, plan: &Plan, spj: &mut Spj) -> Lowered<Vec<Scalar>> {
        let label = Label::at(plan.span);
        let source = match &plan.op {
            Op::Scan { table, alias } => {
                let label = Label { alias: Some(alias.clone()), ..label };
                Source { relation: self.arena.table(*table), args: Vec::new(), label }
            }
            Op::Filter { input, predicate } => {
                let row = self.append(input, spj)?;
                spj.filter.extend(self.exprs(plan, &row, [predicate])?);
                return Ok(row);
            }
            Op::Values(rows) if rows.len() == 1 => return self.exprs(plan, &[], &rows[0]),
            Op::Values(_)
            | Op::Project { .. }
            | Op::Set { operator: SetOperator::Union, all: true, .. }
            | Op::Join { kind: JoinKind::Full, .. } => return self.append_nested(plan, spj),
            Op::Join { kind, left, right, on, lateral } => {
                return self.join(plan, *kind, [left, right], on, *lateral, spj);
            }
            Op::Aggregate { input, keys, sets, calls } => {
                return self.aggregate(plan, input, keys, sets.as_deref(), calls, spj);
            }
            Op::Distinct(input) => self.distinct(plan, |this| this.unf(input))?,
            Op::Set { operator: SetOperator::Union, inputs, .. } => self.distinct(plan, |this| this.union(inputs))?,
            Op::Set { operator, all: false, inputs } => {
                self.distinct(plan, |this| this.by_membership(plan, *operator, inputs))?
            }
            Op::Set { operator, all: true, inputs } => self.by_counts(plan, *operator, inputs)?,
            Op::Window { input, calls } => return self.window(plan, input, calls, spj),
            Op::Limit { .. } => return self.limit(plan, spj),
            Op::Recursive { id, base, step, all } => {
                let kind = Kind::Recursive { depth: self.recursions.len(), all: *all };
                self.recursions.push(*id);
                let ([base, step], args) = self.enter(plan.reach, |this| Ok([this.unf(base)?, this.unf(step)?]))?;
                self.recursions.pop();
                self.arena.source(kind, &[&base, &step], recursive_shapes(plan), &args, label)
            }
            Op::Previous(id) => {
                let Some(depth) = self.recursions.iter().rposition(|open| open == id) else {
                    return self.unmodelled("a recursive reference outside its query");
                };
                let relation =
                    Relation { kind: Kind::Previous(depth), inputs: vec![], columns: recursive_shapes(plan) };
                Source { relation: self.arena.intern_relation(relation), args: Vec::new(), label }
            }
        };
        Ok(spj.join(self.arena, source))
    }
}

fn declared_shapes(plan: &Plan) -> Vec<Shape> {
    plan.columns.iter().map(|column| Shape::of_type(&column.ty, true)).collect()
}

fn recursive_shapes(plan: &Plan) -> Vec<Shape> {
    declared_shapes(plan).into_iter().map(|shape| Shape { form: shape.form.chosen(), ..shape }).collect()
}
