//! A model: values for the variables and a table for each function.
//!
//! Every other value is computed from those, so a model agrees with itself on any term, however late it was built.

use rustc_hash::FxHashMap;

use super::term::{Node, TermMap};
use super::{Rational, Symbol, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Truth(bool),
    Number(Rational),
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    /// By the term without its negation. `None` where the value rests on something that no assertion mentions.
    values: TermMap<Option<Value>>,
    /// How many terms have been computed from others.
    computed: usize,
    /// The result at each point, and the first application that had it.
    tables: FxHashMap<(Symbol, Vec<Value>), (Value, Term)>,
    justified: TermMap<()>,
}

impl Model {
    /// `None` if the truth depends on a variable or an application that no assertion mentions.
    pub fn truth(&mut self, terms: &Terms, term: Term) -> Option<bool> {
        self.evaluate(terms, term);
        self.known_truth(term)
    }

    /// `None` if the value depends on a variable or an application that no assertion mentions.
    pub fn number(&mut self, terms: &Terms, term: Term) -> Option<Rational> {
        self.evaluate(terms, term);
        self.known_number(term).cloned()
    }

    /// Visits the variables and applications on which the root's value rests, each once in the life of the model.
    pub fn justify(&mut self, terms: &Terms, root: Term, visit: &mut impl FnMut(Term)) {
        self.evaluate(terms, root);
        let mut open = vec![root];
        while let Some(term) = open.pop().map(Term::positive) {
            if !self.justified.insert(term, ()) {
                continue;
            }
            let node = terms.node(term);
            if matches!(node, Node::Variable(_) | Node::Apply(..)) {
                visit(term);
            }
            match *node {
                Node::And(ref parts) if self.known_truth(term) == Some(false) => {
                    let cost = |part: &Term| (!self.justified.contains(*part), terms.has_application(*part));
                    let falsified = parts.iter().copied().filter(|&part| self.known_truth(part) == Some(false));
                    open.extend(falsified.min_by_key(cost));
                }
                Node::Ite(condition, then, otherwise) => match self.known_truth(condition) {
                    Some(truth) => open.extend([if truth { then } else { otherwise }, condition]),
                    None => open.extend([otherwise, then, condition]),
                },
                _ => {
                    // Disjunctions wait, so that they can lean on what their siblings need anyway.
                    let start = open.len();
                    open.extend(node.children().into_iter().rev());
                    open[start..]
                        .sort_by_key(|&child| !(child.is_negated() && matches!(terms.node(child), Node::And(_))));
                }
            }
        }
    }

    /// The same term for all applications of one function to the same values.
    pub fn class(&mut self, terms: &Terms, application: Term) -> Term {
        self.evaluate(terms, application);
        let Node::Apply(symbol, arguments) = terms.node(application) else { return application };
        self.point(*symbol, arguments).and_then(|point| self.tables.get(&point)).map_or(application, |entry| entry.1)
    }

    /// Enters an application in its function's table. Fails with the application that has another result there.
    pub(super) fn record(
        &mut self,
        terms: &Terms,
        application: Term,
        value: impl Fn(Term) -> Value,
    ) -> Result<(), Term> {
        let Node::Apply(symbol, arguments) = terms.node(application) else { return Ok(()) };
        let point = (*symbol, arguments.iter().map(|&argument| value(argument)).collect());
        let result = value(application);
        let (entered, first) = self.tables.entry(point).or_insert_with(|| (result.clone(), application));
        if *entered == result { Ok(()) } else { Err(*first) }
    }

    /// Gives each of the unknowns a value: a table's where there is one, and else the chosen one. Returns how many
    /// terms were evaluated.
    pub(super) fn complete(
        &mut self,
        terms: &Terms,
        unknowns: &[Term],
        mut chosen: impl FnMut(Term) -> Value,
    ) -> usize {
        let mut oldest_first = unknowns.to_vec();
        oldest_first.sort_unstable();
        (self.values, self.justified) = (TermMap::over(terms), TermMap::over(terms));
        for unknown in oldest_first {
            let mut point = None;
            if let Node::Apply(symbol, arguments) = terms.node(unknown) {
                arguments.iter().for_each(|&argument| self.evaluate(terms, argument));
                point = self.point(*symbol, arguments);
            }
            let value = match point {
                Some(point) => self.tables.entry(point).or_insert_with(|| (chosen(unknown), unknown)).0.clone(),
                None => chosen(unknown),
            };
            self.values.insert(unknown, Some(value));
        }
        unknowns.len() + self.computed
    }

    fn known(&self, term: Term) -> Option<Value> {
        self.known_truth(term).map(Value::Truth).or_else(|| self.known_number(term).cloned().map(Value::Number))
    }

    fn known_truth(&self, term: Term) -> Option<bool> {
        match self.values.get(term)? {
            Some(Value::Truth(truth)) => Some(*truth != term.is_negated()),
            _ => None,
        }
    }

    fn known_number(&self, term: Term) -> Option<&Rational> {
        match self.values.get(term)? {
            Some(Value::Number(number)) => Some(number),
            _ => None,
        }
    }

    fn point(&self, symbol: Symbol, arguments: &[Term]) -> Option<(Symbol, Vec<Value>)> {
        Some((symbol, arguments.iter().map(|&argument| self.known(argument)).collect::<Option<_>>()?))
    }

    /// Computes the term and all that is under it, children first.
    fn evaluate(&mut self, terms: &Terms, root: Term) {
        if self.values.contains(root) {
            return;
        }
        let mut open = vec![(root.positive(), false)];
        while let Some((term, children_done)) = open.pop() {
            if children_done {
                let value = self.compute(terms.node(term));
                self.computed += usize::from(self.values.insert(term, value));
            } else if !self.values.contains(term) {
                open.push((term, true));
                open.extend(terms.node(term).children().into_iter().map(|child| (child.positive(), false)));
            }
        }
    }

    fn compute(&self, node: &Node) -> Option<Value> {
        Some(match *node {
            Node::True => Value::Truth(true),
            Node::Variable(_) => return None,
            Node::Apply(symbol, ref arguments) => self.tables.get(&self.point(symbol, arguments)?)?.0.clone(),
            Node::And(ref parts) if parts.iter().any(|&part| self.known_truth(part) == Some(false)) => {
                Value::Truth(false)
            }
            Node::And(ref parts) => Value::Truth(parts.iter().try_fold(true, |_, &part| self.known_truth(part))?),
            Node::Iff(a, b) => Value::Truth(self.known_truth(a)? == self.known_truth(b)?),
            Node::Ite(condition, then, otherwise) => match self.known_truth(condition) {
                Some(truth) => self.known(if truth { then } else { otherwise })?,
                None => self.known(then).filter(|value| self.known(otherwise).as_ref() == Some(value))?,
            },
            Node::Equal(a, b) => Value::Truth(self.known_number(a)? == self.known_number(b)?),
            Node::Bound { form, limit, strict } => {
                let (value, limit) = (self.known_number(form)?, self.known_number(limit)?);
                Value::Truth(if strict { value < limit } else { value <= limit })
            }
            Node::Number(ref number) => Value::Number(number.clone()),
            Node::Sum(ref sum) => {
                let add = |total: Rational, (leaf, factor): &(Term, Rational)| {
                    Some(&total + &(factor * self.known_number(*leaf)?))
                };
                Value::Number(sum.parts.iter().try_fold(sum.constant.clone(), add)?)
            }
            Node::Floor(inner) => Value::Number(self.known_number(inner)?.floor()),
        })
    }
}
