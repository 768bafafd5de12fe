//! Files that declare their columns. Each reader turns its format into CSV and a schema, so that
//! choosing columns, checking cells and writing rows work as for any other table.

pub mod arff;
mod conversion;
pub mod npy;
pub mod pcd;
mod pcd_header;
pub mod ply;
mod ply_header;
mod scalar;
pub mod word2vec;
