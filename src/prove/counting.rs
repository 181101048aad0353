//! Proofs by counting: two bags are equal if each holds any row as often as the other.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lineup::{self, Sum};
use super::steps::{Claim, ClaimForm, Obligation, Step};
use super::{Context, Pair};
use crate::unf::{Capture, Goal, Level, Named, Normalizer, Scalar, Source, Spj, Unf};

/// How many ways of lining up the two queries' rows are tried.
const MAX_VARIANTS: usize = 4;

static COUNT_ROWS: Named = Named {
    name: "count-rows",
    why: "Two bags are equal if each holds any row as often as the other, and they do if every choice of table rows adds as much to one count as to the other.",
};

impl Context<'_> {
    pub fn by_counting(&mut self, pair: &Pair, level: Level) -> bool {
        let step = || Step::new(&COUNT_ROWS, "Count each row in both results", pair.paths);
        let Some(row) = self.any_row(pair) else {
            self.log.fail(step(), "the results have different numbers of columns", pair.spans());
            return false;
        };
        if let Some(asked) = self.with_share(2, |this| this.on_same_rows(pair, &row)) {
            self.log.push(step().asking(asked));
            return true;
        }
        let difference = self.surplus(pair, &row, level);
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

    /// The simple case, such as OR against UNION ALL: the arms that read the same sources add as much to one count as
    /// to the other, for any rows of those sources.
    fn on_same_rows(&mut self, pair: &Pair, row: &[Scalar]) -> Option<Vec<Rc<Obligation>>> {
        let mut groups: IndexMap<&[Source], [Vec<&Spj>; 2], FxBuildHasher> = IndexMap::default();
        for (side, rows) in pair.rows.iter().enumerate() {
            rows.arms.iter().for_each(|arm| groups.entry(&arm.sources).or_default()[side].push(arm));
        }
        let sizes = || groups.values().flatten().map(Vec::len);
        if sizes().min()? == 0 || sizes().max()? == 1 {
            return None;
        }
        let ask = |(sources, sides): (&[Source], [Vec<&Spj>; 2])| {
            let (rows, present) = self.witness(&Spj { sources: sources.to_vec(), ..Spj::default() }, &pair.args);
            let [first, second] = sides.map(|arms| {
                let added = |arm: &Spj| {
                    let [mut tests, outputs] = [&arm.filter, &arm.outputs]
                        .map(|xs| self.rows.evaluate(&mut self.arena, xs, &rows, &pair.args));
                    tests.push(self.arena.same_rows(&outputs, row));
                    let branches = [self.arena.and(tests), self.arena.int(1), self.arena.int(0)];
                    self.arena.case(&branches)
                };
                let added: Vec<Scalar> = arms.into_iter().map(added).collect();
                self.arena.add_all(&added)
            });
            let question = "Can the same table rows put a row into one result more often than into the other?";
            let claim = Claim { question, form: ClaimForm::SameRows([vec![first], vec![second]]) };
            Some(self.ask(claim, present, &rows)).filter(|obligation| obligation.holds())
        };
        groups.into_iter().map(ask).collect()
    }

    /// An arbitrary row that either bag could hold. `None` if their widths differ.
    fn any_row(&mut self, pair: &Pair) -> Option<Vec<Scalar>> {
        let [first, second] = pair.rows.each_ref().map(|rows| rows.shapes(&self.arena));
        let both_have_rows = pair.rows.iter().all(|rows| !rows.arms.is_empty());
        if both_have_rows && first.len() != second.len() {
            return None;
        }
        let shapes = match both_have_rows {
            true => first.iter().zip(&second).map(|(a, b)| a.either(b)).collect(),
            false => [first, second].concat(),
        };
        Some(self.free_row(shapes, |_, column| format!("column {} of the row", column + 1)).1)
    }

    /// How much more often the first bag holds `row` than the second.
    fn surplus(&mut self, pair: &Pair, row: &[Scalar], level: Level) -> Scalar {
        let args = [&pair.args[..], row].concat();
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
        self.arena.subtract(counts[0], counts[1])
    }
}
