//! Explicit casts.

use sqlparser::ast::{self, DataType, Expr as Ast, ValueWithSpan};

use super::coerce::{Term, cast_call, is_implicit, literal, plain, unknown_call};
use super::names::path;
use super::{Binder, refuse};
use crate::plan::{Expr, ExprKind, IntWidth, Span, Type, Value};
use crate::sql::failure::{Failure, Result, suggestion};
use crate::sql::schema::{Declared, is_plain_collation};
use crate::sql::syntax::{Flavour, TypeName, span};

const COMMON_TYPES: [&str; 10] =
    ["integer", "bigint", "smallint", "numeric", "decimal", "text", "varchar", "boolean", "date", "timestamp"];

/// The type of an array type's elements.
pub(super) fn element_type(ty: &DataType) -> Option<TypeName> {
    let mut name = TypeName::from_ast(ty)?;
    name.name.value = name.name.value.strip_suffix("[]")?.to_owned();
    Some(name)
}

fn type_name(ty: &DataType, place: Span) -> Result<TypeName> {
    TypeName::from_ast(ty).ok_or_else(|| Failure::unsupported(place, "this type"))
}

/// Whether PostgreSQL has a cast between two types, as far as that is known.
fn is_castable(from: &Type, to: &Type) -> bool {
    match (from, to) {
        (Type::Text(_) | Type::Char(_) | Type::Other(_), _)
        | (_, Type::Text(_) | Type::Char(_) | Type::Other(_))
        | (Type::Bool, Type::Int(IntWidth::Regular))
        | (Type::Int(IntWidth::Regular), Type::Bool)
        | (Type::Timestamp { .. }, Type::Timestamp { .. } | Type::Date | Type::Time)
        | (Type::Interval, Type::Time) => true,
        _ => (from.is_number() && to.is_number()) || is_implicit(from, to),
    }
}

impl Binder<'_> {
    #[inline(never)]
    pub fn written_cast(&mut self, operand: &Ast, ty: &DataType) -> Result<Term> {
        let operand = self.term(operand)?;
        let mut name = type_name(ty, operand.span)?;
        // MySQL's CAST(x AS CHAR) keeps the whole text.
        if self.schema.flavour == Flavour::MySql && name.name.value == "char" && name.modifiers.is_empty() {
            name.name.value = "text".into();
        }
        self.cast_to_name(operand, &name)
    }

    /// `date '2024-01-31'`. Here a `char` without a length keeps the whole string.
    pub fn typed_string(&mut self, ty: &DataType, value: &ValueWithSpan) -> Result<Term> {
        let operand = self.value(value)?;
        let mut name = type_name(ty, operand.span)?;
        if matches!(name.name.value.as_str(), "char" | "character") && name.modifiers.is_empty() {
            name.name.value = "bpchar".into();
        }
        self.cast_to_name(operand, &name)
    }

    pub fn cast_to_name(&mut self, mut operand: Term, name: &TypeName) -> Result<Term> {
        let (written, place) = (&name.name.value, span(name.name.span));
        let unknown = || Failure::invalid(place, format!("no type `{written}`{}", suggestion(written, COMMON_TYPES)));
        let Declared { ty, traits, not_null, checks, precision, range } =
            self.schema.declared(name)?.ok_or_else(unknown)?;
        let constrained = not_null || !checks.is_empty() || (range.is_some() && !self.is_calcite());
        let barred = traits.barred.as_deref();
        refuse(
            place,
            &[(barred.is_some(), barred.unwrap_or_default()), (constrained, "a cast to a type with constraints")],
        )?;
        self.bare_varchar |= traits.bare_varchar;
        operand.span = operand.span.join(place);
        let whole_seconds = operand.ty() == Some(&Type::Date);
        let mut term = self.cast(operand, &ty)?;
        if let Some(digits) = precision.filter(|_| !whole_seconds && !is_whole_seconds(&term.expr)) {
            term.expr = unknown_call(&format!("{ty}({digits})"), vec![term.expr], ty);
        }
        Ok(term)
    }

    pub fn cast(&mut self, operand: Term, ty: &Type) -> Result<Term> {
        let place = operand.span;
        let expr = match (&operand.expr.kind, operand.untyped) {
            (ExprKind::Literal(Value::Null), _) => Expr::literal(Value::Null, ty.clone()),
            (ExprKind::Literal(Value::Text(text)), true) => literal(text.clone(), ty, place)?,
            (_, true) => self.convert(operand, &plain(ty))?,
            (_, false) => operand.expr,
        };
        let from = &expr.ty;
        let expr = match from {
            _ if from == ty => expr,
            _ if is_castable(from, ty) || (self.is_loose() && *from == Type::Bool && ty.is_number()) => {
                cast_call(expr, ty.clone())
            }
            _ if self.is_calcite() => unknown_call(&format!("cast to {ty}"), vec![expr], ty.clone()),
            _ => return Err(Failure::invalid(place, format!("cannot cast {from} to {ty}"))),
        };
        Ok(Term::typed(expr, place))
    }

    /// Only a collation that orders by code point is modelled, and it changes nothing.
    pub fn collate(&mut self, operand: &Ast, collation: &ast::ObjectName) -> Result<Term> {
        let operand = self.term(operand)?;
        let name = path(collation)?.pop().map(|name| name.value).unwrap_or_default();
        if !is_plain_collation(&name) {
            return Err(Failure::unsupported(operand.span, format_args!("the collation {name}")));
        }
        Ok(operand)
    }
}

fn is_whole_seconds(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Literal(Value::Time(micros) | Value::Timestamp(micros)) => micros % 1_000_000 == 0,
        ExprKind::Literal(Value::Null) => true,
        _ => false,
    }
}
