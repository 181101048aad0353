//! The search for totals whose rows can share an index. It is all heuristics: any outcome is sound.

use super::{Member, shares};
use crate::prove::tableau::Component;
use crate::unf::{Arena, Scalar};

/// How many candidate indexes of one total are examined.
const MAX_CANDIDATES: usize = 64;

/// How far a member's index may stray from the one that it is lined up with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    SameOrigins,
    SameTypes,
    /// It is not known to tell the rows apart. The solver has to show that.
    Unproved,
}

/// Members that share one space of index values: that of the first one's own index.
pub struct Group {
    pub members: Vec<(usize, Vec<Scalar>, Fit)>,
}

/// The members in groups. `None` if the variant would line them up as the first one does.
pub fn groups(arena: &mut Arena, members: &[Member], variant: usize) -> Option<Vec<Group>> {
    let mut lineup = Lineup { arena, members, variant, varied: false };
    let groups = lineup.groups();
    (variant == 0 || lineup.varied).then_some(groups)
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
