//! The record of a proof: its steps, and what each asked the solver.

use std::cell::RefCell;
use std::rc::Rc;

use super::card::Qpsr;
use super::session::{Answer, Transcript};
use crate::plan::Span;
use crate::unf::{Arena, Firing, MAX_RECORDED, Named, Normalizer, RelationId, Scalar};

/// Something that a step needs to be true.
pub struct Claim {
    /// Asks for a case in which it is not.
    pub question: &'static str,
    pub form: ClaimForm,
}

pub enum ClaimForm {
    /// One list of conditions holds exactly when the other does.
    SameTruth([Vec<Scalar>; 2]),
    /// Two rows are the same.
    SameRows([Vec<Scalar>; 2]),
    Never(Scalar),
}

impl Claim {
    /// A test that is true where the claim is false.
    pub fn breach(&self, arena: &mut Arena) -> Scalar {
        match &self.form {
            ClaimForm::SameTruth([a, b]) => {
                let (a, b) = (arena.conjuncts(a.iter().copied()), arena.conjuncts(b.iter().copied()));
                let (mut common, only_a): (Vec<Scalar>, Vec<Scalar>) =
                    a.iter().partition(|test| b.binary_search(test).is_ok());
                let only_b = b.into_iter().filter(|test| common.binary_search(test).is_err()).collect::<Vec<_>>();
                let [a, b] = [only_a, only_b].map(|tests| {
                    let all = arena.and(tests);
                    arena.is_true(all)
                });
                let agree = arena.same(a, b);
                common.push(arena.not(agree));
                arena.and(common)
            }
            ClaimForm::SameRows([a, b]) => {
                let same = arena.same_rows(a, b);
                arena.not(same)
            }
            ClaimForm::Never(breach) => *breach,
        }
    }
}

pub struct Obligation {
    pub claim: Claim,
    pub premises: Vec<Scalar>,
    pub answer: Answer,
    /// `None` if the formula was plainly false, or the proof is not to be explained.
    pub transcript: RefCell<Option<Transcript>>,
}

impl Obligation {
    pub fn holds(&self) -> bool {
        self.answer == Answer::Unsat
    }
}

/// A node's place in a tree, as a hash of the path to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Path(u64);

impl Path {
    pub const ROOT: Path = Path(1);

    /// The inside of an opaque operator has the same path wherever the operator is read.
    pub fn of_operator(relation: RelationId) -> Path {
        Path(2).child(relation.index())
    }

    pub fn child(self, index: usize) -> Path {
        Path((self.0.rotate_left(23) ^ (index as u64 + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }
}

pub struct Step {
    pub about: &'static Named,
    pub title: &'static str,
    pub paths: [Path; 2],
    pub qpsr: Option<Qpsr>,
    pub obligations: Vec<Rc<Obligation>>,
    /// Why the step did not go through, and the SQL of each query that it is about.
    pub failure: Option<(&'static str, [Span; 2])>,
}

impl Step {
    pub fn new(about: &'static Named, title: &'static str, paths: [Path; 2]) -> Step {
        Step { about, title, paths, qpsr: None, obligations: Vec::new(), failure: None }
    }

    pub fn asking(self, obligations: impl IntoIterator<Item = Rc<Obligation>>) -> Step {
        Step { obligations: obligations.into_iter().collect(), ..self }
    }
}

/// The rules that have fired.
#[derive(Clone, Default)]
pub struct Rewrites {
    pub listed: Vec<Rc<Firing>>,
    pub count: usize,
}

impl Rewrites {
    pub fn take_from(&mut self, normalizer: Normalizer) {
        self.count += normalizer.fired;
        let room = (2 * MAX_RECORDED).saturating_sub(self.listed.len());
        self.listed.extend(normalizer.firings.into_iter().flatten().take(room).map(Rc::new));
    }
}

/// The steps so far. A search that backs out of a choice rewinds the log.
#[derive(Default)]
pub struct Log {
    pub rewrites: Rewrites,
    pub steps: Vec<Rc<Step>>,
    /// The failed attempt that got furthest, ending with the step that failed.
    pub furthest: Vec<Rc<Step>>,
}

impl Log {
    pub fn push(&mut self, step: Step) {
        self.steps.push(Rc::new(step));
    }

    pub fn fail(&mut self, step: Step, why: &'static str, spans: [Span; 2]) {
        let rank = |steps: usize, last: &Step| (!last.obligations.is_empty(), steps);
        if self.furthest.last().is_none_or(|last| rank(self.furthest.len(), last) < rank(self.steps.len() + 1, &step)) {
            let failed = Rc::new(Step { failure: Some((why, spans)), ..step });
            self.furthest = self.steps.iter().cloned().chain([failed]).collect();
        }
    }

    pub fn mark(&self) -> usize {
        self.steps.len()
    }

    pub fn rewind(&mut self, mark: usize) {
        self.steps.truncate(mark);
    }
}
