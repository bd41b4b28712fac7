//! The few operations on a `Vec3` that inner loops are made of, in place. They mirror `api/vectors.rs`, which also has the
//! errors: these do nothing and say so.

use glam::Vec3;
use rhai::Dynamic;

use super::numbers::{Number, Operator};
use crate::base::widen;

fn finite(value: &Dynamic) -> Option<f32> {
    Some(Number::of(value)?.as_float()? as f32).filter(|number| number.is_finite())
}

pub(super) fn axis_named(name: &str) -> Option<usize> {
    ["x", "y", "z"].iter().position(|axis| *axis == name)
}

pub(super) fn component(vector: &Dynamic, axis: usize) -> Option<f64> {
    Some(widen(vector.read_lock::<Vec3>()?[axis]))
}

pub(super) fn set_component(vector: &mut Dynamic, axis: usize, value: &Dynamic) -> Option<()> {
    vector.write_lock::<Vec3>()?[axis] = finite(value)?;
    Some(())
}

pub(super) fn apply(operator: Operator, vector: &mut Dynamic, other: &Dynamic) -> Option<()> {
    let is_plain = vector.is_variant() && vector.tag() == 0;
    let mut vector = is_plain.then(|| vector.write_lock::<Vec3>())??;
    let second = || other.read_lock::<Vec3>().map(|second| *second).filter(|second| second.is_finite());
    match operator {
        Operator::Add => *vector += second()?,
        Operator::Subtract => *vector -= second()?,
        Operator::Multiply => *vector *= finite(other)?,
        _ => return None,
    }
    Some(())
}
