//! Linear sums over any kind of variable. The parts are sorted by variable, and no coefficient is zero.

use super::Rational;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear<V> {
    pub parts: Vec<(V, Rational)>,
    pub constant: Rational,
}

impl<V: Copy + Ord> Linear<V> {
    pub fn variable(variable: V) -> Self {
        Self { parts: vec![(variable, Rational::ONE)], constant: Rational::ZERO }
    }

    /// Takes parts in any order, with repeats.
    pub fn collect(mut parts: Vec<(V, Rational)>, constant: Rational) -> Self {
        parts.sort_by_key(|part| part.0);
        parts.dedup_by(|next, kept| {
            let repeated = next.0 == kept.0;
            if repeated {
                kept.1 = &kept.1 + &next.1;
            }
            repeated
        });
        parts.retain(|part| !part.1.is_zero());
        Self { parts, constant }
    }

    fn position(&self, variable: V) -> Option<usize> {
        self.parts.binary_search_by_key(&variable, |part| part.0).ok()
    }

    pub fn coefficient(&self, variable: V) -> Option<&Rational> {
        self.position(variable).map(|at| &self.parts[at].1)
    }

    /// Takes a variable out, and returns the coefficient that it had.
    pub fn remove(&mut self, variable: V) -> Option<Rational> {
        self.position(variable).map(|at| self.parts.remove(at).1)
    }

    /// The factor must not be zero.
    pub fn scale(&mut self, factor: &Rational) {
        if factor.is_one() {
            return;
        }
        for (_, coefficient) in &mut self.parts {
            *coefficient = &*coefficient * factor;
        }
        self.constant = &self.constant * factor;
    }

    /// Adds `factor * other`. The factor must not be zero.
    pub fn add_scaled(&mut self, factor: &Rational, other: &Self) {
        self.constant = &self.constant + &(factor * &other.constant);
        if other.parts.is_empty() {
            return;
        }
        let merged = Vec::with_capacity(self.parts.len() + other.parts.len());
        let mut own = std::mem::replace(&mut self.parts, merged).into_iter().peekable();
        for (variable, coefficient) in &other.parts {
            while let Some(part) = own.next_if(|part| part.0 < *variable) {
                self.parts.push(part);
            }
            let mut total = factor * coefficient;
            if let Some((_, present)) = own.next_if(|part| part.0 == *variable) {
                total = &total + &present;
            }
            if !total.is_zero() {
                self.parts.push((*variable, total));
            }
        }
        self.parts.extend(own);
    }

    /// Scales the sum so that its coefficients are coprime integers and the first is positive. Sums that differ by a
    /// factor and a constant then have the same parts. Returns whether the sign changed.
    pub fn make_primitive(&mut self) -> bool {
        let Some(((_, first), rest)) = self.parts.split_first() else { return false };
        let flipped = first.is_negative();
        let divisor = rest.iter().fold(first.abs(), |divisor, part| divisor.gcd(&part.1));
        let sign = if flipped { Rational::MINUS_ONE } else { Rational::ONE };
        self.scale(&(&sign / &divisor));
        flipped
    }

    pub fn evaluate(&self, mut value: impl FnMut(V) -> Rational) -> Rational {
        self.parts.iter().fold(self.constant.clone(), |sum, (variable, factor)| &sum + &(factor * &value(*variable)))
    }

    /// The budget steps that one pass over the sum takes.
    pub fn cost(&self) -> u64 {
        self.parts.iter().map(|part| part.1.cost()).sum::<u64>() + self.constant.cost() + 2
    }
}
