//! Each drawn item's record on the device. While a draw list lasts, only those of changed items are made again.

use std::sync::{Arc, Weak};

use bytemuck::Zeroable;
use wgpu::BufferUsages;

use super::item_table::ItemTable;
use super::records::Instance;
use crate::base::Result;
use crate::draw_list::{DrawList, Plan};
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

fn record(plan: &Plan, place: usize) -> Instance {
    let (list, item) = (&plan.list, plan.list.order[place]);
    Instance::new(plan, item, &list.keys[item as usize], list.ranks.get(place).copied().unwrap_or_default())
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
        let (Some(place), batches) = (plan.list.place_of(item), &plan.list.batches) else { return };
        let (batch, record) = (batches.partition_point(|batch| batch.range.end <= place), record(plan, place));
        match storages.get(batch) {
            Some(Storage::ByItem) => self.table.patch(gpu, item as usize, record),
            Some(&Storage::Instanced { first, stride }) => {
                self.instances.patch(
                    gpu,
                    (first + place - batches[batch].range.start) * stride,
                    vectors(&record, stride),
                );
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
        let (mut instances, mut by_item) = (Vec::<Vector>::new(), Vec::new());
        for (batch, storage) in plan.list.batches.iter().zip(storages) {
            if let Storage::Instanced { first, stride } = *storage {
                instances.resize(first * stride, [0; 4]);
                instances.reserve(batch.range.len() * stride);
                batch
                    .range
                    .clone()
                    .for_each(|place| instances.extend_from_slice(vectors(&record(plan, place), stride)));
            } else {
                by_item.resize(plan.pass.items.len(), Instance::zeroed());
                batch.range.clone().for_each(|place| by_item[plan.list.order[place] as usize] = record(plan, place));
            }
        }
        Ok((self.instances.write(gpu, &instances)?, (!by_item.is_empty()).then(|| self.table.write(gpu, by_item))))
    }
}
