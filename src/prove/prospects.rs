//! How much of its budget a deep attempt deserves. This decides only how soon it gives up.

use crate::plan::{AggregateFunction, Op, Query, WindowFunction};
use crate::unf::{Arena, Fold, Unf, Uses};

/// What is left for an attempt that can hardly succeed: about as much as the quick one has.
const SLIM_SHARE: u64 = 64;

/// One part in how many.
///
/// No law relates an opaque aggregate, such as STDDEV, to anything but itself. If one query returns it and the other
/// never calls it, a proof can only show that no row has it, and that is soon seen or not at all.
pub fn share(arena: &Arena, forms: &[Unf; 2], queries: [&Query; 2]) -> u64 {
    let returns_unmatched = |side: usize| {
        let outputs = forms[side].arms.iter().flat_map(|arm| arm.outputs.iter().copied());
        arena.parts(outputs, Uses::SUBQUERIES).into_iter().any(|part| match arena.as_subquery(part) {
            Some((Fold::Opaque(index), ..)) => !calls(queries[1 - side], &arena.opaque_aggregate(index).function),
            _ => false,
        })
    };
    if returns_unmatched(0) || returns_unmatched(1) { SLIM_SHARE } else { 1 }
}

fn calls(query: &Query, function: &AggregateFunction) -> bool {
    query.plan.descendants().into_iter().any(|plan| match &plan.op {
        Op::Aggregate { calls, .. } => calls.iter().any(|call| call.function == *function),
        Op::Window { calls, .. } => {
            calls.iter().any(|call| matches!(&call.function, WindowFunction::Aggregate(other) if other == function))
        }
        _ => false,
    })
}
