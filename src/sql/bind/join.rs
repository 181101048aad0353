//! Joins, with ON, USING, NATURAL and LATERAL.

use std::sync::Arc;

use sqlparser::ast::{self, Ident, JoinConstraint, JoinOperator, TableFactor, TableWithJoins};

use super::coerce::{Term, same_kind};
use super::expr::connect;
use super::from::Input;
use super::literal::boolean;
use super::names::path;
use super::scope::{Clause, Field, Frame, Scope};
use super::{Binder, refuse};
use crate::plan::{Comparison, Expr, Function, JoinKind, Op, Plan, Span, TableId, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::span;

fn has_lateral(TableWithJoins { relation, joins }: &TableWithJoins) -> bool {
    [relation].into_iter().chain(joins.iter().map(|join| &join.relation)).any(is_lateral)
}

fn is_lateral(factor: &TableFactor) -> bool {
    match factor {
        TableFactor::Derived { lateral, .. } => *lateral,
        TableFactor::NestedJoin { table_with_joins, .. } => has_lateral(table_with_joins),
        _ => false,
    }
}

/// The kind of a join, and its condition, which a cross join lacks.
fn join_kind(operator: &JoinOperator) -> Result<(JoinKind, Option<&JoinConstraint>)> {
    use JoinOperator::*;
    Ok(match operator {
        CrossJoin(JoinConstraint::None) => (JoinKind::Inner, None),
        Join(on) | Inner(on) => (JoinKind::Inner, Some(on)),
        Left(on) | LeftOuter(on) => (JoinKind::Left, Some(on)),
        Right(on) | RightOuter(on) => (JoinKind::Right, Some(on)),
        FullOuter(on) => (JoinKind::Full, Some(on)),
        Semi(on) | LeftSemi(on) => (JoinKind::Semi, Some(on)),
        Anti(on) | LeftAnti(on) => (JoinKind::Anti, Some(on)),
        _ => return Err(Failure::unsupported(Span::default(), "this kind of join")),
    })
}

impl Binder<'_> {
    /// The rows of FROM. Without items, that is one row of no columns.
    pub fn from(&mut self, items: &[TableWithJoins], place: Span) -> Result<(Arc<Plan>, Scope)> {
        let Some((first, rest)) = items.split_first() else {
            return Ok((self.plan(Op::Values(vec![Vec::new()]), Vec::new(), place)?, Scope::default()));
        };
        let lateral_from = self.frames.len();
        let mut left = self.joined(first, lateral_from)?;
        for item in rest {
            let lateral = has_lateral(item);
            let right = self.beside(&mut left, lateral, |binder| binder.joined(item, lateral_from))?;
            left = self.join(left, (JoinKind::Inner, None), right, lateral)?;
        }
        Ok((left.plan, left.scope))
    }

    pub fn joined(
        &mut self,
        TableWithJoins { relation, joins }: &TableWithJoins,
        lateral_from: usize,
    ) -> Result<Input> {
        let mut left = self.factor(relation, lateral_from)?;
        for ast::Join { relation, global, join_operator } in joins {
            refuse(left.span, &[(*global, "GLOBAL JOIN")])?;
            let how = join_kind(join_operator)?;
            // The parser puts the joins that follow one without a condition inside it, where other systems do not.
            let regrouped = matches!((how.1, relation), (Some(JoinConstraint::None), TableFactor::NestedJoin { .. }));
            refuse(left.span, &[(regrouped && self.is_loose(), "a JOIN without a condition before another join")])?;
            let lateral = is_lateral(relation) && !matches!(how.0, JoinKind::Right | JoinKind::Full);
            let right = self.beside(&mut left, lateral, |binder| binder.factor(relation, lateral_from))?;
            left = self.join(left, how, right, lateral)?;
        }
        Ok(left)
    }

    /// Binds the right side of a join, with the left row on the stack if the join is lateral.
    fn beside(
        &mut self,
        left: &mut Input,
        lateral: bool,
        bind: impl FnOnce(&mut Self) -> Result<Input>,
    ) -> Result<Input> {
        if lateral {
            self.frames.push(Frame { hidden: true, ..Frame::new(std::mem::take(&mut left.scope), Clause::FROM) });
        }
        let right = bind(self)?;
        if let Some(frame) = self.frames.pop_if(|_| lateral) {
            left.scope = frame.scope;
        }
        Ok(right)
    }

    #[inline(never)]
    fn join(
        &mut self,
        left: Input,
        (kind, constraint): (JoinKind, Option<&JoinConstraint>),
        right: Input,
        lateral: bool,
    ) -> Result<Input> {
        let (mut scope, mut place) = (left.scope, left.span.join(right.span));
        self.check_names_differ(&scope, &right)?;
        let left_only = matches!(kind, JoinKind::Semi | JoinKind::Anti).then(|| scope.clone());
        let left_names = scope.star.len();
        scope.append(right.scope, left.plan.columns.len());
        let on = match constraint {
            None => boolean(true),
            Some(JoinConstraint::None) if self.is_loose() => boolean(true),
            Some(JoinConstraint::None) => {
                return Err(Failure::invalid(
                    right.span,
                    "this JOIN needs ON or USING; for all pairs of rows, write CROSS JOIN",
                ));
            }
            Some(JoinConstraint::On(condition)) => {
                let (term, frame) = self.within(scope, Clause::ON, |binder| binder.boolean_term(condition))?;
                (scope, place) = (frame.scope, place.join(term.span));
                term.expr
            }
            Some(JoinConstraint::Using(names)) => {
                let names = names.iter().map(|name| Ok(path(name)?.swap_remove(0))).collect::<Result<Vec<_>>>()?;
                place = names.iter().fold(place, |all, name| all.join(span(name.span)));
                self.using(&mut scope, left_names, &names, kind, place)?
            }
            Some(JoinConstraint::Natural) => {
                let (own, other) = scope.star.split_at(left_names);
                let shared = |field: &&Field| {
                    other.iter().any(|other| self.names_match(&scope.fields[*other].name, &field.name))
                };
                let names: Vec<Ident> = own
                    .iter()
                    .map(|field| &scope.fields[*field])
                    .filter(shared)
                    .map(|field| Ident::new(&*field.name))
                    .collect();
                self.using(&mut scope, left_names, &names, kind, place).map_err(|failure| failure.or_at(place))?
            }
            Some(JoinConstraint::UsingAlias(..)) => return Err(Failure::unsupported(place, "an alias for USING")),
        };
        let kept = if left_only.is_some() { &[][..] } else { &right.plan.columns };
        let columns = [&left.plan.columns[..], kept].concat();
        let (lateral, place) = (lateral && right.plan.reach > 0, self.outline.balance(place));
        let plan = self.plan(Op::Join { kind, left: left.plan, right: right.plan, on, lateral }, columns, place)?;
        Ok(Input { plan, scope: left_only.unwrap_or(scope), span: place })
    }

    fn check_names_differ(&self, left: &Scope, right: &Input) -> Result<()> {
        for new in &right.scope.relations {
            let Some(old) = left.relations.iter().find(|old| old.name == new.name) else { continue };
            let bare = |table: Option<TableId>| table.filter(|table| self.schema.catalog[*table].name == new.name);
            let namesakes = bare(old.table).zip(bare(new.table)).is_some_and(|(old, new)| old != new);
            refuse(right.span, &[(namesakes, "a FROM with two tables of one name and no aliases")])?;
            return Err(Failure::invalid(
                right.span,
                format!("FROM names `{}` twice; give each its own alias", new.name),
            ));
        }
        Ok(())
    }

    /// The condition of USING. Each pair of columns gives way to one merged column, and those come first.
    fn using(
        &mut self,
        scope: &mut Scope,
        left_names: usize,
        names: &[Ident],
        kind: JoinKind,
        place: Span,
    ) -> Result<Expr> {
        let (mut tests, mut merged, mut replaced) = (Vec::new(), Vec::new(), Vec::new());
        for name in names {
            let (left, right) = scope.star.split_at(left_names);
            let side = |fields: &[usize], side: &str| {
                let missing = || {
                    Failure::invalid(
                        span(name.span),
                        format!("USING names `{}`, which the {side} side lacks", name.value),
                    )
                };
                self.pick(scope, fields.iter().copied(), name)?.ok_or_else(missing)
            };
            let pair = [side(left, "left")?, side(right, "right")?];
            if replaced.contains(&pair[0]) {
                return Err(Failure::invalid(span(name.span), format!("USING names `{}` twice", name.value)));
            }
            replaced.extend(pair);
            let barred = pair.iter().find_map(|field| scope.fields[*field].barred.as_deref());
            refuse(place, &[(barred.is_some(), barred.unwrap_or_default())])?;
            let left = Term::typed(self.copy(&scope.fields[pair[0]].expr, place)?, place);
            let right = Term::typed(self.copy(&scope.fields[pair[1]].expr, place)?, place);
            tests.push(self.compare(left.clone(), Function::Compare(Comparison::Eq), right.clone())?);
            let expr = self.merged_column(left, right, kind)?;
            merged.push(scope.fields.len());
            scope.fields.push(Field { name: scope.fields[pair[0]].name.clone(), expr, barred: None });
        }
        merged.extend(scope.star.iter().filter(|field| !replaced.contains(field)));
        scope.star = merged;
        Ok(connect(Function::And, tests))
    }

    fn merged_column(&mut self, left: Term, right: Term, kind: JoinKind) -> Result<Expr> {
        if kind == JoinKind::Full {
            let (sides, ty) = self.unify(vec![left, right], "USING")?;
            return Ok(Expr::call(Function::Coalesce, sides, ty));
        }
        let alike = left.expr.ty == right.expr.ty;
        let ty = if alike { Some(left.expr.ty.clone()) } else { self.common_type([&left, &right], "USING")? };
        let ty = ty.unwrap_or_else(|| left.expr.ty.clone());
        // An inner join takes the side that needs no conversion.
        let takes_right =
            kind == JoinKind::Right || (kind == JoinKind::Inner && left.expr.ty != ty && right.expr.ty == ty);
        let side = if takes_right { right } else { left };
        // A wider integer must show, since it decides the type of a sum.
        let widens = same_kind(&side.expr.ty, &ty) && matches!(ty, Type::Int(_));
        if widens { Ok(self.cast(side, &ty)?.expr) } else { self.convert(side, &ty) }
    }
}
