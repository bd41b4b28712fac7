//! Makes an environment of what a script or a flag names, and sets it.

use std::path::Path;
use std::sync::Arc;

use super::host::Host;
use crate::assets::{cube_of_panorama, environment};
use crate::base::{
    Color, ColorSpace, Diagnostic, Image, Limit, Lint, Result, Source, Span, did_you_mean, extension_of,
};
use crate::scene::{Cover, Environment, Given, ROUGHNESS_RATIO, Sampling, State, StateKind, Texels, Texture, Uniform};
use crate::shader::Code;

pub(super) const STUDIO: &str = "studio";

/// How an environment lights, and shows.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub intensity: f32,
    /// In degrees.
    pub rotation: f32,
    /// The roughness to show it with, if it is shown.
    pub background: Option<f32>,
}

impl Look {
    pub const PLAIN: Self = Self { intensity: 1.0, rotation: 0.0, background: None };
}

pub(super) fn of_color(color: Color) -> Texels {
    Texels::Blurred(environment::uniform(ColorSpace::Linear.decode(color).truncate()))
}

impl Host {
    /// The studio, a colour, or the file at `path`.
    pub fn environment_called(&self, name: &str, path: &Path) -> Result<Texels> {
        let is_word = extension_of(path).is_empty() || name.ends_with(')');
        if name == STUDIO {
            Ok(Texels::Blurred(environment::studio()))
        } else if is_word && !self.files.exists(path) {
            let error = Diagnostic::new(format!(
                "`{name}` is no environment: give \"studio\", a colour, or the path of a picture"
            ));
            Color::from_css(name).map(of_color).map_err(|_| error.maybe_hint(did_you_mean(name, [STUDIO])))
        } else {
            let picture = self.files.picture(path, Limit::TextureSize)?;
            self.warn(picture.warning(path));
            Ok(Texels::Image(picture.image))
        }
    }

    /// The cache holds the picture too, so that no other can take its address.
    pub fn cube_of(&self, panorama: &Image) -> Result<Arc<[Image; 6]>> {
        let convert = || Ok((panorama.clone(), cube_of_panorama(panorama, self.limits())?));
        Ok(self.files.cached(panorama.address(), convert, |(_, faces)| 6 * faces[0].memory())?.1)
    }

    pub fn set_environment(&self, source: Texels, look: Look, span: Option<Span>) -> Result<()> {
        let sharp = match source {
            Texels::Image(panorama) => Texels::Cube(self.cube_of(&panorama)?),
            cube if cube.is_cube() => cube,
            _ => return Err(Diagnostic::new("a target must be a cube to light the scene").hint("give it `cube: true`")),
        };
        let blurred = match &sharp {
            Texels::Cube(faces) => {
                self.limits().check_memory(6 * 60 * faces[0].pixels().len() as u64)?;
                let blur = || Ok((faces.clone(), environment::blurred(faces)));
                Texels::Blurred(
                    self.files
                        .cached(faces.each_ref().map(Image::address), blur, |(_, levels)| {
                            levels.iter().map(Image::memory).sum()
                        })?
                        .1,
                )
            }
            ready => ready.clone(),
        };
        let shown = |blur: f32| self.showing(if blur > 0.0 { &blurred } else { &sharp }, blur, look, &span);
        let backdrop = look.background.map(shown).transpose()?;
        let cube = Texture::new(blurred, Sampling::ALL_LEVELS).bound_at(&span);
        let environment = Environment { cube, intensity: look.intensity, rotation: look.rotation.to_radians() };
        if self.stage.scene.environment.replace(Some((Arc::new(environment), backdrop))).is_none() {
            self.stage.scene.sun.data_mut().active = false;
        }
        if self.stage.has_classic_models.get() {
            let warning =
                Diagnostic::warning(Lint::ModelDetail, "a model that is already loaded keeps its classic materials");
            self.warn([warning.at(span).hint("call setEnvironment before loadModel, or load it with #{ pbr: true }")]);
        }
        Ok(())
    }

    fn showing(&self, cube: &Texels, blur: f32, look: Look, span: &Option<Span>) -> Result<Cover> {
        let side = cube.size(self.settings().render_options().size)[0] as f32;
        let level = if blur > 0.0 { ((side / 8.0).log2() - blur.log(ROUGHNESS_RATIO)).max(0.0) } else { 0.0 };
        let spread = if level > 0.0 { 2.5 * level.exp2() / side } else { 0.0 };
        let uniform = |name: &str, given, numbers: &[f32]| {
            Uniform::new(name.to_owned(), given, numbers.iter().copied().map(f64::from).collect(), span.clone())
        };
        let uniforms = vec![
            uniform("turn", Given::Numbers, &glam::Vec2::from_angle(look.rotation.to_radians()).to_array()),
            uniform("level", Given::Numbers, &[level]),
            uniform("spread", Given::Numbers, &[spread]),
            uniform("intensity", Given::Numbers, &[look.intensity]),
            uniform("grey", Given::Colors, &Color::grey(0.5).to_array()),
        ];
        let code = Code::file(Source::new(
            "shaders/surroundings.wgsl".as_ref(),
            include_str!("../../shaders/surroundings.wgsl").to_owned(),
        ));
        let shader = State::new(StateKind::Shader { shader: Some(self.shader(&[code])?), uniforms });
        let sampling = if matches!(cube, Texels::Cube(_)) { Sampling::CLAMPED } else { Sampling::ALL_LEVELS };
        Ok(Cover::new("environment", &shader, [(0, Texture::new(cube.clone(), sampling))], span.clone()))
    }
}
