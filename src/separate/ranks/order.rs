//! One rank's part of a task, and its answer. Block `k` is the block `k / ranks` of rank `k % ranks`.

use std::sync::Arc;

use super::wire::{In, Out, SharedPoint, Wire};
use crate::block::{Certificate, CutKind};
use crate::model::Program;
use crate::oracle::Goal;
use crate::separate::{Executor, Reply, Task};
use crate::stop::{Flow, Halt};
use crate::{Error, Result};

/// A [`Task`] that owns its arguments, for one rank's blocks alone.
pub(super) enum Part {
    Floor(Box<Program>),
    Evaluate(Arc<[f64]>, Option<Vec<f64>>, Goal),
    Complete(Vec<f64>),
    Follow(Vec<f64>),
    Restate(Vec<Vec<(CutKind, Certificate)>>),
    Fingerprint,
}

pub(super) enum Order {
    /// Check that the rank has split the same model in the same way, by this hash.
    Confirm(u64),
    /// On these of the rank's own blocks.
    Perform(Part, Vec<u32>),
    /// The solve is over.
    End,
    /// There will be no other.
    Leave,
}

fn every<T: Clone>(all: &[T], rank: usize, ranks: usize) -> Vec<T> {
    all.iter().skip(rank).step_by(ranks).cloned().collect()
}

impl Part {
    pub fn of(task: Task<'_>, rank: usize, ranks: usize) -> Self {
        match task {
            Task::Floor(master) => Self::Floor(master.clone().into()),
            Task::Evaluate { point, estimates, goal } => {
                Self::Evaluate(point.clone(), estimates.map(|all| every(all, rank, ranks)), goal)
            }
            Task::Complete(point) => Self::Complete(point.to_vec()),
            Task::Follow(ray) => Self::Follow(ray.to_vec()),
            Task::Restate(certificates) => Self::Restate(every(certificates, rank, ranks)),
            Task::Fingerprint => Self::Fingerprint,
        }
    }

    pub fn perform(&self, blocks: &[u32], executor: &mut dyn Executor) -> Flow<Vec<Reply>> {
        let task = match self {
            Self::Floor(master) => Task::Floor(master),
            Self::Evaluate(point, estimates, goal) => {
                Task::Evaluate { point, estimates: estimates.as_deref(), goal: *goal }
            }
            Self::Complete(point) => Task::Complete(point),
            Self::Follow(ray) => Task::Follow(ray),
            Self::Restate(certificates) => Task::Restate(certificates),
            Self::Fingerprint => Task::Fingerprint,
        };
        executor.run(task, &blocks.iter().map(|&block| block as usize).collect::<Vec<_>>())
    }

    pub fn point(&self) -> SharedPoint<'_> {
        if let Self::Evaluate(point, ..) = self { Some(point) } else { None }
    }
}

fn garbled() -> Error {
    Error::solver("a message between ranks makes no sense; all must run the same build of the program")
}

impl Order {
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Out(Vec::new(), None);
        let mut put = |code: u8, body: &dyn Fn(&mut Out<'_>)| {
            code.put(&mut out);
            body(&mut out);
        };
        match self {
            Self::Confirm(digest) => put(0, &|out| digest.put(out)),
            Self::End => put(1, &|_| ()),
            Self::Leave => put(2, &|_| ()),
            Self::Perform(part, blocks) => {
                match part {
                    Part::Floor(master) => put(3, &|out| master.put(out)),
                    Part::Evaluate(point, estimates, goal) => {
                        put(4, &|out| (point.clone(), (estimates.clone(), *goal)).put(out))
                    }
                    Part::Complete(point) => put(5, &|out| point.put(out)),
                    Part::Follow(ray) => put(6, &|out| ray.put(out)),
                    Part::Restate(certificates) => put(7, &|out| certificates.put(out)),
                    Part::Fingerprint => put(8, &|_| ()),
                }
                blocks.put(&mut out);
            }
        }
        out.0
    }

    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let read = |input: &mut In<'_>| {
            let part = match u8::get(input)? {
                0 => return Wire::get(input).map(Self::Confirm),
                1 => return Some(Self::End),
                2 => return Some(Self::Leave),
                3 => Part::Floor(Box::new(Wire::get(input)?)),
                4 => Part::Evaluate(Wire::get(input)?, Wire::get(input)?, Wire::get(input)?),
                5 => Part::Complete(Wire::get(input)?),
                6 => Part::Follow(Wire::get(input)?),
                7 => Part::Restate(Wire::get(input)?),
                8 => Part::Fingerprint,
                _ => return None,
            };
            Some(Self::Perform(part, Wire::get(input)?))
        };
        read(&mut In(bytes, None)).ok_or_else(garbled)
    }
}

pub(super) fn encode_answer(answer: Flow<Vec<Reply>>, point: SharedPoint<'_>) -> Vec<u8> {
    let mut out = Out(Vec::new(), point);
    match answer {
        Ok(replies) => (Some(replies), None),
        Err(Halt::Stopped) => (None, None),
        Err(Halt::Failed(error)) => (None, Some(error)),
    }
    .put(&mut out);
    out.0
}

/// The answer of `rank`, which was asked about `count` blocks.
pub(super) fn decode_answer(bytes: &[u8], point: SharedPoint<'_>, rank: usize, count: usize) -> Flow<Vec<Reply>> {
    match <(Option<Vec<Reply>>, Option<Error>)>::get(&mut In(bytes, point)) {
        Some((Some(replies), None)) if replies.len() == count => Ok(replies),
        Some((None, None)) => Err(Halt::Stopped),
        Some((None, Some(error))) => Err(Error::new(error.kind(), format!("rank {rank}: {error}")).into()),
        _ => Err(garbled().into()),
    }
}
