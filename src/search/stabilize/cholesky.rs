//! The Cholesky factor of a small symmetric matrix with no negative eigenvalue, kept as a full lower triangle.

/// A pivot that has shrunk to this share of its diagonal entry is rounding. Its unknown is then left at zero.
const LEAST_PIVOT: f64 = 1e-13;

/// The lower triangle of a symmetric matrix, row by row.
pub(super) struct Triangle {
    size: usize,
    entries: Vec<f64>,
}

/// In four sums, which a processor adds side by side.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        (0..4).for_each(|k| sums[k] += a[k] * b[k]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Triangle {
    pub fn zero(size: usize) -> Self {
        Self { size, entries: vec![0.0; start(size)] }
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[start(row)..start(row + 1)]
    }

    /// Adds `weight` times the outer product of a sparse vector, whose indices rise.
    pub fn add_square(&mut self, weight: f64, indices: &[u32], values: &[f64]) {
        for (count, (&i, value)) in (1..).zip(indices.iter().zip(values)) {
            let (row, factor) = (self.row_mut(i as usize), weight * value);
            indices[..count].iter().zip(values).for_each(|(&j, other)| row[j as usize] += factor * other);
        }
    }

    /// The factor `L` with `L L' = self`.
    pub fn factorise(mut self) -> Factor {
        for i in 0..self.size {
            let (above, row) = self.entries[..start(i + 1)].split_at_mut(start(i));
            substitute_forwards(above, &mut row[..i]);
            let pivot = row[i] - dot(&row[..i], &row[..i]);
            row[i] = if pivot > LEAST_PIVOT * row[i] { 1.0 / pivot.sqrt() } else { 0.0 };
        }
        Factor(self)
    }
}

fn substitute_forwards(factor: &[f64], vector: &mut [f64]) {
    for i in 0..vector.len() {
        let row = &factor[start(i)..start(i + 1)];
        vector[i] = (vector[i] - dot(&row[..i], vector)) * row[i];
    }
}

/// Its diagonal holds the reciprocals.
pub(super) struct Factor(Triangle);

impl Factor {
    /// Multiplies by the inverse of `L`.
    pub fn forwards(&self, vector: &mut [f64]) {
        substitute_forwards(&self.0.entries, vector);
    }

    /// Multiplies by the inverse of `L'`.
    pub fn backwards(&self, vector: &mut [f64]) {
        for i in (0..vector.len()).rev() {
            let row = &self.0.entries[start(i)..start(i + 1)];
            let value = vector[i] * row[i];
            vector[i] = value;
            vector[..i].iter_mut().zip(row).for_each(|(entry, factor)| *entry -= value * factor);
        }
    }
}
