//! The operators that depend on order: LIMIT and windows.

use super::aggregate::{Core, Reading, reads_order};
use super::{Lowered, Lowering};
use crate::plan::{
    AggregateCall, Direction, Expr, FrameBound, FrameUnit, Op, Plan, Query, SortKey, Type, WindowCall, WindowFunction,
};
use crate::unf::relation::{Bound, WindowOperation};
use crate::unf::{Kind, Label, Limit, Scalar, Shape, Source, Spj, Ties, Unf, Uses, WindowSpec};

impl Lowering<'_, '_> {
    /// SQL promises nothing of an ORDER BY inside a query, but PostgreSQL hands sorted rows on in order, and people
    /// rely on that. So such a sort is kept where it feeds something that reads order and sets none of its own.
    pub(super) fn keep_sort_under(&mut self, mut plan: &Plan) {
        loop {
            plan = match &plan.op {
                Op::Project { input, .. } | Op::Filter { input, .. } | Op::Window { input, .. } => input,
                Op::Limit { .. } => {
                    self.kept_sorts.insert(plan);
                    return;
                }
                _ => return,
            }
        }
    }

    /// The rows in the order of the query's top-level ORDER BY.
    pub(super) fn sorted(&mut self, rows: &Unf, query: &Query) -> Source {
        let none = self.arena.null(&Type::BIGINT);
        let limit = Limit { order: query.order.clone(), count: none, offset: none, with_ties: false, ties: Ties::None };
        let columns = self.shapes(rows, &query.plan);
        self.arena.source(Kind::Limit(limit), &[rows], columns, &[], Label::at(query.plan.span))
    }

    /// A count or an offset, which must be the same for every row.
    fn fixed(&mut self, plan: &Plan, expr: Option<&Expr>) -> Lowered<Scalar> {
        let Some(expr) = expr else { return Ok(self.arena.null(&Type::BIGINT)) };
        let reads_rows = expr.reach() > 0;
        match if reads_rows { None } else { self.exprs(plan, &[], [expr])?.pop() } {
            Some(value) if !self.arena.uses(value, Uses::SUBQUERIES) => Ok(value),
            _ => self.unmodelled("a LIMIT, OFFSET or frame that depends on the data"),
        }
    }

    pub(super) fn limit(&mut self, plan: &Plan, spj: &mut Spj) -> Lowered<Vec<Scalar>> {
        let Op::Limit { input, order, limit, offset, with_ties } = &plan.op else {
            return self.unmodelled("this form of LIMIT");
        };
        self.span = plan.span;
        let (count, offset) = (self.fixed(plan, limit.as_ref())?, self.fixed(plan, offset.as_ref())?);
        let mut limit = Limit { order: Vec::new(), count, offset, with_ties: *with_ties, ties: Ties::None };
        let keeps_all = limit.counts(self.arena) == Some((0, None));
        if order.is_empty() {
            self.keep_sort_under(input);
        }
        if keeps_all && !self.kept_sorts.contains(&std::ptr::from_ref(plan)) {
            return self.append(input, spj);
        }
        if !keeps_all {
            limit.ties = self.ties(plan);
        }
        let (rows, args) = self.enter(plan.reach, |this| {
            let mut rows = Spj { label: Label::at(input.span), ..Spj::default() };
            let mut core = Core { columns: this.append(input, &mut rows)?, ..Core::default() };
            limit.order = this.sort_columns(plan, input, order, &mut core)?;
            Ok(Unf::from(rows.with_outputs(core.columns).filtered(this.arena, [])))
        })?;
        let columns = rows.shapes(self.arena);
        let source = self.arena.source(Kind::Limit(limit), &[&rows], columns, &args, Label::at(plan.span));
        let mut row = spj.join(self.arena, source);
        row.truncate(input.columns.len());
        Ok(row)
    }

    /// The columns of `core` that hold the sort keys. Its first columns are the row of `input`.
    fn sort_columns(
        &mut self,
        plan: &Plan,
        input: &Plan,
        order: &[SortKey],
        core: &mut Core,
    ) -> Lowered<Vec<(usize, Direction)>> {
        let keys = self.exprs(plan, &core.columns[..input.columns.len()], order.iter().map(|key| &key.expr))?;
        Ok(keys.into_iter().zip(order).map(|(x, key)| (core.column(x), key.direction)).collect())
    }

    pub(super) fn window(
        &mut self,
        plan: &Plan,
        input: &Plan,
        calls: &[WindowCall],
        spj: &mut Spj,
    ) -> Lowered<Vec<Scalar>> {
        if calls.iter().any(|call| call.order.is_empty() && breaks_ties(call)) {
            self.keep_sort_under(input);
        }
        let ties = if calls.iter().any(breaks_ties) { self.ties(plan) } else { Ties::None };
        let (mut specs, mut readings) = (Vec::new(), Vec::new());
        let (rows, args) = self.enter(plan.reach, |this| {
            let mut rows = Spj { label: Label::at(input.span), ..Spj::default() };
            let mut core = Core { columns: this.append(input, &mut rows)?, ..Core::default() };
            for call in calls {
                let first = specs.len();
                readings.push((first, this.window_call(plan, input, call, &mut core, &mut specs)?));
            }
            Ok(Unf::from(rows.with_outputs(core.columns).filtered(this.arena, [])))
        })?;
        let mut columns = rows.shapes(self.arena);
        let width = columns.len();
        let (calls, shapes): (Vec<_>, Vec<_>) = specs.into_iter().unzip();
        columns.extend(shapes);
        let source = self.arena.source(Kind::Window { calls, ties }, &[&rows], columns, &args, Label::at(plan.span));
        let row = spj.join(self.arena, source);
        let results = readings.iter().map(|(first, reading)| reading.of(self.arena, &row[width + first..]));
        Ok(row[..input.columns.len()].iter().copied().chain(results).collect())
    }

    /// Adds to `specs` the calls that compute `call`.
    fn window_call(
        &mut self,
        plan: &Plan,
        input: &Plan,
        call: &WindowCall,
        core: &mut Core,
        specs: &mut Vec<(WindowSpec, Shape)>,
    ) -> Lowered<Reading> {
        let row = core.columns[..input.columns.len()].to_vec();
        let partition = self.exprs(plan, &row, &call.partition)?;
        let partition: Vec<usize> = partition.into_iter().map(|x| core.column(x)).collect();
        let order = self.sort_columns(plan, input, &call.order, core)?;
        let frame = (call.frame.unit, self.bound(plan, &call.frame.start)?, self.bound(plan, &call.frame.end)?);
        let values = self.exprs(plan, &row, call.args.iter().chain(&call.filter))?;
        let over = |operation| WindowSpec { operation, partition: partition.clone(), order: order.clone(), frame };
        let WindowFunction::Aggregate(function) = &call.function else {
            let args = values.iter().map(|&x| core.column(x)).collect();
            let never_null =
                matches!(call.function, WindowFunction::RowNumber | WindowFunction::Rank | WindowFunction::DenseRank);
            let shape = Shape::of_type(&call.ty, !never_null);
            specs.push((
                over(WindowOperation::Other { function: call.function.clone(), args }),
                Shape { form: shape.form.chosen(), ..shape },
            ));
            return Ok(Reading::Call(0));
        };
        let plain = AggregateCall {
            function: function.clone(),
            args: call.args.clone(),
            distinct: false,
            filter: call.filter.clone(),
            order: Vec::new(),
            ty: call.ty.clone(),
        };
        let reading = core.add(self.arena, &plain, &values, true);
        specs.extend(core.calls.drain(..).map(|(spec, shape)| (over(WindowOperation::Aggregate(spec)), shape)));
        Ok(reading)
    }

    fn bound(&mut self, plan: &Plan, bound: &FrameBound) -> Lowered<Bound> {
        Ok(match bound {
            FrameBound::Unbounded => Bound::Unbounded,
            FrameBound::Preceding(offset) => Bound::Preceding(self.fixed(plan, Some(offset))?),
            FrameBound::CurrentRow => Bound::CurrentRow,
            FrameBound::Following(offset) => Bound::Following(self.fixed(plan, Some(offset))?),
        })
    }
}

/// Whether the call's result can depend on the order of rows that tie.
fn breaks_ties(call: &WindowCall) -> bool {
    match &call.function {
        WindowFunction::Rank | WindowFunction::DenseRank | WindowFunction::PercentRank | WindowFunction::CumeDist => {
            false
        }
        WindowFunction::Aggregate(function) => {
            let whole = matches!((&call.frame.start, &call.frame.end), (FrameBound::Unbounded, FrameBound::Unbounded));
            reads_order(function) || call.frame.unit == FrameUnit::Rows && !whole
        }
        WindowFunction::RowNumber
        | WindowFunction::Ntile
        | WindowFunction::Lag
        | WindowFunction::Lead
        | WindowFunction::FirstValue
        | WindowFunction::LastValue
        | WindowFunction::NthValue => true,
    }
}
