//! What one pass of a solve starts from.

use super::request::Request;
use super::rounded::Shift;
use super::two_stage::TwoStage;
use crate::{Model, Result};

pub(crate) struct Input<'a> {
    /// The user's choices. A fall-back changes the backend and the form of the blocks.
    pub request: Request<'a>,
    pub two_stage: Option<&'a TwoStage<'a>>,
    /// The sides of the whole model that are moved to allow for rounded data.
    pub shifts: Vec<Shift>,
}

impl<'a> Input<'a> {
    pub fn new(request: Request<'a>, two_stage: Option<&'a TwoStage<'a>>) -> Self {
        Self { request, two_stage, shifts: Vec::new() }
    }

    /// The model with all its columns: the user's own, or the deterministic equivalent.
    pub fn whole_model(&self) -> Result<&'a Model> {
        self.two_stage.map_or(Ok(self.request.model), TwoStage::equivalent)
    }

    /// The first stage, if the scenarios are to be solved as blocks.
    pub fn first_stage(&self) -> Option<&'a Model> {
        self.two_stage.filter(|two_stage| two_stage.groups.is_ok()).map(|two_stage| &two_stage.stages.first)
    }

    /// The user's start. That of a stochastic model gives only first-stage columns, by their places in that stage.
    pub fn start(&self) -> Result<Option<Vec<(usize, f64)>>> {
        let start = self.request.start()?;
        let Some(TwoStage { stages, .. }) = self.two_stage else { return Ok(start) };
        let first_stage = &stages.columns[..stages.second.first];
        let place = |(j, value)| Some((first_stage.binary_search(&j).ok()?, value));
        let start: Vec<_> = start.into_iter().flatten().filter_map(place).collect();
        Ok((!start.is_empty()).then_some(start))
    }
}
