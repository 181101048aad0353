//! Window calls, their frames, and named windows.

use sqlparser::ast::{
    self, Expr as Ast, Ident, NamedWindowDefinition, NamedWindowExpr, WindowFrameBound, WindowFrameUnits, WindowSpec,
    WindowType,
};

use super::call::Call;
use super::coerce::{Term, plain};
use super::group::Slot;
use super::literal::integer;
use super::scope::Clause;
use super::{Binder, refuse};
use crate::plan::{
    AggregateCall, AggregateFunction, Expr, ExprKind, Frame, FrameBound, FrameUnit, SortKey, Span, Type, WindowCall,
    WindowFunction,
};
use crate::sql::failure::{Failure, Result, counted};
use crate::sql::syntax::span;

pub(super) const DEFAULT_FRAME: Frame =
    Frame { unit: FrameUnit::Range, start: FrameBound::Unbounded, end: FrameBound::CurrentRow };

pub(super) fn window_function(name: &str) -> Option<WindowFunction> {
    Some(match name {
        "row_number" => WindowFunction::RowNumber,
        "rank" => WindowFunction::Rank,
        "dense_rank" => WindowFunction::DenseRank,
        "percent_rank" => WindowFunction::PercentRank,
        "cume_dist" => WindowFunction::CumeDist,
        "ntile" => WindowFunction::Ntile,
        "lag" => WindowFunction::Lag,
        "lead" => WindowFunction::Lead,
        "first_value" => WindowFunction::FirstValue,
        "last_value" => WindowFunction::LastValue,
        "nth_value" => WindowFunction::NthValue,
        _ => return None,
    })
}

/// A window's clauses, with those of the windows that it names filled in.
#[derive(Clone, Copy, Default)]
struct Window<'t> {
    partition: &'t [Ast],
    order: &'t [ast::OrderByExpr],
    frame: Option<&'t ast::WindowFrame>,
}

impl<'t> Window<'t> {
    fn of(spec: &'t WindowSpec, named: &'t [NamedWindowDefinition]) -> Result<Window<'t>> {
        let (mut window, mut spec, mut named) = (Window::default(), spec, named);
        loop {
            let WindowSpec { window_name, partition_by, order_by, window_frame } = spec;
            window.order = if order_by.is_empty() { window.order } else { order_by };
            window.frame = window.frame.or(window_frame.as_ref());
            let Some(name) = window_name else { return Ok(Window { partition: partition_by, ..window }) };
            (spec, named) = definition(name, named)?;
            if !partition_by.is_empty()
                || spec.window_frame.is_some()
                || (!window.order.is_empty() && !spec.order_by.is_empty())
            {
                let message = format!(
                    "a window can only add ORDER BY or a frame to `{}`, and only where that has none",
                    name.value
                );
                return Err(Failure::invalid(span(name.span), message));
            }
        }
    }
}

/// A named window, and the windows before it, which are those that it may name.
fn definition<'t>(
    name: &Ident,
    named: &'t [NamedWindowDefinition],
) -> Result<(&'t WindowSpec, &'t [NamedWindowDefinition])> {
    let found = named.iter().enumerate().find_map(|(at, NamedWindowDefinition(own, window))| match window {
        NamedWindowExpr::WindowSpec(spec) if own.value == name.value => Some((spec, &named[..at])),
        NamedWindowExpr::WindowSpec(_) | NamedWindowExpr::NamedWindow(_) => None,
    });
    found.ok_or_else(|| Failure::invalid(span(name.span), format!("no window `{}` in the WINDOW clause", name.value)))
}

impl Binder<'_> {
    pub fn window_call(
        &mut self,
        call: &Call,
        aggregate: Option<AggregateFunction>,
        over: &WindowType,
    ) -> Result<Term> {
        let place = call.span;
        let Some(frame) = self.frames.last_mut().filter(|frame| frame.clause.windows) else {
            let clause = self.frames.last().map_or("", |frame| frame.clause.name);
            let message =
                format!("the window function `{}` cannot stand in {clause}; compute it in a sub-query", call.name);
            return Err(Failure::invalid(place, message));
        };
        let (named, volatile_before) = (std::mem::take(&mut frame.named_windows), self.volatile_calls);
        let window = match over {
            WindowType::WindowSpec(spec) => Window::of(spec, &named),
            WindowType::NamedWindow(name) => {
                definition(name, &named).and_then(|(spec, earlier)| Window::of(spec, earlier))
            }
        };
        let bound = self.under(Clause::WINDOW, |binder| binder.window(call, aggregate, window?))?;
        let (repeatable, ty, top) = (self.volatile_calls == volatile_before, bound.ty.clone(), self.frames.len() - 1);
        self.charge(self.frames[top].windows.len() / 8, place)?;
        let frame = &mut self.frames[top];
        frame.named_windows = named;
        let slot = frame.windows.iter().position(|other| repeatable && *other == bound).unwrap_or_else(|| {
            frame.windows.push(bound);
            frame.windows.len() - 1
        });
        Ok(Term::typed(Slot::Window(slot).column(ty), place))
    }

    fn window(&mut self, call: &Call, aggregate: Option<AggregateFunction>, window: Window) -> Result<WindowCall> {
        let place = call.span;
        if call.distinct || !call.order.is_empty() {
            let message = "PostgreSQL allows neither DISTINCT nor ORDER BY in the arguments of a window function";
            refuse(place, &[(self.is_loose(), "DISTINCT in a window function")])?;
            return Err(Failure::invalid(place, message));
        }
        let (function, args, filter, ty) = match (aggregate, window_function(&call.name)) {
            (Some(function), _) => {
                let AggregateCall { function, args, distinct: _, filter, order: _, ty } =
                    self.aggregate(call, function)?;
                (WindowFunction::Aggregate(function), args, filter, ty)
            }
            (None, Some(_)) if call.filter.is_some() => {
                return Err(Failure::invalid(place, "only an aggregate takes FILTER"));
            }
            (None, Some(function)) => {
                let (args, ty) = self.window_arguments(call, &function)?;
                (function, args, None, ty)
            }
            (None, None) => {
                return Err(Failure::unsupported(place, format_args!("the window function `{}`", call.name)));
            }
        };
        let partition = window.partition.iter().map(|key| self.expr(key)).collect::<Result<_>>()?;
        let order = self.sort_keys(window.order)?;
        let frame = window.frame.map_or(Ok(DEFAULT_FRAME), |frame| self.frame(frame, &order, place))?;
        Ok(WindowCall { function, args, filter, partition, order, frame, ty })
    }

    fn window_arguments(&mut self, call: &Call, function: &WindowFunction) -> Result<(Vec<Expr>, Type)> {
        use WindowFunction::*;
        let mut args = self.terms(call.args.iter().copied())?;
        let count =
            |binder: &mut Self, term| binder.require(term, &Type::INT, &format!("the count of `{}`", call.name));
        Ok(match (function, args.len()) {
            (RowNumber | Rank | DenseRank, 0) => (Vec::new(), Type::BIGINT),
            (PercentRank | CumeDist, 0) => (Vec::new(), Type::DOUBLE),
            (Ntile, 1) => (vec![count(self, args.remove(0))?], Type::INT),
            (FirstValue | LastValue, 1) | (NthValue, 2) => {
                let value = self.settle(args.remove(0));
                let ty = plain(&value.ty);
                ([Ok(value)].into_iter().chain(args.pop().map(|nth| count(self, nth))).collect::<Result<_>>()?, ty)
            }
            (Lag | Lead, 1..=3) => {
                let offset = if args.len() > 1 { count(self, args.remove(1))? } else { integer(1) };
                args.resize(2, Term::null(call.span));
                let (mut args, ty) = self.unify(args, &format!("`{}`", call.name))?;
                args.insert(1, offset);
                (args, ty)
            }
            (_, given) => {
                return Err(Failure::invalid(
                    call.span,
                    format!("`{}` does not take {}", call.name, counted(given, "argument")),
                ));
            }
        })
    }

    fn frame(&mut self, frame: &ast::WindowFrame, order: &[SortKey], place: Span) -> Result<Frame> {
        let ast::WindowFrame { units, start_bound: start, end_bound } = frame;
        let end = end_bound.as_ref().unwrap_or(&WindowFrameBound::CurrentRow);
        let unit = match units {
            WindowFrameUnits::Rows => FrameUnit::Rows,
            WindowFrameUnits::Range => FrameUnit::Range,
            WindowFrameUnits::Groups if order.is_empty() => {
                return Err(Failure::invalid(place, "a GROUPS frame needs ORDER BY"));
            }
            WindowFrameUnits::Groups => FrameUnit::Groups,
        };
        let side = |bound: &WindowFrameBound| match bound {
            WindowFrameBound::Preceding(_) => -1,
            WindowFrameBound::CurrentRow => 0,
            WindowFrameBound::Following(_) => 1,
        };
        if side(start) > side(end)
            || matches!(start, WindowFrameBound::Following(None))
            || matches!(end, WindowFrameBound::Preceding(None))
        {
            return Err(Failure::invalid(place, "this window's frame ends before it starts"));
        }
        let mut bound = |bound: &WindowFrameBound| {
            Ok(match bound {
                WindowFrameBound::CurrentRow => FrameBound::CurrentRow,
                WindowFrameBound::Preceding(None) | WindowFrameBound::Following(None) => FrameBound::Unbounded,
                WindowFrameBound::Preceding(Some(offset)) => FrameBound::Preceding(self.offset(offset, unit, order)?),
                WindowFrameBound::Following(Some(offset)) => FrameBound::Following(self.offset(offset, unit, order)?),
            })
        };
        Ok(Frame { unit, start: bound(start)?, end: bound(end)? })
    }

    fn offset(&mut self, offset: &Ast, unit: FrameUnit, order: &[SortKey]) -> Result<Expr> {
        let mut offset = self.term(offset)?;
        let place = offset.span;
        let ty = match order {
            _ if unit != FrameUnit::Range => Type::BIGINT,
            [SortKey { expr: Expr { ty, .. }, .. }] => match ty {
                Type::Int(_) => Type::BIGINT,
                Type::Numeric(_) => Type::NUMERIC,
                Type::Float(_) => Type::DOUBLE,
                Type::Date | Type::Time | Type::Timestamp { .. } | Type::Interval => Type::Interval,
                other => {
                    return Err(super::coerce::mismatch(
                        place,
                        [other],
                        format!("RANGE cannot add an offset to {other}"),
                    ));
                }
            },
            _ => return Err(Failure::invalid(place, "RANGE with an offset needs exactly one ORDER BY key")),
        };
        if unit != FrameUnit::Range && offset.ty().is_some_and(|ty| !matches!(ty, Type::Int(_)) && ty.is_number()) {
            offset = self.cast(offset, &ty)?;
        }
        let offset = self.require(offset, &ty, "the offset of this frame")?;
        let mut constant = true;
        offset.walk(&mut |part| {
            constant &= matches!(part.kind, ExprKind::Literal(_) | ExprKind::Parameter(_) | ExprKind::Call(..))
        });
        refuse(place, &[(!constant, "a frame whose offset is not a constant")])?;
        Ok(offset)
    }
}
