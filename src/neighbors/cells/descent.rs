//! Takes a batch of queries down through the layers: the nearest members in one layer are the cells
//! to visit in the next.
//!
//! The visits are sorted by cell, so that a cell is fetched once for all its visitors. Each query
//! sees its nearest cell first and then the others by number, whatever else is in its batch.

use super::layer::Layer;
use super::scan::{key, Lists, QueryCodes, Scan, Target, VACANT};
use crate::lanes::wide::{squared_distance, Keys, WideKernel, WideLanes, BLOCK, QUERIES};
use crate::lanes::{prefetch, CACHE_LINE, WIDTH};
use crate::runtime::scratch::Arena;

/// A layer to search, and how many of its members to keep.
#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    pub target: Target<'a>,
    pub wanted: usize,
}

/// The most that a descent needs room for.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    /// At most 2^16.
    pub queries: usize,
    pub wanted: usize,
    pub cells: usize,
    pub dim: usize,
}

pub(super) struct Workspace<'a> {
    /// The vectors to search for.
    pub queries: &'a mut [u32],
    /// The cell that holds each query, if it is to be visited first.
    pub homes: &'a mut [u32],
    keys: &'a mut [Keys],
    /// The queries that visit each cell, as 16 bits.
    visitors: &'a mut [[u8; 2]],
    /// Where each cell's visitors end: first those to whom it is nearest, then the others.
    ends: &'a mut [u32],
    codes: &'a mut QueryCodes,
}

impl<'a> Workspace<'a> {
    pub fn carve(arena: &mut Arena<'a>, capacity: Capacity) -> Self {
        let Capacity {
            queries,
            wanted,
            cells,
            dim,
        } = capacity;
        Self {
            keys: arena.take_aligned(queries * wanted.div_ceil(WIDTH), CACHE_LINE),
            codes: arena.take_table(QUERIES, dim.div_ceil(BLOCK)),
            queries: arena.take(queries),
            homes: arena.take(queries),
            visitors: arena.take_table(queries, wanted),
            ends: arena.take_table(2, cells),
        }
    }

    /// What the last level kept for a query, nearest first.
    pub fn found(&self, query: usize, wanted: usize) -> &[u64] {
        &self.keys[query * wanted.div_ceil(WIDTH)..].as_flattened()[..wanted]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Route<'a> {
    /// The first has one cell. The members of each are the cells of the next.
    pub levels: &'a [Level<'a>],
    /// What the queries are indices of.
    pub vectors: &'a [f32],
    /// Whether the queries are members of the last layer. Then each visits its home, and its list
    /// ends up with true distances to members, in place of estimates to places.
    pub is_final: bool,
    /// Such a query visits no more cells once those before have this many blocks.
    pub most_blocks: usize,
}

/// Leaves each query's list in the workspace.
pub(super) struct Descent<'a> {
    pub route: Route<'a>,
    pub count: usize,
    pub workspace: Workspace<'a>,
}

impl WideKernel for Descent<'_> {
    #[inline(always)]
    fn run<W: WideLanes>(mut self) {
        let Route {
            levels, is_final, ..
        } = self.route;
        self.visit_root();
        // One district leaves nothing to choose.
        let levels = match levels {
            [_, districts, ..] if districts.target.layer.cells == 1 => &levels[1..],
            _ => levels,
        };
        for (depth, &level) in levels.iter().enumerate() {
            self.visit::<W>(level);
            if let Some(below) = levels.get(depth + 1) {
                self.look_up_members(level);
                if is_final && depth + 2 == levels.len() {
                    self.drop_far_cells(level.wanted, below.target.layer);
                    self.put_homes_first(level.wanted);
                }
                self.sort_visits(level.wanted, below.target.layer.cells);
            } else if is_final {
                self.look_up_members(level);
                self.measure::<W>(level);
            }
        }
    }
}

impl Descent<'_> {
    fn visit_root(&mut self) {
        for (query, visitor) in self.workspace.visitors[..self.count].iter_mut().enumerate() {
            *visitor = (query as u16).to_ne_bytes();
        }
        self.workspace.ends[..2].fill(self.count as u32);
    }

    /// Replaces each key that a level left with the member in its place.
    fn look_up_members(&mut self, Level { target, wanted }: Level<'_>) {
        for list in self
            .workspace
            .keys
            .chunks_mut(wanted.div_ceil(WIDTH))
            .take(self.count)
        {
            let list = &mut list.as_flattened_mut()[..wanted];
            for key in list.iter_mut().take_while(|key| **key != VACANT) {
                *key = target.layer.members[*key as u32 as usize].into();
            }
        }
    }

    fn drop_far_cells(&mut self, wanted: usize, layer: &Layer<'_>) {
        let lists = self.workspace.keys.chunks_mut(wanted.div_ceil(WIDTH));
        for list in lists.take(self.count) {
            let mut blocks = 0;
            for cell in &mut list.as_flattened_mut()[..wanted] {
                if blocks >= self.route.most_blocks {
                    *cell = VACANT;
                } else if *cell != VACANT {
                    blocks += layer.blocks_of(*cell as usize).len();
                }
            }
        }
    }

    /// Puts each query's home at the front of its cells, even if others are nearer.
    fn put_homes_first(&mut self, wanted: usize) {
        let lists = self.workspace.keys.chunks_mut(wanted.div_ceil(WIDTH));
        for (list, &home) in lists.zip(&self.workspace.homes[..self.count]) {
            let (list, home) = (&mut list.as_flattened_mut()[..wanted], u64::from(home));
            let place = list.iter().position(|&cell| cell == home || cell == VACANT);
            list[place.unwrap_or(wanted - 1)] = list[0];
            list[0] = home;
        }
    }

    /// A counting sort.
    fn sort_visits(&mut self, wanted: usize, cells: usize) {
        let Workspace {
            keys,
            visitors,
            ends,
            ..
        } = &mut self.workspace;
        let lists = || keys.chunks(wanted.div_ceil(WIDTH)).take(self.count);
        let turns = |list: &'_ [Keys], take: &mut dyn FnMut(usize)| {
            let list = &list.as_flattened()[..wanted];
            take(list[0] as usize);
            for &cell in list[1..].iter().take_while(|&&cell| cell != VACANT) {
                take(cells + cell as usize);
            }
        };
        let ends = &mut ends[..2 * cells];
        ends.fill(0);
        lists().for_each(|list| turns(list, &mut |turn| ends[turn] += 1));
        let mut start = 0;
        for end in ends.iter_mut() {
            (*end, start) = (start, start + *end);
        }
        for (query, list) in lists().enumerate() {
            turns(list, &mut |turn| {
                visitors[ends[turn] as usize] = (query as u16).to_ne_bytes();
                ends[turn] += 1;
            });
        }
    }

    #[inline(always)]
    fn visit<W: WideLanes>(&mut self, Level { target, wanted }: Level<'_>) {
        let Workspace {
            queries,
            keys,
            visitors,
            ends,
            codes,
            ..
        } = &mut self.workspace;
        let (dim, cells) = (target.layer.dim, target.layer.cells);
        let parts = wanted.div_ceil(WIDTH);
        keys[..self.count * parts].fill([VACANT; WIDTH]);
        let mut lists = Lists {
            keys,
            parts,
            wanted,
        };
        let visitors = &visitors[..ends[2 * cells - 1] as usize];
        let query_at = |visit: usize| usize::from(u16::from_ne_bytes(visitors[visit]));
        let vector = |query: usize| &self.route.vectors[queries[query] as usize * dim..][..dim];
        let mut next = 0;
        for (cell, &end) in (0..cells).chain(0..cells).zip(ends.iter()) {
            while next < end as usize {
                let count = QUERIES.min(end as usize - next);
                let tile = core::array::from_fn(|turn| query_at(next + turn.min(count - 1)));
                next += count;
                for visit in next..visitors.len().min(next + QUERIES) {
                    prefetch(vector(query_at(visit)));
                }
                let scan = Scan {
                    target,
                    cell,
                    count,
                    queries: tile.map(vector),
                    lists: tile,
                };
                scan.run::<W>(codes, &mut lists);
            }
        }
    }

    /// Sorts each list of members by true distance. The query itself drops out.
    #[inline(always)]
    fn measure<W: WideLanes>(&mut self, Level { target, wanted }: Level<'_>) {
        let (dim, parts) = (target.layer.dim, wanted.div_ceil(WIDTH));
        let vector = |index: u64| &self.route.vectors[index as usize * dim..][..dim];
        for (turn, &query) in self.workspace.queries[..self.count].iter().enumerate() {
            let lists = &mut self.workspace.keys[turn * parts..self.count * parts];
            let (list, later) = lists.split_at_mut(parts);
            for &member in later.as_flattened().iter().take(wanted) {
                if member != VACANT {
                    prefetch(&vector(member)[..1]);
                }
            }
            let mut members = [0; super::MAX_K + super::SPARE_CANDIDATES];
            let mut count = 0;
            for &member in &list.as_flattened()[..wanted] {
                members[count] = member;
                count += usize::from(member != VACANT && member != query.into());
            }
            list.fill([VACANT; WIDTH]);
            for (rank, &member) in members[..count].iter().enumerate() {
                if let Some(&later) = members[..count].get(rank + 2) {
                    prefetch(vector(later));
                }
                let distance = squared_distance::<W>(vector(query.into()), vector(member));
                W::insert(list, key(distance, member as u32));
            }
        }
    }
}
