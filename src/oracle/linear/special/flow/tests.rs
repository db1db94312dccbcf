//! Each answer must carry its own proof: potentials that leave no arc gainful, or nodes that cannot be balanced.

use fastrand::Rng;

use super::{Arc, Balance, Graph};
use crate::stop::Stop;

const SITES: u32 = 4;
const TIE: f64 = 1e-9;

fn graph(customers: u32) -> Graph {
    let is_leaf = Vec::from_iter((0..=SITES + customers).map(|node| (SITES..SITES + customers).contains(&node)));
    let tolerances = vec![TIE; is_leaf.len()];
    Graph::new(is_leaf, tolerances)
}

/// Sites that hold `cover` times the demand, and send what is left to the ground. Returns the supplies.
fn load(graph: &mut Graph, rng: &mut Rng, cover: f64, least_cost: i32) -> Vec<f64> {
    let ground = graph.ground();
    let mut supplies = Vec::from_iter((0..ground).map(|_| -f64::from(rng.u32(0..9))).chain([0.0]));
    let demand = -supplies[SITES as usize..].iter().sum::<f64>();
    graph.clear_arcs();
    for site in 0..SITES {
        supplies[site as usize] = (cover * demand * f64::from(site + 1) / 10.0).ceil();
        graph.push(Arc { tail: site, head: ground, cost: 0.0 }, f64::INFINITY);
        for customer in SITES..ground {
            let capacity = if rng.bool() { f64::INFINITY } else { f64::from(rng.u32(4..9)) };
            graph.push(Arc { tail: site, head: customer, cost: rng.i32(least_cost..30).into() }, capacity);
        }
    }
    graph.supplies.clone_from(&supplies);
    supplies
}

fn check_many(customers: u32, least_cost: i32) {
    let (mut rng, mut graph) = (Rng::with_seed(customers.into()), graph(customers));
    for cover in [1.5, 1.0, 0.5, 4.0, 1.1, 1.0] {
        let mut supplies = load(&mut graph, &mut rng, cover, least_cost);
        let real = graph.arcs.len();
        match graph.balance(15.0, TIE, &Stop::default()).unwrap() {
            Balance::Reached => {
                for ((arc, &flow), &capacity) in graph.arcs[..real].iter().zip(&graph.flows).zip(&graph.capacities) {
                    let reduced = arc.reduced_cost(|node| graph.potentials[node as usize]);
                    assert!((0.0..=capacity).contains(&flow), "{arc:?} carries {flow} of {capacity}");
                    assert!(flow == 0.0 || reduced < 1e-6, "{arc:?} carries {flow} at a loss of {reduced}");
                    assert!(flow == capacity || reduced > -1e-6, "{arc:?} has room, at a loss of {reduced}");
                    supplies[arc.tail as usize] -= flow;
                    supplies[arc.head as usize] += flow;
                }
                assert!(supplies[..graph.ground() as usize].iter().all(|left| left.abs() < 1e-6));
            }
            Balance::Impossible(nodes, is_supply) => {
                let is_inside = |node: u32| nodes.binary_search(&node).is_ok();
                let helps = |arc: &Arc| is_inside(arc.tail) == is_supply && is_inside(arc.head) != is_supply;
                let arcs = graph.arcs[..real].iter().zip(&graph.capacities);
                let room: f64 = arcs.filter(|(arc, _)| helps(arc)).map(|(_, capacity)| capacity).sum();
                let supply: f64 = nodes.iter().map(|&node| supplies[node as usize]).sum();
                assert!(room < if is_supply { supply } else { -supply }, "room of {room} for {supply}");
                graph.potentials.fill(0.0);
            }
            Balance::Undecided => panic!("undecided with {customers} customers and a cover of {cover}"),
        }
    }
}

#[test]
fn a_network_is_balanced_with_no_sample_with_one_and_with_a_sample_of_that() {
    for (customers, samples) in [(40, 0), (400, 1), (3000, 2)] {
        let graph = graph(customers);
        let graphs = std::iter::successors(Some(&graph), |graph| graph.sample.as_ref().map(|sample| &sample.graph));
        assert_eq!(graphs.count(), 1 + samples);
        check_many(customers, 0);
    }
}

#[test]
fn gainful_arcs_with_no_limit_do_not_pass_for_an_endless_cycle() {
    [5, 40, 400].into_iter().for_each(|customers| check_many(customers, -30));
}

#[test]
fn an_endless_cycle_is_left_undecided() {
    let mut graph = Graph::new(vec![false; 3], vec![TIE; 3]);
    graph.supplies = vec![0.0; 3];
    graph.push(Arc { tail: 0, head: 1, cost: 1.0 }, f64::INFINITY);
    graph.push(Arc { tail: 1, head: 0, cost: -2.0 }, f64::INFINITY);
    assert!(matches!(graph.balance(1.0, TIE, &Stop::default()), Ok(Balance::Undecided)));
}
