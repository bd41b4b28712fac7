//! Seeded damage to files of every kind: an error that names the file, or a picture, and never a panic or a hang.
//! `PELLUCID_MUTATIONS` sets the number of rounds for a longer search.

use crate::fuzz::survive;
use crate::support::*;
use crate::{image_files, models};

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let glsl = "uniform sampler2D t; uniform vec3 tint = vec3(0.5); // a comment\n#define TWO 2.0\nvoid main() { gl_FragColor = texture2D(t, gl_TexCoord[0].st * TWO) * vec4(tint, 1.0); }";
    vec![
        ("m.glb", models::glb(|_| {})),
        ("m.obj", models::OBJ.into()),
        ("m.ply", models::ply("ascii", "vertex_indices", "\n")),
        ("b.ply", models::ply("binary_little_endian", "vertex_indices", "\n")),
        ("m.stl", models::STL.into()),
        ("b.stl", models::binary_stl()),
        ("t.tif", image_files::tiff(&[(258, &[8, 8]), (262, &[0]), (277, &[2]), (338, &[1])], &[9, 99])),
        ("t.exr", image_files::exr(&[("Y", 0.5), ("A", 0.5)])),
        ("s.wgsl", include_bytes!("../../scripts/states/ripple.wgsl").into()),
        ("s.frag", glsl.into()),
    ]
}

fn user_of(folder: &Folder, name: &str) -> std::path::PathBuf {
    folder.write("s.vert", "void main() { gl_Position = ftransform(); gl_TexCoord[0] = gl_MultiTexCoord0; }");
    folder.write_scene(&match name.split_once('.').unwrap().1 {
        "wgsl" => format!("scene += pane(0, [1, 1, 1]).addState(ShaderState(Shader::loadShader({name:?})));"),
        "frag" => {
            format!("scene += pane(0, [1, 1, 1]).addState(ShaderState(Shader::loadShader(\"s.vert\", {name:?})));")
        }
        "tif" | "exr" => format!("loadImage({name:?});"),
        _ => format!("scene += loadModel({name:?}, #{{ shaded: true }}); loadMesh({name:?});"),
    })
}

#[test]
fn cut_off_files_give_errors_that_name_them() {
    for (name, bytes) in samples() {
        let folder = Folder::new();
        let script = user_of(&folder, name);
        folder.write(name, &bytes);
        survive(&script, true).unwrap();
        // OBJ has no end mark, and a shader may end after any function: those can be cut and still be whole.
        let may_be_whole = name.ends_with("obj") || name.ends_with("wgsl");
        for length in (0..bytes.len() - 9).step_by(bytes.len() / 40) {
            folder.write(name, &bytes[..length]);
            match survive(&script, false) {
                Ok(()) if may_be_whole => {}
                Ok(()) => assert_mentions(&folder.warnings(&format!("loadMesh({name:?});")), &[name, "may be cut off"]),
                Err(error) => assert_mentions(&error.to_string(), &[name]),
            }
        }
    }
}

#[test]
fn mutated_files_are_drawn_or_refused_by_name() {
    for (name, bytes) in samples() {
        let (folder, mut rng, mut refused) = (Folder::new(), fastrand::Rng::with_seed(7), 0);
        let script = user_of(&folder, name);
        for _ in 0..120 {
            let mut mutated = bytes.clone();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..mutated.len());
                mutated[at] = if rng.bool() { rng.u8(..) } else { rng.choice(*b"0123456789-. \n\xff").unwrap() };
            }
            folder.write(name, &mutated);
            if let Err(error) = survive(&script, !name.starts_with("s.")) {
                assert!(error.to_string().contains(name) && !error.message().contains("could not go on"), "{error}");
                refused += 1;
            }
        }
        assert!(refused > 0, "no mutation of {name} was noticed");
    }
}

/// Text of each kind that Pellucid reads or rewrites with code of its own.
fn texts() -> Vec<(&'static str, String)> {
    let (mut gltf, buffer) = models::gltf(|document| document["materials"][0]["alphaMode"] = "BLEND".into());
    let escaped: String = buffer.iter().map(|byte| format!("%{byte:02X}")).collect();
    gltf["buffers"][0]["uri"] = format!("data:,{escaped}").into();
    let ply = "ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 4\nproperty float x\nproperty float y\nproperty uchar red\nelement face 2\n\
        property list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty int texnumber\nelement edge 1\nproperty int vertex1\nproperty int vertex2\n\
        end_header\n0 0 9\n1 0 9\n1 1 9\n0 1 9\n3 0 1 2 6 0 0 1 0 1 1 0\n4 0 2 3 1 0 1\n0 1\n";
    let glsl = "#version 120\n#define TINT(c) (c * 0.5)\nuniform sampler2D t;\nuniform float gain[2];\nstruct S { vec3 a; };\n/* é */\nvoid main() {\n\
        vec4 c = texture2D(t, gl_TexCoord[0].st);\nif (c.a < 0.1) discard;\ngl_FragColor = TINT(c) * gain[1];\n}\n";
    let texts = [
        ("t.csv", "sep=;\nTitle é\n\nname;\"a;b\";n\nMüller;1,5;1.200\n\"x\ny\";-2e3;007\n"),
        ("t.json", "{ \"a\": [1, 2.5e3, null, \"é\\u00e9\"],\n\"b\": { \"c\": true } }"),
        (
            "m.obj",
            "mtllib m.mtl\no é\nv 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0\nv 0.5 0.2 \\\n0\nvt 0 1\nvn 0 0 1\nusemtl m\nf 1/1/1 2/1/1 -2//1 4\nl 1 2 3\np 1\n#MRGB ff00ff00\n",
        ),
        (
            "m.mtl",
            "newmtl m\nKd 1 0 0\nNs 20\nd -halo 0.5\nmap_Kd -s 2 1 -mm 0 1 -clamp on t.png\nmap_d -imfchan r t.png\n",
        ),
        ("m.ply", ply),
        ("m.stl", models::STL),
        ("m.gltf", &format!("{gltf:#}")),
        ("s.frag", glsl),
    ];
    texts.into_iter().map(|(name, text)| (name, text.to_owned())).collect()
}

/// Changes whole words and lines, which gets further into a reader than changed bytes do.
fn mutate_text(text: &str, rng: &mut fastrand::Rng) -> Vec<u8> {
    const WORDS: &str = r#"0 1 -1 2 3 255 4294967295 -9223372036854775808 99999999999999999999 1e39 1e-45 nan inf 0.5 1,5 / // \ # " , ; é 中 - {} [] null true"#;
    let ends_piece: fn(char) -> bool = if rng.u8(..3) == 0 { |c| c == '\n' } else { |c| " \n/;,(".contains(c) };
    let mut pieces: Vec<String> = text.split_inclusive(ends_piece).map(str::to_owned).collect();
    pieces.retain(|piece| piece != " ");
    for _ in 0..rng.usize(1..4) {
        let [at, other] = [(); 2].map(|()| rng.usize(..pieces.len()));
        let end = pieces[at].chars().last().unwrap_or(' ');
        match rng.u8(..6) {
            0 => pieces[at].clear(),
            1 => pieces[at] = pieces[other].repeat(rng.usize(1..3)),
            2 => pieces.swap(at, other),
            _ => pieces[at] = format!("{}{end}", rng.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap()),
        }
    }
    let (text, form) = (pieces.concat(), rng.u8(..12));
    let mut bytes =
        if form == 0 { text.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.into_bytes() };
    if form < 3 {
        bytes.insert(rng.usize(..=bytes.len()), rng.u8(128..));
    }
    bytes
}

#[test]
fn mutated_text_is_read_or_refused_by_name() {
    let rounds = std::env::var("PELLUCID_MUTATIONS").map_or(400, |rounds| rounds.parse().unwrap());
    for (name, text) in texts() {
        let (folder, mut rng, mut read) = (Folder::new(), fastrand::Rng::with_seed(11), 0);
        texts().iter().for_each(|(name, text)| drop(folder.write(name, text)));
        folder.write("t.png", crate::textures::encoded(&crate::textures::marked(), image::ImageFormat::Png));
        let script = match name {
            "t.csv" => {
                folder.write_scene(r#"loadCsv("t.csv"); loadCsv("t.csv", #{ header: false, skip: 4, decimal: "," });"#)
            }
            "t.json" => folder.write_scene(r#"loadText("t.json"); loadJson("t.json");"#),
            _ => user_of(&folder, &name.replace("mtl", "obj")),
        };
        survive(&script, true).unwrap();
        for round in 0..rounds {
            let mutated = mutate_text(&text, &mut rng);
            folder.write(name, &mutated);
            match survive(&script, round % 20 == 0) {
                Ok(()) => read += 1,
                // A contained panic has its own words in brackets after these.
                Err(error) => assert!(
                    error.to_string().contains(&name.replace(".mtl", "."))
                        && ["could not go on", "is damaged ("].iter().all(|words| !error.message().contains(words)),
                    "{error}\nfor:\n{}",
                    String::from_utf8_lossy(&mutated)
                ),
            }
        }
        assert!(read > 0, "every mutation of {name} was refused");
    }
}
