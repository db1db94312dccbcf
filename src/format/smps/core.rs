//! The core file. It is MPS, or LP as PySP writes it.

use std::path::Path;

use crate::format::mps::{self, Dialect, Mps};
use crate::format::notes::Notes;
use crate::format::text::Input;
use crate::format::{EXTENSIONS, Format, extension, guess_format, lp, text};
use crate::{Model, Result};

/// The core model, and what else the time and the stoch file may refer to.
pub(super) fn read(input: &mut Input<'_>, path: &Path) -> Result<(Model, Mps)> {
    let format = text::keyword(extension(path), EXTENSIONS).or_else(|| guess_format(input).ok());
    let (model, mps) = if format == Some(Format::Lp) {
        let (model, objective_name) = lp::read(input, &mut Notes::default())?;
        let mps = Mps::describing(&model, &objective_name)?;
        (model, mps)
    } else {
        let mut mps = mps::read(input, &mut Notes::default(), Dialect::Core)?;
        let mut model = std::mem::take(&mut mps.model);
        (model.column_names, model.row_names) = (mps.columns.names().clone(), mps.rows.names().clone());
        (model, mps)
    };
    model.validate()?;
    Ok((model, mps))
}
