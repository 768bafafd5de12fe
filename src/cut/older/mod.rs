//! The rules of earlier format versions, by which stored models keep their answers.

mod version_1;
mod version_2;
mod version_3;

use super::Rules;
use crate::{api::config::Method, model::format::Header};

/// None if today's rules hold for this model.
pub(super) fn rules_of(header: &Header) -> Option<Rules> {
    match (header.method, header.version) {
        (Method::Adaptive, 1) => Some(version_1::choose),
        (Method::Adaptive, 2) => Some(version_2::choose),
        (Method::Adaptive, 3) => Some(version_3::choose),
        _ => None,
    }
}
