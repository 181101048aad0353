//! Aggregate calls and GROUPING. Each is collected in the frame of the query that it belongs to, and leaves a
//! [`Slot`] in its place until that query's grouping is known.

use sqlparser::ast::Ident;

use super::Binder;
use super::call::Call;
use super::coerce::{Term, joined_span, plain, unknown_type};
use super::expr::no_such;
use super::library::OTHER_AGGREGATES;
use super::rebase::{aggregate_exprs, deepen, free_columns, move_column};
use super::regroup::Slot;
use super::scope::Clause;
use crate::plan::{AggregateCall, AggregateFunction, Expr, ExprKind, IntWidth, Span, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::is_listed;

/// The aggregate of that name. One that the schema `declares` is not modelled, whatever its name.
pub(super) fn aggregate_function(name: &str, declared: bool) -> Option<AggregateFunction> {
    Some(match name {
        _ if declared => AggregateFunction::Other(name.into()),
        "count" => AggregateFunction::Count,
        "sum" => AggregateFunction::Sum,
        "avg" => AggregateFunction::Avg,
        "min" => AggregateFunction::Min,
        "max" => AggregateFunction::Max,
        "var_pop" => AggregateFunction::VarPop,
        "var_samp" | "variance" => AggregateFunction::VarSamp,
        "stddev_pop" => AggregateFunction::StddevPop,
        "stddev_samp" | "stddev" => AggregateFunction::StddevSamp,
        "bool_and" | "every" => AggregateFunction::BoolAnd,
        "bool_or" => AggregateFunction::BoolOr,
        "string_agg" => AggregateFunction::StringAgg,
        "single_value" => AggregateFunction::SingleValue,
        _ if is_listed(OTHER_AGGREGATES, name) => AggregateFunction::Other(name.into()),
        _ => return None,
    })
}

impl Binder<'_> {
    /// Binds the parts of a call under the rules of another clause.
    pub fn under<T>(&mut self, clause: Clause, bind: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.top().clause, clause);
        let bound = bind(self);
        self.top().clause = outer;
        bound
    }

    pub fn aggregate_call(&mut self, call: &Call, function: AggregateFunction) -> Result<Term> {
        let volatile_before = self.volatile_calls;
        let mut bound = self.under(Clause::AGGREGATE, |binder| binder.aggregate(call, function))?;
        let depth = self.owner(aggregate_exprs(&mut bound).collect(), call)?;
        let repeatable = self.volatile_calls == volatile_before;
        let known = self.frame_at(depth).aggregates.len();
        self.charge(known / 8, call.span)?;
        let (calls, ty) = (&mut self.frame_at(depth).aggregates, bound.ty.clone());
        let slot = calls.iter().position(|other| repeatable && *other == bound).unwrap_or_else(|| {
            calls.push(bound);
            calls.len() - 1
        });
        let mut expr = Slot::Aggregate(slot).column(ty);
        deepen(&mut expr, depth);
        Ok(Term::typed(expr, call.span))
    }

    /// The depth of the query that a call belongs to: the innermost one whose columns it reads. Its parts are moved
    /// to that query.
    fn owner(&mut self, mut parts: Vec<&mut Expr>, call: &Call) -> Result<usize> {
        let mut innermost: Option<(usize, bool)> = None;
        for part in &mut parts {
            free_columns(part, 0, &mut |column, level| {
                if let ExprKind::Column { depth, index } = column.kind {
                    let found = (depth - level, matches!(Slot::at(index), Slot::Input(_)));
                    innermost = Some(innermost.map_or(found, |other| other.min(found)));
                }
            });
        }
        let (depth, plain) = innermost.unwrap_or((0, true));
        let clause =
            self.frames.iter().rev().nth(depth).filter(|_| plain).map_or(Clause::AGGREGATE, |frame| frame.clause);
        if !clause.aggregates {
            let advice = match clause.name {
                "WHERE" => "; filter groups with HAVING",
                "an aggregate" => "; compute the inner one in a sub-query",
                _ => "",
            };
            return Err(Failure::invalid(
                call.span,
                format!("the aggregate `{}` cannot stand in {}{advice}", call.name, clause.name),
            ));
        }
        for part in parts.into_iter().filter(|_| depth > 0) {
            free_columns(part, 0, &mut |column, _| move_column(column, |own, _| *own -= depth));
        }
        Ok(depth)
    }

    /// A call with its arguments converted and its result type.
    pub fn aggregate(&mut self, call: &Call, mut function: AggregateFunction) -> Result<AggregateCall> {
        let mut args = self.terms(call.args.iter().copied())?;
        args.extend(call.counted.as_ref().map(|relation| self.sign_of_row(relation, call.span)).transpose()?);
        let most = match function {
            AggregateFunction::Count if call.star => 0,
            AggregateFunction::Count if self.is_loose() => args.len().max(1),
            AggregateFunction::Other(_) => args.len(),
            AggregateFunction::StringAgg => 2,
            _ => 1,
        };
        if args.len() != most || (call.star && (call.distinct || function != AggregateFunction::Count)) {
            let wanted = ["no such arguments", "one argument", "two arguments"][most.min(2)];
            return Err(Failure::invalid(call.span, format!("`{}` takes {wanted}", call.name)));
        }
        let unmodelled = args.iter().filter_map(Term::ty).any(|ty| match ty {
            Type::Interval | Type::Time => function == AggregateFunction::Avg,
            other => matches!(other, Type::Other(_)),
        });
        let (args, ty) = match self.aggregate_types(&function, args.first().and_then(Term::ty)) {
            Some((None, ty)) => (args.into_iter().map(|arg| self.settle(arg)).collect(), ty),
            Some((Some(taken), ty)) if !(unmodelled && function == AggregateFunction::StringAgg) => {
                (args.into_iter().map(|arg| self.convert(arg, &taken)).collect::<Result<_>>()?, ty)
            }
            _ if unmodelled => {
                function = AggregateFunction::Other(call.name.as_str().into());
                (args.into_iter().map(|arg| self.settle(arg)).collect(), unknown_type())
            }
            _ => return Err(no_such(&call.name, &args, joined_span(&args))),
        };
        let filter = call.filter.map(|filter| self.condition(filter)).transpose()?;
        let order = self.sort_keys(call.order)?;
        Ok(AggregateCall { function, args, distinct: call.distinct, filter, order, ty })
    }

    /// A column that is NULL only where an outer join has found no row of the relation.
    fn sign_of_row(&mut self, name: &Ident, place: Span) -> Result<Term> {
        let (depth, _, relation) = self.relation(name)?;
        let columns = relation.table.map_or(&[][..], |table| &self.schema.catalog[table].columns);
        let column = columns.iter().position(|column| column.not_null);
        let column =
            column.ok_or_else(|| Failure::unsupported(place, "counting whole rows that have no NOT NULL column"))?;
        let field = relation.fields.start + column;
        Ok(Term::typed(self.read(depth, field, place)?, place))
    }

    /// The type that the arguments are converted to, if they are, and the type of the result.
    fn aggregate_types(&self, function: &AggregateFunction, arg: Option<&Type>) -> Option<(Option<Type>, Type)> {
        use AggregateFunction::*;
        let number = match arg {
            None if self.is_calcite() => Some(Type::INT),
            Some(Type::Bool) if self.is_loose() => Some(Type::INT),
            Some(Type::Text(_)) if self.is_calcite() => Some(Type::NUMERIC),
            _ => arg.filter(|ty| ty.is_number()).map(plain),
        };
        let (taken, result) = match (function, number, arg) {
            (Count, ..) => return Some((None, Type::BIGINT)),
            (Other(_), ..) => return Some((None, unknown_type())),
            (Min | Max, _, Some(Type::Bool)) if !self.is_loose() => return None,
            (Min | Max | SingleValue | Determined, ..) => return Some((None, arg.map_or(Type::TEXT, plain))),
            (BoolAnd | BoolOr, _, None | Some(Type::Bool)) => (Type::Bool, Type::Bool),
            (StringAgg, _, None | Some(Type::Text(_) | Type::Char(_))) => (Type::TEXT, Type::TEXT),
            (Sum, _, Some(Type::Interval | Type::Time)) => (Type::Interval, Type::Interval),
            (BoolAnd | BoolOr | StringAgg, ..) | (_, None, _) => return None,
            (_, Some(ty @ Type::Int(_)), _) if self.is_calcite() => (ty, Type::BIGINT),
            (Sum, Some(ty @ Type::Int(IntWidth::Small | IntWidth::Regular)), _) => (ty, Type::BIGINT),
            (Sum, Some(ty @ Type::Float(_)), _) => (ty.clone(), ty),
            (Sum | Avg | VarPop | VarSamp | StddevPop | StddevSamp, Some(ty), _) => {
                let result = if matches!(ty, Type::Float(_)) { Type::DOUBLE } else { Type::NUMERIC };
                (ty, result)
            }
        };
        Some((Some(taken), result))
    }

    pub fn grouping(&mut self, call: &Call) -> Result<Term> {
        const MOST_ARGUMENTS: usize = 31;
        if !(1..=MOST_ARGUMENTS).contains(&call.args.len()) {
            return Err(Failure::invalid(call.span, format!("GROUPING takes from 1 to {MOST_ARGUMENTS} arguments")));
        }
        let mut args: Vec<Expr> =
            self.under(Clause::AGGREGATE, |binder| call.args.iter().map(|arg| binder.expr(arg)).collect())?;
        let depth = self.owner(args.iter_mut().collect(), call)?;
        let groupings = &mut self.frame_at(depth).groupings;
        groupings.push((args, call.span));
        let mut expr = Slot::Grouping(groupings.len() - 1).column(Type::INT);
        deepen(&mut expr, depth);
        Ok(Term::typed(expr, call.span))
    }
}
