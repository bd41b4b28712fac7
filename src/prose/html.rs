//! Markdown as HTML. Markup in the text stays text, and nothing is fetched from another host.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::service::highlight;

/// Also for the value of an attribute in double quotes.
pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(crate) fn code(text: &str, language: &str) -> String {
    let stretches = match language {
        "" | "rhai" | "wgsl" | "glsl" | "frag" => {
            let shades = highlight(text, !matches!(language, "" | "rhai")).into_iter();
            shades.map(|(range, shade)| (range, shade.name())).collect()
        }
        "diff" => {
            let mut start = 0;
            let marked = |line: &str| {
                start += line.len();
                let (_, class) =
                    [('+', "added"), ('-', "removed")].into_iter().find(|(sign, _)| line.starts_with(*sign))?;
                Some((start - line.len()..start, class))
            };
            text.split_inclusive('\n').filter_map(marked).collect()
        }
        _ => Vec::new(),
    };
    let (mut html, mut done) = (String::new(), 0);
    for (range, class) in stretches {
        html += &format!(
            "{}<span class=\"pl-{class}\">{}</span>",
            escaped(&text[done..range.start]),
            escaped(&text[range.clone()])
        );
        done = range.end;
    }
    format!("<pre tabindex=\"0\"><code>{html}{}</code></pre>\n", escaped(&text[done..]))
}

/// What a text can refer to.
pub(crate) trait Surroundings {
    /// For a link or an image that names a file. Without an address, its words stand alone.
    fn address(&mut self, _written: &str, _is_image: bool, _place: usize) -> Option<String> {
        None
    }

    /// HTML for a block of Rhai that starts at this byte of the text.
    fn example(&mut self, _code: &str, _place: usize) -> Option<String> {
        None
    }
}

pub(super) struct Alone;

impl Surroundings for Alone {}

/// As GitHub makes them, so that links into a page hold in both places.
fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

pub(crate) fn heading(words: &str) -> String {
    format!("<h2 id=\"{}\">{}</h2>\n", anchor(words), escaped(words))
}

fn words<'a>(events: impl Iterator<Item = Event<'a>>) -> String {
    events
        .filter_map(|event| {
            if let Event::Text(text) | Event::Code(text) | Event::InlineHtml(text) = event {
                Some(text.into_string())
            } else {
                None
            }
        })
        .collect()
}

fn parser(text: &str) -> Parser<'_> {
    Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH)
}

/// The first heading.
pub(crate) fn title(text: &str) -> Option<String> {
    let heading = parser(text).skip_while(|event| !matches!(event, Event::Start(Tag::Heading { .. })));
    Some(words(heading.take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))))))
        .filter(|title| !title.is_empty())
}

pub(crate) fn from_markdown(text: &str, surroundings: &mut dyn Surroundings) -> String {
    let (mut events, mut safe, mut link_ends) = (parser(text).into_offset_iter(), Vec::new(), Vec::new());
    let html = |html: String| Event::InlineHtml(html.into());
    let is_elsewhere =
        |address: &str| ["http://", "https://", "mailto:", "#"].iter().any(|start| address.starts_with(start));
    while let Some((event, place)) = events.next() {
        let mut words_until =
            |end: TagEnd| words(events.by_ref().map(|(event, _)| event).take_while(|event| *event != Event::End(end)));
        safe.push(match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Start(Tag::Heading { level, .. }) => {
                html(format!("<{level} id=\"{}\">", anchor(&title(&text[place]).unwrap_or_default())))
            }
            Event::Start(Tag::CodeBlock(kind)) => {
                let (block, info) =
                    (words_until(TagEnd::CodeBlock), if let CodeBlockKind::Fenced(info) = &kind { info } else { "" });
                let example = (info == "rhai").then(|| surroundings.example(&block, place.start)).flatten();
                html(example.unwrap_or_else(|| code(&block, info.split([' ', ',']).next().unwrap_or_default())))
            }
            Event::Start(Tag::Link { dest_url, .. }) => {
                let address = if is_elsewhere(&dest_url) {
                    Some(dest_url.into_string())
                } else {
                    surroundings.address(&dest_url, false, place.start)
                };
                link_ends.push(if address.is_some() { "</a>" } else { "" });
                html(address.map_or(String::new(), |address| format!("<a href=\"{}\">", escaped(&address))))
            }
            Event::End(TagEnd::Link) => html(link_ends.pop().unwrap_or_default().to_owned()),
            Event::Start(Tag::Image { dest_url, .. }) => {
                let caption = escaped(&words_until(TagEnd::Image));
                html(match is_elsewhere(&dest_url) {
                    true => format!("<a href=\"{}\">{caption}</a>", escaped(&dest_url)),
                    false => match surroundings.address(&dest_url, true, place.start) {
                        Some(address) => {
                            format!("<img src=\"{}\" alt=\"{caption}\" loading=\"lazy\">", escaped(&address))
                        }
                        None => caption,
                    },
                })
            }
            other => other,
        });
    }
    let mut page = String::new();
    pulldown_cmark::html::push_html(&mut page, safe.into_iter());
    page
}
