//! A proof, step by step. The names and sentences in it are for people, and may change from release to release.

use serde::Serialize;

use super::{Binding, Input, Span};

/// A proof, or an attempt whose last step failed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Proof {
    /// Each rule that fired, in order.
    pub rewrites: Vec<Rewrite>,
    /// How many more fired than `rewrites` lists.
    pub omitted_rewrites: usize,
    /// The two queries in union normal form.
    pub trees: [Tree; 2],
    /// The comparison of the two trees from the leaves up, ending with the final check.
    pub steps: Vec<Step>,
    /// How many more steps there are than `steps` lists. The last step is never left out.
    pub omitted_steps: usize,
}

/// One use of a rewrite rule, on one part of one query.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Rewrite {
    /// The query.
    pub query: Input,
    /// The rule's name, such as `merge-spj`.
    pub rule: String,
    /// What the rule does and why that is right, in one sentence.
    pub why: String,
    /// The part before, with what goes marked as changed.
    pub before: Tree,
    /// The part after, with what is new marked as changed.
    pub after: Tree,
}

/// A node of a query, with all that is below it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Tree {
    /// Unique among the nodes of [`Proof::trees`], or of one tree of a rewrite.
    pub id: usize,
    /// The node's category.
    pub kind: NodeKind,
    /// A short heading: a table's name, or an operator's.
    pub title: String,
    /// What the node does, a clause to a line: `where emp.pay > 10`.
    pub details: Vec<String>,
    /// The text of the query from which the node came.
    pub span: Option<Span>,
    /// In a rewrite: whether the rule touched this node.
    pub changed: bool,
    /// The node's inputs, then its sub-queries.
    pub children: Vec<Tree>,
}

/// The categories of node: the four of union normal form, and three more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NodeKind {
    /// A stored table.
    Table,
    /// Select, project and join.
    Spj,
    /// GROUP BY or DISTINCT.
    Aggregate,
    /// UNION ALL. Without children, the empty result.
    Union,
    /// A sub-query inside an expression.
    Subquery,
    /// Any other operator: LIMIT, a window, a recursive CTE, an outer join that is not expanded.
    Operator,
    /// A part that is not drawn, as the title explains.
    Omitted,
}

/// One step in the comparison of the two trees.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Step {
    /// The kind of step, such as `veri-spj`.
    pub name: String,
    /// A heading in plain words.
    pub title: String,
    /// What a step of this kind shows, in one sentence.
    pub why: String,
    /// The [`Tree::id`] of the nodes that it compares, in the first tree and in the second.
    pub nodes: [Vec<usize>; 2],
    /// The pair of symbolic rows that it builds.
    pub qpsr: Option<Qpsr>,
    /// What it asked the solver.
    pub obligations: Vec<Obligation>,
    /// Whether the step went through.
    pub holds: bool,
}

/// A query pair symbolic representation: a row of each query, which correspond one to one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Qpsr {
    /// COLS1: the first query's row.
    pub cols1: Vec<Formula>,
    /// COLS2: the second query's row.
    pub cols2: Vec<Formula>,
    /// COND: what holds whenever the rows are returned.
    pub cond: Formula,
    /// ASSIGN: how the helper variables in the rest are defined.
    pub assign: Formula,
}

/// A formula or a term, in two notations.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Formula {
    /// With the queries' own names: `emp.pay > 10`.
    pub plain: String,
    /// As the SPES paper writes it, with a value and a null flag for each column: `v3 > 10 and !n3`.
    pub paper: String,
}

/// A question to the solver. The formula describes what would break the proof, so `unsat` is success.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Obligation {
    /// The question in words.
    pub question: String,
    /// What is known of the rows in question. `true` if nothing is, or if the answer does not depend on it.
    pub premises: Formula,
    /// The question as a formula, which may take several lines. The solver looks for values that fit both it and
    /// `premises`.
    pub formula: Formula,
    /// What the short names in the two stand for.
    pub names: Vec<Binding>,
    /// The laws that the solver was given as well.
    pub facts: Vec<Fact>,
    /// The premises, the formula and the facts as a complete SMT-LIB script.
    pub smtlib: String,
    /// The solver's answer.
    pub answer: Answer,
    /// What the answer means, in a sentence.
    pub meaning: String,
    /// After `sat`: values that make the formula true.
    pub model: Vec<Binding>,
}

/// A law about keys, sub-queries, aggregates or functions that an obligation draws on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Fact {
    /// The law's name, such as `foreign-key`.
    pub name: String,
    /// The law in one sentence.
    pub why: String,
    /// What it was applied to, a line for each use.
    pub uses: Vec<String>,
}

/// The solver's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    /// The formula can be true.
    Sat,
    /// The formula is never true.
    Unsat,
    /// The work budget ran out.
    Unknown,
}
