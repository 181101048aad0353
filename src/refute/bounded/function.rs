//! Calls that are NULL when an argument is. Arithmetic becomes a circuit; any other call becomes a table of what the
//! evaluator returns for each value of its arguments.

use super::cell::Cell;
use super::machine::{Fidelity, Machine, Run, Scope};
use super::measure::{limits, power_of_ten};
use crate::eval::{self, Stop};
use crate::plan::{Builtin, Function, MICROS_PER_DAY, Type, Value};
use crate::solver::{Fraction, Term, Word};

/// The most entries in the table of one call.
const MAX_ENTRIES: usize = 2048;
/// Rounding to more places than this is left to a table.
const MAX_PLACES: i64 = 12;

fn has_months(cell: &Cell) -> bool {
    matches!(cell.as_constant(), Some(Value::Interval(interval)) if interval.months != 0)
}

impl Machine<'_> {
    pub fn strict_call(
        &mut self,
        function: &Function,
        args: &[Cell],
        types: &[Type],
        ty: &Type,
        scope: &Scope,
    ) -> Run<Cell> {
        let null = self.terms.or(&args.iter().map(|arg| arg.null).collect::<Vec<_>>());
        if null == Term::TRUE {
            return Ok(Value::Null.into());
        }
        if *function == Function::Cast
            && (types[0] == *ty || matches!((&types[0], ty), (Type::Text(_), Type::Text(None))))
        {
            return Ok(args[0].clone());
        }
        let measured = |ty: &Type| ty.is_number() || matches!(ty, Type::Date | Type::Timestamp { .. } | Type::Interval);
        if types.iter().chain([ty]).all(measured) && !args.iter().any(has_months) {
            let numbers: Vec<_> = args.iter().map(|arg| self.number(arg)).collect();
            if let Some(result) = self.arithmetic(function, &numbers, &types[0], ty) {
                if let (Function::Divide | Function::Remainder, [_, divisor]) = (function, &numbers[..]) {
                    let is_zero = divisor.is_zero(&mut self.terms);
                    self.raise(scope, &[null.negated(), is_zero]);
                }
                return self.typed(null, result, ty, scope);
            }
        }
        self.tabulate(function, args, types, ty, null, scope)
    }

    /// A cell of the type. A number that does not fit it is an error.
    pub fn typed(&mut self, null: Term, number: Fraction, ty: &Type, scope: &Scope) -> Run<Cell> {
        self.pay_for(&number)?;
        if matches!(ty, Type::Float(_)) {
            self.degrade(Fidelity::Unrounded);
        }
        if let Some([low, high]) = limits(ty) {
            let outside =
                [number.less(&mut self.terms, &low.into()), Fraction::from(high).less(&mut self.terms, &number)];
            let outside = self.terms.or(&outside);
            self.raise(scope, &[null.negated(), outside]);
        }
        Ok(Cell::number(null, number))
    }

    /// A quotient as the type has it: an integer's is cut.
    pub fn divide(&mut self, a: &Fraction, b: &Fraction, ty: &Type) -> Fraction {
        if matches!(ty, Type::Int(_)) {
            return a.quotient(&mut self.terms, b);
        }
        self.degrade(Fidelity::Unrounded);
        a.divide(&mut self.terms, b)
    }

    fn arithmetic(&mut self, function: &Function, args: &[Fraction], from: &Type, ty: &Type) -> Option<Fraction> {
        let terms = &mut self.terms;
        Some(match (function, args) {
            (Function::Add, [a, b]) => a.add(terms, b),
            (Function::Subtract, [a, b]) => a.subtract(terms, b),
            (Function::Negate, [a]) => a.negated(),
            (Function::Cast, [a]) => return self.cast(a, from, ty),
            (Function::Multiply, [a, b]) => a.multiply(terms, b),
            (Function::Divide, [a, b]) => self.divide(a, b, ty),
            (Function::Remainder, [a, b]) => {
                let multiple = a.quotient(terms, b).multiply(terms, b);
                a.subtract(terms, &multiple)
            }
            (Function::Builtin(builtin), [a, rest @ ..]) => return self.builtin(*builtin, a, rest.first(), ty),
            _ => return None,
        })
    }

    fn builtin(&mut self, builtin: Builtin, a: &Fraction, second: Option<&Fraction>, ty: &Type) -> Option<Fraction> {
        let small = |number: &Fraction| {
            number.as_word()?.as_constant()?.to_i64().filter(|n| (-MAX_PLACES..=MAX_PLACES).contains(n))
        };
        let count = second.map_or(Some(0), small)?;
        let terms = &mut self.terms;
        Some(match builtin {
            Builtin::Abs => a.abs(terms),
            Builtin::Floor => a.floor(terms),
            Builtin::Ceil => a.negated().floor(terms).negated(),
            Builtin::Trunc => a.scale(&power_of_ten(count)).truncate(terms).scale(&power_of_ten(-count)),
            Builtin::Round => self.round(a, count, ty),
            Builtin::Sign => {
                let signs = [a.negated().is_negative(terms), a.is_negative(terms)];
                let [up, down] = signs.map(|sign| Fraction::from(Word::count(terms, &[sign])));
                up.subtract(terms, &down)
            }
            Builtin::Power if (1..=3).contains(&count) => {
                (1..count).fold(a.clone(), |power, _| power.multiply(terms, a))
            }
            _ => return None,
        })
    }

    /// A numeric rounds a half away from zero, and a float to the even neighbour.
    fn round(&mut self, number: &Fraction, places: i64, ty: &Type) -> Fraction {
        let shifted = number.scale(&power_of_ten(places));
        let rounded = if matches!(ty, Type::Float(_)) {
            shifted.round_to_even(&mut self.terms)
        } else {
            shifted.round(&mut self.terms)
        };
        rounded.scale(&power_of_ten(-places))
    }

    fn cast(&mut self, number: &Fraction, from: &Type, to: &Type) -> Option<Fraction> {
        if matches!(from, Type::Float(_)) {
            self.degrade(Fidelity::Unrounded);
        }
        Some(match (from, to) {
            (Type::Date, Type::Timestamp { .. }) => number.scale(&MICROS_PER_DAY.into()),
            (Type::Timestamp { .. }, Type::Date) => {
                number.divide(&mut self.terms, &MICROS_PER_DAY.into()).floor(&mut self.terms)
            }
            (Type::Timestamp { .. }, Type::Timestamp { .. }) => number.clone(),
            _ if !from.is_number() => return None,
            (_, Type::Int(_)) => self.round(number, 0, from),
            (_, Type::Numeric(Some(digits))) if i64::from(digits.scale).abs() > 3 * MAX_PLACES => return None,
            (_, Type::Numeric(Some(digits))) => self.round(number, digits.scale.into(), to),
            (_, Type::Numeric(None) | Type::Float(_)) => number.clone(),
            _ => return None,
        })
    }

    fn tabulate(
        &mut self,
        function: &Function,
        args: &[Cell],
        types: &[Type],
        ty: &Type,
        null: Term,
        scope: &Scope,
    ) -> Run<Cell> {
        let mut entries = vec![(Term::TRUE, Vec::new())];
        for (arg, ty) in args.iter().zip(types) {
            let room = MAX_ENTRIES / entries.len().max(1);
            let (mut cases, mut complete) = arg.cases(&mut self.terms, ty, room);
            complete &= cases.len() <= room;
            // How many places a numeric prints with is not modelled, nor how an interval is divided into days.
            if arg.as_constant().is_none() && matches!(ty, Type::Numeric(None) | Type::Interval) {
                self.degrade(Fidelity::Partial);
            }
            cases.truncate(room);
            if !complete {
                let covered = self.terms.or(&cases.iter().map(|case| case.0).collect::<Vec<_>>());
                self.leave_out(&[scope.live, null.negated(), covered.negated()]);
            }
            let pairs = entries.iter().flat_map(|entry| cases.iter().map(move |case| (entry, case)));
            let extend = |((earlier, values), (condition, value)): (&(Term, Vec<Value>), &(Term, Value))| {
                (self.terms.and(&[*earlier, *condition]), values.iter().chain([value]).cloned().collect())
            };
            entries = pairs.map(extend).collect();
            self.pay(entries.len())?;
        }
        let mut results = Vec::new();
        for (condition, values) in entries {
            match eval::apply(function, &values, types, ty) {
                Ok(result) if !result.is_null() => results.push((condition, result)),
                Err(Stop::Error(_)) => self.raise(scope, &[null.negated(), condition]),
                _ => self.leave_out(&[scope.live, null.negated(), condition]),
            }
        }
        if results.iter().any(|(_, value)| matches!(value, Value::Interval(interval) if interval.months != 0)) {
            self.degrade(Fidelity::Partial);
        }
        self.pay(2 * results.len())?;
        Ok(Cell::select(&mut self.terms, null, &results))
    }
}
