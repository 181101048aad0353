//! Aggregates, reduced to a small core: COUNT, SUM, MIN, MAX, and opaque ones.

use super::{Lowered, Lowering};
use crate::plan::{AggregateCall, AggregateFunction, Expr, Function, Plan, Type};
use crate::unf::relation::Opaque;
use crate::unf::{AggregateSpec, Arena, Form, Kind, Label, Scalar, Shape, Signature, Spj, Unf};

/// How a call as written is read off the core calls' results.
pub(super) enum Reading {
    Call(usize),
    /// A sum, a count, and the type in which to divide them.
    Average(usize, usize, Type),
}

impl Reading {
    pub(super) fn of(&self, arena: &mut Arena, results: &[Scalar]) -> Scalar {
        match self {
            Reading::Call(call) => results[*call],
            Reading::Average(sum, count, ty) => {
                let signature = Signature { function: Function::Divide, args: vec![ty.clone(); 2], result: ty.clone() };
                arena.call(signature, &[results[*sum], results[*count]])
            }
        }
    }
}

/// Core calls with their results' shapes, and the input columns that they read.
#[derive(Default)]
pub(super) struct Core {
    pub columns: Vec<Scalar>,
    pub calls: Vec<(AggregateSpec, Shape)>,
}

impl Core {
    pub(super) fn column(&mut self, x: Scalar) -> usize {
        self.columns.iter().position(|&known| known == x).unwrap_or_else(|| {
            self.columns.push(x);
            self.columns.len() - 1
        })
    }

    fn call(
        &mut self,
        function: AggregateFunction,
        args: &[Scalar],
        distinct: bool,
        opaque: Option<Opaque>,
        shape: Shape,
    ) -> usize {
        let spec =
            AggregateSpec { function, args: args.iter().map(|&arg| self.column(arg)).collect(), distinct, opaque };
        self.calls.iter().position(|(known, _)| *known == spec).unwrap_or_else(|| {
            self.calls.push((spec, shape));
            self.calls.len() - 1
        })
    }

    /// Adds the calls that compute `call`, whose expressions have the values `values`. `may_be_empty` says whether
    /// it can be asked about no rows at all.
    pub(super) fn add(
        &mut self,
        arena: &mut Arena,
        call: &AggregateCall,
        values: &[Scalar],
        may_be_empty: bool,
    ) -> Reading {
        use AggregateFunction::{Avg, BoolAnd, BoolOr, Count, Determined, Max, Min, SingleValue, Sum};
        let (args, rest) = values.split_at(call.args.len());
        let (filter, order) = rest.split_at(usize::from(call.filter.is_some()));
        let exact = matches!(call.ty, Type::Int(_) | Type::Numeric(_));
        let function = match &call.function {
            BoolAnd | Min => Min,
            BoolOr | Max | SingleValue | Determined => Max,
            Count => Count,
            Sum | Avg if exact => Sum,
            other => {
                let mut all = [args, order, filter].concat();
                for &arg in args {
                    if Form::of_type(arena.ty(arg)).varies() {
                        all.push(arena.form_or_null(arg));
                    }
                }
                let opaque = Opaque {
                    types: call.args.iter().map(|arg| arg.ty.clone()).collect(),
                    order: call.order.iter().map(|key| key.direction).collect(),
                    filtered: call.filter.is_some(),
                    result: call.ty.clone(),
                };
                let shape = Shape::of_type(&call.ty, true);
                return Reading::Call(self.call(other.clone(), &all, call.distinct, Some(opaque), shape));
            }
        };
        let mut args = args.to_vec();
        if let [filter] = *filter {
            args = if args.is_empty() { vec![arena.int(1)] } else { args };
            args[0] = arena.only_if(filter, args[0]);
        }
        let count = |core: &mut Core| {
            let counted: Vec<Scalar> =
                args.iter().copied().filter(|&arg| call.distinct || arena.nullable(arg)).collect();
            core.call(Count, &counted, call.distinct, None, Shape::INTEGER)
        };
        if function == Count {
            return Reading::Call(count(self));
        }
        let counted = (call.function == Avg).then(|| count(self));
        let distinct = call.distinct && function == Sum;
        let input = arena.shape(args[0]);
        let form = if function == Sum && !distinct { input.form } else { input.form.chosen() };
        let shape = Shape { ty: input.ty.clone(), nullable: input.nullable || may_be_empty, form };
        let result = self.call(function, &args, distinct, None, shape);
        match counted {
            Some(count) if matches!(call.ty, Type::Int(_)) => Reading::Average(result, count, Type::BIGINT),
            Some(count) => Reading::Average(result, count, Type::NUMERIC),
            None => Reading::Call(result),
        }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn aggregate(
        &mut self,
        plan: &Plan,
        input: &Plan,
        keys: &[Expr],
        sets: Option<&[Vec<usize>]>,
        calls: &[AggregateCall],
        spj: &mut Spj,
    ) -> Lowered<Vec<Scalar>> {
        if calls.iter().any(|call| call.order.is_empty() && reads_order(&call.function)) {
            self.keep_sort_under(input);
        }
        let outside = self.in_shared;
        self.in_shared |= sets.is_some();
        let (grouping, args) = self.enter(plan.reach, |this| {
            let mut rows = Spj { label: Label::at(input.span), ..Spj::default() };
            let row = this.append(input, &mut rows)?;
            let keys = this.exprs(plan, &row, keys)?;
            let values = calls.iter().map(|call| this.exprs(plan, &row, call.exprs())).collect::<Lowered<_>>()?;
            Ok(Grouping { rows: rows.filtered(this.arena, []), keys, calls, values, label: Label::at(plan.span) })
        })?;
        self.in_shared = outside;
        let Some(sets) = sets else {
            return Ok(grouping.append(self.arena, &(0..keys.len()).collect::<Vec<_>>(), &args, spj));
        };
        let params = self.arena.own_params(&args);
        let mut arms = Vec::new();
        for (position, set) in sets.iter().enumerate() {
            let mut arm = Spj { label: Label::at(plan.span), ..Spj::default() };
            arm.outputs = grouping.append(self.arena, set, &params, &mut arm);
            arm.outputs.push(self.arena.int(position as i64));
            arms.push(arm);
        }
        let union = Unf { arms };
        let columns = self.shapes(&union, plan);
        let source = self.arena.source(Kind::Nested, &[&union], columns, &args, Label::at(plan.span));
        Ok(spj.join(self.arena, source))
    }
}

pub(super) fn reads_order(function: &AggregateFunction) -> bool {
    matches!(function, AggregateFunction::StringAgg | AggregateFunction::Other(_))
}

/// An aggregate's input, and the values of its expressions on a row.
struct Grouping<'p> {
    rows: Spj,
    keys: Vec<Scalar>,
    calls: &'p [AggregateCall],
    values: Vec<Vec<Scalar>>,
    label: Label,
}

impl Grouping<'_> {
    /// Joins the groups by the keys in `set` to `spj`. Returns every key, NULL if it is not in the set, then the calls.
    fn append(&self, arena: &mut Arena, set: &[usize], args: &[Scalar], spj: &mut Spj) -> Vec<Scalar> {
        let grouped = !set.is_empty();
        let mut core = Core::default();
        let keys: Vec<_> =
            self.keys.iter().enumerate().map(|(index, &key)| set.contains(&index).then(|| core.column(key))).collect();
        // A column that the keys determine is one more key: it splits no group.
        let calls = || self.calls.iter().zip(&self.values);
        let is_key =
            |call: &AggregateCall| grouped && call.function == AggregateFunction::Determined && call.filter.is_none();
        let more_keys: Vec<_> = calls().map(|(call, values)| is_key(call).then(|| core.column(values[0]))).collect();
        let key_count = core.columns.len();
        let readings: Vec<_> =
            calls().map(|(call, values)| (!is_key(call)).then(|| core.add(arena, call, values, !grouped))).collect();

        let key_shapes = core.columns[..key_count].iter().map(|&key| arena.shape(key));
        let mut columns: Vec<Shape> =
            key_shapes.map(|shape| Shape { form: shape.form.chosen(), ..shape.clone() }).collect();
        let (specs, shapes): (Vec<_>, Vec<_>) = core.calls.into_iter().unzip();
        columns.extend(shapes);
        let kind = Kind::Aggregate { keys: key_count, grouped, calls: specs };
        let source =
            arena.source(kind, &[&self.rows.with_outputs(core.columns).into()], columns, args, self.label.clone());
        let row = spj.join(arena, source);

        let mut result = Vec::new();
        for (key, &written) in keys.iter().zip(&self.keys) {
            result.push(key.map_or_else(|| arena.null(&arena.ty(written).clone()), |column| row[column]));
        }
        for (key, reading) in more_keys.iter().zip(&readings) {
            result.extend(key.map(|column| row[column]));
            result.extend(reading.as_ref().map(|reading| reading.of(arena, &row[key_count..])));
        }
        result
    }
}
