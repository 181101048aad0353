//! The lazy loop: varisat proposes an assignment, the theories accept it or answer with lemmas.

use super::budget::{Budget, Exhausted};
use super::encode::Encoder;
use super::{Model, Term, Terms, theory};

#[derive(Debug)]
pub enum Answer {
    Sat(Model),
    Unsat,
    /// The budget ran out, or branching on integers went too deep.
    Unknown,
}

/// An incremental solver: lemmas and learned clauses are kept from one check to the next. All its terms must come from
/// one [`Terms`].
#[derive(Default)]
pub struct Solver {
    encoder: Encoder,
    unencoded: Vec<Term>,
    one_shot: bool,
}

impl Solver {
    pub fn new() -> Self {
        Self::default()
    }

    /// Faster on a large formula without numbers, but it forgets what varisat learned after every round.
    pub fn one_shot() -> Self {
        Self { one_shot: true, ..Self::default() }
    }

    pub fn assert(&mut self, term: Term) {
        self.unencoded.push(term);
    }

    /// Decides the assertions together with assumptions that hold for this check alone.
    pub fn check(&mut self, terms: &mut Terms, assumptions: &[Term], budget: &mut Budget) -> Answer {
        if assumptions.contains(&Term::FALSE) || self.unencoded.contains(&Term::FALSE) {
            return Answer::Unsat;
        }
        self.search(terms, assumptions, budget).unwrap_or(Answer::Unknown)
    }

    fn search(&mut self, terms: &mut Terms, assumptions: &[Term], budget: &mut Budget) -> Result<Answer, Exhausted> {
        let encoder = &mut self.encoder;
        self.unencoded.drain(..).for_each(|term| encoder.assert(terms, term));
        let assumed: Vec<_> = assumptions.iter().map(|&term| encoder.literal(terms, term)).collect();
        loop {
            encoder.flush(terms, budget)?;
            if !encoder.sat.solve(!self.one_shot, &assumed, budget)? {
                return Ok(Answer::Unsat);
            }
            let progress = encoder.progress();
            if let Some(model) = theory::check(terms, encoder, assumptions, budget)? {
                return Ok(Answer::Sat(model));
            }
            debug_assert!(encoder.progress() > progress, "a rejected assignment must teach something");
        }
    }
}
