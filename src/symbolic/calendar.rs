//! Fields of dates and timestamps.
//!
//! Weeks and the time of day are linear. Months are not: a day's month, and a month's first day, are uninterpreted,
//! known to grow together, and tabulated for the years that the queries' constants mention.

use chrono::{Datelike, NaiveDate};

use super::Encoder;
use crate::eval;
use crate::plan::{DateField, Function, MICROS_PER_DAY, Type, Value};
use crate::solver::{Rational, Sort, Symbol, Term};
use crate::unf::{Arena, Shape, Signature};

const MAX_YEARS: usize = 8;

/// How many days are each related to all later ones.
const MAX_RELATED: usize = 6;

const MICROS_PER_MINUTE: i64 = 60_000_000;

/// A day since 1970, its month since the year 0, and that month's first day.
#[derive(Clone, Copy)]
struct Day {
    day: Term,
    month: Term,
    first: Term,
}

#[derive(Default)]
pub(super) struct Calendar {
    /// The month of a day, and the first day of a month.
    symbols: Option<[Symbol; 2]>,
    related: Vec<Day>,
}

impl Encoder {
    /// The value of EXTRACT or `date_trunc` at `moment`, if it is modelled.
    pub(super) fn field(&mut self, arena: &Arena, signature: &Signature, moment: Term) -> Option<Term> {
        use DateField::{Day, DayOfWeek, Epoch, Hour, IsoDayOfWeek, Minute, Month, Quarter, Second, Week, Year};
        let (day, micros) = self.day_and_micros(&signature.args[0], moment)?;
        let one = self.terms.int(1);
        Some(match signature.function {
            Function::Extract(Epoch) => self.terms.scale(&(&Rational::ONE / &Rational::from(1_000_000)), micros),
            Function::Extract(Hour) => self.cycle(micros, 60 * MICROS_PER_MINUTE, 24, 0),
            Function::Extract(Minute) => self.cycle(micros, MICROS_PER_MINUTE, 60, 0),
            Function::Extract(DayOfWeek) => self.weekday(day, 4, 0),
            Function::Extract(IsoDayOfWeek) => self.weekday(day, 3, 1),
            Function::Extract(Day) => {
                let first = self.place(arena, day, 1).first;
                let earlier = self.terms.sub(day, first);
                self.terms.add(earlier, one)
            }
            Function::Extract(field @ (Month | Quarter)) => {
                let length = if field == Month { 1 } else { 3 };
                let month = self.place(arena, day, length).month;
                self.cycle(month, length, 12 / length, 1)
            }
            Function::Extract(Year) => {
                // There is no year 0: the one before 1 is -1.
                let month = self.place(arena, day, 12).month;
                let year = self.units(month, 12);
                let (common_era, earlier) = (self.terms.le(one, year), self.terms.sub(year, one));
                self.terms.ite(common_era, year, earlier)
            }
            Function::Truncate(Second) => self.round_down(micros, 1_000_000),
            Function::Truncate(Minute) => self.round_down(micros, MICROS_PER_MINUTE),
            Function::Truncate(Hour) => self.round_down(micros, 60 * MICROS_PER_MINUTE),
            Function::Truncate(field @ (Day | Week | Month | Quarter | Year)) => {
                let start = match field {
                    Day => day,
                    Week => {
                        let since_monday = self.weekday(day, 3, 0);
                        self.terms.sub(day, since_monday)
                    }
                    Month => self.place(arena, day, 1).first,
                    _ => self.start_of(arena, day, if field == Year { 12 } else { 3 }),
                };
                self.terms.scale(&Rational::from(MICROS_PER_DAY), start)
            }
            _ => return None,
        })
    }

    /// Adds the values that `result`, a call of `to_char`, has in the tabulated months.
    pub(super) fn describe_format(
        &mut self,
        arena: &Arena,
        signature: &Signature,
        moment: Term,
        format: &Value,
        result: Term,
    ) {
        let is_monthly =
            matches!(format, Value::Text(format) if matches!(&**format, "YYYY" | "YYYY-MM" | "YYYYMM" | "MM"));
        let Some((day, _)) = self.day_and_micros(&signature.args[0], moment).filter(|_| is_monthly) else { return };
        let month = self.place(arena, day, 1).month;
        for (known, first) in tabulated(arena, 1) {
            let at = if signature.args[0] == Type::Date {
                Value::Date(first as i32)
            } else {
                Value::Timestamp(first * MICROS_PER_DAY)
            };
            if let Ok(value) =
                eval::apply(&signature.function, &[at, format.clone()], &signature.args, &signature.result)
            {
                let (known, value) =
                    (self.terms.int(known), self.constant(&value, &Shape::of_type(&signature.result, false)).value);
                let (during, shows) = (self.terms.eq(month, known), self.terms.eq(result, value));
                self.facts.push(self.terms.implies(during, shows));
            }
        }
    }

    fn day_and_micros(&mut self, ty: &Type, moment: Term) -> Option<(Term, Term)> {
        match ty {
            Type::Date => Some((moment, self.terms.scale(&Rational::from(MICROS_PER_DAY), moment))),
            Type::Timestamp { .. } => Some((self.units(moment, MICROS_PER_DAY), moment)),
            _ => None,
        }
    }

    /// How many whole `unit`s `x` holds, rounding down.
    pub(super) fn units(&mut self, x: Term, unit: i64) -> Term {
        let exact = self.terms.scale(&(&Rational::ONE / &Rational::from(unit)), x);
        self.terms.floor(exact)
    }

    pub(super) fn round_down(&mut self, x: Term, unit: i64) -> Term {
        let whole = self.units(x, unit);
        self.terms.scale(&Rational::from(unit), whole)
    }

    /// The place of `x`, counted in `unit`s from `first`, in a cycle of `length` units.
    fn cycle(&mut self, x: Term, unit: i64, length: i64, first: i64) -> Term {
        let (units, cycles, first) = (self.units(x, unit), self.units(x, unit * length), self.terms.int(first));
        let past = self.terms.scale(&Rational::from(-length), cycles);
        self.terms.sum(&[units, past, first])
    }

    /// The day of a week that began `shift` days before 1970 did.
    fn weekday(&mut self, day: Term, shift: i64, first: i64) -> Term {
        let shift = self.terms.int(shift);
        let shifted = self.terms.add(day, shift);
        self.cycle(shifted, 1, 7, first)
    }

    fn symbols(&mut self) -> [Symbol; 2] {
        *self.calendar.symbols.get_or_insert_with(|| [Sort::Int; 2].map(|sort| self.terms.symbol(sort)))
    }

    /// A day's month, placed among every `step`th of the tabulated ones.
    fn place(&mut self, arena: &Arena, day: Term, step: i64) -> Day {
        let [month_of, first_of] = self.symbols();
        let month = self.terms.apply(month_of, &[day]);
        let first = self.terms.apply(first_of, &[month]);
        let earlier = self.terms.sub(day, first);
        self.bound(earlier, 0, 30);
        self.relate_to_all(arena, Day { day, month, first }, step)
    }

    /// The first day of the year or quarter that holds `day`.
    fn start_of(&mut self, arena: &Arena, day: Term, months: i64) -> Term {
        let month = self.place(arena, day, months).month;
        let ([_, first_of], month) = (self.symbols(), self.round_down(month, months));
        let first = self.terms.apply(first_of, &[month]);
        self.relate_to_all(arena, Day { day: first, month, first }, months).first
    }

    fn relate_to_all(&mut self, arena: &Arena, new: Day, step: i64) -> Day {
        let mut others = self.calendar.related.clone();
        if others.len() < MAX_RELATED && others.iter().all(|other| other.day != new.day) {
            self.calendar.related.push(new);
        }
        for (month, first) in tabulated(arena, step) {
            let (month, first) = (self.terms.int(month), self.terms.int(first));
            let (during, begins) = (self.terms.eq(new.month, month), self.terms.eq(new.first, first));
            self.facts.push(self.terms.implies(during, begins));
            others.push(Day { day: first, month, first });
        }
        for (a, b) in others.into_iter().flat_map(|other| [(new, other), (other, new)]) {
            let (earlier, over) = (self.terms.lt(a.month, b.month), self.terms.lt(a.day, b.first));
            self.facts.push(self.terms.implies(earlier, over));
        }
        new
    }
}

/// Every `step`th month of the years that matter, and its first day.
fn tabulated(arena: &Arena, step: i64) -> Vec<(i64, i64)> {
    let months = years(arena).into_iter().flat_map(|year| (12 * year..=12 * year + 12).step_by(step as usize));
    months.filter_map(|month| Some((month.into(), first_day(month / 12, month % 12 + 1)?))).collect()
}

/// The first day of a month, in days since 1970.
fn first_day(year: i32, month: i32) -> Option<i64> {
    Some(NaiveDate::from_ymd_opt(year, month.try_into().ok()?, 1)?.to_epoch_days().into())
}

/// The years of the date constants, and the integers that look like years.
fn years(arena: &Arena) -> Vec<i32> {
    let year_of = |days: i64| Some(NaiveDate::from_epoch_days(days.try_into().ok()?)?.year());
    let mut years = Vec::new();
    for (value, _) in arena.constants() {
        let year = match value {
            Value::Date(day) => year_of((*day).into()),
            Value::Timestamp(micros) => year_of(micros.div_euclid(MICROS_PER_DAY)),
            Value::Int(year @ 1800..=2200) => Some(*year as i32),
            _ => None,
        };
        years.extend(year.filter(|year| (1..9999).contains(year) && !years.contains(year) && years.len() < MAX_YEARS));
    }
    years
}
