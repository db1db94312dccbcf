//! A model as plain lists, and the check of a point against it.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Continuous,
    Integer,
    /// Zero, or within its bounds, which are finite.
    Semi,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub kind: Kind,
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
}

pub type Terms = Vec<(usize, f64)>;

#[derive(Clone, Debug)]
pub struct Row {
    pub lower: f64,
    pub terms: Terms,
    pub upper: f64,
    /// A binary among the terms whose big-M frees the row at every point. The row is handed over as an indicator.
    pub waiver: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The costs are always minimised. This says that the model is handed over with their negation maximised.
    pub is_maximum: bool,
    pub offset: f64,
}

/// A point, as the sheet sees it.
#[derive(Clone, Copy, Debug)]
pub struct Checked {
    pub cost: f64,
    /// The sum of the sizes of the cost's terms.
    pub size: f64,
    /// The largest miss of a row, a bound or integrality, relative to the numbers there.
    pub violation: f64,
    /// What all misses together could be worth at the model's highest price.
    pub discount: f64,
}

impl Sheet {
    pub fn column(&mut self, kind: Kind, lower: f64, upper: f64, cost: f64) -> usize {
        self.columns.push(Column { kind, lower, upper, cost });
        self.columns.len() - 1
    }

    pub fn binary(&mut self, cost: f64) -> usize {
        self.column(Kind::Integer, 0.0, 1.0, cost)
    }

    /// A continuous column from zero up.
    pub fn amount(&mut self, upper: f64, cost: f64) -> usize {
        self.column(Kind::Continuous, 0.0, upper, cost)
    }

    pub fn between(&mut self, lower: f64, terms: impl IntoIterator<Item = (usize, f64)>, upper: f64) -> usize {
        let terms = terms.into_iter().filter(|term| term.1 != 0.0).collect();
        self.rows.push(Row { lower, terms, upper, waiver: None });
        self.rows.len() - 1
    }

    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, side: f64) -> usize {
        self.between(f64::NEG_INFINITY, terms, side)
    }

    pub fn at_least(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, side: f64) -> usize {
        self.between(side, terms, f64::INFINITY)
    }

    pub fn exactly(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, side: f64) -> usize {
        self.between(side, terms, side)
    }

    /// Checks `point` with its integer columns rounded.
    pub fn check(&self, point: &[f64]) -> Checked {
        assert_eq!(point.len(), self.columns.len());
        assert!(point.iter().all(|value| value.is_finite()));
        let mut checked = Checked { cost: self.offset, size: self.offset.abs(), violation: 0.0, discount: 0.0 };
        let mut missed = 0.0;
        let mut values = point.to_vec();
        for (column, value) in self.columns.iter().zip(&mut values) {
            let mut allowed = value.clamp(column.lower, column.upper);
            if column.kind == Kind::Integer {
                allowed = allowed.round();
            } else if column.kind == Kind::Semi && value.abs() < (*value - allowed).abs() {
                allowed = 0.0;
            }
            checked.violation = checked.violation.max((*value - allowed).abs() / allowed.abs().max(1.0));
            *value = allowed;
            checked.cost += column.cost * allowed;
            checked.size += (column.cost * allowed).abs();
        }
        for row in &self.rows {
            let activity: f64 = row.terms.iter().map(|&(j, a)| a * values[j]).sum();
            let miss = (row.lower - activity).max(activity - row.upper).max(0.0);
            let size = |&(j, a): &(usize, f64)| (a * values[j]).abs();
            let largest_of_all = row.terms.iter().map(size).fold(0.0, f64::max);
            // A miss is measured by the continuous columns, where there are any. A big-M excuses only its last digits.
            let continuous = row.terms.iter().filter(|term| self.columns[term.0].kind != Kind::Integer);
            let largest_term = continuous.clone().map(size).reduce(f64::max).unwrap_or(largest_of_all);
            let unit = continuous.map(|term| term.1.abs()).reduce(f64::max).unwrap_or(1.0);
            checked.violation = checked.violation.max((miss - 1e-15 * largest_of_all) / largest_term.max(unit));
            missed += miss / row.terms.iter().map(|term| term.1.abs()).fold(unit, f64::min);
        }
        checked.discount = missed * self.columns.iter().map(|column| column.cost.abs()).fold(0.0, f64::max);
        checked
    }
}

/// Each of these columns with the coefficient `a`.
pub fn each(columns: &[usize], a: f64) -> impl Iterator<Item = (usize, f64)> + '_ {
    columns.iter().map(move |&j| (j, a))
}
