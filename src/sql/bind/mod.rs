//! From sqlparser's tree to a typed plan, resolving names and types as PostgreSQL does.
//!
//! The binder keeps one [`Frame`] for each row that will be on the evaluation stack, so a column's depth is the
//! distance to its frame. Structs of the tree are taken apart whole, so that no clause is dropped in silence.

mod aggregate;
mod arithmetic;
mod call;
mod cast;
mod coerce;
mod compare;
mod cte;
mod dates;
mod expr;
mod from;
mod group;
mod join;
mod library;
mod literal;
mod membership;
mod names;
mod order;
mod parameters;
mod query;
mod rebase;
mod regroup;
mod scope;
mod select;
mod series;
mod set;
mod text;
mod window;

use std::sync::Arc;

pub(super) use coerce::same_kind;
use cte::Cte;
use parameters::Parameters;
pub use parameters::check_parameters;
use scope::{Clause, Frame, Scope};

use super::failure::{Failure, Result};
use super::limits::{DEPTH, EXPANSION, HEIGHT};
use super::schema::Schema;
use super::syntax::{self, Outline, Source, Style};
use crate::Dialect;
use crate::plan::{Column, Expr, Op, Plan, Query, Span, TableId, Type};

struct Binder<'a> {
    schema: &'a Schema,
    dialect: Dialect,
    outline: Outline,
    frames: Vec<Frame>,
    /// The CTEs in sight, innermost last.
    ctes: Vec<Cte>,
    parameters: Parameters,
    /// Whether a view's text is being bound. That text is not on show, so its plans have no place.
    in_view: bool,
    /// How deep the binder has recursed, and how much it has built.
    depth: usize,
    built: usize,
    recursive_ctes: usize,
    /// How many calls so far may give another value each time.
    volatile_calls: usize,
    /// Whether a call so far reads the clock or the session.
    reads_state: bool,
    /// Whether a value so far is a `varchar` without a limit; see [`super::schema::ColumnTraits`].
    bare_varchar: bool,
}

pub(super) fn query(schema: &Schema, source: Source, dialect: Dialect) -> Result<Query> {
    let (tree, outline) = syntax::parse_query(source, Style { dialect, ..Style::default() })?;
    let mut binder = Binder::new(schema, dialect, outline);
    let mut rows = binder.query(&tree);
    if rows.is_ok() && binder.parameters.were_guessed() {
        rows = binder.query(&tree);
    }
    rows.map(|rows| rows.query).map_err(|failure| binder.placed(failure))
}

/// An expression over one row of a table, as a constraint has it.
pub(super) struct RowExpression {
    pub expr: Expr,
    /// Whether its value depends on nothing but the row.
    pub immutable: bool,
}

/// Reads an expression over `table`, in which `value` names the column at that position, if there is one.
pub(super) fn row_expression(
    schema: &Schema,
    table: TableId,
    value: Option<usize>,
    source: Source,
    style: Style,
    ty: Option<&Type>,
) -> Result<RowExpression> {
    let (tree, outline) = syntax::parse_expression(source, style)?;
    let mut binder = Binder::new(schema, style.dialect, outline);
    let mut scope = binder.table_scope(table, schema.catalog[table].name.clone());
    if let Some(column) = value {
        scope.keep_as_value(column);
    }
    binder.frames.push(Frame::new(scope, Clause::CONSTRAINT));
    let expr = match ty {
        Some(Type::Bool) => binder.condition(&tree),
        Some(ty) => binder.term(&tree).and_then(|term| binder.cast(term, ty)).map(|term| term.expr),
        None => binder.expr(&tree),
    };
    let expr = expr.map_err(|failure| binder.placed(failure))?;
    let mut closed = binder.parameters.is_empty();
    expr.walk(&mut |part| closed &= part.subquery().is_none());
    if !closed {
        return Err(Failure::invalid(binder.outline.whole, "a constraint cannot hold a sub-query or a parameter"));
    }
    Ok(RowExpression { expr, immutable: binder.volatile_calls == 0 && !binder.reads_state })
}

impl<'a> Binder<'a> {
    fn new(schema: &'a Schema, dialect: Dialect, outline: Outline) -> Binder<'a> {
        Binder {
            schema,
            dialect,
            outline,
            frames: Vec::new(),
            ctes: Vec::new(),
            parameters: Parameters::default(),
            in_view: false,
            depth: 0,
            built: 0,
            recursive_ctes: 0,
            volatile_calls: 0,
            reads_state: false,
            bare_varchar: false,
        }
    }

    fn placed(&self, failure: Failure) -> Failure {
        let failure = failure.or_at(self.outline.whole);
        Failure { span: self.outline.balance(failure.span), ..failure }
    }

    fn is_calcite(&self) -> bool {
        self.dialect == Dialect::Calcite
    }

    fn is_loose(&self) -> bool {
        self.schema.is_loose(self.dialect)
    }

    /// The frame at `depth`. Every expression is bound within one.
    fn frame_at(&mut self, depth: usize) -> &mut Frame {
        let position = self.frames.len() - 1 - depth;
        &mut self.frames[position]
    }

    fn top(&mut self) -> &mut Frame {
        self.frame_at(0)
    }

    /// Runs one level of the recursion.
    fn descend<T>(&mut self, bind: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        DEPTH.check(self.depth, Span::default())?;
        let bound = bind(self);
        self.depth -= 1;
        bound
    }

    /// Counts nodes that are built, or work of that size.
    fn charge(&mut self, amount: usize, place: Span) -> Result<()> {
        self.built = self.built.saturating_add(amount);
        EXPANSION.check(self.built, place)
    }

    /// A copy of an expression, for a shorthand that reads its operand twice.
    fn copy(&mut self, expr: &Expr, place: Span) -> Result<Expr> {
        self.charge(expr.own_size(), place)?;
        Ok(expr.clone())
    }

    fn plan(&mut self, op: Op, columns: Vec<Column>, place: Span) -> Result<Arc<Plan>> {
        self.charge(columns.len() + 1, place)?;
        let plan = Plan::new(op, columns, if self.in_view { Span::default() } else { place });
        HEIGHT.check(plan.extent.height as usize, place)?;
        Ok(plan)
    }

    fn filter(&mut self, input: Arc<Plan>, predicate: Expr, place: Span) -> Result<Arc<Plan>> {
        let columns = input.columns.clone();
        self.plan(Op::Filter { input, predicate }, columns, place)
    }

    /// The first `width` columns of a plan.
    fn trim(&mut self, input: Arc<Plan>, width: usize) -> Result<Arc<Plan>> {
        if input.columns.len() == width {
            return Ok(input);
        }
        let (columns, place) = (input.columns[..width].to_vec(), input.span);
        let exprs = columns.iter().enumerate().map(|(index, column)| Expr::column(index, column.ty.clone())).collect();
        self.plan(Op::Project { input, exprs }, columns, place)
    }

    /// Binds expressions that see one more row, and returns them with that row's frame.
    fn within<T>(
        &mut self,
        scope: Scope,
        clause: Clause,
        bind: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Frame)> {
        self.frames.push(Frame::new(scope, clause));
        let bound = bind(self);
        let frame = self.frames.pop().unwrap_or_default();
        Ok((bound?, frame))
    }
}

/// Refuses the first construct that is present.
fn refuse(place: Span, constructs: &[(bool, &str)]) -> Result<()> {
    constructs
        .iter()
        .find(|(present, _)| *present)
        .map_or(Ok(()), |(_, construct)| Err(Failure::unsupported(place, construct)))
}
