//! Turns the record of a proof into the report's. Nothing here bears on the verdict.

mod draw;
mod formula;
mod obligation;

use rustc_hash::FxHashMap;

use super::card::Qpsr;
use super::steps::{ClaimForm, Step};
use super::{Attempt, Context, INPUTS};
use crate::report::{self, Proof, Rewrite};
use crate::unf::Firing;
use formula::Notation;

/// How many steps a report lists.
const MAX_STEPS: usize = 400;

/// A step, with the nodes that it compares and the QPSR that they end up with.
struct Placed<'a> {
    step: &'a Step,
    nodes: [Option<usize>; 2],
    qpsr: Option<&'a Qpsr>,
}

/// Whether a step compares two SPJs that have no conditions. On a node that is shared with the SPJ's source, that adds
/// nothing to the source's own step.
fn only_picks_columns(step: &Step) -> bool {
    let has_no_conditions =
        |form: &ClaimForm| matches!(form, ClaimForm::SameTruth([a, b]) if a.is_empty() && b.is_empty());
    step.qpsr.is_some() && matches!(&step.obligations[..], [asked] if has_no_conditions(&asked.claim.form))
}

pub fn proof(context: &mut Context, attempt: Attempt) -> Proof {
    let rewrites: Vec<Rewrite> = attempt.log.rewrites.listed.iter().map(|firing| rewrite(context, firing)).collect();
    let mut artist = draw::Artist::default();
    let drawn = [0, 1].map(|side| {
        context.arena.side = side;
        artist.query(&context.arena, &attempt.trees[side])
    });
    let logged = if attempt.proved { attempt.log.steps } else { attempt.log.furthest };
    let mut steps: Vec<Placed> = Vec::new();
    for step in &logged {
        let nodes = [0, 1].map(|side| drawn[side].1.get(&step.paths[side]).copied());
        match steps.last_mut() {
            Some(last) if last.nodes == nodes && !nodes.contains(&None) && only_picks_columns(step) => {
                last.qpsr = step.qpsr.as_ref();
            }
            _ => steps.push(Placed { step, nodes, qpsr: step.qpsr.as_ref() }),
        }
    }
    let omitted_steps = steps.len().saturating_sub(MAX_STEPS);
    steps.drain(steps.len().saturating_sub(omitted_steps + 1)..steps.len().saturating_sub(1));
    let last_seen: FxHashMap<usize, usize> = (0..steps.len())
        .flat_map(|at| steps[at].qpsr.iter().flat_map(|qpsr| &qpsr.rows).map(move |&row| (row, at)))
        .collect();
    let mut notation = Notation::default();
    let steps = steps.iter().enumerate().map(|(at, placed)| {
        // A step that builds no QPSR speaks of the rows of the one before it.
        let since = if placed.qpsr.is_some() { at } else { at.saturating_sub(1) };
        step(context, &mut notation, placed, &|row| last_seen.get(&row).is_some_and(|&seen| seen >= since))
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

fn step(
    context: &mut Context,
    notation: &mut Notation,
    placed: &Placed,
    in_sight: &dyn Fn(usize) -> bool,
) -> report::Step {
    let Placed { step, nodes, qpsr } = *placed;
    notation.keep_rows(in_sight);
    let qpsr = qpsr.map(|qpsr| {
        let [cols1, cols2] =
            qpsr.cols.each_ref().map(|cols| cols.iter().map(|&column| notation.value(context, column)).collect());
        report::Qpsr {
            cols1,
            cols2,
            cond: notation.all(context, &qpsr.cond),
            assign: notation.all(context, &qpsr.assign),
        }
    });
    let obligations = step.obligations.iter().map(|asked| {
        notation.keep_rows(in_sight);
        obligation::explain(context, notation, asked)
    });
    report::Step {
        name: step.about.name.into(),
        title: step.failure.map_or_else(|| step.title.into(), |(why, _)| sentence(why)),
        why: step.about.why.into(),
        nodes: nodes.map(Vec::from_iter),
        qpsr,
        obligations: obligations.collect(),
        holds: step.failure.is_none(),
    }
}

fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
