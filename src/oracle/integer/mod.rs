//! The oracle of a block with integer columns, all of whose linking columns are binary (Laporte and Louveaux 1993).
//!
//! Its relaxation answers first, since most points fall to an LP cut. A point that survives gets the block's
//! MIP, and from that an integer L-shaped cut, or a no-good cut if the MIP is infeasible. The MIP is searched
//! only briefly at first, and harder each time that the point comes back.

mod branch;
mod cuts;
mod grid;
mod hunt;
mod memory;
mod search;

pub(super) use cuts::{lift, no_good};
pub(super) use memory::{Finding, Memory, Recalled};
pub(super) use search::{complete, is_whole};

use super::linear::Linear;
use super::{Answer, Assignment, BlockKind, Goal, Oracle, Profile, Query, Value, Workspace};
use crate::block::{At, Certificate, Cut, CutKind};
use crate::model::Program;
use crate::presolve::scale;
use crate::stop::Flow;
use crate::{Error, Result};

/// Refuses integer columns outside the master unless the master columns that they depend on are binary.
pub(crate) fn check_links(
    integer: &str,
    links: &[usize],
    master: &Program,
    name: impl Fn(usize) -> String,
) -> Result<()> {
    let Some(&j) = links.iter().find(|&&j| !master.is_binary(j)) else { return Ok(()) };
    Err(Error::options(format!(
        "the integer column {integer:?} is not in the master and depends on {:?}, which is not binary; Benders cuts \
         are valid for integer recourse only under binary linking columns",
        name(j)
    )))
}

pub(super) const KIND: BlockKind = BlockKind { suits: |assignment| assignment.block.program.has_integers(), oracle };

fn oracle(Assignment { block, master, options, name }: Assignment<'_>) -> Result<Box<dyn Oracle>> {
    let first_integer = block.program.integer.iter().position(|&integer| integer).unwrap_or(0);
    let column = name(block.columns[first_integer]);
    if !(block.epigraphs.is_empty() && block.indicator_rows.is_empty()) {
        return Err(Error::options(format!(
            "the integer column {column:?} must be in the master, since its block is nonlinear or has indicators"
        )));
    }
    check_links(&column, &block.links, master.program, |j| name(master.columns[j]))?;
    let relaxation = Linear::new(block, master, options);
    Ok(Box::new(Integer { relaxation, values: Vec::new(), decided: Memory::default() }))
}

struct Integer {
    relaxation: Linear,
    /// The solution behind the last exact answer.
    values: Vec<f64>,
    decided: Memory,
}

impl Integer {
    /// Takes the relaxation's solution if it is one of the block.
    fn adopts_relaxation(&mut self, point: &[f64], workspace: &mut Workspace) -> Flow<bool> {
        let mut values = self.relaxation.complete(point, workspace)?;
        let is_whole = is_whole(&self.relaxation.block.program, &values);
        if is_whole {
            values
                .iter_mut()
                .zip(&self.relaxation.block.program.integer)
                .filter(|e| *e.1)
                .for_each(|(y, _)| *y = y.round());
            self.values = values;
        }
        Ok(is_whole)
    }

    fn search(&mut self, query: &Query<'_>, effort: usize, workspace: &mut Workspace) -> Flow<Finding> {
        let point = &query.point[..];
        let mut relaxed =
            self.relaxation.evaluate(&Query { estimate: None, goal: Goal::Explore, ..*query }, workspace)?;
        let is_exact = matches!(relaxed.value, Value::Exact(_));
        if relaxed.value == Value::Infeasible || (is_exact && self.adopts_relaxation(point, workspace)?) {
            return Ok(Finding::closed(relaxed.value, relaxed.cuts.pop(), self.values.clone()));
        }
        let mut program = self.relaxation.block.program_at(At::Point(point));
        // If the relaxation is unbounded, so is the block as soon as it has any solution.
        let unit = scale::cost_scale(program.cost.iter().copied());
        program.cost.iter_mut().for_each(|cost| *cost = if is_exact { *cost / unit } else { 0.0 });
        Ok(match complete(program, effort, None, workspace)? {
            None => Finding::closed(Value::Infeasible, Some(no_good(&self.relaxation.block.links, point)), Vec::new()),
            Some(_) if !is_exact => Finding::closed(Value::Unbounded, None, Vec::new()),
            Some(found) => {
                let cut =
                    relaxed.cuts.pop().map(|cut| lift(cut, found.bound * unit, &self.relaxation.block.links, point));
                let open_bound = (!found.is_best()).then_some(found.bound * unit);
                Finding { open_bound, ..Finding::closed(Value::Exact(found.cost * unit), cut, found.values) }
            }
        })
    }
}

impl Oracle for Integer {
    fn profile(&self) -> Profile {
        Profile {
            kind: "integer",
            has_strong_cuts: false,
            is_cheap: false,
            is_integer: true,
            ..self.relaxation.profile()
        }
    }

    fn floor(&mut self, master: &Program, workspace: &mut Workspace) -> Flow<f64> {
        self.relaxation.floor(master, workspace)
    }

    fn evaluate(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Answer> {
        let mut answer;
        (answer, self.values) = match self.decided.recall(&self.relaxation.block.links, query) {
            Recalled::Answer(answer, values) => (answer, values),
            Recalled::Search(effort) => {
                let finding = self.search(query, effort, workspace)?;
                self.decided.keep(&self.relaxation.block.links, query, finding, effort)
            }
            Recalled::Nothing => {
                answer = self.relaxation.evaluate(query, workspace)?;
                answer.value = match answer.value {
                    Value::Exact(cost) if !self.adopts_relaxation(query.point, workspace)? => Value::AtLeast(cost),
                    Value::Unbounded => Value::AtLeast(f64::NEG_INFINITY),
                    value => value,
                };
                return Ok(answer);
            }
        };
        Ok(answer)
    }

    fn complete(&mut self, _point: &[f64], _workspace: &mut Workspace) -> Flow<Vec<f64>> {
        Ok(self.values.clone())
    }

    fn take_work(&mut self) -> u64 {
        self.relaxation.take_work()
    }

    fn follow(&mut self, ray: &[f64], workspace: &mut Workspace) -> Flow<Option<Cut>> {
        self.relaxation.follow(ray, workspace)
    }

    fn restate(&self, kind: CutKind, certificate: &Certificate, workspace: &mut Workspace) -> Option<Cut> {
        self.relaxation.restate(kind, certificate, workspace)
    }

    fn fingerprint(&self) -> Option<u64> {
        self.relaxation.fingerprint()
    }
}
