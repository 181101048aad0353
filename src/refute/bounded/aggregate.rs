//! Grouping and aggregates. The first row of a group stands for it, and aggregates over itself and the later rows.

use super::cell::Cell;
use super::machine::{Machine, Row, Run, Scope};
use crate::plan::{AggregateCall, AggregateFunction, Expr, Type, Value};
use crate::solver::{Fraction, Term, Word};

impl Machine<'_> {
    pub fn aggregate(
        &mut self,
        rows: &[Row],
        keys: &[Expr],
        sets: Option<&[Vec<usize>]>,
        calls: &[AggregateCall],
        scope: &Scope,
    ) -> Run<Vec<Row>> {
        let key_cells = self.for_rows(rows, scope, |machine, _, inner| machine.eval_all(keys, inner))?;
        let inputs = calls.iter().map(|call| self.arguments(rows, &call.args, call.filter.as_ref(), scope));
        let inputs = inputs.collect::<Run<Vec<_>>>()?;
        let every_key = [(0..keys.len()).collect()];
        let mut result = Vec::new();
        for (position, set) in sets.unwrap_or(&every_key).iter().enumerate() {
            let key_of = |(row, cells): (&Row, &Vec<Cell>)| {
                let cell = |key| if set.contains(&key) { cells[key].clone() } else { Value::Null.into() };
                Row { present: row.present, cells: (0..keys.len()).map(cell).collect() }
            };
            let keyed: Vec<Row> = rows.iter().zip(&key_cells).map(key_of).collect();
            let groups = if set.is_empty() { vec![whole(&keyed, keys.len())] } else { self.groups(&keyed)? };
            for (mut group, members) in groups {
                let inner = scope.when(&mut self.terms, group.present);
                for (call, inputs) in calls.iter().zip(&inputs) {
                    let mut inputs = self.among(inputs, &members);
                    if call.distinct {
                        inputs = self.distinct(&inputs)?;
                    }
                    group.cells.push(self.fold(&call.function, &inputs, &call.ty, &inner)?);
                }
                group.cells.extend(sets.map(|_| Value::Int(position as i64).into()));
                result.push(group);
            }
        }
        Ok(result)
    }

    /// The key of each group that there may be, and for each row whether it belongs, given that the group is there.
    fn groups(&mut self, keyed: &[Row]) -> Run<Vec<(Row, Vec<Term>)>> {
        let mut groups: Vec<(Row, Vec<Term>)> = Vec::new();
        for (index, row) in keyed.iter().enumerate() {
            let mut members = vec![Term::FALSE; index];
            members.push(Term::TRUE);
            members.extend(self.copies(row, &keyed[index + 1..])?);
            let earlier =
                groups.iter().zip(keyed).map(|((_, members), row)| self.terms.and(&[row.present, members[index]]));
            let earlier: Vec<_> = earlier.collect();
            let repeats = self.terms.or(&earlier);
            groups.push((self.kept_if(row, repeats.negated()), members));
        }
        Ok(groups)
    }

    /// A call's arguments in each row, present where its FILTER holds.
    pub fn arguments(&mut self, rows: &[Row], args: &[Expr], filter: Option<&Expr>, scope: &Scope) -> Run<Vec<Row>> {
        self.for_rows(rows, scope, |machine, _, inner| {
            let present = machine.holds(filter, inner)?;
            let inner = inner.when(&mut machine.terms, present);
            Ok(Row { present, cells: machine.eval_all(args, &inner)? })
        })
    }

    pub fn among(&mut self, rows: &[Row], members: &[Term]) -> Vec<Row> {
        let possible = rows.iter().zip(members).filter(|(_, member)| **member != Term::FALSE);
        possible.map(|(row, member)| self.kept_if(row, *member)).collect()
    }

    /// One aggregate over the rows of its arguments.
    pub fn fold(&mut self, function: &AggregateFunction, inputs: &[Row], ty: &Type, scope: &Scope) -> Run<Cell> {
        use AggregateFunction::*;
        self.pay(1 + inputs.len())?;
        let counts = |row: &Row| {
            let conditions = row.cells.iter().map(|cell| cell.null.negated()).chain([row.present]);
            self.terms.and(&conditions.collect::<Vec<_>>())
        };
        let counted: Vec<Term> = inputs.iter().map(counts).collect();
        let empty = self.terms.or(&counted).negated();
        let firsts = inputs.iter().filter_map(|row| Some((row.present, row.cells.first()?)));
        match function {
            Count => Ok(Cell::number(Term::FALSE, Word::count(&mut self.terms, &counted))),
            Min | Max | BoolAnd | BoolOr => {
                let cells = firsts.map(|(present, cell)| self.only_if(present, cell)).collect::<Run<Vec<_>>>()?;
                self.extreme(&cells, matches!(function, Max | BoolOr))
            }
            SingleValue => self.single(firsts, scope),
            Determined => {
                firsts.rev().try_fold(Value::Null.into(), |rest, (present, cell)| self.choose(present, cell, &rest))
            }
            Sum | Avg | VarPop | VarSamp => {
                let numbers: Vec<_> = firsts.map(|(_, cell)| self.number(cell)).collect();
                let sum = self.total(&counted, &numbers)?;
                if *function == Sum {
                    return self.typed(empty, sum, ty, scope);
                }
                let count = Fraction::from(Word::count(&mut self.terms, &counted));
                let [numerator, denominator] = match function {
                    Avg => [sum, count],
                    _ => self.variance(&counted, &numbers, [sum, count], *function == VarSamp)?,
                };
                let (null, quotient) =
                    (denominator.is_zero(&mut self.terms), self.divide(&numerator, &denominator, ty));
                self.typed(null, quotient, ty, scope)
            }
            StddevPop | StddevSamp | StringAgg => {
                self.leave_out(&[scope.live, empty.negated()]);
                Ok(Value::Null.into())
            }
            Other(_) => Ok(self.known(None, scope)),
        }
    }

    fn total(&mut self, counted: &[Term], numbers: &[Fraction]) -> Run<Fraction> {
        counted.iter().zip(numbers).try_fold(Fraction::from(0), |sum, (&counts, number)| {
            let summand = Fraction::choose(&mut self.terms, counts, number, &0.into());
            let sum = sum.add(&mut self.terms, &summand);
            self.pay_for(&sum).map(|()| sum)
        })
    }

    /// `n Σx² - (Σx)²` over `n²`, or for a sample over `n (n - 1)`.
    fn variance(
        &mut self,
        counted: &[Term],
        numbers: &[Fraction],
        [sum, count]: [Fraction; 2],
        of_sample: bool,
    ) -> Run<[Fraction; 2]> {
        let squares =
            numbers.iter().map(|number| self.pay_for(number).map(|()| number.multiply(&mut self.terms, number)));
        let squares = squares.collect::<Run<Vec<_>>>()?;
        let squares = self.total(counted, &squares)?;
        let terms = &mut self.terms;
        let (spread, shift) = (squares.multiply(terms, &count), sum.multiply(terms, &sum));
        let freedom = count.subtract(terms, &i64::from(of_sample).into());
        Ok([spread.subtract(terms, &shift), count.multiply(terms, &freedom)])
    }
}

/// The one group of an aggregate without keys, which is there even without rows.
fn whole(rows: &[Row], keys: usize) -> (Row, Vec<Term>) {
    let group = Row { present: Term::TRUE, cells: vec![Value::Null.into(); keys] };
    (group, rows.iter().map(|row| row.present).collect())
}
