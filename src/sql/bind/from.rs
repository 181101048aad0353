//! The items of FROM: tables, views, CTEs and derived tables, each with the names that it brings.

use std::sync::Arc;

use sqlparser::ast::{self, Ident, TableAlias, TableAliasColumnDef, TableFactor, TableFunctionArgs};

use super::names::path;
use super::scope::{Field, Scope};
use super::{Binder, refuse};
use crate::plan::{Column, Expr, Op, Plan, Span};
use crate::sql::FailureKind;
use crate::sql::failure::{Failure, Result};
use crate::sql::schema::{Body, path_span};
use crate::sql::syntax::{self, Source, Style, span};

/// Rows, the names for their columns, and where the query writes them.
pub(super) struct Input {
    pub plan: Arc<Plan>,
    pub scope: Scope,
    pub span: Span,
}

pub(super) fn alias_parts(TableAlias { explicit: _, name, columns, at }: &TableAlias) -> Result<(&Ident, Vec<&Ident>)> {
    let typed = columns.iter().any(|TableAliasColumnDef { name: _, data_type }| data_type.is_some());
    refuse(span(name.span), &[(typed || at.is_some(), "this form of alias")])?;
    Ok((name, columns.iter().map(|column| &column.name).collect()))
}

impl Binder<'_> {
    /// `lateral_from` is the first frame that only LATERAL items see.
    pub fn factor(&mut self, factor: &TableFactor, lateral_from: usize) -> Result<Input> {
        let (input, alias) = match factor {
            TableFactor::Table {
                name,
                alias,
                args: None,
                with_hints,
                version,
                with_ordinality,
                partitions,
                json_path,
                sample,
                index_directives,
                inheritance: _,
            } => {
                let path = path(name)?;
                let foreign = version.is_some()
                    || *with_ordinality
                    || json_path.is_some()
                    || with_hints.len() + partitions.len() + index_directives.len() > 0;
                refuse(path_span(&path), &[(sample.is_some(), "TABLESAMPLE"), (foreign, "a hint on a table")])?;
                (self.named(&path, alias.as_ref().map(|alias| &alias.name))?, alias)
            }
            TableFactor::Derived { lateral, subquery, alias, sample } => {
                refuse(Span::default(), &[(sample.is_some(), "TABLESAMPLE")])?;
                self.frames[lateral_from..].iter_mut().for_each(|frame| frame.hidden = !lateral);
                let plan = self.subquery(subquery)?;
                self.frames[lateral_from..].iter_mut().for_each(|frame| frame.hidden = true);
                (Input { scope: self.scope_of(&plan, None), span: plan.span, plan }, alias)
            }
            TableFactor::NestedJoin { table_with_joins, alias } => {
                (self.descend(|binder| binder.joined(table_with_joins, lateral_from))?, alias)
            }
            // A function's other clauses need keywords that the parser is not shown.
            TableFactor::Table {
                name,
                alias,
                args: Some(TableFunctionArgs { args, settings: None }),
                with_ordinality: false,
                sample: None,
                ..
            }
            | TableFactor::Function { lateral: _, name, args, with_ordinality: false, alias } => {
                (self.table_function(&path(name)?, args, alias.as_ref().map(|alias| &alias.name))?, alias)
            }
            _ => return Err(Failure::unsupported(Span::default(), "this kind of item in FROM")),
        };
        match alias {
            Some(alias) => self.aliased(input, alias, matches!(factor, TableFactor::NestedJoin { .. })),
            None => Ok(input),
        }
    }

    /// An alias hides the names of the relations under it.
    #[inline(never)]
    fn aliased(
        &mut self,
        Input { plan, mut scope, span: place }: Input,
        alias: &TableAlias,
        join: bool,
    ) -> Result<Input> {
        let (name, columns) = alias_parts(alias)?;
        if join || scope.relations.is_empty() {
            let fields = scope.star.iter().map(|field| scope.fields[*field].clone()).collect();
            scope = Scope { open: scope.open, ..Scope::of(Some(name.value.as_str().into()), None, fields) };
        }
        if !scope.open {
            scope.rename(&columns)?;
        }
        Ok(Input { plan, scope, span: place.join(span(name.span)) })
    }

    /// The names of a plan's columns. Calcite tells repeated ones apart by a suffix.
    pub fn scope_of(&self, plan: &Plan, name: Option<Arc<str>>) -> Scope {
        let mut fields: Vec<Field> = Vec::with_capacity(plan.columns.len());
        for (index, column) in plan.columns.iter().enumerate() {
            let taken = |name: &str| self.is_calcite() && fields.iter().any(|field| *field.name == *name);
            let suffixed = || (0..index).map(|suffix| format!("{}{suffix}", column.name)).find(|name| !taken(name));
            let name = taken(&column.name).then(suffixed).flatten().map_or_else(|| column.name.clone(), Arc::from);
            fields.push(Field { name, expr: Expr::column(index, column.ty.clone()), barred: None });
        }
        Scope { open: self.is_calcite() && fields.is_empty(), ..Scope::of(name, None, fields) }
    }

    #[inline(never)]
    fn named(&mut self, path: &[Ident], alias: Option<&Ident>) -> Result<Input> {
        let place = path_span(path).join(alias.map_or(Span::default(), |alias| span(alias.span)));
        let name: Arc<str> = alias.or(path.last()).map_or("", |name| &name.value).into();
        let (plan, names) = match if let [bare] = path { self.cte(bare)? } else { None } {
            Some(cte) => cte,
            None => {
                let entry = self.schema.find(path, self.dialect)?;
                if let Some(construct) = &entry.barred {
                    let Failure { kind, message, span } = Failure::unsupported(path_span(path), construct);
                    return Err(Failure { kind, message: format!("`{}` cannot be read: {message}", entry.name), span });
                }
                match &entry.body {
                    Body::View { query, columns } => (self.view(&entry.name, query, place)?, columns.clone()),
                    Body::Table(table) => {
                        let scope = self.table_scope(*table, name.clone());
                        let columns = scope
                            .fields
                            .iter()
                            .map(|field| Column { name: field.name.clone(), ty: field.expr.ty.clone() });
                        let plan = self.plan(Op::Scan { table: *table, alias: name }, columns.collect(), place)?;
                        return Ok(Input { plan, scope, span: place });
                    }
                }
            }
        };
        let mut scope = self.scope_of(&plan, Some(name));
        scope.rename(&names.iter().collect::<Vec<_>>()).map_err(|failure| Failure { span: place, ..failure })?;
        Ok(Input { plan, scope, span: place })
    }

    /// A view sees nothing of the query that uses it. Its faults are the schema's, so they leave the query unsupported.
    fn view(&mut self, name: &str, text: &str, place: Span) -> Result<Arc<Plan>> {
        self.charge(text.len() / 4, place)?;
        let style = Style { dialect: self.dialect, flavour: self.schema.flavour };
        let bound = syntax::parse_query(Source::whole(text), style).and_then(|(tree, outline)| {
            let outer = (
                std::mem::take(&mut self.frames),
                std::mem::take(&mut self.ctes),
                std::mem::replace(&mut self.in_view, true),
            );
            let outer_outline = std::mem::replace(&mut self.outline, outline);
            let plan = self.subquery(&tree);
            ((self.frames, self.ctes, self.in_view), self.outline) = (outer, outer_outline);
            plan
        });
        bound.map_err(|Failure { message, .. }| {
            let message = if self.in_view { message } else { format!("in the view `{name}`: {message}") };
            Failure { kind: FailureKind::Unsupported, message, span: place }
        })
    }

    /// `TABLE name`, which is `SELECT * FROM name`.
    pub fn whole_table(&mut self, ast::Table { table_name, schema_name }: &ast::Table) -> Result<Arc<Plan>> {
        let path: Vec<Ident> = schema_name.iter().chain(table_name).cloned().collect();
        let Input { plan, scope, span: place } = self.named(&path, None)?;
        let barred = scope.fields.iter().find_map(|field| field.barred.as_deref());
        refuse(place, &[(barred.is_some(), barred.unwrap_or_default())])?;
        let (columns, exprs) = scope
            .fields
            .into_iter()
            .map(|Field { name, expr, .. }| (Column { name, ty: expr.ty.clone() }, expr))
            .unzip();
        self.plan(Op::Project { input: plan, exprs }, columns, place)
    }
}
