//! Neighbour graphs with padding, repeats, one-way edges and extreme distances, and their fits.

use dhc::ffi::*;
use dhc::{Contents, ErrorKind, NOISE};

use crate::choices::{stretch, Choices};
use crate::clusters::summarize;
use crate::known::Promises;
use crate::model::{count_noise, Model};
use crate::{assert_ok, blank, renumbered, rows, settings};

#[derive(Debug)]
struct Graph {
    indices: Vec<i32>,
    distances: Vec<f32>,
    weights: Option<Vec<f32>>,
    k: usize,
}

impl Graph {
    fn new(choices: &mut Choices<'_>) -> Self {
        let (n, k) = (choices.below(200), choices.among(&[5, 1, 2, 17, 40]));
        let (span, padding) = (choices.below(n.max(1)) + 1, choices.below(8));
        let palette: &[f32] = choices.among(&[
            &[1.0, 2.0, 0.25, 0.7, 1.5, 30.0][..],
            &[1.0],
            &[0.0, -4e-7, -0.0, 1.0],
            &[0.0, 1e-45, 1e-30, 1.0, 1e30, f32::MAX, f32::INFINITY],
        ]);
        let noise = stretch(choices.byte().into(), 3 * n * k);
        let noise = &mut Choices(&noise);
        // Rows link within blocks of `span`, so that the graph has several parts.
        let mut index = |entry: usize| match entry / k / span * span + noise.below(span) {
            other if other < n && noise.below(8) >= padding => other as i32,
            _ => -1,
        };
        let mut graph = Self {
            indices: (0..n * k).map(&mut index).collect(),
            distances: (0..n * k).map(|_| noise.among(palette)).collect(),
            weights: choices
                .one_in(3)
                .then(|| rows::weights(choices.byte(), choices.byte(), n)),
            k,
        };
        while n > 0 && !choices.is_spent() {
            let entry = choices.below(n) * k + choices.below(k);
            match choices.byte() {
                255 => graph.indices[entry] = i32::from_le_bytes(choices.bytes()),
                254 => graph.distances[entry] = f32::from_le_bytes(choices.bytes()),
                other => graph.indices[entry] = (usize::from(other) % n) as i32,
            }
        }
        graph
    }

    fn rows(&self) -> usize {
        self.indices.len() / self.k
    }

    fn weight(&self, row: usize) -> f32 {
        self.weights.as_ref().map_or(1.0, |weights| weights[row])
    }

    /// The errors that a row deserves. Entries that name the row itself or -1 are not read.
    fn faults(&self, row: usize) -> Vec<dhc_status> {
        let fault = |entry: usize| {
            let (index, distance) = (self.indices[entry], self.distances[entry]);
            // SciPy pads with the number of rows, at an infinite distance.
            let end = self.rows() as i32 + i32::from(distance == f32::INFINITY);
            match index {
                _ if index == -1 || index == row as i32 => None,
                _ if !(0..end).contains(&index) => Some(ErrorKind::BadNeighborIndex),
                _ if distance >= -1e-5 => None,
                _ => Some(ErrorKind::BadNeighborDistance),
            }
        };
        let faults = (row * self.k..(row + 1) * self.k).filter_map(fault);
        faults.map(|kind| kind as dhc_status).collect()
    }

    fn takes_part(&self, row: usize) -> bool {
        self.weight(row) > 0.0 && self.faults(row).is_empty()
    }

    fn deserves(&self, status: dhc_status, row: usize, config: &dhc_config) -> bool {
        let is = |kind: ErrorKind| status == kind as dhc_status;
        if is(ErrorKind::BadNeighborIndex) || is(ErrorKind::BadNeighborDistance) {
            config.skip_invalid_rows == 0 && self.faults(row).contains(&status)
        } else if is(ErrorKind::Similarities) {
            let entries =
                || (row * self.k..(row + 1) * self.k).filter(|&it| self.indices[it] != -1);
            let is_largest = |own: usize| {
                let above = |it: usize| {
                    self.distances[it].is_finite() && self.distances[it] > self.distances[own]
                };
                self.indices[own] == row as i32 && !entries().any(above)
            };
            entries().any(is_largest)
        } else if is(ErrorKind::BadWeight) {
            !(0.0..f32::INFINITY).contains(&self.weight(row))
        } else if is(ErrorKind::ZeroWeights) {
            !(0..self.rows()).any(|row| self.takes_part(row))
        } else if is(ErrorKind::TooFewPoints) {
            config.clusters | config.min_clusters > 0
        } else {
            settings::is_contradiction(status, config)
        }
    }

    fn check_labels(&self, model: &Model, config: &dhc_config, result: &dhc_result) {
        let labels = model.labels();
        assert_eq!(labels, renumbered(labels.iter().copied()));
        assert_eq!(result.noise_rows, count_noise(&labels));
        assert!(config.clusters == 0 || config.clusters as usize == result.clusters);
        let takes_part = Vec::from_iter((0..self.rows()).map(|row| self.takes_part(row)));
        for (entry, (&other, &distance)) in self.indices.iter().zip(&self.distances).enumerate() {
            let row = entry / self.k;
            assert!(labels[row] != NOISE || config.noise == 1 || !takes_part[row]);
            let is_joined = config.join_distance > 0.0 && distance <= config.join_distance;
            if is_joined && other >= 0 && takes_part[row] && takes_part[other as usize] {
                assert_eq!(
                    labels[row], labels[other as usize],
                    "row {row} is joined to {other}"
                );
            }
        }
    }
}

/// Fits a graph made of the choices that are left, and cuts it again by `recut`.
pub fn check(
    mut config: dhc_config,
    recut: &dhc_config,
    (offset, dirt): (usize, u8),
    promises: &[u8],
    choices: &mut Choices<'_>,
) {
    (config.metric, config.greedy_distance) = (0, 0);
    let graph = Graph::new(choices);
    if std::env::var_os("DHC_FUZZ_SHOW").is_some() {
        eprintln!(
            "{}\nthen {}\n{graph:?}",
            settings::describe(&config),
            settings::describe(recut)
        );
    }
    let narrow = dhc_graph {
        indices: graph.indices.as_ptr().cast(),
        distances: graph.distances.as_ptr(),
        n: graph.rows(),
        k: graph.k,
        weights: graph.weights.as_ref().map_or(std::ptr::null(), Vec::as_ptr),
        ..blank!(dhc_graph)
    };
    let (mut size, mut result) = (0, blank!(dhc_result));
    // SAFETY: both pointers are references.
    if unsafe { dhc_graph_scratch_size(narrow.n, narrow.k, &config, &mut size) } != DHC_OK {
        return;
    }
    if !promises.is_empty() {
        return Promises::new(narrow.n, promises).check(&config, recut, |config, result| {
            // SAFETY: the graph's arrays and the promises are alive.
            assert_ok(unsafe { dhc_graph_scratch_size(narrow.n, narrow.k, config, &mut size) });
            // SAFETY: likewise.
            Model::fit_by((size, offset, dirt), |start, size, view| unsafe {
                dhc_fit_graph(&narrow, config, start, size, view, result)
            })
        });
    }
    let mut fit = |described: &dhc_graph, scratch| {
        // SAFETY: the graph's arrays are alive.
        Model::fit_by(scratch, |start, size, view| unsafe {
            dhc_fit_graph(described, &config, start, size, view, &mut result)
        })
    };
    let mut model = match fit(&narrow, (size, offset, dirt)) {
        Ok(model) => model,
        Err(status) => {
            let is_deserved = graph.deserves(status, result.bad_row, &config);
            return assert!(is_deserved, "refused with {status}");
        }
    };
    let indices: Vec<i64> = graph.indices.iter().map(|&index| index.into()).collect();
    let wide = dhc_graph {
        indices: indices.as_ptr().cast(),
        index_type: IndexType::I64 as u32,
        ..narrow
    };
    let twin = fit(&wide, (size, offset + 3, !dirt)).unwrap();
    assert!(
        twin.bytes() == model.bytes(),
        "the indices' type or the scratch changed the model"
    );

    graph.check_labels(&model, &config, &result);
    assert!(model.outlier_scores().iter().all(|&score| score >= 0.0));
    model.strengths();
    model.merges();
    assert!(model.suggest(Some(&narrow)).unwrap().is_normal());
    // SAFETY: there are no points.
    unsafe { summarize(&model, None) }.unwrap();
    assert!(model.copy(Contents::Everything).bytes() == model.bytes());
    if let Ok(result) = model.cut(recut) {
        graph.check_labels(&model, recut, &result);
    }
}
