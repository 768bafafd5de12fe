//! What a model knows of each distinct point, under its current cut.

use core::mem::offset_of;

use super::format::{Header, Section};
use super::{Model, NOISE};
use crate::api::error::Result;
use crate::hierarchy::{Standing, Subcluster, OUTLIER_BIT};
use crate::support::little_endian::{f32_at, u32_at, WORD};

pub(crate) struct PointTable<'a> {
    spacing: &'a [u8],
    subcluster_of: &'a [u8],
    subclusters: &'a [u8],
    marks_noise: bool,
    pub version: u32,
    pub noise_limit: f32,
}

impl<'a> PointTable<'a> {
    pub fn new(
        header: &Header,
        spacing: &'a [u8],
        subcluster_of: &'a [u8],
        subclusters: &'a [u8],
    ) -> Self {
        Self {
            spacing,
            subcluster_of,
            subclusters,
            marks_noise: header.marks_noise,
            version: header.version,
            noise_limit: header.noise_limit,
        }
    }

    pub fn subcluster(&self, point: usize) -> usize {
        (u32_at(self.subcluster_of, point) & !OUTLIER_BIT) as usize
    }

    fn field(&self, subcluster: usize, offset: usize) -> u32 {
        u32_at(
            self.subclusters,
            (subcluster * size_of::<Subcluster>() + offset) / WORD,
        )
    }

    pub fn standing(&self, subcluster: usize) -> Standing {
        Standing::from_word(self.field(subcluster, offset_of!(Subcluster, standing)))
    }

    pub fn spacing(&self, point: usize) -> f32 {
        f32_at(self.spacing, point)
    }

    pub fn reference_spacing(&self, point: usize) -> f32 {
        f32::from_bits(self.field(
            self.subcluster(point),
            offset_of!(Subcluster, reference_spacing),
        ))
    }

    pub fn is_outlier(&self, point: usize) -> bool {
        match self.version {
            1 => self.spacing(point) / self.reference_spacing(point) > self.noise_limit,
            _ => u32_at(self.subcluster_of, point) & OUTLIER_BIT != 0,
        }
    }

    pub fn is_noise(&self, point: usize) -> bool {
        self.marks_noise
            && match self.standing(self.subcluster(point)) {
                Standing::Ordinary => self.is_outlier(point),
                Standing::Spared => false,
                Standing::Dropped => true,
            }
    }

    pub fn label(&self, point: usize) -> i32 {
        if self.is_noise(point) {
            NOISE
        } else {
            self.field(self.subcluster(point), offset_of!(Subcluster, label)) as i32
        }
    }
}

impl<B: AsRef<[u8]>> Model<B> {
    /// Writes the label of each row that it was fitted on.
    pub fn labels(&self, labels: &mut [i32]) -> Result<()> {
        let table = self.point_table();
        self.write_rows(labels, NOISE, |point| table.label(point))
    }

    pub(crate) fn point_table(&self) -> PointTable<'_> {
        PointTable::new(
            &self.header,
            self.section(Section::Spacing),
            self.section(Section::SubclusterOfPoint),
            self.section(Section::Subclusters),
        )
    }
}
