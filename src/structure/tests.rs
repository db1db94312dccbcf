//! Partitions of a small facility location model, whose blocks can be read off by hand.

use super::Partition;
use crate::presolve::Problem;
use crate::{Expr, Model};

/// Two sites, and then two shares for each customer. With `has_capacity`, one row holds all shares of the first site.
fn facility(customers: usize, has_capacity: bool) -> Problem {
    let mut model = Model::new();
    let open = [0, 1].map(|site| model.add_binary(format!("open{site}")));
    let mut load = Expr::default();
    for customer in 0..customers {
        let shares = [0, 1].map(|site| model.add_continuous(format!("share{customer}_{site}"), 0.0..));
        model.add_row(format!("demand{customer}"), (shares[0] + shares[1]).geq(1.0));
        for site in 0..2 {
            model.add_row(format!("link{customer}_{site}"), shares[site].leq(open[site]));
        }
        load += shares[0];
    }
    if has_capacity {
        model.add_row("capacity", load.leq(2.0 * open[0]));
    }
    Problem::new(&model).unwrap()
}

/// For each column, 0 for the master or one more than its block.
fn labels(partition: &Partition, problem: &Problem) -> Vec<usize> {
    (0..problem.program.columns()).map(|j| partition.block_of(j).map_or(0, |block| block + 1)).collect()
}

#[test]
fn each_customer_is_a_block_unless_a_capacity_links_them() {
    let (free, linked) = (facility(3, false), facility(3, true));
    assert_eq!(labels(&Partition::automatic(&free), &free), [0, 0, 1, 1, 2, 2, 3, 3]);
    assert_eq!(labels(&Partition::automatic(&linked), &linked), [0, 0, 1, 1, 1, 1, 1, 1]);
}

#[test]
fn continuous_columns_in_the_master_free_the_blocks_that_they_linked() {
    let problem = facility(3, true);
    let is_master = [true, true, true, false, true, false, false, false];
    assert_eq!(labels(&Partition::with_master(&problem, &is_master), &problem), [0, 0, 0, 1, 0, 2, 3, 3]);
}

#[test]
fn a_label_joins_blocks_that_share_no_row() {
    let problem = facility(3, false);
    let partition = Partition::from_labels(&problem, &[0, 0, 7, 7, 4, 4, 7, 7]);
    assert_eq!(labels(&partition, &problem), [0, 0, 1, 1, 2, 2, 1, 1]);
}

#[test]
fn blocks_are_aggregated_in_runs_and_only_if_there_are_many() {
    let aggregated = |customers| {
        let problem = facility(customers, false);
        let mut partition = Partition::automatic(&problem);
        super::aggregate(&mut partition, &problem.program);
        (partition.blocks, labels(&partition, &problem)[..10].to_vec())
    };
    assert_eq!(aggregated(96), (32, vec![0, 0, 1, 1, 1, 1, 1, 1, 2, 2]));
    assert_eq!(aggregated(64).0, 64);
}

#[test]
fn the_one_row_that_links_the_customers_is_found() {
    let mut rows = crate::model::Matrix::default();
    (0..6).for_each(|customer| rows.push([(2 * customer, 1.0), (2 * customer + 1, 1.0)]));
    assert!(super::linking::find(&rows, 12).is_none());
    rows.push((0..6).map(|customer| (2 * customer, 1.0)));
    let linking = super::linking::find(&rows, 12).unwrap();
    assert_eq!((linking.lines, linking.pieces), (vec![6], 6));
}

#[test]
fn a_chain_is_cut_where_it_is_thinnest_and_a_web_not_at_all() {
    // Each link has six rows, all joined in pairs by columns, and two columns lead on to the next link.
    let (links, mut by_column) = (60, crate::model::Matrix::default());
    let mut thin = Vec::new();
    for first in (0..links).map(|link| 6 * link) {
        (0..6).for_each(|a| (0..a).for_each(|b| by_column.push([(first + a, 1.0), (first + b, 1.0)])));
        for k in (0..2).filter(|_| first + 6 < 6 * links) {
            thin.push(by_column.lines());
            by_column.push([(first + k, 1.0), (first + 9 + k, 1.0)]);
        }
    }
    let ends = super::stretches::ends(
        &by_column.transposed(6 * links),
        by_column.lines(),
        [0].into_iter(),
        &Default::default(),
    );
    assert!(ends.len() == 10 && ends.iter().all(|j| thin.contains(j)), "{ends:?}");

    (0..6 * links).for_each(|i| by_column.push([(i, 1.0), ((97 * i + 11) % (6 * links), 1.0)]));
    assert!(
        super::stretches::ends(
            &by_column.transposed(6 * links),
            by_column.lines(),
            [0].into_iter(),
            &Default::default()
        )
        .is_empty()
    );
}
