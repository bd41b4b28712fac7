//! What the tests of passes share: drawing in every way there is, and reading floats.

use pellucid::{ColorSpace, RenderOptions, Renderer, Transparency};

use crate::support::*;

/// Every transparency method, with both sample counts, in both colour spaces.
pub fn every_way(side: u32) -> Vec<RenderOptions> {
    let mut all = Vec::new();
    for method in [Transparency::Sorted, Transparency::Weighted, Transparency::Exact] {
        for (samples, space) in
            [1, 4].into_iter().flat_map(|samples| [(samples, ColorSpace::Gamma), (samples, ColorSpace::Linear)])
        {
            let mut options = RenderOptions::new(side, side);
            (options.transparency, options.samples, options.color_space) = (Some(method), samples, space);
            all.push(options);
        }
    }
    all
}

/// sRGB's curve, from its standard.
pub fn encoded(light: f64) -> f64 {
    if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

/// The byte for a share of full light or full level, whichever the options blend.
pub fn level(share: f64, options: &RenderOptions) -> f64 {
    255.0 * if options.color_space == ColorSpace::Linear { encoded(share) } else { share }
}

/// A shader that gives `result`, where `c` is the texel of unit 0.
pub fn filter(result: &str) -> String {
    format!(
        "Shader::createShader(`fn fragment(in: Fragment) -> vec4f {{ let c = sample_texture(0, in.uv); return {result}; }}`)"
    )
}

/// A pixel, and its red, green and blue.
pub type Expectation = ([u32; 2], fn(&RenderOptions) -> [f64; 3]);

/// Draws the scene at 16x16 in [`every_way`].
#[track_caller]
pub fn assert_every_way(renderer: &mut Renderer, body: &str, expectations: &[Expectation]) {
    let snapshot = Folder::new().load(body).unwrap().frame(0).unwrap();
    for options in every_way(16) {
        let image = renderer.render(&snapshot, &options).unwrap();
        for ([x, y], want) in expectations {
            let (got, want) = (image.pixel(*x, *y).unwrap(), want(&options));
            assert!(
                is_near(got, &want, 2.0),
                "{x},{y} is {got:?}, not {want:?}, with {options:?} on {}:\n{body}",
                renderer.adapter()
            );
        }
    }
}

#[track_caller]
pub fn assert_floats<const N: usize>(got: impl IntoIterator<Item = impl Into<f64>>, want: [f64; N], tolerance: f64) {
    let got: Vec<f64> = got.into_iter().map(Into::into).collect();
    assert!(
        got.len() >= N && got.iter().zip(want).all(|(got, want)| (got - want).abs() <= tolerance),
        "got {got:?}, want {want:?}"
    );
}

pub fn numbers(list: &serde_json::Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

/// The history of a pixel of a 16x16 picture.
#[track_caller]
pub fn explained(body: &str, arguments: &str) -> serde_json::Value {
    Folder::with_scene(body).ok(&format!("explain scene.rhai --size 16x16 --json {arguments}")).json()
}
