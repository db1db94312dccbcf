//! Finding a network in a block, however its rows and columns were scaled or signed.

use super::Block;
use crate::model::Matrix;

/// How far a column's two entries may be from cancelling, relative to their size: a file holds about twelve digits.
const CANCELLING: f64 = 1e-9;

/// Weights for the rows under which every column with two entries has one `+a` and one `-a`, with the block's `Q` by
/// column. There are none if a column has more entries, or if the gains around a cycle do not cancel.
pub(crate) fn network_weights(block: &Block) -> Option<(Vec<f64>, Matrix)> {
    let rows = &block.program.rows.matrix;
    if rows.nonzeros() > 2 * block.program.columns() {
        return None;
    }
    let columns = rows.transposed(block.program.columns());
    if (0..columns.lines()).any(|j| columns.line(j).len() > 2) {
        return None;
    }
    let mut weights = vec![0.0; rows.lines()];
    let mut queue = std::collections::VecDeque::new();
    for first in 0..rows.lines() {
        if weights[first] == 0.0 {
            weights[first] = 1.0;
            queue.push_back(first);
        }
        while let Some(i) = queue.pop_front() {
            for (j, a) in rows.line(i) {
                let Some((other, b)) = columns.line(j).find(|&(other, _)| other != i) else { continue };
                let needed: f64 = -weights[i] * a / b;
                if weights[other] == 0.0 && needed.is_normal() {
                    weights[other] = needed;
                    queue.push_back(other);
                } else if !needed.is_normal() || (weights[other] - needed).abs() > CANCELLING * needed.abs() {
                    return None;
                }
            }
        }
    }
    Some((weights, columns))
}
