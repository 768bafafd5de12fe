//! Each cluster's size, exemplar, centroid and bounding box.
//!
//! A model's own coordinates are rescaled, and under some metrics cannot be turned back, so the
//! centroids and boxes come from the caller's rows. There is no scratch: until the boxes are
//! written, their room holds the working sums.

use super::members::Member;
use crate::api::config::Metric;
use crate::api::error::{ensure, ErrorKind, Result};
use crate::api::points::Points;
use crate::input::space::Embedded;
use crate::model::format::Section;
use crate::model::Model;
use crate::support::little_endian::f32_at;

/// The arrays that [`Model::summarize`] fills, in the order of the labels. Each may have room for
/// more clusters than there are, and the rest is left alone.
#[derive(Debug)]
pub struct ClusterTable<'a> {
    /// One for each cluster: its rows, or their weight.
    pub sizes: &'a mut [f64],
    /// One for each cluster: a typical row. Of its strongest members, it is the nearest to its
    /// centre under the metric. Without coordinates it is the one with the closest neighbours.
    pub exemplars: &'a mut [usize],
    /// `dim` for each cluster: the weighted mean of its rows, which for haversine is taken on the
    /// globe.
    pub centroids: &'a mut [f64],
    /// 2 × `dim` for each cluster: the least value of each column, then the greatest. Longitudes
    /// are the western and then the eastern edge, so across the date line the first is the greater.
    pub boxes: &'a mut [f64],
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Describes each cluster of the current cut, in the caller's own coordinates. Noise and rows
    /// of weight 0 take no part. On an error `table` is untouched.
    ///
    /// `points` are the rows and weights that the model was fitted on. With `None`, every row
    /// counts once and there are no centroids or boxes. A model that was fitted to a neighbour graph
    /// takes rows of any length.
    ///
    /// ```
    /// let values = [0.0, 1.0, 2.0, 3.0, 4.0, 90.0, 91.0, 92.0, 93.0, 94.0];
    /// let (points, mut config) = (dhc::Points::new(&values, 1), dhc::Config::new());
    /// config.clusters = 2;
    /// let mut scratch = [0; dhc::scratch_bound(10, 1)];
    /// let model = dhc::fit(points, &config, &mut scratch)?;
    ///
    /// let (mut sizes, mut exemplars, mut centroids, mut boxes) = ([0.0; 2], [0; 2], [0.0; 2], [0.0; 4]);
    /// let table = dhc::ClusterTable {
    ///     sizes: &mut sizes,
    ///     exemplars: &mut exemplars,
    ///     centroids: &mut centroids,
    ///     boxes: &mut boxes,
    /// };
    /// model.summarize(Some(points), table)?;
    /// assert_eq!((sizes, boxes), ([5.0; 2], [0.0, 4.0, 90.0, 94.0]));
    /// assert!((centroids[0] - 2.0).abs() < 1e-9 && (centroids[1] - 92.0).abs() < 1e-9);
    /// # Ok::<(), dhc::Error>(())
    /// ```
    pub fn summarize(&self, points: Option<Points<'_>>, table: ClusterTable<'_>) -> Result<()> {
        self.require_hierarchy()?;
        let points = points.as_ref();
        points.map_or(Ok(()), |points| self.check_fitted_rows(points))?;
        let (clusters, dim) = (self.header.clusters, points.map_or(0, Points::dim));
        ensure(
            clusters <= table.sizes.len().min(table.exemplars.len())
                && clusters.saturating_mul(dim) <= table.centroids.len().min(table.boxes.len() / 2),
            ErrorKind::BufferLength,
        )?;
        let sizes = &mut table.sizes[..clusters];
        let centroids = &mut table.centroids[..clusters * dim];
        let boxes = &mut table.boxes[..clusters * 2 * dim];

        sizes.fill(0.0);
        for member in self.members(points) {
            sizes[member.cluster] += member.weight;
        }
        self.find_exemplars(points, sizes, boxes, &mut table.exemplars[..clusters]);
        let Some(points) = points else {
            return Ok(());
        };
        if cfg!(feature = "haversine") && self.header.metric == Metric::Haversine {
            self.locate_on_globe(points, centroids, boxes);
        } else {
            self.locate(points, sizes, centroids, boxes);
        }
        // Promises can make a cluster of rows without weight. Its first row then stands for it.
        for Member { row, cluster, .. } in self.members(None) {
            if table.exemplars[cluster] == usize::MAX {
                table.exemplars[cluster] = row;
                let places = centroids[cluster * dim..][..dim]
                    .iter_mut()
                    .chain(&mut boxes[2 * cluster * dim..][..2 * dim]);
                (places.zip((0..dim).cycle()))
                    .for_each(|(value, column)| *value = points.value(row, column));
            }
        }
        Ok(())
    }

    /// Writes each cluster's mean of `value_of(row, point, axis)`, `dim` values to a cluster.
    fn average(
        &self,
        points: Option<&Points<'_>>,
        sizes: &[f64],
        (means, dim): (&mut [f64], usize),
        value_of: impl Fn(usize, usize, usize) -> f64,
    ) {
        means.fill(0.0);
        for member in self.members(points) {
            // Adding up shares cannot overflow, as adding up the values could.
            let share = member.weight / sizes[member.cluster];
            for (axis, mean) in means[member.cluster * dim..][..dim].iter_mut().enumerate() {
                *mean += share * value_of(member.row, member.point, axis);
            }
        }
    }

    /// `centres` is working room, two values for each of the caller's columns.
    fn find_exemplars(
        &self,
        points: Option<&Points<'_>>,
        sizes: &[f64],
        centres: &mut [f64],
        exemplars: &mut [usize],
    ) {
        let dim = points.map_or(0, |_| self.header.shape.dim);
        let (table, stored) = (self.point_table(), self.section(Section::Coordinates));
        let coordinate = |point: usize, axis: usize| f64::from(f32_at(stored, point * dim + axis));
        self.average(points, sizes, (centres, dim), |_, point, axis| {
            coordinate(point, axis)
        });
        // Lower is better. The last part settles a tie whatever the order of the rows.
        let rank = |point: usize, cluster: usize| {
            let offset = |axis| coordinate(point, axis) - centres[cluster * dim + axis];
            let squared_distance: f64 = (0..dim).map(|axis| offset(axis) * offset(axis)).sum();
            (
                -table.strength(point, 0.0),
                squared_distance,
                table.spacing(point),
                point,
            )
        };
        exemplars.fill(usize::MAX);
        for member in self.members(points) {
            let best = &mut exemplars[member.cluster];
            if *best == usize::MAX
                || rank(member.point, member.cluster) < rank(self.point_of(*best), member.cluster)
            {
                *best = member.row;
            }
        }
    }

    fn locate(&self, points: &Points<'_>, sizes: &[f64], centroids: &mut [f64], boxes: &mut [f64]) {
        let dim = points.dim;
        self.average(Some(points), sizes, (centroids, dim), |row, _, column| {
            points.value(row, column)
        });
        (0..dim).for_each(|column| empty_range(boxes, dim, column));
        for member in self.members(Some(points)) {
            let (low, high) = boxes[member.cluster * 2 * dim..].split_at_mut(dim);
            for (column, (low, high)) in low.iter_mut().zip(high).enumerate() {
                widen(low, high, points.value(member.row, column));
            }
        }
        // Rounding must not put a centroid outside its box, or a constant column off its value.
        for (centroid, bounds) in centroids.chunks_mut(dim).zip(boxes.chunks(2 * dim)) {
            for (column, mean) in centroid.iter_mut().enumerate() {
                *mean = mean.max(bounds[column]).min(bounds[dim + column]);
            }
        }
    }

    fn locate_on_globe(&self, points: &Points<'_>, centroids: &mut [f64], boxes: &mut [f64]) {
        let (latitude, longitude) = (|row| points.value(row, 0), |row| points.value(row, 1));
        boxes.fill(0.0);
        for member in self.members(Some(points)) {
            let position = Embedded::new(points, Metric::Haversine, member.row);
            for (axis, sum) in boxes[member.cluster * 4..][..3].iter_mut().enumerate() {
                *sum += member.weight * position.value(axis);
            }
        }
        for (centroid, sum) in centroids.chunks_mut(2).zip(boxes.chunks(4)) {
            centroid[0] = libm::atan2(sum[2], libm::hypot(sum[0], sum[1])).to_degrees();
            centroid[1] = libm::atan2(sum[1], sum[0]).to_degrees();
        }

        // Two spans of longitude hold the cluster: from the least number to the greatest, and from
        // farthest west of the centroid to farthest east. The narrower one is kept.
        boxes.fill(f64::NAN);
        for member in self.members(Some(points)) {
            let (value, middle) = (longitude(member.row), centroids[member.cluster * 2 + 1]);
            let offset = |value: f64| libm::remainder(value - middle, 360.0);
            if let [least, west, greatest, east, ..] = &mut boxes[member.cluster * 4..] {
                (*least, *greatest) = (least.min(value), greatest.max(value));
                if west.is_nan() || offset(value) < offset(*west) {
                    *west = value;
                }
                if east.is_nan() || offset(value) > offset(*east) {
                    *east = value;
                }
            }
        }
        for (centroid, bounds) in centroids.chunks_mut(2).zip(boxes.chunks_mut(4)) {
            let offset = |value: f64| libm::remainder(value - centroid[1], 360.0);
            let (least, greatest) = (bounds[0], bounds[2]);
            if greatest - least <= offset(bounds[3]) - offset(bounds[1]) {
                (bounds[1], bounds[3]) = (least, greatest);
            }
            // The caller counts longitudes from 0 to 360.
            if greatest > 180.0 && centroid[1] < 0.0 {
                centroid[1] += 360.0;
            }
        }

        empty_range(boxes, 2, 0);
        for member in self.members(Some(points)) {
            if let [south, _, north, ..] = &mut boxes[member.cluster * 4..] {
                widen(south, north, latitude(member.row));
            }
        }
    }
}

/// Starts one column of every box as a range that holds nothing.
fn empty_range(boxes: &mut [f64], dim: usize, column: usize) {
    for bounds in boxes.chunks_mut(2 * dim) {
        (bounds[column], bounds[dim + column]) = (f64::INFINITY, f64::NEG_INFINITY);
    }
}

fn widen(low: &mut f64, high: &mut f64, value: f64) {
    (*low, *high) = (low.min(value), high.max(value));
}
