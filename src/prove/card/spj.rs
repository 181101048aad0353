//! VeriSPJ and VeriVec: pair off the sources, and show that the two filters agree on corresponding rows.

use rustc_hash::FxHashSet;

use super::{Qpsr, Scope, Then};
use crate::prove::Context;
use crate::prove::steps::{Claim, ClaimForm, Step};
use crate::unf::{Arena, Named, Rewriter, Scalar, Source, Spj, Uses};

/// How many complete pairings of sources are tried, likeliest first. There may be n! of them.
const MAX_PAIRINGS: usize = 6;

/// The search recurses once for each source that it pairs.
const MAX_NESTING: usize = 200;

static VERI_SPJ: Named = Named {
    name: "veri-spj",
    why: "The inputs correspond one to one, so the joined rows do; if the two conditions keep the same ones, the results correspond too.",
};

/// VeriVec: the search for a one-to-one map between two lists of sources.
struct Pairing<'a> {
    arms: [&'a Spj; 2],
    scope: &'a Scope,
    /// The first arm's sources, in the order in which they get a partner.
    order: Vec<usize>,
    /// For each source of the second arm, its partner in the first.
    partner: Vec<Option<usize>>,
    /// For each arm, the columns of each source that has a partner.
    cols: [Vec<Vec<Scalar>>; 2],
    tries: usize,
}

fn sources_read(context: &Context, xs: &[Scalar]) -> Vec<usize> {
    context.arena.sources_in(xs.iter().copied())
}

/// The sources in an order that follows the joins outward from the outputs, so that each choice is soon put to a test.
fn connected_order(context: &Context, spj: &Spj) -> Vec<usize> {
    let count = spj.sources.len();
    let repeats =
        (0..count).any(|index| spj.sources[..index].iter().any(|other| other.relation == spj.sources[index].relation));
    if !repeats || spj.sources.iter().any(|source| !sources_read(context, &source.args).is_empty()) {
        return (0..count).collect();
    }
    let links: Vec<Vec<usize>> = spj.filter.iter().map(|&test| sources_read(context, &[test])).collect();
    let mut order: Vec<usize> = Vec::new();
    for start in sources_read(context, &spj.outputs).into_iter().chain(0..count) {
        let mut next = order.len();
        order.extend((!order.contains(&start)).then_some(start));
        while let Some(&source) = order.get(next) {
            next += 1;
            for &other in links.iter().filter(|link| link.contains(&source)).flatten() {
                order.extend((!order.contains(&other)).then_some(other));
            }
        }
    }
    order
}

impl Pairing<'_> {
    /// How many of the second arm's conditions and outputs would become the first arm's, with one more pair.
    fn score(
        &self,
        context: &mut Context,
        own: usize,
        other: usize,
        filter: &FxHashSet<Scalar>,
        reads: &[Vec<usize>],
    ) -> usize {
        let [first, second] = self.arms;
        let partner = |source: usize| if source == other { Some(own) } else { self.partner[source] };
        let mut rename = |arena: &mut Arena, x: Scalar| {
            let (source, column) = arena.as_column(x)?;
            Some(arena.moved(x, partner(source)?, column))
        };
        let mut rewriter = Rewriter::new(Uses::COLUMNS, &mut rename);
        let mut score = 0;
        for (at, (&x, read)) in second.filter.iter().chain(&second.outputs).zip(reads).enumerate() {
            if read.contains(&other) && read.iter().all(|&source| partner(source).is_some()) {
                let renamed = rewriter.scalar(&mut context.arena, x);
                let output = at.checked_sub(second.filter.len());
                score += usize::from(
                    output.map_or_else(|| filter.contains(&renamed), |at| first.outputs.get(at) == Some(&renamed)),
                );
            }
        }
        score
    }

    /// The second arm's sources that could be the partner of `own`, likeliest first.
    fn candidates(&self, context: &mut Context, own: usize) -> Vec<usize> {
        let [first, second] = self.arms;
        let is_ready = |&other: &usize| {
            self.partner[other].is_none()
                && sources_read(context, &second.sources[other].args).iter().all(|&read| self.partner[read].is_some())
        };
        let ready: Vec<usize> = (0..second.sources.len()).filter(is_ready).collect();
        let relation = first.sources[own].relation;
        let (mut same, mut others): (Vec<usize>, Vec<usize>) =
            ready.iter().partition(|&&other| second.sources[other].relation == relation);
        if same.len() > 1 {
            let filter = first.filter.iter().copied().collect();
            let reads: Vec<_> =
                second.filter.iter().chain(&second.outputs).map(|&x| sources_read(context, &[x])).collect();
            same.sort_by_cached_key(|&other| std::cmp::Reverse(self.score(context, own, other, &filter, &reads)));
        }
        let kind = |other: &Source| std::mem::discriminant(context.arena.kind(other));
        let is_table = context.arena.relation(relation).inputs.is_empty();
        others.sort_by_key(|&other| kind(&second.sources[other]) != kind(&first.sources[own]));
        // A table's only partner is itself. One other is tried so that the report can say what is wrong.
        others.truncate(if is_table { usize::from(same.is_empty()) } else { usize::MAX });
        same.extend(others);
        same
    }

    /// Expressions of one arm, on the rows paired so far.
    fn evaluate(&self, context: &mut Context, side: usize, xs: &[Scalar]) -> Vec<Scalar> {
        context
            .arena
            .instantiate(xs, &self.scope.args[side], &mut |_, source, column| Some(self.cols[side][source][column]))
    }

    fn extend(&mut self, context: &mut Context, paired: usize, joined: &Qpsr, then: Then) -> bool {
        let Some(&own) = self.order.get(paired) else { return self.finish(context, joined, then) };
        let arms = self.arms;
        for other in self.candidates(context, own) {
            if self.tries >= MAX_PAIRINGS || !context.has_budget() || context.nesting >= MAX_NESTING {
                return false;
            }
            let positions = [own, other];
            let sources = [0, 1].map(|side| &arms[side].sources[positions[side]]);
            let mut scope = self.scope.child(positions);
            scope.args = [0, 1].map(|side| self.evaluate(context, side, &sources[side].args));
            if sources.iter().any(|source| !source.args.is_empty()) {
                scope.outer.absorb(joined);
            }
            self.partner[other] = Some(own);
            context.nesting += 1;
            let found = context.veri_card(
                sources,
                &|context| context.source_name(arms[0], own),
                &scope,
                &mut |context, qpsr| {
                    let mut joined = joined.clone();
                    joined.absorb(&qpsr);
                    [self.cols[0][own], self.cols[1][other]] = qpsr.cols;
                    self.extend(context, paired + 1, &joined, then)
                },
            );
            context.nesting -= 1;
            if found {
                return true;
            }
            self.partner[other] = None;
        }
        self.tries += usize::from(paired + 1 < self.order.len());
        false
    }

    fn finish(&mut self, context: &mut Context, joined: &Qpsr, then: Then) -> bool {
        self.tries += 1;
        let filters = [0, 1].map(|side| self.evaluate(context, side, &self.arms[side].filter));
        let question = "Can one query keep a joined row that the other drops?";
        let obligation =
            context.ask_within(Claim { question, form: ClaimForm::SameTruth(filters.clone()) }, self.scope, joined);
        let step =
            Step::new(&VERI_SPJ, "The conditions keep the same rows", self.scope.paths).asking([obligation.clone()]);
        if !obligation.holds() {
            context.log.fail(step, "the two conditions may keep different rows", self.arms.map(|arm| arm.label.span));
            return false;
        }
        let mut qpsr = joined.clone();
        qpsr.cond.extend(filters[0].iter().chain(filters[1].iter().filter(|test| !filters[0].contains(test))));
        qpsr.cols = [0, 1].map(|side| self.evaluate(context, side, &self.arms[side].outputs));
        context.proceed(step, qpsr, then)
    }
}

impl Context<'_> {
    pub(super) fn veri_spj(&mut self, arms: [&Spj; 2], scope: &Scope, then: Then) -> bool {
        let count = arms[0].sources.len();
        if count != arms[1].sources.len() {
            let step = Step::new(&VERI_SPJ, "Pair off the inputs", scope.paths);
            self.log.fail(step, "the queries join different numbers of inputs", arms.map(|arm| arm.label.span));
            return false;
        }
        let (order, cols) = (connected_order(self, arms[0]), [vec![Vec::new(); count], vec![Vec::new(); count]]);
        Pairing { arms, scope, order, partner: vec![None; count], cols, tries: 0 }.extend(
            self,
            0,
            &Qpsr::default(),
            then,
        )
    }
}
