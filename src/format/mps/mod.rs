//! MPS files, fixed and free.

mod bounds;
mod fields;
mod quadratic;
mod read;
mod reader;
mod records;
mod rows;
mod write;

pub(super) use fields::{Fields, wrong_fields};
pub(crate) use read::read;
pub(crate) use write::write;

use super::text::Symbols;
use crate::Model;

/// A model with what else its MPS file says, for files that refer to it by name.
#[derive(Default)]
pub(crate) struct Mps {
    /// Has no names of rows and columns until [`into_model`](Self::into_model) moves them in.
    pub model: Model,
    pub columns: Symbols,
    /// The model's rows: all but those of type N.
    pub rows: Symbols,
    /// The rows of type N.
    pub free_rows: Symbols,
    /// For each row of type N, how many of the model's rows stand before it.
    pub free_row_positions: Vec<usize>,
    /// Which row of type N is the objective.
    pub objective: Option<usize>,
    /// The name of the right-hand side vector that was read.
    pub rhs_name: Option<String>,
    /// The name of the vector of ranges that was read.
    pub ranges_name: Option<String>,
    /// Each of the model's rows as the file gives it.
    pub row_data: Vec<rows::RowData>,
}

impl Mps {
    pub fn into_model(self) -> Model {
        let mut model = self.model;
        model.column_names = self.columns.into_names();
        model.row_names = self.rows.into_names();
        model
    }
}
