//! Times a taught fit and its questions, as ratios to a plain fit of the same million 2-D rows.

use std::time::Instant;

use dhc::{Config, Hooks, Known, Points};
use dhc_testkit::shapes;

const ROWS: usize = 1_000_000;
const TOLD: usize = 10_000;

/// The least of three runs, in seconds, and the last result.
fn time<T>(mut run: impl FnMut() -> T) -> (f64, T) {
    let runs = [(); 3].map(|()| {
        let start = Instant::now();
        let result = run();
        (start.elapsed().as_secs_f64(), result)
    });
    let least = runs.iter().map(|run| run.0).fold(f64::MAX, f64::min);
    let [.., (_, result)] = runs;
    (least, result)
}

fn main() {
    let data = shapes::thirty_blobs(0, ROWS, 2);
    let fit = |points: Points<'_>| dhc::fit_owned(points, &Config::new(), Hooks::new()).unwrap();
    let (plain, _) = time(|| fit(data.points()));
    println!("a plain fit: {plain:.2} s");

    let order = shapes::permutation(1, ROWS);
    let at_random = Vec::from_iter(
        shapes::permutation(2, ROWS)
            .iter()
            .map(|&row| data.truth[row]),
    );
    for (name, truth) in [
        ("true answers", &data.truth),
        ("random answers", &at_random),
    ] {
        let mut labels = vec![-1; ROWS];
        order[..TOLD]
            .iter()
            .for_each(|&row| labels[row] = truth[row]);
        let pairs = order[TOLD..].chunks(2).map(|pair| [pair[0], pair[1]]);
        let [same, different] = [true, false].map(|are_same| {
            let chosen = pairs
                .clone()
                .filter(|&[a, b]| (truth[a] == truth[b]) == are_same);
            Vec::from_iter(chosen.take(TOLD / 2))
        });
        let known = Known::new().with_labels(&labels);
        let known = known.with_must_link(&same).with_cannot_link(&different);
        let (taught, model) = time(|| fit(data.points().with_known(&known)));
        let (asking, _) = time(|| model.questions_owned(5).unwrap());
        let [taught, asking] = [taught / plain, asking / plain];
        println!("{name}: the fit takes {taught:.2} of that, and five questions {asking:.3}");
    }
}
