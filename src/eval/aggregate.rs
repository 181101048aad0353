//! Grouping and aggregate functions. Where the order of a group's rows shows in the result, it is a tie.

use bigdecimal::{BigDecimal, RoundingMode};
use num_traits::{Signed, Zero};

use super::function::{call, is_true};
use super::machine::{Machine, NUMERIC_STEP, Scope, TOO_MANY_ROWS};
use super::{Eval, Stop, UNMODELLED, cast, decimal, number, text};
use crate::plan::{AggregateCall, AggregateFunction, Expr, Function, Plan, Row, Type, Value};

impl Machine<'_> {
    pub fn aggregate(
        &mut self,
        input: &Plan,
        keys: &[Expr],
        sets: Option<&[Vec<usize>]>,
        calls: &[AggregateCall],
        scope: &Scope,
    ) -> Eval<Vec<Row>> {
        let rows = self.run(input, scope)?;
        let all_keys = [(0..keys.len()).collect()];
        let mut result = Vec::new();
        for (number, set) in sets.unwrap_or(&all_keys).iter().enumerate() {
            let key_of = |row| self.eval_all(set.iter().map(|key| &keys[*key]), &scope.with(row));
            let row_keys = rows.iter().map(Vec::as_slice).map(key_of).collect::<Eval<Vec<Row>>>()?;
            let groups = if set.is_empty() { vec![(0..rows.len()).collect()] } else { self.groups(&row_keys)? };
            for group in groups {
                self.spend_on_rows(1, keys.len() + calls.len())?;
                self.note_group(input, 24, group.len());
                let mut out = vec![Value::Null; keys.len()];
                if !set.is_empty() {
                    set.iter().zip(self.representative(&group, &row_keys)).for_each(|(key, value)| out[*key] = value);
                }
                let members: Vec<&Row> = group.iter().map(|position| &rows[*position]).collect();
                for call in calls {
                    out.push(self.aggregate_call(call, &members, scope)?);
                }
                out.extend(sets.map(|_| Value::Int(number as i64)));
                result.push(out);
            }
        }
        Ok(result)
    }

    /// The arguments of a call on one row, unless its filter rejects the row.
    pub fn arguments(&mut self, args: &[Expr], filter: Option<&Expr>, scope: &Scope) -> Eval<Option<Row>> {
        let passes = filter.map_or(Ok(true), |filter| self.holds(filter, scope))?;
        passes.then(|| self.eval_all(args, scope)).transpose()
    }

    fn aggregate_call(&mut self, call: &AggregateCall, members: &[&Row], scope: &Scope) -> Eval<Value> {
        let (mut sources, mut inputs) = (Vec::new(), Vec::new());
        for row in members {
            if let Some(args) = self.arguments(&call.args, call.filter.as_ref(), &scope.with(row))? {
                sources.push(*row);
                inputs.push(args);
            }
        }
        if call.distinct {
            let groups = self.groups(&inputs)?;
            self.note_count(&call.ty, 0, inputs.len() - groups.len());
            self.note_count(&call.ty, 6, groups.len());
            sources = groups.iter().map(|group| sources[group[0]]).collect();
            inputs = groups.iter().map(|group| self.representative(group, &inputs)).collect();
        }
        if call.order.is_empty() && !depends_on_order(&call.function, inputs.iter()) {
            return self.fold(&call.function, &inputs.iter().collect::<Vec<_>>(), &call.ty);
        }
        let mut ordered = Vec::new();
        for mut run in self.sort(&sources, &call.order, scope)? {
            if depends_on_order(&call.function, inputs.iter()) {
                run.retain(|position| !inputs[*position][0].is_null());
                self.ties.shuffle(&mut run, &inputs);
            }
            ordered.extend(run.into_iter().map(|position| &inputs[position]));
        }
        self.fold(&call.function, &ordered, &call.ty)
    }

    /// The aggregate of rows of arguments, taken in this order.
    pub fn fold(&mut self, function: &AggregateFunction, inputs: &[&Row], ty: &Type) -> Eval<Value> {
        use AggregateFunction as F;
        self.spend(inputs.len() + 1)?;
        let values: Vec<&Value> = inputs.iter().filter_map(|args| args.first()).filter(|arg| !arg.is_null()).collect();
        if matches!(ty, Type::Numeric(_)) {
            self.spend(NUMERIC_STEP * (values.len() + 2))?;
        }
        match function {
            F::Count => Ok(Value::Int(inputs.iter().filter(|args| !args.iter().any(Value::is_null)).count() as i64)),
            F::Other(_) => Err(Stop::Uncertain("an aggregate that is not modelled")),
            F::SingleValue if inputs.len() > 1 => Err(TOO_MANY_ROWS),
            _ if values.is_empty() => Ok(Value::Null),
            F::SingleValue | F::Determined => Ok(self.ties.pick(values).clone()),
            F::Min | F::Max => {
                let better = |a: &Value, b: &Value| a.compare(b).is_lt() == (*function == F::Min);
                let best = values.iter().fold(values[0], |best, value| if better(value, best) { value } else { best });
                Ok(self.ties.pick(values.into_iter().filter(|value| value.compare(best).is_eq())).clone())
            }
            F::BoolAnd => Ok(Value::Bool(values.into_iter().all(is_true))),
            F::BoolOr => Ok(Value::Bool(values.into_iter().any(is_true))),
            F::StringAgg => string_agg(inputs),
            F::Sum => sum(&values, ty),
            F::Avg => average(&values, ty),
            F::VarPop | F::VarSamp | F::StddevPop | F::StddevSamp => {
                let sample = matches!(function, F::VarSamp | F::StddevSamp);
                spread(&values, sample, matches!(function, F::StddevPop | F::StddevSamp), ty)
            }
        }
    }
}

pub fn depends_on_order<'r>(function: &AggregateFunction, inputs: impl Iterator<Item = &'r Row>) -> bool {
    use AggregateFunction as F;
    let mut floats = inputs.filter_map(|args| if let Some(Value::Float(n)) = args.first() { Some(*n) } else { None });
    match function {
        F::StringAgg => true,
        // Sums of a few small binary fractions need no rounding, even as `real`s.
        F::Sum | F::Avg => {
            floats.map(|n| if (n * 16.0).fract() == 0.0 { n.abs() } else { f64::MAX }).sum::<f64>() > 1e6
        }
        F::VarPop | F::VarSamp | F::StddevPop | F::StddevSamp => floats.next().is_some(),
        F::Count | F::Min | F::Max | F::BoolAnd | F::BoolOr | F::SingleValue | F::Determined | F::Other(_) => false,
    }
}

fn string_agg(inputs: &[&Row]) -> Eval<Value> {
    let mut joined = Value::Null;
    for args in inputs {
        joined = match (&joined, &args[..]) {
            (_, [Value::Null, _]) => continue,
            (Value::Null, [first, _]) => first.clone(),
            (Value::Text(start), [Value::Text(next), Value::Null]) => text::concat(start, next)?,
            (Value::Text(start), [Value::Text(next), Value::Text(gap)]) => {
                text::concat(start, &format!("{gap}{next}"))?
            }
            _ => return Err(UNMODELLED),
        };
    }
    Ok(joined)
}

fn sum(values: &[&Value], ty: &Type) -> Eval<Value> {
    if let Value::Int(_) = values[0] {
        let total: i128 = values.iter().map(|value| if let Value::Int(n) = value { i128::from(*n) } else { 0 }).sum();
        return if let Type::Int(_) = ty { number::int(total, ty) } else { decimal::value(total.into()) };
    }
    values[1..]
        .iter()
        .try_fold(values[0].clone(), |total, value| call(&Function::Add, &[total, (*value).clone()], ty, ty))
}

fn exact_sum(values: &[&Value], term: impl Fn(BigDecimal) -> BigDecimal) -> BigDecimal {
    values.iter().filter_map(|value| value.exact()).fold(BigDecimal::zero(), |total, n| decimal::add(&total, &term(n)))
}

fn average(values: &[&Value], ty: &Type) -> Eval<Value> {
    if let Value::Int(_) | Value::Numeric(_) = values[0] {
        return narrow(decimal::divide(&exact_sum(values, |n| n), &(values.len() as u64).into())?, ty);
    }
    // A float's total starts from zero, so negative zeros vanish.
    let zero = Value::Float(0.0);
    let total = if let Value::Float(_) = values[0] { sum(&[&[&zero], values].concat(), ty) } else { sum(values, ty) };
    call(&Function::Divide, &[total?, Value::Float(values.len() as f64)], ty, ty)
}

/// The variance, or with `root` the standard deviation.
fn spread(values: &[&Value], sample: bool, root: bool, ty: &Type) -> Eval<Value> {
    let count = values.len() as u64;
    let freedom = count - u64::from(sample);
    if freedom == 0 {
        return Ok(Value::Null);
    }
    if let Value::Float(_) = values[0] {
        let variance = squared_deviations(values) / freedom as f64;
        return number::float(if root { variance.sqrt() } else { variance }, ty);
    }
    let (total, squares) = (exact_sum(values, |n| n), exact_sum(values, |n| decimal::multiply(&n, &n)));
    let numerator = decimal::add(&decimal::multiply(&squares, &count.into()), &-decimal::multiply(&total, &total));
    if !numerator.is_positive() {
        return narrow(BigDecimal::zero(), ty);
    }
    let variance = decimal::divide(&numerator, &(count * freedom).into())?;
    narrow(if root { decimal::root(&variance, variance.fractional_digit_count()) } else { variance }, ty)
}

/// By the method of Youngs and Cramer, which rounds as PostgreSQL does.
fn squared_deviations(values: &[&Value]) -> f64 {
    let (mut count, mut total, mut squares) = (0.0, 0.0, 0.0);
    for value in values {
        let Value::Float(n) = value else { continue };
        count += 1.0;
        total += n;
        if count > 1.0 {
            let deviation = n * count - total;
            squares += deviation * deviation / (count * (count - 1.0));
        }
    }
    squares
}

/// An aggregate with an integer result truncates.
fn narrow(n: BigDecimal, ty: &Type) -> Eval<Value> {
    let n = if let Type::Int(_) = ty { decimal::round(&n, 0, RoundingMode::Down) } else { n };
    cast(&decimal::value(n)?, &Type::NUMERIC, ty)
}
