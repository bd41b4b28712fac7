//! The numbers in a glTF file's buffers.

use gltf::accessor::{DataType, Item, Iter};
use serde_json::Value;

use super::json::index;
use crate::base::{Limit, Result, bail};

#[derive(Clone, Copy)]
pub(super) struct Buffers<'a> {
    pub document: &'a gltf::Document,
    pub buffers: &'a [Vec<u8>],
    pub limits: &'a crate::base::Limits,
}

impl Buffers<'_> {
    /// The library trusts an accessor's type and count.
    fn read<T: Item, U>(self, accessor: &gltf::Accessor, what: &str, convert: impl Fn(T) -> U) -> Result<Vec<U>> {
        if accessor.size() != size_of::<T>() {
            bail!(
                "a mesh's {what} are {:?} of {:?}, which glTF does not allow",
                accessor.dimensions(),
                accessor.data_type()
            );
        }
        if accessor.count() == 0 {
            return Ok(Vec::new());
        }
        if let Some(view) = accessor.view() {
            let stride = view.stride().unwrap_or(accessor.size());
            let end = (accessor.count() - 1)
                .saturating_mul(stride)
                .saturating_add(accessor.offset().saturating_add(accessor.size()));
            let in_buffer = view.offset().saturating_add(view.length()) <= self.buffers[view.buffer().index()].len();
            if stride < accessor.size() || end > view.length() || !in_buffer {
                bail!("a mesh's {} {what} do not fit their buffer", accessor.count());
            }
        }
        self.limits.check(Limit::Vertices, (accessor.count() / if what == "indices" { 6 } else { 1 }) as u64)?;
        match Iter::<T>::new(accessor.clone(), |buffer| self.buffers.get(buffer.index()).map(Vec::as_slice)) {
            Some(values) => Ok(values.take(accessor.count()).map(convert).collect()),
            None => bail!("a mesh's {what} have no data"),
        }
    }

    pub fn floats<const N: usize>(self, accessor: &gltf::Accessor, what: &str) -> Result<Vec<[f32; N]>>
    where
        [i8; N]: Item,
        [u8; N]: Item,
        [i16; N]: Item,
        [u16; N]: Item,
        [u32; N]: Item,
        [f32; N]: Item,
    {
        // Exporters forget to say so of colours, which can be nothing else.
        let is_normalized = accessor.normalized() || what == "colours";
        let unit = |value: f32, most: f32| if is_normalized { (value / most).max(-1.0) } else { value };
        match accessor.data_type() {
            DataType::I8 => self.read(accessor, what, |all: [i8; N]| all.map(|value| unit(value.into(), 127.0))),
            DataType::U8 => self.read(accessor, what, |all: [u8; N]| all.map(|value| unit(value.into(), 255.0))),
            DataType::I16 => self.read(accessor, what, |all: [i16; N]| all.map(|value| unit(value.into(), 32_767.0))),
            DataType::U16 => self.read(accessor, what, |all: [u16; N]| all.map(|value| unit(value.into(), 65_535.0))),
            DataType::U32 => self.read(accessor, what, |all: [u32; N]| all.map(|value| value as f32)),
            DataType::F32 => self.read(accessor, what, |all: [f32; N]| all),
        }
    }

    /// Of the accessor that `at` names, which must have `N` numbers to an element.
    pub fn named<const N: usize>(self, at: &Value, what: &str) -> Result<Vec<[f32; N]>> {
        let Some(accessor) = index(at).and_then(|at| self.document.accessors().nth(at)) else {
            bail!("the {what} are missing")
        };
        if accessor.dimensions().multiplicity() != N {
            bail!("the {what} are {:?}, which glTF does not allow", accessor.dimensions());
        } else if accessor.view().is_none() && accessor.sparse().is_none() {
            return self
                .limits
                .check(Limit::Vertices, accessor.count() as u64)
                .map(|()| vec![[0.0; N]; accessor.count()]);
        }
        let numbers = match (N, accessor.data_type()) {
            (1, DataType::I8) => self.read(&accessor, what, |value: i8| (f32::from(value) / 127.0).max(-1.0))?,
            (1, DataType::U8) => self.read(&accessor, what, |value: u8| f32::from(value) / 255.0)?,
            (1, DataType::I16) => self.read(&accessor, what, |value: i16| (f32::from(value) / 32_767.0).max(-1.0))?,
            (1, DataType::U16) => self.read(&accessor, what, |value: u16| f32::from(value) / 65_535.0)?,
            (1, _) => self.read(&accessor, what, |value: f32| value)?,
            (2, _) => self.floats::<2>(&accessor, what)?.into_flattened(),
            (3, _) => self.floats::<3>(&accessor, what)?.into_flattened(),
            (4, _) => self.floats::<4>(&accessor, what)?.into_flattened(),
            _ => self.read(&accessor, what, |matrix: [[f32; 4]; 4]| matrix)?.into_flattened().into_flattened(),
        };
        if numbers.iter().any(|number| !number.is_finite()) {
            bail!("one of the {what} is not a finite number");
        }
        Ok(numbers.as_chunks().0.to_vec())
    }

    pub fn indices(self, accessor: &gltf::Accessor) -> Result<Vec<u32>> {
        match accessor.data_type() {
            DataType::U8 | DataType::I8 => self.read::<u8, _>(accessor, "indices", u32::from),
            DataType::U16 | DataType::I16 => self.read::<u16, _>(accessor, "indices", u32::from),
            DataType::U32 => self.read(accessor, "indices", |index: u32| index),
            DataType::F32 => self.read(accessor, "indices", |index: f32| index as u32),
        }
    }
}
