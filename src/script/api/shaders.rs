//! Shaders, their uniforms, and the two states that set them.

use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3, Vec4};
use rhai::{Array, Dynamic};

use super::states::{make, state_class};
use crate::base::{Color, Diagnostic, Lint, Named, Result, did_you_mean, named_enum, widen};
use crate::scene::{Given, Scalar, Shader, Srt, State, StateKind, Uniform, UniformType};
use crate::script::call::Call;
use crate::script::registry::{Api, Class};
use crate::script::signature::sig;
use crate::script::values::{Bytes, FromValue, IntoValue, exactly, expected, held_types};
use crate::shader::{Code, compile_glsl, compile_wgsl};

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
            .copied()
            .filter(|first| kinds.iter().all(|kind| kind == first))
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
        let error = expected("a number, a bool, a vector, a colour, a matrix, or an array of those", value);
        return Err(error.maybe_hint(
            value
                .is::<crate::scene::Texture>()
                .then_some("bind it with a TextureState, and give the number of its unit"),
        ));
    }
    Ok(Given::Numbers)
}

pub(super) fn uniform(name: String, value: &Dynamic, call: &Call) -> Result<Uniform> {
    let mut numbers = Vec::new();
    let given = flatten(value, 0, &mut numbers).map_err(|error| error.within(format!("the uniform `{name}`")))?;
    Ok(Uniform { name, given, numbers, span: call.span() })
}

fn from_arguments(call: &Call) -> Result<Uniform> {
    if call.count() == 1 {
        return call.get(0);
    }
    let mut uniform = uniform(call.get(0)?, call.raw(call.count() - 1), call)?;
    if call.count() == 3 {
        let ty = call.get::<Declared>(1)?.ty();
        if uniform.given != Given::Colors || ty.scalar != Scalar::Float || ty.rows < 3 {
            uniform.given = Given::Declared(ty);
        }
    }
    Ok(uniform)
}

/// Gives the same program for the same text, so that a reload keeps its pipelines.
pub(super) fn compile(call: &Call, stages: &[Code]) -> Result<Shader> {
    let key: Vec<&str> = stages.iter().map(|code| code.text.as_str()).collect();
    let compile = || match stages {
        [vertex, fragment] => compile_glsl(vertex, fragment),
        _ => crate::base::contained("the WGSL could not be compiled", || compile_wgsl(&stages[0])),
    };
    let used_here = |error: Diagnostic| match (error.span(), call.span()) {
        (Some(inner), Some(outer)) if !Arc::ptr_eq(&inner.source, &outer.source) => {
            error.note(format!("the shader is made at {outer}"))
        }
        _ => error,
    };
    call.host
        .files
        .cached(key, || compile().map(Arc::new), |program| program.wgsl.len())
        .map(Shader::new)
        .map_err(used_here)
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
    let known = &shader.program.interface.uniforms;
    if warns && known.iter().all(|field| field.name != uniform.name) {
        let warning =
            Diagnostic::warning(Lint::UnknownUniform, format!("the shader has no uniform `{}`", uniform.name))
                .at(call.span());
        call.host
            .warn([warning.maybe_hint(did_you_mean(&uniform.name, known.iter().map(|field| field.name.as_str())))]);
    }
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
            "Sets a uniform. Its name and type must agree with the shader's; matrices are given row by row.",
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
                Shader::createShader(wgsl: string) -> Shader;
                Shader::createShader(vertex: string, fragment: string, flags?: int) -> Shader
            ),
            "A shader from WGSL functions, or from two stages of GLSL. It is validated at once.",
            |call| {
                let code = |index| call.get::<String>(index).map(|text| Code::inline(&text, call.span().as_ref()));
                compile(call, &(0..call.count().min(2)).map(code).collect::<Result<Vec<_>>>()?)
            },
        )
        .function(
            sig!(
                Shader::loadShader(wgsl: string) -> Shader;
                Shader::loadShader(vertex: string, fragment: string, flags?: int) -> Shader
            ),
            "The same, from files.",
            |call| {
                let code = |index| call.host.code(&call.path(index)?).map(Code::file);
                compile(call, &(0..call.count().min(2)).map(code).collect::<Result<Vec<_>>>()?)
            },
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
        .basics(
            |this, other| {
                exactly::<Uniform>(other).is_some_and(|other| this.name == other.name && this.numbers == other.numbers)
            },
            |uniform| format!("Uniform({:?}, {:?})", uniform.name, uniform.numbers),
        );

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
