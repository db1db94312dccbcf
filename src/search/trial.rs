//! A search on trial. It is given up for a direct solve unless its gap keeps closing fast.
//!
//! Before that, it is measured against the other side: what the whole model's relaxation takes. A direct solve takes ten
//! to a thousand times that, so the search gets the least of those. All is measured by counts of operations and not by
//! the clock, so that runs repeat.

/// Whenever the work has doubled, the gap must be at most this share of what it was.
const GAP_SHARE: f64 = 0.3;
/// A root that leaves a wider gap than this fails a strict trial, unless it was cheap.
const WIDEST_ROOT_GAP: f64 = 0.1;
/// A lenient trial is passed with a gap below this.
const LENIENT_GAP: f64 = 0.03;
/// A root is cheap if the allowance would pay for this many of it.
const CHEAP_ROOTS: u64 = 10;
/// The search may take this many times the work of the whole relaxation.
const RELAXATIONS: u64 = 10;
/// With a whole relaxation of this much work, a direct solve is slow at every node.
const COSTLY_RELAXATION: u64 = 300_000_000;
// None of these is tuned.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    /// The work at which it is next checked.
    allowance: u64,
    is_strict: bool,
    /// The relative gap at the end of the root or when it was last checked.
    gap: Option<f64>,
    has_left_root: bool,
    /// The work of the whole relaxation, once that has been measured.
    rival: Option<u64>,
}

/// Why a search was given up.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub reason: String,
    /// Whether a direct solve may well do worse, so that it must show a better bound.
    pub is_close: bool,
}

/// When a trial is checked.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moment {
    EndOfRoot,
    Any,
}

impl Trial {
    /// For a split that is not likely to pay.
    pub fn strict(allowance: u64) -> Self {
        Self { allowance, is_strict: true, gap: None, has_left_root: false, rival: None }
    }

    /// For a split that pays unless its relaxation is weak.
    pub fn lenient(allowance: u64) -> Self {
        Self { is_strict: false, ..Self::strict(allowance) }
    }

    /// Says why the trial fails after this much work, if it does. `rival` gives the work of the whole relaxation.
    pub(super) fn check(
        &mut self,
        moment: Moment,
        work: u64,
        gap: f64,
        rival: impl FnOnce() -> u64,
    ) -> Option<Failure> {
        if self.rival.is_none() && self.clone().judge(moment, work, gap).is_some() {
            let rival = *self.rival.insert(rival());
            self.allowance = self.allowance.max(RELAXATIONS * rival);
            self.is_strict &= rival < COSTLY_RELAXATION;
        }
        let has_left_root = self.has_left_root;
        self.has_left_root |= moment == Moment::EndOfRoot;
        let reason = self.judge(moment, work, gap)?;
        Some(Failure { reason, is_close: has_left_root && self.rival >= Some(COSTLY_RELAXATION) })
    }

    fn judge(&mut self, moment: Moment, work: u64, gap: f64) -> Option<String> {
        if moment == Moment::EndOfRoot {
            self.gap = Some(gap);
            let is_weak = self.is_strict && gap > WIDEST_ROOT_GAP && CHEAP_ROOTS * work > self.allowance;
            return is_weak.then(|| format!("the root left {}", describe(gap)));
        } else if work <= self.allowance {
            return None;
        }
        self.allowance = 2 * work;
        match self.gap.replace(gap) {
            _ if !self.is_strict && gap <= LENIENT_GAP => None,
            None => Some("the root's cuts were slow to settle".into()),
            Some(before) if gap.is_finite() && gap <= GAP_SHARE * before.min(WIDEST_ROOT_GAP) => None,
            Some(_) => Some(format!("the master's search stalled with {}", describe(gap))),
        }
    }
}

fn describe(gap: f64) -> String {
    if gap.is_finite() { format!("a gap of {:.2}%", 100.0 * gap) } else { "no solution".into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_split_gets_ten_times_the_whole_relaxation_which_is_measured_only_if_it_would_fail() {
        let mut trial = Trial::strict(100);
        assert!(trial.check(Moment::Any, 100, 0.5, || panic!("measured too early")).is_none());
        assert!(trial.check(Moment::Any, 101, 0.5, || 50).is_none());
        assert!(trial.check(Moment::Any, 500, 0.5, || panic!("measured again")).is_none());
        assert!(!trial.check(Moment::Any, 501, 0.5, || 0).unwrap().is_close);
    }

    #[test]
    fn beside_a_costly_relaxation_a_small_gap_passes_and_a_stall_is_a_close_contest() {
        let after_root = |gap: f64| {
            let mut trial = Trial::strict(100);
            assert!(trial.check(Moment::EndOfRoot, 90, 0.4, || COSTLY_RELAXATION).is_none());
            trial.check(Moment::Any, 11 * COSTLY_RELAXATION, gap, || 0).map(|failure| failure.is_close)
        };
        assert_eq!([after_root(0.02), after_root(0.3)], [None, Some(true)]);
    }
}
