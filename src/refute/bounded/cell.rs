//! Symbolic SQL values, and how they compare.
//!
//! Numbers, dates and times are circuits. Text and the like is a position in a short sorted list of values.

use std::borrow::Cow;
use std::rc::Rc;

use super::machine::{Fidelity, Machine, Run};
use super::measure::{magnitude, value_of};
use crate::plan::{Type, Value};
use crate::solver::{Fraction, Model, Rational, Term, Terms, Word};

#[derive(Clone)]
pub struct Cell {
    pub null: Term,
    data: Rc<Data>,
}

/// What a cell holds where it is not NULL.
#[derive(Clone)]
enum Data {
    /// Kept as it is, so that calls on constants are left to the evaluator.
    Constant(Value),
    /// False where the cell is NULL.
    Truth(Term),
    Number(Fraction),
    Listed(Word, Rc<[Value]>),
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        Self { null: value.is_null().into(), data: Rc::new(Data::Constant(value)) }
    }
}

/// Where the value is in a sorted list.
fn place(values: &[Value], value: &Value) -> Option<i64> {
    values.binary_search_by(|listed| listed.compare(value)).ok().map(|place| place as i64)
}

pub fn sorted_list(mut values: Vec<Value>) -> Rc<[Value]> {
    values.sort_by(Value::compare);
    values.dedup_by(|a, b| a.compare(b).is_eq());
    values.into()
}

impl Cell {
    pub fn truth(terms: &mut Terms, null: Term, truth: Term) -> Self {
        Self::three_valued(null, terms.and(&[null.negated(), truth]))
    }

    /// The two conditions must exclude each other.
    pub fn three_valued(null: Term, is_true: Term) -> Self {
        Self { null, data: Rc::new(Data::Truth(is_true)) }
    }

    pub fn number(null: Term, number: impl Into<Fraction>) -> Self {
        Self { null, data: Rc::new(Data::Number(number.into())) }
    }

    pub fn listed(null: Term, index: Word, values: Rc<[Value]>) -> Self {
        Self { null, data: Rc::new(Data::Listed(index, values)) }
    }

    /// The value whose condition holds. They are of one type, and none is NULL.
    pub fn select(terms: &mut Terms, null: Term, cases: &[(Term, Value)]) -> Self {
        let numbers = cases.iter().map(|(condition, value)| Some((*condition, magnitude(value)?)));
        match (cases.first(), numbers.collect::<Option<Vec<_>>>()) {
            (None, _) => Value::Null.into(),
            (Some((_, Value::Bool(_))), _) => {
                let conditions: Vec<_> =
                    cases.iter().filter(|case| case.1 == Value::Bool(true)).map(|case| case.0).collect();
                let truth = terms.or(&conditions);
                Self::truth(terms, null, truth)
            }
            (_, Some(numbers)) => Self::number(null, Word::select(terms, &numbers)),
            (_, None) => {
                let values = sorted_list(cases.iter().map(|case| case.1.clone()).collect());
                Self::listed(null, index_in(terms, &values, cases), values)
            }
        }
    }

    /// A constant as its place on the list, if it has one.
    pub fn on_list(self, values: &Rc<[Value]>) -> Self {
        let index = self.as_constant().and_then(|value| place(values, value));
        index.map_or(self, |index| Self::listed(Term::FALSE, index.into(), values.clone()))
    }

    pub fn as_constant(&self) -> Option<&Value> {
        match &*self.data {
            Data::Constant(value) if self.null == Term::from(value.is_null()) => Some(value),
            _ => None,
        }
    }

    pub fn is_true(&self) -> Term {
        match *self.data {
            Data::Truth(truth) => truth,
            Data::Constant(Value::Bool(true)) => self.null.negated(),
            _ => Term::FALSE,
        }
    }

    pub fn is_false(&self, terms: &mut Terms) -> Term {
        terms.and(&[self.null.negated(), self.is_true().negated()])
    }

    /// The values that the cell can take but for NULL, each with its condition, and whether those are all of them.
    pub fn cases(&self, terms: &mut Terms, ty: &Type, limit: usize) -> (Vec<(Term, Value)>, bool) {
        match &*self.data {
            Data::Constant(Value::Null) => (Vec::new(), true),
            Data::Constant(value) => (vec![(Term::TRUE, value.clone())], true),
            Data::Truth(truth) => (vec![(truth.negated(), Value::Bool(false)), (*truth, Value::Bool(true))], true),
            Data::Listed(index, values) => (listed_cases(terms, index, values), true),
            Data::Number(number) => {
                let (numbers, mut complete) = number.as_word().map(|word| word.cases(terms, limit)).unwrap_or_default();
                let count = numbers.len();
                let value = |(condition, number)| Some((condition, value_of(&number, ty)?));
                let cases: Vec<_> = numbers.into_iter().filter_map(value).collect();
                complete &= cases.len() == count;
                (cases, complete)
            }
        }
    }

    /// The value of a cell of a table.
    pub fn read(&self, terms: &Terms, model: &mut Model, ty: &Type) -> Value {
        let value = match &*self.data {
            _ if model.truth(terms, self.null) == Some(true) => None,
            Data::Constant(value) => Some(value.clone()),
            Data::Truth(truth) => Some(Value::Bool(model.truth(terms, *truth) == Some(true))),
            Data::Number(number) => number.as_word().and_then(|word| value_of(&word.value(terms, model), ty)),
            Data::Listed(index, values) => listed_value(values, &index.value(terms, model)).cloned(),
        };
        value.unwrap_or(Value::Null)
    }
}

fn listed_value<'v>(values: &'v [Value], index: &Rational) -> Option<&'v Value> {
    values.get(usize::try_from(index.to_i64()?).ok()?)
}

fn listed_cases(terms: &mut Terms, index: &Word, values: &[Value]) -> Vec<(Term, Value)> {
    let (cases, _) = index.cases(terms, values.len());
    cases
        .into_iter()
        .filter_map(|(condition, index)| Some((condition, listed_value(values, &index)?.clone())))
        .collect()
}

fn index_in(terms: &mut Terms, values: &[Value], cases: &[(Term, Value)]) -> Word {
    let places = cases.iter().filter_map(|(condition, value)| Some((*condition, place(values, value)?.into())));
    Word::select(terms, &places.collect::<Vec<_>>())
}

/// Two cells in one representation.
#[expect(clippy::large_enum_variant, reason = "it is taken apart at once, and never stored")]
enum Pair {
    Truths(Term, Term),
    Numbers(Fraction, Fraction),
    Listed(Word, Word, Rc<[Value]>),
    /// One is always NULL.
    Incomparable,
}

impl Machine<'_> {
    fn opened<'c>(&mut self, cell: &'c Cell) -> Cow<'c, Data> {
        let Data::Constant(value) = &*cell.data else { return Cow::Borrowed(&cell.data) };
        if matches!(value, Value::Interval(interval) if interval.months != 0) {
            self.degrade(Fidelity::Partial);
        }
        Cow::Owned(match (value, magnitude(value)) {
            (Value::Null, _) => Data::Constant(Value::Null),
            (Value::Bool(_), _) => Data::Truth(cell.is_true()),
            (_, Some(number)) => Data::Number(number.into()),
            (_, None) => Data::Listed(0.into(), Rc::new([value.clone()])),
        })
    }

    /// The number that a cell of a number, date or time holds.
    pub fn number(&mut self, cell: &Cell) -> Fraction {
        if let Data::Number(number) = &*self.opened(cell) { number.clone() } else { 0.into() }
    }

    fn pair(&mut self, a: &Cell, b: &Cell) -> Run<Pair> {
        self.pay(1)?;
        Ok(match (&*self.opened(a), &*self.opened(b)) {
            (Data::Truth(a), Data::Truth(b)) => Pair::Truths(*a, *b),
            (Data::Number(a), Data::Number(b)) => {
                self.pay((a.width() + b.width()) / 8)?;
                Pair::Numbers(a.clone(), b.clone())
            }
            (Data::Listed(a, left), Data::Listed(b, right)) if Rc::ptr_eq(left, right) => {
                Pair::Listed(a.clone(), b.clone(), left.clone())
            }
            (Data::Listed(a, left), Data::Listed(b, right)) => {
                let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
                let is_within = short.iter().all(|value| place(long, value).is_some());
                let values = if is_within { long.clone() } else { sorted_list([&left[..], right].concat()) };
                self.pay(if is_within { short.len() } else { values.len() })?;
                let [a, b] = [(a, left), (b, right)].map(|(index, own)| {
                    if own.len() == values.len() {
                        return index.clone();
                    }
                    let cases = listed_cases(&mut self.terms, index, own);
                    index_in(&mut self.terms, &values, &cases)
                });
                Pair::Listed(a, b, values)
            }
            _ => Pair::Incomparable,
        })
    }

    /// Whether the values are equal, given that neither is NULL.
    pub fn equal(&mut self, a: &Cell, b: &Cell) -> Run<Term> {
        if Rc::ptr_eq(&a.data, &b.data) {
            return Ok(Term::TRUE);
        }
        Ok(match self.pair(a, b)? {
            Pair::Truths(a, b) => self.terms.iff(a, b),
            Pair::Numbers(a, b) => a.equal(&mut self.terms, &b),
            Pair::Listed(a, b, _) => a.equal(&mut self.terms, &b),
            Pair::Incomparable => Term::FALSE,
        })
    }

    /// Whether the first value is the smaller, given that neither is NULL.
    pub fn less(&mut self, a: &Cell, b: &Cell) -> Run<Term> {
        Ok(match self.pair(a, b)? {
            Pair::Truths(a, b) => self.terms.and(&[a.negated(), b]),
            Pair::Numbers(a, b) => a.less(&mut self.terms, &b),
            Pair::Listed(a, b, _) => a.less(&mut self.terms, &b),
            Pair::Incomparable => Term::FALSE,
        })
    }

    /// IS NOT DISTINCT FROM, over whole rows.
    pub fn same(&mut self, left: &[Cell], right: &[Cell]) -> Run<Term> {
        let mut agreements = Vec::with_capacity(2 * left.len());
        for (a, b) in left.iter().zip(right) {
            let equal = self.equal(a, b)?;
            agreements.extend([self.terms.iff(a.null, b.null), self.terms.or(&[a.null.min(b.null), equal])]);
        }
        Ok(self.terms.and(&agreements))
    }

    pub fn choose(&mut self, condition: Term, then: &Cell, otherwise: &Cell) -> Run<Cell> {
        if condition == Term::TRUE || condition == Term::FALSE {
            return Ok(if condition == Term::TRUE { then } else { otherwise }.clone());
        }
        let null = self.terms.ite(condition, then.null, otherwise.null);
        let kept = match (then.null, otherwise.null) {
            (Term::TRUE, _) => Some(otherwise),
            (_, Term::TRUE) => Some(then),
            _ => Rc::ptr_eq(&then.data, &otherwise.data).then_some(then),
        };
        if let Some(kept) = kept.filter(|kept| !matches!(*kept.data, Data::Truth(_))) {
            return Ok(Cell { null, data: kept.data.clone() });
        }
        Ok(match self.pair(then, otherwise)? {
            Pair::Numbers(a, b) => Cell::number(null, Fraction::choose(&mut self.terms, condition, &a, &b)),
            Pair::Listed(a, b, values) => Cell::listed(null, Word::choose(&mut self.terms, condition, &a, &b), values),
            Pair::Truths(..) | Pair::Incomparable => {
                Cell::three_valued(null, self.terms.ite(condition, then.is_true(), otherwise.is_true()))
            }
        })
    }

    /// The cell where the condition holds, and NULL elsewhere.
    pub fn only_if(&mut self, condition: Term, cell: &Cell) -> Run<Cell> {
        self.choose(condition, cell, &Value::Null.into())
    }
}
