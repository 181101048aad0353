//! Differences between two queries that a user may care about, and that the verdict ignores.

use crate::Semantics;
use crate::plan::{Column, Query};

/// How many columns one note lists.
const LISTED: usize = 4;

pub(super) fn compare(queries: [&Query; 2], semantics: Semantics) -> Vec<String> {
    let columns = queries.map(|query| &query.plan.columns[..query.width]);
    let mut notes = Vec::new();
    if columns[0].len() == columns[1].len() {
        notes.extend(differing("names", columns, |column| &column.name));
        notes.extend(differing("types", columns, |column| &column.ty));
    } else {
        let [first, second] = columns.map(<[Column]>::len);
        notes.push(format!("The queries return different numbers of columns: {first} and {second}."));
    }
    if semantics != Semantics::Ordered {
        notes.extend(ordering(queries));
    }
    notes
}

fn differing<T: PartialEq + std::fmt::Display>(
    aspect: &str,
    [first, second]: [&[Column]; 2],
    of: fn(&Column) -> &T,
) -> Option<String> {
    let pairs = first.iter().map(of).zip(second.iter().map(of)).zip(1..);
    let mut differences = pairs.filter(|((a, b), _)| a != b);
    let mut listed: Vec<String> =
        differences.by_ref().take(LISTED).map(|((a, b), n)| format!("`{a}` and `{b}` (column {n})")).collect();
    if let more @ 1.. = differences.count() {
        listed.push(format!("and {more} more"));
    }
    (!listed.is_empty()).then(|| format!("The column {aspect} differ: {}.", listed.join(", ")))
}

fn ordering([first, second]: [&Query; 2]) -> Option<String> {
    // A key that is not returned has no position to compare by, so nothing shows that the two agree.
    let hidden = first.order.iter().any(|&(column, _)| column >= first.width);
    let difference = match (first.order.is_empty(), second.order.is_empty()) {
        (true, true) => return None,
        (false, true) => "Only the first query has an ORDER BY",
        (true, false) => "Only the second query has an ORDER BY",
        (false, false) if first.order != second.order => "The queries' ORDER BY clauses differ",
        (false, false) if hidden => "The queries sort by values that they do not return",
        (false, false) => return None,
    };
    Some(format!("{difference}; the order of the rows counts only under ordered semantics."))
}
