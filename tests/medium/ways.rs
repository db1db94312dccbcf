//! The options that a model is solved with.

use std::fmt;

use benders::{Algorithm, Backend, Benders, Model, VarKind};
use fastrand::Rng;

use crate::common::{Form, SEARCHES, backends};
use crate::models::{FIRST_LINKED, Sample};

pub enum Way {
    /// No options, but for the backend if the tests are held to one.
    Default,
    Chosen(Choices),
}

#[derive(Debug)]
pub struct Choices {
    backend: Backend,
    algorithm: Algorithm,
    form: Form,
    tightening: bool,
    stabilization: bool,
    presolve: Option<bool>,
    threads: usize,
    /// Continuous columns that join the integer ones in the master.
    master: Vec<usize>,
}

impl Way {
    /// No options, and then one drawn choice of them, so that in many models every combination comes up.
    pub fn all_for(seed: u64, sample: &Sample) -> Vec<Self> {
        let mut rng = Rng::with_seed(!seed);
        let (backends, forms) = (backends(), Form::all());
        let is_whole = sample.stages.is_none();
        // An indicator on columns without bounds has no direct solve.
        let has_indicators = sample.sheet.rows.iter().any(|row| row.waiver.is_some());
        let is_split = has_indicators || rng.u32(..4) > 0;
        let extra_columns = if is_whole && is_split && rng.u32(..8) == 0 { rng.usize(1..=3) } else { 0 };
        let mut choices = Choices {
            // The first backend is the default, so it gets the most turns.
            backend: backends[if rng.bool() { 0 } else { rng.usize(..backends.len()) }],
            algorithm: if is_split { SEARCHES[rng.usize(..SEARCHES.len() - 1)] } else { Algorithm::Direct },
            form: if is_whole && is_split && rng.u32(..3) > 0 { forms[rng.usize(..forms.len())] } else { Form::Auto },
            tightening: rng.u32(..4) > 0,
            stabilization: rng.u32(..4) > 0,
            // The choice is against the default.
            presolve: (is_whole && rng.u32(..4) == 0).then_some(!is_split),
            threads: if rng.u32(..8) == 0 { 2 } else { 1 },
            master: (0..extra_columns).map(|_| rng.usize(..sample.sheet.columns.len())).collect(),
        };
        if seed >= FIRST_LINKED {
            // `auto` leaves an LP of this size whole, and a named form leaves its blocks as they are.
            (choices.algorithm, choices.form) = (SEARCHES[rng.usize(..SEARCHES.len() - 1)], Form::Auto);
            (choices.presolve, choices.master) = (None, Vec::new());
        }
        vec![Self::Default, Self::Chosen(choices)]
    }

    pub fn is_default(&self) -> bool {
        matches!(self, Self::Default)
    }

    pub fn apply<'a>(&self, benders: Benders<'a>, model: &Model) -> Benders<'a> {
        let Self::Chosen(choices) = self else {
            return if backends() == Backend::available() { benders } else { benders.backend(backends()[0]) };
        };
        let benders = choices.form.apply(benders).backend(choices.backend).algorithm(choices.algorithm);
        let benders = benders.tightening(choices.tightening).stabilization(choices.stabilization);
        let benders = choices.presolve.into_iter().fold(benders, Benders::presolve).threads(choices.threads);
        if choices.master.is_empty() {
            return benders;
        }
        let is_integer = |var| model.kind(var) == Some(VarKind::Integer);
        benders.master(model.vars().filter(|&var| is_integer(var) || choices.master.contains(&var.index())))
    }
}

/// As the command's flags, to run a saved model again.
impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Chosen(choices) = self else { return write!(f, "no options") };
        write!(f, "--backend {} --algorithm {} --threads {}", choices.backend, choices.algorithm, choices.threads)?;
        match choices.form {
            Form::Auto => {}
            Form::Textbook(formulation) => write!(f, " --subproblem optimality --formulation {formulation}")?,
            Form::FeasibilityOnly(formulation, normalization, infeasibility) => {
                write!(
                    f,
                    " --formulation {formulation} --normalization {normalization} --infeasibility {infeasibility}"
                )?;
            }
        }
        let switches = [
            (!choices.tightening, "--no-tightening"),
            (!choices.stabilization, "--no-stabilization"),
            (choices.presolve == Some(true), "--presolve"),
            (choices.presolve == Some(false), "--no-presolve"),
        ];
        switches.iter().filter(|switch| switch.0).try_for_each(|switch| write!(f, " {}", switch.1))?;
        if !choices.master.is_empty() {
            write!(f, ", with {:?} in the master", choices.master)?;
        }
        Ok(())
    }
}
