//! Groups that each belong to one row of a table: their *owner*.

use super::aggregates::as_subquery;
use super::{Rewrite, Rule, Site};
use crate::unf::{Arena, Capture, Dependencies, Kind, Level, Named, Rewriter, Scalar, Source, Spj, Unf, Uses};

pub static GROUP_PER_ROW: Rule = Rule {
    about: Named {
        name: "group-per-row",
        why: "Grouping by a table's key makes one group for each of its rows that joins with anything, so each aggregate is a sub-query about that row.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Source(group_per_row),
};

/// `SELECT d.id, COUNT(*) FROM d JOIN e ON e.d = d.id GROUP BY d.id` becomes
/// `SELECT id, (SELECT COUNT(*) FROM e WHERE e.d = d.id) FROM d WHERE EXISTS (SELECT 1 FROM e WHERE e.d = d.id)`.
/// Grouping by `d.name` puts several rows of `d` in one group.
///
/// The keys determine the owners' rows and are computed from them, so groups and owners correspond one to one. Keys
/// that are constant need no owner.
fn group_per_row(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let relation = arena.relation(site.source(index).relation).clone();
    let Kind::Aggregate { keys, grouped: true, calls } = &relation.kind else { return None };
    let input = arena.body(relation.inputs[0]);
    let owners = owners(arena, &input, *keys)?;
    let mut groups = Spj { label: site.spj.label.clone(), ..Spj::default() };
    let owned: Vec<Vec<Scalar>> =
        owners[0].iter().map(|&owner| groups.join(arena, input.arms[0].sources[owner].clone())).collect();

    let arms = || input.arms.iter().zip(&owners);
    for key in 0..*keys {
        let mut values = arms().map(|(arm, owners)| on_owners(arena, arm, owners, arm.outputs[key]));
        let first = values.next()??;
        groups.outputs.push(values.all(|value| value == Some(first)).then_some(first)?);
    }
    let own_tests: Vec<Vec<Option<Scalar>>> =
        arms().map(|(arm, owners)| arm.filter.iter().map(|&test| moved_out(arena, owners, test)).collect()).collect();
    let is_common = |test: &Option<Scalar>| test.is_some() && own_tests.iter().all(|tests| tests.contains(test));

    let mut capture = Capture::after(&site.params(arena, index));
    let owned: Vec<Vec<Scalar>> = owned.iter().map(|row| capture.params(arena, row)).collect();
    let mut members = Unf::default();
    for ((arm, owners), tests) in arms().zip(&own_tests) {
        let filter = arm.filter.iter().zip(tests).filter(|(_, own)| !is_common(own)).map(|(&test, _)| test).collect();
        let mut rest = Spj { filter, ..arm.clone() };
        let mut last_first: Vec<_> = owners.iter().zip(&owned).collect();
        last_first.sort_by_key(|(owner, _)| std::cmp::Reverse(**owner));
        for (&owner, row) in last_first {
            rest = arena.splice(&rest, owner, Spj { outputs: row.clone(), ..Spj::default() });
        }
        members.arms.push(rest);
    }
    for (call, shape) in calls.iter().zip(&relation.columns[*keys..]) {
        groups.outputs.push(as_subquery(arena, call, &members, &capture.args, shape));
    }
    let any = arena.exists(&members, &capture.args);
    let groups =
        groups.filtered(arena, own_tests[0].iter().filter(|own| is_common(own)).flatten().copied().chain([any]));
    Some(site.replace(arena, index, &groups.into()))
}

/// For each arm, the positions of the owners among its sources. Where there are several arms, the same grouping
/// columns hold an owner's key in all of them.
fn owners(arena: &Arena, input: &Unf, keys: usize) -> Option<Vec<Vec<usize>>> {
    let first = input.arms.first()?;
    if input.arms.len() == 1 {
        let known = Dependencies::of(arena, first, &first.outputs[..keys]);
        let owns = |&index: &usize| first.sources[index].args.is_empty() && known.determines_row(index);
        return Some(vec![(0..first.sources.len()).filter(owns).collect()]);
    }
    let mut owners = vec![Vec::new(); input.arms.len()];
    for (index, source) in first.sources.iter().enumerate().filter(|(_, source)| source.args.is_empty()) {
        let everywhere = total_keys(arena, source).into_iter().find_map(|key| {
            let holders: Vec<usize> = (key.iter())
                .map(|&column| (0..keys).find(|&at| holds(arena, first, at, (index, column))))
                .collect::<Option<_>>()?;
            let in_arm = |(arm, taken): (&Spj, &Vec<usize>)| {
                (0..arm.sources.len()).find(|&other| {
                    arm.sources[other] == *source
                        && !taken.contains(&other)
                        && holders.iter().zip(&key).all(|(&at, &column)| holds(arena, arm, at, (other, column)))
                })
            };
            input.arms.iter().zip(&owners).map(in_arm).collect::<Option<Vec<usize>>>()
        });
        owners.iter_mut().zip(everywhere.into_iter().flatten()).for_each(|(known, owner)| known.push(owner));
    }
    Some(owners)
}

/// Whether an output is always the same as a column of a source.
fn holds(arena: &Arena, arm: &Spj, output: usize, column: (usize, usize)) -> bool {
    arena.equal_leaves(arm, arm.outputs[output]).into_iter().any(|x| arena.as_column(x) == Some(column))
}

/// The lists of columns on which no two rows of a source are the same, NULLs included.
fn total_keys(arena: &Arena, source: &Source) -> Vec<Vec<usize>> {
    let relation = arena.relation(source.relation);
    match &relation.kind {
        Kind::Aggregate { keys, .. } => vec![(0..*keys).collect()],
        Kind::Table(table) => (arena.catalog[*table].keys.iter())
            .filter(|key| key.nulls_collide || key.columns.iter().all(|&column| !relation.columns[column].nullable))
            .map(|key| key.columns.clone())
            .collect(),
        _ => Vec::new(),
    }
}

/// `x` in an SPJ that reads only the owners, if it reads nothing else.
fn moved_out(arena: &mut Arena, owners: &[usize], x: Scalar) -> Option<Scalar> {
    let mut place = |arena: &mut Arena, x: Scalar| {
        let (source, column) = arena.as_column(x)?;
        Some(arena.moved(x, owners.iter().position(|&owner| owner == source)?, column))
    };
    let is_own = arena.sources_in([x]).iter().all(|source| owners.contains(source));
    is_own.then(|| Rewriter::new(Uses::COLUMNS, &mut place).scalar(arena, x))
}

/// The same, where another column may give way to an owner's or a parameter that equals it.
fn on_owners(arena: &mut Arena, arm: &Spj, owners: &[usize], x: Scalar) -> Option<Scalar> {
    let mut stand_in = |arena: &mut Arena, x: Scalar| {
        arena.as_column(x)?;
        arena.equal_leaves(arm, x).into_iter().find(|&other| {
            arena.as_column(other).is_none_or(|(source, _)| owners.contains(&source)) && arena.written_alike(x, other)
        })
    };
    let x = Rewriter::new(Uses::COLUMNS, &mut stand_in).scalar(arena, x);
    moved_out(arena, owners, x)
}
