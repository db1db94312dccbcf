//! The caller's environment, and how to start others like it.

use std::fmt;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::thread::{self, ThreadId};

use grb::parameter::Parameter;
use grb::{Env, param};

use super::explain;
use crate::{Error, Result};

/// The parameters that a parameter file may leave out: it holds no strings, and need not say how to connect.
const UNLISTED: &str = "CloudAccessID CloudHost CloudPool CloudSecretKey ComputeServer CSAPIAccessID CSAPISecret \
    CSAppName CSAuthToken CSGroup CSIdleTimeout CSManager CSPriority CSQueueTimeout CSRouter CSTLSInsecure LicenseID \
    NodefileDir ServerPassword ServerTimeout TokenServer TSPort Username WLSAccessID WLSProxy WLSSecret WLSToken \
    WLSTokenDuration WorkerPassword WorkerPool";

#[derive(PartialEq)]
enum Value {
    Int(i32),
    Double(f64),
    Text(String),
}

impl Value {
    /// Asks for a parameter of any type. It is `None` if this version of Gurobi does not know the name.
    fn of(parameter: &Parameter, get: &impl Parameters) -> Option<Self> {
        let number = get.get(parameter).map(Self::Int).or_else(|| get.get(parameter).map(Self::Double));
        number.or_else(|| get.get(parameter).map(Self::Text))
    }
}

/// An environment, started or not.
trait Parameters {
    fn get<'a, V>(&self, parameter: &'a Parameter) -> Option<V>
    where
        &'a Parameter: grb::parameter::ParamGet<V>;
}

macro_rules! has_parameters {
    ($($env:ty),*) => {$(
        impl Parameters for $env {
            fn get<'a, V>(&self, parameter: &'a Parameter) -> Option<V>
            where
                &'a Parameter: grb::parameter::ParamGet<V>,
            {
                <$env>::get(self, parameter).ok()
            }
        }
    )*};
}
has_parameters!(Env, grb::EmptyEnv);

/// What the caller set up. The default is Gurobi's own defaults.
#[derive(Default)]
pub(in crate::backend) struct Setup {
    callers: Option<Tethered>,
    /// Apart from the rest, since a thread that waits for a token must not keep the caller's environment alive.
    pub(super) recipe: Arc<Recipe>,
}

/// The parameters with which to start an environment.
#[derive(Default, PartialEq)]
pub(super) struct Recipe(Vec<(Parameter, Value)>);

/// The parameters may hold passwords, so they are not shown.
impl fmt::Debug for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Setup").finish_non_exhaustive()
    }
}

impl Setup {
    /// Keeps `env` alive, with the parameters that it has now.
    pub fn of(env: &Env) -> Result<Self> {
        let failed = |cause| Error::io(&std::env::temp_dir(), "use a temporary file for Gurobi's parameters", &cause);
        // `grb` can neither copy nor list parameters, but Gurobi writes the changed ones to a file.
        let file = tempfile::Builder::new().suffix(".prm").tempfile().map_err(failed)?.into_temp_path();
        env.write_params(&file.to_string_lossy()).map_err(explain)?;
        let text = std::fs::read_to_string(&file).map_err(failed)?;
        let listed = text.lines().filter_map(|line| line.split_whitespace().next()).filter(|n| !n.starts_with('#'));
        let names = listed.filter(|name| !["OutputFlag", "LogFile", "ResultFile"].contains(name));
        let parameters = names.chain(UNLISTED.split_whitespace()).filter_map(|name| {
            let parameter = Parameter::new(name).ok()?;
            Value::of(&parameter, env).map(|value| (parameter, value))
        });
        let model = ManuallyDrop::new(grb::Model::with_env("", env).map_err(explain)?);
        let callers = Some(Tethered { model, home: thread::current().id() });
        Ok(Self { callers, recipe: Arc::new(Recipe(parameters.collect())) })
    }

    /// The caller's own environment, if there is one and this is its thread.
    pub(super) fn callers(&self) -> Option<&Env> {
        self.callers.as_ref().filter(|tethered| tethered.is_home()).map(|tethered| tethered.model.get_env())
    }
}

impl Recipe {
    /// A silent environment with these parameters. It takes no token until it is started.
    pub fn prepare(&self) -> grb::Result<grb::EmptyEnv> {
        let mut env = Env::empty()?;
        env.set(param::OutputFlag, 0)?;
        for (parameter, value) in &self.0 {
            // Setting a way to connect, even to its default, could displace that of the licence file.
            if Value::of(parameter, &env).as_ref() != Some(value) {
                match value {
                    Value::Int(value) => env.set(parameter, *value),
                    Value::Double(value) => env.set(parameter, *value),
                    Value::Text(value) => env.set(parameter, value.clone()),
                }?;
            }
        }
        Ok(env)
    }
}

/// An empty model, which is the one way to hold on to a borrowed `Env`. It shares an `Rc` with the caller's handles,
/// so only the thread that made it may touch it.
struct Tethered {
    model: ManuallyDrop<grb::Model>,
    home: ThreadId,
}

// SAFETY: `model` is reached only after `is_home`, and a reference to its environment cannot leave that thread.
unsafe impl Send for Tethered {}
// SAFETY: as for `Send`.
unsafe impl Sync for Tethered {}

impl Tethered {
    fn is_home(&self) -> bool {
        thread::current().id() == self.home
    }
}

impl Drop for Tethered {
    fn drop(&mut self) {
        // On another thread, leaking it is the only sound choice.
        if self.is_home() {
            // SAFETY: the model is not used again.
            unsafe { ManuallyDrop::drop(&mut self.model) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_thread_gets_its_own_environment_with_the_callers_parameters() {
        let mut env = Env::empty().unwrap();
        env.set(param::OutputFlag, 0).unwrap().set(param::Seed, 7).unwrap();
        env.set(param::Heuristics, 1.0 / 3.0).unwrap().set(param::NodefileDir, "two words".to_owned()).unwrap();
        let setup = Setup::of(&env.start().unwrap()).unwrap();
        assert_eq!(setup.callers().unwrap().get(param::Seed), Ok(7));
        thread::scope(|scope| {
            scope.spawn(|| {
                assert!(setup.callers().is_none());
                let own = setup.recipe.prepare().unwrap().start().unwrap();
                assert_eq!((own.get(param::Seed), own.get(param::Heuristics)), (Ok(7), Ok(1.0 / 3.0)));
                assert_eq!(own.get(param::NodefileDir), Ok("two words".to_owned()));
            });
        });
    }
}
