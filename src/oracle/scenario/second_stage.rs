//! The second stage as we solve it, `min d'y` over `lower <= Qy + Tx <= upper`, with one scenario's numbers at a time.

use crate::block::{At, Sides};
use crate::digest::Digest;
use crate::model::stochastic::{Entry, Instance};
use crate::model::{Matrix, Program};
use crate::presolve::scale;
use crate::tolerance::FEASIBLE;

/// Where a random number goes.
#[derive(Clone, Copy, Debug)]
enum Target {
    RowLower(usize),
    RowUpper(usize),
    Lower(usize),
    Upper(usize),
    Cost(usize),
    /// Its places in `Q` by rows and by columns.
    Own(usize, usize),
    Linked(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct SecondStage {
    /// The columns, and the rows' `Q` and sides. It is scaled, and its costs are counted in `cost_scale`.
    pub program: Program,
    pub by_column: Matrix,
    /// The part of `T` that is the same in all scenarios, by row.
    pub coupling: Matrix,
    /// The rest of it, as row, master column and value.
    pub linked: Vec<(usize, usize, f64)>,
    /// The master columns that any scenario depends on, in rising order.
    pub links: Vec<usize>,
    /// Whether a bound of each column is random.
    pub has_random_bounds: Vec<bool>,
    pub cost_scale: f64,
    /// See [`scale::steepness`].
    pub steepness: f64,
    /// The size of the smallest cost of any scenario that is not zero, before scaling.
    pub least_cost: f64,
    /// Hashes of the random parts of `Q` and of `d`. Scenarios that share both share their dual solutions.
    pub matrix_key: u64,
    pub cost_key: u64,
    /// The same scenario in the user's own numbers.
    pub user: Instance,
    /// The user's value of each column of both stages is its scale times ours.
    pub column_scale: Vec<f64>,
    /// With the factor that scales each.
    targets: Vec<(Target, f64)>,
    /// The costs, while a scenario that cannot happen has put zeros in their place.
    shelved_costs: Option<Vec<f64>>,
}

fn position(matrix: &Matrix, line: usize, index: usize) -> usize {
    let indices = &matrix.indices[matrix.starts[line]..matrix.starts[line + 1]];
    matrix.starts[line] + indices.partition_point(|&other| (other as usize) < index)
}

fn lower_bound(value: f64, is_integer: bool) -> f64 {
    if is_integer { (value - FEASIBLE).ceil() } else { value }
}

impl SecondStage {
    /// `sign` turns the objective into one to minimise. `values` are all that the random entries can have.
    pub fn new(
        user: Instance,
        sign: f64,
        (row_scale, column_scale): (&[f64], &[f64]),
        values: impl Iterator<Item = (usize, f64)> + Clone,
    ) -> Self {
        let (source, first) = (&user.program, user.first);
        let mut program = Program::default();
        for (j, scale) in column_scale.iter().enumerate().skip(first) {
            let integer = source.integer[j];
            let (lower, upper) = (lower_bound(source.lower[j], integer), -lower_bound(-source.upper[j], integer));
            program.push_column(lower / scale, upper / scale, sign * source.cost[j] * scale, integer);
        }
        let random_cost = |(place, value): (usize, f64)| match user.entries[place].0 {
            Entry::Cost(j) => Some(value * column_scale[j]),
            _ => None,
        };
        let costs = program.cost.iter().copied().chain(values.filter_map(random_cost)).filter(|&cost| cost != 0.0);
        let least_cost = costs.clone().fold(f64::INFINITY, |least, cost| least.min(cost.abs()));
        let cost_scale = scale::cost_scale(costs.clone());
        let steepness = scale::steepness(costs, cost_scale);
        program.cost.iter_mut().for_each(|cost| *cost /= cost_scale);

        let mut is_random = vec![false; source.rows.matrix.nonzeros()];
        user.entries
            .iter()
            .filter(|entry| matches!(entry.0, Entry::Coefficient(..)))
            .for_each(|e| is_random[e.1] = true);
        let mut coupling = Matrix::default();
        for (i, scale) in row_scale.iter().enumerate() {
            let line = source.rows.matrix.line(i).map(|(j, a)| (j, a * scale * column_scale[j]));
            let own = line.clone().filter(|entry| entry.0 >= first).map(|(j, a)| (j - first, a));
            program.rows.push(source.rows.lower[i] * scale, own, source.rows.upper[i] * scale);
            let fixed = line.zip(&is_random[source.rows.matrix.starts[i]..]).filter(|(_, is_random)| !**is_random);
            coupling.push(fixed.map(|(entry, _)| entry).filter(|entry| entry.0 < first));
        }
        let by_column = program.rows.matrix.transposed(program.columns());

        let (mut linked, mut has_random_bounds) = (Vec::new(), vec![false; program.columns()]);
        let target = |&(entry, _): &(Entry, usize)| match entry {
            Entry::RowLower(i) => (Target::RowLower(i), row_scale[i]),
            Entry::RowUpper(i) => (Target::RowUpper(i), row_scale[i]),
            Entry::Lower(j) | Entry::Upper(j) => {
                has_random_bounds[j - first] = true;
                let side = if entry == Entry::Lower(j) { Target::Lower } else { Target::Upper };
                (side(j - first), 1.0 / column_scale[j])
            }
            Entry::Cost(j) => (Target::Cost(j - first), sign * column_scale[j] / cost_scale),
            Entry::Coefficient(i, j) if j < first => {
                linked.push((i, j, 0.0));
                (Target::Linked(linked.len() - 1), row_scale[i] * column_scale[j])
            }
            Entry::Coefficient(i, j) => {
                let places = (position(&program.rows.matrix, i, j - first), position(&by_column, j - first, i));
                (Target::Own(places.0, places.1), row_scale[i] * column_scale[j])
            }
        };
        let targets = user.entries.iter().map(target).collect();
        let mut links: Vec<usize> =
            source.rows.matrix.indices.iter().map(|&j| j as usize).filter(|&j| j < first).collect();
        links.sort_unstable();
        links.dedup();
        Self {
            program,
            steepness,
            by_column,
            coupling,
            linked,
            links,
            has_random_bounds,
            cost_scale,
            least_cost,
            matrix_key: 0,
            cost_key: 0,
            user,
            column_scale: column_scale.to_vec(),
            targets,
            shelved_costs: None,
        }
    }

    /// Takes a value for each entry. A scenario that cannot happen must be feasible all the same, but costs nothing.
    pub fn load(&mut self, values: &[f64], can_happen: bool) {
        self.user.load(values);
        let program = &mut self.program;
        if let Some(costs) = self.shelved_costs.take() {
            program.cost = costs;
        }
        let (mut matrix_key, mut cost_key) = (Digest(1), Digest(1));
        for (&(target, factor), value) in self.targets.iter().zip(values) {
            let value = factor * value;
            match target {
                Target::RowLower(i) => program.rows.lower[i] = value,
                Target::RowUpper(i) => program.rows.upper[i] = value,
                Target::Lower(j) => program.lower[j] = lower_bound(value, program.integer[j]),
                Target::Upper(j) => program.upper[j] = -lower_bound(-value, program.integer[j]),
                Target::Cost(j) => (program.cost[j], cost_key) = (value, cost_key.number(value)),
                Target::Own(by_row, by_column) => {
                    (program.rows.matrix.values[by_row], self.by_column.values[by_column]) = (value, value);
                    matrix_key = matrix_key.number(value);
                }
                Target::Linked(k) => self.linked[k].2 = value,
            }
        }
        if !can_happen {
            let zeros = vec![0.0; program.columns()];
            (self.shelved_costs, cost_key) = (Some(std::mem::replace(&mut program.cost, zeros)), Digest(2));
        }
        (self.matrix_key, self.cost_key) = (matrix_key.0, cost_key.0);
    }

    /// The least and the greatest value of the fixed part of `Tx` in each row.
    pub fn shifts(&self, at: At<'_>) -> Vec<(f64, f64)> {
        let add = |sum: (f64, f64), part: (f64, f64)| (sum.0 + part.0, sum.1 + part.1);
        let shift = |i| self.coupling.line(i).map(|(j, a)| activity_bounds(at, j, a)).fold((0.0, 0.0), add);
        (0..self.coupling.lines()).map(shift).collect()
    }

    /// Fills in the sides of the scenario, given the [`shifts`](Self::shifts) for `at`.
    pub fn sides(&self, at: At<'_>, shifts: &[(f64, f64)], sides: &mut Sides) {
        let program = &self.program;
        sides.row_lower.clone_from(&program.rows.lower);
        sides.row_upper.clone_from(&program.rows.upper);
        sides.lower.clone_from(&program.lower);
        sides.upper.clone_from(&program.upper);
        if let At::Ray(_) = at {
            let all = [&mut sides.row_lower, &mut sides.row_upper, &mut sides.lower, &mut sides.upper];
            all.into_iter().flatten().filter(|side| side.is_finite()).for_each(|side| *side = 0.0);
        }
        for ((lower, upper), (least, most)) in sides.row_lower.iter_mut().zip(&mut sides.row_upper).zip(shifts) {
            (*lower, *upper) = (*lower - most, *upper - least);
        }
        for &(i, j, a) in &self.linked {
            let (least, most) = activity_bounds(at, j, a);
            sides.row_lower[i] -= most;
            sides.row_upper[i] -= least;
        }
    }

    /// The scenario with these sides, as a solver takes it.
    pub fn with_sides(&self, sides: &Sides) -> Program {
        let Program { cost, integer, rows, .. } = &self.program;
        let (lower, upper) = (sides.lower.clone(), sides.upper.clone());
        let mut program = Program { lower, upper, cost: cost.clone(), integer: integer.clone(), ..Program::default() };
        for i in 0..rows.len() {
            program.rows.push(
                sides.row_lower[i],
                rows.matrix.line(i).filter(|entry| entry.1 != 0.0),
                sides.row_upper[i],
            );
        }
        program
    }

    /// Whether the scenario has a column or a row whose sides cross, whatever the master does.
    pub fn is_crossed(&self) -> bool {
        let Program { lower, upper, rows, .. } = &self.program;
        lower.iter().zip(upper).chain(rows.lower.iter().zip(&rows.upper)).any(|(lower, upper)| lower - upper > FEASIBLE)
    }

    /// A hash of all but the random values. It is taken before a scenario is loaded.
    pub fn digest(&self) -> Digest {
        let scaled = Digest::default().program(&self.program).matrix(&self.coupling).number(self.cost_scale);
        let entries = self.user.entries.iter().flat_map(|entry| entry.0.code());
        scaled.numbers(&self.column_scale).words(entries).words(self.targets.iter().map(|target| target.1.to_bits()))
    }
}

#[inline]
fn activity_bounds(at: At<'_>, j: usize, a: f64) -> (f64, f64) {
    match at {
        At::Point(x) | At::Ray(x) => (a * x[j], a * x[j]),
        At::Loosest(master) => master.activity_bounds(j, a),
    }
}
