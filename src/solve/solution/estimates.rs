//! The figures that are derived from a plan's costs in the scenarios.

/// The two parts of an objective [with CVaR](crate::StochasticModel::with_cvar). Each figure includes the first stage and
/// the objective's constant, and is in the model's own sense.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Risk {
    /// The mean over all scenarios.
    pub expected: f64,
    /// The mean over the worst share of them.
    pub cvar: f64,
    /// The value at which that share begins.
    pub value_at_risk: f64,
}

/// An interval that holds the true optimum of a sampled model with a probability of about 95% or more.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Confidence {
    /// It may be infinite.
    pub lower: f64,
    /// It may be infinite.
    pub upper: f64,
}

/// What a given first stage comes to. See [`Benders::evaluate`](crate::Benders::evaluate).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The model's objective with the best later stages. It is infinite in the bad direction if a scenario cannot complete
    /// the plan, and in the good one if a scenario is unbounded.
    pub objective: f64,
    /// That of `objective`, for a sample of a two-stage model.
    pub standard_error: Option<f64>,
    /// The parts of an objective with CVaR.
    pub risk: Option<Risk>,
}
