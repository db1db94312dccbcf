//! QUADOBJ, QSECTION, QMATRIX and QCMATRIX.

use std::collections::BTreeMap;

use super::fields::wrong_fields;
use super::rows::Target;
use crate::format::text::{Input, Symbols, excerpt, malformed, number};
use crate::model::{Curved, Names};
use crate::{Error, Model, Result};

/// How a section's entries make up a matrix Q.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// One triangle of a symmetric Q, for x'Qx / 2. An entry of the other triangle adds to its mirror image.
    Triangle,
    /// All of a symmetric Q, for x'Qx / 2.
    Symmetric,
    /// All of Q, for x'Qx.
    Terms,
}

struct Entry {
    /// The lesser column first.
    pair: (u32, u32),
    is_swapped: bool,
    value: f64,
    line: usize,
}

#[derive(Default)]
pub(super) struct Quadratics {
    sections: BTreeMap<Target, (Layout, Vec<Entry>)>,
    current: Option<Target>,
}

impl Quadratics {
    pub fn open(&mut self, row: Target, layout: Layout) -> Result<()> {
        if row != Target::Dropped && self.sections.insert(row, (layout, Vec::new())).is_some() {
            return Err(malformed("a second quadratic section for the same row or objective"));
        }
        self.current = Some(row);
        Ok(())
    }

    pub fn entry(&mut self, fields: &[&str], columns: &Symbols, line: usize) -> Result<()> {
        let (first, pairs) = match fields {
            [first, pairs @ ..] if matches!(pairs.len(), 2 | 4) => (columns.require("column", first)? as u32, pairs),
            _ => return Err(wrong_fields("two columns and a value", fields)),
        };
        let mut read = [None, None];
        for (entry, pair) in read.iter_mut().zip(pairs.chunks(2)) {
            let second = columns.require("column", pair[0])? as u32;
            let value = number::parse(pair[1])?;
            // The diagonal holds twice the coefficient.
            number::coefficient(value / 2.0)?;
            *entry =
                Some(Entry { pair: (first.min(second), first.max(second)), is_swapped: first > second, value, line });
        }
        if let Some((_, entries)) = self.current.and_then(|row| self.sections.get_mut(&row)) {
            entries.extend(read.into_iter().flatten());
        }
        Ok(())
    }

    pub fn finish(self, model: &mut Model, columns: &Names, input: &Input<'_>) -> Result<()> {
        let name = |pair: (u32, u32)| {
            let (first, second) = (excerpt(columns.get(pair.0 as usize)), excerpt(columns.get(pair.1 as usize)));
            format!("the quadratic entry of {first} and {second}")
        };
        let mut mirrored = None;
        for (target, (layout, mut entries)) in self.sections {
            entries.sort_by_key(|entry| entry.pair);
            let mut curved = Curved::default();
            for same in entries.chunk_by(|a, b| a.pair == b.pair) {
                let Entry { pair, line, .. } = same[same.len() - 1];
                let value =
                    coefficient(layout, same).map_err(|fault| Error::parse(line, format!("{} {fault}", name(pair))))?;
                if layout == Layout::Triangle && same.len() > 1 {
                    mirrored.get_or_insert(pair);
                }
                if value != 0.0 {
                    curved.products.push((pair, number::coefficient(value).map_err(|error| error.at_line(line))?));
                }
            }
            match target {
                Target::Row(i) if !curved.is_empty() => drop(model.curved_rows.insert(i, curved)),
                Target::Objective => model.curved_objective = curved,
                _ => {}
            }
        }
        if let Some(pair) = mirrored {
            input.warn(&format!(
                "{} is given in both triangles, and the two are added up; if the section lists all of Q, call it QMATRIX",
                name(pair)
            ));
        }
        Ok(())
    }
}

/// The coefficient of one product, from all the entries for its two columns.
fn coefficient(layout: Layout, entries: &[Entry]) -> std::result::Result<f64, &'static str> {
    match (layout, entries) {
        (Layout::Terms, _) => Ok(entries.iter().map(|entry| entry.value).sum()),
        (_, [only]) if only.pair.0 == only.pair.1 => Ok(only.value / 2.0),
        (Layout::Triangle, [only]) => Ok(only.value),
        (Layout::Triangle, [a, b]) if a.is_swapped != b.is_swapped => Ok(a.value + b.value),
        (Layout::Symmetric, [_]) => Err("has no mirror image; QMATRIX lists both triangles, and QUADOBJ one"),
        (_, [a, b]) if a.is_swapped != b.is_swapped && a.value == b.value => Ok(a.value),
        (_, [a, b]) if a.is_swapped != b.is_swapped => Err("differs from its mirror image"),
        _ => Err("is given twice"),
    }
}
