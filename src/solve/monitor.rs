//! Monitoring a solve: the log, the user's observer, and the checkpoint.

use std::time::Duration;

use super::checkpointer::{Checkpointer, SplitState};
use super::postsolve::Postsolve;
use super::request::Request;
use super::solution::Solution;
use super::state::SolveState;
use crate::block::Cut;
use crate::error::catch_panic;
use crate::report::html::Record;
use crate::report::log::Table;
use crate::search::{Monitor, UncheckedSolution};
use crate::separate::Separator;
use crate::stop::Flow;
use crate::{Algorithm, Backend, Progress, Result, Stage, report};

pub(crate) type Observer<'a> = dyn FnMut(&Progress) + 'a;

pub(super) struct SolveMonitor<'a> {
    observer: Option<&'a mut Observer<'a>>,
    checkpointer: Option<Checkpointer<'a>>,
    /// An inner solve has none, and logs nothing else either.
    table: Option<Table>,
    reused_cuts: u64,
    /// There is one if a report was asked for.
    record: Option<Record>,
    pub time_to_split: Duration,
}

/// The monitor of one search.
pub(super) struct SearchMonitor<'w, 'a> {
    monitor: &'w mut SolveMonitor<'a>,
    postsolve: &'w Postsolve<'w>,
    state: &'w SolveState,
}

impl<'a> SolveMonitor<'a> {
    pub fn new(
        observer: Option<&'a mut Observer<'a>>,
        checkpointer: Option<Checkpointer<'a>>,
        request: &Request<'_>,
    ) -> Self {
        Self {
            observer,
            checkpointer,
            table: (!request.is_inner).then(Table::default),
            reused_cuts: 0,
            record: request.report_file.is_some().then(Record::default),
            time_to_split: Duration::ZERO,
        }
    }

    /// Says which search is about to run.
    pub fn announce(&mut self, summary: &report::Summary, labels: &[u32], backend: Backend) {
        let is_split = summary.algorithm != Algorithm::Direct;
        let lines = summary
            .preparation_lines()
            .chain(is_split.then(|| summary.split_line()))
            .chain([summary.method_line(backend)]);
        for line in lines.filter(|_| self.table.is_some()) {
            log::info!("{line}");
            self.record.iter_mut().for_each(|record| record.lines.push(line.clone()));
        }
        if let Some(record) = self.record.as_mut().filter(|record| record.labels.is_empty()) {
            record.labels = labels.to_vec();
        }
    }

    pub fn of<'w>(&'w mut self, postsolve: &'w Postsolve<'w>, state: &'w SolveState) -> SearchMonitor<'w, 'a> {
        SearchMonitor { monitor: self, postsolve, state }
    }

    fn tell(&mut self, progress: &Progress) -> Result<()> {
        self.table.iter_mut().for_each(|table| table.row(progress));
        self.record.iter_mut().for_each(|record| record.history.push(progress));
        self.observer.as_mut().map_or(Ok(()), |observer| catch_panic("the observer", || observer(progress)))
    }

    /// The cuts of the checkpoint that is resumed, as they are for the model now.
    pub fn saved_cuts(&mut self, postsolve: &Postsolve<'_>, separator: &mut Separator) -> Flow<Vec<Cut>> {
        let cuts = self
            .checkpointer
            .as_mut()
            .map_or(Ok(Vec::new()), |checkpointer| checkpointer.cuts(postsolve, separator))?;
        self.reused_cuts += cuts.len() as u64;
        Ok(cuts)
    }

    pub fn reused_cuts(&self) -> u64 {
        self.reused_cuts
    }

    pub fn save(&mut self, split: Option<SplitState<'_>>, state: &SolveState) -> Result<()> {
        self.checkpointer.as_mut().map_or(Ok(()), |checkpointer| checkpointer.save(split, state, state.bound, None))
    }

    /// Sends the last event, and gives the solution the checkpoint and the record that it is to carry.
    pub fn finish(&mut self, solution: &mut Solution) -> Result<()> {
        let statistics = solution.statistics();
        self.tell(&Progress {
            stage: Stage::Done,
            elapsed: statistics.time,
            iterations: statistics.iterations,
            nodes: statistics.nodes,
            cuts: statistics.optimality_cuts + statistics.feasibility_cuts,
            objective: solution.objective(),
            bound: solution.bound(),
        })?;
        if self.table.is_some() {
            report::log::times(statistics.time, self.time_to_split, statistics.time_in_blocks);
        }
        solution.checkpoint = self.checkpointer.take().and_then(Checkpointer::into_kept);
        solution.record =
            self.record.take().map(|record| Box::new(Record { time_to_split: self.time_to_split, ..record }));
        Ok(())
    }
}

impl Monitor for SearchMonitor<'_, '_> {
    fn progress(&mut self, progress: &Progress) -> Result<()> {
        self.monitor.tell(progress)
    }

    fn pause(&mut self, separator: &mut Separator, bound: f64, found: Option<UncheckedSolution<'_>>) -> Result<()> {
        match self.monitor.checkpointer.as_mut().filter(|checkpointer| checkpointer.is_due()) {
            Some(checkpointer) => checkpointer.save(
                Some((self.postsolve, separator)),
                self.state,
                bound + self.postsolve.problem.offset,
                found,
            ),
            None => Ok(()),
        }
    }
}
