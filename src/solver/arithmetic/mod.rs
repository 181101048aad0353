//! Decides a conjunction of linear constraints over integers and rationals of any size.
//!
//! Every derived constraint carries the premises that it came from, so a conflict names only those. A disequality
//! narrows ranges and can take part in a conflict, but a solution may still break one: the caller then splits it.

mod equations;
mod ranges;
mod simplex;

use smallvec::{SmallVec, smallvec};

use super::Rational;
use super::budget::{Budget, Exhausted};
use super::linear::Linear;
use super::union_find::UnionFind;
use equations::Equations;
use ranges::Ranges;

/// Branching on unbounded integers need not end.
const BRANCH_DEPTH: usize = 48;

/// How a sum compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Below,
    Equal,
    Differs,
}

/// Sorted, without repeats.
pub type Premises = SmallVec<[usize; 2]>;

fn join(premises: &mut Premises, more: &[usize]) {
    premises.extend_from_slice(more);
    premises.sort_unstable();
    premises.dedup();
}

#[derive(Clone, Debug)]
pub struct Constraint {
    sum: Linear<usize>,
    relation: Relation,
    premises: Premises,
}

impl Constraint {
    pub fn new(sum: Linear<usize>, relation: Relation, premise: usize) -> Self {
        Self { sum, relation, premises: smallvec![premise] }
    }

    /// Checks a constraint that has no variables.
    fn check_constant(self) -> Result<(), Failure> {
        let value = &self.sum.constant;
        let holds = match self.relation {
            Relation::AtMost => value.is_negative() || value.is_zero(),
            Relation::Below => value.is_negative(),
            Relation::Equal => value.is_zero(),
            Relation::Differs => !value.is_zero(),
        };
        if holds { Ok(()) } else { Err(Failure::Conflict(self.premises)) }
    }
}

pub enum Outcome {
    Solved(Vec<Rational>),
    /// One for each group of constraints that has no solution.
    Conflicts(Vec<Premises>),
}

enum Failure {
    Conflict(Premises),
    Exhausted,
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

#[derive(Clone)]
struct Variable {
    is_integer: bool,
    /// A positive number that no other variable has. The solution stays near it, so that few values coincide.
    seed: i64,
}

/// Constraints that share variables with each other and with no others.
#[derive(Clone, Default)]
struct Problem {
    variables: Vec<Variable>,
    constraints: Vec<Constraint>,
}

/// `integers` says for each variable whether it must be whole.
pub fn solve(constraints: Vec<Constraint>, integers: &[bool], budget: &mut Budget) -> Result<Outcome, Exhausted> {
    budget.charge(constraints.iter().map(|constraint| 2 * constraint.sum.cost()).sum())?;
    let mut groups = UnionFind::new(integers.len());
    for pair in constraints.iter().flat_map(|constraint| constraint.sum.parts.windows(2)) {
        groups.union(pair[0].0, pair[1].0);
    }
    let mut problems = vec![Problem::default(); integers.len()];
    let mut local = Vec::with_capacity(integers.len());
    for (variable, &is_integer) in integers.iter().enumerate() {
        let variables = &mut problems[groups.find(variable)].variables;
        local.push(variables.len());
        // Uneven gaps, or `x + 1` would be the next variable's value.
        let position = variable as i64;
        variables.push(Variable { is_integer, seed: 2 + 7 * position + position * position % 5 });
    }
    let mut failures = Vec::new();
    for mut constraint in constraints {
        match constraint.sum.parts.first() {
            None => failures.extend(constraint.check_constant().err()),
            Some(&(first, _)) => {
                constraint.sum.parts.iter_mut().for_each(|part| part.0 = local[part.0]);
                problems[groups.find(first)].constraints.push(constraint);
            }
        }
    }
    let solve = |problem: Problem| problem.solve(0, budget).map_err(|failure| failures.push(failure));
    let solutions: Vec<_> = problems.into_iter().map(solve).map(Result::unwrap_or_default).collect();
    if failures.is_empty() {
        let value = |variable| solutions[groups.find(variable)][local[variable]].clone();
        return Ok(Outcome::Solved((0..integers.len()).map(value).collect()));
    }
    let conflict = |failure| if let Failure::Conflict(premises) = failure { Some(premises) } else { None };
    let conflicts: Vec<_> = failures.into_iter().filter_map(conflict).collect();
    if conflicts.is_empty() { Err(Exhausted) } else { Ok(Outcome::Conflicts(conflicts)) }
}

impl Problem {
    /// A value for each variable.
    fn solve(self, depth: usize, budget: &mut Budget) -> Result<Vec<Rational>, Failure> {
        if self.constraints.is_empty() {
            return Ok(self.variables.iter().map(|variable| variable.seed.into()).collect());
        }
        budget.charge(60 + 4 * self.variables.len() as u64)?;
        let count = self.variables.len();
        let mut equations = Equations::new(self.variables);
        let ranges = Ranges::reduce(self.constraints, &mut equations, budget)?;
        let variables = equations.variables();
        let mut values = simplex::solve(&ranges, variables, budget)?;
        if let Some(fractional) = (0..variables.len()).find(|&v| variables[v].is_integer && !values[v].is_integer()) {
            let cases = cases(&ranges, &values, fractional, depth);
            let reduced = Self { variables: variables.to_vec(), constraints: ranges.into_constraints() };
            values = reduced.branch(cases, depth, budget)?;
        }
        equations.extend(&mut values);
        values.truncate(count);
        Ok(values)
    }

    /// Tries cases that together cover all integer points.
    fn branch(
        &self,
        cases: Vec<(Linear<usize>, Relation)>,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Rational>, Failure> {
        if depth == BRANCH_DEPTH {
            return Err(Failure::Exhausted);
        }
        let hypothesis = usize::MAX - depth;
        let mut refutation = Some(Premises::new());
        for (sum, relation) in cases {
            budget.charge_each(self.constraints.len(), 4)?;
            let mut case = self.clone();
            case.constraints.push(Constraint::new(sum, relation, hypothesis));
            match case.solve(depth + 1, budget) {
                Err(Failure::Conflict(mut premises)) if premises.contains(&hypothesis) => {
                    premises.retain(|premise| *premise != hypothesis);
                    refutation.iter_mut().for_each(|refutation| join(refutation, &premises));
                }
                Err(Failure::Exhausted) => refutation = None,
                settled => return settled,
            }
        }
        Err(refutation.map_or(Failure::Exhausted, Failure::Conflict))
    }
}

/// Splits on the fractional variable, or at every other level on the narrowest integer range. A remainder lies in
/// such a range, and once it is fixed the equations settle what branching on unbounded variables never would.
fn cases(ranges: &Ranges, values: &[Rational], fractional: usize, depth: usize) -> Vec<(Linear<usize>, Relation)> {
    let minus = |form: &Linear<usize>, value: Rational| Linear { parts: form.parts.clone(), constant: -&value };
    let negated = |mut sum: Linear<usize>| {
        sum.scale(&Rational::MINUS_ONE);
        sum
    };
    if let Some(form) = ranges.narrowest().filter(|_| depth.is_multiple_of(2)) {
        let offset = minus(form, form.evaluate(|variable| values[variable].clone()).floor());
        return vec![
            (offset.clone(), Relation::Equal),
            (negated(offset.clone()), Relation::Below),
            (offset, Relation::Below),
        ];
    }
    let offset = minus(&Linear::variable(fractional), values[fractional].floor());
    let mut cases = vec![(offset.clone(), Relation::AtMost), (negated(offset), Relation::Below)];
    // Towards zero first: that side is the less likely to run away.
    if values[fractional].is_negative() {
        cases.reverse();
    }
    cases
}
