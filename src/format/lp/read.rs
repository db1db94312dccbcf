//! The sections of an LP file.

use std::collections::HashSet;

use super::expression::Expression;
use super::keywords::{Section, resembles_keyword};
use super::lexer::{Lexer, Relation, Token};
use crate::format::notes::Notes;
use crate::format::sets::Sets;
use crate::format::text::{Input, excerpt, malformed, number, trim};
use crate::model::{Curved, Names, widen};
use crate::{Error, Model, Result};

const NO_LIMITS: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

struct Reader<'a, 'b> {
    lexer: Lexer<'a, 'b>,
    model: Model,
    expression: Expression,
    binaries: Vec<usize>,
    /// The first column that only a list of types names.
    stray: Option<usize>,
    sets: Sets,
}

/// Returns the model and the name of its objective, which may be empty.
pub(crate) fn read(input: &mut Input<'_>, notes: &mut Notes) -> Result<(Model, String)> {
    let lexer = Lexer::new(input, notes);
    let mut reader = Reader {
        lexer,
        model: Model::new(),
        expression: Expression::default(),
        binaries: Vec::new(),
        stray: None,
        sets: Sets::default(),
    };
    match reader.sections() {
        Ok(objective_name) => Ok((reader.finish()?, objective_name)),
        Err(error) => Err(reader.lexer.input.explain(error, reader.lexer.token != Token::EndOfFile)),
    }
}

impl Relation {
    fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }

    /// Sets the limits that `something <relation> value` speaks of.
    fn apply(self, value: f64, limits: &mut (f64, f64)) {
        if self != Self::AtMost {
            limits.0 = widen(value);
        }
        if self != Self::AtLeast {
            limits.1 = widen(value);
        }
    }
}

impl Reader<'_, '_> {
    /// Returns the objective's name.
    fn sections(&mut self) -> Result<String> {
        self.lexer.advance()?;
        let objective_name = self.objective()?;
        loop {
            let Token::Section(section) = self.lexer.token else {
                return Err(self.lexer.expected("+, - or a section such as Subject To"));
            };
            let (word, line) = (self.lexer.text().to_owned(), self.lexer.input.number());
            // Gurobi may give lazy constraints a level, as in "Lazy Constraints 2".
            if section == Section::LazyRows && matches!(trim(self.lexer.rest()), "1" | "2" | "3") {
                self.lexer.advance()?;
            }
            let refuse = |what| Error::unsupported(format!("the section {word} ({what}) is not supported"));
            match (section, self.lexer.advance()) {
                (Section::Refused(what), Err(_)) => return Err(refuse(what).at_line(line)),
                (_, outcome) => outcome?,
            }
            match section {
                Section::End if self.lexer.token == Token::EndOfFile => return Ok(objective_name),
                Section::End => return Err(self.lexer.input.locate(self.lexer.expected("nothing after End"))),
                Section::Objective(_) => return Err(Error::parse(line, "a second objective; a model has one")),
                _ => {}
            }
            while !matches!(self.lexer.token, Token::Section(_) | Token::EndOfFile) {
                match section {
                    Section::Rows | Section::LazyRows => self.row()?,
                    Section::Bounds => self.bound()?,
                    Section::Sets => self.set_part()?,
                    Section::Refused(what) => return Err(refuse(what).at_line(line)),
                    _ => self.declare(section)?,
                }
            }
        }
    }

    /// Returns its name.
    fn objective(&mut self) -> Result<String> {
        let lexer = &mut self.lexer;
        let Token::Section(Section::Objective(sense)) = lexer.token else {
            return Err(lexer.expected("Minimize or Maximize, as in the LP format of CPLEX (not that of lp_solve)"));
        };
        if trim(lexer.rest()).get(..15).is_some_and(|word| word.eq_ignore_ascii_case("multi-objective")) {
            return Err(Error::unsupported("multi-objective models are not supported"));
        }
        lexer.advance()?;
        let mut name = String::new();
        if lexer.token == Token::Label {
            name = lexer.text().into();
            lexer.advance()?;
        }
        self.expression.read(lexer, true)?;
        self.expression.settle().map_err(|error| lexer.passed(error))?;
        self.add_new_columns();
        let Expression { constant, terms, products, .. } = std::mem::take(&mut self.expression);
        terms.into_iter().for_each(|(j, cost)| self.model.linear.cost[j] = cost);
        (self.model.sense, self.model.offset, self.model.curved_objective) =
            (sense, constant, Curved::quadratic(products));
        Ok(name)
    }

    fn add_new_columns(&mut self) {
        while self.model.semi.len() < self.lexer.columns.len() {
            self.model.linear.push_column(0.0, f64::INFINITY, 0.0, false);
            self.model.semi.push(false);
        }
    }

    fn relation(&mut self) -> Result<Relation> {
        let Token::Relation(relation) = self.lexer.token else { return Err(self.lexer.expected("+, -, <=, >= or =")) };
        self.lexer.advance()?;
        Ok(relation)
    }

    fn row(&mut self) -> Result<()> {
        let i = self.model.linear.rows.len();
        let is_named = self.lexer.token == Token::Label;
        self.model.row_names.push(if is_named { self.lexer.text() } else { "" });
        if is_named {
            self.lexer.advance()?;
        }
        let mut limits = self.comparison()?;
        if self.lexer.token == Token::Implies {
            let Expression { terms, products, constant, .. } = &self.expression;
            let (&[(column, 1.0)], [], 0.0, true) = (&terms[..], &products[..], *constant, limits.0 == limits.1) else {
                return Err(malformed("an indicator constraint must begin like \"b = 1 ->\""));
            };
            self.model.indicators.insert(i, crate::format::indicator(column, limits.0)?);
            self.lexer.advance()?;
            limits = self.comparison()?;
        }
        // Otherwise the y of "x <= 2 y" would silently begin the next row.
        if !(self.lexer.starts_line || self.lexer.token == Token::Label) {
            return Err(self.lexer.expected("the end of the row (its right-hand side must be one number)"));
        }
        let expression = &mut self.expression;
        expression.settle().map_err(|error| self.lexer.passed(error))?;
        let (lower, upper) = (widen(limits.0 - expression.constant), widen(limits.1 - expression.constant));
        number::check_limits(lower, upper).map_err(|error| self.lexer.passed(error))?;
        self.model.linear.rows.push(lower, expression.terms.iter().copied(), upper);
        if !expression.products.is_empty() {
            self.model.curved_rows.insert(i, Curved::quadratic(std::mem::take(&mut expression.products)));
        }
        Ok(())
    }

    /// Reads `terms <= 2` or `1 <= terms <= 2` into the expression, and returns its limits.
    fn comparison(&mut self) -> Result<(f64, f64)> {
        const RIGHT_SIDE: &str = "a number (a row's columns all stand on its left)";
        let mut limits = NO_LIMITS;
        self.expression.clear();
        self.expression.read(&mut self.lexer, false)?;
        let relation = self.relation()?;
        if self.expression.has_columns() {
            relation.apply(self.lexer.signed_number(RIGHT_SIDE)?, &mut limits);
            return Ok(limits);
        }
        let sign = self.lexer.signs()?.unwrap_or(1.0);
        let factor = self.lexer.number()?;
        if let Some(value) = factor
            && (self.lexer.starts_line || self.lexer.token == Token::Label)
        {
            relation.apply(sign * value, &mut limits);
            return Ok(limits);
        }
        relation.reversed().apply(self.expression.constant, &mut limits);
        self.expression.clear();
        self.expression.read_term(&mut self.lexer, sign, factor, false)?;
        self.expression.read(&mut self.lexer, false)?;
        if relation == Relation::Equal || self.lexer.token != Token::Relation(relation) {
            let message = "a row that begins with a number and a relation must be a range, like \"1 <= x + y <= 2\"";
            return Err(self.lexer.passed(malformed(message)));
        }
        self.relation()?.apply(self.lexer.signed_number(RIGHT_SIDE)?, &mut limits);
        Ok(limits)
    }

    fn bound(&mut self) -> Result<()> {
        let before = match self.lexer.token {
            Token::Name => None,
            _ => Some((self.lexer.signed_number("a bound, like \"0 <= x <= 5\" or \"x free\"")?, self.relation()?)),
        };
        let j = self.lexer.column()?;
        self.add_new_columns();
        let mut limits = (self.model.linear.lower[j], self.model.linear.upper[j]);
        if let Some((value, relation)) = before {
            relation.reversed().apply(value, &mut limits);
        }
        match (before, self.lexer.token) {
            (Some((_, first)), Token::Relation(second)) if first != second || first == Relation::Equal => {
                return Err(malformed("the two relations of a bound must point the same way"));
            }
            (_, Token::Relation(_)) => self.relation()?.apply(self.lexer.signed_number("a number")?, &mut limits),
            (None, Token::Name) if self.lexer.text().eq_ignore_ascii_case("free") => {
                // CBC writes "x <= 5" and then "x Free" for a column with only an upper bound.
                limits.0 = f64::NEG_INFINITY;
                self.lexer.advance()?;
            }
            (None, _) => {
                let name = excerpt(self.lexer.columns.names().get(j));
                return Err(self.lexer.passed(self.lexer.expected(&format!("<=, >=, = or \"free\" after {name}"))));
            }
            (Some(_), _) => {}
        }
        if !self.lexer.starts_line && matches!(self.lexer.token, Token::Sign(_) | Token::Symbol(_)) {
            return Err(self.lexer.expected("the end of the bound, which has one column and plain numbers"));
        }
        number::check_limits(limits.0, limits.1).map_err(|error| self.lexer.passed(error))?;
        (self.model.linear.lower[j], self.model.linear.upper[j]) = limits;
        Ok(())
    }

    /// Reads one name in a list of integer, binary or semi-continuous columns.
    fn declare(&mut self, section: Section) -> Result<()> {
        self.add_new_columns();
        let j = self.lexer.column()?;
        if j == self.model.semi.len() {
            let name = self.lexer.columns.names().get(j);
            if resembles_keyword(name) {
                let message =
                    format!("{} is no column; a keyword must be spelt right and start its line", excerpt(name));
                return Err(self.lexer.passed(malformed(message)));
            }
            self.stray.get_or_insert(j);
            self.add_new_columns();
        }
        self.model.linear.integer[j] |= section != Section::SemiContinuous;
        self.model.semi[j] |= matches!(section, Section::SemiContinuous | Section::SemiIntegers);
        if section == Section::Binaries {
            self.binaries.push(j);
        }
        Ok(())
    }

    /// Reads the head of a special ordered set, as in `name: S1::`, or a member, as in `x:1`.
    fn set_part(&mut self) -> Result<()> {
        let lexer = &mut self.lexer;
        let mut name = String::new();
        if lexer.token == Token::Label {
            name = lexer.text().into();
            lexer.advance()?;
        }
        if lexer.token == Token::SetType && self.sets.open(lexer.text(), &name, lexer.input.number()) {
            return lexer.advance();
        } else if name.is_empty() || lexer.token == Token::SetType {
            return Err(lexer.expected("S1::, S2:: or a member such as \"x:1\""));
        }
        lexer.signed_number("the weight of a set's member")?;
        let column = lexer.columns.require("column", &name).map_err(|error| lexer.passed(error))?;
        if self.sets.add(column) { Ok(()) } else { Err(lexer.passed(malformed("a set must begin with S1:: or S2::"))) }
    }

    fn finish(mut self) -> Result<Model> {
        self.add_new_columns();
        let Self { lexer, mut model, binaries, stray, sets, .. } = self;
        model.column_names = lexer.columns.into_names();
        let linear = &mut model.linear;
        for j in binaries {
            (linear.lower[j], linear.upper[j]) = (linear.lower[j].max(0.0), linear.upper[j].min(1.0));
        }
        let name = |j| excerpt(model.column_names.get(j));
        if let Some(j) = stray {
            lexer.input.warn(&format!("the column {} is given a type but is used nowhere; is it misspelt?", name(j)));
        }
        if let Some(j) = (0..linear.columns()).find(|&j| linear.lower[j] == 0.0 && linear.upper[j] < 0.0) {
            lexer.input.warn(&format!("the column {} has a negative upper bound and the lower bound 0", name(j)));
        }
        if model.row_names.iter().any(str::is_empty) {
            model.row_names = name_the_unnamed(&model.row_names);
        }
        let mut rows = std::mem::take(&mut model.row_names);
        sets.finish(&mut model, &rows)?.iter().for_each(|name| rows.push(name));
        model.row_names = rows;
        Ok(model)
    }
}

/// Calls an unnamed row `c1`, `c2` and so on after its place, as CPLEX does, but never by another row's name.
fn name_the_unnamed(rows: &Names) -> Names {
    let taken: HashSet<&str> = rows.iter().filter(|name| name.starts_with('c')).collect();
    let mut named = Names::default();
    for (i, name) in rows.iter().enumerate() {
        match name {
            "" => named.push(&crate::format::unused_name(format!("c{}", i + 1), |name| taken.contains(name))),
            _ => named.push(name),
        }
    }
    named
}
