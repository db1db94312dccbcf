//! How a model will stand in a file: names that the format allows, and rows that it can express.

use std::io::{self, Write};

use foldhash::HashSet;

use super::notes::Note;
use super::unused_name;
use crate::Model;
use crate::model::Names;

/// The longest name that CPLEX and Gurobi read.
const LONGEST_NAME: usize = 255;

/// A row of the file.
pub(super) struct Part {
    /// The model's row that it has its terms from.
    pub row: usize,
    pub lower: f64,
    pub upper: f64,
}

pub(super) struct WritePlan<'a> {
    pub model: &'a Model,
    pub columns: Names,
    /// In the model's order. A range that is split gives two: its lower limit, then its upper one.
    pub parts: Vec<Part>,
    pub part_names: Names,
}

impl<'a> WritePlan<'a> {
    /// `is_legal` judges a name, and `must_split` a row with two different, finite limits.
    pub fn new(model: &'a Model, is_legal: fn(&str) -> bool, must_split: impl Fn(&Part) -> bool) -> Self {
        let rows = &model.linear.rows;
        let mut parts = Vec::with_capacity(rows.len());
        for row in 0..rows.len() {
            let whole = Part { row, lower: rows.lower[row], upper: rows.upper[row] };
            if whole.is_range() && must_split(&whole) {
                parts.extend([Part { upper: f64::INFINITY, ..whole }, Part { lower: f64::NEG_INFINITY, ..whole }]);
            } else {
                parts.push(whole);
            }
        }
        let (columns, rows) = (&model.column_names, &model.row_names);
        Self {
            model,
            columns: spell(columns, 0..columns.len(), 'C', is_legal),
            part_names: spell(rows, parts.iter().map(|part| part.row), 'R', is_legal),
            parts,
        }
    }

    /// `name`, or one like it, that no row or column has.
    pub fn spare_name(&self, name: &str) -> String {
        let all = self.columns.iter().chain(self.part_names.iter());
        let taken: HashSet<&str> = all.filter(|other| other.starts_with(name)).collect();
        unused_name(name.into(), |name| taken.contains(name))
    }

    /// Writes the comments that let our reader undo the plan. `mark` starts a comment.
    pub fn write_notes(&self, out: &mut dyn Write, mark: char) -> io::Result<()> {
        for (written, name) in self.columns.iter().zip(self.model.column_names.iter()) {
            if written != name {
                Note::Column(written, name).write(out, mark)?;
            }
        }
        for (k, (part, written)) in self.parts.iter().zip(self.part_names.iter()).enumerate() {
            let name = self.model.row_names.get(part.row);
            if k > 0 && self.parts[k - 1].row == part.row {
                Note::Range(written, self.part_names.get(k - 1)).write(out, mark)?;
            } else if written != name {
                Note::Row(written, name).write(out, mark)?;
            }
        }
        Ok(())
    }
}

impl Part {
    pub fn is_range(&self) -> bool {
        self.lower != self.upper && self.lower.is_finite() && self.upper.is_finite()
    }
}

/// A distinct, legal name for each of `indices`: its own where possible, or else `prefix`, its place, and what can be
/// kept of its own.
fn spell(names: &Names, indices: impl Iterator<Item = usize>, prefix: char, is_legal: fn(&str) -> bool) -> Names {
    let all: HashSet<&str> = names.iter().collect();
    let mut unused = all.clone();
    let mut spelt = Names::default();
    for (place, name) in indices.map(|index| names.get(index)).enumerate() {
        if (1..=LONGEST_NAME).contains(&name.len()) && is_legal(name) && unused.remove(name) {
            spelt.push(name);
        } else {
            // The place keeps these apart from each other.
            let kept: String = name.chars().take(32).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
            spelt.push(&unused_name(format!("{prefix}{}_{kept}", place + 1), |name| all.contains(name)));
        }
    }
    spelt
}
