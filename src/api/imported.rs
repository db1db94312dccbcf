//! A solution by the handles of the crate that its model came from.

use std::collections::HashMap;
use std::hash::Hash;

use crate::Solution;
use crate::backend::import::Imported;

impl<H: Copy + Eq + Hash> Imported<H> {
    /// The value of one of your variables. It is `None` if `solution` has no point, or is that of another model.
    pub fn value(&self, solution: &Solution, handle: H) -> Option<f64> {
        solution.value(self.var(handle)?)
    }

    /// The values of all your variables. For `good_lp`, this map is a `good_lp::Solution`, which evaluates expressions.
    pub fn values(&self, solution: &Solution) -> Option<HashMap<H, f64>> {
        solution.values()?;
        self.vars.iter().map(|(&handle, &var)| Some((handle, solution.value(var)?))).collect()
    }
}
