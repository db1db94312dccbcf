//! Presolve: rules on the matrix that make a model fall apart, and never join two blocks.
//!
//! Each rule is one pass over the nonzeros, and the rounds and the fill-in are limited. So the time is linear. The
//! optimum stays the same, and every solution of the result maps back to one of the same cost. No rule calls a model
//! infeasible: a contradiction is left for a solver to decide, within its own tolerance.

mod big_m_row;
mod dual_undo;
mod fixed_column;
mod flow_bounds;
mod free_column;
mod implied_integer;
mod implied_row;
mod integer_big_m;
mod moving_range;
mod parallel;
mod parallel_rows;
mod redundant_row;
mod remainder;
mod singleton_row;
mod substitution;
#[cfg(test)]
mod tests;
mod tight_row;
mod twin_blocks;
mod undo;
mod work;

pub(crate) use dual_undo::{DualUndo, Duals};
pub(crate) use undo::Undo;
pub(crate) use work::{Permissions, Presolved, Work};

use super::bounds::implied_bounds;
use crate::model::Program;

/// One rule can make work for another, so they get this many rounds. A chain of copies halves in each. Untuned.
const MOST_ROUNDS: usize = 16;

struct Rule {
    /// Returns how often it applied.
    apply: fn(&mut Work) -> usize,
    /// What it did, for the log, after that number.
    deed: &'static str,
}

/// These only make a model smaller.
const SIZE_RULES: &[Rule] = &[fixed_column::RULE, integer_big_m::RULE, singleton_row::RULE, redundant_row::RULE];
/// These reveal its structure. They take turns with those above.
const STRUCTURE_RULES: &[Rule] =
    &[substitution::RULE, tight_row::RULE, free_column::RULE, parallel_rows::RULE, implied_row::RULE, big_m_row::RULE];
/// This needs a model that the others have cleaned, and gives them more to do.
const RELAXING_RULES: &[Rule] = &[implied_integer::RULE];
/// These run once, at the end. The first needs the blocks as they will be, and other rules would undo the second.
const LAST_RULES: &[Rule] = &[twin_blocks::RULE, moving_range::RULE];

/// What the rules did, each deed with its number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deeds(pub Vec<(&'static str, usize)>);

impl Deeds {
    /// Applies each rule once, and returns whether any changed the program.
    fn apply<'a>(&mut self, rules: impl IntoIterator<Item = &'a Rule>, work: &mut Work) -> bool {
        let mut has_changed = false;
        for rule in rules {
            let count = (rule.apply)(work);
            if count > 0 {
                work.commit();
                has_changed = true;
                match self.0.iter_mut().find(|entry| entry.0 == rule.deed) {
                    Some(entry) => entry.1 += count,
                    None => self.0.push((rule.deed, count)),
                }
            }
        }
        has_changed
    }

    fn repeat(&mut self, rules: &[&[Rule]], work: &mut Work) {
        for _ in 0..MOST_ROUNDS {
            if !self.apply(rules.iter().copied().flatten(), work) {
                break;
            }
        }
    }
}

/// For a model that is to be split.
pub(crate) fn reveal_structure(work: &mut Work) -> Deeds {
    let mut deeds = Deeds::default();
    deeds.repeat(&[SIZE_RULES, STRUCTURE_RULES], work);
    if deeds.apply(RELAXING_RULES, work) {
        deeds.repeat(&[SIZE_RULES, STRUCTURE_RULES], work);
    }
    deeds.apply(LAST_RULES, work);
    deeds
}

/// For a model that goes to a solver whole.
pub(crate) fn shrink(work: &mut Work) -> Deeds {
    let (lower, upper) = implied_bounds(&work.program);
    let Program { lower: own_lower, upper: own_upper, integer, .. } = &mut work.program;
    for j in (0..integer.len()).filter(|&j| integer[j]) {
        (own_lower[j], own_upper[j]) = (lower[j], upper[j]);
    }
    let mut deeds = Deeds::default();
    deeds.repeat(&[SIZE_RULES], work);
    deeds
}
