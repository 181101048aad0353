//! VeriTable: a source corresponds to itself, row for row.

use super::{Qpsr, Scope, Then};
use crate::prove::Context;
use crate::prove::steps::{Claim, ClaimForm, Step};
use crate::unf::{Kind, Named, Source};

/// Two identical parts with more SPJs than this are not opened up. With shared CTEs that would be exponential.
const MAX_OPENED: usize = 8;

static VERI_TABLE: Named =
    Named { name: "veri-table", why: "Both queries read the same table, so each of its rows is paired with itself." };

static SAME_OPERATOR: Named = Named {
    name: "same-operator",
    why: "Both queries apply the same operator to the same input, so each row of its result is paired with itself.",
};

impl Context<'_> {
    /// Whether a source that both queries read is treated like a table.
    pub(super) fn is_atomic(&self, source: &Source) -> bool {
        let relation = self.arena.relation(source.relation);
        let mut pending = relation.inputs.clone();
        let mut size = 0;
        while let Some(body) = pending.pop().filter(|_| size <= MAX_OPENED) {
            for arm in &self.arena.body(body).arms {
                size += 1 + arm.sources.len() / 4;
                pending.extend(arm.sources.iter().flat_map(|source| &self.arena.relation(source.relation).inputs));
            }
        }
        relation.inputs.is_empty() || relation.kind.is_opaque() || size > MAX_OPENED
    }

    pub(super) fn veri_table(
        &mut self,
        sources: [&Source; 2],
        name: &dyn Fn(&Context) -> String,
        scope: &Scope,
        then: Then,
    ) -> bool {
        let mut step = match self.arena.kind(sources[0]) {
            Kind::Table(_) => Step::new(&VERI_TABLE, "The same table", scope.paths),
            _ => Step::new(&SAME_OPERATOR, "The same operator", scope.paths),
        };
        if scope.args[0] != scope.args[1] {
            let args = scope.args.each_ref().map(|args| self.arena.with_forms(args));
            let claim =
                Claim { question: "Can the two queries give it different values?", form: ClaimForm::SameRows(args) };
            step.obligations.push(self.ask_within(claim, scope, &Qpsr::default()));
            if !step.obligations[0].holds() {
                self.log.fail(
                    step,
                    "a correlated part may be given different values",
                    sources.map(|source| source.label.span),
                );
                return false;
            }
        }
        let row = self.row_of(Source { args: scope.args[0].clone(), ..sources[0].clone() }, name(self));
        let cols = self.rows.vars(&mut self.arena, row);
        let qpsr =
            Qpsr { cols: [cols.clone(), cols], cond: vec![self.present(row)], assign: Vec::new(), rows: vec![row] };
        self.proceed(step, qpsr, then)
    }
}
