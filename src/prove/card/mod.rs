//! The paper's verifier: VeriCard, and the check of full equivalence.
//!
//! Two parts are *cardinally equivalent* if their rows correspond one to one in every database. A [`Qpsr`] describes
//! an arbitrary pair of corresponding rows. Several correspondences may exist and only some suit the enclosing query,
//! so each procedure hands its QPSR to the rest of the proof, and tries another if that fails.

mod aggregate;
mod spj;
mod table;
mod union;

use std::rc::Rc;

use super::steps::{Claim, ClaimForm, Obligation, Path, Step};
use super::{Context, Pair};
use crate::unf::{Kind, Named, Scalar, Source};

/// A query pair symbolic representation.
#[derive(Clone, Default)]
pub struct Qpsr {
    pub cols: [Vec<Scalar>; 2],
    /// What holds whenever the two rows are returned.
    pub cond: Vec<Scalar>,
    /// The definitions of helper variables.
    pub assign: Vec<Scalar>,
    /// The symbolic rows that are its own, and not an enclosing query's.
    pub rows: Vec<usize>,
}

impl Qpsr {
    /// Adds all that is known of another pair of rows, but not its columns.
    fn absorb(&mut self, other: &Qpsr) {
        self.cond.extend(&other.cond);
        self.assign.extend(&other.assign);
        self.rows.extend(&other.rows);
    }
}

/// Where two parts stand in their queries.
#[derive(Clone)]
struct Scope {
    args: [Vec<Scalar>; 2],
    paths: [Path; 2],
    /// What is known of the enclosing queries' rows.
    outer: Qpsr,
}

impl Scope {
    fn child(&self, positions: [usize; 2]) -> Scope {
        Scope { paths: [0, 1].map(|side| self.paths[side].child(positions[side])), ..self.clone() }
    }
}

/// The rest of the proof.
type Then<'t> = &'t mut dyn FnMut(&mut Context, Qpsr) -> bool;

static FULL_EQUIVALENCE: Named = Named {
    name: "full-equivalence",
    why: "The rows correspond one to one, so the results are equal if corresponding rows always have the same values.",
};

static NO_ERROR: Named = Named {
    name: "equal-unless-error",
    why: "The rows correspond one to one and have the same values, except where a query divides by zero (the added last column), and then it has no result to compare.",
};

static VERI_CARD: Named =
    Named { name: "veri-card", why: "Two parts can be paired off row by row only if they are the same kind of query." };

impl Context<'_> {
    /// Proves two bags equal by pairing off their rows.
    pub fn by_pairing(&mut self, pair: &Pair) -> bool {
        self.pair_off(pair, false)
    }

    /// The same for two results with one more column, which is true if computing the row raises an error.
    pub fn unless_error(&mut self, pair: &Pair) -> bool {
        self.pair_off(pair, true)
    }

    fn pair_off(&mut self, pair: &Pair, may_raise: bool) -> bool {
        let scope = Scope { args: [pair.args.clone(), pair.args.clone()], paths: pair.paths, outer: Qpsr::default() };
        let step =
            || Step::new(if may_raise { &NO_ERROR } else { &FULL_EQUIVALENCE }, "Compare the paired rows", pair.paths);
        let mut checks = Vec::new();
        let mut is_identity = |this: &mut Context, qpsr: &Qpsr| {
            let mut qpsr = qpsr.clone();
            for row in qpsr.cols.iter_mut().filter(|_| may_raise) {
                qpsr.cond.extend(row.pop().map(|raises| this.arena.fails(raises)));
            }
            let claim = Claim {
                question: "Can two corresponding rows differ in some column?",
                form: ClaimForm::SameRows(qpsr.cols.clone()),
            };
            let obligation = this.ask_within(claim, &scope, &qpsr);
            if obligation.holds() {
                checks.push(obligation);
                return true;
            }
            let why = match qpsr.cols[0].len() == qpsr.cols[1].len() {
                true => "the rows correspond one to one, but their values may differ",
                false => "the results have different numbers of columns",
            };
            this.log.fail(step().asking([obligation]), why, pair.spans());
            false
        };
        let paired = self.veri_union(pair.rows.each_ref(), &scope, Some(&mut is_identity), &mut |_, _| true);
        if paired {
            self.log.push(step().asking(checks));
        }
        paired
    }

    /// VeriCard on two sources, whose arguments are in `scope`.
    fn veri_card(
        &mut self,
        sources: [&Source; 2],
        name: &dyn Fn(&Context) -> String,
        scope: &Scope,
        then: Then,
    ) -> bool {
        let [a, b] = sources.map(|source| self.arena.relation(source.relation).clone());
        let identical = sources[0].relation == sources[1].relation;
        match (&a.kind, &b.kind) {
            _ if identical && self.is_atomic(sources[0]) => self.veri_table(sources, name, scope, then),
            (Kind::Aggregate { .. }, Kind::Aggregate { .. }) => self.veri_agg(sources, scope, then),
            (Kind::Nested, Kind::Nested) => {
                let inputs = sources.map(|source| self.arena.input(source));
                self.veri_union([&inputs[0], &inputs[1]], &scope.child([0, 0]), None, then)
            }
            (Kind::Padded, Kind::Padded) => self.veri_padded(sources, scope, then),
            _ => {
                let why = match (&a.kind, &b.kind) {
                    (Kind::Table(_), Kind::Table(_)) => "the queries read different tables",
                    (a, b) if a.is_opaque() && b.is_opaque() => {
                        "a LIMIT, a window or a similar operator could not be shown to get the same input in both queries"
                    }
                    _ => "the queries are built from different operators",
                };
                self.log.fail(
                    Step::new(&VERI_CARD, "Pair off the inputs", scope.paths),
                    why,
                    sources.map(|source| source.label.span),
                );
                false
            }
        }
    }

    /// Asks about a claim on the rows of `qpsr`.
    fn ask_within(&mut self, claim: Claim, scope: &Scope, qpsr: &Qpsr) -> Rc<Obligation> {
        let mut known = scope.outer.clone();
        known.absorb(qpsr);
        self.ask(claim, [known.cond, known.assign].concat(), &known.rows)
    }

    /// Logs a step that built `qpsr`, and goes on with the proof. If that fails, the step is taken back.
    fn proceed(&mut self, step: Step, qpsr: Qpsr, then: Then) -> bool {
        let mark = self.log.mark();
        self.log.push(Step { qpsr: self.explain.then(|| qpsr.clone()), ..step });
        then(self, qpsr) || {
            self.log.rewind(mark);
            false
        }
    }
}
