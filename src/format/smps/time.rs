//! The time file: where each period begins, or the period of each row and column.

use super::{Sections, scan};
use crate::format::mps::{Mps, wrong_fields};
use crate::format::text::{Input, Symbols, excerpt, malformed};
use crate::model::Names;
use crate::{Model, Result};

/// Periods are counted from 0.
pub(super) struct Periods {
    pub names: Symbols,
    pub of_column: Vec<usize>,
    pub of_row: Vec<usize>,
}

impl Periods {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.find(name).or_else(|| self.names.names().iter().position(|other| other.eq_ignore_ascii_case(name)))
    }
}

struct Reader<'a> {
    core: &'a Mps,
    model: &'a Model,
    section: &'static str,
    /// Whether the file says that it lists every row and column.
    is_explicit: bool,
    names: Symbols,
    /// The first column and row of each period, in the implicit form.
    starts: Vec<(usize, usize)>,
    /// The period of each column and of each row, in the explicit form.
    columns: Vec<Option<usize>>,
    rows: Vec<Option<usize>>,
}

impl Reader<'_> {
    /// The index of the row at which a period begins, whose first column is `column`.
    fn first_row(&self, name: &str, column: usize) -> Result<usize> {
        if let Some(free) = self.core.free_rows.find(name) {
            return Ok(self.core.free_row_positions[free]);
        }
        // AMPL names the row after the last one, if the period has none.
        let has_no_rows = || self.model.linear.rows.matrix.indices.iter().all(|&j| (j as usize) < column);
        self.core.rows.require("row", name).or_else(|error| has_no_rows().then_some(self.core.rows.len()).ok_or(error))
    }

    /// Whether a record of PERIODS is only a period's name, which may hold spaces.
    fn is_name(&self, fields: &[&str]) -> bool {
        fields.len() == 1 || (self.is_explicit && self.core.columns.find(fields[0]).is_none())
    }

    fn add_period(&mut self, name: &str) -> Result<()> {
        let is_new = self.names.intern(name)?.1;
        if is_new { Ok(()) } else { Err(malformed(format!("the period {} is declared twice", excerpt(name)))) }
    }

    fn add_start(&mut self, column: &str, row: &str, name: &str) -> Result<()> {
        let column = self.core.columns.require("column", column)?;
        let start = (column, self.first_row(row, column)?);
        match self.starts.last() {
            None if column > 0 => {
                let first = excerpt(self.core.columns.names().get(0));
                return Err(malformed(format!("the first period must begin at the core's first column, {first}")));
            }
            Some(last) if start.0 <= last.0 || start.1 < last.1 => {
                return Err(malformed(format!("the period {} must begin after the one before it", excerpt(name))));
            }
            _ => self.add_period(name)?,
        }
        self.starts.push(start);
        Ok(())
    }

    fn assign(&mut self, name: &str, period: &str) -> Result<()> {
        let known = self.names.find(period);
        let period = known.ok_or_else(|| malformed(format!("PERIODS has no period {}", excerpt(period))))?;
        let (what, slot) = match self.section {
            "ROWS" if self.core.free_rows.find(name).is_some() => return Ok(()),
            "ROWS" => ("row", &mut self.rows[self.core.rows.require("row", name)?]),
            _ => ("column", &mut self.columns[self.core.columns.require("column", name)?]),
        };
        if *slot.get_or_insert(period) != period {
            return Err(malformed(format!("the {what} {} is in two periods", excerpt(name))));
        }
        Ok(())
    }
}

impl Sections for Reader<'_> {
    const KEYWORDS: &'static [&'static str] = &["TIME", "NAME", "PERIODS", "ROWS", "COLUMNS", "STOCH"];

    fn open(&mut self, word: &'static str, rest: &[&str]) -> Result<()> {
        let is_list = matches!(word, "ROWS" | "COLUMNS");
        if word == "STOCH" || (is_list && self.names.len() == 0) {
            return Err(malformed(format!(
                "expected PERIODS, found {word}; the files go in the order core, time, stoch"
            )));
        } else if is_list && !self.starts.is_empty() {
            return Err(malformed(format!(
                "{word} cannot follow periods that are given by their first column and row"
            )));
        }
        self.section = word;
        self.is_explicit |= word == "PERIODS" && rest.iter().any(|form| form.eq_ignore_ascii_case("EXPLICIT"));
        Ok(())
    }

    fn record(&mut self, fields: &[&str]) -> Result<()> {
        match (self.section, fields) {
            ("PERIODS", [column, row, name @ ..])
                if !name.is_empty() && self.starts.len() == self.names.len() && !self.is_name(fields) =>
            {
                self.add_start(column, row, &name.join(" "))
            }
            ("PERIODS", name) if self.starts.is_empty() && self.is_name(name) => self.add_period(&name.join(" ")),
            ("PERIODS", _) => Err(wrong_fields("a period's first column, its first row and its name", fields)),
            ("ROWS" | "COLUMNS", [name, period @ ..]) if !period.is_empty() => self.assign(name, &period.join(" ")),
            ("ROWS" | "COLUMNS", _) => Err(wrong_fields("a name and its period", fields)),
            _ => Err(wrong_fields("a section of a time file, such as TIME or PERIODS", fields)),
        }
    }
}

pub(super) fn read(input: &mut Input<'_>, core: &Mps, model: &Model) -> Result<Periods> {
    let (columns, rows) = (vec![None; core.columns.len()], vec![None; core.rows.len()]);
    let (names, starts) = Default::default();
    let mut reader = Reader { core, model, section: "", is_explicit: false, names, starts, columns, rows };
    scan(input, &mut reader)?;
    if reader.names.len() == 0 {
        return Err(input.locate(malformed("the file has no period")));
    }
    let periods = |listed: &[Option<usize>], starts: Vec<usize>, what: &str, all: &Names| {
        let missing = |k: usize| input.locate(malformed(format!("the {what} {} has no period", excerpt(all.get(k)))));
        let by_start = |k: usize| starts.get(1..).map(|later| later.partition_point(|&start| start <= k));
        (0..listed.len()).map(|k| by_start(k).or(listed[k]).ok_or_else(|| missing(k))).collect::<Result<Vec<usize>>>()
    };
    let (column_starts, row_starts) = reader.starts.iter().copied().unzip();
    let of_column = periods(&reader.columns, column_starts, "column", core.columns.names())?;
    let of_row = periods(&reader.rows, row_starts, "row", core.rows.names())?;
    for (i, &period) in of_row.iter().enumerate() {
        if let Some((j, _)) = model.linear.rows.matrix.line(i).find(|&(j, _)| of_column[j] > period) {
            let (row, column) = (excerpt(model.row_names.get(i)), excerpt(model.column_names.get(j)));
            let [own, later] = [period, of_column[j]].map(|period| match period {
                0 => "the first period".into(),
                _ => format!("the period {}", excerpt(reader.names.names().get(period))),
            });
            return Err(malformed(format!("the row {row} of {own} holds the column {column} of {later}")));
        }
    }
    Ok(Periods { names: reader.names, of_column, of_row })
}
