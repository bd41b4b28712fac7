//! The functions that read textures. Their names say what they take, as in `texture2DProjLod`.

use naga::ShaderStage;

use super::Lowering;
use super::value::Value;
use crate::base::Result;
use crate::scene::Scalar;
use crate::shader::glsl::read::Token;
use crate::shader::glsl::types::Type;

pub(super) const COMMON: [&str; 8] =
    ["texture", "texture2D", "textureCube", "textureLod", "textureGrad", "textureProj", "textureSize", "texelFetch"];

#[derive(Clone, Copy)]
struct Lookup<'a> {
    /// As in `2D`. Empty where any sampler does.
    shape: &'a str,
    is_size: bool,
    is_fetch: bool,
    /// `shadow2D` gives a vec4, where `texture` gives a float.
    is_old_shadow: bool,
    is_projective: bool,
    has_level: bool,
    has_gradients: bool,
    has_offset: bool,
}

impl<'a> Lookup<'a> {
    fn named(name: &'a str) -> Option<Self> {
        let mut rest = name.trim_end_matches("EXT").trim_end_matches("ARB");
        let mut takes = |part: &str| rest.strip_prefix(part).map(|after| rest = after).is_some();
        let family = ["textureSize", "texture", "texelFetch", "shadow"].into_iter().find(|family| takes(family))?;
        let shape = ["1D", "2DRect", "2D", "3D", "Cube"].into_iter().find(|shape| takes(shape)).unwrap_or_default();
        let [is_projective, has_level, has_gradients, has_offset] = ["Proj", "Lod", "Grad", "Offset"].map(takes);
        let [is_size, is_fetch, is_old_shadow] = ["textureSize", "texelFetch", "shadow"].map(|name| family == name);
        (rest.is_empty() && !(is_old_shadow && shape.is_empty())).then_some(Self {
            shape,
            is_size,
            is_fetch,
            is_old_shadow,
            is_projective,
            has_level,
            has_gradients,
            has_offset,
        })
    }

    /// The types after the sampler, and whether a bias may follow them.
    fn parameters(self, sampler: Sampler, given: Option<&Type>) -> (Vec<Type>, bool) {
        let (axes, level) = (sampler.axes, (!sampler.is_rectangle).then_some(Type::INT));
        let offset = self.has_offset.then_some(Type::vector(Scalar::Int, axes));
        if self.is_size {
            return (level.into_iter().collect(), false);
        } else if self.is_fetch {
            return ([Type::vector(Scalar::Int, axes)].into_iter().chain(level).chain(offset).collect(), false);
        }
        let numbers = match (sampler.is_shadow, self.is_projective) {
            (_, true) if sampler.is_shadow || given.is_some_and(|ty| ty.count() == 4) => 4,
            (true, false) => axes.max(2) + 1,
            (_, is_projective) => axes + usize::from(is_projective),
        };
        let gradients = [Type::floats(axes), Type::floats(axes)].into_iter().filter(|_| self.has_gradients);
        let all = [Type::floats(numbers)]
            .into_iter()
            .chain(self.has_level.then_some(Type::FLOAT))
            .chain(gradients)
            .chain(offset);
        (all.collect(), !self.has_level && !self.has_gradients)
    }
}

#[derive(Clone, Copy)]
struct Sampler {
    /// 3 for a cube. A texture with 1 is read along its middle.
    axes: usize,
    /// It counts in texels.
    is_rectangle: bool,
    is_shadow: bool,
}

impl Sampler {
    /// None for a kind that no texture of Pellucid's is.
    fn named(name: &str) -> Option<Self> {
        let shape = name.strip_prefix("sampler")?.trim_end_matches("Shadow");
        let axes = ["1D", "2D", "Cube"].iter().position(|known| *known == shape.trim_end_matches("Rect"))? + 1;
        Some(Self { axes, is_rectangle: shape.ends_with("Rect"), is_shadow: name.ends_with("Shadow") })
    }

    /// Code for as many numbers as it has axes, with the `second` that a flat texture needs beside one.
    fn widened(self, value: &Value, second: &str) -> String {
        if self.axes == 1 { format!("vec2({}, {second})", value.code()) } else { value.code() }
    }
}

impl Lowering<'_> {
    /// None if no lookup has that name.
    pub(super) fn lookup(&mut self, name: &Token, arguments: &[Value]) -> Result<Option<Value>> {
        let Some(lookup) = Lookup::named(&name.text) else { return Ok(None) };
        let Some((unit @ Value { ty: Type::Sampler(kind), .. }, rest)) = arguments.split_first() else {
            return Err(name.error(format!("`{}` needs a sampler first", name.text)));
        };
        let sampler = Sampler::named(kind).ok_or_else(|| {
            name.error(format!("Pellucid has no textures for a `{kind}`"))
                .hint("it has flat textures and cubes, of floats")
        })?;
        let (mut types, may_bias) = lookup.parameters(sampler, rest.first().map(|first| &first.ty));
        let spelt = types.iter().map(|ty| format!(", {ty}")).collect::<String>();
        types.extend((may_bias && rest.len() == types.len() + 1).then_some(Type::FLOAT));
        let is_planar_only = lookup.is_fetch || lookup.is_projective || lookup.has_offset;
        if !kind.contains(lookup.shape)
            || (sampler.axes == 3 && is_planar_only)
            || (lookup.is_old_shadow && !sampler.is_shadow)
        {
            return Err(name.error(format!("`{}` cannot read a {kind}", name.text)).hint("`texture` reads any kind"));
        }
        let values = rest.iter().zip(&types).map(|(value, ty)| value.clone().coerced(ty)).collect::<Option<Vec<_>>>();
        let values = values.filter(|_| rest.len() == types.len()).ok_or_else(|| {
            let given = rest.iter().map(|value| format!(", {}", value.ty)).collect::<String>();
            let is_direction = &**kind == "sampler2D" && given.starts_with(", vec3");
            name.error(format!("`{}` takes ({kind}{spelt}), not ({kind}{given})", name.text))
                .maybe_hint(is_direction.then_some("a direction needs a cube, as in `uniform samplerCube iChannel0;`"))
        })?;
        let (unit, values) =
            (self.held(unit.clone()).code(), values.into_iter().map(|value| self.held(value)).collect::<Vec<_>>());
        let level = || if sampler.is_rectangle { "0".to_owned() } else { values[usize::from(lookup.is_fetch)].code() };
        Ok(Some(if lookup.is_size {
            let size = self.computed(Type::vector(Scalar::Int, 2), format!("pellucid_level_size({unit}, {})", level()));
            size.swizzled(&[0, 1][..sampler.axes.min(2)])
        } else if lookup.is_fetch {
            let offset = values
                .last()
                .filter(|_| lookup.has_offset)
                .map_or("vec2i()".to_owned(), |offset| sampler.widened(offset, "0"));
            let texel = self.named(Type::vector(Scalar::Int, 2), &sampler.widened(&values[0], "0")).code();
            self.computed(Type::floats(4), format!("pellucid_fetch({unit}, {texel} + {offset}, {})", level()))
        } else {
            self.filtered(lookup, sampler, &unit, &values)
        }))
    }

    fn filtered(&mut self, lookup: Lookup, sampler: Sampler, unit: &str, values: &[Value]) -> Value {
        let (mut point, mut rest) = (values[0].clone(), values[1..].iter());
        if lookup.is_projective {
            let point_code = format!(
                "({} / {})",
                self.named(point.ty.clone(), &point.code()).code(),
                point.part(point.ty.count() - 1).code()
            );
            point = self.named(point.ty, &point_code);
        }
        let mut place = sampler.widened(&point.swizzled(&[0, 1, 2][..sampler.axes]), "0.5");
        let scale = if sampler.is_rectangle { format!(" / pellucid_texture_size({unit})") } else { String::new() };
        let level = lookup.has_level.then(|| rest.next()).flatten().map(Value::code);
        let gradients: Vec<_> = rest
            .by_ref()
            .take(2 * usize::from(lookup.has_gradients))
            .map(|value| sampler.widened(value, "0.0") + scale.as_str())
            .collect();
        place += &scale;
        if let Some(offset) = lookup.has_offset.then(|| rest.next()).flatten() {
            let size = format!(
                "pellucid_level_size({unit}, {})",
                level.as_ref().map_or("0".to_owned(), |level| format!("i32(clamp({level} + 0.5, 0.0, 30.0))"))
            );
            place = format!("{place} + vec2f({}) / vec2f({size})", sampler.widened(offset, "0"));
        }
        let cube = if sampler.axes == 3 { "_cube" } else { "" };
        let call = match (level, rest.next()) {
            (Some(level), _) => format!("pellucid_sample{cube}_level({unit}, {place}, {level})"),
            _ if lookup.has_gradients => {
                format!("pellucid_sample{cube}_gradients({unit}, {place}, {})", gradients.join(", "))
            }
            _ if self.kind == ShaderStage::Vertex => format!("pellucid_sample{cube}_level({unit}, {place}, 0.0)"),
            (_, bias) => {
                format!("pellucid_sample{cube}_bias({unit}, {place}, {})", bias.map_or("0.0".to_owned(), Value::code))
            }
        };
        if !sampler.is_shadow {
            return self.named(Type::floats(4), &call);
        }
        let reference = point.part(sampler.axes.max(2)).code();
        let lit = match sampler.axes {
            3 => self.named(Type::FLOAT, &format!("f32({reference} <= {call}.r)")),
            _ => self.named(Type::FLOAT, &format!("pellucid_shadow({unit}, {place}, {reference})")),
        };
        if lookup.is_old_shadow {
            self.composed(Type::floats(4), &[lit.spread(3), Value::number(Scalar::Float, 1.0)])
        } else {
            lit
        }
    }
}
