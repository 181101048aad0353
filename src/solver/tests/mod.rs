//! The solver against known answers, against brute force and against Z3.

mod bits;
mod known;
mod random;

use super::{Answer, Budget, Term, Terms};

/// `sat`, `unsat` or `unknown`. A model must make every assertion true.
fn status(terms: &Terms, assertions: &[Term], answer: Answer) -> &'static str {
    match answer {
        Answer::Sat(mut model) => {
            for &assertion in assertions {
                assert_eq!(model.truth(terms, assertion), Some(true), "{}", terms.show(assertion, 2000, &|_| None));
            }
            "sat"
        }
        Answer::Unsat => "unsat",
        Answer::Unknown => "unknown",
    }
}

fn decide(terms: &mut Terms, assertions: &[Term], units: u64) -> &'static str {
    let mut solver = super::Solver::new();
    assertions.iter().for_each(|&assertion| solver.assert(assertion));
    let answer = solver.check(terms, &[], &mut Budget::new(units));
    status(terms, assertions, answer)
}
