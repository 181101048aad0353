//! Proofs of equivalence.
//!
//! The quick attempt is the SPES paper's: normalise, then pair off the two trees node by node (`card`). The deep one
//! turns aggregates, and at last LIMIT and windows, into sub-queries, and compares what is left by `containment` or by
//! `counting`. Both put their questions to a `session`, which knows the `laws` of keys, sub-queries and aggregates.

mod card;
mod compare;
mod containment;
mod context;
mod counting;
mod explain;
mod hints;
mod laws;
mod limits;
mod lineup;
mod opaque;
mod premises;
mod prospects;
mod rows;
mod session;
mod steps;
mod tableau;

use compare::Pair;
use context::Context;
use steps::{Log, Path, Step};

use crate::plan::{Catalog, Database, Query, Span, Type};
use crate::report::{Input, Place, Proof};
use crate::unf::{self, Goal, Kind, Level, Named, Normalizer, Scalar, Unf, Unmodelled};
use crate::{Options, Semantics};

/// The deep attempt's budget at effort 1. A unit is about a microsecond.
pub const DEFAULT_UNITS: u64 = 400_000;

/// The quick attempt's budget: a fixed part, and a part for each node of the queries.
const QUICK_UNITS: (u64, u64) = (4_000, 150);

/// How many generations of rows the laws may bring in, in the quick attempt and in the deep one.
const GENERATIONS: (usize, usize) = (2, 5);

/// Two identical queries still get the paper's proof, for a reader to follow, unless they took more work to read.
const MAX_REDRAWN: u64 = 2_000;

static SAME_QUERY: Named = Named {
    name: "same-query",
    why: "Apart from names and layout, and with constants worked out, the two queries are the same.",
};

const INPUTS: [Input; 2] = [Input::Q1, Input::Q2];

/// What came of the attempts.
#[derive(Default)]
pub struct Outcome {
    pub proof: Option<Proof>,
    pub assumptions: Vec<String>,
    pub constraints: Vec<String>,
    /// Under set semantics, the query whose rows were proved to be among the other's, if only one's were.
    pub contained: Option<Input>,
    /// Why the proof stopped, and where.
    pub stopped: Option<(String, Option<Place>)>,
}

/// One attempt, as the report shows it.
struct Attempt {
    trees: [Unf; 2],
    log: Log,
    proved: bool,
}

pub struct Prover<'a> {
    queries: [&'a Query; 2],
    options: &'a Options,
    context: Context<'a>,
    /// The queries in the latest normal form.
    forms: Result<[Unf; 2], (usize, Unmodelled)>,
    /// The queries before any rule.
    lowered: Option<[Unf; 2]>,
    /// Whether `forms` have a last column that says if the row divides by zero.
    may_raise: bool,
    /// The attempt that succeeded, or else the first.
    shown: Option<Attempt>,
    /// The rules that led to `forms`.
    rewrites: steps::Rewrites,
    contained: [bool; 2],
    out_of_budget: bool,
}

impl<'a> Prover<'a> {
    pub fn new(catalog: &'a Catalog, queries: [&'a Query; 2], options: &'a Options) -> Prover<'a> {
        let mut context = Context::new(catalog, options.explain);
        let mut lower = |side: usize| {
            context.arena.side = side;
            let rows = unf::lower(&mut context.arena, queries[side], options.semantics).map_err(|what| (side, what))?;
            Ok(context.with_padding(&rows, queries))
        };
        let forms = lower(0).and_then(|first| Ok([first, lower(1)?]));
        context.optional_rules = options.normalize && !context.arena.reads_choices;
        let rewrites = steps::Rewrites::default();
        let lowered = forms.as_ref().ok().cloned();
        Prover {
            queries,
            options,
            context,
            forms,
            lowered,
            may_raise: false,
            shown: None,
            rewrites,
            contained: [false; 2],
            out_of_budget: false,
        }
    }

    /// The paper's method.
    pub fn quick(&mut self) -> bool {
        let units = QUICK_UNITS.0 + QUICK_UNITS.1 * self.context.arena.work() / 4;
        self.context.grant(units.min(DEFAULT_UNITS).saturating_mul(self.options.effort.max(1).into()));
        self.context.generations = GENERATIONS.0;
        let identical = self.lowered.clone().filter(|[first, second]| first == second);
        let level = if self.context.optional_rules { Level::Paper } else { Level::Required };
        if (identical.is_none() || self.context.arena.work() <= MAX_REDRAWN) && self.attempt(level) {
            return true;
        }
        let Some(trees) = identical.filter(|_| !self.context.arena.too_deep) else { return false };
        let mut log = Log::default();
        log.push(Step::new(&SAME_QUERY, "The same query", [Path::ROOT; 2]));
        self.shown = Some(Attempt { trees, log, proved: true });
        true
    }

    /// The methods that go beyond the paper. Call it after `quick`.
    pub fn deep(&mut self, units: u64) -> bool {
        if !self.context.optional_rules {
            return false;
        }
        self.context.generations = GENERATIONS.1 + self.options.effort.max(1).ilog2() as usize;
        let has_order = self.context.arena.has_relation(|kind| matches!(kind, Kind::Limit(_) | Kind::Window { .. }));
        self.context.grant(if has_order { units / 3 } else { units });
        if self.attempt(Level::Deep) {
            return true;
        }
        self.context.grant(units - units / 3);
        if has_order && self.attempt(Level::Unfolded) {
            return true;
        }
        self.context.grant(units / 4);
        self.mark_errors() && self.attempt(Level::Unfolded)
    }

    /// Starts again from the queries as written, with a column that says whether the row divides by zero. Only there
    /// is it known that the outputs are computed. Returns whether any row may.
    fn mark_errors(&mut self) -> bool {
        let arena = &mut self.context.arena;
        let Some(lowered) = self.lowered.take() else { return false };
        let marked = lowered.map(|rows| {
            rows.map(|arm| arm.with_outputs([&arm.outputs[..], &[arena.divides_by_zero(&arm.outputs)]].concat()))
        });
        self.may_raise =
            marked.iter().flat_map(|rows| &rows.arms).any(|arm| arm.outputs.last() != Some(&Scalar::FALSE));
        (self.forms, self.rewrites) = (Ok(marked), steps::Rewrites::default());
        self.may_raise
    }

    /// Rows that may be a counterexample, from the models of failed obligations.
    pub fn hints(&mut self) -> Vec<Database> {
        std::mem::take(&mut self.context.hints)
    }

    fn attempt(&mut self, level: Level) -> bool {
        let Ok(forms) = &mut self.forms else { return false };
        let context = &mut self.context;
        let as_sets = self.options.semantics == Semantics::Set && !self.may_raise;
        let before = forms.clone();
        let goal = if as_sets && level > Level::Required { Goal::Set } else { Goal::Bag };
        let in_two_passes = level == Level::Paper && context.arena.has_relation(|kind| *kind == Kind::Padded);
        for (side, form) in forms.iter_mut().enumerate() {
            context.arena.side = side;
            for expands in [false, true].into_iter().skip(usize::from(!in_two_passes)) {
                let mut normalizer = Normalizer::new(level, context.deadline(), context.explain);
                normalizer.expands = expands;
                *form = normalizer.unf(&mut context.arena, form, goal);
                self.rewrites.take_from(normalizer);
            }
        }
        if level == Level::Unfolded && *forms == before && !self.may_raise {
            return false;
        }
        context.log = Log { rewrites: self.rewrites.clone(), ..Log::default() };
        let pair = Pair { rows: forms.clone(), args: Vec::new(), paths: [Path::ROOT; 2] };
        let share = if level >= Level::Deep { prospects::share(&context.arena, forms, self.queries) } else { 1 };
        let proved = context.with_share(share, |context| {
            if self.may_raise {
                context.unless_error(&pair)
            } else if as_sets {
                context.equal_sets(pair, level, &mut self.contained)
            } else {
                context.equal_results(pair, level)
            }
        });
        let proved = proved && !context.arena.too_deep;
        self.out_of_budget = !proved && !context.has_budget();
        if proved || self.shown.is_none() {
            self.shown = Some(Attempt { trees: forms.clone(), log: std::mem::take(&mut context.log), proved });
        }
        proved
    }

    pub fn finish(mut self) -> Outcome {
        let mut outcome = Outcome::default();
        let proved = self.shown.as_ref().is_some_and(|attempt| attempt.proved);
        if !proved && !self.context.arena.too_deep && self.contained[0] != self.contained[1] {
            outcome.contained = Some(INPUTS[usize::from(self.contained[1])]);
        }
        if self.options.explain && (proved || outcome.contained.is_some()) {
            outcome.assumptions = premises::assumptions(self.queries);
            outcome.assumptions.extend((proved && self.may_raise).then(|| premises::NO_ERROR.into()));
            outcome.constraints = premises::constraints(self.context.arena.catalog, self.queries);
        }
        outcome.stopped = (!proved).then(|| self.stopped());
        outcome.proof =
            self.shown.filter(|_| self.options.explain).map(|attempt| explain::proof(&mut self.context, attempt));
        outcome
    }

    fn stopped(&self) -> (String, Option<Place>) {
        let place = |side: usize, span: Span| span.is_known().then_some(Place { input: INPUTS[side], span });
        if let Err((side, Unmodelled { what, span })) = &self.forms {
            return (format!("nothing can be proved about {what}"), place(*side, *span));
        }
        if self.context.arena.too_deep {
            return ("an expression became too deeply nested for the prover".into(), None);
        }
        let budget = if self.out_of_budget { ", and the search for another proof ran out of budget" } else { "" };
        let last = self.shown.as_ref().and_then(|attempt| attempt.log.furthest.last());
        match last.and_then(|step| Some((step.about.name, step.failure?))) {
            Some((step, (why, spans))) => {
                (format!("the proof stopped at {step}: {why}{budget}"), place(0, spans[0]).or(place(1, spans[1])))
            }
            None => ("the proof ran out of budget".into(), None),
        }
    }
}

impl Context<'_> {
    /// `rows` with the length of each `char(n)` column added, where the queries' types do not make them agree:
    /// the padding is returned, though no comparison sees it.
    fn with_padding(&mut self, rows: &Unf, queries: [&Query; 2]) -> Unf {
        let padded =
            |&column: &usize| match queries.map(|query| query.plan.columns.get(column).map(|column| &column.ty)) {
                [Some(a @ Type::Char(length)), Some(b @ Type::Char(_))] => a != b || length.is_none(),
                _ => false,
            };
        let columns: Vec<usize> = (0..queries[0].width.min(queries[1].width)).filter(padded).collect();
        rows.map(|arm| {
            arm.with_outputs(
                arm.outputs
                    .iter()
                    .copied()
                    .chain(columns.iter().map(|&at| self.arena.form_or_null(arm.outputs[at])))
                    .collect(),
            )
        })
    }
}
