//! Where an expression is sure to raise an error. A proof may pass over those databases.

use rustc_hash::FxHashMap;

use super::{Arena, Op, Scalar};
use crate::plan::{Function, Type};

impl Arena<'_> {
    /// A test under which computing all of `xs`, as a query has them, divides by zero.
    pub fn divides_by_zero(&mut self, xs: &[Scalar]) -> Scalar {
        let mut known = FxHashMap::default();
        let ways: Vec<Scalar> = xs.iter().map(|&x| self.raises(x, &mut known)).collect();
        self.or(ways)
    }

    fn raises(&mut self, x: Scalar, known: &mut FxHashMap<Scalar, Scalar>) -> Scalar {
        let Some((op, mut args)) = self.as_call(x) else { return Scalar::FALSE };
        if let Some(&test) = known.get(&x) {
            return test;
        }
        let test = match op {
            Op::Case => {
                let last = args.len() - 1;
                for result in (1..last).step_by(2).chain([last]) {
                    args[result] = self.raises(args[result], known);
                }
                self.case(&args)
            }
            Op::Add | Op::Mul => self.in_operands(x, &args, None, known),
            Op::Apply(call) if self.signature(call).is_strict() => {
                let signature = self.signature(call);
                let divides = matches!(signature.function, Function::Divide | Function::Remainder)
                    && *self.ty(args[1]) == Type::NUMERIC;
                self.in_operands(x, &args[..signature.args.len()], divides.then(|| args[1]), known)
            }
            _ => Scalar::FALSE,
        };
        known.insert(x, test);
        test
    }

    /// PostgreSQL may skip the operands of a strict call if one of them is NULL.
    fn in_operands(
        &mut self,
        x: Scalar,
        operands: &[Scalar],
        divisor: Option<Scalar>,
        known: &mut FxHashMap<Scalar, Scalar>,
    ) -> Scalar {
        let mut ways: Vec<Scalar> = operands.iter().map(|&operand| self.raises(operand, known)).collect();
        let zero = self.int(0);
        ways.extend(divisor.map(|divisor| self.eq(divisor, zero)));
        let both = [self.or(ways), self.not_null(x)];
        let both = self.and(both);
        self.is_true(both)
    }
}
