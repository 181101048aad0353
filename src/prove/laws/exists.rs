//! EXISTS: a true one has a witness, and a false one has none among the rows at hand.

use super::{Agenda, Law, Urgency, extremes};
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::unf::{Fold, Named, Scalar, Spj};

/// How many instances of one EXISTS a round may add. A wrong guess of the solver's can make very many look needed.
const MAX_INSTANCES: usize = 6;

/// What the budget is charged for looking up a condition that was tried before.
const REPEATED_TEST_WORK: u64 = 3;

static WITNESS: Named =
    Named { name: "witness", why: "If a sub-query has a row, there are table rows that produce it." };

static INSTANCE: Named =
    Named { name: "instance", why: "If rows at hand pass a sub-query's conditions, the sub-query is not empty." };

/// The search for rows of the round that may pass one arm's conditions.
struct Matcher<'a> {
    atom: usize,
    arm: &'a Spj,
    args: &'a [Scalar],
    /// The conditions that can be tested once so many sources have their rows.
    tests: Vec<Vec<Scalar>>,
    /// The arm's position, if the EXISTS is false and instances are sought. Otherwise the search is for a witness.
    denied: Option<usize>,
    /// The youngest generation of rows to try.
    youngest: usize,
    wanted: usize,
    found: Vec<(Vec<usize>, usize)>,
}

impl<'a> Matcher<'a> {
    fn new(
        context: &Context,
        atom: usize,
        arm: &'a Spj,
        args: &'a [Scalar],
        denied: Option<usize>,
        youngest: usize,
    ) -> Matcher<'a> {
        let mut tests = vec![Vec::new(); arm.sources.len() + 1];
        for &test in &arm.filter {
            tests[context.arena.columns_in([test]).iter().map(|(source, _)| source + 1).max().unwrap_or(0)].push(test);
        }
        let wanted = if denied.is_some() { MAX_INSTANCES } else { 1 };
        Matcher { atom, arm, args, tests, denied, youngest, wanted, found: Vec::new() }
    }

    fn extend(
        &mut self,
        session: &mut Session,
        context: &mut Context,
        round: &mut Round,
        rows: &mut Vec<usize>,
        generation: usize,
    ) {
        // A witness must be known to pass. An instance is needless only if it fails for a reason that the round holds
        // to the laws: a sub-query outside the round has whatever value the solver happened to give it.
        let mut passes = |session: &mut Session, context: &mut Context, test: Scalar| match session
            .truth(context, round, test, generation)
        {
            Some(true) => true,
            Some(false) => self.denied.is_some() && !session.covers(context, round, test),
            None => self.denied.is_some(),
        };
        if !rows.is_empty() {
            let same_source = same_source(context, self.arm, rows, self.args);
            if !passes(session, context, same_source) {
                return;
            }
        }
        for &test in &self.tests[rows.len()] {
            context.arena.charge(REPEATED_TEST_WORK);
            let test = *(session.tested.entry((self.atom, test, rows[..].into())))
                .or_insert_with(|| context.rows.evaluate(&mut context.arena, &[test], rows, self.args)[0]);
            if !passes(session, context, test) {
                return;
            }
        }
        let Some(source) = self.arm.sources.get(rows.len()) else {
            if self.denied.is_none_or(|arm| !session.applied.contains(&Law::Instance(self.atom, arm, rows.clone()))) {
                self.found.push((rows.clone(), generation));
            }
            return;
        };
        for index in 0..round.rows.len() {
            let row = round.rows[index];
            let born = session.rows[&row].generation;
            if context.rows.source(row).is_some_and(|of| of.relation == source.relation) && born <= self.youngest {
                if self.found.len() >= self.wanted || !context.has_budget() {
                    return;
                }
                rows.push(row);
                self.extend(session, context, round, rows, generation.max(born));
                rows.pop();
            }
        }
    }
}

/// Whether the last of `rows` comes from its source with the arguments that the arm gives it.
fn same_source(context: &mut Context, arm: &Spj, rows: &[usize], args: &[Scalar]) -> Scalar {
    let last = rows.len() - 1;
    let wanted = context.rows.evaluate(&mut context.arena, &arm.sources[last].args, rows, args);
    let actual = context.rows.source(rows[last]).map_or(&[][..], |source| &source.args);
    let tests: Vec<Scalar> = wanted.iter().zip(actual).map(|(&a, &b)| context.arena.interchangeable(a, b)).collect();
    context.arena.and(tests)
}

/// When `rows` exist and are a row of `arm`.
fn produces(context: &mut Context, arm: &Spj, rows: &[usize], args: &[Scalar]) -> Scalar {
    let mut tests = context.rows.evaluate(&mut context.arena, &arm.filter, rows, args);
    for (index, &row) in rows.iter().enumerate() {
        tests.extend([context.present(row), same_source(context, arm, &rows[..=index], args)]);
    }
    context.arena.and(tests)
}

/// The round's EXISTS atoms that have this truth value.
pub(super) fn with_truth(session: &Session, context: &Context, round: &mut Round, truth: bool) -> Vec<usize> {
    let Round { model, atoms, .. } = round;
    let is_exists =
        |&atom: &usize| matches!(context.arena.as_subquery(session.atoms[atom].scalar), Some((Fold::Exists, ..)));
    let has_truth =
        |&atom: &usize| model.truth(&session.encoder.terms, session.atoms[atom].sym.value).unwrap_or(false) == truth;
    atoms.iter().copied().filter(is_exists).filter(has_truth).collect()
}

/// Rests each true EXISTS that has no witness on rows at hand that satisfy it, if there are any. It needs none then.
pub fn reuse_witnesses(session: &mut Session, context: &mut Context, round: &mut Round) {
    for atom in with_truth(session, context, round, true) {
        let Some((_, body, args)) = context.arena.as_subquery(session.atoms[atom].scalar) else { continue };
        if session.atoms[atom].witness.is_some() || round.satisfied.contains(&atom) {
            continue;
        }
        for arm in &context.arena.body(body).arms {
            let mut matcher = Matcher::new(context, atom, arm, &args, None, usize::MAX);
            matcher.extend(session, context, round, &mut Vec::new(), session.atoms[atom].generation);
            if let Some((rows, generation)) = matcher.found.pop() {
                let reason = produces(context, arm, &rows, &args);
                let reason = session.encode(context, reason, generation);
                session.justify(round, reason);
                round.satisfied.push(atom);
                break;
            }
        }
    }
}

pub(super) fn propose(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    for atom in with_truth(session, context, round, true) {
        if !round.satisfied.contains(&atom) {
            let generation = session.atoms[atom].generation;
            agenda.offer(session, Law::Witness(atom), generation, Urgency::Witness);
            if agenda.wants(generation, Urgency::Unlikely)
                && extremes::descent(context, session.atoms[atom].scalar).is_some()
            {
                agenda.offer(session, Law::Farthest(atom), generation, Urgency::Unlikely);
            }
        }
    }
    let mut denied = with_truth(session, context, round, false);
    denied.sort_by_key(|&atom| session.atoms[atom].generation);
    for atom in denied {
        let born = session.atoms[atom].generation;
        let Some((_, body, args)) = context.arena.as_subquery(session.atoms[atom].scalar) else { continue };
        if !agenda.wants(born, Urgency::Direct) {
            break;
        }
        for (position, arm) in context.arena.body(body).arms.iter().enumerate() {
            let mut matcher = Matcher::new(context, atom, arm, &args, Some(position), agenda.best.0);
            matcher.extend(session, context, round, &mut Vec::new(), born);
            for (rows, generation) in matcher.found {
                agenda.offer(session, Law::Instance(atom, position, rows), generation, Urgency::Direct);
            }
        }
    }
}

pub(super) fn witness(session: &mut Session, context: &mut Context, atom: usize) {
    let (scalar, generation) = (session.atoms[atom].scalar, session.atoms[atom].generation + 1);
    let Some((_, body, args)) = context.arena.as_subquery(scalar) else { return };
    let (mut all_rows, mut ways) = (Vec::new(), Vec::new());
    for arm in &context.arena.body(body).arms {
        let (rows, conditions) = context.witness(arm, &args);
        all_rows.extend(rows);
        ways.push(context.arena.and(conditions));
    }
    all_rows.iter().for_each(|&row| session.meet(row, generation, Vec::new()));
    let some_way = context.arena.or(ways);
    let some_way = session.encode(context, some_way, generation);
    let law = session.encoder.terms.implies(session.atoms[atom].sym.value, some_way);
    session.state(&WITNESS, vec![scalar], law);
    session.atoms[atom].witness = Some((all_rows, some_way));
}

pub(super) fn instance(
    session: &mut Session,
    context: &mut Context,
    atom: usize,
    arm: usize,
    rows: Vec<usize>,
    generation: usize,
) {
    let scalar = session.atoms[atom].scalar;
    let Some((_, body, args)) = context.arena.as_subquery(scalar) else { return };
    let premise = produces(context, &context.arena.body(body).arms[arm], &rows, &args);
    let premise = session.encode(context, premise, generation);
    let law = session.encoder.terms.implies(premise, session.atoms[atom].sym.value);
    let subjects = [scalar].into_iter().chain(rows.iter().map(|&row| context.present(row))).collect();
    session.state(&INSTANCE, subjects, law);
    session.atoms[atom].instances.push((rows, premise));
}
