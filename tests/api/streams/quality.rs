//! A summary finds the clusters that all the rows would.

use dhc::{Config, Metric};
use dhc_testkit::streams::{self, shuffles, Order, CAPACITY_FOR_EMBEDDINGS};
use dhc_testkit::suite::{self, mean};
use dhc_testkit::{ari, count, noise_f1, real, shapes, with};

use super::under;

#[test]
fn the_large_sets_score_as_well_as_with_all_their_rows() {
    let Some(folder) = suite::folder_for_test("the streams of the suite") else {
        return;
    };
    let (mut whole, mut streamed) = (Vec::new(), Vec::new());
    for set in streams::large_sets(&folder).unwrap() {
        whole.push(set.automatic_ari(&Config::new()));
        let orders = shuffles().chain([Order::AsStored, Order::ByCluster, Order::Shards]);
        streamed.extend(orders.map(|order| order.ari(&set)));
    }
    let (whole, streamed) = (mean(&whole), mean(&streamed));
    assert!(streamed >= whole - 0.01, "{streamed} against {whole}");
}

#[test]
fn embedded_texts_fall_into_their_topics() {
    let Some(folder) = real::folder_for_test("the stream of embeddings") else {
        return;
    };
    let data = streams::embeddings(&folder).unwrap();
    let ids = |order: Order| order.ids(&data, CAPACITY_FOR_EMBEDDINGS, &under(Metric::Cosine));
    let scores: Vec<_> = shuffles().map(|it| ari(&data.truth, &ids(it))).collect();
    assert!(mean(&scores) >= 0.58, "{scores:?}");
}

#[test]
fn touching_clusters_are_parted_with_sixteen_points_each() {
    let centre = |index: u8| vec![5.0 * f32::from(index % 8), 5.0 * f32::from(index / 8)];
    let data = shapes::blobs_at(1, 40_000, &Vec::from_iter((0..64).map(centre)), 1.0);
    for order in Order::ALL {
        let score = ari(&data.truth, &order.ids(&data, 1024, &Config::new()));
        assert!(score > 0.8, "{order:?}: {score}");
    }
}

#[test]
fn groups_of_three_points_are_not_drawn_together() {
    let data = shapes::separated_blobs(1, 30_000, 300);
    let ids = Order::Shuffled(0).ids(&data, 1024, &Config::new());
    assert!(ari(&data.truth, &ids) > 0.9, "{}", ari(&data.truth, &ids));
}

#[test]
fn lone_clouds_stay_whole() {
    let clouds = streams::lone_clouds();
    let is_whole = |data: &&_| count(&Order::Shuffled(0).ids(data, 1024, &Config::new())) == 1;
    let whole = clouds.iter().filter(is_whole).count();
    assert!(whole >= 23, "{whole} of {}", clouds.len());
}

#[test]
fn a_gaussian_of_many_columns_stays_whole() {
    let is_whole = |&seed: &u64| {
        let data = shapes::gaussian(seed, 20_000, [10, 16][seed as usize % 2]);
        count(&Order::Shuffled(0).ids(&data, 1024, &Config::new())) == 1
    };
    let whole = (0..20).filter(is_whole).count();
    assert!(whole >= 19, "{whole} of 20");
}

#[test]
fn clear_clusters_are_the_same_shuffled_sorted_or_in_shards() {
    for (name, data) in streams::clear_sets() {
        let agreement = streams::least_agreement(&data);
        assert!(agreement >= 0.95, "{name}: {agreement}");
    }
}

#[test]
fn a_far_group_of_25_among_a_million_rows_is_found() {
    for order in Order::ALL {
        assert!(
            streams::finds_far_group(1_000_000, 20.0, order),
            "{order:?}"
        );
    }
}

#[test]
fn a_background_is_noise() {
    let data = shapes::clusters_in_background(1, 4, 5000, 2000, 2);
    let config = with(Config::new(), |config| config.noise = true);
    let ids = Order::Shuffled(0).ids(&data, 1024, &config);
    let f1 = noise_f1(&data.truth, dhc::NOISE, &ids);
    assert!(f1 > 0.8, "{f1}");
}

#[test]
fn places_across_the_date_line_and_around_a_pole_stay_whole() {
    let centres = [vec![0.0, 180.0], vec![0.0, 150.0], vec![-40.0, 10.0]];
    let mut data = shapes::blobs_at(1, 9000, &centres, 1.0);
    for longitude in data.values.iter_mut().skip(1).step_by(2) {
        *longitude -= 360.0 * f32::from(*longitude > 180.0);
    }
    for row in shapes::gaussian(2, 3000, 2).values.chunks(2) {
        data.push(
            &[
                90.0 - row[0].hypot(row[1]),
                row[1].atan2(row[0]).to_degrees(),
            ],
            3,
        );
    }
    let ids = Order::Shuffled(0).ids(&data, 256, &under(Metric::Haversine));
    assert_eq!(ari(&data.truth, &ids), 1.0);
}

#[test]
fn under_the_cosine_metric_lengths_do_not_count() {
    let mut data = shapes::embeddings(1, 10, 400, 32);
    for (row, values) in data.values.chunks_mut(32).enumerate() {
        values
            .iter_mut()
            .for_each(|value| *value *= 1e3_f32.powi(row as i32 % 7 - 3));
    }
    let ids = Order::Shuffled(0).ids(&data, 256, &under(Metric::Cosine));
    assert!(ari(&data.truth, &ids) > 0.95);
}
