//! The oracles whose cuts are about which binaries are on: for big-M rows, and for indicator rows.

mod combinatorial;
mod indicator;

use combinatorial::Combinatorial;
pub(crate) use indicator::IndicatorBlock;

use super::linear::Linear;
use super::{Master, Oracle};
use crate::block::{Block, Cut, Terms};
use crate::options::{BlockOptions, Subproblem};
use crate::{Error, Result};

/// How many minimal infeasible sets one point may give.
const MOST_SETS: usize = 8;

/// A binary master column with one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Literal {
    column: usize,
    value: bool,
}

impl Literal {
    /// How far the column is from the value.
    fn distance(self, x: &[f64]) -> f64 {
        (x[self.column] - f64::from(self.value)).abs()
    }
}

/// `cut`, lowered by `step` for each of the literals that does not hold.
fn unless_flipped(cut: &Cut, step: f64, literals: &[Literal], terms: &mut Terms) -> Cut {
    terms.add_all(1.0, cut.terms.iter().map(|&(j, a)| (j as usize, a)));
    literals.iter().for_each(|literal| terms.add(literal.column, if literal.value { step } else { -step }));
    let ones = literals.iter().filter(|literal| literal.value).count() as f64;
    Cut::new(cut.kind, cut.constant - step * ones, terms.take())
}

/// The oracle of a linear block, with combinatorial cuts if they are asked for or suit it.
pub(super) fn for_linear_block(
    block: Block,
    master: &Master<'_>,
    mut options: BlockOptions,
    name: &dyn Fn(usize) -> String,
) -> Result<Box<dyn Oracle>> {
    let is_asked = options.subproblem == Subproblem::Combinatorial;
    let is_wanted = is_asked || (options == BlockOptions::default() && !block.links.is_empty());
    if is_asked {
        options.subproblem = Subproblem::Auto;
    }
    match is_wanted.then(|| Combinatorial::obstacle(&block, master.program)) {
        Some(None) => {
            let linear = Box::new(Linear::new(block.clone(), master, options));
            // A block with a structure of its own has ordinary cuts that are strong and come at once.
            Ok(if is_asked || linear.profile().kind.ends_with("LP") {
                Box::new(Combinatorial::new(block, linear, is_asked))
            } else {
                linear
            })
        }
        Some(Some(obstacle)) if is_asked && !block.links.is_empty() => {
            let column = name(block.columns[0]);
            Err(Error::unsupported(format!("the block of {column:?} can have no combinatorial cuts: {obstacle}")))
        }
        _ => Ok(Box::new(Linear::new(block, master, options))),
    }
}
