//! A static site of scripts and Markdown pages, with the files that they read.

mod folder;
mod layout;
mod pages;
mod scene;
mod text;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use self::folder::Contents;
use self::layout::{Layout, absolute};
use self::scene::{Scene, Surveyor};
use self::text::Text;
use crate::assets::is_model;
use crate::base::{Diagnostic, Result, extension_of};
use crate::script::{ScriptOptions, is_shader};
use crate::system::{real_path, users_files};

const PLAYER_FILES: [&str; 4] = ["player.js", "worker.js", "engine.wasm", "player.css"];

/// Its files, as a site has them.
pub(crate) fn player() -> Result<Contents> {
    let installed =
        || Some(real_path(&std::env::current_exe().ok()?).parent()?.parent()?.join("share/pellucid/player"));
    let folder = std::env::var_os("PELLUCID_PLAYER").map(PathBuf::from).or_else(installed).unwrap_or_default();
    let read = |name: &str| Some((Path::new(folder::OWN).join(name), std::fs::read(folder.join(name)).ok()?));
    PLAYER_FILES.into_iter().map(read).collect::<Option<_>>().ok_or_else(|| {
        Diagnostic::new(format!("this program has no player for the browser; it looked in `{}`", folder.display()))
            .hint("in Pellucid's sources, `make install` installs the program with its player, and `make web` builds one in place")
            .hint("PELLUCID_PLAYER can name a player's folder")
    })
}

enum Page {
    Scene(Scene),
    Text(Text),
}

impl Page {
    fn path(&self) -> &Path {
        match self {
            Self::Scene(scene) => &scene.path,
            Self::Text(text) => &text.path,
        }
    }

    fn title(&self) -> &str {
        match self {
            Self::Scene(scene) => &scene.title,
            Self::Text(text) => &text.title,
        }
    }

    fn scenes(&self) -> Vec<&Scene> {
        match self {
            Self::Scene(scene) => vec![scene],
            Self::Text(text) => text.examples.values().collect(),
        }
    }
}

/// All its paths are absolute, with their links unresolved, because scripts go by the names.
pub(crate) struct Site {
    pages: Vec<Page>,
    /// The user's files that go into it.
    sources: BTreeMap<PathBuf, Vec<u8>>,
    pub warnings: Vec<Diagnostic>,
}

impl Site {
    pub fn of(files: &[PathBuf], options: &ScriptOptions) -> Result<Self> {
        let (mut surveyor, mut pages, mut seen) = (Surveyor::new(options), Vec::new(), BTreeSet::new());
        for path in files.iter().filter(|path| seen.insert(absolute(path))) {
            match extension_of(path).as_str() {
                "md" | "markdown" => pages.push(Page::Text(Text::read(path, files, &mut surveyor)?)),
                other if other == "rhai" || is_shader(path) || is_model(path) => {
                    pages.push(Page::Scene(surveyor.scene(path, None)?))
                }
                _ => drop(surveyor.read.insert(absolute(path))),
            }
        }
        if pages.is_empty() {
            return Err(Diagnostic::usage("none of these files is a script, a shader, a model or a Markdown page"));
        }
        let read =
            |path: PathBuf| users_files(options.limits).bytes(&layout::as_typed(&path)).map(|bytes| (path, bytes));
        Ok(Self {
            pages,
            sources: surveyor.read.into_iter().map(read).collect::<Result<_>>()?,
            warnings: surveyor.warnings,
        })
    }

    pub fn sources(&self) -> impl Iterator<Item = PathBuf> {
        let texts = self.pages.iter().filter(|page| matches!(page, Page::Text(_))).map(Page::path);
        texts.chain(self.sources.keys().map(PathBuf::as_path)).map(layout::as_typed)
    }

    pub fn write(&self, out: &Path, mut contents: Contents) -> Result<()> {
        let scenes = Vec::from_iter(self.pages.iter().flat_map(Page::scenes));
        let layout = Layout::new(&self.pages, self.sources.keys());
        let examples = scenes.iter().filter(|scene| scene.is_example).map(|scene| (&scene.path, scene.code.as_bytes()));
        let readable = self.sources.iter().map(|(path, bytes)| (path, bytes.as_slice())).chain(examples);
        let readable = Contents::from_iter(readable.map(|(path, bytes)| (layout.file(path), bytes.to_vec())));
        let pictures =
            scenes.iter().flat_map(|scene| scene.pictures()).map(|(path, png)| (layout.file(&path), png.to_vec()));
        for (path, bytes) in readable.clone().into_iter().chain(pictures).chain(pages::all(&self.pages, &layout)) {
            if path == folder::list_path() || contents.insert(path.clone(), bytes).is_some() {
                return Err(Diagnostic::new(format!(
                    "the site needs the name `{}` for a file of its own",
                    path.display()
                ))
                .hint("rename yours"));
            }
        }
        let sources = BTreeSet::from_iter(
            self.sources.keys().map(PathBuf::as_path).chain(self.pages.iter().map(Page::path)).map(real_path),
        );
        folder::replace(out, &contents, &readable, &sources)
    }
}
