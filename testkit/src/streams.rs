//! Streams that own their memory, and the measures that `docs/streams.md` gives for them.

use std::io;
use std::path::Path;

use dhc::{Config, Contents, FarPoints, Hooks, Model, Stream};

use crate::shapes::{self, permutation};
use crate::suite::{self, ari_without_noise, Set};
use crate::{ari, Data};

pub type Owned = Stream<Vec<u64>>;

/// The capacity of every measure but that of the embeddings.
pub const CAPACITY: usize = 1024;
pub const CAPACITY_FOR_EMBEDDINGS: usize = 4096;
const LEAST_ROWS: usize = 5000;

pub fn start(capacity: usize, dim: usize, half_life: u64, config: &Config) -> Owned {
    let words = vec![u64::MAX; dhc::stream_words(capacity, dim, config).unwrap()];
    Stream::new(words, capacity, dim, half_life, config).unwrap()
}

pub fn of(data: &Data, capacity: usize, config: &Config) -> Owned {
    let mut stream = start(capacity, data.dim, 0, config);
    stream.add(data.points()).unwrap();
    stream
}

pub fn try_fit(stream: &mut Owned, config: &Config) -> Result<Model<Vec<u8>>, dhc::Error> {
    let mut scratch = vec![0xA5; dhc::scratch_size(stream.capacity(), stream.dim(), config)?];
    let model = stream.fit(config, 0.0, Hooks::new(), &mut scratch)?;
    Model::open(model.export_owned(Contents::Everything)?)
}

/// Fits the stream, and gives each row of `data` its lasting id or -1.
pub fn fitted_ids(stream: &mut Owned, config: &Config, data: &Data) -> Vec<i32> {
    let (model, mut labels) = (try_fit(stream, config).unwrap(), vec![0; data.rows()]);
    model
        .predict(data.points(), FarPoints::Nearest, &mut labels)
        .unwrap();
    let id = |label| usize::try_from(label).map_or(dhc::NOISE, |label| stream.ids()[label] as i32);
    labels.into_iter().map(id).collect()
}

/// How the rows reach a stream.
#[derive(Clone, Copy, Debug)]
pub enum Order {
    AsStored,
    Shuffled(u64),
    ByCluster,
    /// Sorted by cluster, cut into eight, summarised apart and merged.
    Shards,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::Shuffled(0), Self::ByCluster, Self::Shards];

    pub fn stream(self, data: &Data, capacity: usize, config: &Config) -> Owned {
        let (seed, shards) = match self {
            Self::AsStored => return of(data, capacity, config),
            Self::Shuffled(seed) => (seed, 1),
            Self::ByCluster => (0, 1),
            Self::Shards => (0, 8),
        };
        let mut rows = permutation(seed, data.rows());
        if !matches!(self, Self::Shuffled(_)) {
            rows.sort_by_key(|&row| data.truth[row]);
        }
        let parts = rows.chunks(rows.len().div_ceil(shards));
        let streams = parts.map(|part| of(&data.select(part.iter().copied()), capacity, config));
        let merge = |mut all: Owned, shard| {
            all.merge(&shard).unwrap();
            all
        };
        streams.reduce(merge).unwrap()
    }

    /// The id that each row gets from a fit at the end.
    pub fn ids(self, data: &Data, capacity: usize, config: &Config) -> Vec<i32> {
        fitted_ids(&mut self.stream(data, capacity, config), config, data)
    }

    /// The best ARI over the set's labellings.
    pub fn ari(self, set: &Set) -> f64 {
        let found = self.ids(&set.data, CAPACITY, &Config::new());
        let scores = set
            .labellings
            .iter()
            .map(|truth| ari_without_noise(truth, &found));
        scores.fold(f64::MIN, f64::max)
    }
}

/// One set can swing by half with the order, so a figure for shuffled rows is the mean over these.
pub fn shuffles() -> impl Iterator<Item = Order> {
    (0..5).map(Order::Shuffled)
}

/// The sets of the suite that have 5,000 rows or more.
pub fn large_sets(folder: &Path) -> io::Result<Vec<Set>> {
    let names = suite::names(folder)?;
    let sets = names.iter().map(|name| Set::load(folder, name));
    let mut sets = sets.collect::<io::Result<Vec<_>>>()?;
    sets.retain(|set| set.data.rows() >= LEAST_ROWS);
    Ok(sets)
}

/// The embedded texts in `large/` of the real data: half floats, with labels of 16 bits.
pub fn embeddings(real_folder: &Path) -> io::Result<Data> {
    let values = read_npy(&real_folder.join("large/clinc_all.npy"), "<f2")?;
    let labels = read_npy(&real_folder.join("large/clinc_all.labels.npy"), "<i2")?;
    // A half's bits, moved to where a float has them, are 2^112 times too small.
    let widen = |&bits: &u16| {
        let (sign, rest) = (u32::from(bits) >> 15, u32::from(bits) & 0x7FFF);
        f32::from_bits(sign << 31 | rest << 13) * 2f32.powi(112)
    };
    Ok(Data {
        dim: values.len() / labels.len().max(1),
        values: values.iter().map(widen).collect(),
        truth: labels.into_iter().map(i32::from).collect(),
    })
}

fn read_npy(path: &Path, element: &str) -> io::Result<Vec<u16>> {
    let bytes = std::fs::read(path).map_err(|error| suite::naming(path, error))?;
    let start = bytes
        .iter()
        .position(|&byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    let header = String::from_utf8_lossy(&bytes[..start]);
    if !header.contains(&format!("'{element}', 'fortran_order': False")) {
        return Err(suite::naming(
            path,
            format!("is not a NumPy array of {element} in rows"),
        ));
    }
    let numbers = bytes[start..].chunks_exact(2);
    Ok(numbers
        .map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
        .collect())
}

/// Sets whose clusters are beyond doubt.
pub fn clear_sets() -> [(&'static str, Data); 5] {
    [
        ("16 blobs", shapes::separated_blobs(1, 100_000, 16)),
        ("2 moons", shapes::moons(1, 50_000)),
        ("3 rings", shapes::rings(1, 50_000, 3, 0.05)),
        ("30 blobs in 8-D", shapes::thirty_blobs(1, 30_000, 8)),
        ("30 voices in 64-D", shapes::embeddings(1, 30, 300, 64)),
    ]
}

/// Twelve boxes and twelve Gaussians of 30,000 rows.
pub fn lone_clouds() -> Vec<Data> {
    let pair = |seed: u64| {
        let dim = [2, 3, 10][seed as usize % 3];
        [shapes::uniform, shapes::gaussian].map(|make| make(seed, 30_000, dim))
    };
    (0..12).flat_map(pair).collect()
}

/// The lowest ARI between any two of the truth and the three orders.
pub fn least_agreement(data: &Data) -> f64 {
    let mut all = Vec::from(Order::ALL.map(|order| order.ids(data, CAPACITY, &Config::new())));
    all.push(data.truth.clone());
    let pairs = all.iter().flat_map(|a| all.iter().map(move |b| ari(a, b)));
    pairs.fold(1.0, f64::min)
}

/// Whether 25 rows that lie `gap` deviations from the nearest of nine blobs get an id of their own.
pub fn finds_far_group(rows: usize, gap: f32, order: Order) -> bool {
    let (mut data, group) = (
        shapes::separated_blobs(1, rows, 9),
        shapes::blobs_at(2, 25, &[vec![-gap, 0.0]], 1.0),
    );
    let mut asked = data.select(0..5000);
    asked.append(&group, 9);
    data.append(&group, 9);
    let config = Config::new();
    let ids = fitted_ids(&mut order.stream(&data, CAPACITY, &config), &config, &asked);
    let (others, own) = ids.split_at(5000);
    own.iter().all(|&id| id == own[0]) && !others.contains(&own[0])
}
