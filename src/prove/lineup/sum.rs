//! Expressions as sums of totals.

use crate::plan::Value;
use crate::unf::{Arena, Fold, Op, Scalar};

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
