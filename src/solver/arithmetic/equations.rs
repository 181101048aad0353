//! Solves equations by substitution, exactly over the integers.
//!
//! An integer variable is only ever defined as a whole combination of integer variables, so any whole values of the
//! variables that remain extend to a solution.

use super::{Budget, Constraint, Failure, Linear, Premises, Rational, Variable, join};

struct Definition {
    variable: usize,
    /// Over variables that are defined later, or never.
    value: Linear<usize>,
    premises: Premises,
}

pub struct Equations {
    variables: Vec<Variable>,
    definitions: Vec<Definition>,
    /// For each variable, the place of its definition.
    defined: Vec<Option<usize>>,
}

impl Equations {
    pub fn new(variables: Vec<Variable>) -> Self {
        Self { defined: vec![None; variables.len()], variables, definitions: Vec::new() }
    }

    /// The variables given, and then those that solving has made up.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub fn is_over_integers(&self, sum: &Linear<usize>) -> bool {
        sum.parts.iter().all(|part| self.variables[part.0].is_integer)
    }

    /// Replaces every defined variable. Taking the oldest definition first uses each at most once.
    pub fn substitute(&self, constraint: &mut Constraint, budget: &mut Budget) -> Result<(), Failure> {
        while let Some(oldest) = constraint.sum.parts.iter().filter_map(|part| self.defined[part.0]).min() {
            let Definition { variable, value, premises } = &self.definitions[oldest];
            if let Some(coefficient) = constraint.sum.remove(*variable) {
                constraint.sum.add_scaled(&coefficient, value);
            }
            join(&mut constraint.premises, premises);
            budget.charge(2 * constraint.sum.cost() + constraint.premises.len() as u64)?;
        }
        Ok(())
    }

    pub fn add(&mut self, mut equation: Constraint, budget: &mut Budget) -> Result<(), Failure> {
        loop {
            self.substitute(&mut equation, budget)?;
            budget.charge(3 * equation.sum.cost())?;
            equation.sum.make_primitive();
            let by_preference =
                |(variable, factor): &&(usize, Rational)| (self.variables[*variable].is_integer, factor.abs());
            let Some((pivot, coefficient)) = equation.sum.parts.iter().rev().min_by_key(by_preference).cloned() else {
                return equation.check_constant();
            };
            let is_integer = self.variables[pivot].is_integer;
            if is_integer && !equation.sum.constant.is_integer() {
                return Err(Failure::Conflict(equation.premises));
            }
            if is_integer && !coefficient.abs().is_one() {
                self.shrink_coefficients(&equation.sum, pivot, &coefficient);
                continue;
            }
            let Constraint { sum: mut value, premises, .. } = equation;
            value.remove(pivot);
            value.scale(&(&Rational::MINUS_ONE / &coefficient));
            self.define(Definition { variable: pivot, value, premises });
            return Ok(());
        }
    }

    /// A step of Euclid's algorithm: a change of variable, true under no premise, that leaves the other coefficients
    /// smaller than the pivot's.
    fn shrink_coefficients(&mut self, sum: &Linear<usize>, pivot: usize, coefficient: &Rational) {
        let others = sum.parts.iter().filter(|part| part.0 != pivot);
        let mut parts: Vec<_> =
            others.map(|(variable, factor)| (*variable, -&(factor / coefficient).floor())).collect();
        parts.push((self.variables.len(), Rational::ONE));
        self.variables.push(self.variables[pivot].clone());
        self.defined.push(None);
        self.define(Definition {
            variable: pivot,
            value: Linear::collect(parts, Rational::ZERO),
            premises: Premises::new(),
        });
    }

    fn define(&mut self, definition: Definition) {
        self.defined[definition.variable] = Some(self.definitions.len());
        self.definitions.push(definition);
    }

    /// Computes the defined variables from the others.
    pub fn extend(&self, values: &mut [Rational]) {
        for Definition { variable, value, .. } in self.definitions.iter().rev() {
            values[*variable] = value.evaluate(|variable| values[variable].clone());
        }
    }
}
