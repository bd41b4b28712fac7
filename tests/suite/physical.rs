//! Physical materials, environments and glass. Expected values come from glTF's formulas and from geometry.

use pellucid::{ColorSpace, RenderOptions, Transparency};

use crate::support::*;

/// A white lamp straight ahead, and a surface that fills the view.
const LAMP: &str = "getDefaultLight().deactivate(); let lamp = LightNode(LightNode::DIRECTIONAL).setAmbientLightColor([0, 0, 0]).setDiffuseLightColor([1, 1, 1]);
    scene += LightingState(lamp); let wall = GeometryNode(createRectangle(2, 2)); scene += wall;";
/// Red towards +x, green towards +z, blue towards −z, and black towards −x.
const PANORAMA: &str = "let sky = Image(512, 2); for x in 0..512 { for y in 0..2 { sky.setPixel(x, y, [[0, 0, 0], [0, 0, 1], [1, 0, 0], [0, 1, 0]][(x + 64) / 128 % 4]); } }";
/// It reflects nothing, so that only what it lets through shows.
const GLASS: &str = "fn glass(z, tint) { GeometryNode(createRectangle(2, 2)).moveRel(0, 0, z).addState(PbrMaterialState(#{ baseColor: tint, transmission: 1, roughness: 0, specular: 0 })) }";

pub fn encoded(light: f64) -> f64 {
    255.0 * if light < 0.003_130_8 { 12.92 * light } else { 1.055 * light.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

pub fn in_space(color_space: ColorSpace, side: u32) -> RenderOptions {
    let mut options = raw(side, side);
    options.color_space = color_space;
    options
}

#[test]
fn a_lamp_is_answered_as_in_gltfs_appendix_b() {
    for (metallic, roughness, degrees) in [(0.0, 0.6, 0f64), (0.0, 1.0, 70.0), (1.0, 0.35, 20.0), (0.5, 0.5, 40.0)] {
        let (alpha2, to_light, to_half) =
            (f64::powi(roughness, 4), degrees.to_radians().cos(), (degrees / 2.0).to_radians().cos());
        let lobe = alpha2
            / (to_half.powi(2) * (alpha2 - 1.0) + 1.0).powi(2)
            / (to_light + (alpha2 + (1.0 - alpha2) * to_light.powi(2)).sqrt())
            / 2.0;
        let fresnel = 0.04 + 0.96 * (1.0 - to_half).powi(5);
        let want = encoded(0.25 * to_light * (metallic * lobe + (1.0 - metallic) * (1.0 - fresnel + fresnel * lobe)));
        let body = format!(
            "{LAMP} lamp.setIntensity(0.25).rotateLocal_deg({degrees}, [0, 1, 0]); wall += PbrMaterialState(#{{ metallic: {metallic}, roughness: {roughness} }});"
        );
        let through_shade = format!(
            "{body} wall += ShaderState(Shader::createShader(`fn fragment(in: Fragment) -> vec4f {{ return shade(in); }}`));"
        );
        for (body, space) in
            [(&body, ColorSpace::Gamma), (&body, ColorSpace::Linear), (&through_shade, ColorSpace::Gamma)]
        {
            assert_near(centre(&Folder::new().draw(body, &in_space(space, 8))), [want; 3]);
        }
    }
}

#[test]
fn nothing_white_shows_in_a_furnace() {
    for material in [
        "metallic: 1, roughness: 0",
        "metallic: 1, roughness: 1",
        "roughness: 0.3",
        "clearcoat: 1, metallic: 1",
        "sheen: 1",
        "transmission: 1",
    ] {
        for light in ["setEnvironment([0.5, 0.5, 0.5]);", "getDefaultLight().setDiffuseLightColor([0, 0, 0]);"] {
            let body = format!(
                "{light} setBGColor(0.5, 0.5, 0.5); scene += GeometryNode(createSphere(32, 64)).addState(PbrMaterialState(#{{ {material} }}));"
            );
            pixels(&Folder::new().draw(&body, &raw(24, 24))).iter().for_each(|pixel| assert_near(*pixel, [127.5; 3]));
        }
    }
}

#[test]
fn an_environment_lies_where_the_manual_says() {
    let mirror = "scene += GeometryNode(createRectangle(4, 4)).rotateLocal_deg(turn, [0, 1, 0]).addState(PbrMaterialState(#{ metallic: 1, roughness: 0 }));";
    for (options, turn, want) in [
        ("", 0, [0.0, 255.0, 0.0]),
        ("", 45, [255.0, 0.0, 0.0]),
        ("rotation: -90, intensity: 0.5", 0, [encoded(0.5), 0.0, 0.0]),
    ] {
        assert_centre(&format!("{PANORAMA} setEnvironment(sky, #{{ {options} }}); let turn = {turn}; {mirror}"), want);
    }
    for space in [ColorSpace::Gamma, ColorSpace::Linear] {
        let seen = |options: &str| {
            centre(
                &Folder::new().draw(&format!("{PANORAMA} setEnvironment(sky, #{{ {options} }});"), &in_space(space, 8)),
            )
        };
        assert_near(seen(""), [0; 3]);
        assert_near(seen("background: true, rotation: 90, intensity: 0.5"), [encoded(0.5), 0.0, 0.0]);
        // A quarter of the panorama holds sin 45° of the light that falls on what faces it.
        let (ahead, aside) = (encoded(0.5f64.sqrt()), encoded((1.0 - 0.5f64.sqrt()) / 2.0));
        assert!(is_near(seen("background: 1"), &[aside, 0.0, ahead], 16.0));
        let matte = format!(
            "{PANORAMA} setEnvironment(sky); scene += GeometryNode(createRectangle(2, 2)).setColor([1, 1, 1]);"
        );
        let got = centre(&Folder::new().draw(&matte, &in_space(space, 8)));
        assert!(is_near(got, &[aside, ahead, 0.0], 4.0), "{got:?}");
    }
    holds(
        "setEnvironment(\"teal\"); let was = getDefaultLight().isActive(); setEnvironment(()); assert(!was && getDefaultLight().isActive());",
    );
    assert_refused("setEnvironment(\"stuido\");", &["did you mean `studio`"]);
    assert_refused("setEnvironment(RenderTarget(#{}));", &["cube: true"]);
    assert_refused("PbrMaterialState(#{ roughness: 30 });", &["`roughness`", "0 to 1"]);
}

#[test]
fn maps_multiply_their_factors() {
    let plain = |options: &str| {
        format!(
            "fn one(color) {{ Image(1, 1).setPixel(0, 0, color) }} {LAMP} wall += PbrMaterialState(#{{ specular: 0, {options} }});"
        )
    };
    assert_centre(&plain("baseColor: [0.5, 1, 1], baseColorTexture: one([1, 0.5, 0])"), [127.5, 127.5, 0.0]);
    assert_centre(
        &plain("baseColor: [0, 0, 0], emissiveTexture: one([1, 0, 0]), emissiveStrength: 0.5"),
        [encoded(0.5), 0.0, 0.0],
    );
    // Green tips the normal up by 45°, to where the lamp is then put.
    let tipped = plain("normalTexture: one([0.5, 1, 1])");
    assert_centre(&tipped, [encoded(0.5f64.sqrt()); 3]);
    assert_centre(&format!("{tipped} lamp.rotateLocal_deg(-45, [1, 0, 0]);"), [255; 3]);
    assert_centre(
        &format!(
            "{} lamp.deactivate(); setEnvironment([1, 1, 1]);",
            plain("roughness: 1, occlusionTexture: one([0.25, 0, 0])")
        ),
        [encoded(0.25); 3],
    );
    assert_centre(&format!("{} wall += MaterialState([0, 1, 0]);", plain("emissive: [1, 0, 0]")), [0, 255, 0]);
}

#[test]
fn glass_shows_glass_and_blended_things_on_both_sides_of_it() {
    let layers = format!(
        "{GLASS} scene += pane(3, [1, 0, 0, 0.5]).addState(BlendingState(\"alpha\")); scene += glass(2, [0, 1, 1]); scene += glass(1, [1, 0, 1]);
        scene += pane(0, [0, 0, 0, 0.5]).addState(BlendingState(\"alpha\")); scene += pane(-1, [1, 1, 1]);"
    );
    for method in [Transparency::Off, Transparency::Sorted, Transparency::Weighted, Transparency::Exact] {
        for samples in [1, 4] {
            let mut options = raw(16, 16);
            (options.transparency, options.samples) = (Some(method), samples);
            assert_near(centre(&Folder::new().draw(&layers, &options)), [127.5, 0.0, 64.0]);
        }
    }
    let history = Folder::with_scene(&layers).ok("explain scene.rhai --size 16x16 --pixel 8,8 --json").json();
    let blues: Vec<_> = history["fragments"]
        .as_array()
        .unwrap()
        .iter()
        .map(|fragment| (fragment["source"][2].as_f64().unwrap() * 10.0).round())
        .collect();
    assert_eq!(blues, [10.0, 0.0, 5.0, 5.0, 0.0]);
}

#[test]
fn thick_glass_bends_by_snells_law_and_absorbs_by_beers() {
    // Seen at 45°, the ray goes on at asin(sin 45° / 1.5), which is 16.9° off its course.
    let shift = -(45f64.to_radians() - (0.5f64.sqrt() / 1.5).asin()).sin();
    let body = format!(
        "{GLASS} scene += rect({}, -1, {}, 1, -5, [1, 1, 1]); let slab = glass(0, [1, 1, 1]).rotateLocal_deg(45, [0, 1, 0]); scene += slab;
        slab.getStates()[0].setThickness(1).setAttenuationColor([1, 0.5, 0]).setAttenuationDistance(1);",
        shift - 0.06,
        shift + 0.06
    );
    assert_near(centre(&Folder::new().draw(&body, &raw(65, 65))), [255.0, 127.5, 0.0]);
}

#[test]
fn frosted_glass_spreads_all_of_a_bright_thing_in_any_format() {
    let body = format!("{GLASS} scene += rect(-0.1, -0.1, 0.1, 0.1, -1, [1, 1, 1]).addState(PbrMaterialState(#{{ emissive: [1, 1, 1], emissiveStrength: 9 }}));
let pane = glass(0, [1, 1, 1]); pane.getStates()[0].setRoughness(0.8); scene += pane;");
    let mut floats = in_space(ColorSpace::Linear, 80);
    floats.format = pellucid::PixelFormat::Rgba16f;
    let [want, got] = [floats, raw(80, 80)].map(|options| centre(&Folder::new().draw(&body, &options)));
    assert!(want[0] > 150);
    assert_near(got, want);
}

#[test]
fn a_saved_material_comes_back_the_same() {
    let folder = Folder::new();
    let light = "setEnvironment(\"studio\");";
    let ball = "let ball = GeometryNode(createSphere(16, 32)).addState(PbrMaterialState(#{ baseColor: \"peru\", metallic: 0.4, clearcoat: 1, sheen: \"teal\", ior: 2, emissiveTexture: createChessTexture(8, 8, 2), emissive: [0, 0, 0.4] }));";
    folder.write_scene(&format!("{ball} scene += ball;"));
    folder.ok("export scene.rhai -o ball.glb");
    let [before, after] = [format!("{ball} scene += ball;"), "scene += loadModel(\"ball.glb\");".to_owned()]
        .map(|body| folder.draw(&format!("{light} {body}"), &raw(32, 32)));
    pixels(&before).iter().zip(pixels(&after)).for_each(|(before, after)| assert_near(*after, *before));
}
