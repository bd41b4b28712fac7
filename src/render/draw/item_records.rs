//! Each drawn item's record on the device. While a draw list lasts, only those of changed items are made again.

use std::sync::{Arc, Weak};

use bytemuck::Zeroable;
use wgpu::BufferUsages;

use super::item_table::ItemTable;
use super::records::Instance;
use crate::base::Result;
use crate::draw_list::{Batch, DrawList, Plan};
use crate::gpu::{Gpu, Stream};
use crate::scene::{Chunks, Item};

/// More changes than one in so many items are sooner uploaded together.
const ITEMS_PER_PATCH: usize = 100;

type Vector = [u32; 4];

/// Where a batch's records are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// In the item table.
    ByItem,
    /// In the buffer of instances, from this one on, with so many vectors each.
    Instanced { first: usize, stride: usize },
}

struct Written {
    list: Weak<DrawList>,
    items: Chunks<Item>,
    storages: Vec<Storage>,
    first_id: u64,
    result: (wgpu::Buffer, Option<wgpu::TextureView>),
}

pub(super) struct ItemRecords {
    instances: Stream,
    table: ItemTable,
    written: Option<Written>,
}

/// Where the record of this one item goes, and its place in the list; if it is drawn.
fn home(list: &DrawList, storages: &[Storage], item: u32) -> Option<(Storage, usize)> {
    let place = list.place_of(item)?;
    let batch = list.batches.partition_point(|batch| batch.range.end <= place);
    let storage = match *storages.get(batch)? {
        Storage::Instanced { first, stride } => {
            Storage::Instanced { first: first + place - list.batches[batch].range.start, stride }
        }
        Storage::ByItem => Storage::ByItem,
    };
    Some((storage, place))
}

fn record(plan: &Plan, item: u32, place: usize) -> Instance {
    Instance::new(plan, item, &plan.list.keys[item as usize], plan.list.ranks.get(place).copied().unwrap_or_default())
}

fn vectors(record: &Instance, stride: usize) -> &[Vector] {
    &bytemuck::cast_ref::<_, [Vector; 8]>(record)[..stride]
}

impl ItemRecords {
    pub fn new() -> Self {
        Self { instances: Stream::new("instances", BufferUsages::VERTEX), table: ItemTable::default(), written: None }
    }

    /// `storages` has one for each batch. Gives the instances, and the table if any batch reads it.
    pub fn write(
        &mut self,
        gpu: &Gpu,
        plan: &Plan,
        storages: Vec<Storage>,
    ) -> Result<(wgpu::Buffer, Option<wgpu::TextureView>)> {
        let (first_id, items) = (plan.facts.first_id, &plan.pass.items);
        let fits = |written: &Written| {
            (written.list.as_ptr(), &written.storages, written.first_id)
                == (Arc::as_ptr(&plan.list), &storages, first_id)
        };
        let earlier = self
            .written
            .take()
            .filter(fits)
            .and_then(|written| Some((plan.pass.few_changes_since(&written.items)?, written.result)));
        let result = match earlier.filter(|(changed, _)| changed.len() <= items.len() / ITEMS_PER_PATCH) {
            Some((changed, result)) => {
                changed.into_iter().for_each(|item| self.patch(gpu, plan, &storages, item));
                result
            }
            None => self.write_all(gpu, plan, &storages)?,
        };
        // No other list can come again, and its items would only keep their meshes alive.
        let may_last = Arc::strong_count(&plan.list) > 1;
        self.written = may_last.then(|| Written {
            list: Arc::downgrade(&plan.list),
            items: items.clone(),
            storages,
            first_id,
            result: result.clone(),
        });
        Ok(result)
    }

    fn patch(&mut self, gpu: &Gpu, plan: &Plan, storages: &[Storage], item: u32) {
        match home(&plan.list, storages, item) {
            Some((Storage::ByItem, place)) => self.table.patch(gpu, item as usize, record(plan, item, place)),
            Some((Storage::Instanced { first, stride }, place)) => {
                self.instances.patch(gpu, first * stride, vectors(&record(plan, item, place), stride));
            }
            None => {}
        }
    }

    fn write_all(
        &mut self,
        gpu: &Gpu,
        plan: &Plan,
        storages: &[Storage],
    ) -> Result<(wgpu::Buffer, Option<wgpu::TextureView>)> {
        let end = |(batch, storage): (&Batch, &Storage)| match storage {
            Storage::Instanced { first, stride } => (first + batch.range.len()) * stride,
            Storage::ByItem => 0,
        };
        let mut instances = vec![Vector::default(); plan.list.batches.iter().zip(storages).map(end).max().unwrap_or(0)];
        let mut by_item = Vec::new();
        // As they lie in memory, which is twice as fast as in a sorted list's order.
        for item in 0..plan.pass.items.len() as u32 {
            match home(&plan.list, storages, item) {
                Some((Storage::ByItem, place)) => {
                    by_item.resize(plan.pass.items.len(), Instance::zeroed());
                    by_item[item as usize] = record(plan, item, place);
                }
                Some((Storage::Instanced { first, stride }, place)) => {
                    instances[first * stride..][..stride].copy_from_slice(vectors(&record(plan, item, place), stride));
                }
                None => {}
            }
        }
        Ok((self.instances.write(gpu, &instances)?, (!by_item.is_empty()).then(|| self.table.write(gpu, by_item))))
    }
}
