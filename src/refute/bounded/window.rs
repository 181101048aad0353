//! Window functions, from how the other rows stand to each row.

use std::slice::from_ref;

use super::cell::Cell;
use super::machine::{Machine, Row, Run, Scope};
use super::order::Standing;
use crate::plan::{Expr, FrameBound, FrameUnit, Function, Type, Value, WindowCall, WindowFunction};
use crate::solver::{Fraction, Term};

/// The rows as one call sees them.
struct Window<'c> {
    call: &'c WindowCall,
    /// The partition keys and the sort keys.
    keys: Vec<Row>,
    arguments: Vec<Row>,
    standings: Vec<Standing>,
    positions: Vec<Fraction>,
    /// How many groups of tied rows come before each row. Empty where the call has no use for it.
    groups: Vec<Fraction>,
}

impl Machine<'_> {
    pub fn window(&mut self, rows: &[Row], calls: &[WindowCall], scope: &Scope) -> Run<Vec<Row>> {
        use WindowFunction::*;
        let mut result = rows.to_vec();
        for call in calls {
            let (keys, standings) = self.sort(rows, &call.partition, &call.order, scope)?;
            let arguments = self.arguments(rows, &call.args, call.filter.as_ref(), scope)?;
            let by_peers = matches!(call.function, Rank | DenseRank | PercentRank | CumeDist)
                || (matches!(call.function, Aggregate(_)) && call.frame.unit != FrameUnit::Rows);
            let mut positions = Vec::new();
            if !by_peers {
                positions = self.positions(&standings)?;
                self.beware_of_ties(rows, &standings, |_, _, _| Term::TRUE)?;
            }
            let counts_groups = call.function == DenseRank || call.frame.unit == FrameUnit::Groups;
            let groups = if counts_groups { self.groups_before(&standings)? } else { Vec::new() };
            let window = Window { call, keys, arguments, standings, positions, groups };
            let mut slots = 0..;
            let cells = self.for_rows(rows, scope, |machine, _, inner| {
                machine.window_cell(&window, slots.next().unwrap_or(0), inner)
            })?;
            result.iter_mut().zip(cells).for_each(|(row, cell)| row.cells.push(cell));
        }
        Ok(result)
    }

    fn groups_before(&mut self, standings: &[Standing]) -> Run<Vec<Fraction>> {
        let leads =
            standings.iter().enumerate().map(|(slot, standing)| self.terms.or(&standing.tied[..slot]).negated());
        let leads: Vec<Term> = leads.collect();
        let groups = |standing: &Standing| {
            let leaders: Vec<_> =
                standing.before.iter().zip(&leads).map(|(&before, &leads)| self.terms.and(&[before, leads])).collect();
            self.count(&leaders)
        };
        standings.iter().map(groups).collect()
    }

    fn window_cell(&mut self, window: &Window, slot: usize, scope: &Scope) -> Run<Cell> {
        let Window { call, arguments, positions, .. } = window;
        let Standing { before, tied, after } = &window.standings[slot];
        let partition: Vec<Term> =
            (0..tied.len()).map(|other| self.terms.or(&[before[other], tied[other], after[other]])).collect();
        let own = &arguments[slot].cells;
        let from_zero = match &call.function {
            WindowFunction::RowNumber => positions[slot].clone(),
            WindowFunction::Rank => self.count(before)?,
            WindowFunction::DenseRank => window.groups[slot].clone(),
            WindowFunction::PercentRank | WindowFunction::CumeDist => {
                let (size, later) = (self.count(&partition)?, self.count(after)?);
                let (part, whole) = match call.function {
                    WindowFunction::CumeDist => (size.subtract(&mut self.terms, &later), size),
                    _ => {
                        let others = size.subtract(&mut self.terms, &1.into());
                        let alone = others.is_zero(&mut self.terms);
                        (self.count(before)?, Fraction::choose(&mut self.terms, alone, &1.into(), &others))
                    }
                };
                return Ok(Cell::number(Term::FALSE, self.divide(&part, &whole, &call.ty)));
            }
            WindowFunction::Ntile => match own[0].as_constant() {
                Some(&Value::Int(buckets @ 1..)) => self.bucket(&positions[slot], &partition, buckets)?,
                _ => return Ok(self.known(None, scope)),
            },
            WindowFunction::Lag | WindowFunction::Lead => {
                let distance = self.number(&own[1]);
                let distance = if call.function == WindowFunction::Lag { distance.negated() } else { distance };
                let target = positions[slot].add(&mut self.terms, &distance);
                let found = self.at_position(window, &partition, &target, own[2].clone())?;
                return self.only_if(own[1].null.negated(), &found);
            }
            WindowFunction::Aggregate(function) => {
                let frame = self.frame(window, slot, &partition, scope)?;
                let inputs = self.among(arguments, &frame);
                return self.fold(function, &inputs, &call.ty, scope);
            }
            WindowFunction::FirstValue | WindowFunction::LastValue | WindowFunction::NthValue => {
                return self.value_in_frame(window, slot, &partition, scope);
            }
        };
        Ok(Cell::number(Term::FALSE, from_zero.add(&mut self.terms, &1.into())))
    }

    /// NTILE from zero: the first buckets take one row more than the rest.
    fn bucket(&mut self, position: &Fraction, partition: &[Term], buckets: i64) -> Run<Fraction> {
        let size = self.count(partition)?;
        let terms = &mut self.terms;
        let small = size.quotient(terms, &buckets.into());
        let (large, extra) = (small.add(terms, &1.into()), size.subtract(terms, &small.scale(&buckets.into())));
        let in_large = position.quotient(terms, &large);
        let in_small = position.subtract(terms, &extra).quotient(terms, &small);
        let is_large = in_large.less(terms, &extra);
        Ok(Fraction::choose(terms, is_large, &in_large, &in_small))
    }

    /// The first argument of the member that stands at the target.
    fn at_position(&mut self, window: &Window, members: &[Term], target: &Fraction, default: Cell) -> Run<Cell> {
        (0..members.len()).try_fold(default, |rest, slot| {
            let is_there = window.positions[slot].equal(&mut self.terms, target);
            let is_there = self.terms.and(&[members[slot], is_there]);
            self.choose(is_there, &window.arguments[slot].cells[0], &rest)
        })
    }

    fn value_in_frame(&mut self, window: &Window, slot: usize, partition: &[Term], scope: &Scope) -> Run<Cell> {
        let frame = self.frame(window, slot, partition, scope)?;
        let positions =
            frame.iter().zip(&window.positions).map(|(member, at)| Cell::number(member.negated(), at.clone()));
        let edge = self.extreme(&positions.collect::<Vec<_>>(), window.call.function == WindowFunction::LastValue)?;
        let mut target = self.number(&edge);
        let nth = window.arguments[slot].cells.get(1).cloned().unwrap_or(Value::Int(1).into());
        let skipped = self.number(&nth).subtract(&mut self.terms, &1.into());
        let is_invalid = skipped.is_negative(&mut self.terms);
        self.raise(scope, &[nth.null.negated(), is_invalid]);
        target = target.add(&mut self.terms, &skipped);
        let found = self.at_position(window, &frame, &target, Value::Null.into())?;
        self.only_if(nth.null.negated(), &found)
    }

    /// Which rows are in the frame of this one.
    fn frame(&mut self, window: &Window, slot: usize, partition: &[Term], scope: &Scope) -> Run<Vec<Term>> {
        let frame = &window.call.frame;
        let too_early = self.outside(window, slot, &frame.start, false, scope)?;
        let too_late = self.outside(window, slot, &frame.end, true, scope)?;
        let inside =
            |other: usize| self.terms.and(&[partition[other], too_early[other].negated(), too_late[other].negated()]);
        Ok((0..partition.len()).map(inside).collect())
    }

    /// Which rows of the partition lie before the frame's start, or after its end.
    fn outside(
        &mut self,
        window: &Window,
        slot: usize,
        bound: &FrameBound,
        is_end: bool,
        scope: &Scope,
    ) -> Run<Vec<Term>> {
        let Window { call, keys, .. } = window;
        let standing = &window.standings[slot];
        let by_order = if is_end { &standing.after } else { &standing.before };
        let zero = Expr::literal(Value::Int(0), Type::BIGINT);
        let (offset, is_following) = match bound {
            FrameBound::Unbounded => return Ok(vec![Term::FALSE; keys.len()]),
            FrameBound::CurrentRow if call.frame.unit != FrameUnit::Rows => return Ok(by_order.clone()),
            FrameBound::CurrentRow => (&zero, true),
            FrameBound::Preceding(offset) => (offset, false),
            FrameBound::Following(offset) => (offset, true),
        };
        let counts =
            |counts: &[Fraction]| counts.iter().map(|count| Cell::number(Term::FALSE, count.clone())).collect();
        let (mut places, mut ty, descending): (Vec<Cell>, _, _) = match (call.frame.unit, call.order.first()) {
            (FrameUnit::Range, Some(key)) => {
                let places = keys.iter().map(|keys| keys.cells[call.partition.len()].clone());
                (places.collect(), key.expr.ty.clone(), key.direction.descending)
            }
            (FrameUnit::Groups, _) => (counts(&window.groups), Type::BIGINT, false),
            _ => (counts(&window.positions), Type::BIGINT, false),
        };
        if ty == Type::Date {
            ty = Type::Timestamp { zoned: false };
            let midnight = |day: &Cell| self.strict_call(&Function::Cast, from_ref(day), &[Type::Date], &ty, scope);
            places = places.iter().map(midnight).collect::<Run<_>>()?;
        }
        let distance = self.eval(offset, scope)?;
        let Some(own) = places.get(slot).filter(|_| ty.is_number() == offset.ty.is_number()) else {
            self.leave_out(&[scope.live]);
            return Ok(by_order.clone());
        };
        let operator = if is_following == descending { Function::Subtract } else { Function::Add };
        let wide = if ty.is_number() { Type::NUMERIC } else { ty.clone() };
        let edge = self.strict_call(&operator, &[own.clone(), distance], &[ty, offset.ty.clone()], &wide, scope)?;
        let is_outside = |(place, &by_order): (&Cell, &Term)| {
            let by_value = if is_end == descending { self.less(place, &edge)? } else { self.less(&edge, place)? };
            let has_null = self.terms.or(&[place.null, edge.null]);
            Ok(self.terms.ite(has_null, by_order, by_value))
        };
        places.iter().zip(by_order).map(is_outside).collect()
    }
}
