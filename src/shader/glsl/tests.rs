//! Whatever the text, the translator gives valid WGSL or an error of its own.

use crate::shader::compile_texts;

const LANGUAGE: &str = include_str!("../../../tests/data/glsl/language.frag");
const VERTEX: &str = include_str!("../../../tests/data/glsl/pair.vert");
const FRAGMENT: &str = include_str!("../../../tests/data/glsl/pair.frag");
const PILLARS: &str = include_str!("../../../scripts/gallery/pillars.frag");
const ODDITIES: &str = "( ) [ ] { } , ; . = ? : ## # \n \\\n - ++ && << / % 0 1 -1 32 0u 1e39 2147483648 0. .5 true x xy \
    wzyx length void float int uint bool vec2 bvec3 uvec4 ivec2 mat2 mat4x3 sampler2D samplerCube sampler1DShadow \
    sampler2DRect struct const uniform in out inout flat return break continue discard default gl_FragData gl_TexCoord \
    gl_Position gl_FragDepth gl_ClipDistance gl_LightSource sg_Material iChannel0 iChannelResolution textureGrad \
    texelFetchOffset shadow2DProj watch main [] [0] [2] () é";

/// Half of the changes put a word in the place of a word, so that many results get past the parser.
fn mutated(text: &str, rng: &mut fastrand::Rng) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let chars: Vec<char> = text.chars().collect();
    let mut parts: Vec<String> = chars.chunk_by(|a, b| is_word(*a) && is_word(*b)).map(String::from_iter).collect();
    let words: Vec<usize> = (0..parts.len()).filter(|at| parts[*at].starts_with(is_word)).collect();
    let library: Vec<_> = super::lower::library_names().collect();
    for _ in 0..rng.usize(1..4) {
        let ([word, other], anywhere) = ([(); 2].map(|()| words[rng.usize(..words.len())]), rng.usize(..parts.len()));
        let oddity = rng.choice(ODDITIES.split(' ').collect::<Vec<_>>()).unwrap();
        match rng.u8(..8) {
            0..3 => parts[word] = parts[other].clone(),
            3 => parts[word] = oddity.to_owned(),
            4 => {
                parts[word] = format!(
                    "{}({})",
                    rng.choice(&library).unwrap(),
                    vec![parts[word].as_str(); rng.usize(1..4)].join(",")
                )
            }
            5 => parts[anywhere].clear(),
            6 => parts[anywhere] = oddity.to_owned(),
            _ => parts[anywhere] += &format!(" {oddity} "),
        }
    }
    parts.concat()
}

/// `PELLUCID_FUZZ=SEED,ROUNDS` makes it a long search.
#[test]
fn mutated_shaders_are_translated_or_refused_in_glsls_words() {
    let wanted = std::env::var("PELLUCID_FUZZ").unwrap_or("1,1000".to_owned());
    let [seed, rounds] = [0, 1].map(|at| wanted.split(',').nth(at).unwrap().parse::<u64>().unwrap());
    let (mut rng, mut translated, mut faults) = (fastrand::Rng::with_seed(seed), 0, Vec::new());
    for _ in 0..rounds {
        let mut texts =
            rng.choice([&[LANGUAGE][..], &[PILLARS], &[VERTEX, FRAGMENT], &[VERTEX, FRAGMENT]]).unwrap().to_vec();
        let at = rng.usize(..texts.len());
        let (original, text) = (texts[at], mutated(texts[at], &mut rng));
        texts[at] = &text;
        match compile_texts(&texts) {
            Ok(_) => translated += 1,
            Err(error) if error.span().is_some() && !error.message().contains("could not be") => {}
            Err(error) => faults.push(format!(
                "{error}\n{}",
                text.lines().filter(|line| !original.contains(line)).collect::<Vec<_>>().join("\n")
            )),
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(20)].join("\n\n"));
    assert!(translated > rounds / 20, "only {translated} were translated");
}

#[test]
fn what_runs_away_is_refused() {
    let doubling =
        |first: &str, next: &dyn Fn(usize) -> String| first.to_owned() + (1..60).map(next).collect::<String>().as_str();
    let macros = doubling("#define M0 x\n", &|n| format!("#define M{n} M{0} M{0}\n", n - 1));
    let empty = doubling("#define M0\n", &|n| format!("#define M{n} M{0} M{0}\n", n - 1));
    let calls = doubling("void f0() {}", &|n| format!("void f{n}() {{ f{0}(); f{0}(); }}", n - 1));
    let structs = doubling("struct S0 { vec4 a; };", &|n| format!("struct S{n} {{ S{} a, b; }};", n - 1));
    let in_main = |body: String| format!("void main() {{ {body} }}");
    for (text, words) in [
        (macros + "M59", "grows past"),
        (empty + "M59", "grows past"),
        (format!("#define D(x) x x\n{}x{}", "D(".repeat(60), ")".repeat(60)), "grows past"),
        (format!("#define J(x) x##x\n#define K(x) J(x)\n{}x{}", "K(".repeat(60), ")".repeat(60)), "`##` gives"),
        (calls + "void main() { f59(); }", "too large"),
        (structs, "more than 65536"),
        ("float a[1000][1000];".to_owned(), "more than 65536"),
        (in_main("(".repeat(100_000)), "too deeply"),
        (in_main("{".repeat(100_000)), "too deeply"),
        (in_main(format!("x{};", ".x".repeat(100_000))), "too deeply"),
        (in_main("if (gl_FrontFacing) ".repeat(200) + ";"), "too deeply"),
    ] {
        let error = compile_texts(&[&format!("#version 330\n{text}")]).unwrap_err();
        assert!(error.message().contains(words), "{}", error.message());
    }
}

#[test]
fn long_code_is_no_deep_code() {
    let sum = vec!["gl_FragCoord.x"; 5000].join(" + ");
    let choices: String = (0..500).map(|n| format!("gl_FragCoord.y < {n}. ? {n}. : ")).collect();
    let branches: String = (0..500).map(|n| format!("if (x < {n}.) x = 1.; else ")).collect();
    compile_texts(&[&format!(
        "void main() {{ float x = {sum}; {branches} x = {choices} x; gl_FragColor = vec4(x); }}"
    )])
    .unwrap();
}
