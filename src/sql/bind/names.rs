//! Qualified names, and the names that result columns get.

use std::sync::Arc;

use sqlparser::ast::{self, Expr as Ast, Ident, ObjectNamePart};

use super::expr::unnested;
use crate::plan::{Expr, Span};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::TypeName;

pub(super) fn path(name: &ast::ObjectName) -> Result<Vec<Ident>> {
    let part = |part: &ObjectNamePart| {
        part.as_ident().cloned().ok_or_else(|| Failure::unsupported(Span::default(), "a computed name"))
    };
    name.0.iter().map(part).collect()
}

/// The name of a column that is not given one: Calcite's goes by its position.
pub(super) fn default_name(tree: &Ast, bound: &Expr, calcite_position: Option<usize>) -> Arc<str> {
    match (unnested(tree), calcite_position) {
        (Ast::Identifier(_) | Ast::CompoundIdentifier(_), _) | (_, None) => postgres_name(tree, bound),
        (_, Some(position)) => format!("expr${position}").into(),
    }
}

/// A cast or a CASE passes on the name of what it holds, and has a name of its own only if that has none.
fn postgres_name(mut tree: &Ast, bound: &Expr) -> Arc<str> {
    let mut fallback: Option<Arc<str>> = None;
    loop {
        let name = match unnested(tree) {
            Ast::Identifier(name) => name.value.as_str(),
            Ast::CompoundIdentifier(path) => path.last().map_or("", |name| &name.value),
            Ast::Function(call) => call.name.0.last().and_then(ObjectNamePart::as_ident).map_or("", |name| &name.value),
            Ast::Exists { negated: false, .. } => "exists",
            Ast::Extract { .. } => "extract",
            Ast::Position { .. } => "position",
            Ast::Substring { .. } => "substring",
            Ast::Overlay { .. } => "overlay",
            Ast::AtTimeZone { .. } => "timezone",
            Ast::Array(_) => "array",
            Ast::Tuple(_) => "row",
            Ast::Trim { trim_where: Some(ast::TrimWhereField::Leading), .. } => "ltrim",
            Ast::Trim { trim_where: Some(ast::TrimWhereField::Trailing), .. } => "rtrim",
            Ast::Trim { .. } => "btrim",
            Ast::Subquery(_) => {
                let mut last = None;
                bound.walk(&mut |part| last = part.subquery().or(last));
                last.and_then(|plan| plan.columns.first()).map_or("", |column| &column.name)
            }
            Ast::Collate { expr, .. } => {
                tree = expr;
                continue;
            }
            Ast::Cast { expr, data_type, .. } => {
                (tree, fallback) = (expr, fallback.or_else(|| type_name(data_type)));
                continue;
            }
            Ast::Case { else_result, .. } => {
                fallback.get_or_insert_with(|| "case".into());
                let Some(otherwise) = else_result else { break };
                tree = otherwise;
                continue;
            }
            Ast::TypedString(literal) => return fallback.or_else(|| type_name(&literal.data_type)).unwrap_or_default(),
            Ast::Interval(_) => return fallback.unwrap_or_else(|| "interval".into()),
            _ => break,
        };
        return name.into();
    }
    fallback.unwrap_or_else(|| "?column?".into())
}

/// The name that a type has in PostgreSQL's catalog.
fn type_name(ty: &ast::DataType) -> Option<Arc<str>> {
    let written = TypeName::from_ast(ty)?.name.value;
    Some(Arc::from(match written.trim_end_matches("[]") {
        "smallint" => "int2",
        "int" | "integer" => "int4",
        "bigint" => "int8",
        "real" => "float4",
        "float" | "double" => "float8",
        "decimal" | "dec" => "numeric",
        "boolean" => "bool",
        "char" | "character" => "bpchar",
        other => other,
    }))
}
