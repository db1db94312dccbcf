//! Points and duals as "name value" lines, the format of Gurobi's .sol and .mst files.

use std::borrow::Cow;
use std::path::Path;

use super::output::write_text;
use super::text::number::{self, Exact};
use super::text::quote::{Quoted, is_visible, unquote};
use super::text::{Input, Lookup, excerpt, malformed, trim, words};
use crate::{Model, Result};

/// Reads values for some or all of the model's columns, as `(column, value)` in the file's order.
pub(crate) fn read_point(path: &Path, model: &Model) -> Result<Vec<(usize, f64)>> {
    Input::read_file(path, None, |input| {
        let mut columns = Lookup::new("column", &model.column_names);
        let mut point = Vec::new();
        while input.advance()? {
            let line = trim(input.line());
            if !(line.is_empty() || line.starts_with('#')) {
                let entry = entry(line).and_then(|(name, value)| Ok((columns.take(&name)?, value)));
                point.push(entry.map_err(|error| input.explain(error, true))?);
            }
        }
        if point.is_empty() && model.column_names.len() > 0 {
            return Err(malformed("the file holds no values; each line needs a column's name and its value"));
        }
        Ok(point)
    })
}

fn entry(line: &str) -> Result<(Cow<'_, str>, f64)> {
    let is_blank = |c: char| c <= ' ';
    let uncommented = |text: &'_ str| {
        text.match_indices('#').map(|(at, _)| at).find(|&at| text[..at].ends_with(is_blank)).unwrap_or(text.len())
    };
    let parts = match unquote(line) {
        Some((name, rest)) if rest.starts_with(is_blank) => Some((Cow::Owned(name), trim(&rest[..uncommented(rest)]))),
        _ => trim(&line[..uncommented(line)]).rsplit_once(is_blank).map(|(name, value)| (trim(name).into(), value)),
    };
    let Some((name, value)) = parts.filter(|(_, value)| words(value).count() == 1) else {
        return Err(malformed(format!("expected a name, a space and a value, found {}", excerpt(line))));
    };
    match number::parse(value)? {
        value if value.is_finite() => Ok((name, value)),
        _ => Err(malformed(format!("the value of {} is infinite", excerpt(&name)))),
    }
}

pub(crate) fn write_values(
    path: &Path,
    comments: &[String],
    entries: impl Iterator<Item = (impl AsRef<str>, f64)>,
) -> Result<()> {
    write_sections(path, [(comments, entries)])
}

/// Writes each section's comments after a `#`, then its entries. A name that would not read back as it stands is
/// quoted.
pub(crate) fn write_sections<'a>(
    path: &Path,
    sections: impl IntoIterator<Item = (&'a [String], impl Iterator<Item = (impl AsRef<str>, f64)>)>,
) -> Result<()> {
    write_text(path, |out| {
        for (comments, entries) in sections {
            for line in comments.iter().flat_map(|comment| comment.lines()) {
                writeln!(out, "# {}", line.replace(|c| !is_visible(c), " "))?;
            }
            for (name, value) in entries {
                let name = name.as_ref();
                if name.is_empty() || name.starts_with(['#', '"']) || !name.chars().all(is_visible) {
                    writeln!(out, "{} {}", Quoted(name), Exact(value))?;
                } else {
                    writeln!(out, "{name} {}", Exact(value))?;
                }
            }
        }
        Ok(())
    })
}
