//! A picture of the matrix, with its rows and columns sorted by block.

use std::fmt::{self, Write};

use crate::model::{Matrix, Program};

/// The picture has at most this many cells each way, so its size does not grow with the model.
const CELLS: usize = 160;
/// The master's share of the picture's width and height is at least this, if it has any columns or rows.
const MASTER_SHARE: f64 = 0.1;

/// Where the rows, or the columns, lie in the picture.
struct Axis {
    /// The first cell of each.
    starts: Vec<u8>,
    /// For each cell, the first cell of those that cover it.
    owners: [u8; CELLS],
    master_cells: usize,
}

impl Axis {
    fn new(labels: &[u32]) -> Self {
        let runs = Vec::from_iter(labels.chunk_by(|a, b| a == b).map(|run| (run[0] as usize, run.len())));
        let mut counts = vec![0; 1 + runs.iter().map(|run| run.0).max().unwrap_or(0)];
        runs.iter().for_each(|&(label, length)| counts[label] += length);
        let (master, all) = (counts[0], labels.len());
        let master_cells =
            if master == 0 { 0 } else { (CELLS * master / all).max((MASTER_SHARE * CELLS as f64) as usize) };
        // Places are in 2^-56 of a cell. The master and the blocks each have a first one, and a step.
        let step = |cells: usize, lines: usize| ((cells as u64) << 56).div_ceil(lines.max(1) as u64);
        let parts =
            [(0, step(master_cells, master)), ((master_cells as u64) << 56, step(CELLS - master_cells, all - master))];
        let (mut next, mut block) = (vec![parts[0]], parts[1]);
        for &count in &counts[1..] {
            next.push(block);
            block.0 += block.1 * count as u64;
        }
        let mut starts = Vec::with_capacity(all);
        for (label, length) in runs {
            let (place, step) = next[label];
            starts.extend((0..length as u64).map(|k| ((place + k * step) >> 56) as u8));
            next[label].0 += length as u64 * step;
        }
        let owners = std::array::from_fn(|cell| {
            let (first, step) = parts[usize::from(cell >= master_cells)];
            let last_place = ((cell as u64 + 1) << 56) - 1;
            ((last_place - (last_place - first) % step) >> 56) as u8
        });
        Self { starts, owners, master_cells }
    }
}

/// For each cell 0 if it is empty, 1 in the master's rows, 2 in its columns, and 3 in a block.
fn grid(matrix: &Matrix, labels: &[u32]) -> Vec<[u8; CELLS]> {
    let lines = || matrix.starts.windows(2).map(|ends| &matrix.indices[ends[0]..ends[1]]);
    let block_of = |line: &[u32]| line.iter().map(|&j| labels[j as usize]).find(|&label| label > 0).unwrap_or(0);
    let (rows, columns) = (Axis::new(&Vec::from_iter(lines().map(block_of))), Axis::new(labels));
    let mut marks = vec![[false; 256]; 256];
    // Rows that follow each other mostly share a strip, and are marked in one go.
    let mut first = 0;
    for run in rows.starts.chunk_by(|a, b| a == b) {
        let (strip, entries) =
            (&mut marks[usize::from(run[0])], matrix.starts[first]..matrix.starts[first + run.len()]);
        matrix.indices[entries].iter().for_each(|&j| strip[usize::from(columns.starts[j as usize])] = true);
        first += run.len();
    }
    let cell = |y: usize, x: usize| match marks[usize::from(rows.owners[y])][usize::from(columns.owners[x])] {
        true => 1 + u8::from(y >= rows.master_cells) + u8::from(x >= columns.master_cells),
        false => 0,
    };
    (0..CELLS).map(|y| std::array::from_fn(|x| cell(y, x))).collect()
}

/// `labels` has 0 for each column of the master, and one more than its block for any other.
pub(super) fn draw(out: &mut String, program: &Program, labels: &[u32]) -> fmt::Result {
    let grid = grid(&program.rows.matrix, labels);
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Four blocks whose rows and columns take turns. The last column and the last row are the master's.
    fn interleaved(each: usize) -> Vec<[u8; CELLS]> {
        let last = 4 * each;
        let mut matrix = Matrix::default();
        (0..last).for_each(|i| matrix.push((i % 4..last).step_by(4).chain([last]).map(|j| (j, 1.0))));
        matrix.push([(last, 1.0)]);
        grid(&matrix, &Vec::from_iter((0..last as u32).map(|j| 1 + j % 4).chain([0])))
    }

    #[test]
    fn the_picture_is_the_same_with_fewer_rows_than_cells_and_with_more() {
        for each in [3, 9, 72, 288] {
            for (y, line) in interleaved(each).iter().enumerate() {
                // The master has 16 cells, and each block 36.
                let expected = |x: usize| match (y.checked_sub(16), x.checked_sub(16)) {
                    (None, None) => 1,
                    (Some(_), None) => 2,
                    (Some(y), Some(x)) if y / 36 == x / 36 => 3,
                    _ => 0,
                };
                assert_eq!(*line, std::array::from_fn(expected), "{each} rows a block, line {y}");
            }
        }
    }

    #[test]
    fn a_model_with_no_rows_or_no_columns_has_an_empty_picture() {
        for labels in [&[][..], &[0, 1]] {
            assert_eq!(grid(&Matrix::default(), labels), [[0; CELLS]; CELLS]);
        }
    }
}
