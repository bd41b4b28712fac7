//! `pellucid lsp`, spoken to directly and through Neovim.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::support::*;

struct Client {
    folder: Folder,
    server: Child,
    output: BufReader<ChildStdout>,
    version: u32,
}

impl Client {
    fn start() -> Self {
        let folder = Folder::new();
        let mut server = folder.command(["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut client = Self { output: BufReader::new(server.stdout.take().unwrap()), folder, server, version: 0 };
        assert!(client.request("initialize", json!({ "capabilities": {} }))["capabilities"]["hoverProvider"] == true);
        client
    }

    fn send(&mut self, message: Value) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{message}", message.to_string().len())
            .unwrap();
    }

    fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let header: Vec<_> =
                self.output.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
            let length = header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap();
            let message = serde_json::from_reader(self.output.by_ref().take(length)).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "id": 1, "method": method, "params": params }));
        self.wait(|message| message["id"] == 1)["result"].clone()
    }

    /// Gives what names the document.
    fn open(&mut self, name: &str, text: &str) -> Value {
        self.version += 1;
        let uri = format!("file://{}", self.folder.path(name).display());
        self.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": { "uri": uri, "version": self.version, "text": text } } }));
        json!({ "uri": uri })
    }

    /// At the `¦`.
    fn ask(&mut self, what: &str, text: &str) -> Value {
        let before = text.split('¦').next().unwrap();
        let position = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() });
        let document = self.open("a.rhai", &text.replace('¦', ""));
        self.request(&format!("textDocument/{what}"), json!({ "textDocument": document, "position": position }))
    }

    fn diagnostics(&mut self, name: &str, text: &str) -> Value {
        self.open(name, text);
        let version = self.version;
        self.wait(|message| message["params"]["version"] == version)["params"]["diagnostics"].clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).unwrap();
    }
}

#[test]
fn completion_knows_types_scopes_and_modules() {
    let mut client = Client::start();
    client.folder.write("lib.rhai", "// Twice it.\nfn double(x) { 2 * x } private fn hidden() {}");
    for (text, offered, withheld) in [
        ("let mb = MeshBuilder();\nmb.¦", "addQuad", "setBlendFuncSrc"),
        (
            "let a = \"😀\"; let s = BlendingState().activate(); let t = s; if x { foo(t.set¦",
            "setBlendFuncSrc",
            "setShininess",
        ),
        ("let n = GeometryNode(createBox(1)).moveRel([1, 2, 3]); n.getWorldBB().¦", "getCenter", "setMesh"),
        ("let a = MeshBuilder(); { let a = LightNode(); } a.¦", "addQuad", "setCutoff"),
        ("onFrame(|frame| frame.¦);", "time", "addQuad"),
        ("fn f(first) { let inner = 1; } fn g(second) { ¦ }", "second", "inner"),
        ("Rendering::BlendFunc::¦", "SRC_ALPHA", "selectScene"),
        ("import \"lib\" as lib; lib::¦", "double", "hidden"),
        ("let list = [1]; list.¦", "push", "addQuad"),
    ] {
        let labels: Vec<_> =
            client.ask("completion", text).as_array().unwrap().iter().map(|item| item["label"].clone()).collect();
        assert!(labels.contains(&json!(offered)) && !labels.contains(&json!(withheld)), "{text}: {labels:?}");
    }
    assert_eq!([client.ask("completion", "// mb.¦"), client.ask("completion", "f(\"a.¦")], [json!([]), json!([])]);

    assert_mentions(
        &client.ask("hover", "import \"lib\" as lib; lib::dou¦ble(1)").to_string(),
        &["double(x)", "Twice it."],
    );
    assert_mentions(&client.ask("hover", "let v = Vec3().normalize(); v¦").to_string(), &["v: Vec3"]);
    let help = client.ask("signatureHelp", "createChessTexture(max(1, 2), [3, 4], ¦");
    assert_eq!(
        (&help["activeParameter"], &help["signatures"][0]["parameters"][2]["label"]),
        (&json!(2), &json!("tile: int"))
    );
    let found = client.ask("definition", "import \"lib\" as lib; lib::dou¦ble(1)");
    assert!(
        found["uri"].as_str().unwrap().ends_with("/lib.rhai")
            && found["range"]["start"] == json!({ "line": 1, "character": 3 }),
        "{found}"
    );
    let colors = client.ask("documentColor", "f(\"red\", \"name\", Color4ub(0, 255, 0), Color4f(x, 0, 0))");
    assert_eq!(
        Vec::from_iter(colors.as_array().unwrap().iter().map(|swatch| swatch["color"]["green"].as_f64())),
        [Some(0.0), Some(1.0)]
    );
}

#[test]
fn no_cut_of_a_script_fails_a_question() {
    let (mut client, mut rng) = (Client::start(), fastrand::Rng::with_seed(1));
    let text = include_str!("../../scripts/gallery/still-life.rhai").replace("Metal", "é😀");
    for _ in 0..40 {
        let [start, end] = [(); 2].map(|()| text.floor_char_boundary(rng.usize(..text.len())));
        let cut = format!("){}¦{}", &text[..start], &text[end.max(start)..]);
        assert!(client.ask("completion", &cut).is_array() && client.ask("documentColor", &cut).is_array(), "{cut}");
    }
}

#[test]
fn diagnostics_lie_on_their_words_and_nothing_is_written_or_waited_for() {
    let mut client = Client::start();
    client.open("a.rhai", "loop {}");
    for (name, text, line, column, words) in [
        ("a.rhai", "save(Image(1, 1), \"a.png\");\nlet e = \"😀\"; createBxo(1);", 1, 14, "createBox"),
        ("a.rhai", "Shader::createShader(`fn fragment(in: Fragment) -> vec4f {\n  return nope; }`);", 1, 9, "nope"),
        ("a.frag", "void main() {\n gl_FragColor = vec4(iTme); }", 1, 21, "iTime"),
    ] {
        let found = &client.diagnostics(name, text)[0];
        assert!(
            found["range"]["start"] == json!({ "line": line, "character": column })
                && found["message"].as_str().unwrap().contains(words),
            "{found}"
        );
    }
    assert_eq!(
        [client.diagnostics("lib.rhai", "fn f() { 1 }"), client.diagnostics("lib.glsl", "float f() { return 1.; }")],
        [json!([]), json!([])]
    );
    assert_eq!(client.diagnostics("b.rhai", "import \"lib\" as lib; lib::f();"), json!([]));
    assert_eq!(client.folder.names(""), [""; 0]);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_completes_and_shows_an_error() {
    let folder = Folder::new();
    folder.write("a.rhai", "let mb = MeshBuilder();\nmb.addQaud();\n");
    let script = format!(
        "local client = vim.lsp.start_client({{ cmd = {{ [[{}]], 'lsp' }} }})
        vim.lsp.buf_attach_client(0, client)
        vim.wait(20000, function() return #vim.diagnostic.get(0) > 0 end)
        local place = {{ textDocument = {{ uri = vim.uri_from_bufnr(0) }}, position = {{ line = 1, character = 3 }} }}
        local offered = vim.lsp.buf_request_sync(0, 'textDocument/completion', place, 20000)
        vim.fn.writefile({{ vim.json.encode({{ vim.diagnostic.get(0)[1], offered[client].result }}) }}, 'seen.json')",
        env!("CARGO_BIN_EXE_pellucid")
    );
    folder.write("try.lua", script);
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "--clean", "-n", "a.rhai", "-c", "luafile try.lua", "-c", "quit!"])
        .env("XDG_CACHE_HOME", folder.path(""))
        .env("XDG_STATE_HOME", folder.path(""));
    Outcome::of(neovim.current_dir(folder.path(""))).exits(0);
    let seen: Value = serde_json::from_slice(&folder.read("seen.json")).unwrap();
    assert_eq!((&seen[0]["lnum"], &seen[0]["col"]), (&json!(1), &json!(3)));
    assert_mentions(&seen[1].to_string(), &["\"addQuad\""]);
}
