//! The log of a solve, at level `info`.

use std::time::Duration;

use log::{Level, info, log_enabled};

use super::Sizes;
use crate::Progress;

pub(crate) fn model(sizes: &Sizes<'_>) {
    if log_enabled!(Level::Info) {
        sizes.lines().iter().for_each(|line| info!("{line}"));
    }
}

pub(crate) fn times(total: Duration, to_split: Duration, in_blocks: Duration) {
    let [total, split, blocks] = [total, to_split, in_blocks].map(|time| time.as_secs_f64());
    let rest = (total - split - blocks).max(0.0);
    info!("Time      {total:.2} s: splitting {split:.2} s, blocks {blocks:.2} s, master and the rest {rest:.2} s");
}

/// One fixed-width table of progress. Rows come less often as the solve gets older.
#[derive(Default)]
pub(crate) struct Table {
    last: Option<Progress>,
}

impl Table {
    pub fn row(&mut self, progress: &Progress) {
        if !log_enabled!(Level::Info) {
            return;
        }
        let is_better =
            self.last.as_ref().map_or(progress.objective.is_some(), |last| last.objective != progress.objective);
        if let Some(last) = &self.last {
            let pause = (last.elapsed / 4).clamp(Duration::from_secs(1), Duration::from_secs(30));
            let pause = if is_better { pause / 10 } else { pause };
            if last.stage == progress.stage && progress.elapsed < last.elapsed + pause {
                return;
            }
        } else {
            info!("  {:>9} {:>9} {:>9} {:>16} {:>16} {:>9}", "time", "nodes", "cuts", "incumbent", "bound", "gap");
        }
        let gap = percent(progress.gap());
        info!(
            "{} {:>8.2}s {:>9} {:>9} {:>16} {:>16} {gap:>9}",
            if is_better { '*' } else { ' ' },
            progress.elapsed.as_secs_f64(),
            progress.nodes,
            progress.cuts,
            number(progress.objective),
            number(progress.bound),
        );
        self.last = Some(progress.clone());
    }
}

/// A gap in at most nine characters.
pub(super) fn percent(gap: Option<f64>) -> String {
    gap.map_or("-".into(), |gap| if gap < 10.0 { format!("{:.4}%", 100.0 * gap) } else { "large".into() })
}

/// Nine digits in at most sixteen characters.
pub(super) fn number(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(0.0) => "0".into(),
        Some(value) if (1e-3..1e12).contains(&value.abs()) => {
            format!("{value:.*}", (8.0 - value.abs().log10().floor()).max(0.0) as usize)
        }
        Some(value) => format!("{value:.8e}"),
    }
}
