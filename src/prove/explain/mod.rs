//! Turns the record of a proof into the report's. Nothing here bears on the verdict.

mod draw;
mod formula;

use super::steps::{ClaimForm, Obligation, Step};
use super::{Attempt, Context, INPUTS, session};
use crate::report::{self, Answer, Fact, Proof, Rewrite};
use crate::solver::{Term, Terms, smtlib};
use crate::unf::Firing;

/// How many steps a report lists.
const MAX_STEPS: usize = 400;
/// How many uses of one law an obligation lists.
const MAX_USES: usize = 8;

pub fn proof(context: &mut Context, attempt: Attempt) -> Proof {
    let rewrites: Vec<Rewrite> = attempt.log.rewrites.listed.iter().map(|firing| rewrite(context, firing)).collect();
    let mut artist = draw::Artist::default();
    let drawn = [0, 1].map(|side| {
        context.arena.side = side;
        artist.query(&context.arena, &attempt.trees[side])
    });
    let mut steps = if attempt.proved { attempt.log.steps } else { attempt.log.furthest };
    let omitted_steps = steps.len().saturating_sub(MAX_STEPS);
    steps.drain(steps.len().saturating_sub(omitted_steps + 1)..steps.len().saturating_sub(1));
    let mut notation = formula::Notation::default();
    let steps = steps.iter().map(|step| {
        let nodes = [0, 1].map(|side| drawn[side].1.get(&step.paths[side]).copied().into_iter().collect());
        self::step(context, &mut notation, step, nodes)
    });
    let steps = steps.collect();
    let omitted_rewrites = attempt.log.rewrites.count - rewrites.len();
    Proof { rewrites, omitted_rewrites, trees: drawn.map(|(tree, _)| tree), steps, omitted_steps }
}

fn rewrite(context: &mut Context, firing: &Firing) -> Rewrite {
    context.arena.side = firing.side;
    let [before, after] = draw::change(&context.arena, [&firing.before, &firing.after], &firing.params);
    Rewrite { query: INPUTS[firing.side], rule: firing.rule.name.into(), why: firing.rule.why.into(), before, after }
}

fn step(context: &mut Context, notation: &mut formula::Notation, step: &Step, nodes: [Vec<usize>; 2]) -> report::Step {
    let qpsr = step.qpsr.as_ref().map(|qpsr| {
        let [cols1, cols2] =
            qpsr.cols.each_ref().map(|cols| cols.iter().map(|&column| notation.value(context, column)).collect());
        report::Qpsr {
            cols1,
            cols2,
            cond: notation.all(context, &qpsr.cond),
            assign: notation.all(context, &qpsr.assign),
        }
    });
    report::Step {
        name: step.about.name.into(),
        title: step.failure.map_or_else(|| step.title.into(), |(why, _)| sentence(why)),
        why: step.about.why.into(),
        nodes,
        qpsr,
        obligations: step.obligations.iter().map(|asked| obligation(context, notation, asked)).collect(),
        holds: step.failure.is_none(),
    }
}

fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn obligation(context: &mut Context, notation: &mut formula::Notation, asked: &Obligation) -> report::Obligation {
    let breach = match &asked.claim.form {
        ClaimForm::SameTruth([a, b]) => {
            let [a, b] = [a, b].map(|tests| notation.all(context, tests));
            let plain = format!("exactly one of [{}] and [{}] is true", a.plain, b.plain);
            report::Formula { plain, paper: format!("!(({}) <=> ({}))", a.paper, b.paper) }
        }
        ClaimForm::SameRows([a, b]) => {
            let [a, b] = [a, b].map(|row| notation.row(context, row));
            report::Formula {
                plain: format!("{} is distinct from {}", a.plain, b.plain),
                paper: format!("{} != {}", a.paper, b.paper),
            }
        }
        ClaimForm::Never(breach) => notation.all(context, &[*breach]),
    };
    let formula = formula::conjoin(notation.all(context, &asked.premises), breach);
    let (answer, status, meaning) = match asked.answer {
        session::Answer::Unsat => {
            (Answer::Unsat, "unsat", "No. The solver showed that this cannot happen, in any database.")
        }
        session::Answer::Sat => (
            Answer::Sat,
            "sat",
            "The solver could not rule it out: it found values that fit all that it was told. A real database may or may not have them.",
        ),
        session::Answer::Unknown => (Answer::Unknown, "unknown", "The solver ran out of budget before it could tell."),
    };
    let mut report = report::Obligation {
        question: asked.claim.question.into(),
        formula,
        facts: Vec::new(),
        smtlib: String::new(),
        answer,
        meaning: meaning.into(),
        model: Vec::new(),
    };
    let mut transcript = asked.transcript.borrow_mut();
    let Some(transcript) = transcript.as_mut() else {
        report.meaning =
            "No. The formula simplifies to false as it is built, so the solver has nothing to search.".into();
        report.smtlib = smtlib(&Terms::new(), &[Term::FALSE], status);
        return report;
    };
    report.smtlib = smtlib(&transcript.encoder.terms, &transcript.assertions, status);
    for (law, subjects) in &transcript.laws {
        if report.facts.iter().all(|fact| fact.name != law.name) {
            report.facts.push(Fact { name: law.name.into(), why: law.why.into(), uses: Vec::new() });
        }
        for fact in report.facts.iter_mut().filter(|fact| fact.name == law.name && fact.uses.len() <= MAX_USES) {
            fact.uses.push(if fact.uses.len() == MAX_USES {
                "and more".into()
            } else {
                notation.subjects(context, subjects)
            });
        }
    }
    report.model = notation.model(context, transcript);
    report
}
