//! Joins.

use super::{Lowered, Lowering};
use crate::plan::{Expr, JoinKind, Op, Plan};
use crate::unf::{Kind, Label, Scalar, Shape, Spj, Unf};

impl Lowering<'_, '_> {
    pub(super) fn join(
        &mut self,
        plan: &Plan,
        kind: JoinKind,
        [left, right]: [&Plan; 2],
        on: &Expr,
        lateral: bool,
        spj: &mut Spj,
    ) -> Lowered<Vec<Scalar>> {
        let swapped = kind == JoinKind::Right;
        let (outer, inner) = if swapped { (right, left) } else { (left, right) };
        let mut row = self.append(outer, spj)?;
        if kind == JoinKind::Inner {
            let more =
                if lateral { self.with_row(&row, |this| this.append(inner, spj))? } else { self.append(inner, spj)? };
            row.extend(more);
            spj.filter.extend(self.exprs(plan, &row, [on])?);
            return Ok(row);
        }
        let (partners, args) = self.partners(plan, &row, inner, on, swapped, lateral)?;
        if matches!(kind, JoinKind::Semi | JoinKind::Anti) {
            let found = self.arena.exists(&partners, &args);
            spj.filter.push(if kind == JoinKind::Anti { self.arena.not(found) } else { found });
            return Ok(row);
        }
        let columns = partners.shapes(self.arena).iter().map(Shape::or_null).collect();
        let padded = self.arena.source(Kind::Padded, &[&partners], columns, &args, Label::at(plan.span));
        let more = spj.join(self.arena, padded);
        Ok(if swapped { [more, row].concat() } else { [row, more].concat() })
    }

    /// The rows of `inner` that join with `row`, as a body. With `swapped`, `inner` is the join's left input.
    fn partners(
        &mut self,
        plan: &Plan,
        row: &[Scalar],
        inner: &Plan,
        on: &Expr,
        swapped: bool,
        lateral: bool,
    ) -> Lowered<(Unf, Vec<Scalar>)> {
        if swapped && lateral {
            return self.unmodelled("a lateral right join");
        }
        self.with_row(row, |this| {
            this.enter(plan.reach + 1, |this| {
                let row = this.stack.pop().unwrap_or_default();
                let mut spj = Spj { label: Label::at(inner.span), ..Spj::default() };
                let own = if lateral {
                    this.with_row(&row, |this| this.append(inner, &mut spj))?
                } else {
                    this.append(inner, &mut spj)?
                };
                let both = if swapped { [&own[..], &row].concat() } else { [&row[..], &own].concat() };
                let condition = this.exprs(plan, &both, [on])?;
                spj.outputs = own;
                Ok(spj.filtered(this.arena, condition).into())
            })
        })
    }

    /// The left join, and the right rows that have no partner.
    pub(super) fn full_join(&mut self, plan: &Plan, [left, right]: [&Plan; 2], on: &Expr) -> Lowered<Unf> {
        if matches!(plan.op, Op::Join { lateral: true, .. }) {
            return self.unmodelled("a lateral full join");
        }
        for input in [left, right] {
            self.shared.entry(input).or_default();
        }
        let outside = std::mem::replace(&mut self.in_shared, true);
        let mut joined = Spj { label: Label::at(plan.span), ..Spj::default() };
        let mut lonely = joined.clone();
        joined.outputs = self.join(plan, JoinKind::Left, [left, right], on, false, &mut joined)?;
        let row = self.append(right, &mut lonely)?;
        let (partners, args) = self.partners(plan, &row, left, on, true, false)?;
        let found = self.arena.exists(&partners, &args);
        let missing = self.arena.not(found);
        lonely.outputs = left.columns.iter().map(|column| self.arena.null(&column.ty)).chain(row).collect();
        self.in_shared = outside;
        Ok(Unf { arms: vec![joined.filtered(self.arena, []), lonely.filtered(self.arena, [missing])] })
    }
}
