//! A query: its WITH, its body, and its ORDER BY and LIMIT.

use std::sync::Arc;

use sqlparser::ast::{self, Expr as Ast, Fetch, LimitClause, OrderBy, OrderByExpr, OrderByKind, SetExpr};

use super::coerce::Term;
use super::order::direction;
use super::scope::{Clause, Scope};
use super::select::Item;
use super::{Binder, refuse};
use crate::plan::{Column, Expr, Op, Plan, Query, Span, Type};
use crate::sql::failure::{Failure, Result, counted};
use crate::sql::limits::COLUMNS;
use crate::sql::syntax::{NO_ROWS, span};

/// A bound query.
pub(super) struct Rows {
    pub query: Query,
    /// The columns that are untyped literals in its SELECT, to which a set operation may still give a type.
    pub untyped: Vec<usize>,
}

impl Rows {
    pub fn of(plan: Arc<Plan>) -> Rows {
        Rows { query: Query { width: plan.columns.len(), plan, order: Vec::new() }, untyped: Vec::new() }
    }
}

/// What follows a query's body.
#[derive(Clone, Copy, Default)]
pub(super) struct Tail<'t> {
    order: &'t [OrderByExpr],
    /// `FETCH FIRST ROW ONLY` is a limit without an expression.
    pub limit: Option<Option<&'t Ast>>,
    pub offset: Option<&'t Ast>,
    pub with_ties: bool,
}

impl<'t> Tail<'t> {
    /// A lock changes no result, so it is passed over.
    pub fn of(query: &'t ast::Query) -> Result<Tail<'t>> {
        let ast::Query {
            with: _,
            body: _,
            order_by,
            limit_clause,
            fetch,
            locks,
            for_clause,
            settings,
            format_clause,
            pipe_operators,
        } = query;
        let foreign =
            for_clause.is_some() || settings.is_some() || format_clause.is_some() || !pipe_operators.is_empty();
        let skips = locks.iter().any(|lock| lock.nonblock.is_some());
        refuse(Span::default(), &[(foreign, "a clause of this query"), (skips, "NOWAIT or SKIP LOCKED")])?;
        let order = match order_by {
            None => &[][..],
            Some(OrderBy { kind: OrderByKind::Expressions(keys), interpolate: None }) => keys,
            Some(_) => return Err(Failure::unsupported(Span::default(), "this form of ORDER BY")),
        };
        let (limit, offset) = match limit_clause {
            None => (None, None),
            Some(LimitClause::OffsetCommaLimit { offset, limit }) => (Some(limit), Some(offset)),
            Some(LimitClause::LimitOffset { limit, offset, limit_by }) if limit_by.is_empty() => {
                (limit.as_ref(), offset.as_ref().map(|offset| &offset.value))
            }
            Some(LimitClause::LimitOffset { .. }) => return Err(Failure::unsupported(Span::default(), "LIMIT BY")),
        };
        match fetch {
            None => Ok(Tail { order, limit: limit.map(Some), offset, with_ties: false }),
            Some(Fetch { with_ties, percent: false, quantity }) if limit.is_none() => {
                Ok(Tail { order, limit: Some(quantity.as_ref()), offset, with_ties: *with_ties })
            }
            Some(_) => {
                Err(Failure::invalid(Span::default(), "a query takes either LIMIT or FETCH, with a count of rows"))
            }
        }
    }

    fn counts(&self) -> bool {
        self.limit.is_some() || self.offset.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty() && !self.counts()
    }

    /// PostgreSQL reads `(SELECT … LIMIT 1) ORDER BY a` as one query, which sorts before it counts.
    fn merged(self, outer: Tail<'t>) -> Result<Tail<'t>> {
        let twice = [
            !self.order.is_empty() && !outer.order.is_empty(),
            self.limit.and(outer.limit).is_some(),
            self.offset.and(outer.offset).is_some(),
        ];
        if twice.contains(&true) {
            return Err(Failure::invalid(
                Span::default(),
                "a query in brackets cannot take a second ORDER BY or LIMIT; select from it instead",
            ));
        }
        Ok(Tail {
            order: if self.order.is_empty() { outer.order } else { self.order },
            limit: self.limit.or(outer.limit),
            offset: self.offset.or(outer.offset),
            with_ties: self.with_ties || outer.with_ties,
        })
    }
}

impl Binder<'_> {
    pub fn query(&mut self, query: &ast::Query) -> Result<Rows> {
        self.query_with(query, Tail::default())
    }

    /// A query inside another, as a plan of just its result's columns.
    pub fn subquery(&mut self, query: &ast::Query) -> Result<Arc<Plan>> {
        self.query(query).and_then(|rows| self.close(rows.query))
    }

    pub fn close(&mut self, mut query: Query) -> Result<Arc<Plan>> {
        if !query.order.is_empty() && !matches!(query.plan.op, Op::Limit { .. }) {
            query = self.limit(query, &Tail::default())?;
        }
        self.trim(query.plan, query.width)
    }

    fn query_with(&mut self, query: &ast::Query, outer: Tail) -> Result<Rows> {
        let (tail, ctes_in_sight) = (Tail::of(query)?.merged(outer)?, self.ctes.len());
        let rows = self.descend_query(|binder| {
            query.with.iter().try_for_each(|with| binder.with(with))?;
            binder.body(&query.body, tail)
        });
        self.ctes.truncate(ctes_in_sight);
        rows
    }

    /// A query takes several frames of the stack, so it counts as several levels.
    fn descend_query(&mut self, bind: impl FnOnce(&mut Self) -> Result<Rows>) -> Result<Rows> {
        const LEVELS: usize = 3;
        self.depth += LEVELS;
        let rows = self.descend(bind);
        self.depth -= LEVELS;
        rows
    }

    pub fn body(&mut self, body: &SetExpr, tail: Tail) -> Result<Rows> {
        let plan = match body {
            SetExpr::Select(select) => {
                return self.select(select, tail.order).and_then(|rows| self.counted(rows, &tail));
            }
            SetExpr::Query(inner) if tail.is_empty() || !self.is_loose() || Tail::of(inner)?.is_empty() => {
                return self.query_with(inner, tail);
            }
            SetExpr::Query(inner) => self.subquery(inner)?,
            SetExpr::SetOperation { .. } => self.set_operation(body)?,
            SetExpr::Values(values) => self.values(values)?,
            SetExpr::Table(table) => self.whole_table(table)?,
            SetExpr::Insert(_) | SetExpr::Update(_) | SetExpr::Delete(_) | SetExpr::Merge(_) => {
                return Err(Failure::unsupported(Span::default(), "a statement that changes data"));
            }
        };
        self.ordered(plan, &tail).and_then(|rows| self.counted(rows, &tail))
    }

    #[inline(never)]
    fn counted(&mut self, rows: Rows, tail: &Tail) -> Result<Rows> {
        if tail.counts() { Ok(Rows { query: self.limit(rows.query, tail)?, ..rows }) } else { Ok(rows) }
    }

    /// The ORDER BY of a body that is no SELECT, which can only name columns of the result.
    #[inline(never)]
    fn ordered(&mut self, plan: Arc<Plan>, tail: &Tail) -> Result<Rows> {
        let mut rows = Rows::of(plan.clone());
        let item = |(index, column): (usize, &Column)| Item {
            name: column.name.clone(),
            term: Term::typed(Expr::column(index, column.ty.clone()), plan.span),
        };
        let outputs: Vec<Item> = plan.columns.iter().enumerate().filter(|_| !tail.order.is_empty()).map(item).collect();
        for key in tail.order {
            let Some(position) = self.output_position(&key.expr, &outputs, "ORDER BY")? else {
                let place = self.outline.with_tail(plan.span);
                refuse(
                    place,
                    &[(!matches!(plan.op, Op::Set { .. }), "an expression in the ORDER BY of VALUES or TABLE")],
                )?;
                return Err(Failure::invalid(
                    place,
                    "after a set operation, ORDER BY takes only the names or positions of the result's columns",
                ));
            };
            rows.query.order.push((position, direction(key)?));
        }
        Ok(rows)
    }

    #[inline(never)]
    fn values(&mut self, ast::Values { explicit_row: _, value_keyword: _, rows }: &ast::Values) -> Result<Arc<Plan>> {
        let place = rows.iter().fold(Span::default(), |all, row| {
            all.join(span(row.opening_token.0.span)).join(span(row.closing_token.0.span))
        });
        let first = rows.first().map_or(&[][..], |row| &row.content);
        if matches!(first, [Ast::Value(ast::ValueWithSpan { value: ast::Value::Placeholder(name), .. })] if name == NO_ROWS)
        {
            return self.plan(Op::Values(Vec::new()), Vec::new(), place);
        }
        COLUMNS.check(first.len(), place)?;
        let mut cells: Vec<Vec<Term>> = vec![Vec::new(); first.len()];
        for row in rows {
            if row.content.len() != first.len() {
                let message =
                    format!("this row has {}, and the first has {}", counted(row.content.len(), "value"), first.len());
                return Err(Failure::invalid(span(row.opening_token.0.span), message));
            }
            let (terms, _) = self.within(Scope::default(), Clause::VALUES, |binder| binder.terms(&row.content))?;
            cells.iter_mut().zip(terms).for_each(|(column, term)| column.push(term));
        }
        let (mut table, mut columns): (Vec<Vec<Expr>>, Vec<Column>) = (vec![Vec::new(); rows.len()], Vec::new());
        for (position, column) in cells.into_iter().enumerate() {
            let (exprs, ty): (_, Type) = self.unify(column, "VALUES")?;
            table.iter_mut().zip(exprs).for_each(|(row, expr)| row.push(expr));
            let name = if self.is_calcite() { format!("expr${position}") } else { format!("column{}", position + 1) };
            columns.push(Column { name: name.into(), ty });
        }
        self.plan(Op::Values(table), columns, place)
    }
}
