//! Conditional value at risk, as a linear program (Rockafellar and Uryasev 2000).
//!
//! At the level `a`, the mean of the worst `1 - a` share of a cost `Q` is
//!
//! ```text
//! CVaR = min over v of   v + E[max(Q - v, 0)] / (1 - a)
//! ```
//!
//! So the first stage gets a column `v`, and each scenario a column `e >= 0` with the row `e >= Q - v`.

use std::borrow::Cow;

use super::StochasticModel;
use super::entry::Entry;
use crate::model::Names;
use crate::{Error, Result};

/// The objective is `1 - weight` times the expected cost plus `weight` times its CVaR at `level`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aversion {
    pub level: f64,
    pub weight: f64,
}

impl Aversion {
    pub(super) fn check(self, model: &StochasticModel) -> Result<()> {
        let Self { level, weight } = self;
        if !(0.0..1.0).contains(&level) {
            Err(Error::options(format!("the level of CVaR must be at least 0 and below 1, not {level}")))
        } else if !(0.0..=1.0).contains(&weight) {
            Err(Error::options(format!("the weight of CVaR must be from 0 to 1, not {weight}")))
        } else if model.stages > 2 {
            Err(Error::unsupported(format!("CVaR is for two stages, and the model has {} stages", model.stages)))
        } else if model.core.is_curved() {
            Err(Error::unsupported("CVaR is for linear costs, and the model's are quadratic"))
        } else {
            Ok(())
        }
    }
}

fn push_unused(names: &mut Names, wanted: &str) {
    let name = std::iter::successors(Some(wanted.to_owned()), |name| Some(format!("{name}_")))
        .find(|name| names.find(name).is_none());
    names.push(&name.unwrap_or_default());
}

impl StochasticModel {
    /// The model whose expected cost is this valid one's objective. Its core begins with this one's columns and rows.
    pub(crate) fn risk_neutral(&self) -> Cow<'_, Self> {
        let Some(Aversion { level, weight }) = self.aversion.filter(|risk| risk.level > 0.0 && risk.weight > 0.0)
        else {
            return Cow::Borrowed(self);
        };
        let (mut neutral, sign) = (Self { aversion: None, ..self.clone() }, self.core.sense.sign());
        let (core, row) = (&mut neutral.core, self.core.linear.rows.len());
        let mut terms = Vec::new();
        for (j, cost) in core.linear.cost.iter_mut().enumerate().filter(|&(j, _)| self.column_stages[j] > 0) {
            terms.extend((*cost != 0.0).then_some((j, -sign * *cost)));
            *cost *= 1.0 - weight;
        }
        let columns = [
            ("value_at_risk", 0, f64::NEG_INFINITY, weight * self.scenarios.total_probability()),
            ("excess_over_value_at_risk", 1, 0.0, weight / (1.0 - level)),
        ];
        for (name, stage, lower, cost) in columns {
            terms.push((core.linear.push_column(lower, f64::INFINITY, sign * cost, false), 1.0));
            core.semi.push(false);
            push_unused(&mut core.column_names, name);
            neutral.column_stages.push(stage);
        }
        core.linear.rows.push(0.0, terms, f64::INFINITY);
        push_unused(&mut core.row_names, "tail_of_cost");

        // A random cost is now random in that row too.
        let mut sources: Vec<(usize, f64)> = (0..self.entries.len()).map(|place| (place, 1.0)).collect();
        for (place, &entry) in self.entries.iter().enumerate() {
            if let Entry::Cost(j) = entry {
                sources[place].1 = 1.0 - weight;
                sources.push((place, -sign));
                neutral.entries.push(Entry::Coefficient(row, j));
            }
        }
        neutral.scenarios = self.scenarios.over(&sources);
        Cow::Owned(neutral)
    }
}
