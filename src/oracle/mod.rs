//! Oracles: one block and one master point in, a value and cuts out. Each kind of subproblem is one more oracle.

mod adapter;
mod convex;
mod integer;
mod linear;
mod logic;
mod scenario;
mod simplex;
mod slack;
pub(crate) mod user;

use std::any::Any;
use std::sync::Arc;

pub(crate) use adapter::{Adapter, Handle};
pub(crate) use convex::{ConvexAnswer, Need, Outer, Subproblem, has_ray};
pub(crate) use integer::check_links;
pub(crate) use scenario::{Group, Nest, Recourse, SecondStage, Subtrees};

use crate::Result;
use crate::backend::Solver;
use crate::block::{Block, Certificate, Cut, CutKind, Terms};
use crate::model::Program;
use crate::options::BlockOptions;
use crate::stop::{Flow, Stop};

/// How often a block may have to be asked for [`Goal::Exact`] at one point before its answer is more than a bound.
/// Untuned.
pub(crate) const EFFORTS: usize = 5;

/// Why a block is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Goal {
    /// For a cut that is tight at the point, whatever the estimate. The point may be fractional.
    Explore,
    /// For a cut that the point and its estimate violate. The point may be fractional.
    Separate,
    /// For the cost at an integer point, and a cut if the estimate is below it. A relaxation will do.
    Candidate,
    /// The same, where a relaxation has already been asked and did not decide it.
    Exact,
    /// For the cost at an integer point. A relaxation will do, and cuts are welcome if they come cheap.
    Cost,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Query<'a> {
    /// A value for each master column, within its bounds.
    pub point: &'a Arc<[f64]>,
    /// The master's estimate of this block's cost, if it has one.
    pub estimate: Option<f64>,
    pub goal: Goal,
}

/// What a block costs at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Value {
    /// The cost of a completion that [`Oracle::complete`] can give, and the least there is. A block may stop short of
    /// the least if it is asked with no estimate. Under a continuous master it may also do so once its answer shows
    /// whether the estimate is too low.
    Exact(f64),
    /// No completion costs less. Whether there is one is still open.
    AtLeast(f64),
    Infeasible,
    /// There are completions, and no limit to how little they cost.
    Unbounded,
}

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub value: Value,
    pub cuts: Vec<Cut>,
}

impl Answer {
    pub fn new(value: Value, cut: Option<Cut>) -> Self {
        Self { value, cuts: Vec::from_iter(cut) }
    }
}

/// What all oracles on one thread share.
pub(crate) struct Workspace {
    /// Whatever a kind of oracle keeps once per thread. It is dropped before the solver that it may have come from.
    pub shared: Option<Box<dyn Any + Send>>,
    pub solver: Box<dyn Solver>,
    pub stop: Stop,
    pub terms: Terms,
}

impl Workspace {
    pub fn new(solver: Box<dyn Solver>, stop: Stop) -> Self {
        Self { shared: None, solver, stop, terms: Terms::default() }
    }
}

/// What the layers above need to know about an oracle.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// The kind of block and how it is solved, in a few words.
    pub kind: &'static str,
    /// The master columns that it depends on, in rising order.
    pub links: Vec<usize>,
    /// Master columns that relax the block as they rise (`true`) or fall. One may be listed both ways.
    pub relaxing_directions: Vec<(usize, bool)>,
    /// The size of its smallest cost that is not zero. It is infinite if the block has no cost at all.
    pub least_cost: f64,
    /// Whether its cuts are strong even in the linked columns that are at zero, where an LP's duals are arbitrary.
    /// `auto` also takes this to mean that the block needs no LP solver.
    pub has_strong_cuts: bool,
    /// Whether asking it again is quicker than looking through its old cuts.
    pub is_cheap: bool,
    /// Whether it has integer columns, so that its cuts at a fractional point come from a relaxation.
    pub is_integer: bool,
    /// About how many simple operations an answer takes. Choices rest on this and not on time, so that runs repeat.
    pub work: usize,
}

pub(crate) trait Oracle: Send {
    fn profile(&self) -> Profile;

    /// A cost that the block is never below while the master's columns are within their bounds. It may be infinite.
    fn floor(&mut self, master: &Program, workspace: &mut Workspace) -> Flow<f64>;

    fn evaluate(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Answer>;

    /// A master point that the last answer has found and that is worth evaluating.
    fn proposal(&mut self) -> Option<Vec<f64>> {
        None
    }

    /// The block's own columns at `point`, for which the last answer was `Value::Exact`.
    fn complete(&mut self, point: &[f64], workspace: &mut Workspace) -> Flow<Vec<f64>>;

    /// The cut that rises fastest along a ray of the master. Returns `None` if the block is unbounded.
    fn follow(&mut self, ray: &[f64], workspace: &mut Workspace) -> Flow<Option<Cut>>;

    /// The work beyond [`Profile::work`] that its answers took since it was last asked this.
    fn take_work(&mut self) -> u64 {
        0
    }

    /// The cut that `certificate` gives for the block as it is now, which may have changed since.
    fn restate(&self, _kind: CutKind, _proof: &Certificate, _workspace: &mut Workspace) -> Option<Cut> {
        None
    }

    /// A hash of everything that its cuts depend on within the block, if that can be known.
    fn fingerprint(&self) -> Option<u64> {
        None
    }
}

/// What an oracle is told of the master when it is made.
pub(crate) struct Master<'a> {
    program: &'a Program,
    /// The problem's index of each of its columns.
    columns: &'a [usize],
    /// The size of its least cost that is not 0, or infinity.
    least_cost: f64,
    /// Its columns without its rows, for the oracles to keep.
    bounds: Arc<Program>,
}

impl<'a> Master<'a> {
    pub fn new(program: &'a Program, columns: &'a [usize]) -> Self {
        Self { program, columns, least_cost: program.least_cost(), bounds: Arc::new(program.without_rows()) }
    }
}

/// A block that needs an oracle, with what the choice may depend on.
pub(crate) struct Assignment<'a> {
    pub block: Block,
    pub master: &'a Master<'a>,
    pub options: BlockOptions,
    /// Gives the name of one of the problem's columns, for an error.
    pub name: &'a dyn Fn(usize) -> String,
}

struct BlockKind {
    suits: fn(&Assignment<'_>) -> bool,
    oracle: fn(Assignment<'_>) -> Result<Box<dyn Oracle>>,
}

/// The first that suits a block is taken. A block that none suits is linear.
const BLOCK_KINDS: &[BlockKind] = &[integer::KIND, logic::INDICATOR_KIND, convex::KIND, logic::COMBINATORIAL_KIND];

pub(crate) fn for_block(assignment: Assignment<'_>) -> Result<Box<dyn Oracle>> {
    match BLOCK_KINDS.iter().find(|kind| (kind.suits)(&assignment)) {
        Some(kind) => (kind.oracle)(assignment),
        None => Ok(Box::new(linear::Linear::new(assignment.block, assignment.master, assignment.options))),
    }
}
