//! What holds of rows: the schema's constraints, and where an operator's rows come from.

use super::{Agenda, Law, Urgency, exists, keys};
use crate::plan::{Table, TableId};
use crate::prove::Context;
use crate::prove::session::{Round, Session};
use crate::unf::{self, Capture, Kind, Label, Named, Scalar, Source};

static CHECK: Named =
    Named { name: "check", why: "No row makes a CHECK constraint false, though it may make it NULL." };

static FOREIGN_KEY: Named =
    Named { name: "foreign-key", why: "A row whose foreign key has no NULL in it has a parent row with those values." };

static ORIGIN: Named = Named { name: "row-origin", why: "Each row that this operator returns is a row of its input." };

pub(super) fn table_of<'c>(context: &Context<'c>, row: usize) -> Option<(TableId, &'c Table)> {
    match context.arena.kind(context.rows.source(row)?) {
        Kind::Table(table) => Some((*table, &context.arena.catalog[*table])),
        _ => None,
    }
}

pub(super) fn propose(session: &mut Session, context: &mut Context, round: &mut Round, agenda: &mut Agenda) {
    let sought = sought_tables(session, context, round);
    let rows = round.rows.clone();
    for (position, &row) in rows.iter().enumerate() {
        let generation = session.rows[&row].generation;
        for &other in &rows[..position] {
            keys::propose(session, context, round, agenda, [other, row]);
        }
        let Some((_, table)) = table_of(context, row) else {
            agenda.offer(session, Law::Origin(row), generation, Urgency::Likely);
            continue;
        };
        if !table.checks.is_empty() || table.foreign_keys.iter().any(|key| key.match_full) {
            agenda.offer(session, Law::Checks(row), generation, Urgency::Direct);
        }
        for (index, key) in table.foreign_keys.iter().enumerate() {
            let is_read = key.columns.iter().all(|&column| session.encoder.vars.contains_key(&(row, column)));
            let urgency = if is_read { Urgency::Witness } else { Urgency::Unlikely };
            let needed = sought.contains(&key.parent) && agenda.wants(generation, urgency);
            if needed
                && !session.applied.contains(&Law::Parent(row, index))
                && !has_parent(session, context, round, row, index)
            {
                agenda.offer(session, Law::Parent(row, index), generation, urgency);
            }
        }
    }
}

/// The tables in which some false EXISTS looks for rows.
fn sought_tables(session: &Session, context: &Context, round: &mut Round) -> Vec<TableId> {
    let mut tables = Vec::new();
    for atom in exists::with_truth(session, context, round, false) {
        let Some((_, body, _)) = context.arena.as_subquery(session.atoms[atom].scalar) else { continue };
        for source in context.arena.body(body).arms.iter().flat_map(|arm| &arm.sources) {
            match context.arena.kind(source) {
                Kind::Table(table) if !tables.contains(table) => tables.push(*table),
                _ => {}
            }
        }
    }
    tables
}

/// Asserts `formula` as a law about `row` that may bring in the rows `more`.
pub(super) fn state(
    session: &mut Session,
    context: &mut Context,
    law: &'static Named,
    row: usize,
    formula: Scalar,
    more: Vec<usize>,
) {
    let term = session.encode(context, formula, session.rows[&row].generation);
    let subjects = [row].iter().chain(&more).map(|&row| context.present(row)).collect();
    session.state(law, subjects, term);
    session.rows[&row].laws.push((more, term));
}

pub(super) fn checks(session: &mut Session, context: &mut Context, row: usize) {
    let Some((_, table)) = table_of(context, row) else { return };
    let values = context.rows.vars(&mut context.arena, row);
    let arena = &mut context.arena;
    let mut tests = Vec::new();
    for check in &table.checks {
        let broken = unf::lower_check(arena, &check.predicate, &values).map(|test| arena.not(test));
        tests.extend(broken.map(|broken| arena.fails(broken)));
    }
    for key in table.foreign_keys.iter().filter(|key| key.match_full) {
        let nulls: Vec<Scalar> = key.columns.iter().map(|&column| arena.is_null(values[column])).collect();
        tests.extend(nulls.windows(2).map(|pair| arena.same(pair[0], pair[1])));
    }
    let (all, present) = (context.arena.and(tests), context.present(row));
    let law = context.arena.implies(present, all);
    state(session, context, &CHECK, row, law, Vec::new());
}

/// When `parent` is the row that a foreign key of `row` names. `None` if their types compare in a way of their own.
fn refers(context: &mut Context, row: usize, key: usize, parent: usize) -> Option<Scalar> {
    let key = &table_of(context, row)?.1.foreign_keys[key];
    let mut tests = vec![context.present(parent)];
    for (&own, &theirs) in key.columns.iter().zip(&key.parent_columns) {
        let (x, y) =
            (context.rows.var(&mut context.arena, row, own), context.rows.var(&mut context.arena, parent, theirs));
        tests.push((context.arena.ty(x) == context.arena.ty(y)).then(|| context.arena.eq(x, y))?);
    }
    Some(context.arena.and(tests))
}

fn has_parent(session: &mut Session, context: &mut Context, round: &mut Round, row: usize, key: usize) -> bool {
    let Some((_, table)) = table_of(context, row) else { return false };
    round.rows.clone().into_iter().any(|parent| {
        table_of(context, parent).is_some_and(|(id, _)| id == table.foreign_keys[key].parent)
            && refers(context, row, key, parent)
                .is_some_and(|test| session.truth(context, round, test, 0) == Some(true))
    })
}

pub(super) fn parent(session: &mut Session, context: &mut Context, row: usize, index: usize) {
    let Some((id, table)) = table_of(context, row) else { return };
    let key = &table.foreign_keys[index];
    let source = Source { relation: context.arena.table(key.parent), args: Vec::new(), label: Label::default() };
    let parent = context.row_of(source, context.arena.catalog[key.parent].name.to_string());
    let Some(found) = refers(context, row, index, parent) else { return };
    let mut premises = vec![context.present(row)];
    for &column in &key.columns {
        let value = context.rows.var(&mut context.arena, row, column);
        premises.push(context.arena.not_null(value));
    }
    let premise = context.arena.and(premises);
    let law = context.arena.implies(premise, found);
    // A chain of foreign keys ends unless it comes back to a table, so only then does it count as a new generation.
    let child = &session.rows[&row];
    let chain = [&child.reached_from[..], &[id]].concat();
    session.meet(parent, child.generation + usize::from(chain.contains(&key.parent)), chain);
    state(session, context, &FOREIGN_KEY, row, law, vec![parent]);
}

pub(super) fn origin(session: &mut Session, context: &mut Context, row: usize) {
    let Some(source) = context.rows.source(row).cloned() else { return };
    let mut values = context.rows.vars(&mut context.arena, row);
    match context.arena.kind(&source) {
        Kind::Nested | Kind::Limit(_) | Kind::IntersectAll | Kind::ExceptAll => {}
        Kind::Aggregate { keys, grouped: true, .. } => values.truncate(*keys),
        Kind::Window { calls, .. } => values.truncate(values.len() - calls.len()),
        Kind::Aggregate { .. } | Kind::Table(_) | Kind::Padded | Kind::Recursive { .. } | Kind::Previous(_) => return,
    }
    let mut capture = Capture::after(&source.args);
    let params = capture.params(&mut context.arena, &values);
    let input = context.arena.input(&source);
    let same_rows = context.arena.matching(&input, &params);
    let (found, present) = (context.arena.exists(&same_rows, &capture.args), context.present(row));
    let law = context.arena.implies(present, found);
    state(session, context, &ORIGIN, row, law, Vec::new());
}
