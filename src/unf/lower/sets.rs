//! DISTINCT and the set operations.

use std::sync::Arc;

use super::{Lowered, Lowering, declared_shapes};
use crate::plan::{Op, Plan, SetOperator};
use crate::unf::{Capture, Kind, Label, Shape, Source, Spj, Unf};

impl Lowering<'_, '_> {
    pub(super) fn distinct(&mut self, plan: &Plan, input: impl FnOnce(&mut Self) -> Lowered<Unf>) -> Lowered<Source> {
        let (rows, args) = self.enter(plan.reach, input)?;
        let mut columns = self.shapes(&rows, plan);
        if let Op::Set { operator: SetOperator::Intersect, .. } = plan.op {
            // Either input's spelling of a row may be the one that is returned.
            columns.iter_mut().zip(declared_shapes(plan)).for_each(|(shape, declared)| shape.form = declared.form);
        }
        Ok(self.arena.distinct(&rows, &columns, &args, Label::at(plan.span)))
    }

    /// The rows of the first input that are in all the others (INTERSECT) or in none (EXCEPT).
    pub(super) fn by_membership(&mut self, plan: &Plan, operator: SetOperator, inputs: &[Arc<Plan>]) -> Lowered<Unf> {
        let mut spj = Spj { label: Label::at(plan.span), ..Spj::default() };
        spj.outputs = self.append(&inputs[0], &mut spj)?;
        let mut tests = Vec::new();
        for other in &inputs[1..] {
            let (rows, args) = self.enter(other.reach, |this| this.unf(other))?;
            let mut capture = Capture { args };
            let row = capture.params(self.arena, &spj.outputs);
            let equal_rows = self.arena.matching(&rows, &row);
            let found = self.arena.exists(&equal_rows, &capture.args);
            tests.push(if operator == SetOperator::Except { self.arena.not(found) } else { found });
        }
        Ok(spj.filtered(self.arena, tests).into())
    }

    pub(super) fn by_counts(&mut self, plan: &Plan, operator: SetOperator, inputs: &[Arc<Plan>]) -> Lowered<Source> {
        let kind = if operator == SetOperator::Except { Kind::ExceptAll } else { Kind::IntersectAll };
        let (rows, args) = self.enter(plan.reach, |this| inputs.iter().map(|input| this.unf(input)).collect())?;
        let rows: Vec<Unf> = rows;
        let left = self.shapes(&rows[0], plan);
        let columns: Vec<Shape> = (declared_shapes(plan).into_iter().zip(left))
            .map(|(declared, left)| Shape { form: declared.form.chosen(), nullable: left.nullable, ..declared })
            .collect();
        let params = self.arena.own_params(&args);
        let mut combined = rows[0].clone();
        for other in &rows[1..] {
            let source =
                self.arena.source(kind.clone(), &[&combined, other], columns.clone(), &params, Label::at(plan.span));
            combined = Spj::scan(self.arena, source).into();
        }
        Ok(self.arena.source(Kind::Nested, &[&combined], columns, &args, Label::at(plan.span)))
    }
}
