//! The one error type. Infeasibility and limits are statuses, never errors.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be opened, read or written.
    Io,
    /// A file's content is malformed.
    Parse,
    /// The model is invalid: it holds a NaN, say, or a variable of another model.
    Model,
    /// The model is valid, but uses something that this crate cannot solve.
    Unsupported,
    /// An option does not fit the model, another option, or the features built in.
    Options,
    /// The solver has no valid licence.
    Licence,
    /// The solver failed.
    Solver,
    /// The caller's own code, called during the solve, failed or panicked.
    Callback,
}

/// Bad input or a solver failure, with its cause and, for a file, its place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{place}{message}")]
pub struct Error {
    kind: ErrorKind,
    place: Place,
    message: String,
}

#[derive(Clone, Debug, Default)]
struct Place {
    path: Option<PathBuf>,
    line: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}, line {line}: ", path.display()),
            (Some(path), None) => write!(f, "{}: ", path.display()),
            (None, Some(line)) => write!(f, "line {line}: "),
            (None, None) => Ok(()),
        }
    }
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault, if one is.
    pub fn path(&self) -> Option<&Path> {
        self.place.path.as_deref()
    }

    /// The line at fault, counted from 1, if one is.
    pub fn line(&self) -> Option<usize> {
        self.place.line
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, place: Place::default(), message: message.into() }
    }

    pub(crate) fn io(path: &Path, action: &str, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {cause}")).in_file(path)
    }

    pub(crate) fn parse(line: usize, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Parse, message).at_line(line)
    }

    pub(crate) fn model(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Model, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn options(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Options, message)
    }

    pub(crate) fn solver(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Solver, message)
    }

    /// Names the file, unless a more exact one is already named.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.place.path.get_or_insert_with(|| path.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.place.line = Some(line);
        self
    }
}

/// Runs `code` and turns a panic in it into an error, so that none unwinds into a solver or out of a solve.
pub(crate) fn catch_panic<T>(what: &str, code: impl FnOnce() -> T) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(code)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Error::new(ErrorKind::Callback, format!("{what} panicked: {}", text.unwrap_or("no message")))
    })
}
