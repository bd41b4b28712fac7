//! A site's HTML. It reads well before the player has loaded, and where there is no WebGPU.

use std::path::{Path, PathBuf};

use super::Page;
use super::folder::OWN;
use super::layout::{FRONT, Layout, address};
use super::scene::{Png, Scene, title_of};
use super::text::Text;
use crate::base::{extension_of, folder_of};
use crate::prose::html::{self, Surroundings, escaped};
use crate::prose::lesson;

struct Writer<'a> {
    pages: &'a [Page],
    layout: &'a Layout,
    /// The page that is being written.
    here: PathBuf,
}

struct InText<'a>(&'a Writer<'a>, &'a Text);

impl Surroundings for InText<'_> {
    fn address(&mut self, written: &str, _: bool, place: usize) -> Option<String> {
        let anchor = written.find('#').map_or("", |start| &written[start..]);
        Some(self.0.to_page(self.1.links.get(&place)?) + anchor)
    }

    fn example(&mut self, _: &str, place: usize) -> Option<String> {
        Some(self.0.scene(self.1.examples.get(&place)?))
    }
}

impl Writer<'_> {
    fn to_page(&self, path: &Path) -> String {
        address(&self.here, &self.layout.page(path))
    }

    fn to_file(&self, path: &Path) -> String {
        address(&self.here, &self.layout.file(path))
    }

    fn image(&self, png: &Png, path: &Path, attributes: &str) -> String {
        format!(
            "<img src=\"{}\" width=\"{}\" height=\"{}\" {attributes}>",
            self.to_file(path),
            png.size[0],
            png.size[1]
        )
    }

    /// The player takes these parts over by their classes.
    fn scene(&self, scene: &Scene) -> String {
        let heading = || if scene.is_example { String::new() } else { format!("<h1>{}</h1>", escaped(&scene.title)) };
        let text = scene.lesson.as_ref().map(lesson::text).filter(|text| !text.is_empty()).unwrap_or_else(heading);
        let still = scene
            .still
            .iter()
            .map(|png| self.image(png, &scene.still_path(), "class=\"pl-still\" alt=\"The picture\""));
        let target = scene
            .target
            .iter()
            .map(|png| self.image(png, &scene.target_path(), "class=\"pl-target\" alt=\"The target\""));
        let (editable, code) = match scene.code.is_empty() {
            true => ("", String::new()),
            false => (
                " editable",
                html::code(&scene.code, if extension_of(&scene.path) == "rhai" { "rhai" } else { "glsl" }),
            ),
        };
        format!(
            "<pellucid-scene src=\"{}\"{editable}{}>\n<article class=\"pl-prose\">{text}</article>\n{}\n<ol class=\"pl-tasks\">{}</ol>\n{code}</pellucid-scene>\n",
            self.to_file(&scene.path),
            if scene.is_example { "" } else { " page" },
            String::from_iter(still.chain(target)),
            scene.lesson.as_ref().map(lesson::tasks).unwrap_or_default(),
        )
    }

    fn card(&self, page: &Page) -> String {
        let (link, title) = (self.to_page(page.path()), escaped(page.title()));
        let Page::Scene(scene) = page else { return format!("<a href=\"{link}\"><span>{title}</span></a>\n") };
        let shown = [(&scene.target, scene.target_path()), (&scene.still, scene.still_path())];
        let picture = shown
            .into_iter()
            .find_map(|(png, path)| Some(self.image(png.as_ref()?, &path, "alt=\"\" loading=\"lazy\"")));
        format!(
            "<a href=\"{link}\" data-scene=\"{}\">{}<span>{title}</span></a>\n",
            self.to_file(&scene.path),
            picture.unwrap_or_default()
        )
    }

    /// By folder. It leaves out those whose pages the front page's own text all links to.
    fn contents(&self, front: Option<&Text>) -> String {
        let is_named = |page: &Page| {
            front.is_some_and(|front| front.path == page.path() || front.links.values().any(|link| link == page.path()))
        };

        let section = |pages: &[Page]| {
            let folder = self.layout.file(folder_of(pages[0].path()));
            let heading = folder.file_name().map(|_| html::heading(&title_of(&folder)));
            format!(
                "{}<div class=\"pl-cards\">\n{}</div>\n",
                heading.unwrap_or_default(),
                String::from_iter(
                    pages
                        .iter()
                        .filter(|page| front.is_none_or(|front| front.path != page.path()))
                        .map(|page| self.card(page))
                )
            )
        };
        self.pages
            .chunk_by(|a, b| a.path().parent() == b.path().parent())
            .filter(|pages| !pages.iter().all(is_named))
            .map(section)
            .collect()
    }

    fn front(&self) -> Option<&Text> {
        if let Page::Text(text) = &self.pages[0] { Some(text) } else { None }
    }

    /// To the front page, and to the neighbours in the same folder.
    fn navigation(&self, index: usize) -> String {
        let neighbour = |other: usize, rel: &str| {
            let page =
                self.pages.get(other).filter(|page| page.path().parent() == self.pages[index].path().parent())?;
            let link = format!("<a rel=\"{rel}\" href=\"{}\">{}</a>", self.to_page(page.path()), escaped(page.title()));
            (self.layout.page(page.path()) != Path::new(FRONT)).then_some(link)
        };
        let home = escaped(self.front().map_or("Contents", |front| &front.title));
        let others =
            String::from_iter(neighbour(index.wrapping_sub(1), "prev").into_iter().chain(neighbour(index + 1, "next")));
        format!("<nav><a href=\"{}\">{home}</a>{others}</nav>\n", address(&self.here, Path::new(FRONT)))
    }

    fn document(self, title: &str, body: &str) -> (PathBuf, Vec<u8>) {
        let (title, own) = (escaped(title), address(&self.here, &Path::new(OWN).join("player")));
        let html = format!(
            "<!doctype html>\n<html class=\"pl-site\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}</title>\n\
             <link rel=\"icon\" href=\"data:,\">\n<link rel=\"stylesheet\" href=\"{own}.css\">\n<script defer src=\"{own}.js\"></script>\n{body}</html>\n"
        );
        (self.here, html.into_bytes())
    }

    fn page(self, index: usize) -> (PathBuf, Vec<u8>) {
        let (page, is_front) = (&self.pages[index], self.here == Path::new(FRONT));
        let main = match page {
            Page::Scene(scene) => self.scene(scene),
            Page::Text(text) => {
                let contents = if is_front { self.contents(Some(text)) } else { String::new() };
                format!(
                    "<div class=\"pl-page pl-prose\">\n{}{contents}</div>\n",
                    html::from_markdown(&text.markdown, &mut InText(&self, text))
                )
            }
        };
        let navigation = if is_front { String::new() } else { self.navigation(index) };
        self.document(page.title(), &format!("{navigation}<main>\n{main}</main>\n"))
    }
}

pub(super) fn all(pages: &[Page], layout: &Layout) -> Vec<(PathBuf, Vec<u8>)> {
    let writer = |here: PathBuf| Writer { pages, layout, here };
    let mut all =
        Vec::from_iter(pages.iter().enumerate().map(|(index, page)| writer(layout.page(page.path())).page(index)));
    if all[0].0 != Path::new(FRONT) {
        let front = writer(FRONT.into());
        let body = format!("<main class=\"pl-page pl-prose\">\n<h1>Contents</h1>\n{}</main>\n", front.contents(None));
        all.push(front.document("Contents", &body));
    }
    all
}
