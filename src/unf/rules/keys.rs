//! Rules that rest on keys, and on duplicates that nobody counts.

use super::{Rewrite, Rule, Site};
use crate::plan::AggregateFunction;
use crate::unf::{AggregateSpec, Arena, Capture, Goal, Kind, Level, Named, Node, Op, Scalar, Spj, Unf};

pub static DROP_DISTINCT: Rule = Rule {
    about: Named {
        name: "drop-distinct",
        why: "What reads this result only asks which rows it has, so removing duplicates first changes nothing.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(drop_distinct),
};

/// `EXISTS (SELECT DISTINCT a FROM t)` becomes `EXISTS (SELECT a FROM t)`.
/// Under COUNT or SUM the duplicates matter.
fn drop_distinct(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let source = site.source(index);
    let Kind::Aggregate { keys, grouped: true, .. } = *arena.kind(source) else { return None };
    if site.goal != Goal::Set || site.spj.columns_read(arena, index).last().is_some_and(|&column| column >= keys) {
        return None;
    }
    let unread = site.nulls(arena, index).split_off(keys);
    let rows = arena.input(source).map(|arm| arm.with_outputs([&arm.outputs[..keys], &unread].concat()));
    Some(site.replace(arena, index, &rows))
}

pub static UNGROUP_ON_KEY: Rule = Rule {
    about: Named {
        name: "ungroup-on-key",
        why: "The grouping columns hold a key, so each group is one row and nothing needs grouping.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(ungroup_on_key),
};

/// `SELECT id, SUM(pay) FROM emp GROUP BY id` becomes `SELECT id, pay FROM emp`.
/// A nullable UNIQUE column is no key: its NULLs share one group.
fn ungroup_on_key(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let relation = arena.relation(site.source(index).relation).clone();
    let Kind::Aggregate { keys, grouped: true, calls } = &relation.kind else { return None };
    let input = arena.body(relation.inputs[0]);
    if calls.iter().any(|call| call.opaque.is_some()) || !arena.is_key(&input, 0..*keys) {
        return None;
    }
    let rows = input.map(|arm| {
        let results: Vec<Scalar> = calls.iter().map(|call| of_one_row(arena, call, &arm.outputs)).collect();
        arm.with_outputs([&arm.outputs[..*keys], &results].concat())
    });
    Some(site.replace(arena, index, &rows))
}

fn of_one_row(arena: &mut Arena, call: &AggregateSpec, row: &[Scalar]) -> Scalar {
    if call.function != AggregateFunction::Count {
        return row[call.args[0]];
    }
    let present: Vec<Scalar> = call.args.iter().map(|&column| arena.not_null(row[column])).collect();
    let branches = [arena.and(present), arena.int(1), arena.int(0)];
    arena.case(&branches)
}

pub static JOIN_AS_EXISTS: Rule = Rule {
    about: Named {
        name: "join-as-exists",
        why: "The join fixes every column of a DISTINCT input, so it finds one row or none, and only asks whether there is one.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Source(join_as_exists),
};

/// `r JOIN (SELECT DISTINCT a FROM s) d ON d.a = r.b` becomes `r WHERE EXISTS (SELECT 1 FROM s WHERE a = r.b)`.
/// With a second column that the join leaves free, a row of `r` may find several.
fn join_as_exists(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let source = Some(site.source(index)).filter(|source| arena.kind(source).is_distinct())?;
    let later_args = site.spj.sources[index..].iter().flat_map(|source| source.args.iter().copied());
    let mut values = Vec::new();
    for column in arena.columns(source.relation, index) {
        let is_given =
            |&x: &Scalar| arena.as_column(x).is_none_or(|(of, _)| of != index) && arena.written_alike(x, column);
        values.push(arena.equal_leaves(site.spj, column).into_iter().find(is_given)?);
    }
    if arena.sources_in(values.iter().copied()).is_empty() || arena.sources_in(later_args).contains(&index) {
        return None;
    }
    for value in &mut values {
        if let Some((other, column)) = arena.as_column(*value).filter(|&(other, _)| other > index) {
            *value = arena.moved(*value, other - 1, column);
        }
    }
    let mut capture = Capture::after(&source.args);
    let wanted = capture.params(arena, &values);
    let equal_rows = arena.matching(&arena.input(source), &wanted);
    let filter = vec![arena.exists(&equal_rows, &capture.args)];
    Some(arena.splice(site.spj, index, Spj { filter, outputs: values, ..Spj::default() }).into())
}

pub static SELF_JOIN_ON_KEY: Rule = Rule {
    about: Named {
        name: "self-join-on-key",
        why: "Two copies of a table that agree on a key are on the same row, so one copy is enough.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Arm(self_join_on_key),
};

/// `FROM emp a, emp b WHERE a.id = b.id` becomes `FROM emp a`.
/// On a nullable UNIQUE column the join also drops the rows with a NULL, so `a.id = a.id` stays in the filter.
fn self_join_on_key(arena: &mut Arena, site: &Site) -> Option<Unf> {
    let sources = &site.spj.sources;
    let equated: Vec<(usize, usize, usize)> = (site.spj.filter.iter())
        .filter_map(|&test| {
            let Node::Call(Op::Eq, args) = arena.node(test) else { return None };
            let ((a, column), (b, other)) = (arena.as_column(args[0])?, arena.as_column(args[1])?);
            (a != b && column == other && sources[a].relation == sources[b].relation).then_some((
                a.min(b),
                a.max(b),
                column,
            ))
        })
        .collect();
    let &(kept, dropped, _) = equated.iter().find(|&&(a, b, _)| {
        let Kind::Table(table) = arena.kind(&sources[a]) else { return false };
        arena.catalog[*table].keys.iter().any(|key| key.columns.iter().all(|&column| equated.contains(&(a, b, column))))
    })?;
    let outputs = arena.columns(sources[kept].relation, kept);
    Some(arena.splice(site.spj, dropped, Spj { outputs, ..Spj::default() }).into())
}
