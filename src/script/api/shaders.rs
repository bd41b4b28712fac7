//! Shaders, their uniforms, and the two states that set them.

use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3, Vec4};
use rhai::{Array, Dynamic, Map};

use super::states::{make, state_class};
use super::targets::RenderTarget;
use crate::base::{Color, Diagnostic, Image, Named, Result, named_enum, widen};
use crate::scene::{Given, Scalar, Shader, Srt, State, StateKind, Texture, Uniform, UniformType, unknown_uniform};
use crate::script::call::Call;
use crate::script::registry::{Api, Class, same};
use crate::script::signature::sig;
use crate::script::values::{Bytes, FromValue, IntoValue, exactly, expected, held_types};
use crate::shader::{Code, NO_SUCH_STAGES};

held_types!(Shader: "a Shader", Uniform: "a Uniform");

named_enum! {
    /// Four each of bools, integers and floats, then the matrices.
    enum Declared: "uniform type" {
        Bool = "BOOL", Vec2B = "VEC2B", Vec3B = "VEC3B", Vec4B = "VEC4B",
        Int = "INT", Vec2I = "VEC2I", Vec3I = "VEC3I", Vec4I = "VEC4I",
        Float = "FLOAT", Vec2F = "VEC2F", Vec3F = "VEC3F", Vec4F = "VEC4F",
        Matrix2 = "MATRIX_2X2F", Matrix3 = "MATRIX_3X3F", Matrix4 = "MATRIX_4X4F",
    }
}

impl Declared {
    fn ty(self) -> UniformType {
        match (self as usize / 4, self as usize % 4) {
            (3, size) => UniformType { scalar: Scalar::Float, rows: size + 2, columns: size + 2 },
            (scalar, size) => {
                UniformType { scalar: [Scalar::Bool, Scalar::Int, Scalar::Float][scalar], rows: size + 1, columns: 1 }
            }
        }
    }
}

/// Appends the numbers in a value, and says what it was made of.
fn flatten(value: &Dynamic, depth: u32, numbers: &mut Vec<f64>) -> Result<Given> {
    let mut extend = |more: &[f32]| numbers.extend(more.iter().copied().map(widen));
    if let Some(array) = value.read_lock::<Array>().filter(|_| depth < 3) {
        let kinds = array.iter().map(|item| flatten(item, depth + 1, numbers)).collect::<Result<Vec<_>>>()?;
        return Ok(kinds
            .first()
            .filter(|first| kinds.iter().all(|kind| kind == *first))
            .cloned()
            .unwrap_or(Given::Numbers));
    } else if let Ok(switch) = value.as_bool() {
        extend(&[f32::from(switch)]);
        return Ok(Given::Bools);
    } else if value.is::<Color>() || value.is::<Bytes>() || value.is_string() {
        extend(&Color::from_value(value)?.to_array());
        return Ok(Given::Colors);
    } else if value.is::<Vec2>() {
        extend(&Vec2::from_value(value)?.to_array());
    } else if value.is::<Vec3>() {
        extend(&Vec3::from_value(value)?.to_array());
    } else if value.is::<Vec4>() {
        extend(&Vec4::from_value(value)?.to_array());
    } else if value.is::<Mat4>() || value.is::<Srt>() {
        extend(&Mat4::from_value(value)?.transpose().to_cols_array());
    } else if value.is_int() || value.is_float() {
        // The shader may well want an integer.
        let value = &value.as_int().map_or_else(|_| value.clone(), Dynamic::from);
        numbers.push(f32::from_value(value).and(f64::from_value(value))?);
    } else {
        return Err(expected(
            "a number, a bool, a vector, a colour, a matrix, a texture, or an array or a map of those",
            value,
        ));
    }
    Ok(Given::Numbers)
}

pub(super) fn uniform(name: String, value: &Dynamic, call: &Call) -> Result<Uniform> {
    let is_texture = |value: &Dynamic| value.is::<Texture>() || value.is::<Image>() || value.is::<RenderTarget>();
    let (is_shallow, mut numbers) = (name.matches(['.', '[']).count() < 16, Vec::new());
    let given = if let Some(map) = value.read_lock::<Map>().filter(|_| is_shallow) {
        Given::Parts(
            map.iter().map(|(key, value)| uniform(format!("{name}.{key}"), value, call)).collect::<Result<_>>()?,
        )
    } else if let Some(array) = value
        .read_lock::<Array>()
        .filter(|array| is_shallow && array.iter().any(|item| item.is_map() || is_texture(item)))
    {
        Given::Parts(
            array
                .iter()
                .enumerate()
                .map(|(index, value)| uniform(format!("{name}[{index}]"), value, call))
                .collect::<Result<_>>()?,
        )
    } else if is_texture(value) {
        Given::Texture(Texture::from_value(value)?)
    } else {
        flatten(value, 0, &mut numbers)
            .map_err(|error| if name.is_empty() { error } else { error.within(format!("the uniform `{name}`")) })?
    };
    Ok(Uniform::new(name, given, numbers, call.span()))
}

fn from_arguments(call: &Call) -> Result<Uniform> {
    if call.count() == 1 {
        return call.get(0);
    }
    let mut uniform = uniform(call.get(0)?, call.raw(call.count() - 1), call)?;
    if call.count() == 3 {
        let ty = call.get::<Declared>(1)?.ty();
        if !uniform.numbers.is_empty() && (uniform.given != Given::Colors || ty.scalar != Scalar::Float || ty.rows < 3)
        {
            uniform.given = Given::Declared(ty);
        }
    }
    Ok(uniform)
}

pub(super) fn compile(call: &Call, stages: &[Code]) -> Result<Shader> {
    let used_here = |error: Diagnostic| match (error.span(), call.span()) {
        (Some(inner), Some(outer)) if !Arc::ptr_eq(&inner.source, &outer.source) => {
            error.note(format!("the shader is made at {outer}"))
        }
        _ => error,
    };
    call.host.shader(stages).map_err(used_here)
}

fn of_arguments(call: &Call, code: impl Fn(usize) -> Result<Code>) -> Result<Shader> {
    if call.count() > 2 && call.raw(2).is_string() {
        return Err(Diagnostic::new(NO_SUCH_STAGES));
    }
    compile(call, &(0..call.count().min(2)).map(code).collect::<Result<Vec<_>>>()?)
}

/// A `ShaderState` as it is, or one for a shader.
pub(super) fn shader_state(value: &Dynamic) -> Result<State> {
    match exactly::<State>(value).filter(|state| matches!(state.data().kind, StateKind::Shader { .. })) {
        Some(state) => Ok(state),
        None => Ok(State::new(StateKind::Shader { shader: Some(Shader::from_value(value)?), uniforms: Vec::new() })),
    }
}

fn set(uniforms: &mut Vec<Uniform>, uniform: Uniform) {
    uniforms.retain(|other| other.name != uniform.name);
    uniforms.push(uniform);
}

/// PADrend's form: `setUniform([renderingContext, ]uniform[, warn])`.
fn set_on_shader(shader: &Shader, call: &Call) -> Result<()> {
    let first = usize::from(call.is::<super::stage::RenderingContext>(0));
    let (uniform, warns) = match exactly::<Uniform>(call.raw(first)) {
        Some(uniform) => (uniform, call.get_or(first + 1, true)?),
        None if first == 1 => return Err(call.blame(1, expected("a Uniform", call.raw(1)))),
        None => (from_arguments(call)?, true),
    };
    call.host.warn(unknown_uniform(&uniform, "the shader", &[&shader.program.interface]).filter(|_| warns));
    set(&mut shader.uniforms.borrow_mut(), uniform);
    Ok(())
}

pub(super) fn uniform_methods(class: &mut Class<Vec<Uniform>>) {
    class
        .method(
            sig!(
                setUniform(name: string, value: any);
                setUniform(name: string, uniformType: int, values: array);
                setUniform(uniform: Uniform)
            ),
            "Sets a uniform. Its name and type must agree with the shader's; matrices are given row by row. In GLSL, a map sets a struct, and a sampler takes a unit or a texture.",
            |uniforms, call| from_arguments(call).map(|uniform| set(uniforms, uniform)),
        )
        .method(sig!(getUniform(name: string) -> Uniform), "What was set, or `()`.", |uniforms, call| {
            call.get::<String>(0).map(|name| uniforms.iter().find(|uniform| uniform.name == name).cloned())
        })
        .method(sig!(hasUniform(name: string) -> bool), "Whether it was set.", |uniforms, call| {
            call.get::<String>(0).map(|name| uniforms.iter().any(|uniform| uniform.name == name))
        })
        .method(sig!(removeUniform(name: string)), "Unsets it.", |uniforms, call| {
            call.get::<String>(0).map(|name| uniforms.retain(|uniform| uniform.name != name))
        });
}

pub(super) fn register(api: &mut Api) {
    api.section("Shader")
        .function(
            sig!(
                Shader::createShader(code: string) -> Shader;
                Shader::createShader(vertex: string, fragment: string, flags?: int) -> Shader
            ),
            "A shader from WGSL functions, from a fragment shader in GLSL, or from two stages of GLSL. It is validated at once.",
            |call| of_arguments(call, |index| call.get::<String>(index).map(|text| Code::inline(&text, call.span().as_ref()))),
        )
        .function(
            sig!(
                Shader::loadShader(path: string) -> Shader;
                Shader::loadShader(vertex: string, fragment: string, flags?: int) -> Shader
            ),
            "The same, from files.",
            |call| of_arguments(call, |index| call.host.code(&call.path(index)?).map(Code::file)),
        )
        .values("Shader", vec![("USE_GL", 1.into()), ("USE_UNIFORMS", 2.into())], "PADrend's flags. They change nothing, because both kinds of names are always there.")
        .class::<Shader>()
        .method(
            sig!(setUniform(name: string, value: any); setUniform(name: string, uniformType: int, values: array); setUniform(uniform: Uniform, warn?: bool); setUniform(context: RenderingContext, uniform: Uniform, warn?: bool)),
            "Sets a uniform wherever the shader is used. A state's or a pass's own value overrides it.",
            |shader, call| set_on_shader(shader, call),
        )
        .method(sig!(getUniformNames() -> array), "The uniforms it declares.", |shader, _| {
            Ok(shader.program.interface.uniforms.iter().map(|field| field.name.clone()).collect::<Vec<_>>())
        })
        .basics(
            |this, other| exactly::<Shader>(other).is_some_and(|other| Arc::ptr_eq(&this.program, &other.program)),
            |_| "Shader()".to_owned(),
        );

    api.section("Uniform")
        .function(
            sig!(
                Uniform(name: string, value: any) -> Uniform;
                Uniform(name: string, uniformType: int, values: array) -> Uniform
            ),
            "A name and a value, for `setUniform`.",
            from_arguments,
        )
        .constants::<Declared>("Uniform", "The types that a uniform can be declared with.")
        .class::<Uniform>()
        .method(sig!(getName() -> string), "The name.", |uniform, _| Ok(uniform.name.clone()))
        .method(sig!(getType() -> int), "The declared type, or `()`.", |uniform, _| {
            Ok(Declared::ALL.iter().copied().find(|declared| uniform.given == Given::Declared(declared.ty())))
        })
        .method(sig!(getData() -> array), "The numbers or bools, in one flat array.", |uniform, _| {
            let bools =
                matches!(uniform.given, Given::Bools | Given::Declared(UniformType { scalar: Scalar::Bool, .. }));
            Ok(uniform
                .numbers
                .iter()
                .map(|number| if bools { (*number != 0.0).into_value() } else { number.into_value() })
                .collect::<Vec<_>>())
        })
        .basics(same, |uniform| format!("Uniform({:?}, {:?})", uniform.name, uniform.numbers));

    api.section("ShaderState").function(
        sig!(ShaderState(shader?: Shader) -> State),
        "Draws the subtree with a shader; without one, as if none were in force.",
        |call| Ok(make(call, StateKind::Shader { shader: call.get(0)?, uniforms: Vec::new() })),
    );
    state_class!(api, StateKind::Shader { shader, .. } => shader)
        .method(sig!(setShader(shader: Shader)), "The shader.", |own, call| {
            *own = call.get(0)?;
            Ok(())
        })
        .method(sig!(getShader() -> Shader), "That shader, or `()`.", |shader, _| Ok(shader.clone()));
    uniform_methods(&mut state_class!(api, StateKind::Shader { uniforms, .. } => uniforms));
    api.section("ShaderUniformState").function(
        sig!(ShaderUniformState() -> State),
        "Overrides uniforms of the shader in force, for the subtree. Names that it lacks are ignored.",
        |call| Ok(make(call, StateKind::ShaderUniform(Vec::new()))),
    );
    uniform_methods(&mut state_class!(api, StateKind::ShaderUniform(uniforms) => uniforms));
}
