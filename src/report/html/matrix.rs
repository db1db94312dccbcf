//! A picture of the matrix, with its rows and columns sorted by block.

use std::fmt::{self, Write};

use crate::model::Program;

/// The picture has at most this many cells each way, so its size does not grow with the model.
const CELLS: usize = 160;
/// The master's share of the picture's width and height is at least this, if it has any columns or rows.
const MASTER_SHARE: f64 = 0.1;

/// For each row or column with these labels, the cells that it covers.
fn cells(labels: &[u32]) -> Vec<std::ops::Range<u8>> {
    let mut next = vec![0; labels.iter().max().map_or(0, |&most| most as usize) + 2];
    labels.iter().for_each(|&label| next[label as usize + 1] += 1);
    (1..next.len()).for_each(|k| next[k] += next[k - 1]);
    let (master, all) = (next[1], labels.len());
    let master_cells = if master == 0 { 0 } else { (CELLS * master / all).max((MASTER_SHARE * CELLS as f64) as usize) };
    let place = |&label: &u32| {
        let rank = next[label as usize];
        next[label as usize] += 1;
        let (first, room, rank, count) = if label == 0 {
            (0, master_cells, rank, master)
        } else {
            (master_cells, CELLS - master_cells, rank - master, all - master)
        };
        let start = first + room * rank / count;
        start as u8..(first + room * (rank + 1) / count).max(start + 1) as u8
    };
    labels.iter().map(place).collect()
}

/// `labels` has 0 for each column of the master, and one more than its block for any other.
pub(super) fn draw(out: &mut String, program: &Program, labels: &[u32]) -> fmt::Result {
    let matrix = &program.rows.matrix;
    let lines = || matrix.starts.windows(2).map(|ends| &matrix.indices[ends[0]..ends[1]]);
    let row_labels: Vec<u32> =
        lines().map(|line| line.iter().fold(0, |most, &j| labels[j as usize].max(most))).collect();
    let columns = cells(labels);
    let mut grid = vec![[0u8; CELLS]; CELLS];
    for ((line, rows), &label) in lines().zip(cells(&row_labels)).zip(&row_labels) {
        for y in rows {
            let strip = &mut grid[usize::from(y)];
            for &j in line {
                let (kind, span) = (1 + u8::from(label > 0) + u8::from(labels[j as usize] > 0), &columns[j as usize]);
                // In a large model a column has one cell, and filling that as a slice is slow.
                match span.len() {
                    1 => strip[usize::from(span.start)] = kind,
                    _ => strip[span.start.into()..span.end.into()].fill(kind),
                }
            }
        }
    }
    write!(
        out,
        r#"<svg id="matrix" viewBox="0 0 {CELLS} {CELLS}" shape-rendering="crispEdges" role="img" aria-label="The matrix">"#
    )?;
    for (kind, class) in (1..).zip(["master", "link", "block"]) {
        write!(out, r#"<path class="{class}" d=""#)?;
        for (y, line) in grid.iter().enumerate() {
            let mut x = 0;
            for run in line.chunk_by(|a, b| a == b) {
                if run[0] == kind {
                    write!(out, "M{x} {y}h{0}v1h-{0}z", run.len())?;
                }
                x += run.len();
            }
        }
        out.write_str(r#""/>"#)?;
    }
    out.write_str(
        r#"</svg><p>Nonzeros, sorted by block: the <b class="master">master's rows</b>, its
<b class="link">columns in the blocks' rows</b>, and the <b class="block">blocks</b>. A small master is drawn larger.</p>"#,
    )
}
