//! The report of a solve: one page with no script, that loads nothing.

mod history;
mod matrix;

use std::fmt::{self, Display, Write};
use std::time::Duration;

pub(crate) use history::History;

use super::log::{number, percent};
use crate::Model;

/// The solution's table ends after this many values, and a name after this many characters.
const MOST_VALUES: usize = 2000;
const LONGEST_NAME: usize = 100;

/// What is kept of a solve for its report.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub history: History,
    /// The log's lines about the model, the split and the method.
    pub lines: Vec<String>,
    /// For each column, 0 for the master or one more than its block.
    pub labels: Vec<u32>,
    pub time_to_split: Duration,
}

pub(crate) struct Page<'a> {
    pub model: &'a Model,
    pub record: &'a Record,
    pub status: String,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub gap: Option<f64>,
    pub nodes: u64,
    pub cuts: [(&'static str, u64); 3],
    pub time: Duration,
    pub time_in_blocks: Duration,
    pub values: Option<&'a [f64]>,
}

/// Text from the user's model. It stays text, and shows the characters that would hide or reorder others.
struct Escaped<'a>(&'a str, usize);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.0.chars();
        for character in characters.by_ref().take(self.1) {
            match character {
                '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(character))?,
                '\0'..'\x20' | '\x7f'..'\u{a0}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                    write!(f, "{}", character.escape_unicode())?;
                }
                _ => f.write_char(character)?,
            }
        }
        f.write_str(if characters.next().is_some() { "…" } else { "" })
    }
}

/// A table of amounts, each with a bar for its share.
fn bars(out: &mut String, title: &str, rows: &[(&str, f64)], label: impl Fn(f64) -> String) -> fmt::Result {
    let total = rows.iter().map(|row| row.1).sum::<f64>().max(f64::MIN_POSITIVE);
    write!(out, "<section><h2>{title}</h2><table>")?;
    for &(name, amount) in rows {
        write!(out, r#"<tr><th>{name}<td class="number">{}"#, label(amount))?;
        write!(out, r#"<td class="bar"><div style="width:{:.1}%"></div>"#, 100.0 * amount / total)?;
    }
    out.write_str("</table></section>")
}

impl Page<'_> {
    pub fn render(&self) -> String {
        let mut out = String::new();
        // Writing to a string does not fail.
        self.write(&mut out).ok();
        out
    }

    fn write(&self, out: &mut String) -> fmt::Result {
        let name =
            Escaped(Some(self.model.name()).filter(|name| !name.is_empty()).unwrap_or("Solve report"), LONGEST_NAME);
        write!(
            out,
            r#"<!doctype html><html lang="en"><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name}: benders</title><style>{}</style><main><h1>{name}</h1>"#,
            include_str!("style.css")
        )?;
        self.write_summary(out)?;
        out.write_str("<h2>Progress</h2>")?;
        self.record.history.draw(out)?;

        out.write_str(r#"<div class="pair">"#)?;
        bars(out, "Cuts", &self.cuts.map(|(kind, count)| (kind, count as f64)), |count| count.to_string())?;
        let [total, split, blocks] =
            [self.time, self.record.time_to_split, self.time_in_blocks].map(|time| time.as_secs_f64());
        let times =
            [("Splitting", split), ("Blocks", blocks), ("Master and the rest", (total - split - blocks).max(0.0))];
        bars(out, "Time", &times, |seconds| format!("{seconds:.3} s"))?;
        out.write_str(r#"</div><div class="pair"><section><h2>Matrix</h2>"#)?;
        matrix::draw(out, &self.model.linear, &self.record.labels)?;
        out.write_str("</section><section><h2>Solution</h2>")?;
        self.write_values(out)?;
        out.write_str("</section></div></main></html>\n")
    }

    fn write_summary(&self, out: &mut String) -> fmt::Result {
        out.write_str("<dl>")?;
        for (term, value) in [
            ("Status", self.status.replace('_', " ")),
            ("Objective", number(self.objective)),
            ("Bound", number(self.bound)),
            ("Gap", percent(self.gap)),
            ("Nodes", self.nodes.to_string()),
            ("Time", format!("{:.2} s", self.time.as_secs_f64())),
        ] {
            write!(out, r#"<div><dt>{term}<dd id="{}">{value}</div>"#, term.to_lowercase())?;
        }
        out.write_str("</dl><table>")?;
        for line in &self.record.lines {
            let (head, rest) = line.split_once(' ').unwrap_or((line, ""));
            write!(out, "<tr><th>{head}<td>{}", Escaped(rest.trim_start(), 10 * LONGEST_NAME))?;
        }
        out.write_str("</table>")
    }

    fn write_values(&self, out: &mut String) -> fmt::Result {
        let Some(values) = self.values else { return out.write_str("<p>There is none.</p>") };
        let labels = &self.record.labels;
        let (master, others): (Vec<usize>, Vec<usize>) =
            (0..values.len()).filter(|&j| values[j].abs() > 0.0).partition(|&j| labels[j] == 0);
        let mut columns = master.into_iter().chain(others);
        out.write_str(r#"<div class="values"><table id="values">"#)?;
        for j in columns.by_ref().take(MOST_VALUES) {
            let name = Escaped(self.model.column_names.get(j), LONGEST_NAME);
            // Ten digits hide the rounding of a sum. A whole number has none to hide.
            let value = if values[j].fract() == 0.0 {
                values[j]
            } else {
                format!("{:.9e}", values[j]).parse().unwrap_or(values[j])
            };
            let value = if (1e-6..1e15).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") };
            write!(
                out,
                r#"<tr><td{}>{name}<td class="number">{value}"#,
                if labels[j] == 0 { r#" class="master""# } else { "" }
            )?;
        }
        out.write_str(
            r#"</table></div><p>The values that are not zero, those of the <b class="master">master</b> first."#,
        )?;
        match columns.count() {
            0 => out.write_str("</p>"),
            more => write!(out, " A solution file has {more} more.</p>"),
        }
    }
}
