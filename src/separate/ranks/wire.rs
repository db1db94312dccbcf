//! Values as bytes, little-endian, with the length before each list.

use std::sync::Arc;

use crate::block::{Certificate, Cut, CutKind};
use crate::model::Program;
use crate::oracle::{Goal, Value};
use crate::separate::Reply;
use crate::{Error, ErrorKind};

/// Both ends know the point of the task in hand, so the certificates that hold it do not carry it.
pub(super) type SharedPoint<'a> = Option<&'a Arc<[f64]>>;

pub(super) struct Out<'a>(pub Vec<u8>, pub SharedPoint<'a>);

pub(super) struct In<'a>(pub &'a [u8], pub SharedPoint<'a>);

pub(super) trait Wire: Sized {
    fn put(&self, out: &mut Out<'_>);

    /// Returns `None` if the bytes are not such a value.
    fn get(input: &mut In<'_>) -> Option<Self>;
}

macro_rules! numbers {
    ($($number:ty),*) => {
        $(impl Wire for $number {
            fn put(&self, out: &mut Out<'_>) {
                out.0.extend(self.to_le_bytes());
            }

            fn get(input: &mut In<'_>) -> Option<Self> {
                let (bytes, rest) = input.0.split_first_chunk()?;
                input.0 = rest;
                Some(Self::from_le_bytes(*bytes))
            }
        })*
    };
}

numbers!(u8, u32, u64, f64);

/// A value that is one of a list goes as its place there. One that is not listed goes as the first.
macro_rules! choices {
    ($($type:ty: $all:expr;)*) => {
        $(impl Wire for $type {
            fn put(&self, out: &mut Out<'_>) {
                ($all.iter().position(|other| other == self).unwrap_or(0) as u8).put(out);
            }

            fn get(input: &mut In<'_>) -> Option<Self> {
                $all.get(usize::from(u8::get(input)?)).copied()
            }
        })*
    };
}

choices! {
    bool: [false, true];
    CutKind: [CutKind::Optimality, CutKind::Feasibility];
    ErrorKind: [ErrorKind::Solver, ErrorKind::Io, ErrorKind::Parse, ErrorKind::Model, ErrorKind::Unsupported,
        ErrorKind::Options, ErrorKind::Licence, ErrorKind::Callback];
}

/// A struct goes as the fields named, and any others come back as in the value given.
macro_rules! fields {
    ($type:ident { $($field:ident),* $(, ..$rest:expr)? }) => {
        impl Wire for $type {
            fn put(&self, out: &mut Out<'_>) {
                $(self.$field.put(out);)*
            }

            fn get(input: &mut In<'_>) -> Option<Self> {
                Some(Self { $($field: Wire::get(input)?,)* $(..$rest)? })
            }
        }
    };
}

// A floor depends on no row of the master, and the receiver knows each cut's block.
fields!(Program { lower, upper, cost, integer, ..Program::default() });
fields!(Cut { kind, constant, terms, certificate, ..Cut::impossible() });
fields!(Certificate { multipliers, point });
fields!(Reply { value, cuts, columns, fingerprint, extra_work });

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, out: &mut Out<'_>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn get(input: &mut In<'_>) -> Option<Self> {
        Some((A::get(input)?, B::get(input)?))
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Out<'_>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn get(input: &mut In<'_>) -> Option<Self> {
        if bool::get(input)? { T::get(input).map(Some) } else { Some(None) }
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Out<'_>) {
        (self.len() as u32).put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn get(input: &mut In<'_>) -> Option<Self> {
        (0..u32::get(input)?).map(|_| T::get(input)).collect()
    }
}

impl Wire for Arc<[f64]> {
    fn put(&self, out: &mut Out<'_>) {
        let is_known = out.1.is_some_and(|known| Arc::ptr_eq(known, self));
        (!is_known).then(|| self.to_vec()).put(out);
    }

    fn get(input: &mut In<'_>) -> Option<Self> {
        Option::<Vec<f64>>::get(input)?.map(Into::into).or_else(|| input.1.cloned())
    }
}

impl Wire for Goal {
    fn put(&self, out: &mut Out<'_>) {
        let code: u8 = match self {
            Self::Explore => 0,
            Self::Separate => 1,
            Self::Candidate => 2,
            Self::Exact => 3,
            Self::Cost => 4,
        };
        code.put(out);
    }

    fn get(input: &mut In<'_>) -> Option<Self> {
        [Self::Explore, Self::Separate, Self::Candidate, Self::Exact, Self::Cost]
            .get(usize::from(u8::get(input)?))
            .copied()
    }
}

impl Wire for Value {
    fn put(&self, out: &mut Out<'_>) {
        match *self {
            Self::Exact(cost) => (0u8, cost),
            Self::AtLeast(cost) => (1, cost),
            Self::Infeasible => (2, 0.0),
            Self::Unbounded => (3, 0.0),
        }
        .put(out);
    }

    fn get(input: &mut In<'_>) -> Option<Self> {
        let (code, cost) = <(u8, f64)>::get(input)?;
        [Self::Exact(cost), Self::AtLeast(cost), Self::Infeasible, Self::Unbounded].get(usize::from(code)).copied()
    }
}

impl Wire for Error {
    fn put(&self, out: &mut Out<'_>) {
        (self.kind(), self.to_string().into_bytes()).put(out);
    }

    fn get(input: &mut In<'_>) -> Option<Self> {
        let (kind, text) = <(ErrorKind, Vec<u8>)>::get(input)?;
        Some(Self::new(kind, String::from_utf8(text).ok()?))
    }
}
