//! Functions on dates and times, with MySQL's spellings of them.

use super::Binder;
use super::coerce::{Term, cast_call, unknown_call, unknown_type};
use super::expr::no_such;
use super::literal::{integer, text};
use crate::plan::{Builtin, DateField, Expr, ExprKind, Function, Span, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::is_listed;

const ZONED: Type = Type::Timestamp { zoned: true };
const LOCAL: Type = Type::Timestamp { zoned: false };

/// PostgreSQL's other fields, which are not modelled.
const OTHER_FIELDS: &str = "century centuries decade decades millennium millennia isoyear julian microsecond \
    microseconds millisecond milliseconds timezone timezone_hour timezone_minute y yr yrs mon mons w d h hr hrs m min \
    mins s sec secs ms us qtr c cent dec decs mil mils j jd msec msecs mseconds usec usecs useconds";

fn date_field(name: &str, place: Span) -> Result<Option<DateField>> {
    Ok(Some(match name {
        "year" | "years" => DateField::Year,
        "quarter" => DateField::Quarter,
        "month" | "months" => DateField::Month,
        "week" | "weeks" => DateField::Week,
        "day" | "days" => DateField::Day,
        "dow" => DateField::DayOfWeek,
        "isodow" => DateField::IsoDayOfWeek,
        "doy" => DateField::DayOfYear,
        "hour" | "hours" => DateField::Hour,
        "minute" | "minutes" => DateField::Minute,
        "second" | "seconds" => DateField::Second,
        "epoch" => DateField::Epoch,
        _ if is_listed(OTHER_FIELDS, name) => return Ok(None),
        _ => {
            return Err(Failure::invalid(
                place,
                format!("`{name}` is not a field of a date; use year, month, day, hour and the like"),
            ));
        }
    }))
}

fn is_moment(term: &Term) -> bool {
    matches!(term.ty(), Some(Type::Date | Type::Timestamp { .. }))
}

impl Binder<'_> {
    /// `now()` and its kin, if `name` is one.
    pub fn clock(&mut self, name: &str, place: Span) -> Option<Term> {
        let ty = match name {
            "now" | "current_timestamp" | "transaction_timestamp" => ZONED,
            "localtimestamp" => LOCAL,
            "current_date" | "curdate" => Type::Date,
            "localtime" => Type::Time,
            _ => return None,
        };
        self.reads_state = true;
        let now = Expr::call(Function::Now, Vec::new(), ZONED);
        Some(Term::typed(if ty == ZONED { now } else { cast_call(now, ty) }, place))
    }

    pub fn extract(&mut self, field: &str, source: Term) -> Result<Term> {
        let (name, place) = (field.to_ascii_lowercase(), source.span);
        let expr = match (date_field(&name, place)?, source.ty()) {
            (Some(field), Some(Type::Date | Type::Time | Type::Timestamp { .. } | Type::Interval)) => {
                Expr::call(Function::Extract(field), vec![source.expr], Type::NUMERIC)
            }
            (_, Some(Type::Date | Type::Time | Type::Timestamp { .. } | Type::Interval | Type::Other(_))) => {
                unknown_call("extract", vec![text(&name), source.expr], Type::NUMERIC)
            }
            _ => return Err(no_such("extract", &[source], place)),
        };
        Ok(Term::typed(expr, place))
    }

    /// `date_part` is EXTRACT as a double, and reads a date as a timestamp. A field that has a fraction is computed in
    /// doubles step by step, so its last digit may not be that of the exact number.
    pub fn date_part(&mut self, field: &str, mut source: Term) -> Result<Term> {
        let timed = matches!(field.to_ascii_lowercase().trim_end_matches('s'), "hour" | "minute" | "second");
        if timed && source.ty() == Some(&Type::Date) {
            source = self.cast(source, &LOCAL)?;
        }
        let ty = source.ty().cloned();
        let Term { expr: exact, span: place, .. } = self.extract(field, source)?;
        let expr = match (&exact.kind, ty) {
            (ExprKind::Call(Function::Extract(DateField::Second), _), _) => {
                let seconds =
                    Expr::call(Function::Builtin(Builtin::Trunc), vec![self.copy(&exact, place)?], Type::NUMERIC);
                let fraction = Expr::call(Function::Subtract, vec![exact, self.copy(&seconds, place)?], Type::NUMERIC);
                double_sum(double(seconds), fraction)
            }
            (ExprKind::Call(Function::Extract(DateField::Epoch), _), Some(Type::Timestamp { .. })) => by_micros(exact),
            (ExprKind::Call(Function::Extract(DateField::Epoch), args), Some(Type::Interval)) => {
                let interval = self.copy(&args[0], place)?;
                self.interval_epoch(exact, &interval, place)?
            }
            (ExprKind::Call(Function::Unknown(_), args), _) => unknown_call("date_part", args.clone(), Type::DOUBLE),
            _ => double(exact),
        };
        Ok(Term::typed(expr, place))
    }

    /// The time of day comes first, and the years, the months and the days are added to it in turn.
    fn interval_epoch(&mut self, exact: Expr, interval: &Expr, place: Span) -> Result<Expr> {
        const SECONDS: [(DateField, i64); 3] =
            [(DateField::Year, 31_557_600), (DateField::Month, 2_592_000), (DateField::Day, 86_400)];
        let (mut time, mut parts) = (exact, Vec::new());
        for (field, seconds) in SECONDS {
            let count = Expr::call(Function::Extract(field), vec![self.copy(interval, place)?], Type::NUMERIC);
            let part = times(count, seconds);
            time = Expr::call(Function::Subtract, vec![time, self.copy(&part, place)?], Type::NUMERIC);
            parts.push(part);
        }
        Ok(parts.into_iter().fold(by_micros(time), double_sum))
    }

    pub fn date_trunc(&mut self, field: &str, source: Term, place: Span) -> Result<Term> {
        let name = field.to_ascii_lowercase();
        let ty = match source.ty() {
            Some(Type::Date) => ZONED,
            Some(Type::Time) => Type::Interval,
            Some(ty @ (Type::Timestamp { .. } | Type::Interval)) => ty.clone(),
            Some(Type::Other(_)) => unknown_type(),
            _ => return Err(no_such("date_trunc", &[source], place)),
        };
        let (modelled, source) = (is_moment(&source), self.convert(source, &ty)?);
        let expr = match date_field(&name, place)? {
            Some(DateField::DayOfWeek | DateField::IsoDayOfWeek | DateField::DayOfYear | DateField::Epoch) => {
                return Err(Failure::invalid(place, format!("`date_trunc` cannot truncate to {name}")));
            }
            Some(field) if modelled => Expr::call(Function::Truncate(field), vec![source], ty),
            _ => unknown_call("date_trunc", vec![text(&name), source], ty),
        };
        Ok(Term::typed(expr, place))
    }

    /// An argument of one of MySQL's date functions, where a string is a date or a timestamp as it is written.
    pub fn moment(&mut self, term: Term) -> Result<Term> {
        let ty = if term.string().is_some_and(|text| text.contains(':')) { LOCAL } else { Type::Date };
        if term.untyped { self.cast(term, &ty) } else { Ok(term) }
    }

    /// MySQL's DATEDIFF: the days between two dates, whatever their times.
    pub fn days_between(&mut self, later: Term, earlier: Term) -> Result<Term> {
        let (later, earlier) = (self.cast(later, &Type::Date)?, self.cast(earlier, &Type::Date)?);
        self.arithmetic(later, Function::Subtract, earlier)
    }
}

fn double(number: Expr) -> Expr {
    cast_call(number, Type::DOUBLE)
}

fn double_sum(sum: Expr, exact: Expr) -> Expr {
    Expr::call(Function::Add, vec![sum, double(exact)], Type::DOUBLE)
}

fn times(exact: Expr, factor: i64) -> Expr {
    Expr::call(Function::Multiply, vec![exact, cast_call(integer(factor), Type::NUMERIC)], Type::NUMERIC)
}

/// Seconds as a double, by way of their microseconds as one.
fn by_micros(seconds: Expr) -> Expr {
    const MILLION: i64 = 1_000_000;
    Expr::call(Function::Divide, vec![double(times(seconds, MILLION)), double(integer(MILLION))], Type::DOUBLE)
}
