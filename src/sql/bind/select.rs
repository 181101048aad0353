//! One SELECT, as a stack of operators: FROM, WHERE, GROUP BY, HAVING, windows, the projection, DISTINCT.

use std::sync::Arc;

use sqlparser::ast::{
    self, Distinct, SelectFlavor, SelectItem, SelectItemQualifiedWildcardKind, WildcardAdditionalOptions,
};

use super::coerce::Term;
use super::group::Grouping;
use super::names::{default_name, path};
use super::order::direction;
use super::query::Rows;
use super::rebase::window_exprs;
use super::regroup::{Slot, own_slots};
use super::scope::{Clause, Frame};
use super::{Binder, refuse};
use crate::plan::{Column, Direction, Expr, ExprKind, Op, Plan, Query, Span};
use crate::sql::failure::{Failure, Result};
use crate::sql::limits::COLUMNS;
use crate::sql::syntax::{Clauses, span};

/// A column of the result, or one that is only sorted by.
pub(super) struct Item {
    pub name: Arc<str>,
    pub term: Term,
}

/// A SELECT's clauses, bound over the rows of its FROM.
struct Parts {
    filter: Option<Expr>,
    items: Vec<Item>,
    width: usize,
    grouping: Option<Grouping>,
    having: Option<Expr>,
    order: Vec<(usize, Direction)>,
    distinct_on: Vec<usize>,
}

/// Refuses the clauses that PostgreSQL does not have, and INTO. The others are all read below.
fn refuse_foreign(select: &ast::Select, place: Span) -> Result<()> {
    let ast::Select {
        select_token: _,
        optimizer_hints: _,
        distinct: _,
        select_modifiers,
        top,
        top_before_distinct: _,
        projection: _,
        exclude,
        into,
        from: _,
        lateral_views,
        prewhere,
        selection: _,
        connect_by,
        group_by: _,
        cluster_by,
        distribute_by,
        sort_by,
        having: _,
        named_window: _,
        qualify,
        window_before_qualify: _,
        value_table_mode,
        flavor,
    } = select;
    let options = [
        select_modifiers.is_some(),
        top.is_some(),
        exclude.is_some(),
        prewhere.is_some(),
        qualify.is_some(),
        value_table_mode.is_some(),
    ];
    let lists = lateral_views.len() + connect_by.len() + cluster_by.len() + distribute_by.len() + sort_by.len();
    let foreign = options.contains(&true) || lists > 0 || *flavor != SelectFlavor::Standard;
    refuse(place, &[(into.is_some(), "SELECT INTO"), (foreign, "a clause of this SELECT")])
}

impl Binder<'_> {
    pub fn select(&mut self, select: &ast::Select, order: &[ast::OrderByExpr]) -> Result<Rows> {
        let places = self.outline.select(span(select.select_token.0.span).start);
        refuse_foreign(select, places.whole)?;
        let (input, scope) = self.from(&select.from, places.whole)?;
        let (parts, frame) = self.within(scope, Clause::WHERE, |binder| binder.clauses(select, order))?;
        self.stack(input, parts, frame, matches!(select.distinct, Some(Distinct::Distinct)), &places)
    }

    #[inline(never)]
    fn clauses(&mut self, select: &ast::Select, order: &[ast::OrderByExpr]) -> Result<Parts> {
        let filter = select.selection.as_ref().map(|filter| self.condition(filter)).transpose();
        let filter = filter.map_err(|failure| alias_advice(failure, select, "WHERE"))?;
        self.name_windows(&select.named_window)?;
        self.top().clause = Clause::SELECT;
        let mut items = Vec::with_capacity(select.projection.len());
        for item in &select.projection {
            self.item(item, &mut items)?;
            COLUMNS.check(items.len(), items.last().map_or(Span::default(), |last| last.term.span))?;
        }
        let width = items.len();
        let sorted =
            |key: &ast::OrderByExpr| Ok((self.sorted_item(&key.expr, &mut items, width, "ORDER BY")?, direction(key)?));
        let order = order.iter().map(sorted).collect::<Result<_>>()?;
        let distinct_on = match &select.distinct {
            Some(Distinct::On(keys)) if keys.is_empty() => {
                return Err(Failure::invalid(span(select.select_token.0.span), "DISTINCT ON needs an expression"));
            }
            Some(Distinct::On(keys)) => {
                keys.iter().map(|key| self.sorted_item(key, &mut items, width, "DISTINCT ON")).collect::<Result<_>>()?
            }
            Some(Distinct::Distinct | Distinct::All) | None => Vec::new(),
        };
        self.top().clause = Clause::HAVING;
        let having = select.having.as_ref().map(|having| self.condition(having)).transpose();
        let having = having.map_err(|failure| alias_advice(failure, select, "HAVING"))?;
        self.top().clause = Clause::GROUP_BY;
        let grouping = self.group_by(&select.group_by, &items[..width])?;
        Ok(Parts { filter, items, width, grouping, having, order, distinct_on })
    }

    fn item(&mut self, item: &SelectItem, items: &mut Vec<Item>) -> Result<()> {
        let (tree, alias) = match item {
            SelectItem::UnnamedExpr(tree) => (tree, None),
            SelectItem::ExprWithAlias { expr, alias } => (expr, Some(alias)),
            SelectItem::Wildcard(options) => return self.star(None, options, items),
            SelectItem::QualifiedWildcard(SelectItemQualifiedWildcardKind::ObjectName(name), options) => {
                return self.star(path(name)?.last(), options, items);
            }
            SelectItem::QualifiedWildcard(..) | SelectItem::ExprWithAliases { .. } => {
                return Err(Failure::unsupported(Span::default(), "the expansion of a composite value"));
            }
        };
        let mut term = self.term(tree)?;
        if matches!(term.expr.kind, ExprKind::Parameter(_)) {
            term = Term { span: term.span, untyped: false, expr: self.settle(term) };
        }
        let position = self.is_calcite().then_some(items.len());
        let name = alias.map_or_else(|| default_name(tree, &term.expr, position), |alias| alias.value.as_str().into());
        items.push(Item { name, term });
        Ok(())
    }

    #[inline(never)]
    fn star(
        &mut self,
        qualifier: Option<&ast::Ident>,
        options: &WildcardAdditionalOptions,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let WildcardAdditionalOptions {
            wildcard_token,
            opt_ilike,
            opt_exclude,
            opt_except,
            opt_replace,
            opt_rename,
            opt_alias,
        } = options;
        let place = span(wildcard_token.0.span);
        let altered = [
            opt_ilike.is_some(),
            opt_exclude.is_some(),
            opt_except.is_some(),
            opt_replace.is_some(),
            opt_rename.is_some(),
            opt_alias.is_some(),
        ];
        refuse(place, &[(altered.contains(&true), "an option of `*`")])?;
        let own = &self.frames[self.frames.len() - 1].scope;
        let (depth, fields) = match qualifier {
            Some(name) => self.relation(name).map(|(depth, _, relation)| (depth, relation.fields.clone().collect()))?,
            None if own.fields.is_empty() && own.relations.is_empty() && !own.open => {
                return Err(Failure::invalid(place, "`*` needs a FROM clause"));
            }
            None if own.open && !own.star.is_empty() => {
                return Err(Failure::unsupported(
                    place,
                    "`*` over a join with `(VALUES)`, whose columns are not known,",
                ));
            }
            None => (0, own.star.clone()),
        };
        for field in fields {
            let term = Term::typed(self.read(depth, field, place)?, place);
            items.push(Item { name: self.frame_at(depth).scope.fields[field].name.clone(), term });
        }
        Ok(())
    }

    #[inline(never)]
    fn stack(
        &mut self,
        mut plan: Arc<Plan>,
        parts: Parts,
        mut frame: Frame,
        distinct: bool,
        places: &Clauses,
    ) -> Result<Rows> {
        let Parts { filter, mut items, width, grouping, mut having, order, distinct_on } = parts;
        if let Some(predicate) = filter {
            plan = self.filter(plan, predicate, places.filter)?;
        }
        if let Some(extra) = items.get(width).filter(|_| distinct) {
            return Err(Failure::invalid(
                extra.term.span,
                "with SELECT DISTINCT, ORDER BY can only use columns of the result",
            ));
        }
        let mut windows = std::mem::take(&mut frame.windows);
        let aggregated = having.is_some() || !frame.aggregates.is_empty() || !frame.groupings.is_empty();
        let unplaced = !windows.is_empty() || !frame.groupings.is_empty();
        if let Some(grouping) = grouping.or_else(|| aggregated.then(Grouping::whole)) {
            let outputs = items.iter_mut().map(|item| &mut item.term.expr);
            let exprs = outputs.chain(&mut having).chain(windows.iter_mut().flat_map(window_exprs)).collect();
            let place = if places.group_by.is_known() { places.group_by } else { places.whole };
            plan = self.group(plan, grouping, &mut frame, exprs, place)?;
        }
        if unplaced {
            let outputs = items.iter_mut().map(|item| &mut item.term.expr);
            outputs
                .chain(&mut having)
                .chain(windows.iter_mut().flat_map(window_exprs))
                .for_each(|expr| place_slots(expr, plan.columns.len()));
        }
        if let Some(predicate) = having {
            plan = self.filter(plan, predicate, places.having)?;
        }
        if !windows.is_empty() {
            let added = windows.iter().map(|call| Column { name: call.function.name().into(), ty: call.ty.clone() });
            let columns = plan.columns.iter().cloned().chain(added).collect();
            plan = self.plan(Op::Window { input: plan, calls: windows }, columns, places.whole)?;
        }
        let untyped = (0..width).filter(|position| items[*position].term.untyped).collect();
        let (columns, exprs) =
            items.into_iter().map(|Item { name, term }| (Column { name, ty: term.expr.ty.clone() }, term.expr)).unzip();
        plan = self.plan(Op::Project { input: plan, exprs }, columns, places.whole)?;
        if distinct {
            plan = self.plan(Op::Distinct(plan.clone()), plan.columns.clone(), places.whole)?;
        } else if !distinct_on.is_empty() {
            plan = self.distinct_on(plan, &distinct_on, &order)?;
        }
        Ok(Rows { query: Query { plan, width, order }, untyped })
    }
}

/// Gives the last slots their columns, in a row of `width` columns before the windows' results.
fn place_slots(expr: &mut Expr, width: usize) {
    own_slots(expr, 0, &mut |column, slot, depth| match slot {
        Slot::Window(call) => column.kind = ExprKind::Column { depth, index: width + call },
        Slot::Set => column.kind = ExprKind::Column { depth, index: width - 1 },
        Slot::Input(_) | Slot::Aggregate(_) | Slot::Grouping(_) => {}
    });
}

/// Says why a name is missing, where it is an alias that MySQL or SQLite would have found.
#[cold]
fn alias_advice(failure: Failure, select: &ast::Select, clause: &str) -> Failure {
    let missing = select.projection.iter().find_map(|item| match item {
        SelectItem::ExprWithAlias { alias, .. }
            if failure.message.starts_with(&format!("no column `{}` ", alias.value)) =>
        {
            Some(&alias.value)
        }
        _ => None,
    });
    missing.map_or(failure.clone(), |alias| {
        Failure::invalid(
            failure.span,
            format!("no column `{alias}` in FROM; {clause} cannot use an alias from SELECT, so repeat its expression"),
        )
    })
}
