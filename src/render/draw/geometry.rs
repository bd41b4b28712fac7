//! Meshes on the device: one pair of buffers each, or many small ones merged.

use std::ops::Range;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;
use wgpu::BufferUsages;

use super::packing::{Packed, largest_buffer_bytes, pack, stride};
use crate::base::{Diagnostic, Result};
use crate::draw_list::{DrawList, is_small};
use crate::gpu::{Gpu, Stream};
use crate::scene::{Item, MeshData, Pass};
use crate::shader::VertexLayout;

/// The buffers of one draw call.
#[derive(Clone)]
pub(super) struct Geometry {
    pub vertices: wgpu::Buffer,
    /// For a merged draw, each vertex's item.
    pub items: Option<wgpu::Buffer>,
    pub indices: wgpu::Buffer,
    pub range: Range<u32>,
}

/// A weak handle keeps the mesh's address from being reused, and tells when the mesh is gone.
#[derive(Default)]
pub(super) struct GeometryCache {
    single: FxHashMap<(usize, VertexLayout), (Weak<MeshData>, Geometry)>,
    /// By the address of a mesh's lineage.
    changing: FxHashMap<(usize, VertexLayout), Changing>,
    /// Counts the draw lists.
    turn: u64,
}

/// The latest version of a mesh that changes.
struct Changing {
    lineage: Weak<()>,
    vertices: Stream,
    indices: Stream,
    /// That version, and the last draw list that used it.
    held: Option<(Weak<MeshData>, Geometry, u64)>,
}

/// The small meshes of one pass.
#[derive(Default)]
pub(super) struct MergedGeometry {
    pools: FxHashMap<VertexLayout, Pool>,
}

/// A copy of every small item of one layout. Moving an item leaves it alone, and reordering changes only the indices.
struct Pool {
    /// For each item, its mesh and its part of `indices`.
    members: Vec<Option<(Weak<MeshData>, Range<usize>)>>,
    indices: Vec<u32>,
    vertices: wgpu::Buffer,
    items: wgpu::Buffer,
    ordered: Stream,
    /// The draw list whose order that holds, and the geometry of its batches.
    serves: Option<(Weak<DrawList>, Vec<Geometry>)>,
}

impl GeometryCache {
    pub fn sweep(&mut self) {
        self.single.retain(|_, (mesh, _)| mesh.strong_count() > 0);
        self.changing.retain(|_, changing| changing.lineage.strong_count() > 0);
    }

    /// The geometry of each of the list's batches.
    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        small: &mut MergedGeometry,
        pass: &Pass,
        list: &Arc<DrawList>,
    ) -> Result<Vec<Geometry>> {
        small.pools.retain(|_, pool| pool.members.iter().flatten().any(|(mesh, _)| mesh.strong_count() > 0));
        self.turn += 1;
        let mut merged = FxHashMap::<VertexLayout, std::vec::IntoIter<Geometry>>::default();
        let mut found = Vec::with_capacity(list.batches.len());
        for batch in &list.batches {
            let layout = batch.key.layout;
            if !batch.merged {
                found.push(self.single(gpu, &pass.items[list.order[batch.range.start] as usize], layout)?);
                continue;
            }
            if let std::collections::hash_map::Entry::Vacant(entry) = merged.entry(layout) {
                entry.insert(small.prepare(gpu, pass, list, layout)?.into_iter());
            }
            found.extend(merged.get_mut(&layout).and_then(Iterator::next));
        }
        Ok(found)
    }

    fn single(&mut self, gpu: &Gpu, item: &Item, layout: VertexLayout) -> Result<Geometry> {
        let key = (Arc::as_ptr(&item.mesh) as usize, layout);
        if let Some((_, geometry)) = self.single.get(&key) {
            return Ok(geometry.clone());
        }
        if let Some(lineage) = &item.mesh.lineage
            && let Some(geometry) = self.changed(gpu, item, lineage, layout)?
        {
            return Ok(geometry);
        }
        let packed = packed(gpu, item, layout)?;
        let geometry = Geometry {
            vertices: gpu.upload("vertices", &packed.floats, BufferUsages::VERTEX)?,
            items: None,
            indices: gpu.upload("indices", &packed.indices, BufferUsages::INDEX)?,
            range: 0..packed.indices.len() as u32,
        };
        self.single.insert(key, (Arc::downgrade(&item.mesh), geometry.clone()));
        Ok(geometry)
    }

    /// None if this draw list uses another version too.
    fn changed(&mut self, gpu: &Gpu, item: &Item, lineage: &Arc<()>, layout: VertexLayout) -> Result<Option<Geometry>> {
        let changing = self.changing.entry((Arc::as_ptr(lineage).addr(), layout)).or_insert_with(|| Changing {
            lineage: Arc::downgrade(lineage),
            vertices: Stream::new("changing vertices", BufferUsages::VERTEX),
            indices: Stream::new("changing indices", BufferUsages::INDEX),
            held: None,
        });
        let geometry = match &changing.held {
            Some((mesh, geometry, _)) if mesh.as_ptr() == Arc::as_ptr(&item.mesh) => geometry.clone(),
            Some((.., turn)) if *turn == self.turn => return Ok(None),
            _ => {
                let Packed { floats, indices } = packed(gpu, item, layout)?;
                Geometry {
                    vertices: changing.vertices.write(gpu, &floats)?,
                    items: None,
                    indices: changing.indices.write(gpu, &indices)?,
                    range: 0..indices.len() as u32,
                }
            }
        };
        changing.held = Some((Arc::downgrade(&item.mesh), geometry.clone(), self.turn));
        Ok(Some(geometry))
    }
}

fn packed(gpu: &Gpu, item: &Item, layout: VertexLayout) -> Result<Packed> {
    let place = |error: Diagnostic| error.within("this mesh is too large").at(item.label.made_at.clone());
    gpu.check_buffer_size(largest_buffer_bytes(&item.mesh, layout)).map_err(place)?;
    let mut packed = Packed::default();
    pack(gpu, &item.mesh, layout, &mut packed);
    Ok(packed)
}

impl MergedGeometry {
    /// The geometry of each merged batch of this layout.
    fn prepare(&mut self, gpu: &Gpu, pass: &Pass, list: &Arc<DrawList>, layout: VertexLayout) -> Result<Vec<Geometry>> {
        let served = self.pools.get(&layout).and_then(|pool| pool.serves.as_ref());
        if let Some((_, found)) = served.filter(|(served, _)| served.as_ptr() == Arc::as_ptr(list)) {
            return Ok(found.clone());
        }
        let batches = || list.batches.iter().filter(|batch| batch.merged && batch.key.layout == layout);
        let mut needed = batches().flat_map(|batch| &list.order[batch.range.clone()]);
        let mut pool = match self.pools.remove(&layout) {
            Some(pool) if needed.all(|item| pool.part(pass, *item).is_some()) => pool,
            _ => Pool::new(gpu, pass, list, layout)?,
        };
        let (mut ordered, mut ranges) = (Vec::<u32>::new(), Vec::new());
        for batch in batches() {
            let start = ordered.len() as u32;
            for item in &list.order[batch.range.clone()] {
                ordered.extend(pool.part(pass, *item).unwrap_or_default());
            }
            ranges.push(start..ordered.len() as u32);
        }
        let indices = pool.ordered.write(gpu, &ordered)?;
        let geometry = |range| Geometry {
            vertices: pool.vertices.clone(),
            items: Some(pool.items.clone()),
            indices: indices.clone(),
            range,
        };
        let found = Vec::from_iter(ranges.into_iter().map(geometry));
        pool.serves = Some((Arc::downgrade(list), found.clone()));
        self.pools.insert(layout, pool);
        Ok(found)
    }
}

impl Pool {
    fn new(gpu: &Gpu, pass: &Pass, list: &DrawList, layout: VertexLayout) -> Result<Self> {
        let (mut all, mut one, mut owners) = (Packed::default(), Packed::default(), Vec::<u32>::new());
        let mut add = |index: usize, item: &Item| {
            pack(gpu, &item.mesh, layout, &mut one);
            let (base, start) = (owners.len() as u32, all.indices.len());
            all.floats.extend(&one.floats);
            all.indices.extend(one.indices.iter().map(|index| base + index));
            owners.resize(all.floats.len() / stride(layout), index as u32);
            (Arc::downgrade(&item.mesh), start..all.indices.len())
        };
        let items = pass.items.iter().zip(&list.keys).enumerate();
        let members = items
            .map(|(index, (item, key))| (key.layout == layout && is_small(item)).then(|| add(index, item)))
            .collect();
        Ok(Self {
            members,
            indices: all.indices,
            vertices: gpu.upload("merged vertices", &all.floats, BufferUsages::VERTEX)?,
            items: gpu.upload("merged vertices' items", &owners, BufferUsages::VERTEX)?,
            ordered: Stream::new("merged indices", BufferUsages::INDEX),
            serves: None,
        })
    }

    fn part(&self, pass: &Pass, item: u32) -> Option<&[u32]> {
        let (mesh, range) = self.members.get(item as usize)?.as_ref()?;
        (mesh.as_ptr() == Arc::as_ptr(&pass.items[item as usize].mesh)).then(|| &self.indices[range.clone()])
    }
}

/// Whether the pools for this pass would stay within what a device binds and memory reasonably holds.
pub(in crate::render) fn merging_fits(gpu: &Gpu, pass: &Pass) -> bool {
    let indices: usize = pass.items.iter().filter(|item| is_small(item)).map(|item| item.mesh.indices.len()).sum();
    let rows = pass.items.len().div_ceil(super::item_table::RECORDS_PER_ROW);
    rows <= gpu.limits.max_texture_dimension_2d as usize && indices <= 16_000_000
}
