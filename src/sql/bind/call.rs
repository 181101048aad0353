//! Function calls. A name is taken for a plain scalar only once it is known to be no aggregate, no window function,
//! and neither set-returning nor volatile.

use sqlparser::ast::{
    self, DuplicateTreatment, Expr as Ast, FunctionArg, FunctionArgExpr, FunctionArgumentClause, FunctionArgumentList,
    FunctionArguments, Ident, ObjectNamePart, OrderByExpr, WindowType,
};

use super::aggregate::aggregate_function;
use super::coerce::{Term, is_implicit, is_unknown, plain, unknown_call, unknown_type};
use super::expr::no_such;
use super::library::{self, Overloads, SET_RETURNING, STATEFUL, SYSTEM_PREFIXES, VOLATILE};
use super::names::path;
use super::window::window_function;
use super::{Binder, refuse};
use crate::plan::{Builtin, Comparison, Expr, Function, Span, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::schema::{Routine, path_span};
use crate::sql::syntax::{TypeName, is_listed};

/// A call as it is written.
pub(super) struct Call<'t> {
    pub name: String,
    /// A qualifier other than `pg_catalog`, which makes the function the user's own.
    qualifier: Option<String>,
    pub args: Vec<&'t Ast>,
    /// `count(*)`.
    pub star: bool,
    /// The relation in `count(t.*)`.
    pub counted: Option<Ident>,
    pub distinct: bool,
    pub order: &'t [OrderByExpr],
    pub filter: Option<&'t Ast>,
    over: Option<&'t WindowType>,
    pub span: Span,
}

impl<'t> Call<'t> {
    fn read(call: &'t ast::Function) -> Result<Call<'t>> {
        let ast::Function { name, uses_odbc_syntax, parameters, args, within_group, filter, null_treatment, over } =
            call;
        let mut path = path(name)?;
        let span = path_span(&path);
        let foreign = *uses_odbc_syntax || null_treatment.is_some() || !matches!(parameters, FunctionArguments::None);
        refuse(span, &[(!within_group.is_empty(), "WITHIN GROUP"), (foreign, "this form of call")])?;
        let FunctionArguments::List(FunctionArgumentList { duplicate_treatment, args, clauses }) = args else {
            return Err(Failure::unsupported(span, "ARRAY of a sub-query"));
        };
        let order = match &clauses[..] {
            [] => &[][..],
            [FunctionArgumentClause::OrderBy(order)] => order,
            _ => return Err(Failure::unsupported(span, "this clause in a call")),
        };
        let star = matches!(args[..], [FunctionArg::Unnamed(FunctionArgExpr::Wildcard)]);
        let counts = path.last().is_some_and(|name| name.value == "count") && duplicate_treatment.is_none();
        let counted = match &args[..] {
            [FunctionArg::Unnamed(FunctionArgExpr::QualifiedWildcard(name))] if counts => {
                super::names::path(name)?.pop()
            }
            _ => None,
        };
        let args = args.iter().filter(|_| !star && counted.is_none()).map(|arg| match arg {
            FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => Ok(expr),
            FunctionArg::Unnamed(_) => Err(Failure::unsupported(span, "a whole row as an argument")),
            FunctionArg::Named { .. } | FunctionArg::ExprNamed { .. } => {
                Err(Failure::unsupported(span, "a named argument"))
            }
        });
        Ok(Call {
            name: path.pop().map(|name| name.value).unwrap_or_default(),
            qualifier: path.pop().map(|part| part.value).filter(|qualifier| qualifier != "pg_catalog"),
            args: args.collect::<Result<_>>()?,
            star,
            counted,
            distinct: *duplicate_treatment == Some(DuplicateTreatment::Distinct),
            order,
            filter: filter.as_deref(),
            over: over.as_ref(),
            span,
        })
    }

    fn has_aggregate_syntax(&self) -> bool {
        self.star || self.distinct || !self.order.is_empty() || self.filter.is_some()
    }
}

/// The arguments of a keyword that is parsed as a plain call, such as ROW or ROLLUP.
pub(super) fn row_arguments<'t>(call: &'t ast::Function, keyword: &str) -> Option<Vec<&'t Ast>> {
    let [ObjectNamePart::Identifier(name)] = &call.name.0[..] else { return None };
    let call = (name.value == keyword && name.quote_style.is_none()).then(|| Call::read(call).ok())??;
    (!call.has_aggregate_syntax() && call.over.is_none()).then_some(call.args)
}

/// The types whose names also cast when they are called.
const CALLED_TYPES: &str = "date text int2 int4 int8 float4 float8 bool timestamptz";

impl Binder<'_> {
    #[inline(never)]
    pub fn call(&mut self, call: &ast::Function) -> Result<Term> {
        let mut call = Call::read(call)?;
        call.span = self.outline.call(call.span);
        let (name, place) = (call.name.as_str(), call.span);
        let declared = self.schema.routine(name);
        let aggregate = aggregate_function(name, declared == Some(Routine::Aggregate));
        let standard = aggregate.is_some() || window_function(name).is_some();
        let overloaded = standard && declared.map_or(call.qualifier.is_some(), |routine| routine != Routine::Aggregate);
        refuse(place, &[(overloaded, "the schema's own version of an aggregate or window function")])?;
        match (call.over, aggregate) {
            (Some(over), aggregate) => self.window_call(&call, aggregate, over),
            (None, Some(function)) => self.aggregate_call(&call, function),
            (None, None) if standard => {
                Err(Failure::invalid(place, format!("the window function `{name}` needs an OVER clause")))
            }
            (None, None) if call.has_aggregate_syntax() => {
                Err(Failure::unsupported(place, format_args!("the aggregate `{name}`")))
            }
            (None, None) if name == "normalize" => Err(Failure::unsupported(place, "NORMALIZE")),
            (None, None) if name == "grouping" => self.grouping(&call),
            (None, None) => {
                let args = self.terms(call.args.iter().copied())?;
                match (declared, &call.qualifier) {
                    (None, None) => self.function(name, args, place),
                    (_, qualifier) => self.own_function(qualifier.as_deref(), name, args, place),
                }
            }
        }
    }

    /// A function that the schema declares or that is qualified. It may hide one of PostgreSQL's, so nothing is assumed.
    fn own_function(&mut self, qualifier: Option<&str>, name: &str, args: Vec<Term>, place: Span) -> Result<Term> {
        self.reads_state = true;
        let full = qualifier
            .filter(|qualifier| *qualifier != "public")
            .map_or(name.into(), |qualifier| format!("{qualifier}.{name}"));
        let function = self.unmodelled(name, &full, place)?;
        Ok(Term::typed(
            Expr::call(function, args.into_iter().map(|arg| self.settle(arg)).collect(), unknown_type()),
            place,
        ))
    }

    fn unmodelled(&mut self, name: &str, full: &str, place: Span) -> Result<Function> {
        let declared = self.schema.routine(name);
        if declared == Some(Routine::SetReturning) || is_listed(SET_RETURNING, name) {
            return Err(Failure::unsupported(place, format_args!("the set-returning function `{name}`")));
        }
        if SYSTEM_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) {
            return Err(Failure::unsupported(place, format_args!("the system function `{name}`")));
        }
        self.reads_state |= is_listed(STATEFUL, name);
        if declared == Some(Routine::Volatile) || is_listed(VOLATILE, name) {
            self.volatile_calls += 1;
            return Ok(Function::Volatile(full.into()));
        }
        Ok(Function::Unknown(full.into()))
    }

    /// A scalar function, by its name in PostgreSQL or an obvious other.
    #[inline(never)]
    pub fn function(&mut self, name: &str, mut args: Vec<Term>, place: Span) -> Result<Term> {
        let count = args.len();
        if let Some((builtin, overloads)) = library::overloads(name) {
            return self.overloaded(name, builtin, overloads, args, place);
        }
        if let Some(clock) = (count == 0).then(|| self.clock(name, place)).flatten() {
            return Ok(clock);
        }
        let field = args.first().and_then(Term::string).map(str::to_owned);
        let term = match (name, count, field) {
            ("coalesce", 1.., _) | ("ifnull" | "nvl", 2, _) => {
                self.of_common_type(Function::Coalesce, args, "COALESCE")
            }
            ("greatest", 1.., _) => self.of_common_type(Function::Greatest, args, "GREATEST"),
            ("least", 1.., _) => self.of_common_type(Function::Least, args, "LEAST"),
            ("nullif", 2, _) => self.nullif(args.remove(0), args.remove(0), place),
            ("if" | "iif", 3, _) => {
                let condition = self.as_boolean(args.remove(0))?.expr;
                self.conditional(vec![condition], vec![args.remove(0)], args.remove(0), place)
            }
            ("coalesce" | "ifnull" | "greatest" | "least" | "nullif" | "if" | "mod", 0 | 1, _)
            | ("nullif" | "ifnull" | "if", ..) => {
                Err(Failure::invalid(place, format!("`{name}` takes another number of arguments than {count}")))
            }
            ("mod", 2, _) => self.arithmetic(args.remove(0), Function::Remainder, args.remove(0)),
            ("concat", ..) => self.concat(args, place),
            ("row", ..) => Ok(self.record(args, place)),
            ("date_part", 2, Some(field)) => self.date_part(&field, args.remove(1)),
            ("date_trunc", 2, Some(field)) => self.date_trunc(&field, args.remove(1), place),
            ("year" | "quarter" | "month" | "day" | "hour" | "minute", 1, _) => {
                self.moment(args.remove(0)).and_then(|source| self.extract(name, source))
            }
            ("date_add" | "adddate" | "date_sub" | "subdate", 2, _) => {
                let function = if name.contains("add") { Function::Add } else { Function::Subtract };
                self.moment(args.remove(0)).and_then(|start| self.arithmetic(start, function, args.remove(0)))
            }
            ("datediff", 2, _) => self.days_between(args.remove(0), args.remove(0)),
            (_, 1, _) if is_listed(CALLED_TYPES, name) => {
                self.cast_to_name(args.remove(0), &TypeName { name: Ident::new(name), modifiers: Vec::new() })
            }
            _ => {
                let function = self.unmodelled(name, name, place)?;
                let ty =
                    library::result_type(name).filter(|_| name != "random" || count == 0).unwrap_or_else(unknown_type);
                Ok(Term::typed(Expr::call(function, args.into_iter().map(|arg| self.settle(arg)).collect(), ty), place))
            }
        };
        term.map(|term| Term { span: place, ..term })
    }

    fn of_common_type(&mut self, function: Function, args: Vec<Term>, what: &str) -> Result<Term> {
        let (args, ty) = self.unify(args, what)?;
        Ok(Term::typed(Expr::call(function, args, ty), Span::default()))
    }

    /// The result is the first argument as the comparison takes it.
    fn nullif(&mut self, value: Term, other: Term, place: Span) -> Result<Term> {
        let compared = self.comparison_type(&value, &other)?;
        // Comparisons within these families need no cast of either side.
        let ty = match (value.ty(), &compared) {
            (Some(own @ Type::Int(_)), Type::Int(_))
            | (Some(own @ Type::Float(_)), Type::Float(_))
            | (Some(own @ (Type::Date | Type::Timestamp { .. })), Type::Timestamp { .. }) => own.clone(),
            _ => compared,
        };
        let again = Term { expr: self.copy(&value.expr, place)?, ..value };
        let result = self.convert(again, &ty);
        let equal = self.compare(value, Function::Compare(Comparison::Eq), other)?;
        let null = self.convert(Term::null(place), &ty)?;
        Ok(Term::typed(Expr::call(Function::Case, vec![equal, null, result?], ty), place))
    }

    fn overloaded(
        &mut self,
        name: &str,
        builtin: Option<Builtin>,
        overloads: Overloads,
        args: Vec<Term>,
        place: Span,
    ) -> Result<Term> {
        if args.iter().any(|arg| matches!(arg.ty(), Some(Type::Other(_)))) {
            return Ok(Term::typed(
                unknown_call(name, args.into_iter().map(|arg| self.settle(arg)).collect(), unknown_type()),
                place,
            ));
        }
        // Other systems convert any number to any other, and anything to text.
        let loosely =
            |from: &Type, to: &Type| self.is_loose() && (*to == Type::TEXT || (from.is_number() && to.is_number()));
        let chosen = choose(overloads, &args, &is_implicit).or_else(|| choose(overloads, &args, &loosely));
        let Some(overload @ [parameters @ .., result]) = chosen else { return Err(no_such(name, &args, place)) };
        let args = args.into_iter().zip(parameters).map(|(arg, ty)| self.convert(arg, ty)).collect::<Result<_>>()?;
        let function = builtin.filter(|builtin| library::is_modelled(*builtin, overload));
        let function = function.map_or_else(|| Function::Unknown(name.into()), Function::Builtin);
        Ok(Term::typed(Expr::call(function, args, result.clone()), place))
    }
}

/// The overload that takes the arguments with the most exact matches.
fn choose(overloads: Overloads, args: &[Term], converts: &dyn Fn(&Type, &Type) -> bool) -> Option<&'static [Type]> {
    let typed = |overload: &'static [Type]| args.iter().zip(overload).filter_map(|(arg, ty)| Some((arg.ty()?, ty)));
    let fits = |overload: &&'static [Type]| {
        overload.len() == args.len() + 1 && typed(overload).all(|(own, ty)| converts(own, ty) || is_unknown(own))
    };
    overloads
        .iter()
        .copied()
        .filter(fits)
        .min_by_key(|overload| typed(overload).filter(|(own, ty)| plain(own) != **ty).count())
}
