//! Checks one Boolean assignment against equality, arithmetic and functions.
//!
//! It ends in a model, or in lemmas that are valid in the theories. Classes of equal terms come first and are cheap.
//! Arithmetic sees one variable for each class, and only the classes that a bound, a sum or a `floor` touches. What
//! the two cannot tell each other shows in the values, as a failed disequality or a function with two results.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::arithmetic::{self, Constraint, Outcome, Relation};
use super::budget::{Budget, Exhausted};
use super::closure::Closure;
use super::encode::Encoder;
use super::linear::Linear;
use super::model::{Model, Value};
use super::relevant::Relevant;
use super::term::{Node, TermList};
use super::{Rational, Sort, Term, Terms};

/// Why arithmetic was given a constraint between two terms.
struct Premise {
    /// `None` for what holds by definition or by the classes.
    literal: Option<Term>,
    sides: [Term; 2],
}

struct Round<'a> {
    terms: &'a mut Terms,
    encoder: &'a mut Encoder,
    relevant: &'a Relevant,
    closure: Closure<'a>,
    /// The leaders that arithmetic decides, numbered by their place here, and whether each is an integer.
    variables: IndexMap<Term, bool, FxBuildHasher>,
    premises: Vec<Premise>,
    constraints: Vec<Constraint>,
}

/// A model of the goals and the assumptions, or `None` once the encoder has been told why this assignment has none.
pub fn check(
    terms: &mut Terms,
    encoder: &mut Encoder,
    assumptions: &[Term],
    budget: &mut Budget,
) -> Result<Option<Model>, Exhausted> {
    let relevant = &Relevant::find(terms, encoder, assumptions);
    budget.charge(2 * relevant.work as u64 + 4 * relevant.numeric.len() as u64 + 50)?;
    let mut closure = Closure::new(terms, encoder, relevant, budget)?;
    if closure.refute(terms, encoder, budget)? {
        return Ok(None);
    }
    let (variables, premises, constraints) = Default::default();
    let mut round = Round { terms, encoder, relevant, closure, variables, premises, constraints };
    round.gather_constraints();
    let integers: Vec<bool> = round.variables.values().copied().collect();
    match arithmetic::solve(std::mem::take(&mut round.constraints), &integers, budget)? {
        Outcome::Solved(values) => round.build_model(values, budget),
        Outcome::Conflicts(conflicts) => {
            conflicts.iter().try_for_each(|conflict| round.learn(conflict, budget))?;
            Ok(None)
        }
    }
}

impl Round<'_> {
    fn gather_constraints(&mut self) {
        let relevant = self.relevant;
        for &term in relevant.numeric.iter() {
            match *self.terms.node(term) {
                Node::Floor(inner) => {
                    self.constrain(None, [term, inner], Relation::AtMost, Rational::ZERO);
                    self.constrain(None, [inner, term], Relation::Below, Rational::ONE);
                }
                Node::Sum(_) => {
                    let leader = self.closure.leader(term);
                    // Even a sum that nothing constrains needs its leaves valued before the free classes are.
                    self.over_leaders(self.terms.expand(term));
                    if leader != term {
                        self.constrain(None, [term, leader], Relation::Equal, Rational::ZERO);
                    }
                }
                _ => {}
            }
        }
        for &literal in &relevant.literals {
            if let Node::Bound { form, limit, strict } = *self.terms.node(literal) {
                let sides = if literal.is_negated() { [limit, form] } else { [form, limit] };
                let relation = if strict == literal.is_negated() { Relation::AtMost } else { Relation::Below };
                self.constrain(Some(literal), sides, relation, Rational::ZERO);
            }
        }
        if self.variables.is_empty() && self.constraints.is_empty() {
            return;
        }
        for &literal in relevant.literals.iter().filter(|literal| literal.is_negated()) {
            if let Node::Equal(a, b) = *self.terms.node(literal)
                && [a, b].into_iter().all(|side| self.is_arithmetic(side))
            {
                self.constrain(Some(literal), [a, b], Relation::Differs, Rational::ZERO);
            }
        }
    }

    /// Whether arithmetic, and not a free choice, gives the term its value.
    fn is_arithmetic(&self, term: Term) -> bool {
        let leader = self.closure.leader(term);
        !self.terms.is_leaf(leader) || self.variables.contains_key(&leader)
    }

    /// States that `sides[0] - sides[1]` stands in the relation to `offset`.
    fn constrain(&mut self, literal: Option<Term>, sides: [Term; 2], relation: Relation, offset: Rational) {
        let mut sum = self.over_leaders(self.terms.difference(sides[0], sides[1]));
        sum.constant = &sum.constant - &offset;
        self.constraints.push(Constraint::new(sum, relation, self.premises.len()));
        self.premises.push(Premise { literal, sides });
    }

    fn over_leaders(&mut self, Linear { parts, mut constant }: Linear<Term>) -> Linear<usize> {
        let mut variables = Vec::with_capacity(parts.len());
        for (leaf, coefficient) in parts {
            let leader = self.closure.leader(leaf);
            match self.terms.as_number(leader) {
                Some(number) => constant = &constant + &(&coefficient * number),
                None => {
                    let (variable, _) = self.variables.insert_full(leader, self.terms.sort(leader) == Sort::Int);
                    variables.push((variable, coefficient));
                }
            }
        }
        Linear::collect(variables, constant)
    }

    /// Learns that the premises cannot hold together with the equalities that arithmetic took for granted.
    fn learn(&mut self, conflict: &[usize], budget: &mut Budget) -> Result<(), Exhausted> {
        let mut lemma = Vec::new();
        let mut classes: IndexMap<Term, TermList, FxBuildHasher> = IndexMap::default();
        for &premise in conflict {
            let Premise { literal, sides } = self.premises[premise];
            lemma.extend(literal.map(Term::negated));
            if literal.is_none() && self.closure.leader(sides[0]) == sides[1] {
                lemma.push(self.closure.prove(self.terms, self.encoder, sides[0], sides[1], budget)?.negated());
            }
            for (leaf, _) in self.terms.difference(sides[0], sides[1]).parts {
                classes.entry(self.closure.leader(leaf)).or_default().push(leaf);
            }
        }
        for (leader, mut leaves) in classes {
            leaves.sort_unstable();
            leaves.dedup();
            // The leader matters only where it gave the class its value, or made it whole.
            let is_real = |term: Term| self.terms.sort(term) == Sort::Real;
            let matters = !self.terms.is_leaf(leader) || (!is_real(leader) && leaves.iter().all(|&leaf| is_real(leaf)));
            let anchor = if matters { leader } else { leaves[0] };
            for leaf in leaves.into_iter().filter(|&leaf| leaf != anchor) {
                lemma.push(self.closure.prove(self.terms, self.encoder, anchor, leaf, budget)?.negated());
            }
        }
        self.encoder.lemma(&lemma);
        budget.charge_each(conflict.len() + lemma.len(), 10)
    }

    fn build_model(&mut self, solution: Vec<Rational>, budget: &mut Budget) -> Result<Option<Model>, Exhausted> {
        budget.charge_each(self.relevant.numeric.len() + self.encoder.unknowns.len(), 8)?;
        let (values, mut unused) = self.values(solution);
        let progress = self.encoder.progress();
        let mut consistent = true;
        for &literal in self.relevant.literals.iter().filter(|literal| literal.is_negated()) {
            if let Node::Equal(a, b) = *self.terms.node(literal)
                && values[self.closure.index(a)] == values[self.closure.index(b)]
            {
                let sides = [self.terms.lt(a, b), self.terms.lt(b, a)];
                self.encoder.lemma(&[literal.negated(), sides[0], sides[1]]);
                self.encoder.splits.insert(literal.positive(), sides);
                consistent = false;
            }
        }
        let mut model = Model::default();
        for &application in &self.relevant.applications {
            let value = |term: Term| match self.terms.sort(term) {
                Sort::Bool => Value::Truth(self.encoder.truth(term)),
                Sort::Int | Sort::Real => Value::Number(values[self.closure.index(term)].clone()),
            };
            if let Err(rival) = model.record(self.terms, application, value) {
                self.assert_congruence(rival, application);
                consistent = false;
            }
        }
        budget.charge_each(self.encoder.progress() - progress, 50)?;
        if !consistent {
            return Ok(None);
        }
        let chosen = |term: Term| match (self.terms.sort(term), self.relevant.numeric.place(term)) {
            (Sort::Bool, _) => Value::Truth(self.encoder.truth(term)),
            (_, Some(index)) => Value::Number(values[index].clone()),
            (_, None) => Value::Number(unused.take()),
        };
        budget.charge_each(model.complete(self.terms, &self.encoder.unknowns, chosen), 6)?;
        Ok(Some(model))
    }

    /// A value for each relevant numeric term. Each class that arithmetic left alone gets a number of its own.
    fn values(&self, solution: Vec<Rational>) -> (Vec<Rational>, Unused) {
        let decided = |leader: Term| match self.terms.as_number(leader) {
            Some(number) => Some(number.clone()),
            None => self.variables.get_index_of(&leader).map(|variable| solution[variable].clone()),
        };
        let value = |&term: &Term| match self.terms.node(term) {
            Node::Sum(sum) => Some(sum.evaluate(|leaf| decided(self.closure.leader(leaf)).unwrap_or_default())),
            _ => decided(self.closure.leader(term)),
        };
        let mut values: Vec<Option<Rational>> = self.relevant.numeric.iter().map(value).collect();
        let mut unused = Unused { taken: values.iter().flatten().filter_map(Rational::to_i64).collect(), last: 0 };
        for (index, &term) in self.relevant.numeric.iter().enumerate() {
            if values[index].is_none() {
                let leader = self.closure.index(self.closure.leader(term));
                values[index] = Some(values[leader].get_or_insert_with(|| unused.take()).clone());
            }
        }
        (values.into_iter().flatten().collect(), unused)
    }

    /// As a goal, not a lemma: the theories must then agree with whichever of its disjuncts is chosen.
    fn assert_congruence(&mut self, a: Term, b: Term) {
        let pairs = self.terms.node(a).children().into_iter().zip(self.terms.node(b).children());
        let mut disjuncts: Vec<Term> = pairs.map(|(x, y)| self.terms.eq(x, y).negated()).collect();
        disjuncts.push(self.terms.eq(a, b));
        let congruence = self.terms.or(&disjuncts);
        self.encoder.assert(self.terms, congruence);
    }
}

/// The positive integers that no term has for its value yet.
struct Unused {
    taken: FxHashSet<i64>,
    last: i64,
}

impl Unused {
    fn take(&mut self) -> Rational {
        self.last += 1;
        while self.taken.contains(&self.last) {
            self.last += 1;
        }
        self.last.into()
    }
}
