//! `Vec2`, `Vec3` and `Vec4`.

use glam::{Vec2, Vec3, Vec4};
use rhai::{Array, Dynamic, Engine, NativeCallContext};

use crate::base::{Result, widen};
use crate::script::call::Call;
use crate::script::registry::{Api, read_or_write, same};
use crate::script::signature::{Type, sig};
use crate::script::values::FromValue;

/// As a constructor call would spell it.
pub(super) fn spell(name: &str, numbers: &[f32]) -> String {
    format!("{name}({})", numbers.iter().map(f32::to_string).collect::<Vec<_>>().join(", "))
}

pub(super) fn divisor(call: &Call) -> Result<f32> {
    call.checked(0, "a divisor other than zero", |number: f32| number != 0.0)
}

/// Lets `[1, 2, 3] == v` mean what `v == [1, 2, 3]` does.
pub(super) fn compare_from_the_right<T: Clone + 'static>(engine: &mut Engine) {
    for operator in ["==", "!="] {
        engine.register_fn(operator, move |context: NativeCallContext, array: Array, value: T| {
            context.call_native_fn::<Dynamic>(operator, (value, array))
        });
    }
}

macro_rules! vector_methods {
    ($api:ident, $ty:ident, $name:literal, $axes:expr) => {
        let mut class = $api.class::<$ty>();
        for (axis, name) in $axes.into_iter().enumerate() {
            class.component(name, Type::number, &format!("Reads or sets {name}; `v.{name}` does too."), move |v| {
                &mut v[axis]
            });
        }
        // Rhai tries an unknown property as an index.
        let axis = |call: &Call| match call.get::<String>(0) {
            Ok(name) => Err(crate::base::unknown(concat!("property of a ", $name, ","), &name, &$axes)),
            Err(_) => call.checked(0, concat!("an index into a ", $name), |index: u32| index < $axes.len() as u32),
        };
        class
            .method(sig!("+"(b: $ty)), "The sum.", |v, call| Ok(*v + call.get::<$ty>(0)?))
            .method(sig!("-"(b: $ty); "-"()), "The difference, or the opposite.", |v, call| {
                Ok(if call.count() == 0 { -*v } else { *v - call.get::<$ty>(0)? })
            })
            .method(sig!("*"(b: number)), "Scaled. The number may stand on either side.", |v, call| {
                Ok(*v * call.get::<f32>(0)?)
            })
            .method(sig!("/"(b: number)), "Scaled down.", |v, call| Ok(*v / divisor(call)?))
            .method(sig!("index$get$"(index: int)), "", move |v, call| Ok(v[axis(call)? as usize]))
            .method(sig!("index$set$"(index: int, value: number)), "", move |v, call| {
                let value = Call { arguments: &call.arguments[1..], ..*call };
                read_or_write(&mut v[axis(call)? as usize], &value)
            })
            .method(sig!(length() -> number), "The length.", |v, _| Ok(v.length()))
            .method(sig!(dot(other: $ty) -> number), "The dot product.", |v, call| Ok(v.dot(call.get(0)?)))
            .method(sig!(distance(other: $ty) -> number), "The distance between two points.", |v, call| {
                Ok(v.distance(call.get(0)?))
            })
            .method(sig!(normalize()), "Makes the length 1, in place. Zero stays zero.", |v, _| {
                Ok(*v = v.normalize_or_zero())
            })
            .method(sig!(getNormalized() -> $ty), "A copy of length 1.", |v, _| Ok(v.normalize_or_zero()))
            .method(sig!(clone() -> $ty), "A copy, as assignment makes.", |v, _| Ok(*v))
            .method(sig!(toArray() -> array), "The coordinates.", |v, _| Ok(v.to_array().map(widen).to_vec()))
            .basics(|v, other| same(v, other) || <$ty>::from_value(other).is_ok_and(|other| other == *v), |v| spell($name, &v.to_array()));
        $api.setup(compare_from_the_right::<$ty>).setup(|engine| {
            engine
                .register_fn("*", |factor: f64, v: $ty| v * factor as f32)
                .register_fn("*", |factor: i64, v: $ty| v * factor as f32);
        });
    };
}

pub(super) fn register(api: &mut Api) {
    api.section("Vec2").function(
        sig!(Vec2(x: number, y: number) -> Vec2; Vec2(other?: Vec2) -> Vec2),
        "A vector; zero without arguments. Wherever one is taken, `[x, y]` does too.",
        |call| if call.count() == 2 { Ok(Vec2::new(call.get(0)?, call.get(1)?)) } else { call.get_or(0, Vec2::ZERO) },
    );
    vector_methods!(api, Vec2, "Vec2", ["x", "y"]);

    api.section("Vec3").function(
        sig!(Vec3(x: number, y: number, z: number) -> Vec3; Vec3(other?: Vec3) -> Vec3),
        "A vector; zero without arguments. Wherever one is taken, `[x, y, z]` does too.",
        |call| if call.count() == 0 { Ok(Vec3::ZERO) } else { call.vector(0) },
    );
    vector_methods!(api, Vec3, "Vec3", ["x", "y", "z"]);
    api.class::<Vec3>()
        .method(sig!(cross(other: Vec3) -> Vec3), "The cross product.", |v, call| Ok(v.cross(call.get(0)?)));

    api.section("Vec4").function(
sig!(Vec4(x: number, y: number, z: number, w: number) -> Vec4; Vec4(xyz: Vec3, w: number) -> Vec4; Vec4(other?: Vec4) -> Vec4),
"A vector, for matrices and uniforms; zero without arguments.",
|call| match call.count() {
4 => Ok(Vec4::new(call.get(0)?, call.get(1)?, call.get(2)?, call.get(3)?)),
2 => Ok(call.get::<Vec3>(0)?.extend(call.get(1)?)),
_ => call.get_or(0, Vec4::ZERO),
});
    vector_methods!(api, Vec4, "Vec4", ["x", "y", "z", "w"]);
}
