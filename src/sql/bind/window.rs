//! Window calls, their frames, and named windows.

use sqlparser::ast::{
    self, Expr as Ast, Ident, NamedWindowDefinition, NamedWindowExpr, WindowFrameBound, WindowFrameUnits, WindowSpec,
    WindowType,
};

use super::call::Call;
use super::coerce::{Term, mismatch, plain};
use super::literal::integer;
use super::regroup::Slot;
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

/// A window's clauses, with those of the window that it names filled in.
#[derive(Clone, Default)]
pub(super) struct Window {
    partition: Vec<Expr>,
    order: Vec<SortKey>,
    frame: Option<Frame>,
}

impl Binder<'_> {
    /// Binds the WINDOW clause, each window in sight of those before it.
    pub fn name_windows(&mut self, definitions: &[NamedWindowDefinition]) -> Result<()> {
        for NamedWindowDefinition(name, definition) in definitions {
            let NamedWindowExpr::WindowSpec(spec) = definition else {
                return Err(Failure::unsupported(span(name.span), "a window defined without brackets"));
            };
            let window = self.under(Clause::WINDOW, |binder| binder.window_spec(spec, span(name.span)))?;
            self.top().named_windows.push((name.value.clone(), window));
        }
        Ok(())
    }

    fn named_window(&mut self, name: &Ident) -> Result<Window> {
        let (place, named) = (span(name.span), &self.top().named_windows);
        let missing = || Failure::invalid(place, format!("no window `{}` in the WINDOW clause", name.value));
        let window = named.iter().find(|(own, _)| *own == name.value).ok_or_else(missing)?.1.clone();
        let keys = window.partition.iter().chain(window.order.iter().map(|key| &key.expr));
        self.charge(keys.map(Expr::own_size).sum(), place)?;
        Ok(window)
    }

    fn window_spec(&mut self, spec: &WindowSpec, place: Span) -> Result<Window> {
        let WindowSpec { window_name, partition_by, order_by, window_frame } = spec;
        let mut window = window_name.as_ref().map_or(Ok(Window::default()), |name| self.named_window(name))?;
        let overrides =
            !partition_by.is_empty() || window.frame.is_some() || (!window.order.is_empty() && !order_by.is_empty());
        if let Some(name) = window_name.as_ref().filter(|_| overrides) {
            let message =
                format!("a window can only add ORDER BY or a frame to `{}`, and only where that has none", name.value);
            return Err(Failure::invalid(span(name.span), message));
        }
        for key in partition_by {
            window.partition.push(self.expr(key)?);
        }
        window.order.append(&mut self.sort_keys(order_by)?);
        window.frame = window_frame.as_ref().map(|frame| self.frame(frame, &window.order, place)).transpose()?;
        Ok(window)
    }

    pub fn window_call(
        &mut self,
        call: &Call,
        aggregate: Option<AggregateFunction>,
        over: &WindowType,
    ) -> Result<Term> {
        let (place, clause, volatile_before) = (call.span, self.top().clause, self.volatile_calls);
        if !clause.windows {
            let message = format!(
                "the window function `{}` cannot stand in {}; compute it in a sub-query",
                call.name, clause.name
            );
            return Err(Failure::invalid(place, message));
        }
        let bound = self.under(Clause::WINDOW, |binder| binder.window(call, aggregate, over))?;
        let (repeatable, ty, known) =
            (self.volatile_calls == volatile_before, bound.ty.clone(), self.top().windows.len());
        self.charge(known / 8, place)?;
        let frame = self.top();
        let slot = frame.windows.iter().position(|other| repeatable && *other == bound).unwrap_or_else(|| {
            frame.windows.push(bound);
            frame.windows.len() - 1
        });
        Ok(Term::typed(Slot::Window(slot).column(ty), place))
    }

    fn window(&mut self, call: &Call, aggregate: Option<AggregateFunction>, over: &WindowType) -> Result<WindowCall> {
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
        let Window { partition, order, frame } = match over {
            WindowType::WindowSpec(spec) => self.window_spec(spec, place)?,
            WindowType::NamedWindow(name) => self.named_window(name)?,
        };
        let frame = frame.unwrap_or(DEFAULT_FRAME);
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
                self.bare_varchar |= matches!(value.ty, Type::Text(Some(_)));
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
        // sqlparser takes any string here for an interval.
        let mut offset = match offset {
            Ast::Interval(ast::Interval { value, leading_field: None, .. }) => self.term(value)?,
            _ => self.term(offset)?,
        };
        let place = offset.span;
        let ty = match order {
            _ if unit != FrameUnit::Range => Type::BIGINT,
            [SortKey { expr: Expr { ty, .. }, .. }] => match ty {
                Type::Int(_) => Type::BIGINT,
                Type::Numeric(_) => Type::NUMERIC,
                Type::Float(_) => Type::DOUBLE,
                Type::Date | Type::Time | Type::Timestamp { .. } | Type::Interval => Type::Interval,
                other => {
                    return Err(mismatch(place, [other], format!("RANGE cannot add an offset to {other}")));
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
