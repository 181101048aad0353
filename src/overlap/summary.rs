//! From classes of parts to the report.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::classes::Classes;
use super::parts::{Part, is_bare_scan};
use super::read::Workload;
use crate::report::{Figures, Overlap, Shared, Use};

/// `as_bags` sorts all the parts, and `otherwise` the whole queries under another semantics, if one was chosen.
pub fn report(workload: Workload, as_bags: &Classes, otherwise: Option<&Classes>) -> Overlap {
    let Workload { locations, unread, parts, whole_queries } = workload;
    let mut figures = Figures::default();
    for sorted in [Some(as_bags), otherwise].into_iter().flatten() {
        figures.pairs_compared += sorted.compared;
        figures.pairs_undecided += sorted.undecided;
    }
    let mut count = |members: &[usize], pairs: &dyn Fn(&[usize]) -> u64| {
        let plain: Vec<usize> =
            members.iter().copied().filter(|&part| !as_bags.profiles[part].join_or_aggregate).collect();
        figures.equivalent_pairs += pairs(members);
        figures.pairs_with_join_or_aggregate += pairs(members) - pairs(&plain);
        figures.highest_frequency = figures.highest_frequency.max(queries_of(&parts, members).len());
    };

    let mut classes = Vec::new();
    for members in groups(&otherwise.unwrap_or(as_bags).leaders[..whole_queries]) {
        count(&members, &|members| pairs(members.len()));
        classes.push(queries_of(&parts, &members));
    }
    let mut shared = Vec::new();
    for mut members in groups(&as_bags.leaders) {
        members.retain(|&part| !is_bare_scan(&parts[part].query.plan));
        members.sort_by_key(|&part| (parts[part].number, parts[part].span.start));
        if is_news(&parts, &members, &as_bags.leaders) {
            count(&members, &|members| subquery_pairs(&parts, members));
            shared.push(describe(&parts, &members, as_bags));
        }
    }
    classes.sort_by_key(|class| (Reverse(class.len()), class[0]));
    shared.sort_by_key(|shared| (Reverse(shared.saving), shared.uses[0].query, shared.uses[0].span.start));

    let mut overlapping: BTreeSet<usize> = classes.iter().flatten().copied().collect();
    figures.queries_in_classes = overlapping.len();
    overlapping.extend(shared.iter().flat_map(|shared| &shared.uses).map(|used| used.query));
    figures.queries_with_overlap = overlapping.len();
    Overlap { queries: locations.len(), classes, shared, unread, locations, figures, notes: Vec::new() }
}

/// The positions that share a leader with another.
fn groups(leaders: &[usize]) -> Vec<Vec<usize>> {
    let mut positions: Vec<usize> = (0..leaders.len()).collect();
    positions.sort_by_key(|&position| leaders[position]);
    positions.chunk_by(|&a, &b| leaders[a] == leaders[b]).filter(|group| group.len() > 1).map(<[_]>::to_vec).collect()
}

/// The members are in the workload's order.
fn queries_of(parts: &[Part], members: &[usize]) -> Vec<usize> {
    let mut numbers: Vec<usize> = members.iter().map(|&part| parts[part].number).collect();
    numbers.dedup();
    numbers
}

/// Whether the members are in different queries, and say more than is reported of the parts around them.
fn is_news(parts: &[Part], members: &[usize], leaders: &[usize]) -> bool {
    let own = members.first().map(|&part| leaders[part]);
    // A whole query is its own surrounding, and a part inside an equivalent one adds nothing to it.
    let around = |&part: &usize| leaders[parts[part].parent.unwrap_or(part)];
    let surroundings: BTreeSet<usize> = members.iter().map(around).collect();
    queries_of(parts, members).len() > 1
        && surroundings.len() > 1
        && surroundings.iter().any(|&class| Some(class) != own)
}

fn describe(parts: &[Part], members: &[usize], classes: &Classes) -> Shared {
    let nested =
        |part: usize| parts[part].parent.is_some_and(|around| classes.leaders[around] == classes.leaders[part]);
    let outermost = || members.iter().copied().filter(|&part| !nested(part));
    let sizes = || outermost().map(|part| classes.profiles[part].size);
    Shared {
        saving: sizes().sum::<usize>() - sizes().min().unwrap_or(0),
        join_or_aggregate: members.iter().any(|&part| classes.profiles[part].join_or_aggregate),
        uses: outermost().map(|part| Use { query: parts[part].number, span: parts[part].span }).collect(),
    }
}

/// The pairs that are in different queries, but for those of two whole queries, which their class counts.
fn subquery_pairs(parts: &[Part], members: &[usize]) -> u64 {
    let in_one_query = members.chunk_by(|&a, &b| parts[a].number == parts[b].number).map(|run| pairs(run.len()));
    let whole = members.iter().filter(|&&part| parts[part].parent.is_none()).count();
    pairs(members.len()) - in_one_query.sum::<u64>() - pairs(whole)
}

fn pairs(count: usize) -> u64 {
    count as u64 * (count as u64).saturating_sub(1) / 2
}
