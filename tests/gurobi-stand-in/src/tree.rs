//! A plain depth-first branch-and-bound that calls back as awkwardly as the manual allows.

use std::ffi::c_int;

use crate::clp::{self, Answer, Tolerances};
use crate::env::Env;
use crate::model::{Column, Row};
use crate::optimize::*;
use crate::*;

struct Node {
    columns: Vec<Column>,
    /// The rows' standings at the parent.
    standings: Vec<c_int>,
    bound: f64,
}

struct Tree<'a> {
    env: &'a Env,
    columns: &'a [Column],
    own_rows: &'a [Row],
    /// The model's own rows, then the lazy ones.
    rows: Vec<Row>,
    caller: Caller,
    open: Vec<Node>,
    /// The bound of the node in hand, and the least of those closed within the gap.
    current: f64,
    closed: f64,
    incumbent: Option<(Vec<f64>, f64)>,
    /// Points to offer before the next node.
    waiting: Vec<Vec<f64>>,
    nodes: f64,
    /// Counts the chances to be awkward, of which every third is taken.
    chances: u32,
}

pub fn search(env: &Env, columns: &[Column], rows: &[Row], caller: Caller) -> Outcome<Solved> {
    let mut tree = Tree {
        env,
        columns,
        own_rows: rows,
        rows: rows.to_vec(),
        caller,
        open: vec![Node { columns: columns.to_vec(), standings: Vec::new(), bound: -INFINITY }],
        current: INFINITY,
        closed: INFINITY,
        incumbent: None,
        waiting: Vec::new(),
        nodes: 0.0,
        chances: env.get("Seed") as u32,
    };
    // The start, and a heuristic's corner that is far from optimal in the continuous columns.
    tree.waiting.extend(columns.iter().map(|column| column.start).collect::<Option<Vec<_>>>());
    tree.waiting.push(columns.iter().map(|column| column.upper.min(column.lower.max(0.0) + 1e3)).collect());
    let status = tree.run()?;
    if status == UNBOUNDED || (status == INFEASIBLE && tree.nodes <= 1.0) {
        return Ok(without_optimum(env, (status == UNBOUNDED).then(Vec::new)));
    }
    let bound = Some(tree.bound());
    Ok(Solved { status, bound, nodes: tree.nodes, values: tree.incumbent.map(|best| best.0), ..Solved::default() })
}

/// Moves the integer columns into their bounds, and says whether any was outside by more than rounding.
fn clamp_integers(columns: &[Column], point: &mut [f64]) -> bool {
    let mut was_outside = false;
    for (column, value) in columns.iter().zip(point).filter(|(column, _)| column.kind == b'I') {
        let inside = value.min(column.upper).max(column.lower);
        was_outside |= (inside - *value).abs() > Tolerances::TIGHTEST.primal;
        *value = inside;
    }
    was_outside
}

impl Tree<'_> {
    fn run(&mut self) -> Outcome<c_int> {
        loop {
            self.call(MIP, None);
            // A request to terminate lets the waiting points through first.
            while let Some(point) = self.waiting.pop() {
                self.heuristic(point);
            }
            if self.best() <= self.env.get("BestObjStop") {
                return Ok(USER_OBJ_LIMIT);
            }
            if !self.open.is_empty() && self.nodes >= self.env.get("NodeLimit") {
                return Ok(NODE_LIMIT);
            }
            let Some(node) = self.open.pop() else { break };
            self.current = node.bound;
            if let Some(status) = self.process(node)? {
                return Ok(status);
            }
            (self.current, self.nodes) = (INFINITY, self.nodes + 1.0);
        }
        Ok(match self.incumbent {
            Some(_) => OPTIMAL,
            None if self.env.get("Cutoff") < INFINITY => CUTOFF,
            None => INFEASIBLE,
        })
    }

    /// Closes or splits a node. A status ends the search.
    fn process(&mut self, mut node: Node) -> Outcome<Option<c_int>> {
        let (caller, mut tolerances) = (self.caller, Tolerances::of(self.env));
        loop {
            if self.prunes(self.current) {
                return Ok(None);
            }
            node.standings.resize(self.rows.len(), 0);
            self.rows.iter_mut().zip(&node.standings).for_each(|(row, &standing)| row.standing = standing);
            let mut point = match clp::solve(&mut node.columns, &mut self.rows, tolerances, &mut || caller.go_on())? {
                Answer::Optimal(vertex) => vertex.values,
                Answer::Stopped => return Ok(Some(INTERRUPTED)),
                Answer::InfeasibleOrUnbounded => {
                    self.call(MIPNODE, None);
                    let is_unbounded = self.nodes == 0.0 && ray(self.columns, &self.rows)?.is_some();
                    return Ok(is_unbounded.then_some(UNBOUNDED));
                }
            };
            // An integer column that is outside its bounds within the tolerance would be branched on for ever.
            if clamp_integers(&node.columns, &mut point) && tolerances.primal > Tolerances::TIGHTEST.primal {
                tolerances.primal = Tolerances::TIGHTEST.primal;
                continue;
            }
            node.standings = self.rows.iter().map(|row| row.standing).collect();
            self.current = objective(self.columns, &point);
            if self.prunes(self.current) {
                return Ok(None);
            }
            let Some(j) = self.most_fractional(&point) else {
                if self.offer(point) {
                    return Ok(None);
                }
                continue;
            };
            let lazy = self.call(MIPNODE, Some(&point));
            if lazy.iter().any(|row| !row.is_ignored(self.columns, &point)) && !self.is_awkward() {
                self.rows.extend(lazy);
                continue;
            }
            let mut children = [(); 2].map(|()| node.columns.clone());
            (children[0][j].upper, children[1][j].lower) = (point[j].floor(), point[j].ceil());
            if point[j] - point[j].floor() < 0.5 {
                children.reverse();
            }
            let bound = self.current;
            self.open.extend(children.map(|columns| Node { columns, standings: node.standings.clone(), bound }));
            return Ok(None);
        }
    }

    fn is_awkward(&mut self) -> bool {
        self.chances += 1;
        self.chances % 3 == 1
    }

    fn best(&self) -> f64 {
        self.incumbent.as_ref().map_or(INFINITY, |best| best.1)
    }

    fn bound(&self) -> f64 {
        self.open.iter().map(|node| node.bound).fold(self.current.min(self.closed).min(self.best()), f64::min)
    }

    fn prunes(&mut self, bound: f64) -> bool {
        let gap = self.env.get("MIPGapAbs").max(self.env.get("MIPGap") * self.best().abs());
        let is_within_gap = self.incumbent.is_some() && bound >= self.best() - gap.max(1e-9);
        if is_within_gap {
            self.closed = self.closed.min(bound);
        }
        is_within_gap || bound > self.env.get("Cutoff")
    }

    fn most_fractional(&self, point: &[f64]) -> Option<usize> {
        let (distance, tolerance) = (|j: usize| (point[j] - point[j].round()).abs(), self.env.get("IntFeasTol"));
        let fractional = (0..point.len()).filter(|&j| self.columns[j].kind == b'I' && distance(j) > tolerance);
        fractional.max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    /// Calls back, and returns the lazy constraints.
    fn call(&mut self, place: c_int, point: Option<&[f64]>) -> Vec<Row> {
        let mut event = Event {
            place,
            point: point.map(<[f64]>::to_vec),
            bound: self.bound(),
            nodes: self.nodes,
            columns: self.columns.len(),
            takes_lazy: self.env.get("LazyConstraints") == 1.0 && self.env.get("ConcurrentMIP") == 1.0,
            ..Event::default()
        };
        self.caller.call(&mut event);
        self.waiting.extend(event.solutions);
        event.lazy
    }

    /// Offers a point that comes from no node. It is checked against the model's own rows alone.
    fn heuristic(&mut self, point: Vec<f64>) {
        let mut columns = self.columns.iter().zip(&point);
        let value = objective(self.columns, &point);
        let tolerance = self.env.get("FeasibilityTol");
        if columns.all(|(column, &value)| (column.lower - tolerance..=column.upper + tolerance).contains(&value))
            && self.most_fractional(&point).is_none()
            && self.own_rows.iter().all(|row| row.holds(&point, tolerance))
            && value < self.best()
            && value <= self.env.get("Cutoff")
        {
            self.offer(point);
        }
    }

    /// Offers a candidate, and says whether it was accepted.
    fn offer(&mut self, point: Vec<f64>) -> bool {
        let inexact = |(column, &value): (&Column, &f64)| {
            if column.kind == b'I' && value < column.upper { value + 1e-12 } else { value }
        };
        let shown: Vec<_> = self.columns.iter().zip(&point).map(inexact).collect();
        let lazy = self.call(MIPSOL, Some(&shown));
        let is_accepted = lazy.iter().all(|row| row.is_ignored(self.columns, &point));
        self.rows.extend(lazy);
        if is_accepted {
            self.incumbent = Some((shown, objective(self.columns, &point)));
        } else if self.is_awkward() {
            // It comes again, although it violates a lazy constraint, and is accepted unless that is repeated.
            self.waiting.push(point);
        }
        is_accepted
    }
}
