//! The outlier score: a point's spacing over the usual spacing where it belongs.

use crate::hierarchy::Subcluster;

/// The score above which a point is noise.
pub(crate) const NOISE_LIMIT: f32 = 3.0;

pub(crate) fn set_references(
    subclusters: &mut [Subcluster],
    subcluster_of: &[u32],
    spacing: &[f32],
) {
    subclusters
        .iter_mut()
        .for_each(|subcluster| subcluster.reference_spacing = f32::MAX);
    for (&subcluster, &spacing) in subcluster_of.iter().zip(spacing) {
        let reference = &mut subclusters[subcluster as usize].reference_spacing;
        *reference = reference.min(spacing).max(f32::MIN_POSITIVE);
    }
}
