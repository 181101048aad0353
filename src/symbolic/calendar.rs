//! Functions of a date that change only from one month to the next.
//!
//! The calendar is not linear, so such a function stays uninterpreted, and is tabulated for the years that the
//! queries' constants mention.

use chrono::{Datelike, NaiveDate};

use super::Encoder;
use crate::eval;
use crate::plan::{Builtin, DateField, Function, MICROS_PER_DAY, Type, Value};
use crate::solver::Term;
use crate::unf::{Arena, Shape, Signature};

const MAX_YEARS: usize = 8;

impl Encoder {
    /// Adds what is known of `result`, the call's value at `moment`. `format` is its second argument, if constant.
    pub(super) fn describe_calendar(
        &mut self,
        arena: &Arena,
        signature: &Signature,
        moment: Term,
        format: Option<&Value>,
        result: Term,
    ) {
        let per_day = match signature.args[0] {
            Type::Date => 1,
            Type::Timestamp { .. } => MICROS_PER_DAY,
            _ => return,
        };
        let (months, grows) = match (&signature.function, format) {
            (Function::Extract(DateField::Year) | Function::Truncate(DateField::Year), _) => (12, true),
            (Function::Truncate(DateField::Quarter), _) => (3, true),
            (Function::Truncate(DateField::Month), _) => (1, true),
            (Function::Extract(DateField::Quarter), _) => {
                self.bound(result, 1, 4);
                (3, false)
            }
            (Function::Extract(DateField::Month), _) => {
                self.bound(result, 1, 12);
                (1, false)
            }
            (Function::Extract(DateField::Day), _) => return self.bound(result, 1, 31),
            (Function::Extract(DateField::DayOfWeek), _) => return self.bound(result, 0, 6),
            (Function::Extract(DateField::IsoDayOfWeek), _) => return self.bound(result, 1, 7),
            (Function::Extract(DateField::Hour), _) => return self.bound(result, 0, 23),
            (Function::Builtin(Builtin::ToChar), Some(Value::Text(format)))
                if matches!(&**format, "YYYY" | "YYYY-MM" | "YYYYMM" | "MM") =>
            {
                (1, false)
            }
            _ => return,
        };
        for year in years(arena) {
            let starts: Vec<i64> =
                (0..=12).step_by(months).filter_map(|month| first_day(year + month / 12, month % 12 + 1)).collect();
            for (index, &day) in starts.iter().enumerate() {
                let at = if per_day == 1 { Value::Date(day as i32) } else { Value::Timestamp(day * per_day) };
                let args: Vec<Value> = [at].into_iter().chain(format.cloned()).collect();
                let Ok(value) = eval::apply(&signature.function, &args, &signature.args, &signature.result) else {
                    continue;
                };
                let value = self.constant(&value, &Shape::of_type(&signature.result, false)).value;
                let start = self.terms.int(day * per_day);
                let begun = self.terms.le(start, moment);
                if grows {
                    let reached = self.terms.le(value, result);
                    self.facts.push(self.terms.iff(begun, reached));
                }
                if let Some(next) = starts.get(index + 1) {
                    let end = self.terms.int(next * per_day);
                    let cases = [self.terms.not(begun), self.terms.le(end, moment), self.terms.eq(result, value)];
                    self.facts.push(self.terms.or(&cases));
                }
            }
        }
    }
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
