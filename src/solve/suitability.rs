//! Whether a split is likely to pay, by its structure alone.
//!
//! Benders gains where a node of the master costs far less than a node of the whole model. It pays for that with the
//! solver's preprocessing and cuts, which need all rows.

use super::decomposed::Decomposed;
use crate::search::Trial;

// `docs/benchmarks.md` shows what `auto` loses with these on models that do not suit it. They are otherwise untuned.
/// With a smaller share of the nonzeros in the blocks, the master is about the whole model.
const LEAST_BLOCK_SHARE: f64 = 0.25;
/// A split pays only if the blocks have this many columns for each of the master's.
const LEAST_REDUCTION: usize = 8;
/// No block that needs an LP may be more than this share of them all.
const LARGEST_LP_SHARE: f64 = 0.3;
/// An LP with fewer nonzeros than this is not split.
const LEAST_LP_NONZEROS: usize = 30_000;
/// A trial gets at least this much work, about a tenth of a second.
const LEAST_TRIAL: u64 = 100_000_000;
/// The work that a trial gets for each nonzero: that of some 40, or 350, solves of the whole relaxation.
const STRICT_TRIAL: u64 = 8_000;
const LENIENT_TRIAL: u64 = 70_000;
/// A larger model with a good split has no better chance in a direct solve, however its search goes.
const MOST_NONZEROS_ON_TRIAL: usize = 100_000;
/// Groups of scenarios get the work of this many rounds, unless their equivalent has more nonzeros than this.
const ROUNDS_OF_SCENARIOS: u64 = 300;
const LARGEST_EQUIVALENT: usize = 2_000_000;

pub(crate) enum Suitability {
    Good(&'static str, Option<Trial>),
    Doubtful(&'static str, Trial),
    Poor(&'static str),
}

impl Suitability {
    /// Scenarios with integer columns get none, since their equivalent is far harder than its relaxation.
    pub fn trial_of_scenarios(split: &Decomposed<'_>) -> Option<Trial> {
        let round: u64 = split.profiles.iter().map(|profile| profile.work as u64).sum();
        let allowance = LEAST_TRIAL.max(ROUNDS_OF_SCENARIOS * round);
        let trial = if split.master.has_integers() { Trial::lenient(allowance) } else { Trial::strict(allowance) };
        let has_rival =
            split.nonzeros <= LARGEST_EQUIVALENT && !split.profiles.iter().any(|profile| profile.is_integer);
        has_rival.then_some(trial)
    }

    pub fn of(split: &Decomposed<'_>) -> Self {
        let nonzeros = split.nonzeros;
        let sizes = split.postsolve.block_columns.iter().map(Vec::len);
        let columns: usize = sizes.clone().sum();
        let lp_sizes = sizes.zip(&split.profiles).filter(|(_, profile)| !profile.has_strong_cuts).map(|(size, _)| size);
        let allowance = |per_nonzero: u64| LEAST_TRIAL.max(per_nonzero * nonzeros as u64);
        let trial = Trial::strict(allowance(STRICT_TRIAL));
        // A master of linking columns may close in slowly, whatever the size of the model.
        let is_on_trial = nonzeros <= MOST_NONZEROS_ON_TRIAL || split.loosened.is_some();
        let lenient = is_on_trial.then(|| Trial::lenient(allowance(LENIENT_TRIAL)));
        if split.master.rows.matrix.nonzeros() as f64 > (1.0 - LEAST_BLOCK_SHARE) * nonzeros as f64 {
            Self::Poor("the master would be nearly the whole model")
        } else if !split.master.has_integers() && nonzeros < LEAST_LP_NONZEROS {
            Self::Poor("an LP of this size is quick to solve whole")
        } else if columns < LEAST_REDUCTION * split.master.columns() {
            Self::Doubtful("the master is large beside the blocks", trial)
        } else {
            match lp_sizes.max() {
                None => Self::Good("the master is small, and the blocks need no LP solver", lenient),
                Some(size) if size as f64 <= LARGEST_LP_SHARE * columns as f64 => {
                    Self::Good("the master is small, and the rest falls into many blocks", lenient)
                }
                Some(_) => Self::Doubtful("much of the model stays in one LP", trial),
            }
        }
    }
}
