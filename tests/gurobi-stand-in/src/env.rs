//! Environments and their parameters.

use std::collections::BTreeMap;
use std::ffi::{CString, c_char, c_int};
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;

use crate::licence::Token;
use crate::*;

/// Name, whether it is whole, default, least and greatest value.
const NUMBERS: &[(&str, bool, f64, f64, f64)] = &[
    ("BestBdStop", false, INFINITY, -INFINITY, INFINITY),
    ("BestObjStop", false, -INFINITY, -INFINITY, INFINITY),
    ("ConcurrentJobs", true, 0.0, 0.0, 2e9),
    ("ConcurrentMIP", true, 1.0, 1.0, 64.0),
    ("Crossover", true, -1.0, -1.0, 4.0),
    ("CSQueueTimeout", false, -1.0, -1.0, INFINITY),
    ("Cutoff", false, INFINITY, -INFINITY, INFINITY),
    ("DistributedMIPJobs", true, 0.0, 0.0, 2e9),
    ("DualReductions", true, 1.0, 0.0, 1.0),
    ("FeasibilityTol", false, 1e-6, 1e-9, 1e-2),
    ("Heuristics", false, 0.05, 0.0, 1.0),
    ("InfUnbdInfo", true, 0.0, 0.0, 1.0),
    ("IntFeasTol", false, 1e-5, 1e-9, 0.1),
    ("IterationLimit", false, INFINITY, 0.0, INFINITY),
    ("LazyConstraints", true, 0.0, 0.0, 1.0),
    ("LPWarmStart", true, 1.0, 0.0, 2.0),
    ("Method", true, -1.0, -1.0, 5.0),
    ("MIPGap", false, 1e-4, 0.0, INFINITY),
    ("MIPGapAbs", false, 1e-10, 0.0, INFINITY),
    ("NodeLimit", false, INFINITY, 0.0, INFINITY),
    ("NumericFocus", true, 0.0, 0.0, 3.0),
    ("ObjScale", false, 0.0, -1.0, INFINITY),
    ("OptimalityTol", false, 1e-6, 1e-9, 1e-2),
    ("OutputFlag", true, 1.0, 0.0, 1.0),
    ("Presolve", true, -1.0, -1.0, 2.0),
    ("Seed", true, 0.0, 0.0, 2e9),
    ("SolutionTarget", true, -1.0, -1.0, 1.0),
    ("Threads", true, 0.0, 0.0, 1024.0),
    ("UpdateMode", true, 1.0, 0.0, 1.0),
];

/// The parameters that hold text. Each is empty by default.
const TEXTS: &[&str] = &["LogFile", "NodefileDir", "ResultFile", "SolFiles"];

#[derive(Clone, Default)]
pub struct Env {
    changed: BTreeMap<&'static str, f64>,
    texts: BTreeMap<&'static str, String>,
    message: CString,
    /// It is there once the environment has started. The copies that models get share it.
    pub token: Option<Arc<Token>>,
    /// The thread that is solving. The copies that models get share it.
    pub solving: Arc<Mutex<Option<ThreadId>>>,
}

impl Env {
    pub fn get(&self, name: &str) -> f64 {
        let default = NUMBERS.iter().find(|entry| entry.0 == name).expect("a listed parameter").2;
        self.changed.get(name).copied().unwrap_or(default)
    }

    pub fn text(&self, name: &str) -> &str {
        self.texts.get(name).map_or("", String::as_str)
    }

    /// Keeps the message of an error, and returns its code.
    pub fn code(&mut self, outcome: Outcome) -> c_int {
        let Err(Fault(code, message)) = outcome else { return 0 };
        self.message = CString::new(message).unwrap_or_default();
        code
    }

    fn set(&mut self, name: &str, is_whole: bool, value: f64) -> c_int {
        let outcome = find(name, is_whole).and_then(|(name, least, most)| {
            if !(least..=most).contains(&value) {
                return fault(VALUE_OUT_OF_RANGE, format!("Unable to set parameter {name} to value {value}"));
            }
            self.changed.insert(name, value);
            Ok(())
        });
        self.code(outcome)
    }
}

fn unknown<T>(name: &str) -> Outcome<T> {
    fault(UNKNOWN_PARAMETER, format!("Unknown parameter {name}"))
}

fn find(name: &str, is_whole: bool) -> Outcome<(&'static str, f64, f64)> {
    let entry = NUMBERS.iter().find(|entry| entry.0.eq_ignore_ascii_case(name) && entry.1 == is_whole);
    entry.map_or_else(|| unknown(name), |entry| Ok((entry.0, entry.3, entry.4)))
}

fn find_text(name: &str) -> Outcome<&'static str> {
    TEXTS.iter().copied().find(|known| known.eq_ignore_ascii_case(name)).map_or_else(|| unknown(name), Ok)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBemptyenv(env: *mut *mut Env) -> c_int {
    *env = Box::into_raw(Box::default());
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBemptyenvinternal(env: *mut *mut Env, _major: c_int, _minor: c_int, _patch: c_int) -> c_int {
    GRBemptyenv(env)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBstartenv(env: &mut Env) -> c_int {
    let outcome = Token::take(env.get("CSQueueTimeout")).map(|token| env.token = Some(Arc::new(token)));
    env.code(outcome)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBfreeenv(env: *mut Env) {
    drop(Box::from_raw(env));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBgeterrormsg(env: &Env) -> *const c_char {
    env.message.as_ptr()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBsetintparam(env: &mut Env, name: *const c_char, value: c_int) -> c_int {
    env.set(text(name), true, value.into())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBsetdblparam(env: &mut Env, name: *const c_char, value: f64) -> c_int {
    env.set(text(name), false, value)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBsetstrparam(env: &mut Env, name: *const c_char, value: *const c_char) -> c_int {
    let outcome = find_text(text(name)).map(|name| drop(env.texts.insert(name, text(value).into())));
    env.code(outcome)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBgetintparam(env: &mut Env, name: *const c_char, value: *mut c_int) -> c_int {
    env.code(find(text(name), true).map(|entry| *value = env.get(entry.0) as c_int))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBgetdblparam(env: &mut Env, name: *const c_char, value: *mut f64) -> c_int {
    env.code(find(text(name), false).map(|entry| *value = env.get(entry.0)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBgetstrparam(env: &mut Env, name: *const c_char, value: *mut c_char) -> c_int {
    let found = find_text(text(name)).map(|name| CString::new(env.text(name)).unwrap_or_default());
    env.code(found.map(|found| value.copy_from(found.as_ptr(), found.count_bytes() + 1)))
}

/// The file holds no strings, and the manual promises no number of digits.
#[unsafe(no_mangle)]
unsafe extern "C" fn GRBwriteparams(env: &mut Env, path: *const c_char) -> c_int {
    let lines: String = env.changed.iter().map(|(name, value)| format!("{name}  {value:.3}\n")).collect();
    let written = std::fs::write(text(path), format!("# Parameter settings\n{lines}"));
    env.code(written.or_else(|cause| fault(FILE_WRITE, cause.to_string())))
}
