//! Finds each SELECT in a run of tokens, with the tables that it reads and the columns that it names.

use rustc_hash::{FxHashMap, FxHashSet};
use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Token, TokenWithSpan};

use crate::sql::syntax::{is_listed, is_reserved, keyword_of};

/// Words that may stand where a column could.
const NO_COLUMNS: &str = "by current unbounded rows range groups partition nulls first next recursive materialized \
    values grouping interval current_date current_time current_timestamp localtime localtimestamp current_user";

pub(super) enum Origin {
    Table(String),
    /// A derived table or a CTE, by the position of its first SELECT.
    Block(usize),
}

pub(super) struct Mention {
    pub qualifier: Option<String>,
    pub name: String,
}

/// One SELECT.
#[derive(Default)]
pub(super) struct Block {
    /// The SELECT in whose expression it stands.
    pub parent: Option<usize>,
    /// The items of FROM, by alias.
    pub sources: Vec<(String, Origin)>,
    pub mentions: Vec<Mention>,
    /// The names that its columns have, without those from `*`.
    pub outputs: FxHashSet<String>,
    pub star: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    Outside,
    With,
    Select,
    From,
    /// ON and WHERE. A comma after ON goes on with FROM.
    Condition,
    Using,
    /// GROUP BY and what follows, where a name may be an alias.
    Later,
}

/// The state inside one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    part: Part,
    block: Option<usize>,
    /// The SELECT that one starting here would be correlated with.
    parent: Option<usize>,
    /// Whether the brackets are part of an expression, where FROM and commas belong to a call.
    in_expression: bool,
}

struct Scanner<'a> {
    tokens: &'a [TokenWithSpan],
    blocks: &'a mut Vec<Block>,
    ctes: FxHashMap<&'a str, usize>,
    level: Level,
    outer: Vec<Level>,
}

/// The name at a position, unless something else is there.
pub(super) fn name_at(tokens: &[TokenWithSpan], at: usize) -> Option<&str> {
    match &tokens.get(at)?.token {
        Token::Word(word) if !is_reserved(word.keyword) => Some(&word.value),
        _ => None,
    }
}

pub(super) fn token_at(tokens: &[TokenWithSpan], at: usize) -> &Token {
    tokens.get(at).map_or(&Token::EOF, |token| &token.token)
}

pub(super) fn read(tokens: &[TokenWithSpan], blocks: &mut Vec<Block>) {
    let mut scanner =
        Scanner { tokens, blocks, ctes: FxHashMap::default(), level: Level::default(), outer: Vec::new() };
    (0..tokens.len()).for_each(|at| scanner.token(at));
}

impl Scanner<'_> {
    fn block(&mut self) -> Option<&mut Block> {
        self.blocks.get_mut(self.level.block?)
    }

    fn token(&mut self, at: usize) {
        use Keyword::*;
        let (token, before) = (token_at(self.tokens, at), token_at(self.tokens, at.wrapping_sub(1)));
        let Level { part, block, parent, in_expression } = self.level;
        match (token, keyword_of(token)) {
            (Token::LParen, _) => {
                self.outer.push(self.level);
                self.level.in_expression = !matches!(part, Part::Outside | Part::From | Part::With);
                self.level.parent =
                    if self.level.in_expression || keyword_of(before) == LATERAL { block } else { parent };
                let derived =
                    part == Part::From && matches!(keyword_of(token_at(self.tokens, at + 1)), SELECT | WITH | VALUES);
                let origin = Origin::Block(self.blocks.len());
                self.block()
                    .filter(|_| derived)
                    .into_iter()
                    .zip([origin])
                    .for_each(|(block, origin)| block.sources.push((String::new(), origin)));
            }
            (Token::RParen, _) => self.level = self.outer.pop().unwrap_or_default(),
            (Token::SemiColon, _) => self.level = Level::default(),
            (Token::Comma, _) if part == Part::Condition && !in_expression => self.level.part = Part::From,
            (Token::Mul, _) if part == Part::Select && !in_expression => {
                let star =
                    matches!(before, Token::Comma | Token::Period) || matches!(keyword_of(before), SELECT | DISTINCT);
                self.block().into_iter().for_each(|block| block.star |= star);
            }
            (_, SELECT | VALUES) => {
                self.level = Level { part: Part::Select, block: Some(self.blocks.len()), parent, in_expression: false };
                self.blocks.push(Block { parent, ..Block::default() });
            }
            (_, WITH) if name_at(self.tokens, at.wrapping_sub(1)).is_none() => self.level.part = Part::With,
            (_, FROM | JOIN) if !in_expression && keyword_of(before) != DISTINCT => self.level.part = Part::From,
            (_, ON | WHERE) if !in_expression && part != Part::Select => self.level.part = Part::Condition,
            (_, USING) => self.level.part = Part::Using,
            (_, GROUP | HAVING | ORDER | WINDOW | LIMIT) if !in_expression => self.level.part = Part::Later,
            _ => self.name(at),
        }
    }

    fn name(&mut self, at: usize) {
        let tokens = self.tokens;
        let Some(name) = name_at(tokens, at) else { return };
        let (before, after) = (token_at(tokens, at.wrapping_sub(1)), token_at(tokens, at + 1));
        let previous = name_at(tokens, at.wrapping_sub(1)).filter(|word| !is_listed("by recursive", word));
        let labels = previous.is_some()
            || matches!(before, Token::RParen | Token::Number(..) | Token::SingleQuotedString(_) | Token::DoubleColon)
            || matches!(keyword_of(before), Keyword::AS | Keyword::END | Keyword::NULL | Keyword::ASC | Keyword::DESC);
        let Level { part, in_expression, .. } = self.level;
        if part == Part::With && !labels {
            // The SELECT that comes next is the CTE's, or that of the CTE whose columns these are.
            self.ctes.insert(name, self.blocks.len());
        }
        let cte = self.ctes.get(name).copied();
        let lists_columns =
            self.outer.last().is_some_and(|outer| outer.block == self.level.block) && self.names_columns(at);
        let Some(block) = self.block() else { return };
        match (part, after) {
            (Part::Outside | Part::With, _) | (_, Token::Period) => {}
            (Part::From, _) if lists_columns => {}
            (Part::From, _) if labels => {
                block.sources.last_mut().into_iter().for_each(|(alias, _)| name.clone_into(alias))
            }
            (_, Token::LParen | Token::SingleQuotedString(_)) => {}
            (Part::From, _) => {
                block.sources.push((name.to_owned(), cte.map_or_else(|| Origin::Table(name.to_owned()), Origin::Block)))
            }
            (Part::Select, _) if labels && !in_expression => drop(block.outputs.insert(name.to_owned())),
            _ if labels || keyword_of(token_at(tokens, at.wrapping_sub(2))) == Keyword::EXTRACT => {}
            (Part::Using, _) => {
                let sides = block
                    .sources
                    .iter()
                    .rev()
                    .take(2)
                    .map(|(alias, _)| Mention { qualifier: Some(alias.clone()), name: name.to_owned() });
                block.mentions.extend(sides);
            }
            _ => {
                let qualifier =
                    name_at(tokens, at.wrapping_sub(2)).filter(|_| *before == Token::Period).map(str::to_owned);
                if qualifier.is_none()
                    && (is_listed(NO_COLUMNS, name) || (part == Part::Later && block.outputs.contains(name)))
                {
                    return;
                }
                if part == Part::Select
                    && !in_expression
                    && (*after == Token::Comma || keyword_of(after) == Keyword::FROM)
                {
                    block.outputs.insert(name.to_owned());
                }
                block.mentions.push(Mention { qualifier, name: name.to_owned() });
            }
        }
    }

    /// Whether a name in FROM is in the list of columns after an alias, as in `t (a, b)`.
    fn names_columns(&self, at: usize) -> bool {
        let mut open = at.wrapping_sub(1);
        while *token_at(self.tokens, open) == Token::Comma && at - open < 200 {
            open = open.wrapping_sub(2);
        }
        *token_at(self.tokens, open) == Token::LParen && name_at(self.tokens, open.wrapping_sub(1)).is_some()
    }
}
