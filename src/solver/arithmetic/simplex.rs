//! The general simplex method over exact rationals, with Bland's rule.
//!
//! Each row defines a basic column by the others. The rows always hold, and every column that is not basic lies
//! within its limits.

use super::ranges::{Limit, Range, Ranges};
use super::{Budget, Failure, Linear, Premises, Rational, Variable, join};

/// `real + delta * ε` for a positive ε that is small enough: `x < 3` is `x <= 3 - ε`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Nudged {
    real: Rational,
    delta: Rational,
}

impl Nudged {
    fn exact(real: Rational) -> Self {
        Self { real, delta: Rational::ZERO }
    }

    fn add_scaled(&mut self, factor: &Rational, other: &Self) {
        self.real = &self.real + &(factor * &other.real);
        if !other.delta.is_zero() {
            self.delta = &self.delta + &(factor * &other.delta);
        }
    }
}

struct Column<'a> {
    value: Nudged,
    range: Option<&'a Range>,
    is_integer: bool,
    is_basic: bool,
}

impl<'a> Column<'a> {
    /// The limit that the column meets by moving up or down, and where it lies.
    fn limit(&self, up: bool) -> Option<(Nudged, &'a Limit)> {
        let limit = if up { self.range?.upper.as_ref() } else { self.range?.lower.as_ref() }?;
        let inward = if up { -1 } else { 1 };
        Some((Nudged { real: limit.value.clone(), delta: (inward * i64::from(limit.strict)).into() }, limit))
    }

    /// The limit that is passed: whether it is the upper one, and where it lies.
    fn violation(&self) -> Option<(bool, Nudged)> {
        [true, false].into_iter().find_map(|up| {
            let (at, _) = self.limit(up)?;
            (if up { self.value > at } else { self.value < at }).then_some((up, at))
        })
    }

    /// How far the column can move, once ε has a value. `None` is without end.
    fn room(&self, up: bool) -> Option<Rational> {
        self.limit(up).map(|(at, _)| (&at.real - &self.value.real).abs())
    }
}

struct Row {
    basic: usize,
    sum: Linear<usize>,
}

struct Tableau<'a> {
    /// The variables, and then one for each form of several variables.
    columns: Vec<Column<'a>>,
    rows: Vec<Row>,
}

/// Rational values within all the ranges.
pub fn solve(ranges: &Ranges, variables: &[Variable], budget: &mut Budget) -> Result<Vec<Rational>, Failure> {
    let mut tableau = Tableau::new(ranges, variables);
    tableau.repair(budget)?;
    tableau.fix_epsilon();
    if tableau.columns.iter().all(|column| !column.is_integer || column.value.real.is_integer()) {
        budget.charge_each(tableau.columns.len(), 4 + tableau.rows.len() as u64)?;
        tableau.spread(variables);
    }
    Ok(tableau.columns.into_iter().take(variables.len()).map(|column| column.value.real).collect())
}

impl<'a> Tableau<'a> {
    fn new(ranges: &'a Ranges, variables: &[Variable]) -> Self {
        let column = |&Variable { is_integer, seed }| Column {
            value: Nudged::exact(seed.into()),
            range: None,
            is_integer,
            is_basic: false,
        };
        let mut columns: Vec<_> = variables.iter().map(column).collect();
        for (form, range) in ranges.bounded().filter(|(form, _)| form.parts.len() == 1) {
            let column = &mut columns[form.parts[0].0];
            column.range = Some(range);
            if let Some((_, limit)) = column.violation() {
                column.value = limit;
            }
        }
        let mut rows = Vec::new();
        for (form, range) in ranges.bounded().filter(|(form, _)| form.parts.len() > 1) {
            let mut value = Nudged::default();
            form.parts.iter().for_each(|(variable, factor)| value.add_scaled(factor, &columns[*variable].value));
            rows.push(Row { basic: columns.len(), sum: form.clone() });
            columns.push(Column { value, range: Some(range), is_integer: range.is_integer, is_basic: true });
        }
        Self { columns, rows }
    }

    /// Pivots until every column is within its limits, or a row shows that none can be.
    fn repair(&mut self, budget: &mut Budget) -> Result<(), Failure> {
        loop {
            budget.charge_each(self.rows.len(), 4)?;
            let violations = self.rows.iter().enumerate().filter_map(|(index, row)| {
                self.columns[row.basic].violation().map(|(too_high, limit)| (row.basic, index, too_high, limit))
            });
            let Some((basic, row, too_high, limit)) = violations.min_by_key(|violation| violation.0) else {
                return Ok(());
            };
            let mut blocked = Premises::new();
            let entering = self.rows[row].sum.parts.iter().find(|(column, factor)| {
                let column = &self.columns[*column];
                let reached = column.limit(too_high == factor.is_negative()).filter(|(at, _)| *at == column.value);
                reached.map(|(_, limit)| blocked.extend_from_slice(&limit.premises)).is_none()
            });
            let Some((entering, factor)) = entering.cloned() else {
                join(&mut blocked, self.columns[basic].limit(too_high).map_or(&[], |(_, limit)| &limit.premises));
                return Err(Failure::Conflict(blocked));
            };
            let inverse = &Rational::ONE / &factor;
            let mut shift = Nudged::default();
            shift.add_scaled(&inverse, &limit);
            shift.add_scaled(&-&inverse, &self.columns[basic].value);
            self.shift(entering, &shift);
            self.pivot(row, entering, &inverse, budget)?;
        }
    }

    /// Moves a column that is not basic, and the basic ones with it.
    fn shift(&mut self, column: usize, by: &Nudged) {
        self.columns[column].value.add_scaled(&Rational::ONE, by);
        for row in &self.rows {
            if let Some(factor) = row.sum.coefficient(column) {
                self.columns[row.basic].value.add_scaled(factor, by);
            }
        }
    }

    /// `inverse` is one over the entering column's coefficient in the row.
    fn pivot(&mut self, row: usize, entering: usize, inverse: &Rational, budget: &mut Budget) -> Result<(), Failure> {
        let Row { basic: leaving, mut sum } = self.rows.swap_remove(row);
        sum.remove(entering);
        sum.add_scaled(&Rational::MINUS_ONE, &Linear::variable(leaving));
        sum.scale(&-inverse);
        for other in &mut self.rows {
            if let Some(factor) = other.sum.remove(entering) {
                other.sum.add_scaled(&factor, &sum);
                budget.charge(other.sum.cost() + sum.cost())?;
            }
        }
        self.columns[leaving].is_basic = false;
        self.columns[entering].is_basic = true;
        self.rows.push(Row { basic: entering, sum });
        Ok(())
    }

    /// Gives ε a value under which every limit still holds.
    fn fix_epsilon(&mut self) {
        let mut epsilon = Rational::ONE;
        for column in &self.columns {
            for (at, _) in [true, false].into_iter().filter_map(|up| column.limit(up)) {
                let closing = &at.delta - &column.value.delta;
                if !closing.is_zero() {
                    let meeting = &(&column.value.real - &at.real) / &closing;
                    if meeting > Rational::ZERO {
                        epsilon = epsilon.min(meeting);
                    }
                }
            }
        }
        for Column { value, .. } in self.columns.iter_mut().filter(|column| !column.value.delta.is_zero()) {
            *value = Nudged::exact(&value.real + &(&value.delta * &epsilon));
        }
    }

    /// Moves columns off their limits, each by another amount. Simplex ends in a corner, where `x <= y` means `x = y`,
    /// and each such accident would cost the search a round.
    fn spread(&mut self, variables: &[Variable]) {
        for index in 0..self.columns.len() {
            let column = &self.columns[index];
            let near = |up: &bool| {
                column.room(!up).is_some_and(|room| room.is_zero() || (!column.is_integer && room <= Rational::ONE))
            };
            let Some(up) = [true, false].into_iter().find(near).filter(|_| !column.is_basic) else { continue };
            let wanted = variables.get(index).map_or(index as i64 + 1, |variable| variable.seed);
            let distance = self.free_distance(index, up, wanted);
            self.shift(index, &Nudged::exact(if up { distance } else { -&distance }));
        }
    }

    /// A distance by which the column can move so that no limit is reached and every integer stays whole.
    fn free_distance(&self, index: usize, up: bool, wanted: i64) -> Rational {
        let followers =
            self.rows.iter().filter_map(|row| Some((&self.columns[row.basic], row.sum.coefficient(index)?)));
        let (mut room, mut granularity): (Option<Rational>, _) = (None, Rational::ZERO);
        for (column, factor) in followers.chain([(&self.columns[index], &Rational::ONE)]) {
            let own = column.room(up != factor.is_negative()).map(|room| &room / &factor.abs());
            room = room.into_iter().chain(own).min();
            if column.is_integer {
                granularity = granularity.gcd(factor);
            }
        }
        let step = &Rational::ONE / if granularity.is_zero() { &Rational::ONE } else { &granularity };
        let distance = &step * &wanted.into();
        match room {
            Some(room) if distance >= room && granularity.is_zero() => &room / &(wanted + 1).into(),
            Some(room) if distance >= room => {
                let steps = (&room / &step).ceil().to_i64().filter(|&steps| steps > 0);
                &step * &steps.map_or(0, |steps| wanted % steps).into()
            }
            _ => distance,
        }
    }
}
