//! Proofs by counting: two bags are equal if each holds any row as often as the other.

use std::rc::Rc;

use super::lineup::{self, Sum};
use super::steps::{Claim, ClaimForm, Obligation, Step};
use super::{Context, Pair};
use crate::unf::{Capture, Goal, Level, Named, Normalizer, Scalar, Spj, Unf};

/// How many ways of lining up the two queries' rows are tried.
const MAX_VARIANTS: usize = 4;

static COUNT_ROWS: Named = Named {
    name: "count-rows",
    why: "Two bags are equal if each holds any row as often as the other, and they do if every choice of table rows adds as much to one count as to the other.",
};

impl Context<'_> {
    pub fn by_counting(&mut self, pair: &Pair, level: Level) -> bool {
        let step = || Step::new(&COUNT_ROWS, "Count each row in both results", pair.paths);
        let Some(difference) = self.surplus(pair, level) else {
            self.log.fail(step(), "the results have different numbers of columns", pair.spans());
            return false;
        };
        let sum = Sum::of(&mut self.arena, difference);
        let zero = self.arena.int(0);
        for variant in 0..MAX_VARIANTS {
            let Some(parts) = lineup::parts(self, &sum, variant, false) else { continue };
            let mut claims = Vec::new();
            for part in parts {
                let (more, fewer) = (self.arena.lt(zero, part.amount), self.arena.lt(part.amount, zero));
                claims.extend([
                    ("Can some table rows put a row into the first result more often than into the second?", more),
                    ("Can some table rows put a row into the second result more often than into the first?", fewer),
                ]);
                if part.ambiguous != Scalar::FALSE {
                    claims.push(("Can two different choices of table rows be counted as one?", part.ambiguous));
                }
            }
            let (holds, asked) = self.with_share(2, |this| this.ask_all(claims));
            if holds {
                self.log.push(step().asking(asked));
                return true;
            }
            self.log.fail(step().asking(asked), "one result may hold some row more often than the other", pair.spans());
        }
        // Totals that do not line up may still be equal because of what they count, such as none or one row.
        let equal = self.arena.eq(difference, zero);
        let unequal = self.arena.not(equal);
        let (holds, asked) = self.with_share(4, |this| {
            this.ask_all(vec![("Can some row occur more often in one result than in the other?", unequal)])
        });
        if holds {
            self.log.push(step().asking(asked));
        }
        holds
    }

    /// Asks about each breach in turn, up to the first that is not ruled out.
    fn ask_all(&mut self, breaches: Vec<(&'static str, Scalar)>) -> (bool, Vec<Rc<Obligation>>) {
        let mut asked = Vec::new();
        let holds = breaches.into_iter().all(|(question, breach)| {
            let obligation = self.ask(Claim { question, form: ClaimForm::Never(breach) }, Vec::new(), &[]);
            asked.push(obligation.clone());
            obligation.holds()
        });
        (holds, asked)
    }

    /// How much more often the first bag holds some arbitrary row than the second.
    fn surplus(&mut self, pair: &Pair, level: Level) -> Option<Scalar> {
        let [first, second] = pair.rows.each_ref().map(|rows| rows.shapes(&self.arena));
        let both_have_rows = pair.rows.iter().all(|rows| !rows.arms.is_empty());
        if both_have_rows && first.len() != second.len() {
            return None;
        }
        let shapes = match both_have_rows {
            true => first.iter().zip(&second).map(|(a, b)| a.either(b)).collect(),
            false => [first, second].concat(),
        };
        let (_, row) = self.free_row(shapes, |_, column| format!("column {} of the row", column + 1));
        let args = [&pair.args[..], &row].concat();
        let params = Capture::default().params(&mut self.arena, &args);
        let counts = [0, 1].map(|side| {
            self.arena.side = side;
            let rows = self.arena.matching(&pair.rows[side], &params[pair.args.len()..]);
            let count = self.arena.count(&rows, &params);
            let alone = Unf::from(Spj { outputs: vec![count], ..Spj::default() });
            let mut normalizer = Normalizer::new(level, self.deadline(), self.explain);
            normalizer.params = (0..args.len()).filter(|_| self.explain).map(|at| self.name_of(args[at])).collect();
            let normal = normalizer.unf(&mut self.arena, &alone, Goal::Bag);
            self.log.rewrites.take_from(normalizer);
            self.arena.fill(normal.arms[0].outputs[0], &args)
        });
        Some(self.arena.subtract(counts[0], counts[1]))
    }
}
