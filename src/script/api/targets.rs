//! `RenderTarget`.

use std::rc::Rc;

use crate::base::{Diagnostic, Limit, PixelFormat, Result, bail};
use crate::scene::{Attachment, MAX_COLORS, Sampling, Target, TargetShape, TargetSize, Texels, Texture};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::{exactly, held_types};

/// It gives the same textures each time, so that their filters and wrap modes last.
#[derive(Clone)]
pub(super) struct RenderTarget {
    pub target: Target,
    pub colors: Rc<[Texture]>,
    depth: Texture,
}

held_types!(RenderTarget: "a RenderTarget");

fn shape(call: &Call) -> Result<TargetShape> {
    let options =
        call.options(0, &[&["size"], &["scale"], &["format"], &["colors", "colours"], &["samples"], &["cube"]])?;
    let (is_cube, settings) = (options.get("cube")?.unwrap_or(false), super::time::unbounded_settings(&options)?);
    let size = match (settings.size, options.get::<f32>("scale")?) {
        (Some(_), Some(_)) => bail!("a target has either a `size` or a `scale`, which is of the picture's size"),
        (Some([width, height]), _) if is_cube && width != height => {
            bail!("a cube's faces are square, not {width}x{height}")
        }
        (Some(size), _) => TargetSize::Fixed(size),
        (_, Some(scale)) if scale <= 0.0 => bail!("the `scale` must be above 0, not {scale}"),
        (_, scale) => TargetSize::Scaled(scale.unwrap_or(1.0)),
    };
    let colors = options.get::<i64>("colors")?.unwrap_or(1);
    if !(1..=MAX_COLORS as i64).contains(&colors) {
        bail!("a target has from 1 to {MAX_COLORS} `colors`, not {colors}");
    }
    let (format, samples) = (settings.format.unwrap_or(PixelFormat::Rgba8), settings.samples.unwrap_or(1));
    Ok(TargetShape { size, format, colors: colors as usize, samples, is_cube, span: call.span() })
}

fn make(call: &Call) -> Result<RenderTarget> {
    let target = Target::new(shape(call)?);
    call.host.limits().check(Limit::Targets, call.host.targets.count() + 1)?;
    call.host.admit_target(&target)?;
    let texture = |attachment, sampling| Texture::new(Texels::Drawn(Some(target.clone()), attachment), sampling);
    let colors = (0..target.shape().colors).map(|index| texture(Attachment::Color(index), Sampling::CLAMPED)).collect();
    Ok(RenderTarget { colors, depth: texture(Attachment::Depth, Sampling::DEPTH), target })
}

pub(super) fn register(api: &mut Api) {
    let size = |this: &RenderTarget, call: &Call| this.target.size(call.host.settings().render_options().size);
    api.section("RenderTarget")
        .function(
            sig!(RenderTarget(options?: map) -> RenderTarget),
            "What a pass can draw into. Options: `size`, or else `scale` times the picture's; `format`; `colors`, up to 4; `samples`, by default 1; `cube`.",
            make,
        )
        .class::<RenderTarget>()
        .method(sig!(getTexture(index?: int) -> Texture), "One of its colours, by default the first. It is clamped at its edges.", |this, call| {
            let index = call.get_or(0, 0i64)?;
            usize::try_from(index).ok().and_then(|index| this.colors.get(index)).cloned().ok_or_else(|| {
                Diagnostic::new(format!("this target has {} colour(s), so it has no texture {index}", this.colors.len())).hint("they count from 0; ask for more with RenderTarget(#{ colors: 2 })")
            })
        })
        .method(sig!(getDepthTexture() -> Texture), "Its depth, in red, green and blue: 0 at the near plane, and 1 at the far plane.", |this, _| {
            this.target.keep_depth();
            Ok(this.depth.clone())
        })
        .method(sig!(getWidth() -> int), "In pixels.", move |this, call| Ok(size(this, call)[0]))
        .method(sig!(getHeight() -> int), "In pixels.", move |this, call| Ok(size(this, call)[1]))
        .basics(|this, other| exactly::<RenderTarget>(other).is_some_and(|other| this.target == other.target), |this| format!("RenderTarget({})", this.target.shape().format));
}
