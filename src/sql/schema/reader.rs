//! Reads a schema statement by statement. Only those that can change what a query means are parsed.

use std::collections::BTreeMap;
use std::ops::Range;

use sqlparser::ast::Ident;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::Token;

use super::foreign_keys::Reference;
use super::{Body, DEFAULT_NAMESPACE, Entry, Schema, flavour, path_span, split_path};
use crate::Dialect;
use crate::plan::{Span, TableId};
use crate::sql::failure::{Failure, Result, counted, excerpt, suggestion};
use crate::sql::limits::{DEFINITION_BYTES, SCHEMA_BYTES};
use crate::sql::syntax::{
    Cursor, Flavour, Grammar, Kind, Lexer, Source, Statements, Style, Tokens, is_listed, refuse_binary, span,
};

/// The first words of statements that change no definition.
const HARMLESS: &str = "select insert update delete replace merge copy truncate values with set reset use pragma begin \
    start commit end rollback savepoint release lock unlock grant revoke comment security analyze analyse vacuum \
    reindex cluster refresh flush show explain prepare execute deallocate go";
/// What CREATE, ALTER and DROP apply to. Words such as UNIQUE or TEMPORARY may come first.
const OBJECTS: &str = "table view index type domain function aggregate procedure trigger rule policy operator cast \
    sequence schema database extension role user group server wrapper collation conversion statistics publication \
    subscription language tablespace search method transform event privileges default object owned routine system";
/// More notes than this are counted, not listed.
const MOST_NOTES: usize = 10;

pub(super) struct Reader {
    pub schema: Schema,
    pub style: Style,
    /// Where unqualified names are created.
    pub namespace: String,
    /// Foreign keys wait for the end, since a dump may define a parent after its child.
    pub references: Vec<Reference>,
    /// The table of each unique index, by the index's name.
    pub indexes: Vec<(String, Vec<Ident>)>,
    /// Tables with row-level security. What a user sees of one keeps its keys, but may lack a parent row.
    pub secured: Vec<TableId>,
    skipped: BTreeMap<&'static str, usize>,
}

/// A statement being parsed.
pub(super) struct Statement<'a> {
    pub parser: Parser<'a>,
    text: &'a str,
    bytes: Vec<Range<usize>>,
}

impl<'a> Statement<'a> {
    /// The text from the token at `first` to the last that was passed.
    pub fn since(&self, first: usize) -> Source<'a> {
        let passed = self.bytes.get(first..self.parser.index().min(self.bytes.len())).unwrap_or_default();
        let text = passed.first().zip(passed.last()).map_or("", |(first, last)| &self.text[first.start..last.end]);
        Source { text, start: span(self.parser.token_at(first).span).start }
    }

    /// Passes over a pair of brackets, and returns the text between them.
    pub fn bracketed(&mut self) -> Result<Source<'a>> {
        self.parser.require(&Token::LParen)?;
        let first = self.parser.index();
        if matches!(self.parser.token(0), Token::RParen) {
            return Err(self.parser.unexpected("an expression"));
        }
        while !matches!(self.parser.token(0), Token::RParen | Token::EOF) {
            self.parser.skip();
        }
        let inside = self.since(first);
        self.parser.require(&Token::RParen)?;
        Ok(inside)
    }

    /// Whether an item of a comma-separated list ends here.
    pub fn at_item_end(&self) -> bool {
        matches!(self.parser.token(0), Token::Comma | Token::RParen | Token::EOF)
    }

    pub fn skip_item(&mut self) {
        while !self.at_item_end() {
            self.parser.skip();
        }
    }

    /// A possibly qualified name. SQLite may write it as a string.
    pub fn path(&mut self) -> Result<Vec<Ident>> {
        let next = self.parser.peek_token_ref();
        let Token::SingleQuotedString(name) = &next.token else { return self.parser.path() };
        let name = Ident::with_quote_and_span('"', next.span, name);
        self.parser.step();
        Ok(vec![name])
    }
}

pub(super) fn read(text: &str, dialect: Dialect) -> Result<Schema> {
    let source = Source::whole(text);
    SCHEMA_BYTES.check(text.len(), source.beginning())?;
    refuse_binary(source)?;
    let style = Style { dialect, flavour: flavour::detect(text, dialect) };
    let mut reader = Reader {
        schema: Schema { flavour: style.flavour, ..Schema::default() },
        style,
        namespace: DEFAULT_NAMESPACE.to_owned(),
        references: Vec::new(),
        indexes: Vec::new(),
        secured: Vec::new(),
        skipped: BTreeMap::new(),
    };
    for statement in Statements::new(source, style) {
        reader.statement(statement)?;
    }
    reader.resolve_references()?;
    Ok(reader.finish())
}

type Rule = fn(&mut Reader, &mut Statement) -> Result<()>;

impl Reader {
    fn statement(&mut self, source: Source) -> Result<()> {
        let mut lexemes = Lexer::new(source, self.style);
        let Some(first) = lexemes.next() else { return Ok(()) };
        let verb = first.text.to_ascii_lowercase();
        let mut unique = false;
        let object = match verb.as_str() {
            "create" | "alter" | "drop" => lexemes.by_ref().take(16).find_map(|lexeme| {
                unique |= lexeme.is("unique");
                OBJECTS.split(' ').find(|object| lexeme.is(object))
            }),
            _ => None,
        };
        let rule: Rule = match (verb.as_str(), object.unwrap_or_default()) {
            ("create", "table") => Reader::create_table,
            ("create", "view") => Reader::create_view,
            ("create", "index") if unique => Reader::create_unique_index,
            ("create", "type") => Reader::create_type,
            ("create", "domain") => Reader::create_domain,
            ("create" | "alter", "function") if self.style.flavour != Flavour::MySql => Reader::create_function,
            ("create", "aggregate") => Reader::create_aggregate,
            ("alter", "table" | "view") => Reader::alter_table,
            ("alter", "type" | "domain") => Reader::alter_type,
            ("drop", "table" | "view") => Reader::drop_table,
            ("drop", "index") => Reader::drop_index,
            ("rename", _) => Reader::rename_tables,
            ("set", _) if source.text.contains("search_path") => Reader::set_search_path,
            (verb, object) if !object.is_empty() || verb == "do" || verb == "call" || is_listed(HARMLESS, verb) => {
                return self.skip(verb, object, source, lexemes);
            }
            _ => {
                // A stray character is a better cause than the statement that it spoils.
                Tokens::new(Source { text: first.text, start: first.span.start }, self.style)?;
                let advice = suggestion(&verb, ["create", "alter"].into_iter().filter(|known| *known != verb));
                let start = excerpt(source.text.lines().next().unwrap_or_default());
                return Err(Failure::invalid(first.span, format!("`{start}` is not a statement of a schema{advice}")));
            }
        };
        DEFINITION_BYTES.check(source.text.len(), first.span)?;
        let Tokens { tokens, bytes, .. } = Tokens::new(source, self.style)?;
        let grammar = Grammar::for_tokens(tokens.len());
        let parser = Parser::new(&grammar).with_tokens_with_locations(tokens);
        rule(self, &mut Statement { parser, text: source.text, bytes })
    }

    /// Counts a statement that is not read, if it could matter.
    fn skip(&mut self, verb: &str, object: &str, source: Source, rest: Lexer) -> Result<()> {
        if let Some(open) = rest.last().filter(|last| last.kind == Kind::Unterminated) {
            Tokens::new(Source { text: open.text, start: open.span.start }, self.style)?;
        }
        if let ("create", "function") = (verb, object) {
            self.foreign_function(source);
        }
        let kind = match (verb, object) {
            ("create", "trigger") => "trigger",
            ("create", "rule") => "rule",
            ("create", "policy") => "row-level security rule",
            ("create", "operator") => "operator",
            ("create", "cast") => "cast",
            ("do", _) => "DO block",
            _ => return Ok(()),
        };
        *self.skipped.entry(kind).or_default() += 1;
        Ok(())
    }

    fn set_search_path(&mut self, Statement { parser, .. }: &mut Statement) -> Result<()> {
        while !parser.at_end() && !parser.eat("to") && !parser.eat_token(&Token::Eq) {
            parser.step();
        }
        self.namespace = match parser.token(0) {
            Token::Word(word) if word.value != "$user" && word.value != "default" => word.value.clone(),
            _ => DEFAULT_NAMESPACE.to_owned(),
        };
        Ok(())
    }

    fn finish(mut self) -> Schema {
        let notes = &mut self.schema.notes;
        if notes.len() > MOST_NOTES {
            let more = notes.drain(MOST_NOTES..).count();
            notes.push(format!("The schema has {} like these.", counted(more, "more note")));
        }
        if !self.skipped.is_empty() {
            let kinds: Vec<String> = self.skipped.iter().map(|(kind, count)| counted(*count, kind)).collect();
            notes.push(format!("Ignored in the schema: {}.", kinds.join(", ")));
        }
        if self.style.flavour == Flavour::MySql {
            notes.push("The schema is MySQL's, but queries mean what they do in PostgreSQL: case counts in text, and `/` on integers truncates.".into());
        }
        self.schema
    }

    pub fn note(&mut self, note: String) {
        self.schema.notes.push(note);
    }

    pub fn is_strict(&self) -> bool {
        self.style.flavour == Flavour::Postgres
    }

    /// The namespace in which `path` is created, and its name there.
    pub fn placed<'p>(&'p self, path: &'p [Ident]) -> (&'p str, &'p str) {
        let (namespace, name) = split_path(path);
        (namespace.unwrap_or(&self.namespace), name)
    }

    /// The entry that a statement means by `path`.
    pub fn entry(&mut self, path: &[Ident]) -> Result<&mut Entry> {
        let (namespace, name) = self.placed(path);
        let qualified = [Ident::new(namespace), Ident::new(name)];
        let find = |path| self.schema.find(path, self.style.dialect);
        let found = find(&qualified).or_else(|_| find(path))?;
        let (namespace, name) = (found.namespace.clone(), found.name.clone());
        let namesakes = self.schema.entries.get_mut(&name.to_ascii_lowercase()).into_iter().flatten();
        let entry = namesakes.into_iter().find(|entry| entry.namespace == namespace && entry.name == name);
        entry.ok_or_else(|| Failure::invalid(path_span(path), format!("no table `{name}` in the schema")))
    }

    pub fn exists(&self, path: &[Ident]) -> bool {
        let (namespace, name) = self.placed(path);
        let mut namesakes = self.schema.entries.get(&name.to_ascii_lowercase()).into_iter().flatten();
        namesakes.any(|entry| entry.namespace == namespace && *entry.name == *name)
    }

    pub fn define(&mut self, path: &[Ident], body: Body) -> Result<()> {
        let (namespace, name) = self.placed(path);
        if self.exists(path) {
            return Err(Failure::invalid(path_span(path), format!("`{name}` is defined twice")));
        }
        let entry = Entry { namespace: namespace.to_owned(), name: name.into(), body, barred: None };
        self.schema.entries.entry(entry.name.to_ascii_lowercase()).or_default().push(entry);
        Ok(())
    }

    pub fn undefine(&mut self, path: &[Ident]) -> Option<Body> {
        let Entry { namespace, name, body, .. } = self.entry(path).ok()?.clone();
        let namesakes = self.schema.entries.get_mut(&name.to_ascii_lowercase())?;
        namesakes.retain(|entry| entry.namespace != namespace || entry.name != name);
        Some(body)
    }

    /// Keeps queries from reading a table or view, and counterexamples from filling it.
    pub fn bar(&mut self, path: &[Ident], construct: &str) {
        let Ok(entry) = self.entry(path) else { return };
        entry.barred.get_or_insert_with(|| construct.to_owned());
        if let Body::Table(table) = entry.body {
            self.schema.catalog.tables[table.0].unmodelled.get_or_insert_with(|| construct.to_owned());
        }
    }

    /// Records a constraint that no proof can use and no counterexample can be checked against.
    pub fn unmodelled(&mut self, table: TableId, constraint: &str, place: Span) {
        let table = &mut self.schema.catalog.tables[table.0];
        table.unmodelled.get_or_insert_with(|| constraint.to_owned());
        let note = format!(
            "{} has {constraint} (line {}) that is not modelled: proofs ignore it, and counterexamples leave the table empty.",
            table.name, place.start.line
        );
        self.note(note);
    }
}
