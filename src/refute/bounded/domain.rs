//! The values that a column may take in one round: a range of numbers, or a list of texts, that holds the constants
//! which the column meets and some room around them.

use std::rc::Rc;

use super::Round;
use super::cell::{Cell, sorted_list};
use super::machine::Machine;
use super::measure::{limits, magnitude, power_of_ten};
use crate::plan::{MICROS_PER_DAY, Type, Value};
use crate::refute::values::{FIRST_DAY, fit, nth};
use crate::solver::{Rational, Sort, Term, Word};

/// How far a range reaches below the least and above the greatest constant, in whole units.
const ROOM: [i64; 2] = [4, 11];
const WIDE_ROOM: [i64; 2] = [64, 900];
/// A wide range of numbers reaches at least this far, for two remainders at once.
const WIDE_NUMBERS: i64 = 30_000;
/// In microseconds: the step of a wide range of timestamps, which then has values between any two seconds.
const HALF_SECOND: i64 = 500_000;
/// A list gets the neighbours of at most this many constants.
const NEIGHBOURS: usize = 12;

#[derive(Clone)]
pub enum Domain {
    Truths,
    Range { low: Rational, high: Rational, step: Rational },
    List(Rc<[Value]>),
}

impl Domain {
    pub fn new(ty: &Type, constants: &[Value], round: Round) -> Self {
        let fitting: Vec<Value> = constants.iter().filter_map(|constant| fit(constant, ty)).collect();
        let (day, hour) = (Rational::from(MICROS_PER_DAY), Rational::from(MICROS_PER_DAY / 24));
        let (half, first_day) = (&Rational::ONE / &2.into(), Rational::from(i64::from(FIRST_DAY)));
        let mut marks: Vec<Rational> = fitting.iter().filter_map(magnitude).collect();
        let (origin, unit, mut step) = match ty {
            Type::Bool => return Self::Truths,
            Type::Text(_) | Type::Char(_) | Type::Enum(_) | Type::Other(_) => return Self::list(ty, fitting, round),
            Type::Int(_) => (Rational::ZERO, Rational::ONE, Rational::ONE),
            Type::Numeric(Some(digits)) if digits.scale <= 0 => {
                let step = power_of_ten(-i64::from(digits.scale));
                (Rational::ZERO, step.clone(), step)
            }
            Type::Numeric(Some(digits)) if round.wide => {
                (Rational::ZERO, Rational::ONE, power_of_ten(-i64::from(digits.scale.min(2))))
            }
            Type::Numeric(_) | Type::Float(_) if round.wide => (Rational::ZERO, Rational::ONE, &half / &4.into()),
            Type::Numeric(_) | Type::Float(_) => (Rational::ZERO, Rational::ONE, half),
            Type::Date => (first_day, Rational::ONE, Rational::ONE),
            Type::Timestamp { .. } if round.wide => (&first_day * &day, day, HALF_SECOND.into()),
            Type::Timestamp { .. } => (&first_day * &day, day.clone(), &day * &half),
            Type::Time => (&day * &half, hour.clone(), &hour * &half),
            Type::Interval => (Rational::ZERO, day.clone(), &day * &half),
        };
        if marks.is_empty() || ty.is_number() {
            marks.push(origin);
        }
        step = marks.iter().fold(step, |step, mark| step.gcd(&(mark - &mark.floor_to(&unit))));
        let [below, above] = if round.wide { WIDE_ROOM } else { ROOM }.map(|room| &unit * &room.into());
        let mut low = &marks.iter().min().cloned().unwrap_or_default().floor_to(&unit) - &below;
        let mut high = &marks.iter().max().cloned().unwrap_or_default() + &above;
        if round.wide && ty.is_number() {
            // `x / 1000 = 5000` needs the product of its constants.
            marks.sort_unstable_by_key(|mark| -&mark.abs());
            let product =
                marks.iter().take(2).fold(Rational::ONE, |product, mark| &product * &(&mark.abs() + &Rational::ONE));
            high = high.max(product).max(WIDE_NUMBERS.into());
            low = low.min(-&high.floor_to(&unit));
        }
        if let Some([least, most]) = limits(ty) {
            (low, high) = (low.max(-&(-&least).floor_to(&step)), high.min(most));
        }
        Self::Range { low, high, step }
    }

    fn list(ty: &Type, mut values: Vec<Value>, round: Round) -> Self {
        let mut texts: Vec<String> = values.iter().take(NEIGHBOURS).map(|value| format!("{value}a")).collect();
        if round.wide {
            let variants = |text: String| [text.to_ascii_uppercase(), text.to_ascii_lowercase(), format!("a{text}")];
            texts.extend(values.iter().take(NEIGHBOURS).map(Value::to_string).flat_map(variants));
            texts.extend(["A", "ab", " a", "1", "2"].map(str::to_owned));
        }
        texts.push(String::new());
        values.extend(texts.into_iter().filter_map(|text| fit(&Value::Text(text.into()), ty)));
        let plain = if let Type::Enum(declared) = ty { declared.labels.len() } else { round.rows.max(2) + 1 };
        values.extend((0..plain).filter_map(|n| nth(ty, n)));
        Self::List(sorted_list(values))
    }
}

impl Machine<'_> {
    /// A cell that may hold any value of the domain that fits the type.
    pub fn unknown(&mut self, domain: &Domain, ty: &Type, nullable: bool) -> Cell {
        let null = if nullable { self.terms.var(Sort::Bool) } else { Term::FALSE };
        let mut word = |low: &Rational, high: &Rational, step: &Rational, most: Option<Rational>| {
            let word = Word::unknown(&mut self.terms, low.clone(), high, step.clone());
            self.required.extend(most.map(|most| Word::from(most).less(&mut self.terms, &word).negated()));
            word
        };
        match domain {
            Domain::Range { low, high, step } => {
                Cell::number(null, word(low, high, step, limits(ty).map(|[_, most]| most)))
            }
            Domain::List(values) if values.is_empty() => Value::Null.into(),
            Domain::List(values) => {
                let last = Rational::from(values.len() as i64 - 1);
                Cell::listed(null, word(&Rational::ZERO, &last, &Rational::ONE, Some(last.clone())), values.clone())
            }
            Domain::Truths => {
                let truth = self.terms.var(Sort::Bool);
                Cell::truth(&mut self.terms, null, truth)
            }
        }
    }
}
