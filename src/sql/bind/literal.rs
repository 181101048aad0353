//! Literals and parameters.

use sqlparser::ast::{self, DateTimeField, ValueWithSpan};

use super::coerce::{Term, cast_call, joined_span, literal, plain, unknown_call};
use super::{Binder, refuse};
use crate::plan::{Expr, ExprKind, Function, ROW, Span, Type, Value};
use crate::sql::failure::{Failure, FailureKind, Result, excerpt};
use crate::sql::syntax::{is_listed, span};

pub(super) fn boolean(value: bool) -> Expr {
    Expr::literal(Value::Bool(value), Type::Bool)
}

pub(super) fn integer(value: i64) -> Expr {
    Expr::literal(Value::Int(value), if i32::try_from(value).is_ok() { Type::INT } else { Type::BIGINT })
}

pub(super) fn text(value: &str) -> Expr {
    Expr::literal(Value::Text(value.into()), Type::TEXT)
}

/// A number has the narrowest of `integer`, `bigint` and `numeric` that holds it.
pub(super) fn number(digits: &str, place: Span) -> Result<Term> {
    let expr = match digits.parse() {
        Ok(value) => integer(value),
        Err(_) => literal(digits.into(), &Type::NUMERIC, place).map_err(|failure| match failure.kind {
            FailureKind::Invalid => {
                Failure::invalid(place, format!("`{}` is neither a number nor a name", excerpt(digits)))
            }
            FailureKind::Unsupported => failure,
        })?,
    };
    Ok(Term::typed(expr, place))
}

impl Binder<'_> {
    pub fn value(&mut self, ValueWithSpan { value, span: place }: &ValueWithSpan) -> Result<Term> {
        let place = span(*place);
        Ok(match value {
            ast::Value::Number(digits, _) => number(digits, place)?,
            ast::Value::SingleQuotedString(value) => Term::untyped(text(value).kind, place),
            ast::Value::NationalStringLiteral(value) => {
                Term::typed(literal(value.as_str().into(), &Type::Char(None), place)?, place)
            }
            ast::Value::Boolean(value) => Term::typed(boolean(*value), place),
            ast::Value::Null => Term::null(place),
            ast::Value::Placeholder(name) => {
                let kind = ExprKind::Parameter(name.as_str().into());
                match self.parameters.known(name) {
                    Some(ty) => Term::typed(Expr { kind, ty: ty.clone() }, place),
                    None => Term::untyped(kind, place),
                }
            }
            _ => return Err(Failure::unsupported(place, "a string of bits, bytes or Unicode escapes")),
        })
    }

    /// `interval '1 day'`, or an amount with one unit. PostgreSQL drops what is smaller than the unit, so there only a
    /// whole amount is modelled.
    pub fn interval(&mut self, interval: &ast::Interval) -> Result<Term> {
        let ast::Interval { value, leading_field, leading_precision, last_field, fractional_seconds_precision } =
            interval;
        let amount = self.term(value)?;
        let place = amount.span;
        let precise = fractional_seconds_precision.is_some() || (leading_precision.is_some() && !self.is_calcite());
        refuse(
            place,
            &[(last_field.is_some(), "an interval with a range of fields"), (precise, "an interval with a precision")],
        )?;
        let Some(DateTimeField::Custom(unit)) = leading_field else {
            return Ok(Term::typed(self.require(amount, &Type::Interval, "an interval without a unit")?, place));
        };
        let place = place.join(span(unit.span));
        let (factor, unit) = match unit.value.trim_end_matches('s') {
            "quarter" => (3, "month"),
            unit if is_listed("year month week day hour minute second microsecond", unit) => (1, unit),
            other => return Err(Failure::unsupported(place, format_args!("the interval unit `{other}`"))),
        };
        let whole = match &amount.expr.kind {
            ExprKind::Literal(Value::Int(count)) => Some(*count),
            ExprKind::Literal(Value::Text(count)) => count.trim().parse().ok(),
            _ if matches!(amount.ty(), Some(Type::Int(_))) || (amount.untyped && amount.string().is_none()) => {
                let one = literal(format!("{factor} {unit}").into(), &Type::Interval, place)?;
                let count = self.convert(amount, &Type::INT).map(|count| cast_call(count, Type::DOUBLE))?;
                return Ok(Term::typed(Expr::call(Function::Multiply, vec![one, count], Type::Interval), place));
            }
            _ => None,
        };
        let count = whole.and_then(|count| count.checked_mul(factor));
        let count = count
            .ok_or_else(|| Failure::unsupported(place, "an interval with a unit and an amount that is not whole"))?;
        Ok(Term::typed(literal(format!("{count} {unit}").into(), &Type::Interval, place)?, place))
    }

    /// A row as one value. It compares as a whole, with NULLs equal, unlike the rows of `(a, b) = (c, d)`.
    pub fn record(&mut self, fields: Vec<Term>, place: Span) -> Term {
        let fields: Vec<Expr> = fields.into_iter().map(|field| self.settle(field)).collect();
        let ty = Type::record(fields.iter().map(|field| plain(&field.ty)));
        Term::typed(unknown_call(ROW, fields, ty), place)
    }

    pub fn array(&mut self, elements: &[ast::Expr]) -> Result<Term> {
        let elements = self.terms(elements)?;
        let place = joined_span(&elements);
        let (elements, ty) = self.unify(elements, "ARRAY")?;
        Ok(Term::typed(unknown_call("array", elements, Type::Other(format!("{ty}[]").into())), place))
    }
}
