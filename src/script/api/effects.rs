//! `addEffect` with the built-in effects, and the sky box.

use glam::Vec2;
use rhai::Dynamic;

use super::passes::{add, given_uniforms, name_for};
use super::shaders::{compile, shader_state, uniform};
use super::textures::on_units;
use crate::base::{Color, Diagnostic, PixelFormat, Result, Source, bail, named_enum};
use crate::scene::{
    Attachment, Cover, DEPTH_UNIT, Drawing, PassData, PassHandle, Sampling, State, StateKind, Subject, Target,
    TargetShape, TargetSize, Texels, Texture, Uniform,
};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::IntoValue;
use crate::shader::Code;

named_enum! {
    enum BuiltIn: "effect" {
        Bloom = "bloom",
        Blur = "blur",
        Fxaa = "fxaa",
        Ssao = "ssao",
        Outline = "outline",
        Fog = "fog",
        Vignette = "vignette",
    }
}

/// Enough halvings to take a picture of 4K down to a few pixels.
const BLOOM_LEVELS: i32 = 9;

/// A file in `shaders`: its name, and its text.
macro_rules! shader_file {
    ($name:literal) => {
        (concat!("shaders/", $name, ".wgsl"), include_str!(concat!("../../../shaders/", $name, ".wgsl")))
    };
}

fn built_in_shader(call: &Call, (name, text): (&str, &str), uniforms: Vec<Uniform>) -> Result<State> {
    let shader = Some(compile(call, &[Code::file(Source::new(name.as_ref(), text.to_owned()))])?);
    Ok(State::new(StateKind::Shader { shader, uniforms }))
}

fn drawn(target: Option<&Target>) -> Texture {
    Texture::new(Texels::Drawn(target.cloned(), Attachment::Color(0)), Sampling::CLAMPED)
}

/// An effect's passes, while they are put together.
struct Steps<'a> {
    call: &'a Call<'a>,
    name: &'a str,
    drawings: Vec<Drawing>,
}

impl Steps<'_> {
    /// Draws at `scale` times the picture's size, and gives that as a texture. Without a scale it draws the picture.
    fn draw(&mut self, shader: &State, mut textures: Vec<(usize, Texture)>, scale: Option<f32>) -> Result<Texture> {
        let interface = |read: fn(&crate::scene::Program) -> bool| matches!(&shader.data().kind, StateKind::Shader { shader: Some(shader), .. } if read(&shader.program));
        if interface(|program| program.interface.units.depth || program.interface.units.flat >> DEPTH_UNIT == 1) {
            if textures.iter().all(|(unit, _)| *unit != DEPTH_UNIT) {
                textures.push((DEPTH_UNIT, Texture::new(Texels::Drawn(None, Attachment::Depth), Sampling::DEPTH)));
            } else if interface(|program| program.uses.iter().any(|name| name == "sample_depth")) {
                bail!(
                    "an effect that reads depth has it on unit {DEPTH_UNIT}, so it can have only {} more textures",
                    DEPTH_UNIT - 1
                );
            }
        }
        let shape = |scale| TargetShape {
            size: TargetSize::Scaled(scale),
            format: PixelFormat::Rgba16f,
            colors: 1,
            samples: 1,
            is_cube: false,
            span: self.call.span(),
        };
        let target = scale.map(shape).map(Target::new);
        self.drawings.push(Drawing::new(
            Subject::Cover(Cover::new(self.name, shader, textures, self.call.span())),
            target.clone(),
        ));
        Ok(drawn(target.as_ref()))
    }

    fn file<const N: usize>(
        &mut self,
        file: (&str, &str),
        textures: [&Texture; N],
        scale: Option<f32>,
    ) -> Result<Texture> {
        self.draw(
            &built_in_shader(self.call, file, Vec::new())?,
            textures.into_iter().cloned().enumerate().collect(),
            scale,
        )
    }

    fn bloom(&mut self, picture: &Texture) -> Result<Texture> {
        let scale = |level: i32| Some(0.5f32.powi(level + 1));
        let mut levels = vec![self.file(shader_file!("effects/bloom-bright"), [picture], scale(0))?];
        for level in 1..BLOOM_LEVELS {
            levels.push(self.file(shader_file!("effects/bloom-down"), [&levels[level as usize - 1]], scale(level))?);
        }
        let mut glow = levels[levels.len() - 1].clone();
        for level in (0..BLOOM_LEVELS - 1).rev() {
            glow = self.file(shader_file!("effects/bloom-up"), [&levels[level as usize], &glow], scale(level))?;
        }
        self.file(shader_file!("effects/bloom-add"), [picture, &glow], None)
    }

    fn blur(&mut self, source: Texture, direction: Vec2, scale: Option<f32>) -> Result<Texture> {
        let direction = uniform("direction".into(), &direction.into_value(), self.call)?;
        self.draw(&built_in_shader(self.call, shader_file!("effects/blur"), vec![direction])?, vec![(0, source)], scale)
    }

    fn built_in(&mut self, effect: BuiltIn) -> Result<Texture> {
        let picture = drawn(None);
        match effect {
            BuiltIn::Bloom => self.bloom(&picture),
            BuiltIn::Blur => self.blur(picture, Vec2::X, Some(1.0)).and_then(|across| self.blur(across, Vec2::Y, None)),
            BuiltIn::Fxaa => self.file(shader_file!("effects/fxaa"), [&picture], None),
            BuiltIn::Ssao => {
                let blocked = self.file(shader_file!("effects/ssao"), [], Some(1.0))?;
                self.file(shader_file!("effects/ssao-apply"), [&picture, &blocked], None)
            }
            BuiltIn::Outline => self.file(shader_file!("effects/outline"), [&picture], None),
            BuiltIn::Fog => self.file(shader_file!("effects/fog"), [&picture], None),
            BuiltIn::Vignette => self.file(shader_file!("effects/vignette"), [&picture], None),
        }
    }
}

impl BuiltIn {
    /// Its options, which are its shaders' uniforms, with their defaults.
    fn defaults(self) -> Vec<(&'static str, Dynamic)> {
        let (numbers, color): (&[(&str, f64)], _) = match self {
            Self::Bloom => (&[("strength", 0.5), ("threshold", 1.0), ("spread", 0.7)], None),
            Self::Blur => (&[("radius", 8.0)], None),
            Self::Fxaa => (&[("threshold", 0.06)], None),
            Self::Ssao => (&[("strength", 1.0), ("radius", 0.0)], None),
            Self::Outline => (&[("width", 2.0), ("angle", 35.0)], Some(Color::BLACK)),
            Self::Fog => (&[("start", 0.0), ("end", 0.0), ("density", 0.0)], Some(Color::CLEAR)),
            Self::Vignette => (&[("strength", 0.5), ("radius", 0.4)], None),
        };
        numbers
            .iter()
            .map(|(name, number)| (*name, number.into_value()))
            .chain(color.map(|color| ("color", color.into_value())))
            .collect()
    }

    fn uniforms(self, call: &Call) -> Result<Vec<Uniform>> {
        let defaults = self.defaults();
        let keys: Vec<&[&str]> = defaults.iter().map(|(name, _)| std::slice::from_ref(name)).collect();
        let options = call.options(1, &keys)?;
        let value = |(name, default): &(&str, Dynamic)| {
            let given = match *name {
                "color" => options.get::<Color>(name)?.map(Color::into_value),
                _ => match options.get::<f32>(name)? {
                    Some(number) if number < 0.0 => bail!("the option `{name}` cannot be below 0"),
                    number => number.map(f32::into_value),
                },
            };
            uniform((*name).to_owned(), given.as_ref().unwrap_or(default), call)
        };
        defaults.iter().map(value).collect()
    }
}

fn add_effect(call: &Call) -> Result<PassHandle> {
    let (name, uniforms, drawings);
    if call.raw(0).is_string() {
        let is_file = call.get::<String>(0)?.contains('.');
        let effect = call.get::<BuiltIn>(0).map_err(|error| {
            error.maybe_hint(is_file.then_some("for a file, write addEffect(Shader::loadShader(path))"))
        })?;
        let mut steps = Steps { call, name: effect.name(), drawings: Vec::new() };
        steps.built_in(effect)?;
        (name, uniforms, drawings) = (effect.name().to_owned(), effect.uniforms(call)?, steps.drawings);
    } else {
        let options = call.options(1, &[&["uniforms"], &["textures"], &["size"], &["name"]]);
        let options =
            options.map_err(|error| error.hint("a shader's own values go into `uniforms: #{ name: value }`"))?;
        name = name_for(call, &options, true)?;
        let mut steps = Steps { call, name: &name, drawings: Vec::new() };
        let textures = [(0, drawn(None))].into_iter().chain(on_units(&options, 1)?).collect();
        steps.draw(&shader_state(call.raw(0)).map_err(|error| call.blame(0, error))?, textures, None)?;
        if let Some(size) = super::time::settings(call, &options)?.size {
            steps.at_size(size);
        }
        (uniforms, drawings) = (given_uniforms(call, &options)?, steps.drawings);
    }
    add(call, PassData { name, span: call.span(), active: true, is_effect: true, uniforms, drawings })
}

impl Steps<'_> {
    /// Makes the only step draw at this size, and stretches that over the picture.
    fn at_size(&mut self, size: [u32; 2]) {
        let shape = TargetShape {
            size: TargetSize::Fixed(size),
            format: PixelFormat::Rgba16f,
            colors: 1,
            samples: 1,
            is_cube: false,
            span: self.call.span(),
        };
        let small = drawn(Some(self.drawings[0].target.insert(Target::new(shape))));
        self.drawings.push(Drawing::new(Subject::Cover(Cover::copying(self.name, small, self.call.span())), None));
    }
}

fn set_skybox(call: &Call) -> Result<()> {
    let sky = |texture: Texture| {
        if !texture.texels().is_cube() {
            return Err(Diagnostic::new("a sky box needs a cube texture, and this one is flat")
                .hint("createCubeTexture takes six faces, or one equirectangular picture"));
        }
        Ok(Cover::new("sky box", &built_in_shader(call, shader_file!("sky"), Vec::new())?, [(0, texture)], call.span()))
    };
    call.host.stage.scene.sky.replace(call.get::<Option<Texture>>(0)?.map(sky).transpose()?);
    Ok(())
}

pub(super) fn register(api: &mut Api) {
    api.section("Pass").function(
        sig!(addEffect(effect: string | Shader | State, options?: map) -> Pass),
        "Filters the picture, which a shader finds on unit 0. Built in: `bloom`, `blur`, `fxaa`, `ssao`, `outline`, `fog` and `vignette`. A shader's options: `uniforms`, `textures` (for units 1 and up), `size`, `name`.",
        add_effect,
    );
    api.section("Scene").function(
        sig!(setSkybox(cube: Texture)),
        "Shows a cube texture behind everything; `()` shows none.",
        set_skybox,
    );
}
