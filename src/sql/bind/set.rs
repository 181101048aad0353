//! UNION, INTERSECT and EXCEPT. A chain of one operator becomes one node, and is followed in a loop.

use std::sync::Arc;

use sqlparser::ast::{self, SetExpr, SetQuantifier};

use super::Binder;
use super::coerce::{Term, merge, mismatch, plain, same_kind};
use super::query::{Rows, Tail};
use crate::plan::{Column, Expr, ExprKind, Op, Plan, SetOperator, Span, Type};
use crate::sql::failure::{Failure, Result, counted};

/// An operand, and the columns of it that are still untyped literals.
pub(super) struct Arm {
    pub plan: Arc<Plan>,
    untyped: Vec<usize>,
}

impl Arm {
    fn of(plan: Arc<Plan>) -> Arm {
        Arm { plan, untyped: Vec::new() }
    }

    pub fn types(&self) -> Vec<Option<Type>> {
        let columns = self.plan.columns.iter().enumerate();
        columns.map(|(position, column)| (!self.untyped.contains(&position)).then(|| column.ty.clone())).collect()
    }
}

pub(super) fn set_operator(op: ast::SetOperator, quantifier: SetQuantifier) -> Result<(SetOperator, bool)> {
    let operator = match op {
        ast::SetOperator::Union => SetOperator::Union,
        ast::SetOperator::Intersect => SetOperator::Intersect,
        ast::SetOperator::Except | ast::SetOperator::Minus => SetOperator::Except,
    };
    match quantifier {
        SetQuantifier::All => Ok((operator, true)),
        SetQuantifier::Distinct | SetQuantifier::None => Ok((operator, false)),
        SetQuantifier::ByName | SetQuantifier::AllByName | SetQuantifier::DistinctByName => {
            Err(Failure::unsupported(Span::default(), "a set operation BY NAME"))
        }
    }
}

/// Whether converting before the operation gives what converting its result would.
fn keeps_values(from: &Type, to: &Type) -> bool {
    same_kind(from, to) || matches!((from, to), (Type::Int(_), Type::Numeric(_)))
}

/// The literal that a SELECT has in this column, even under its ORDER BY and LIMIT.
fn literal_at(plan: &Plan, position: usize) -> Option<&Expr> {
    match &plan.op {
        Op::Limit { input, .. } => literal_at(input, position),
        Op::Project { input, exprs } => match exprs[position].kind {
            ExprKind::Literal(_) => Some(&exprs[position]),
            ExprKind::Column { depth: 0, index } => literal_at(input, index),
            _ => None,
        },
        _ => None,
    }
}

impl Binder<'_> {
    pub fn arm(&mut self, body: &SetExpr) -> Result<Arm> {
        let Rows { query, mut untyped } = self.descend(|binder| binder.body(body, Tail::default()))?;
        let plan = self.close(query)?;
        untyped.retain(|position| literal_at(&plan, *position).is_some());
        Ok(Arm { plan, untyped })
    }

    #[inline(never)]
    pub fn set_operation(&mut self, mut body: &SetExpr) -> Result<Arc<Plan>> {
        let mut links = Vec::new();
        while let SetExpr::SetOperation { left, op, set_quantifier, right } = body {
            links.push((set_operator(*op, *set_quantifier)?, &**right));
            body = left;
        }
        let mut arms = vec![self.arm(body)?];
        let mut types = arms[0].types();
        let mut current = links.last().map_or((SetOperator::Union, true), |(kind, _)| *kind);
        for (kind, right) in links.into_iter().rev() {
            let arm = self.arm(right)?;
            let merged = self.merge_columns(&types, &arm)?;
            let kept = types
                .iter()
                .zip(&merged)
                .all(|pair| !matches!(pair, (Some(from), Some(to)) if !keeps_values(from, to)));
            if arms.len() > 1 && (kind != current || !kept) {
                arms = vec![Arm::of(self.combine(current, arms, &types)?)];
                types = self.merge_columns(&arms[0].types(), &arm)?;
            } else {
                types = merged;
            }
            current = kind;
            arms.push(arm);
        }
        self.combine(current, arms, &types)
    }

    /// The types of the columns with one more arm. Calcite's `(VALUES)` has no columns, and fits any.
    pub fn merge_columns(&mut self, types: &[Option<Type>], arm: &Arm) -> Result<Vec<Option<Type>>> {
        let (added, place) = (arm.types(), arm.plan.span);
        if self.is_calcite() && (types.is_empty() || added.is_empty()) {
            return Ok([types, &added].concat());
        }
        if added.len() != types.len() {
            let message = format!(
                "this side of the set operation has {}, and the other has {}",
                counted(added.len(), "column"),
                types.len()
            );
            return Err(Failure::invalid(place, message));
        }
        let column = |(position, pair): (usize, (&Option<Type>, Option<Type>))| match pair {
            (Some(known), Some(new)) if *known != new => {
                self.bare_varchar |= matches!(known, Type::Text(Some(_)));
                let message = format!("column {} of the set operation cannot mix {known} and {new}", position + 1);
                merge(known, &new).map(Some).ok_or_else(|| mismatch(place, [known, &new], message))
            }
            (Some(known), Some(_)) => Ok(Some(known.clone())),
            (known, new) => {
                self.bare_varchar |= matches!(known.as_ref().or(new.as_ref()), Some(Type::Text(Some(_))));
                Ok(known.as_ref().or(new.as_ref()).map(plain))
            }
        };
        types.iter().zip(added).enumerate().map(column).collect()
    }

    pub fn combine(
        &mut self,
        (operator, all): (SetOperator, bool),
        arms: Vec<Arm>,
        types: &[Option<Type>],
    ) -> Result<Arc<Plan>> {
        let place = self.outline.balance(arms.iter().fold(Span::default(), |all, arm| all.join(arm.plan.span)));
        let named = arms.iter().map(|arm| &arm.plan.columns).find(|columns| !columns.is_empty());
        let column = |(column, ty): (&Column, &Option<Type>)| Column {
            name: column.name.clone(),
            ty: ty.clone().unwrap_or(Type::TEXT),
        };
        let columns: Vec<Column> = named.into_iter().flatten().zip(types).map(column).collect();
        let inputs = arms.into_iter().map(|arm| self.conform(arm, &columns)).collect::<Result<_>>()?;
        self.plan(Op::Set { operator, all, inputs }, columns, place)
    }

    /// The arm with its columns converted to the kinds of `wanted`.
    pub fn conform(&mut self, Arm { plan, untyped }: Arm, wanted: &[Column]) -> Result<Arc<Plan>> {
        let place = plan.span;
        if plan.columns.len() == wanted.len()
            && plan.columns.iter().zip(wanted).all(|(own, wanted)| same_kind(&own.ty, &wanted.ty))
        {
            return Ok(plan);
        }
        let own = |(index, column): (usize, &Column)| Expr::column(index, column.ty.clone());
        let (input, exprs) = match &plan.op {
            Op::Project { input, exprs } if !untyped.is_empty() => (input.clone(), exprs.clone()),
            _ => (plan.clone(), plan.columns.iter().enumerate().map(own).collect()),
        };
        let terms = exprs.into_iter().enumerate().map(|(position, expr)| {
            match literal_at(&plan, position).filter(|_| untyped.contains(&position)) {
                Some(literal) => Term::untyped(literal.kind.clone(), place),
                None => Term::typed(expr, place),
            }
        });
        let terms = terms.chain(std::iter::repeat(Term::null(place)));
        let exprs: Vec<Expr> =
            terms.zip(wanted).map(|(term, column)| self.convert(term, &column.ty)).collect::<Result<_>>()?;
        let columns = wanted
            .iter()
            .zip(&exprs)
            .map(|(column, expr)| Column { name: column.name.clone(), ty: expr.ty.clone() })
            .collect();
        self.plan(Op::Project { input, exprs }, columns, place)
    }
}
