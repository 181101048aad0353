//! Containment: every row of one result is a row of the other. Both ways round, that is equality as sets.

use super::card::Qpsr;
use super::steps::{Claim, ClaimForm, Step};
use super::{Context, Pair};
use crate::unf::{Capture, Named, Scalar, Unf, Uses};

/// Each column that is looked for apart takes an obligation of its own.
const MAX_SLICES: usize = 24;

static CONTAINMENT: Named = Named {
    name: "containment",
    why: "Take any table rows that put a row into one result, and show that the other result has that row too; where duplicates do not count or cannot occur, both directions make the results equal.",
};

impl Context<'_> {
    /// Whether every row of the query on `side` is a row of the other.
    pub fn is_contained(&mut self, pair: &Pair, side: usize) -> bool {
        let title =
            ["Each row of the first result is in the second", "Each row of the second result is in the first"][side];
        let question = [
            "Can the first query return a row that the second does not?",
            "Can the second query return a row that the first does not?",
        ][side];
        let mut step = Step::new(&CONTAINMENT, title, pair.paths);
        let others = self.arena.without_distinct(&pair.rows[1 - side]);
        let arms = self.arena.without_distinct(&pair.rows[side]).arms;
        let slices = self.slices(&pair.rows, side);
        for (arm, columns) in arms.iter().flat_map(|arm| slices.iter().map(move |columns| (arm, columns))) {
            let (rows, cond) = self.witness(arm, &pair.args);
            let row = self.rows.evaluate(&mut self.arena, &arm.outputs, &rows, &pair.args);
            let pick = |row: &[Scalar]| {
                columns.as_ref().map_or(row.to_vec(), |columns| columns.iter().map(|&at| row[at]).collect())
            };
            let mut capture = Capture::after(&pair.args);
            let wanted = capture.params(&mut self.arena, &pick(&row));
            let same_rows = self.arena.restrict(&others, &mut |arena, other| arena.same_rows(&pick(other), &wanted));
            let found = self.arena.exists(&same_rows, &capture.args);
            let missing = self.arena.not(found);
            let obligation = self.ask(Claim { question, form: ClaimForm::Never(missing) }, cond.clone(), &rows);
            step.obligations.push(obligation.clone());
            step.qpsr = (step.obligations.len() == 1).then(|| Qpsr {
                cols: [row.clone(), row],
                cond,
                assign: Vec::new(),
                rows,
            });
            if !obligation.holds() {
                let why = [
                    "the first query may return a row that the second does not",
                    "the second query may return a row that the first does not",
                ];
                let mut spans = [Default::default(); 2];
                spans[side] = arm.label.span;
                self.log.fail(step, why[side], spans);
                return false;
            }
        }
        self.log.push(step);
        true
    }

    /// Lists of columns that can be looked for apart, or else just `None` for all. If the plain columns are a key of
    /// the other result, the rows found for each further column are one and the same.
    fn slices(&self, rows: &[Unf; 2], side: usize) -> Vec<Option<Vec<usize>>> {
        let widths = rows.each_ref().map(|rows| rows.arms.first().map_or(0, |arm| arm.outputs.len()));
        let is_computed = |&column: &usize| {
            let mut values = rows.iter().flat_map(|rows| &rows.arms).map(|arm| arm.outputs[column]);
            values.any(|x| self.arena.uses(x, Uses::SUBQUERIES))
        };
        let (computed, plain): (Vec<usize>, Vec<usize>) = (0..widths[0].min(widths[1])).partition(is_computed);
        let is_few = (2..=MAX_SLICES).contains(&computed.len());
        if widths[0] != widths[1] || !is_few || !self.arena.is_key(&rows[1 - side], plain.iter().copied()) {
            return vec![None];
        }
        computed.into_iter().map(|column| Some([&plain[..], &[column]].concat())).collect()
    }
}
