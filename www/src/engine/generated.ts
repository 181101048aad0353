// Generated from the Rust types by src/wasm/typescript.rs.

/**
 * The solver's answer.
 */
export type Answer = "sat" | "unsat" | "unknown";

/**
 * A name and its value.
 */
export type Binding = {
/**
 * The name.
 */
name: string,
/**
 * The value, as text.
 */
value: string, };

/**
 * A database that satisfies the schema, and on which the two results differ.
 */
export type Counterexample = {
/**
 * INSERT statements that load into PostgreSQL, parents first. Empty if empty tables show the difference.
 */
sql: string,
/**
 * The tables that the queries read and those that they refer to, empty ones included.
 */
tables: Array<TableRows>,
/**
 * The value of each parameter, as a SQL literal.
 */
parameters: Array<Binding>,
/**
 * What the two queries return.
 */
results: [Rows, Rows],
/**
 * The rows that the two results hold a different number of times. Empty if only the order differs.
 */
differences: Array<RowCounts>, };

/**
 * A database as text. Tables that the schema lacks, or whose columns have changed, are passed over.
 */
export type Database = { tables: Array<TypedTable>, parameters: Array<TypedParameter>, };

/**
 * The flavour of SQL that is read.
 */
export type Dialect = "postgres" | "calcite";

/**
 * A law about keys, sub-queries, aggregates or functions that an obligation draws on.
 */
export type Fact = {
/**
 * The law's name, such as `foreign-key`.
 */
name: string,
/**
 * The law in one sentence.
 */
why: string,
/**
 * What it was applied to, a line for each use.
 */
uses: Array<string>, };

/**
 * The figures by which the SPES paper describes a workload, and the work that it took to find them.
 */
export type Figures = {
/**
 * The queries that are in a class.
 */
queries_in_classes: number,
/**
 * The queries that are in a class or share a sub-query.
 */
queries_with_overlap: number,
/**
 * The pairs of queries or sub-queries that went to the prover.
 */
pairs_compared: number,
/**
 * Those of them that were neither proved nor told apart.
 */
pairs_undecided: number,
/**
 * The pairs within a class, and the pairs of uses of a shared sub-query in different queries.
 */
equivalent_pairs: number,
/**
 * Those of them that have a join or an aggregate.
 */
pairs_with_join_or_aggregate: number,
/**
 * The most queries that compute one and the same thing.
 */
highest_frequency: number, };

/**
 * A formula or a term, in two notations.
 */
export type Formula = {
/**
 * With the queries' own names: `emp.pay > 10`.
 */
plain: string,
/**
 * As the SPES paper writes it, with a value and a null flag for each column: `v3 > 10 and !n3`.
 */
paper: string, };

/**
 * One half of the checker.
 */
export type Half = "prove" | "refute";

/**
 * A column's name and type.
 */
export type Heading = {
/**
 * The name.
 */
name: string,
/**
 * The type, as PostgreSQL spells it.
 */
type: string, };

/**
 * One of the three texts of a check.
 */
export type Input = "schema" | "q1" | "q2";

/**
 * A stretch of one of the workload's texts.
 */
export type Location = {
/**
 * Which text, from 0.
 */
text: number,
/**
 * Where in it.
 */
span: Span, };

/**
 * The categories of node: the four of union normal form, and three more.
 */
export type NodeKind = "table" | "spj" | "aggregate" | "union" | "subquery" | "operator" | "omitted";

/**
 * A question to the solver. The formula describes what would break the proof, so `unsat` is success.
 */
export type Obligation = {
/**
 * The question in words.
 */
question: string,
/**
 * What is known of the rows in question. `true` if nothing is, or if the answer does not depend on it.
 */
premises: Formula,
/**
 * The question as a formula, which may take several lines. The solver looks for values that fit both it and
 * `premises`.
 */
formula: Formula,
/**
 * What the short names in the two stand for.
 */
names: Array<Binding>,
/**
 * The laws that the solver was given as well.
 */
facts: Array<Fact>,
/**
 * The premises, the formula and the facts as a complete SMT-LIB script.
 */
smtlib: string,
/**
 * The solver's answer.
 */
answer: Answer,
/**
 * What the answer means, in a sentence.
 */
meaning: string,
/**
 * After `sat`: values that make the formula true.
 */
model: Array<Binding>, };

/**
 * The settings of a check. Start from `Options::default()` and assign the fields that you need.
 */
export type Options = {
/**
 * How results compare.
 */
semantics: Semantics,
/**
 * The flavour of SQL.
 */
dialect: Dialect,
/**
 * Whether the optional rewrite rules run.
 */
normalize: boolean,
/**
 * Runs one half alone.
 */
only: Half | null,
/**
 * Multiplies every work budget. The default is 1, and 0 counts as 1.
 */
effort: number,
/**
 * Whether the report holds the proof step by step. The verdict is the same either way, and comes sooner without.
 */
explain: boolean, };

export type Outcome = {
/**
 * The database as INSERT statements.
 */
sql: string, results: [Rows, Rows],
/**
 * A number for each row of each result, the same for equal rows.
 */
classes: [Array<number>, Array<number>], };

/**
 * The equivalent queries and sub-queries of a workload. What it lists is proved; what it leaves apart may still
 * be equivalent.
 */
export type Overlap = {
/**
 * How many queries there are, those that could not be read included.
 */
queries: number,
/**
 * Each class of two or more equivalent queries, the largest first.
 */
classes: Array<Array<number>>,
/**
 * The sub-queries that different queries share, the largest saving first.
 */
shared: Array<Shared>,
/**
 * The queries that could not be read.
 */
unread: Array<Unread>,
/**
 * Where each query stands.
 */
locations: Array<Location>,
/**
 * The workload in numbers.
 */
figures: Figures,
/**
 * What was skipped in the schema and may matter.
 */
notes: Array<string>, };

/**
 * A stretch of one of the three texts.
 */
export type Place = {
/**
 * Which text.
 */
input: Input,
/**
 * Where in it.
 */
span: Span, };

/**
 * A place between two characters. Lines and columns count from 1, and a column counts code points.
 */
export type Position = {
/**
 * The line, from 1.
 */
line: number,
/**
 * The column, from 1, in code points.
 */
column: number, };

/**
 * How far the analysis of a workload has come.
 */
export type Progress = {
/**
 * What is being done, in a few words.
 */
stage: string,
/**
 * How much of the stage is done.
 */
done: number,
/**
 * How much there is to do in it.
 */
total: number, };

/**
 * A proof, or an attempt whose last step failed.
 */
export type Proof = {
/**
 * Each rule that fired, in order.
 */
rewrites: Array<Rewrite>,
/**
 * How many more fired than `rewrites` lists.
 */
omitted_rewrites: number,
/**
 * The two queries in union normal form.
 */
trees: [Tree, Tree],
/**
 * The comparison of the two trees from the leaves up, ending with the final check.
 */
steps: Array<Step>,
/**
 * How many more steps there are than `steps` lists. The last step is never left out.
 */
omitted_steps: number, };

/**
 * A query pair symbolic representation: a row of each query, which correspond one to one.
 */
export type Qpsr = {
/**
 * COLS1: the first query's row.
 */
cols1: Array<Formula>,
/**
 * COLS2: the second query's row.
 */
cols2: Array<Formula>,
/**
 * COND: what holds whenever the rows are returned.
 */
cond: Formula,
/**
 * ASSIGN: how the helper variables in the rest are defined.
 */
assign: Formula, };

/**
 * Everything that a check found.
 */
export type Report = {
/**
 * The answer.
 */
verdict: Verdict,
/**
 * The semantics under which it holds.
 */
semantics: Semantics,
/**
 * The dialect in which the SQL was read.
 */
dialect: Dialect,
/**
 * Why the verdict is `unknown` or `error`.
 */
reason?: string,
/**
 * The SQL that `reason` is about.
 */
place?: Place,
/**
 * What does not change the verdict but may matter: other column names, another ORDER BY, skipped statements.
 */
notes: Array<string>,
/**
 * What the proof assumes.
 */
assumptions: Array<string>,
/**
 * The schema's constraints that the proof may rest on.
 */
constraints: Array<string>,
/**
 * The proof, or the attempt up to the step that failed.
 */
proof?: Proof,
/**
 * The database behind a verdict of `different`.
 */
counterexample?: Counterexample,
/**
 * How far a search for a counterexample went that found none.
 */
search?: Search,
/**
 * Under set semantics, when just one direction is proved: the query whose rows are all among the other's.
 */
contained?: Input, };

/**
 * One use of a rewrite rule, on one part of one query.
 */
export type Rewrite = {
/**
 * The query.
 */
query: Input,
/**
 * The rule's name, such as `merge-spj`.
 */
rule: string,
/**
 * What the rule does and why that is right, in one sentence.
 */
why: string,
/**
 * The part before, with what goes marked as changed.
 */
before: Tree,
/**
 * The part after, with what is new marked as changed.
 */
after: Tree, };

/**
 * A row, and how often each query returns it.
 */
export type RowCounts = {
/**
 * The row.
 */
row: Array<string | null>,
/**
 * How often the first query returns it, and the second.
 */
counts: [number, number], };

/**
 * A query's result.
 */
export type Rows = {
/**
 * Its columns.
 */
columns: Array<Heading>,
/**
 * Its rows, in the query's order if it has one.
 */
rows: Array<Array<string | null>>, };

/**
 * How far a fruitless search for a counterexample went. It is never a proof.
 */
export type Search = {
/**
 * How many databases were tried.
 */
databases: number,
/**
 * No database with at most this many rows in each table shows a difference; 0 if that was not established.
 */
rows: number,
/**
 * The same in a sentence, with any limit on the values.
 */
summary: string, };

/**
 * How two results compare.
 */
export type Semantics = "bag" | "set" | "ordered";

/**
 * Sub-queries that all compute the same rows, and do not depend on the queries around them.
 */
export type Shared = {
/**
 * How many relational operators would no longer run if only the smallest of them did.
 */
saving: number,
/**
 * Whether one of them has a join or an aggregate.
 */
join_or_aggregate: boolean,
/**
 * Each of them, in the workload's order.
 */
uses: Array<Use>, };

/**
 * A stretch of SQL text. The default span, on line 0, stands for no place.
 */
export type Span = {
/**
 * The first character.
 */
start: Position,
/**
 * The place after the last character.
 */
end: Position, };

/**
 * One step in the comparison of the two trees.
 */
export type Step = {
/**
 * The kind of step, such as `veri-spj`.
 */
name: string,
/**
 * A heading in plain words.
 */
title: string,
/**
 * What a step of this kind shows, in one sentence.
 */
why: string,
/**
 * The [`Tree::id`] of the nodes that it compares, in the first tree and in the second.
 */
nodes: [Array<number>, Array<number>],
/**
 * The pair of symbolic rows that it builds.
 */
qpsr: Qpsr | null,
/**
 * What it asked the solver.
 */
obligations: Array<Obligation>,
/**
 * Whether the step went through.
 */
holds: boolean, };

/**
 * A table's names, for the editor to complete.
 */
export type TableOutline = { name: string, columns: Array<Heading>, };

/**
 * A table's contents.
 */
export type TableRows = {
/**
 * The table's name.
 */
name: string,
/**
 * Its columns.
 */
columns: Array<Heading>,
/**
 * Its rows.
 */
rows: Array<Array<string | null>>, };

/**
 * A node of a query, with all that is below it.
 */
export type Tree = {
/**
 * Unique among the nodes of [`Proof::trees`], or of one tree of a rewrite.
 */
id: number,
/**
 * The node's category.
 */
kind: NodeKind,
/**
 * A short heading: a table's name, or an operator's.
 */
title: string,
/**
 * What the node does, a clause to a line: `where emp.pay > 10`.
 */
details: Array<string>,
/**
 * The text of the query from which the node came.
 */
span: Span | null,
/**
 * In a rewrite: whether the rule touched this node.
 */
changed: boolean,
/**
 * The node's inputs, then its sub-queries.
 */
children: Array<Tree>, };

/**
 * A database, and either what the queries return on it or why they cannot be run.
 */
export type Trial = { tables: Array<TableRows>, parameters: Array<Binding>, outcome: Outcome | null, problem: string | null, };

export type TypedParameter = { name: string,
/**
 * A SQL literal.
 */
value: string, };

export type TypedTable = { name: string, columns: Array<string>, rows: Array<Array<string | null>>, };

/**
 * A query that takes no part.
 */
export type Unread = {
/**
 * The query.
 */
query: number,
/**
 * `error` if it is not valid, and `unknown` if it is not modelled.
 */
verdict: Verdict,
/**
 * The cause.
 */
reason: string,
/**
 * Where the cause is in the text that holds the query.
 */
span: Span, };

/**
 * A sub-query, or a whole query that equals another's sub-query.
 */
export type Use = {
/**
 * The query.
 */
query: number,
/**
 * Where it is in the text that holds the query.
 */
span: Span, };

/**
 * The answer to "do these two queries return the same result?"
 */
export type Verdict = "equivalent" | "different" | "unknown" | "error";
