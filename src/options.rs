//! The choices a user can make about the method.

use std::fmt;
use std::time::Duration;

macro_rules! choice {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* $variant,)*
        }

        /// The name on the command line.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $text,)*
                })
            }
        }
    };
}

choice! {
    /// How the master is searched.
    #[derive(Default)]
    Algorithm {
        /// Choose from the model's structure and from how the root goes.
        #[default]
        Auto = "auto",
        /// Search the master once, and answer each candidate with lazy cuts.
        SingleTree = "single-tree",
        /// Solve the master again after each round of cuts.
        Classic = "classic",
        /// Solve the master's LP relaxation by cuts, then search one tree.
        TwoPhaseSingleTree = "two-phase-single-tree",
        /// Solve the master's LP relaxation by cuts, then run the classic loop.
        TwoPhaseClassic = "two-phase-classic",
        /// Hand the whole model to the solver.
        Direct = "direct",
    }
}

choice! {
    /// The question that a linear block is asked.
    #[derive(Default)]
    Subproblem {
        /// Choose by each block's structure.
        #[default]
        Auto = "auto",
        /// Can the master's point and estimate be completed? The objective is one more row.
        FeasibilityOnly = "feasibility-only",
        /// What does the best completion cost? The classical form, with optimality and feasibility cuts.
        Optimality = "optimality",
        /// Which binaries cannot keep their values together? For blocks with no cost, whose rows binaries switch.
        Combinatorial = "combinatorial",
    }
}

choice! {
    /// Which LP of a block goes to the solver.
    Formulation {
        /// The block as it is written.
        Primal = "primal",
        /// Its explicit dual, in which the master's point changes only the costs.
        Dual = "dual",
    }
}

choice! {
    /// Which rows of a block may be violated when its infeasibility is measured.
    Normalization {
        /// Every row.
        Nc1 = "nc1",
        /// Only the objective row and the rows that hold a master column. This is the default.
        Nc2 = "nc2",
    }
}

choice! {
    /// How a block's infeasibility is measured.
    Infeasibility {
        /// By the largest violation of a row. This is the default.
        Max = "max",
        /// By the sum of the rows' violations.
        Sum = "sum",
    }
}

/// How blocks are solved. `None` leaves the choice to us.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct BlockOptions {
    pub subproblem: Subproblem,
    pub formulation: Option<Formulation>,
    pub normalization: Option<Normalization>,
    pub infeasibility: Option<Infeasibility>,
}

impl BlockOptions {
    /// To name a normalisation or a measure asks for the feasibility-only subproblem too.
    pub fn is_feasibility_only(self) -> bool {
        let names_a_norm = self.normalization.is_some() || self.infeasibility.is_some();
        self.subproblem == Subproblem::FeasibilityOnly || (self.subproblem == Subproblem::Auto && names_a_norm)
    }

    /// Whether the block's own LP is what is solved, so that a known basis may stand in for it.
    pub fn is_classical_primal(self) -> bool {
        !self.is_feasibility_only() && self.formulation != Some(Formulation::Dual)
    }
}

/// The limits of the LP phase. `None` leaves the choice to us.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PhaseOne {
    pub iterations: Option<u64>,
    pub time: Option<Duration>,
    pub gap: Option<f64>,
}

/// How the scenarios of a stochastic model are grouped, and what is reported of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ScenarioOptions {
    pub groups: Option<usize>,
    pub costs: bool,
    pub values: bool,
    pub information: bool,
    pub replications: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub algorithm: Algorithm,
    pub blocks: BlockOptions,
    pub phase_one: PhaseOne,
    pub scenarios: ScenarioOptions,
    pub gap: f64,
    /// The gap of the classic loop's first masters.
    pub master_gap: Option<f64>,
    pub time_limit: Option<Duration>,
    pub iteration_limit: Option<u64>,
    pub threads: usize,
    pub tightening: bool,
    pub stabilization: bool,
    /// Unless the user says, a model is presolved where it is split.
    pub presolve: Option<bool>,
    pub duals: bool,
    pub outer_approximation: bool,
    pub central_cuts: bool,
    pub check_gradients: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            blocks: BlockOptions::default(),
            phase_one: PhaseOne::default(),
            scenarios: ScenarioOptions::default(),
            gap: 1e-6,
            master_gap: None,
            time_limit: None,
            iteration_limit: None,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            tightening: true,
            stabilization: true,
            presolve: None,
            duals: false,
            outer_approximation: false,
            central_cuts: false,
            check_gradients: false,
        }
    }
}

impl Algorithm {
    pub(crate) fn is_single_tree(self) -> bool {
        matches!(self, Self::SingleTree | Self::TwoPhaseSingleTree)
    }
}
