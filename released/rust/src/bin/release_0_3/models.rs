//! Levels, ranges for the count and predicted strengths, which need no feature.

use dhc::{Config, Error, ErrorKind, FarPoints, Level, Model, Points, MAX_LEVELS, NOISE};

use crate::{groups, has_the_groups, ROWS};

const _: [(); 5] = [(); MAX_LEVELS];

pub fn run() -> Result<(), Error> {
    levels()?;
    ranges()?;
    strengths()
}

fn fit(rows: &[f32], config: &Config) -> Result<Model<Vec<u8>>, Error> {
    let points = Points::new(rows, 2);
    let mut scratch = vec![0; dhc::scratch_size(points.len(), 2, config)?];
    Model::open(dhc::fit(points, config, &mut scratch)?.as_bytes().to_vec())
}

fn levels() -> Result<(), Error> {
    let mut config = Config::new();
    let mut model = fit(&groups(ROWS, 0.0), &config)?;
    let is_crowded: bool = model.summary().is_crowded;
    assert!(has_the_groups(&model) && !is_crowded);
    let levels: Vec<Level> = model.levels()?.collect();
    assert!(levels.len() <= MAX_LEVELS && levels[0].clusters == 3_usize);
    for level in levels {
        assert_eq!(model.cut(&config)?.clusters, level.clusters);
        assert!((0.0..=1_f32).contains(&level.quality));
        config.level += 1;
    }
    assert_eq!(model.cut(&config), Err(ErrorKind::BadLevel.into()));
    Ok(())
}

fn range(least: usize, most: usize) -> Config {
    let mut config = Config::new();
    (config.min_clusters, config.max_clusters) = (least, most);
    config
}

fn ranges() -> Result<(), Error> {
    let rows = groups(ROWS, 0.0);
    let mut model = fit(&rows, &range(2, 6))?;
    assert!(has_the_groups(&model));
    assert_eq!(model.cut(&range(0, 2))?.clusters, 2);
    assert_eq!(model.cut(&range(0, 1))?.clusters, 1);
    assert_eq!(model.cut(&range(3, 2)), Err(ErrorKind::BadRange.into()));
    assert!((5..=7).contains(&fit(&rows, &range(5, 7))?.summary().clusters));
    Ok(())
}

fn strengths() -> Result<(), Error> {
    let model = fit(&groups(ROWS, 0.0), &Config::new())?;
    let queries = Points::new(&[30.0, 30.0, 60.0, 80.0], 2);
    let (mut labels, mut strengths) = ([0_i32; 2], [0_f32; 2]);
    let () =
        model.predict_with_strengths(queries, FarPoints::Nearest, &mut labels, &mut strengths)?;
    assert_eq!(labels, [1, 2]);
    assert!(strengths[0] > 0.25 && strengths[0] <= 1.0);
    assert!(strengths[1] > 0.0 && strengths[1] < 0.25);
    model.predict_with_strengths(queries, FarPoints::Noise, &mut labels, &mut strengths)?;
    assert_eq!((labels, strengths[1]), ([1, NOISE], 0.0));

    let with_a_stray = [groups(ROWS, 0.0), vec![60.0, 80.0]].concat();
    let mut scores = [0.0; ROWS + 1];
    fit(&with_a_stray, &Config::new())?.outlier_scores(&mut scores)?;
    assert!(scores[ROWS] > 4.0);
    Ok(())
}
