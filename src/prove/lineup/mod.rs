//! Lines up the rows of several totals, so that their sum can be taken row by row.
//!
//! Give each total an index with values from one common space. The sum of the totals is then the sum, over all points
//! of that space, of what each total adds there. If it is not 0, it is not 0 at some point, and that is a question
//! about a few rows. Any choice of indexes is sound.

mod groups;
mod sum;

use std::rc::Rc;

use groups::{Fit, Group, groups};
pub use sum::Sum;

use super::Context;
use super::tableau::{Origin, Tableau};
use crate::plan::Value;
use crate::unf::{Capture, Fold, Node, Scalar, Shape};

/// Lining up is cubic in the number of totals, and in the number of sources that each joins.
const MAX_MEMBERS: usize = 100;
const MAX_COMPONENTS: usize = 200;

/// One total of a sum.
#[derive(Clone)]
pub struct Member {
    tableau: Rc<Tableau>,
    args: Vec<Scalar>,
    factor: Scalar,
    positive: bool,
}

fn members(context: &mut Context, sum: &Sum) -> Option<Vec<Member>> {
    let member = |&(total, factor): &(Scalar, Scalar)| {
        let (_, body, args) = context.arena.as_subquery(total)?;
        let positive = context.arena.as_const(factor)?.compare(&Value::Int(0)).is_gt();
        let tableau = context
            .tableaux
            .of(&mut context.arena, body)
            .filter(|tableau| tableau.components.len() <= MAX_COMPONENTS)?;
        Some(Member { tableau, args, factor, positive })
    };
    sum.totals.iter().map(member).collect()
}

/// `None` if two sums read nothing in common; otherwise whether they seem to add up the same thing.
pub fn resemblance(context: &mut Context, a: &Sum, b: &Sum) -> Option<bool> {
    let (a, b) = (members(context, a)?, members(context, b)?);
    let pairs = || a.iter().flat_map(|a| b.iter().map(move |b| (&a.tableau, &b.tableau)));
    let related =
        pairs().any(|(a, b)| a.components.iter().any(|a| b.components.iter().any(|b| shares(&a.origins, &b.origins))));
    let alike = pairs().any(|(a, b)| {
        let same_weight =
            a.weight_origins.is_empty() && b.weight_origins.is_empty() || shares(&a.weight_origins, &b.weight_origins);
        let same_ties =
            a.tied_origins.is_empty() || b.tied_origins.is_empty() || shares(&a.tied_origins, &b.tied_origins);
        same_weight && same_ties && !Rc::ptr_eq(a, b)
    });
    related.then_some(alike)
}

fn shares(a: &[Origin], b: &[Origin]) -> bool {
    a.iter().any(|origin| b.contains(origin))
}

/// What a group of totals adds at one point, whose coordinates are fresh variables.
pub struct Part {
    pub amount: Scalar,
    /// True if two rows of some total share a point. `amount` then says nothing.
    pub ambiguous: Scalar,
    /// What the group adds at one known point, which `amount` leaves out.
    pub set_aside: Scalar,
}

/// Whether some total of the sum stops just short of a given row, or just after it, as a running total does.
pub fn has_edge(context: &mut Context, sum: &Sum) -> bool {
    members(context, sum).is_some_and(|members| members.iter().any(|member| !member.tableau.edges.is_empty()))
}

/// The point of a group's space that lies on the edge of one of its totals: the totals may differ just there.
fn edge_point(context: &mut Context, members: &[Member], group: &Group) -> Option<Vec<Scalar>> {
    group.members.iter().filter(|(_, index, _)| !index.is_empty()).find_map(|(member, index, _)| {
        let Member { tableau, args, .. } = &members[*member];
        let coordinate = |&value: &Scalar| {
            let (source, column) = context.arena.as_column(value)?;
            let edges = || {
                tableau
                    .edges
                    .iter()
                    .filter(|(own, _)| context.arena.as_column(*own).is_some_and(|(of, _)| of == source))
            };
            let (own, given) = *edges().find(|(own, _)| *own == value).or_else(|| edges().next())?;
            let given = context.arena.fill(given, args);
            let relation = tableau.spj.sources[source].relation;
            match *context.arena.node(given) {
                _ if own == value => Some(given),
                Node::Var { row, .. } if context.rows.source(row)?.relation == relation => {
                    Some(context.rows.var(&mut context.arena, row, column))
                }
                _ => None,
            }
        };
        index.iter().map(coordinate).collect()
    })
}

/// Parts such that, unless one is ambiguous, the sum is above (or below) all that is set aside only if, for some values
/// of the fresh variables, one of them is above (or below) 0. `None` if there is no such `variant`.
pub fn parts(context: &mut Context, sum: &Sum, variant: usize, sets_aside: bool) -> Option<Vec<Part>> {
    let members = members(context, sum).filter(|members| members.len() <= MAX_MEMBERS && context.has_budget())?;
    let groups = groups(&mut context.arena, &members, variant)?;
    let mut parts = Vec::new();
    let mut rest = sum.rest.clone();
    for group in groups {
        let (leader, model, _) = &group.members[0];
        let shape = |at: usize| {
            let shapes = group.members.iter().map(|(_, index, _)| context.arena.shape(index[at]));
            shapes.fold(context.arena.shape(model[at]).clone(), |all: Shape, shape| all.either(shape))
        };
        let shapes = (0..model.len()).map(shape).collect();
        let (_, point) = context.free_row(shapes, |context, at| {
            format!("some {}", context.name_in(&members[*leader].tableau.spj, model[at]))
        });
        let edge = sets_aside.then(|| edge_point(context, &members, &group)).flatten();
        let (arena, mut at_edge) = (&mut context.arena, Vec::new());
        let mut amounts = if point.is_empty() { std::mem::take(&mut rest) } else { Vec::new() };
        let mut clashes = Vec::new();
        for (member, index, fit) in &group.members {
            let Member { tableau, args, factor, .. } = &members[*member];
            let amount = tableau.amount_at(arena, index, &point, args);
            amounts.push(arena.mul(amount, *factor));
            if let Some(edge) = &edge {
                let amount = tableau.amount_at(arena, index, edge, args);
                at_edge.push(arena.mul(amount, *factor));
            }
            clashes.extend(
                (*fit == Fit::Unproved && !tableau.is_index(arena, index))
                    .then(|| tableau.two_rows(arena, index, args)),
            );
        }
        let on_edge = edge.map_or(Scalar::FALSE, |edge| arena.same_rows(&point, &edge));
        let branches = [on_edge, arena.int(0), arena.add_all(&amounts)];
        parts.push(Part {
            amount: arena.case(&branches),
            ambiguous: arena.or(clashes),
            set_aside: arena.add_all(&at_edge),
        });
    }
    if !rest.is_empty() {
        let (amount, set_aside) = (context.arena.add_all(&rest), context.arena.int(0));
        parts.push(Part { amount, ambiguous: Scalar::FALSE, set_aside });
    }
    Some(parts)
}

/// For two counts: whether the first has a row that the second has not, and the reverse, with their rows lined up.
pub fn unmatched(context: &mut Context, counts: [Scalar; 2]) -> Option<[Scalar; 2]> {
    let is_count = |x: Scalar| matches!(context.arena.as_subquery(x), Some((Fold::Total, body, _)) if context.arena.is_count(body));
    if !counts.into_iter().all(is_count) {
        return None;
    }
    let difference = context.arena.subtract(counts[0], counts[1]);
    let sum = Sum::of(&mut context.arena, difference);
    let members = members(context, &sum)?;
    let arena = &mut context.arena;
    let groups = groups(arena, &members, 0)?;
    let [Group { members: lined_up }] = &groups[..] else { return None };
    if lined_up.len() != 2 || lined_up.iter().any(|(.., fit)| *fit == Fit::Unproved) {
        return None;
    }
    let first = usize::from(!members[lined_up[0].0].positive);
    Some([first, 1 - first].map(|side| {
        let [(own, own_index), (other, other_index)] =
            [side, 1 - side].map(|side| (&members[lined_up[side].0], &lined_up[side].1));
        let mut capture = Capture::after(&own.args);
        let other_args = capture.params(arena, &other.args);
        let (amount, zero) = (other.tableau.amount_at(arena, other_index, own_index, &other_args), arena.int(0));
        let missing = arena.eq(amount, zero);
        let rows = own.tableau.spj.clone().filtered(arena, [missing]);
        let rows = arena.without_distinct(&rows.into());
        arena.exists(&rows, &capture.args)
    }))
}
