//! The continuous distributions of the SMPS format (Gassmann and Kristjansson 2008).

use statrs::distribution::{Beta, ContinuousCDF, Gamma, Normal};

use crate::digest::Digest;
use crate::{Error, Result};

/// A continuous distribution. A model that has one is solved through a [`sample`](crate::StochasticModel::sample).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the parameters have their usual names")]
pub enum Law {
    /// Every value between the two ends is as likely.
    Uniform { lower: f64, upper: f64 },
    /// The normal distribution.
    Normal { mean: f64, variance: f64 },
    /// The logarithm of the value is normal, with this mean and this variance.
    LogNormal { mean: f64, variance: f64 },
    /// Its mean is `scale * shape`. With a shape of 1 it is the exponential distribution.
    Gamma { scale: f64, shape: f64 },
    /// It lies between 0 and 1, and its mean is `alpha / (alpha + beta)`.
    Beta { alpha: f64, beta: f64 },
}

impl Law {
    /// The range of a shape. Beyond it the quantiles are not reliable.
    const SHAPES: std::ops::RangeInclusive<f64> = 1e-2..=1e6;

    pub(crate) fn check(self) -> Result<Self> {
        let is_shape = |shape: f64| Self::SHAPES.contains(&shape);
        let (is_valid, rule) = match self {
            Self::Uniform { lower, upper } => (lower <= upper, "its lower end must not be above its upper one"),
            Self::Normal { variance, .. } | Self::LogNormal { variance, .. } => {
                (variance >= 0.0, "its variance must be at least 0")
            }
            Self::Gamma { scale, shape } => {
                (scale > 0.0 && is_shape(shape), "its scale must be above 0, and its shape from 0.01 to 1e6")
            }
            Self::Beta { alpha, beta } => (is_shape(alpha) && is_shape(beta), "its shapes must be from 0.01 to 1e6"),
        };
        match self.parameters() {
            (_, first, second) if !(first.is_finite() && second.is_finite()) => {
                Err(Error::model(format!("{self:?} is no distribution: its parameters must be finite")))
            }
            _ if is_valid => Ok(self),
            _ => Err(Error::model(format!("{self:?} is no distribution: {rule}"))),
        }
    }

    pub(super) fn mean(self) -> f64 {
        match self {
            Self::Uniform { lower, upper } => 0.5 * (lower + upper),
            Self::Normal { mean, .. } => mean,
            Self::LogNormal { mean, variance } => (mean + 0.5 * variance).exp(),
            Self::Gamma { scale, shape } => scale * shape,
            Self::Beta { alpha, beta } => alpha / (alpha + beta),
        }
    }

    /// The value that a checked law stays below with this probability, which is strictly between 0 and 1.
    pub(super) fn quantile(self, level: f64) -> f64 {
        let normal = |mean: f64, variance: f64| mean + variance.sqrt() * Normal::standard().inverse_cdf(level);
        match self {
            Self::Uniform { lower, upper } => lower + level * (upper - lower),
            Self::Normal { mean, variance } => normal(mean, variance),
            Self::LogNormal { mean, variance } => normal(mean, variance).exp(),
            Self::Gamma { scale, shape } => {
                Gamma::new(shape, 1.0).map_or(f64::NAN, |law| scale * law.inverse_cdf(level))
            }
            Self::Beta { alpha, beta } => Beta::new(alpha, beta).map_or(f64::NAN, |law| law.inverse_cdf(level)),
        }
    }

    /// A number for its kind, and its two parameters.
    fn parameters(self) -> (u64, f64, f64) {
        match self {
            Self::Uniform { lower, upper } => (0, lower, upper),
            Self::Normal { mean, variance } => (1, mean, variance),
            Self::LogNormal { mean, variance } => (2, mean, variance),
            Self::Gamma { scale, shape } => (3, scale, shape),
            Self::Beta { alpha, beta } => (4, alpha, beta),
        }
    }

    pub(super) fn digest(self, digest: Digest) -> Digest {
        let (kind, first, second) = self.parameters();
        digest.word(kind).number(first).number(second)
    }
}
