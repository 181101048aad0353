//! Words one question to the solver, and its answer.

use super::formula::Notation;
use crate::prove::steps::{ClaimForm, Obligation};
use crate::prove::{Context, session};
use crate::report::{self, Answer, Binding, Fact, Formula};
use crate::solver::{Term, Terms, smtlib};
use crate::unf::{Named, Scalar};

/// How many uses of one law an obligation lists.
const MAX_USES: usize = 8;

pub fn explain(context: &mut Context, notation: &mut Notation, asked: &Obligation) -> report::Obligation {
    let mut transcript = asked.transcript.borrow_mut();
    let (form, shared, alike) = narrowed(&asked.claim.form);
    let premises = if alike { Vec::new() } else { [&asked.premises[..], &shared].concat() };
    let scalars = match &form {
        ClaimForm::SameTruth([a, b]) | ClaimForm::SameRows([a, b]) => [&premises[..], a, b].concat(),
        ClaimForm::Never(breach) => [&premises[..], &[*breach]].concat(),
    };
    let (answer, status, meaning) = match asked.answer {
        session::Answer::Unsat if alike && scalars.is_empty() => (Answer::Unsat, "unsat", NOTHING_TO_COMPARE),
        session::Answer::Unsat if alike => (Answer::Unsat, "unsat", ALIKE),
        session::Answer::Unsat if transcript.is_none() => (Answer::Unsat, "unsat", PLAINLY_FALSE),
        session::Answer::Unsat => (Answer::Unsat, "unsat", IMPOSSIBLE),
        session::Answer::Sat => (Answer::Sat, "sat", POSSIBLE),
        session::Answer::Unknown => (Answer::Unknown, "unknown", UNDECIDED),
    };
    let mut report = report::Obligation {
        question: asked.claim.question.into(),
        names: notation.abbreviate(context, &scalars),
        premises: notation.all(context, &premises),
        formula: breach(context, notation, &form),
        facts: Vec::new(),
        smtlib: String::new(),
        answer,
        meaning: meaning.into(),
        model: Vec::new(),
    };
    if report.formula.plain.contains("one_if(") {
        report.names.push(Binding { name: "one_if".into(), value: "1 if its condition is true, and 0 if not".into() });
    }
    match transcript.as_mut() {
        Some(transcript) => {
            report.smtlib = smtlib(&transcript.encoder.terms, &transcript.assertions, status);
            report.facts = facts(context, notation, &transcript.laws);
            report.model = notation.model(context, transcript);
        }
        None => report.smtlib = smtlib(&Terms::new(), &[Term::FALSE], status),
    }
    report
}

const NOTHING_TO_COMPARE: &str = "No. Neither query has anything here to compare.";
const ALIKE: &str = "No. Both queries have the very same thing here, so the solver has nothing to search.";
const PLAINLY_FALSE: &str = "No. The formula simplifies to false as it is built, so the solver has nothing to search.";
const IMPOSSIBLE: &str = "No. The solver showed that this cannot happen, in any database.";
const POSSIBLE: &str = "The solver could not rule it out: it found values that fit all that it was told. A real database may or may not have them.";
const UNDECIDED: &str = "The solver ran out of budget before it could tell.";

/// A claim without what its two sides share, the conditions that they share, and whether they share everything. In that
/// case the claim stays whole.
fn narrowed(form: &ClaimForm) -> (ClaimForm, Vec<Scalar>, bool) {
    match form {
        ClaimForm::SameTruth([a, b]) => {
            let (shared, only_a): (Vec<Scalar>, Vec<Scalar>) = a.iter().partition(|test| b.contains(test));
            let only_b: Vec<Scalar> = b.iter().copied().filter(|test| !a.contains(test)).collect();
            match only_a.is_empty() && only_b.is_empty() {
                true => (ClaimForm::SameTruth([a.clone(), b.clone()]), Vec::new(), true),
                false => (ClaimForm::SameTruth([only_a, only_b]), shared, false),
            }
        }
        ClaimForm::SameRows([a, b]) if a.len() == b.len() && a != b => {
            let (only_a, only_b) = a.iter().zip(b).filter(|(a, b)| a != b).unzip();
            (ClaimForm::SameRows([only_a, only_b]), Vec::new(), false)
        }
        ClaimForm::SameRows([a, b]) => (ClaimForm::SameRows([a.clone(), b.clone()]), Vec::new(), a == b),
        ClaimForm::Never(breach) => (ClaimForm::Never(*breach), Vec::new(), false),
    }
}

/// What would make a claim false.
fn breach(context: &mut Context, notation: &mut Notation, form: &ClaimForm) -> Formula {
    match form {
        ClaimForm::SameTruth([a, b]) if a.is_empty() && b.is_empty() => Formula::words("false"),
        ClaimForm::SameTruth([a, b]) if a.is_empty() || b.is_empty() => {
            let Formula { plain, paper } = notation.all(context, &[&a[..], b].concat());
            let query = if a.is_empty() { 2 } else { 1 };
            Formula { plain: format!("this is false or null:\n  Query {query}: {plain}"), paper: format!("!({paper})") }
        }
        ClaimForm::SameTruth(sides) => {
            let [a, b] = sides.each_ref().map(|tests| notation.all(context, tests));
            Formula {
                plain: format!("just one of these is true:\n  Query 1: {}\n  Query 2: {}", a.plain, b.plain),
                paper: format!("!(({}) <=> ({}))", a.paper, b.paper),
            }
        }
        ClaimForm::SameRows(sides) => {
            let [a, b] = sides.each_ref().map(|row| notation.row(context, row));
            Formula {
                plain: format!("these differ:\n  Query 1: {}\n  Query 2: {}", a.plain, b.plain),
                paper: format!("{} != {}", a.paper, b.paper),
            }
        }
        ClaimForm::Never(breach) => notation.all(context, &[*breach]),
    }
}

fn facts(context: &Context, notation: &mut Notation, used: &[(&Named, Vec<Scalar>)]) -> Vec<Fact> {
    let mut laws: Vec<&Named> = Vec::new();
    for &(law, _) in used {
        laws.extend((!laws.contains(&law)).then_some(law));
    }
    let fact = |law: &Named| {
        let mut all = used.iter().filter(|(other, _)| other.name == law.name);
        let mut uses = Vec::new();
        for (_, subjects) in all.by_ref().take(MAX_USES) {
            let text = notation.subjects(context, subjects);
            uses.extend((!uses.contains(&text)).then_some(text));
        }
        uses.extend(all.next().map(|_| "others too".into()));
        Fact { name: law.name.into(), why: law.why.into(), uses }
    };
    laws.into_iter().map(fact).collect()
}
