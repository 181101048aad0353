//! Sorts constraints by their linear form, and keeps the tightest range of each.
//!
//! The limits of an integer form are whole and not strict. No range is empty or a single point: the first is a
//! conflict and the second an equation.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Budget, Constraint, Equations, Failure, Linear, Premises, Rational, Relation, join};

/// A wider range is not worth splitting value by value.
const NARROW: i64 = 1024;

#[derive(Clone)]
pub struct Limit {
    pub value: Rational,
    pub strict: bool,
    pub premises: Premises,
}

#[derive(Default)]
pub struct Range {
    pub lower: Option<Limit>,
    pub upper: Option<Limit>,
    pub is_integer: bool,
    /// Values that the form does not take.
    holes: Vec<(Rational, Premises)>,
}

/// By primitive forms without a constant.
#[derive(Default)]
pub struct Ranges(IndexMap<Linear<usize>, Range, FxBuildHasher>);

impl Ranges {
    /// Moves every equation, stated or implied by a range, into `equations`. The ranges are over what remains.
    pub fn reduce(
        mut constraints: Vec<Constraint>,
        equations: &mut Equations,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        loop {
            for equation in constraints.extract_if(.., |constraint| constraint.relation == Relation::Equal) {
                equations.add(equation, budget)?;
            }
            let mut ranges = Self::default();
            for mut constraint in constraints {
                equations.substitute(&mut constraint, budget)?;
                budget.charge(10 + 2 * constraint.sum.cost())?;
                let is_integer = equations.is_over_integers(&constraint.sum);
                ranges.add(constraint, is_integer)?;
            }
            let mut has_point = false;
            for range in ranges.0.values_mut() {
                range.step_over_holes();
                has_point |= range.point()?.is_some();
            }
            if !has_point {
                return Ok(ranges);
            }
            constraints = ranges.into_constraints();
        }
    }

    fn add(&mut self, constraint: Constraint, is_integer: bool) -> Result<(), Failure> {
        if constraint.sum.parts.is_empty() {
            return constraint.check_constant();
        }
        let Constraint { sum: mut form, relation, premises } = constraint;
        let is_lower = form.make_primitive();
        let value = -&std::mem::take(&mut form.constant);
        let range = self.0.entry(form).or_default();
        range.is_integer = is_integer;
        if relation == Relation::Differs {
            range.holes.push((value, premises));
        } else {
            range.tighten(is_lower, Limit { value, strict: relation == Relation::Below, premises });
        }
        Ok(())
    }

    /// The forms that have a limit.
    pub fn bounded(&self) -> impl Iterator<Item = (&Linear<usize>, &Range)> {
        self.0.iter().filter(|(_, range)| range.lower.is_some() || range.upper.is_some())
    }

    /// The integer form with the fewest values, if they are few.
    pub fn narrowest(&self) -> Option<&Linear<usize>> {
        let width = |range: &Range| (&range.upper.as_ref()?.value - &range.lower.as_ref()?.value).to_i64();
        let integers = self.0.iter().filter(|(_, range)| range.is_integer);
        let widths = integers.filter_map(|(form, range)| Some((form, width(range).filter(|&width| width <= NARROW)?)));
        widths.min_by_key(|&(_, width)| width).map(|(form, _)| form)
    }

    pub fn into_constraints(self) -> Vec<Constraint> {
        let mut constraints = Vec::new();
        for (form, range) in self.0 {
            let mut state = |value: &Rational, sign: &Rational, relation, premises| {
                let mut sum = Linear { parts: form.parts.clone(), constant: -value };
                sum.scale(sign);
                constraints.push(Constraint { sum, relation, premises });
            };
            if let Ok(Some((value, premises))) = range.point() {
                state(value, &Rational::ONE, Relation::Equal, premises);
                continue;
            }
            for (limit, sign) in [(range.lower, Rational::MINUS_ONE), (range.upper, Rational::ONE)] {
                if let Some(Limit { value, strict, premises }) = limit {
                    state(&value, &sign, if strict { Relation::Below } else { Relation::AtMost }, premises);
                }
            }
            for (value, premises) in range.holes {
                state(&value, &Rational::ONE, Relation::Differs, premises);
            }
        }
        constraints
    }
}

impl Range {
    fn side(&mut self, is_lower: bool) -> &mut Option<Limit> {
        if is_lower { &mut self.lower } else { &mut self.upper }
    }

    fn tighten(&mut self, is_lower: bool, mut limit: Limit) {
        if self.is_integer {
            limit.value = match (is_lower, std::mem::take(&mut limit.strict)) {
                (true, true) => &limit.value.floor() + &Rational::ONE,
                (true, false) => limit.value.ceil(),
                (false, true) => &limit.value.ceil() - &Rational::ONE,
                (false, false) => limit.value.floor(),
            };
        }
        let is_tighter = |old: &Limit| {
            if limit.value == old.value { limit.strict && !old.strict } else { (limit.value > old.value) == is_lower }
        };
        let side = self.side(is_lower);
        if side.as_ref().is_none_or(is_tighter) {
            *side = Some(limit);
        }
    }

    /// `x >= 1` with `x != 1` is `x > 1`.
    fn step_over_holes(&mut self) {
        let mut holes = std::mem::take(&mut self.holes);
        holes.sort_by(|a, b| a.0.cmp(&b.0));
        for is_lower in [true, false] {
            for (hole, premises) in &holes {
                if let Some(mut limit) = self.side(is_lower).take_if(|limit| !limit.strict && limit.value == *hole) {
                    limit.strict = true;
                    limit.premises.extend_from_slice(premises);
                    self.tighten(is_lower, limit);
                }
            }
            self.side(is_lower).iter_mut().for_each(|limit| join(&mut limit.premises, &[]));
            holes.reverse();
        }
        self.holes = holes;
    }

    /// The only value in the range, if there is just one. Fails if there is none.
    fn point(&self) -> Result<Option<(&Rational, Premises)>, Failure> {
        let (Some(lower), Some(upper)) = (&self.lower, &self.upper) else { return Ok(None) };
        if lower.value < upper.value {
            return Ok(None);
        }
        let mut premises = lower.premises.clone();
        join(&mut premises, &upper.premises);
        if lower.value > upper.value || lower.strict || upper.strict {
            return Err(Failure::Conflict(premises));
        }
        Ok(Some((&lower.value, premises)))
    }
}
