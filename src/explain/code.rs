//! One blend state in the words of each system.

use crate::base::{Color, Named};
use crate::gpu::MappedBlend;
use crate::scene::{Blend, BlendComponent, BlendEquation, BlendFunc, Preset};

/// In the order of [`BlendFunc`].
const THREE_FACTORS: [&str; 15] = [
    "Zero",
    "One",
    "SrcColor",
    "OneMinusSrcColor",
    "SrcAlpha",
    "OneMinusSrcAlpha",
    "DstAlpha",
    "OneMinusDstAlpha",
    "DstColor",
    "OneMinusDstColor",
    "SrcAlphaSaturate",
    "ConstantColor",
    "OneMinusConstantColor",
    "ConstantAlpha",
    "OneMinusConstantAlpha",
];

fn list(numbers: &[f32]) -> String {
    numbers.iter().map(|number| format!("{number:?}")).collect::<Vec<_>>().join(", ")
}

fn uses_constant(blend: &Blend) -> bool {
    [blend.rgb, blend.alpha]
        .iter()
        .flat_map(|part| [part.src, part.dst])
        .any(|factor| factor.uses_constant_color() || factor.uses_constant_alpha())
}

/// An expression that makes the state.
pub(crate) fn in_rhai(blend: &Blend) -> String {
    let Blend { rgb, alpha, constant } = *blend;
    if let Some(preset) = Preset::ALL.iter().find(|preset| (preset.blend().rgb, preset.blend().alpha) == (rgb, alpha)) {
        return format!("BlendingState(\"{preset}\")");
    }
    let mut code = format!("BlendingState(BlendFunc::{}, BlendFunc::{})", rgb.src, rgb.dst);
    let calls = [
        (alpha.src != rgb.src).then(|| format!("setBlendFuncSrcAlpha(BlendFunc::{})", alpha.src)),
        (alpha.dst != rgb.dst).then(|| format!("setBlendFuncDstAlpha(BlendFunc::{})", alpha.dst)),
        (rgb.equation != BlendEquation::Add).then(|| format!("setBlendEquation(BlendEquation::{})", rgb.equation)),
        (alpha.equation != rgb.equation).then(|| format!("setBlendEquationAlpha(BlendEquation::{})", alpha.equation)),
        uses_constant(blend).then(|| format!("setBlendColor(Color4f({}))", list(&constant.to_array()))),
    ];
    code.extend(calls.into_iter().flatten().map(|call| format!("\n    .{call}")));
    code
}

/// Each system's name and its code.
pub(crate) fn in_other_systems(blend: &Blend) -> [(&'static str, String); 5] {
    [
        ("OpenGL", opengl(blend)),
        ("wgpu", wgpu(blend)),
        ("WebGPU", webgpu(blend)),
        ("XNA and MonoGame", xna(blend)),
        ("three.js", three(blend)),
    ]
}

fn opengl(blend: &Blend) -> String {
    let Blend { rgb, alpha, constant } = *blend;
    let constant =
        if uses_constant(blend) { format!("\nglBlendColor({});", list(&constant.to_array())) } else { String::new() };
    format!(
        "glEnable(GL_BLEND);\nglBlendFuncSeparate(GL_{}, GL_{}, GL_{}, GL_{});\nglBlendEquationSeparate(GL_{}, GL_{});{constant}",
        rgb.src, rgb.dst, alpha.src, alpha.dst, rgb.equation, alpha.equation
    )
}

/// Comments for a system with one constant factor, which also insists that `MIN` and `MAX` have none.
fn caveats(blend: &Blend, mapped: &MappedBlend) -> String {
    let mut lines = Vec::new();
    if let Some(scale) = mapped.source_scale {
        lines.push(
            "Cannot be expressed: there is one constant factor, and RGB needs both its colour and its alpha."
                .to_owned(),
        );
        lines.push(format!("With this state, multiply the shader's RGB by ({}).", list(&scale.to_array()[..3])));
    } else if [blend.rgb.effective().src, blend.rgb.effective().dst].iter().any(|factor| factor.uses_constant_alpha()) {
        lines.push("There is no CONSTANT_ALPHA, so the constant has the alpha in all four channels.".to_owned());
    }
    if [blend.rgb, blend.alpha].iter().any(|part| *part != part.effective()) {
        lines.push("Min and max ignore the factors; here they must be one.".to_owned());
    }
    lines.iter().map(|line| format!("// {line}\n")).collect()
}

fn wgpu(blend: &Blend) -> String {
    let mapped = MappedBlend::new(blend, crate::base::PixelFormat::Rgba8);
    let part = |wgpu::BlendComponent { src_factor, dst_factor, operation }| {
        format!(
            "BlendComponent {{ src_factor: BlendFactor::{src_factor:?}, dst_factor: BlendFactor::{dst_factor:?}, operation: BlendOperation::{operation:?} }}"
        )
    };
    let [r, g, b, a] = mapped.constant.to_array();
    let constant = if uses_constant(blend) {
        format!("\npass.set_blend_constant(Color {{ r: {r:?}, g: {g:?}, b: {b:?}, a: {a:?} }});")
    } else {
        String::new()
    };
    format!(
        "{}BlendState {{\n    color: {},\n    alpha: {},\n}}{constant}",
        caveats(blend, &mapped),
        part(mapped.state.color),
        part(mapped.state.alpha)
    )
}

fn webgpu(blend: &Blend) -> String {
    let kebab = |name: String| {
        name.chars()
            .flat_map(|c| c.is_uppercase().then_some('-').into_iter().chain(c.to_lowercase()))
            .skip(1)
            .collect::<String>()
    };
    let part = |wgpu::BlendComponent { src_factor, dst_factor, operation }| {
        let [src, dst, operation] =
            [format!("{src_factor:?}"), format!("{dst_factor:?}"), format!("{operation:?}")].map(kebab);
        format!("{{ srcFactor: \"{src}\", dstFactor: \"{dst}\", operation: \"{operation}\" }}")
    };
    let mapped = MappedBlend::new(blend, crate::base::PixelFormat::Rgba8);
    let constant = if uses_constant(blend) {
        format!("\npass.setBlendConstant([{}]);", list(&mapped.constant.to_array()))
    } else {
        String::new()
    };
    format!(
        "{}blend: {{\n    color: {},\n    alpha: {},\n}}{constant}",
        caveats(blend, &mapped),
        part(mapped.state.color),
        part(mapped.state.alpha)
    )
}

fn xna(blend: &Blend) -> String {
    let mapped = MappedBlend::new(blend, crate::base::PixelFormat::Rgba8);
    let factor = |factor: BlendFunc| match factor {
        BlendFunc::Zero => "Zero",
        BlendFunc::One => "One",
        BlendFunc::ConstantAlpha => "BlendFactor",
        BlendFunc::OneMinusConstantAlpha => "InverseBlendFactor",
        other => other.names()[1],
    };
    let part = |group: &str, BlendComponent { src, dst, equation }| {
        format!(
            "    {group}SourceBlend = Blend.{},\n    {group}DestinationBlend = Blend.{},\n    {group}BlendFunction = BlendFunction.{equation:?},\n",
            factor(src),
            factor(dst)
        )
    };
    let rgb = BlendComponent {
        src: if mapped.source_scale.is_some() { BlendFunc::One } else { blend.rgb.effective().src },
        ..blend.rgb.effective()
    };
    let floats = Color(mapped.constant).to_array().map(|number| format!("{number:?}f")).join(", ");
    let constant =
        if uses_constant(blend) { format!("    BlendFactor = new Color({floats}),\n") } else { String::new() };
    format!(
        "{}new BlendState {{\n{}{}{constant}}}",
        caveats(blend, &mapped),
        part("Color", rgb),
        part("Alpha", blend.alpha.effective())
    )
}

fn three(blend: &Blend) -> String {
    let part = |suffix: &str, BlendComponent { src, dst, equation }| {
        let [src, dst] = [src, dst].map(|factor| THREE_FACTORS[factor as usize]);
        format!(
            "\nmaterial.blendSrc{suffix} = THREE.{src}Factor;\nmaterial.blendDst{suffix} = THREE.{dst}Factor;\nmaterial.blendEquation{suffix} = THREE.{equation:?}Equation;"
        )
    };
    let [r, g, b, a] = blend.constant.to_array();
    let constant = if uses_constant(blend) {
        format!("\nmaterial.blendColor.setRGB({r:?}, {g:?}, {b:?});\nmaterial.blendAlpha = {a:?};")
    } else {
        String::new()
    };
    format!("material.blending = THREE.CustomBlending;{}{}{constant}", part("", blend.rgb), part("Alpha", blend.alpha))
}
