//! Gives a model that was fitted with evened weights the sizes of the true ones.

use super::summary::Summary;
use crate::ecs::Join;
use crate::hierarchy::{Subcluster, OUTLIER_BIT};
use crate::lanes::lesser;
use crate::model::format::Section;
use crate::model::Model;
use crate::support::little_endian::{record_at, set_record, u32_at};

/// The model must be cut again, so that `min_cluster_size` goes by those.
pub(super) fn restore(model: &mut Model<&mut [u8]>, summary: &Summary<'_>) {
    let leaves = model.summary().subclusters;
    (0..leaves).for_each(|leaf| set_leaf_size(model, leaf, 0.0));
    for row in 0..summary.len() {
        let word = u32_at(
            model.section(Section::SubclusterOfPoint),
            model.point_of(row),
        );
        let leaf = (word & !OUTLIER_BIT) as usize;
        let size = add(model.subcluster(leaf).size, summary.weight(row));
        set_leaf_size(model, leaf, size);
    }
    for index in 0..leaves.saturating_sub(1) {
        let join_at = |index| record_at::<Join>(model.section(Section::Joins), index);
        let mut join = join_at(index);
        join.sizes = join
            .children
            .map(|child| match (child as usize).checked_sub(leaves) {
                Some(below) => add(join_at(below).sizes[0], join_at(below).sizes[1]),
                None => model.subcluster(child as usize).size,
            });
        set_record(
            &mut model.bytes[model.layout.range(Section::Joins)],
            index,
            join,
        );
    }
}

fn add(a: f32, b: f32) -> f32 {
    lesser(a + b, f32::MAX)
}

fn set_leaf_size(model: &mut Model<&mut [u8]>, leaf: usize, size: f32) {
    let resized = Subcluster {
        size,
        ..model.subcluster(leaf)
    };
    let section = model.layout.range(Section::Subclusters);
    set_record(&mut model.bytes[section], leaf, resized);
}
