//! The state that all searches share. The master's cuts and the limits are here; the rest has a file for each part.

mod events;
mod gap;
mod scale;

use std::sync::Arc;

use super::exit::{Exit, Searching};
use super::master::MasterLayout;
use super::progress::Monitor;
use super::trial::{Failure, Moment, Trial};
use super::{Counts, Ending, SearchSetting};
use crate::backend::{Basis, Solver};
use crate::block::Cut;
use crate::options::{Algorithm, Options};
use crate::separate::Separator;
use crate::stop::Stop;
use events::Events;
use gap::Gap;
pub(super) use scale::LEAST_REFINEMENT;

pub(super) struct Run<'a> {
    pub separator: &'a mut Separator,
    pub solver: &'a dyn Solver,
    pub options: &'a Options,
    /// The search that runs, where the options may say `Auto`.
    pub algorithm: Algorithm,
    pub stop: &'a Stop,
    pub layout: MasterLayout,
    /// The cuts in the master.
    pub cuts: Vec<Arc<Cut>>,
    /// How many of `cuts`, from the first on, are never dropped.
    pub lasting_cuts: usize,
    /// The basis with which the root ended, until a tree takes it.
    pub root_basis: Option<Basis>,
    pub gap: Gap,
    pub counts: Counts,
    pub events: Events<'a>,
    /// Whether the model is unbounded unless it is infeasible, so that any solution decides it.
    pub seeks_feasibility: bool,
    trial: Option<Trial>,
    /// Why the search failed its trial.
    pub failure: Option<Failure>,
    /// See [`SearchSetting`] for both.
    rival_work: &'a dyn Fn() -> u64,
    pub node_limit: Option<u64>,
}

impl<'a> Run<'a> {
    pub fn new(separator: &'a mut Separator, setting: &SearchSetting<'a>, monitor: &'a mut dyn Monitor) -> Self {
        Self {
            solver: setting.solver,
            options: setting.options,
            algorithm: setting.algorithm,
            stop: setting.stop,
            layout: MasterLayout::new(&separator.master),
            cuts: Vec::new(),
            lasting_cuts: 0,
            root_basis: None,
            gap: Gap::new(separator, setting),
            counts: setting.counts,
            events: Events::new(setting, monitor),
            seeks_feasibility: false,
            trial: setting.trial,
            failure: None,
            rival_work: setting.rival_work,
            node_limit: setting.node_limit,
            separator,
        }
    }

    /// Counts a round of cuts, unless a limit has been reached.
    pub fn begin_iteration(&mut self) -> Searching<()> {
        self.stop.check()?;
        if self.options.iteration_limit.is_some_and(|limit| self.counts.iterations >= limit) {
            return Err(Exit::Ended(Ending::IterationLimit));
        }
        self.check_trial(Moment::Any)?;
        self.counts.iterations += 1;
        Ok(())
    }

    /// Ends a search that fails its trial.
    pub fn check_trial(&mut self, moment: Moment) -> Searching<()> {
        let (work, gap, is_open) = (self.work(), self.relative_gap(), !self.is_closed());
        let Some(trial) = self.trial.as_mut().filter(|_| is_open) else { return Ok(()) };
        self.failure = trial.check(moment, work, gap, self.rival_work);
        if self.failure.is_none() {
            return Ok(());
        }
        self.doubt_bound();
        Err(Exit::Ended(Ending::GivenUp))
    }

    /// A rough count of all operations so far.
    pub fn work(&self) -> u64 {
        self.separator.work + self.counts.master_work
    }

    pub fn seek_feasibility(&mut self) {
        self.seeks_feasibility = true;
        self.separator.ignore_costs();
        self.gap.ignore_costs();
        self.cuts.retain(|cut| self.separator.applies(cut));
        self.layout.objective_scale = 1.0;
    }
}
