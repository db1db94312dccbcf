//! Files that other programs wrote. tests/files/README.md describes them.

use std::path::Path;

use super::repository;
use crate::{Model, Sense};

/// Whether a point of the plant model is feasible, and its value, straight from the formulas.
fn plant([a, b, c, n, y]: [f64; 5], file: &str) -> (bool, f64) {
    let (is_quadratic, has_indicator) = (file.contains("quadratic"), file.contains("indicator"));
    let is_feasible = (0.0..=4.0).contains(&a)
        && b <= -1.0
        && (n >= 0.0 && n.fract() == 0.0)
        && (y == 0.0 || y == 1.0)
        && a + 2.0 * n + 3.0 * y <= 10.5
        && (-2.0..=6.0).contains(&(c - b))
        && a - y == 2.0
        && !(is_quadratic && a * a + a * c + c * c > 30.0)
        && !(has_indicator && y == 1.0 && n > 1.0);
    let constant = if file.starts_with("pulp") || file == "cbc.lp" { 0.0 } else { 7.0 };
    let curved = if is_quadratic { -a * a + a * c - 2.0 * c * c } else { 0.0 };
    (is_feasible, 3.0 * a + 2.0 * b - c + 4.0 * n + 5.0 * y + constant + curved)
}

#[test]
fn every_dialect_has_the_same_feasible_points_and_values() {
    let axes: [&[f64]; 5] = [
        &[1.0, 2.0, 2.5, 3.0, 4.0],
        &[-5.0, -1.0, 0.0],
        &[-7.5, -7.0, -3.0, 1.0, 1.5, 5.0, 5.5],
        &[-1.0, 0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0],
        &[-1.0, 0.0, 0.5, 1.0, 2.0],
    ];
    let paths: Vec<_> = repository("tests/files/plant").read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    assert_eq!(paths.len(), 19);
    for path in paths {
        let (model, file) = (Model::read(&path).unwrap(), path.file_name().unwrap().to_str().unwrap());
        assert_eq!(model.sense == Sense::Minimize, file.starts_with("cbc"), "{file}");
        let mut feasible = 0;
        for mut code in 0..axes.iter().map(|axis| axis.len()).product() {
            let values = axes.map(|axis| (axis[code % axis.len()], code /= axis.len()).0);
            let value_of = |name: &str| match name {
                "Constant" | "ONE_VAR_CONSTANT" => 1.0,
                "Rgfloor" => values[2] - values[1] + 2.0,
                "unused" | "idle" => 0.0,
                _ => values["abcny".find(name).unwrap()],
            };
            let point: Vec<f64> = model.column_names.iter().map(value_of).collect();
            let read = (model.violation(&point).size == 0.0, model.objective_at(&point));
            assert_eq!(read, plant(values, file), "{file} at {values:?}");
            feasible += usize::from(read.0);
        }
        assert!(feasible > 10, "{file}");
    }
}

/// The same figures as tests/format/peers.py takes.
fn figures(model: &Model) -> Vec<f64> {
    let (linear, rows) = (&model.linear, &model.linear.rows);
    let count = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count();
    let counts = [linear.columns(), rows.len(), rows.matrix.nonzeros(), count(&linear.integer), count(&model.semi)];
    let lists = [&linear.cost, &rows.matrix.values, &linear.lower, &linear.upper, &rows.lower, &rows.upper];
    let sums = lists.map(|values| values.iter().map(|value| value.atan()).sum());
    let moment = (0..rows.len()).flat_map(|i| rows.matrix.line(i).map(move |(j, a)| (i, j, a)));
    let moment = moment.map(|(i, j, a)| (i + 1) as f64 * a.abs() * (1.0 + linear.cost[j].abs())).sum();
    counts.map(|count| count as f64).into_iter().chain([model.sense.sign(), model.offset, moment]).chain(sums).collect()
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn public_instances_read_as_highs_reads_them() {
    let folder = std::env::var_os("BENDERS_INSTANCES").unwrap();
    let table = std::fs::read_to_string(repository("tests/files/figures.tsv")).unwrap();
    for line in table.lines().skip(1) {
        let (file, expected) = line.split_once('\t').unwrap();
        let expected: Vec<f64> = expected.split('\t').map(|figure| figure.parse().unwrap()).collect();
        let read = figures(&Model::read(Path::new(&folder).join(file)).unwrap());
        let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs().max(1.0);
        assert!(read.len() == expected.len() && read.iter().zip(&expected).all(is_close), "{file}: {read:?}");
    }
}
