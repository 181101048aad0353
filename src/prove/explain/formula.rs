//! Formulas in two notations: with the queries' own names, and with the paper's value and null variables.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::prove::Context;
use crate::prove::hints::Decoder;
use crate::prove::rows::{PRESENT, Row};
use crate::prove::session::Transcript;
use crate::report::{Binding, Formula};
use crate::solver::Term;
use crate::symbolic::Encoder;
use crate::unf::{AggregateSpec, Arena, Names, Node, ROW_ID, Rewriter, Scalar, Spj, Uses};

const MAX_LENGTH: usize = 1_500;
const MAX_LETTERS: usize = 40;
const MAX_TRACED: usize = 2;
const MAX_BINDINGS: usize = 40;

/// Names things the same way throughout one proof.
#[derive(Default)]
pub struct Notation {
    encoder: Encoder,
    /// The rows in sight, and which of those with its name each one is, from 1.
    copies: FxIndexMap<usize, usize>,
    /// The letters of the sub-queries in the obligation at hand.
    letters: Vec<(Scalar, String)>,
    term_names: FxHashMap<Term, String>,
    /// How many of the encoder's variables and opaque terms have names.
    named: (usize, usize),
}

type FxIndexMap<K, V> = IndexMap<K, V, FxBuildHasher>;

impl Formula {
    /// Text that is the same in both notations.
    pub(super) fn words(text: &str) -> Formula {
        Formula { plain: text.into(), paper: text.into() }
    }
}

/// A to Z, then A2 to Z2, and so on.
fn letter(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26 + 1) }
}

/// `a`, `a and b`, or `a, b and c`.
fn listed(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

impl Context<'_> {
    fn row_name(&self, row: usize) -> Option<&str> {
        match &self.rows[row] {
            Row::Of { name, .. } => Some(name),
            Row::Free { .. } => None,
        }
    }

    fn var_name(&self, row: usize, column: usize, copies: &FxIndexMap<usize, usize>) -> String {
        self.traced_name(row, column, copies, MAX_TRACED)
    }

    /// A computed column is named by what computes it, through at most `rows_left` rows that it depends on.
    fn traced_name(&self, row: usize, column: usize, copies: &FxIndexMap<usize, usize>, rows_left: usize) -> String {
        match &self.rows[row] {
            Row::Free { names, .. } => names.get(column).cloned().unwrap_or_default(),
            Row::Of { source, name } => {
                let name = match copies.get(&row) {
                    None | Some(1) => name.clone(),
                    Some(copy) => format!("{name}#{copy}"),
                };
                if column == PRESENT {
                    return name;
                }
                if rows_left == 0 && !source.args.is_empty() {
                    return format!("{name}.column{}", column + 1);
                }
                let vars = |row, column| self.traced_name(row, column, copies, rows_left - 1);
                Names::of_rows(&self.arena, &vars).column_of(source.relation, &source.args, (&name, true), column)
            }
        }
    }

    pub fn name_of(&self, x: Scalar) -> String {
        Names::of_rows(&self.arena, &|row, column| self.var_name(row, column, &FxIndexMap::default())).text(x)
    }

    pub fn name_in(&self, spj: &Spj, x: Scalar) -> String {
        Names::new(&self.arena, spj, &[]).text(x)
    }

    /// An aggregate call whose input has the columns `row`.
    pub fn name_of_call(&self, call: &AggregateSpec, row: &[Scalar]) -> String {
        let input = Spj { outputs: row.to_vec(), ..Spj::default() };
        Names::of_rows(&self.arena, &|row, column| self.var_name(row, column, &FxIndexMap::default()))
            .aggregate(call, &input)
    }
}

impl Notation {
    /// Frees the names of the rows that have gone out of sight, and all letters.
    pub fn keep_rows(&mut self, in_sight: &dyn Fn(usize) -> bool) {
        self.copies.retain(|&row, _| in_sight(row));
        self.letters.clear();
    }

    fn meet(&mut self, context: &Context, row: usize) {
        if !self.copies.contains_key(&row) {
            let namesakes = self.copies.iter().filter(|&(&other, _)| context.row_name(other) == context.row_name(row));
            let latest = namesakes.map(|(_, &copy)| copy).max();
            self.copies.insert(row, latest.unwrap_or(0) + 1);
        }
    }

    /// The rows that `xs` read, which are in sight from now on.
    fn rows_in(&mut self, context: &Context, xs: &[Scalar]) -> Vec<usize> {
        let row = |part| match context.arena.node(part) {
            Node::Var { row, .. } => Some(*row),
            _ => None,
        };
        let mut rows: Vec<usize> =
            context.arena.parts(xs.iter().copied(), Uses::VARS).into_iter().filter_map(row).collect();
        rows.sort_unstable();
        rows.dedup();
        rows.iter().for_each(|&row| self.meet(context, row));
        rows
    }

    /// Gives a letter to each sub-query in `xs`. Returns what those and the numbered rows stand for.
    pub fn abbreviate(&mut self, context: &Context, xs: &[Scalar]) -> Vec<Binding> {
        let mut names = Vec::new();
        for row in self.rows_in(context, xs) {
            if let Some(name) = context.row_name(row).filter(|_| self.copies[&row] > 1) {
                let value = format!("a further row like {name}, which may or may not be the same one");
                names.push(Binding { name: context.var_name(row, PRESENT, &self.copies), value });
            }
        }
        let mut subqueries = context.arena.parts(xs.iter().copied(), Uses::SUBQUERIES);
        subqueries.retain(|&x| context.arena.as_subquery(x).is_some());
        // A scalar is younger than its parts, so each letter is defined before it is used.
        subqueries.sort_unstable();
        for (index, x) in subqueries.into_iter().take(MAX_LETTERS).enumerate() {
            names.push(Binding { name: letter(index), value: self.plain(context, x) });
            self.letters.push((x, letter(index)));
        }
        names
    }

    fn plain(&mut self, context: &Context, x: Scalar) -> String {
        self.rows_in(context, &[x]);
        let vars = |row, column| context.var_name(row, column, &self.copies);
        Names::of_rows(&context.arena, &vars).abbreviating(&self.letters).text(x)
    }

    fn paper(&mut self, context: &Context, term: Term) -> String {
        for (number, sym) in (1..).zip(self.encoder.vars.values()).skip(self.named.0) {
            self.term_names.extend([(sym.value, format!("v{number}")), (sym.null, format!("n{number}"))]);
        }
        for (number, &(scalar, sym)) in (1..).zip(&self.encoder.opaque).skip(self.named.1) {
            if let Some((fold, body, _)) = context.arena.as_subquery(scalar) {
                let names = Names::of_rows(&context.arena, &|_, _| String::new());
                let name = names.fold_name(fold, &context.arena.body(body));
                self.term_names
                    .extend([(sym.value, format!("{name}{number}")), (sym.null, format!("n_{name}{number}"))]);
            }
        }
        self.term_names.remove(&Term::FALSE);
        self.named = (self.encoder.vars.len(), self.encoder.opaque.len());
        let lettered = |term: Term| {
            let (scalar, sym) = self.encoder.opaque.iter().find(|(_, sym)| sym.value == term || sym.null == term)?;
            let (_, letter) = self.letters.iter().find(|(x, _)| x == scalar)?;
            Some(if sym.value == term { letter.clone() } else { format!("n{letter}") })
        };
        self.encoder
            .terms
            .show(term, MAX_LENGTH, &|term| lettered(term).or_else(|| self.term_names.get(&term).cloned()))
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
        let plain = if row.len() == 1 { plain.concat() } else { format!("({})", plain.join(", ")) };
        Formula { plain, paper: format!("{{{}}}", paper.join(", ")) }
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

    /// What a law was applied to: expressions, rows or both.
    pub fn subjects(&mut self, context: &Context, subjects: &[Scalar]) -> String {
        let is_row = |x: &Scalar| matches!(context.arena.node(*x), Node::Var { column: PRESENT, .. });
        let (rows, values): (Vec<Scalar>, Vec<Scalar>) = subjects.iter().copied().partition(is_row);
        let [values, rows] = [values, rows].map(|xs| xs.iter().map(|&x| self.plain(context, x)).collect::<Vec<_>>());
        let noun = if rows.len() == 1 { "the row" } else { "the rows" };
        match (values.is_empty(), rows.is_empty()) {
            (_, true) => listed(&values),
            (true, false) => format!("{noun} {}", listed(&rows)),
            (false, false) => format!("{}, with {noun} {}", listed(&values), listed(&rows)),
        }
    }

    /// The values that a failed obligation's model gives to columns and sub-queries.
    pub fn model(&mut self, context: &mut Context, transcript: &mut Transcript) -> Vec<Binding> {
        let Some(model) = &mut transcript.model else { return Vec::new() };
        let vars = transcript.encoder.vars.iter().filter(|((_, column), _)| *column != PRESENT && *column != ROW_ID);
        let mut known: Vec<_> =
            vars.map(|(&(row, column), &sym)| (context.rows.var(&mut context.arena, row, column), sym)).collect();
        let is_on_view = |x: Scalar| {
            context.arena.as_subquery(x).is_none() || self.letters.iter().any(|&(lettered, _)| lettered == x)
        };
        known.extend(transcript.encoder.opaque.iter().filter(|&&(x, _)| is_on_view(x)));
        let mut decoder = Decoder::new(&transcript.encoder, model);
        let bindings = known.into_iter().filter_map(|(x, sym)| {
            let value = decoder.value(sym, context.arena.ty(x))?;
            let value = context.arena.constant(value, &context.arena.ty(x).clone());
            Some(Binding { name: self.plain(context, x), value: self.plain(context, value) })
        });
        bindings.take(MAX_BINDINGS).collect()
    }
}
