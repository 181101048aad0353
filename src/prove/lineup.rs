//! Lines up the rows of several totals, so that their sum can be taken row by row.
//!
//! Give each total an index with values from one common space. The sum of the totals is then the sum, over all points
//! of that space, of what each total adds there. If it is not 0, it is not 0 at some point, and that is a question
//! about a few rows. Any choice of indexes is sound; the heuristics here only decide whether the proof succeeds.

use std::rc::Rc;

use super::Context;
use super::tableau::{Component, Origin, Tableau};
use crate::plan::Value;
use crate::unf::{Arena, Capture, Fold, Node, Op, Scalar, Shape};

/// How many candidate indexes of one total are examined.
const MAX_CANDIDATES: usize = 64;

/// Lining up is cubic in the number of totals, and in the number of sources that each joins.
const MAX_MEMBERS: usize = 100;
const MAX_COMPONENTS: usize = 200;

/// A linear combination of totals, with constant coefficients, and whatever else the expression adds.
#[derive(Default)]
pub struct Sum {
    pub totals: Vec<(Scalar, Scalar)>,
    pub rest: Vec<Scalar>,
}

impl Sum {
    /// `x` as a sum, which has its value wherever `x` is not NULL.
    pub fn of(arena: &mut Arena, x: Scalar) -> Sum {
        let mut sum = Sum::default();
        let mut pending = vec![(x, arena.int(1))];
        while let Some((x, factor)) = pending.pop() {
            let small = sum.totals.len() + sum.rest.len() + pending.len() < 2_000;
            match arena.as_call(x).filter(|_| small) {
                Some((Op::Add, args)) => pending.extend([(args[1], factor), (args[0], factor)]),
                Some((Op::Mul, args)) if arena.as_const(args[1]).is_some() => {
                    pending.push((args[0], arena.mul(factor, args[1])))
                }
                Some((Op::Sum, args)) => pending.push((args[1], factor)),
                Some((Op::Formed, args)) => pending.push((args[0], factor)),
                Some((Op::Sub(Fold::Total, _), _)) => match sum.totals.iter_mut().find(|(known, _)| *known == x) {
                    Some((_, known)) => *known = arena.add(*known, factor),
                    None => sum.totals.push((x, factor)),
                },
                _ => sum.rest.push(arena.mul(x, factor)),
            }
        }
        sum.totals.retain(|&(_, factor)| arena.as_const(factor) != Some(&Value::Int(0)));
        sum
    }

    /// The sum without a coefficient that all its totals share.
    pub fn without_constant_factor(mut self, arena: &mut Arena) -> Sum {
        if self.totals.windows(2).all(|pair| pair[0].1 == pair[1].1) {
            self.totals.iter_mut().for_each(|(_, factor)| *factor = arena.int(1));
        }
        self
    }

    /// The combination of totals, without the rest.
    pub fn of_totals(&self, arena: &mut Arena) -> Scalar {
        let terms: Vec<Scalar> = self.totals.iter().map(|&(total, factor)| arena.mul(total, factor)).collect();
        arena.add_all(&terms)
    }
}

/// One total of a sum.
#[derive(Clone)]
struct Member {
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

/// How far a member's index may stray from the one that it is lined up with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    SameOrigins,
    SameTypes,
    /// It is not known to tell the rows apart. The solver has to show that.
    Unproved,
}

/// Members that share one space of index values: that of the first one's own index.
struct Group {
    members: Vec<(usize, Vec<Scalar>, Fit)>,
}

struct Lineup<'a, 'c> {
    arena: &'a mut Arena<'c>,
    members: &'a [Member],
    variant: usize,
    /// Whether the variant made any choice differ from the first.
    varied: bool,
}

impl Lineup<'_, '_> {
    /// How well `component` of `member` stands for `model` of `leader`; `None` if it cannot.
    fn score(
        &mut self,
        (leader, model): (&Member, &Component),
        (member, component): (&Member, &Component),
        fit: Fit,
    ) -> Option<usize> {
        let related = shares(&model.origins, &component.origins);
        if self.arena.ty(model.value) != self.arena.ty(component.value) || fit == Fit::SameOrigins && !related {
            return None;
        }
        let mut marks = |member: &Member, component: &Component| -> Vec<_> {
            component
                .marks
                .iter()
                .map(|&(column, tie)| (column, tie.map(|tie| self.arena.fill(tie, &member.args))))
                .collect()
        };
        let (wanted, held) = (marks(leader, model), marks(member, component));
        let own = model.origins.first() == component.origins.first();
        let same_columns = wanted.iter().filter(|(column, _)| held.iter().any(|(other, _)| column == other)).count();
        let same_marks = wanted.iter().filter(|mark| held.contains(mark)).count();
        Some(
            1000 * usize::from(related)
                + usize::from(own)
                    * (100 + 2 * same_columns + 4 * same_marks + usize::from(wanted.len() == held.len())),
        )
    }

    /// The indexes of `member` that line up with the own index of `leader`, best first.
    fn candidates(&mut self, leader: usize, member: usize, fit: Fit) -> Vec<Vec<Scalar>> {
        let (leader, member) = (&self.members[leader], &self.members[member]);
        let mut partial: Vec<(usize, Vec<usize>)> = vec![(0, Vec::new())];
        for &model in &leader.tableau.index {
            let mut longer = Vec::new();
            for (at, component) in member.tableau.components.iter().enumerate() {
                let Some(score) = self.score((leader, &leader.tableau.components[model]), (member, component), fit)
                else {
                    continue;
                };
                for (total, chosen) in &partial {
                    let fresh = usize::from(!chosen.contains(&at));
                    longer.push((total + score + 500 * fresh, [&chosen[..], &[at]].concat()));
                }
            }
            self.arena.charge((member.tableau.components.len() + 4 * longer.len()) as u64);
            longer.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
            longer.truncate(MAX_CANDIDATES);
            partial = longer;
        }
        self.arena.charge(20 * partial.len() as u64);
        let indexes = partial.into_iter().map(|(_, chosen)| member.tableau.values(&chosen));
        indexes
            .filter(|index| fit == Fit::Unproved || member.tableau.is_index(self.arena, index))
            .take(self.variant + 1)
            .collect()
    }

    /// The group that `leader` would lead among `others`.
    fn gather(&mut self, leader: usize, others: &[usize], fit: Fit) -> Group {
        let own = &self.members[leader].tableau;
        let mut members = vec![(leader, own.values(&own.index), Fit::SameOrigins)];
        for &other in others.iter().filter(|&&other| other != leader) {
            // A total of at most one row could join any group that its row determines. At first it joins none.
            let keeps_apart = self.variant.is_multiple_of(2)
                && fit == Fit::SameOrigins
                && self.members[other].tableau.index.is_empty();
            if keeps_apart && !own.index.is_empty() {
                continue;
            }
            let mut found = self.candidates(leader, other, fit);
            self.varied |= found.len() > self.variant
                || self.variant == 1 && !found.is_empty() && self.members[other].tableau.index.is_empty();
            members.extend(found.pop().map(|index| (other, index, fit)));
        }
        Group { members }
    }

    /// Splits `pending` into groups, largest first.
    fn partition(&mut self, mut pending: Vec<usize>, fit: Fit) -> Vec<Group> {
        let mut groups = Vec::new();
        while !pending.is_empty() {
            let mut best: Option<Group> = None;
            for &leader in &pending {
                if best.as_ref().is_some_and(|best| best.members.iter().any(|&(member, ..)| member == leader)) {
                    continue;
                }
                let group = self.gather(leader, &pending, fit);
                if best.as_ref().is_none_or(|best| group.members.len() > best.members.len()) {
                    best = Some(group);
                }
            }
            pending.retain(|other| best.iter().flat_map(|best| &best.members).all(|(member, ..)| member != other));
            groups.extend(best);
        }
        groups
    }

    /// Groups all the members. Those in a group of one sign cannot cancel, so they get another, looser try.
    fn groups(&mut self) -> Vec<Group> {
        let mut settled = Vec::new();
        let mut lopsided = self.partition((0..self.members.len()).collect(), Fit::SameOrigins);
        for fit in [Fit::SameTypes, Fit::Unproved] {
            let members = self.members;
            let is_mixed = |group: &Group| {
                [true, false].iter().all(|&sign| group.members.iter().any(|&(at, ..)| members[at].positive == sign))
            };
            settled.extend(lopsided.extract_if(.., |group| is_mixed(group)));
            let left: Vec<usize> =
                lopsided.iter().flat_map(|group| &group.members).map(|&(member, ..)| member).collect();
            if [true, false].iter().all(|&sign| left.iter().any(|&at| members[at].positive == sign)) {
                let looser = self.partition(left, fit);
                if looser.iter().any(is_mixed) {
                    lopsided = looser;
                }
            }
        }
        settled.extend(lopsided);
        settled
    }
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
    let mut lineup = Lineup { arena: &mut context.arena, members: &members, variant, varied: false };
    let groups = lineup.groups();
    if variant > 0 && !lineup.varied {
        return None;
    }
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
    let groups = Lineup { arena, members: &members, variant: 0, varied: false }.groups();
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
