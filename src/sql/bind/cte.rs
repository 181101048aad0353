//! WITH. A CTE is bound once, and its uses share that plan.

use std::sync::Arc;

use sqlparser::ast::{self, CteAsMaterialized, Ident, SetExpr};

use super::coerce::{plain, same_kind};
use super::from::alias_parts;
use super::query::Tail;
use super::rebase::deepen_plan;
use super::set::set_operator;
use super::{Binder, refuse};
use crate::plan::{Column, JoinKind, Op, Plan, SetOperator, Span, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::span;

pub(super) struct Cte {
    name: String,
    columns: Vec<Ident>,
    state: State,
    /// The number of frames where it is defined.
    frames: usize,
    uses: usize,
}

enum State {
    /// In WITH RECURSIVE, and not bound yet.
    Pending,
    /// Its recursive part is being bound, and reads this.
    Recurring(Arc<Plan>),
    Bound {
        plan: Arc<Plan>,
        once: bool,
    },
}

/// Whether the last round's rows are an item of this very FROM.
fn reads_directly(plan: &Plan, id: usize) -> bool {
    match &plan.op {
        Op::Filter { .. } | Op::Join { .. } => plan.op.inputs().iter().any(|input| reads_directly(input, id)),
        op => *op == Op::Previous(id),
    }
}

impl Binder<'_> {
    #[inline(never)]
    pub fn with(&mut self, ast::With { with_token: _, recursive, cte_tables }: &ast::With) -> Result<()> {
        let first = self.ctes.len();
        let entry = |cte: &ast::Cte, frames| {
            let (name, columns) = alias_parts(&cte.alias)?;
            Ok(Cte {
                name: name.value.clone(),
                columns: columns.into_iter().cloned().collect(),
                state: State::Pending,
                frames,
                uses: 0,
            })
        };
        let frames = self.frames.len();
        if *recursive {
            self.ctes.extend(cte_tables.iter().map(|cte| entry(cte, frames)).collect::<Result<Vec<_>>>()?);
        }
        for (position, cte) in (first..).zip(cte_tables) {
            let ast::Cte { alias, query, from, materialized, closing_paren_token: _ } = cte;
            let place = span(alias.name.span);
            refuse(place, &[(from.is_some(), "FROM after a CTE")])?;
            self.charge((position - first) / 8, place)?;
            if self.ctes[first..position].iter().any(|other| other.name == alias.name.value) {
                return Err(Failure::invalid(place, format!("WITH defines `{}` twice", alias.name.value)));
            }
            let plan = if *recursive { self.recursive(position, query)? } else { self.subquery(query)? };
            // Each use of such a CTE is evaluated anew, and may break ties its own way.
            let inlined = *materialized == Some(CteAsMaterialized::NotMaterialized);
            let once = inlined
                && plan.descendants().iter().any(|part| matches!(part.op, Op::Limit { .. } | Op::Window { .. }));
            if !*recursive {
                self.ctes.push(entry(cte, frames)?);
            }
            (self.ctes[position].state, self.ctes[position].uses) = (State::Bound { plan, once }, 0);
        }
        Ok(())
    }

    /// A CTE of WITH RECURSIVE, which need not read itself.
    fn recursive(&mut self, position: usize, mut query: &ast::Query) -> Result<Arc<Plan>> {
        while let (SetExpr::Query(inner), None, true) = (&*query.body, &query.with, Tail::of(query)?.is_empty()) {
            query = inner;
        }
        let SetExpr::SetOperation { left, op, set_quantifier, right } = &*query.body else {
            return self.subquery(query);
        };
        let kind @ (operator, all) = set_operator(*op, *set_quantifier)?;
        if operator != SetOperator::Union || query.with.is_some() || !Tail::of(query)?.is_empty() {
            return self.subquery(query);
        }
        let base = self.arm(left)?;
        let id = self.recursive_ctes;
        self.recursive_ctes += 1;
        let columns: Vec<Column> = base
            .plan
            .columns
            .iter()
            .map(|column| Column { name: column.name.clone(), ty: plain(&column.ty) })
            .collect();
        self.bare_varchar |= base.plan.columns.iter().any(|column| matches!(column.ty, Type::Text(Some(_))));
        self.ctes[position].state = State::Recurring(self.plan(Op::Previous(id), columns.clone(), base.plan.span)?);
        let step = self.arm(right)?;
        if self.ctes[position].uses == 0 {
            let types = self.merge_columns(&base.types(), &step)?;
            return self.combine(kind, vec![base, step], &types);
        }
        self.check_monotone(&step.plan, id)?;
        let own: Vec<Option<Type>> = columns.iter().map(|column| Some(column.ty.clone())).collect();
        for (column, merged) in columns.iter().zip(self.merge_columns(&own, &step)?.into_iter().flatten()) {
            if !same_kind(&column.ty, &merged) || (matches!(merged, Type::Int(_)) && merged != column.ty) {
                let message =
                    format!("a column starts as {} but grows to {merged}; cast it in the first part", column.ty);
                refuse(
                    base.plan.span,
                    &[(matches!(merged, Type::Other(_)), "a recursive column whose type is not known")],
                )?;
                return Err(Failure::invalid(base.plan.span, message));
            }
        }
        let (base, step) = (base.plan, self.conform(step, &columns)?);
        let place = self.outline.balance(base.span.join(step.span));
        self.plan(Op::Recursive { id, base, step, all }, columns, place)
    }

    /// PostgreSQL refuses a recursive part that aggregates the last round's rows, or asks whether one is absent.
    fn check_monotone(&mut self, step: &Arc<Plan>, id: usize) -> Result<()> {
        for part in step.descendants() {
            let (sides, how) = match &part.op {
                Op::Join { kind: JoinKind::Left | JoinKind::Anti, right, .. } => {
                    (vec![right], "on the optional side of an outer join")
                }
                Op::Join { kind: JoinKind::Right, left, .. } => (vec![left], "on the optional side of an outer join"),
                Op::Join { kind: JoinKind::Full, .. } => (part.op.inputs(), "in a FULL JOIN"),
                Op::Set { operator: SetOperator::Except, inputs, .. } => (inputs[1..].iter().collect(), "after EXCEPT"),
                Op::Aggregate { input, calls, .. } if !calls.is_empty() && reads_directly(input, id) => {
                    (vec![input], "under an aggregate")
                }
                _ => continue,
            };
            let below: Vec<_> = sides.into_iter().flat_map(Plan::descendants).collect();
            self.charge(below.len(), part.span)?;
            if below.iter().any(|plan| plan.op == Op::Previous(id)) {
                return Err(Failure::invalid(part.span, format!("a recursive CTE cannot read itself {how}")));
            }
        }
        Ok(())
    }

    /// The CTE that a name means, if any, and the names that it gives its columns.
    pub fn cte(&mut self, name: &Ident) -> Result<Option<(Arc<Plan>, Vec<Ident>)>> {
        let (place, frames): (Span, usize) = (span(name.span), self.frames.len());
        self.charge(self.ctes.len() / 8, place)?;
        let Some(position) = self.ctes.iter().rposition(|cte| self.names_match(&cte.name, &name.value)) else {
            return Ok(None);
        };
        let in_expression =
            self.frames[self.ctes[position].frames.min(frames)..].iter().any(|frame| frame.clause.name != "FROM");
        let cte = &mut self.ctes[position];
        cte.uses += 1;
        let mut plan = match &cte.state {
            State::Pending => {
                return Err(Failure::unsupported(
                    place,
                    "recursion in another form than `first part UNION [ALL] recursive part`",
                ));
            }
            State::Recurring(_) if cte.uses > 1 || in_expression => {
                return Err(Failure::invalid(
                    place,
                    format!("the recursive part can read `{}` only once, and only in FROM", name.value),
                ));
            }
            State::Bound { once: true, .. } if cte.uses > 1 => {
                return Err(Failure::unsupported(
                    place,
                    "a second use of a NOT MATERIALIZED CTE that has a LIMIT or a window",
                ));
            }
            State::Recurring(plan) | State::Bound { plan, .. } => plan.clone(),
        };
        deepen_plan(&mut plan, frames - cte.frames);
        Ok(Some((plan, cte.columns.clone())))
    }
}
