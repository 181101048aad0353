//! PostgreSQL's implicit conversions, and its choice of a common type.

use std::mem::discriminant;
use std::sync::Arc;

use super::Binder;
use crate::plan::{Expr, ExprKind, FloatWidth, Function, ParseError, Span, Type, Value};
use crate::sql::failure::{Failure, Result, excerpt};

/// An expression with its place. A string, a NULL or a parameter is *untyped* until its use gives it a type, and
/// stands as text meanwhile.
#[derive(Clone)]
pub(super) struct Term {
    pub expr: Expr,
    pub untyped: bool,
    pub span: Span,
}

impl Term {
    pub fn typed(expr: Expr, span: Span) -> Term {
        Term { expr, untyped: false, span }
    }

    pub fn untyped(kind: ExprKind, span: Span) -> Term {
        Term { expr: Expr { kind, ty: Type::TEXT }, untyped: true, span }
    }

    pub fn null(span: Span) -> Term {
        Term::untyped(ExprKind::Literal(Value::Null), span)
    }

    pub fn ty(&self) -> Option<&Type> {
        (!self.untyped).then_some(&self.expr.ty)
    }

    pub fn has_unknown_operators(&self) -> bool {
        matches!(self.ty(), Some(Type::Other(name)) if &**name != "uuid")
    }

    /// The text of a string literal.
    pub fn string(&self) -> Option<&str> {
        if let ExprKind::Literal(Value::Text(text)) = &self.expr.kind { Some(text) } else { None }
    }
}

pub(super) fn joined_span(terms: &[Term]) -> Span {
    terms.iter().fold(Span::default(), |all, term| all.join(term.span))
}

/// The type of what an unknown function returns.
pub(super) fn unknown_type() -> Type {
    Type::Other("".into())
}

pub(super) fn is_unknown(ty: &Type) -> bool {
    matches!(ty, Type::Other(name) if name.is_empty())
}

pub(super) fn unknown_call(name: &str, args: Vec<Expr>, ty: Type) -> Expr {
    Expr::call(Function::Unknown(name.into()), args, ty)
}

/// Whether two types are equal but for modifiers and the width of integers.
pub(in crate::sql) fn same_kind(a: &Type, b: &Type) -> bool {
    match a {
        Type::Int(_) | Type::Numeric(_) | Type::Text(_) | Type::Char(_) => discriminant(a) == discriminant(b),
        _ => a == b,
    }
}

/// The type without its modifier.
pub(super) fn plain(ty: &Type) -> Type {
    match ty {
        Type::Numeric(_) => Type::NUMERIC,
        Type::Text(_) => Type::TEXT,
        Type::Char(_) => Type::Char(None),
        other => other.clone(),
    }
}

/// Whether PostgreSQL converts `from` to `to` without being asked.
pub(super) fn is_implicit(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (Type::Int(from), Type::Int(to)) => from <= to,
        (Type::Float(from), Type::Float(to)) => from <= to,
        (Type::Timestamp { zoned: from }, Type::Timestamp { zoned: to }) => from <= to,
        (Type::Int(_), Type::Numeric(_) | Type::Float(_))
        | (Type::Numeric(_), Type::Float(_))
        | (Type::Text(_) | Type::Char(_), Type::Text(_) | Type::Char(_))
        | (Type::Date, Type::Timestamp { .. })
        | (Type::Time, Type::Interval) => true,
        _ => same_kind(from, to),
    }
}

/// The type in which an operator takes two numbers. Unlike in CASE, `real` with any other type is `double`.
pub(super) fn operator_type(a: &Type, b: &Type, common: Type) -> Type {
    if common == Type::Float(FloatWidth::Real) && a != b { Type::DOUBLE } else { common }
}

/// The type that CASE, UNION and their kin choose for two values, if there is one.
pub(super) fn merge(first: &Type, second: &Type) -> Option<Type> {
    match (first, second) {
        _ if is_unknown(first) || is_unknown(second) => Some(unknown_type()),
        (Type::Time, Type::Interval) | (Type::Interval, Type::Time) => None,
        _ if is_implicit(second, first) => Some(plain(first)),
        _ if is_implicit(first, second) => Some(plain(second)),
        _ => None,
    }
}

impl Binder<'_> {
    /// As [`merge`], and also what the loose dialects allow: a boolean counts as 0 or 1, and in Calcite a text
    /// that meets a number or a date is read as one.
    pub fn merge_loosely(&self, first: &Type, second: &Type) -> Option<Type> {
        let yields = |own: &Type, other: &Type| match own {
            Type::Bool => self.is_loose() && other.is_number(),
            Type::Text(_) => self.is_calcite() && !matches!(other, Type::Other(_)),
            _ => false,
        };
        merge(first, second).or_else(|| {
            [(first, second), (second, first)]
                .into_iter()
                .find(|(own, other)| yields(own, other))
                .map(|(_, other)| plain(other))
        })
    }

    /// The common type of several terms, unless all are untyped.
    pub fn common_type<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, what: &str) -> Result<Option<Type>> {
        let mut common: Option<Type> = None;
        for term in terms {
            let Some(ty) = term.ty() else { continue };
            self.bare_varchar |= common.is_none() && matches!(ty, Type::Text(Some(_)));
            let known = common.as_ref().unwrap_or(ty);
            let clash = || mismatch(term.span, [known, ty], format!("{what} cannot mix {known} and {ty}"));
            common = Some(self.merge_loosely(known, ty).ok_or_else(clash)?);
        }
        Ok(common)
    }

    /// Converts terms to their common type, which is text if all are untyped.
    pub fn unify(&mut self, terms: Vec<Term>, what: &str) -> Result<(Vec<Expr>, Type)> {
        let ty = self.common_type(&terms, what)?.unwrap_or(Type::TEXT);
        Ok((terms.into_iter().map(|term| self.convert(term, &ty)).collect::<Result<_>>()?, ty))
    }

    /// The term where nothing asks for a type.
    pub fn settle(&mut self, Term { mut expr, untyped, .. }: Term) -> Expr {
        if let (ExprKind::Parameter(name), true) = (&expr.kind, untyped) {
            expr.ty = self.parameters.guess(name);
        }
        expr
    }

    /// Converts to the kind of `ty`, once the caller has found that allowed. No modifier is enforced.
    pub fn convert(&mut self, Term { expr, untyped, span }: Term, ty: &Type) -> Result<Expr> {
        let expr = match expr.kind {
            ExprKind::Parameter(name) if untyped => {
                Expr { ty: self.parameters.infer(&name, plain(ty)), kind: ExprKind::Parameter(name) }
            }
            ExprKind::Literal(Value::Text(text)) if untyped => return literal(text, &plain(ty), span),
            _ => expr,
        };
        Ok(match (&expr.kind, &expr.ty, ty) {
            _ if same_kind(&expr.ty, ty) => expr,
            (ExprKind::Literal(Value::Null), ..) => Expr::literal(Value::Null, plain(ty)),
            (ExprKind::Literal(Value::Int(n)), _, Type::Numeric(_)) => {
                Expr::literal(Value::Numeric(Arc::new((*n).into())), Type::NUMERIC)
            }
            _ => cast_call(expr, plain(ty)),
        })
    }

    /// Converts to `ty` where PostgreSQL would do so unasked.
    pub fn require(&mut self, term: Term, ty: &Type, what: &str) -> Result<Expr> {
        match term.ty() {
            Some(own) if !is_implicit(own, ty) && !is_unknown(own) => {
                Err(mismatch(term.span, [own, ty], format!("{what} must be {ty}, not {own}")))
            }
            _ => self.convert(term, ty),
        }
    }
}

/// A cast. A boolean and a number convert through `integer`, the only such casts that PostgreSQL has.
pub(super) fn cast_call(expr: Expr, ty: Type) -> Expr {
    let indirect = expr.ty == Type::Bool && ty.is_number() && ty != Type::INT;
    let expr = if indirect { Expr::call(Function::Cast, vec![expr], Type::INT) } else { expr };
    Expr::call(Function::Cast, vec![expr], ty)
}

/// The value that a string has as a literal of `ty`. One of an unmodelled type stays a cast: two spellings may be
/// one value.
pub(super) fn literal(text: Arc<str>, ty: &Type, place: Span) -> Result<Expr> {
    if *ty == Type::TEXT {
        return Ok(Expr::literal(Value::Text(text), Type::TEXT));
    }
    match (Value::parse(&text, ty), ty) {
        (Ok(value), _) => Ok(Expr::literal(value, ty.clone())),
        (Err(ParseError::Unmodelled), Type::Other(_)) => {
            Ok(cast_call(Expr::literal(Value::Text(text), Type::TEXT), ty.clone()))
        }
        (Err(ParseError::Unmodelled), _) => {
            Err(Failure::unsupported(place, format_args!("the {ty} literal '{}'", excerpt(&text))))
        }
        (Err(ParseError::Invalid), _) => {
            Err(Failure::invalid(place, format!("'{}' is not a valid {ty}", excerpt(&text))))
        }
    }
}

/// The failure of types that do not fit. With a type whose operators are not all known, they may fit after all.
pub(super) fn mismatch<'t>(place: Span, types: impl IntoIterator<Item = &'t Type>, message: String) -> Failure {
    let types: Vec<&Type> = types.into_iter().collect();
    match types.iter().find(|ty| {
        ***ty == Type::Time || matches!(ty, Type::Other(name) if !matches!(&**name, "uuid" | "jsonb" | "json"))
    }) {
        Some(other) => Failure::unsupported(place, format_args!("this use of the type {other}")),
        None => Failure::invalid(place, format!("{message}; add a CAST")),
    }
}
