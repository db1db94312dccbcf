//! Telling people what happens: the log, the HTML report, and the descriptions of a model and its split.

pub(crate) mod advice;
pub(crate) mod html;
pub(crate) mod log;
mod summary;

pub(crate) use summary::{Sizes, Summary, loosened, scenario_line};
