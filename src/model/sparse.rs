//! Sparse matrices, bounded rows, and the plain minimisation that solvers take.

/// A sparse matrix stored line by line. A line is a row, or a column of the transpose.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Matrix {
    /// Line `i` holds the entries `starts[i]..starts[i + 1]`. No index stands twice in a line.
    pub starts: Vec<usize>,
    pub indices: Vec<u32>,
    pub values: Vec<f64>,
}

impl Default for Matrix {
    fn default() -> Self {
        Self { starts: vec![0], indices: Vec::new(), values: Vec::new() }
    }
}

impl Matrix {
    pub fn lines(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn nonzeros(&self) -> usize {
        self.indices.len()
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (index, value) in entries {
            self.indices.push(index as u32);
            self.values.push(value);
        }
        self.starts.push(self.indices.len());
    }

    /// Removes the entries that are zero.
    pub fn drop_zeros(&mut self) {
        if self.values.contains(&0.0) {
            let old = std::mem::take(self);
            (0..old.lines()).for_each(|i| self.push(old.line(i).filter(|entry| entry.1 != 0.0)));
        }
    }

    /// Removes the last line.
    pub fn pop(&mut self) {
        self.starts.pop();
        let end = self.starts[self.lines()];
        self.indices.truncate(end);
        self.values.truncate(end);
    }

    #[inline]
    pub fn line(&self, i: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let span = self.starts[i]..self.starts[i + 1];
        self.indices[span.clone()].iter().zip(&self.values[span]).map(|(&index, &value)| (index as usize, value))
    }

    /// Where an entry of a line that is sorted by index stands among all entries.
    pub fn position(&self, line: usize, index: usize) -> usize {
        let indices = &self.indices[self.starts[line]..self.starts[line + 1]];
        self.starts[line] + indices.partition_point(|&other| (other as usize) < index)
    }

    #[inline]
    pub fn dot(&self, i: usize, point: &[f64]) -> f64 {
        self.line(i).map(|(j, a)| a * point[j]).sum()
    }

    /// The transpose, given how many lines it has. Its lines come out sorted by index.
    pub fn transposed(&self, lines: usize) -> Self {
        let mut starts = vec![0; lines + 1];
        for &index in &self.indices {
            starts[index as usize + 1] += 1;
        }
        for line in 0..lines {
            starts[line + 1] += starts[line];
        }
        let mut next = starts.clone();
        let (mut indices, mut values) = (vec![0; self.nonzeros()], vec![0.0; self.nonzeros()]);
        for i in 0..self.lines() {
            for (j, a) in self.line(i) {
                indices[next[j]] = i as u32;
                values[next[j]] = a;
                next[j] += 1;
            }
        }
        Self { starts, indices, values }
    }
}

/// Rows `lower <= matrix * x <= upper`. A side that is absent is infinite.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Rows {
    pub matrix: Matrix,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.lower.len()
    }

    /// What they add to the work of a simplex pivot, on the scale of `Profile::work`.
    pub fn pivot_work(&self) -> u64 {
        (WORK_PER_LINE * self.len() + self.matrix.nonzeros()) as u64
    }

    pub fn is_empty(&self) -> bool {
        self.lower.is_empty()
    }

    pub fn push(&mut self, lower: f64, entries: impl IntoIterator<Item = (usize, f64)>, upper: f64) {
        self.matrix.push(entries);
        self.lower.push(lower);
        self.upper.push(upper);
    }

    /// The rows that hold no columns but these, which are in rising order.
    pub fn among(&self, columns: &[usize]) -> Self {
        let mut rows = Self::default();
        for i in (0..self.len()).filter(|&i| self.matrix.line(i).all(|(j, _)| columns.binary_search(&j).is_ok())) {
            rows.push(self.lower[i], self.matrix.line(i), self.upper[i]);
        }
        rows
    }

    pub fn append(&mut self, other: &Rows) {
        for i in 0..other.len() {
            self.push(other.lower[i], other.matrix.line(i), other.upper[i]);
        }
    }
}

/// Minimise `cost * x` over rows, bounds and integrality.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Program {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub cost: Vec<f64>,
    pub integer: Vec<bool>,
    pub rows: Rows,
}

/// The work of a pivot for each row and column, beside 1 for each nonzero. Untuned.
const WORK_PER_LINE: usize = 6;

impl Program {
    /// See [`Rows::pivot_work`].
    pub fn pivot_work(&self) -> u64 {
        self.rows.pivot_work() + (WORK_PER_LINE * self.columns()) as u64
    }

    /// The size of the least cost that is not 0, or infinity.
    pub fn least_cost(&self) -> f64 {
        self.cost.iter().filter(|&&d| d != 0.0).fold(f64::INFINITY, |least, d| d.abs().min(least))
    }

    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    /// Adds a column and returns its index.
    pub fn push_column(&mut self, lower: f64, upper: f64, cost: f64, integer: bool) -> usize {
        self.lower.push(lower);
        self.upper.push(upper);
        self.cost.push(cost);
        self.integer.push(integer);
        self.cost.len() - 1
    }

    /// The columns alone.
    pub fn without_rows(&self) -> Self {
        let Self { lower, upper, cost, integer, .. } = self;
        Self {
            lower: lower.clone(),
            upper: upper.clone(),
            cost: cost.clone(),
            integer: integer.clone(),
            ..Self::default()
        }
    }

    /// Multiplies each row, and each column's entries and cost, by its factor. The factors are positive.
    pub fn scale(&mut self, row_factors: &[f64], column_factors: &[f64]) {
        let rows = &mut self.rows;
        for (i, factor) in row_factors.iter().enumerate() {
            rows.lower[i] *= factor;
            rows.upper[i] *= factor;
            for k in rows.matrix.starts[i]..rows.matrix.starts[i + 1] {
                rows.matrix.values[k] *= factor * column_factors[rows.matrix.indices[k] as usize];
            }
        }
        for (j, factor) in column_factors.iter().enumerate() {
            self.lower[j] /= factor;
            self.upper[j] /= factor;
            self.cost[j] *= factor;
        }
    }

    pub fn has_integers(&self) -> bool {
        self.integer.contains(&true)
    }

    pub fn is_binary(&self, j: usize) -> bool {
        self.integer[j] && self.lower[j] >= 0.0 && self.upper[j] <= 1.0
    }

    /// The size of the largest entry in row `i` of an integer column, or of a continuous one.
    pub fn largest_entry(&self, i: usize, is_integer: bool) -> Option<f64> {
        let entries = self.rows.matrix.line(i).filter(|&(j, _)| self.integer[j] == is_integer);
        entries.map(|(_, a)| a.abs()).reduce(f64::max)
    }

    /// What counts as 1 in row `i`, for a tolerance: the largest entry of a continuous column, or of any column if the
    /// row has no such entry, but at most 1.
    pub fn unit(&self, i: usize) -> f64 {
        let largest = |is_integer: bool| self.largest_entry(i, is_integer).filter(|&entry| entry > 0.0);
        largest(false).or_else(|| largest(true)).map_or(1.0, |entry| entry.min(1.0))
    }

    /// The largest ratio, within a row, of an integer column's coefficient to another column's.
    pub fn largest_big_m(&self) -> f64 {
        let ratio = |i: usize| {
            let row = self.rows.matrix.line(i);
            let largest =
                row.clone().filter(|&(j, _)| self.integer[j]).fold(0.0, |most: f64, (_, a)| most.max(a.abs()));
            largest / row.fold(f64::INFINITY, |least, (_, a)| least.min(a.abs()))
        };
        (0..self.rows.len()).map(ratio).fold(0.0, f64::max)
    }

    pub fn objective(&self, point: &[f64]) -> f64 {
        self.cost.iter().zip(point).map(|(c, x)| c * x).sum()
    }

    /// The least and the greatest value of `a * x[j]` within the column's bounds.
    #[inline]
    pub fn activity_bounds(&self, j: usize, a: f64) -> (f64, f64) {
        if a > 0.0 {
            (a * self.lower[j], a * self.upper[j])
        } else if a < 0.0 {
            (a * self.upper[j], a * self.lower[j])
        } else {
            (0.0, 0.0)
        }
    }
}

/// Sorts entries by index, adds up those that share one, and drops zeros.
pub(crate) fn combine<K: Ord + Copy>(entries: &mut Vec<(K, f64)>) {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 += later.1;
        }
        same
    });
    entries.retain(|entry| entry.1 != 0.0);
}
