//! ORDER BY, LIMIT and DISTINCT ON.

use std::sync::Arc;

use sqlparser::ast::{self, Expr as Ast, OrderByExpr, OrderByOptions, OrderBySort};

use super::coerce::Term;
use super::expr::{predicate, unnested};
use super::literal::integer;
use super::query::Tail;
use super::scope::{Clause, Scope};
use super::select::Item;
use super::window::DEFAULT_FRAME;
use super::{Binder, refuse};
use crate::plan::{
    Column, Comparison, Direction, Expr, ExprKind, Function, Op, Plan, Query, SortKey, Span, Type, WindowCall,
    WindowFunction,
};
use crate::sql::failure::{Failure, Result, counted};
use crate::sql::syntax::span;

/// NULLs count as larger than any value, unless the query says otherwise.
pub(super) fn direction(OrderByExpr { expr: _, options, with_fill }: &OrderByExpr) -> Result<Direction> {
    let OrderByOptions { sort, nulls_first } = options;
    refuse(
        Span::default(),
        &[(with_fill.is_some() || matches!(sort, Some(OrderBySort::Using(_))), "this form of ORDER BY")],
    )?;
    let descending = matches!(sort, Some(OrderBySort::Desc));
    Ok(Direction { descending, nulls_first: nulls_first.unwrap_or(descending) })
}

fn column_keys(plan: &Plan, order: &[(usize, Direction)]) -> Vec<SortKey> {
    let key = |&(index, direction): &(usize, Direction)| SortKey {
        expr: Expr::column(index, plan.columns[index].ty.clone()),
        direction,
    };
    order.iter().map(key).collect()
}

impl Binder<'_> {
    /// The ORDER BY of an aggregate or a window, where a name or a number has no special meaning.
    pub fn sort_keys(&mut self, keys: &[OrderByExpr]) -> Result<Vec<SortKey>> {
        keys.iter().map(|key| Ok(SortKey { expr: self.expr(&key.expr)?, direction: direction(key)? })).collect()
    }

    /// The result column that a bare name or a number stands for.
    pub fn output_position(&self, tree: &Ast, outputs: &[Item], clause: &str) -> Result<Option<usize>> {
        match unnested(tree) {
            Ast::Identifier(name) => {
                let mut found =
                    outputs.iter().enumerate().filter(|(_, item)| self.names_match(&item.name, &name.value));
                let Some((position, first)) = found.next() else { return Ok(None) };
                if found.any(|(_, other)| other.term.expr != first.term.expr) {
                    let message =
                        format!("{clause} `{}` is ambiguous: two columns of the result have that name", name.value);
                    return Err(Failure::invalid(span(name.span), message));
                }
                Ok(Some(position))
            }
            Ast::Value(ast::ValueWithSpan { value: ast::Value::Placeholder(_), .. }) => Ok(None),
            Ast::Value(ast::ValueWithSpan { value, span: place }) => {
                let number = if let ast::Value::Number(digits, _) = value { digits.parse::<u64>().ok() } else { None };
                let message = match number {
                    Some(number) if (1..=outputs.len() as u64).contains(&number) => {
                        return Ok(Some(number as usize - 1));
                    }
                    Some(number) => format!(
                        "{clause} {number} is out of range: the result has {}",
                        counted(outputs.len(), "column")
                    ),
                    None if self.is_calcite() => return Ok(None),
                    None => format!(
                        "a constant in {clause} must be a column's position; write a name without single quotes"
                    ),
                };
                Err(Failure::invalid(span(*place), message))
            }
            _ => Ok(None),
        }
    }

    /// The item that a key of ORDER BY or DISTINCT ON stands for. One that is not among the first `width` is added.
    pub fn sorted_item(&mut self, tree: &Ast, items: &mut Vec<Item>, width: usize, clause: &str) -> Result<usize> {
        if let Some(position) = self.output_position(tree, &items[..width], clause)? {
            return Ok(position);
        }
        let term = self.term(tree)?;
        let (place, expr) = (term.span, self.settle(term));
        self.charge(items.len() / 8, place)?;
        Ok(items.iter().position(|item| item.term.expr == expr).unwrap_or_else(|| {
            items.push(Item { name: "sort key".into(), term: Term::typed(expr, place) });
            items.len() - 1
        }))
    }

    /// Keeps the first row, in the query's order, of those that agree on the columns `on`.
    pub fn distinct_on(&mut self, input: Arc<Plan>, on: &[usize], order: &[(usize, Direction)]) -> Result<Arc<Plan>> {
        let (place, width) = (input.span, input.columns.len());
        let (leading, rest) = order.split_at(order.iter().take_while(|(column, _)| on.contains(column)).count());
        if !rest.is_empty() && !on.iter().all(|column| leading.iter().any(|(sorted, _)| sorted == column)) {
            return Err(Failure::invalid(place, "ORDER BY must start with the expressions of DISTINCT ON"));
        }
        let call = WindowCall {
            function: WindowFunction::RowNumber,
            args: Vec::new(),
            filter: None,
            partition: on.iter().map(|column| Expr::column(*column, input.columns[*column].ty.clone())).collect(),
            order: column_keys(&input, rest),
            frame: DEFAULT_FRAME,
            ty: Type::BIGINT,
        };
        let columns =
            input.columns.iter().cloned().chain([Column { name: "row_number".into(), ty: Type::BIGINT }]).collect();
        let numbered = self.plan(Op::Window { input, calls: vec![call] }, columns, place)?;
        let first = predicate(Function::Compare(Comparison::Eq), vec![Expr::column(width, Type::BIGINT), integer(1)]);
        let kept = self.filter(numbered, first, place)?;
        self.trim(kept, width)
    }

    /// Puts the query's order, and its counts if it has any, into an operator.
    pub fn limit(&mut self, Query { plan: input, width, order }: Query, tail: &Tail) -> Result<Query> {
        let place = self.outline.with_tail(input.span);
        if tail.with_ties && order.is_empty() {
            return Err(Failure::invalid(place, "WITH TIES needs ORDER BY"));
        }
        let (limit, offset) = (
            tail.limit.flatten().map(|count| self.count(count)).transpose()?,
            tail.offset.map(|count| self.count(count)).transpose()?,
        );
        let limit = limit.or(tail.limit.map(|_| Expr { ty: Type::BIGINT, ..integer(1) }));
        let (keys, columns) = (column_keys(&input, &order), input.columns.clone());
        let plan =
            self.plan(Op::Limit { input, order: keys, limit, offset, with_ties: tail.with_ties }, columns, place)?;
        Ok(Query { plan, width, order })
    }

    fn count(&mut self, tree: &Ast) -> Result<Expr> {
        let (term, _) = self.within(Scope::default(), Clause::LIMIT, |binder| binder.term(tree))?;
        match term.ty() {
            Some(Type::Int(_)) if matches!(term.expr.kind, ExprKind::Literal(_)) => {
                Ok(Expr { ty: Type::BIGINT, ..term.expr })
            }
            Some(ty) if ty.is_number() => Ok(self.cast(term, &Type::BIGINT)?.expr),
            _ => self.require(term, &Type::BIGINT, "a count of rows"),
        }
    }
}
