//! Formulas in two notations: with the queries' own names, and with the paper's value and null variables.

use rustc_hash::FxHashMap;

use crate::prove::Context;
use crate::prove::hints::Decoder;
use crate::prove::rows::{PRESENT, Row};
use crate::prove::session::Transcript;
use crate::report::{Binding, Formula};
use crate::solver::Term;
use crate::symbolic::Encoder;
use crate::unf::{AggregateSpec, Arena, Names, Node, ROW_ID, Rewriter, Scalar, Spj, Uses};

const MAX_LENGTH: usize = 1_200;
const MAX_BINDINGS: usize = 40;

/// Names things the same way throughout one proof.
#[derive(Default)]
pub struct Notation {
    encoder: Encoder,
    /// The rows met so far, and how many earlier ones have the same name.
    repeats: FxHashMap<usize, usize>,
    term_names: FxHashMap<Term, String>,
    /// How many of the encoder's variables and opaque terms have names.
    named: (usize, usize),
}

/// Both, leaving out a plain `true`.
pub fn conjoin(a: Formula, b: Formula) -> Formula {
    let both = |a: String, b: String| match (a.as_str(), b.as_str()) {
        ("true", _) => b,
        (_, "true") => a,
        _ => format!("({a}) and {b}"),
    };
    Formula { plain: both(a.plain, b.plain), paper: both(a.paper, b.paper) }
}

impl Context<'_> {
    fn var_name(&self, row: usize, column: usize, repeats: &FxHashMap<usize, usize>) -> String {
        match &self.rows[row] {
            Row::Free { names, .. } => names.get(column).cloned().unwrap_or_default(),
            Row::Of { source, name } => {
                let name = match repeats.get(&row) {
                    None | Some(0) => name.clone(),
                    Some(earlier) => format!("{name}#{}", earlier + 1),
                };
                if column == PRESENT {
                    return format!("row {name}");
                }
                let vars = |row, column| self.var_name(row, column, repeats);
                let column_name =
                    Names::of_rows(&self.arena, &vars).column_of(source.relation, &source.args, &name, column);
                let is_table = self.arena.relation(source.relation).inputs.is_empty();
                if is_table || column == ROW_ID { column_name } else { format!("{name}[{column_name}]") }
            }
        }
    }

    pub fn name_of(&self, x: Scalar) -> String {
        Names::of_rows(&self.arena, &|row, column| self.var_name(row, column, &FxHashMap::default())).text(x)
    }

    pub fn name_in(&self, spj: &Spj, x: Scalar) -> String {
        Names::new(&self.arena, spj, &[]).text(x)
    }

    /// An aggregate call whose input has the columns `row`.
    pub fn name_of_call(&self, call: &AggregateSpec, row: &[Scalar]) -> String {
        let input = Spj { outputs: row.to_vec(), ..Spj::default() };
        Names::of_rows(&self.arena, &|row, column| self.var_name(row, column, &FxHashMap::default()))
            .aggregate(call, &input)
    }
}

impl Notation {
    fn meet(&mut self, context: &Context, row: usize) {
        let name = |row: usize| match &context.rows[row] {
            Row::Of { name, .. } => Some(name),
            Row::Free { .. } => None,
        };
        if !self.repeats.contains_key(&row) {
            let earlier = self.repeats.keys().filter(|&&other| name(other) == name(row)).count();
            self.repeats.insert(row, earlier);
        }
    }

    fn plain(&mut self, context: &Context, x: Scalar) -> String {
        for part in context.arena.parts([x], Uses::VARS) {
            if let Node::Var { row, .. } = context.arena.node(part) {
                self.meet(context, *row);
            }
        }
        Names::of_rows(&context.arena, &|row, column| context.var_name(row, column, &self.repeats)).text(x)
    }

    fn paper(&mut self, context: &Context, term: Term) -> String {
        for (number, sym) in (1..).zip(self.encoder.vars.values()).skip(self.named.0) {
            self.term_names.extend([(sym.value, format!("v{number}")), (sym.null, format!("n{number}"))]);
        }
        for (number, &(scalar, sym)) in (1..).zip(&self.encoder.opaque).skip(self.named.1) {
            if let Some((fold, ..)) = context.arena.as_subquery(scalar) {
                let name = Names::of_rows(&context.arena, &|_, _| String::new()).fold_name(fold);
                self.term_names
                    .extend([(sym.value, format!("{name}{number}")), (sym.null, format!("n_{name}{number}"))]);
            }
        }
        self.term_names.remove(&Term::FALSE);
        self.named = (self.encoder.vars.len(), self.encoder.opaque.len());
        self.encoder.terms.show(term, MAX_LENGTH, &|term| self.term_names.get(&term).cloned())
    }

    pub fn value(&mut self, context: &mut Context, x: Scalar) -> Formula {
        let sym = self.encoder.sym(&mut context.arena, x);
        Formula {
            plain: self.plain(context, x),
            paper: format!("({}, {})", self.paper(context, sym.value), self.paper(context, sym.null)),
        }
    }

    pub fn row(&mut self, context: &mut Context, row: &[Scalar]) -> Formula {
        let (plain, paper): (Vec<String>, Vec<String>) =
            row.iter().map(|&x| self.value(context, x)).map(|text| (text.plain, text.paper)).unzip();
        Formula { plain: format!("({})", plain.join(", ")), paper: format!("{{{}}}", paper.join(", ")) }
    }

    /// The conjunction of `tests`, which takes for granted that the rows in them exist.
    pub fn all(&mut self, context: &mut Context, tests: &[Scalar]) -> Formula {
        let mut granted = |arena: &mut Arena, x: Scalar| {
            matches!(arena.node(x), Node::Var { column: PRESENT, .. }).then_some(Scalar::TRUE)
        };
        let tests = Rewriter::new(Uses::VARS, &mut granted).all(&mut context.arena, tests);
        let all = context.arena.and(tests);
        let term = self.encoder.holds(&mut context.arena, all);
        Formula { plain: self.plain(context, all), paper: self.paper(context, term) }
    }

    pub fn subjects(&mut self, context: &Context, subjects: &[Scalar]) -> String {
        subjects.iter().map(|&x| self.plain(context, x)).collect::<Vec<_>>().join("; ")
    }

    /// The values that a failed obligation's model gives to columns and sub-queries.
    pub fn model(&mut self, context: &mut Context, transcript: &mut Transcript) -> Vec<Binding> {
        let Some(model) = &mut transcript.model else { return Vec::new() };
        let vars = transcript.encoder.vars.iter().filter(|((_, column), _)| *column != PRESENT && *column != ROW_ID);
        let mut known: Vec<_> =
            vars.map(|(&(row, column), &sym)| (context.rows.var(&mut context.arena, row, column), sym)).collect();
        known.extend(&transcript.encoder.opaque);
        let mut decoder = Decoder::new(&transcript.encoder, model);
        let bindings = known.into_iter().filter_map(|(x, sym)| {
            let value = decoder.value(sym, context.arena.ty(x))?;
            let value = context.arena.constant(value, &context.arena.ty(x).clone());
            Some(Binding { name: self.plain(context, x), value: self.plain(context, value) })
        });
        bindings.take(MAX_BINDINGS).collect()
    }
}
