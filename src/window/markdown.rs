//! Markdown as a flat list of blocks, for lessons and for the reference's sentences. HTML stays text.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::prose::standard;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Words {
    pub text: String,
    pub is_code: bool,
    pub is_strong: bool,
    pub is_slanted: bool,
}

pub(super) type Line = Vec<Words>;

#[derive(Debug, PartialEq)]
pub(super) enum Block {
    Heading(Line),
    /// So many lists and quotes deep, after a bullet or a number.
    Paragraph {
        depth: usize,
        marker: String,
        line: Line,
    },
    Code {
        language: String,
        text: String,
    },
    /// The first row is the head.
    Table(Vec<Vec<Line>>),
    Rule,
}

#[derive(Default)]
struct Reader {
    blocks: Vec<Block>,
    line: Line,
    style: Words,
    /// For each list and quote around: the next item's number, if it has numbers.
    nesting: Vec<Option<u64>>,
    marker: String,
    links: Vec<String>,
}

impl Reader {
    fn add(&mut self, text: &str, is_code: bool) {
        self.line.push(Words { text: text.to_owned(), is_code, ..self.style.clone() });
    }

    fn end_paragraph(&mut self) {
        if !self.line.is_empty() {
            let (marker, line) = (std::mem::take(&mut self.marker), std::mem::take(&mut self.line));
            self.blocks.push(Block::Paragraph { depth: self.nesting.len(), marker, line });
        }
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::Strong => self.style.is_strong = true,
            Tag::Emphasis => self.style.is_slanted = true,
            Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } => self.links.push(dest_url.into_string()),
            block => {
                self.end_paragraph();
                match (block, self.nesting.last_mut(), self.blocks.last_mut()) {
                    (Tag::List(first), ..) => self.nesting.push(first),
                    (Tag::BlockQuote(_), ..) => self.nesting.push(None),
                    (Tag::Item, Some(Some(number)), _) => {
                        self.marker = format!("{}.", std::mem::replace(number, *number + 1))
                    }
                    (Tag::Item, ..) => "•".clone_into(&mut self.marker),
                    (Tag::Table(_), ..) => self.blocks.push(Block::Table(Vec::new())),
                    (Tag::TableHead | Tag::TableRow, _, Some(Block::Table(rows))) => rows.push(Vec::new()),
                    (Tag::CodeBlock(kind), ..) => {
                        let language =
                            if let CodeBlockKind::Fenced(name) = kind { name.into_string() } else { String::new() };
                        self.blocks.push(Block::Code { language, text: String::new() });
                    }
                    _ => {}
                }
            }
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match (tag, self.blocks.last_mut()) {
            (TagEnd::Strong, _) => self.style.is_strong = false,
            (TagEnd::Emphasis, _) => self.style.is_slanted = false,
            (TagEnd::Link | TagEnd::Image, _) => {
                let address =
                    self.links.pop().filter(|address| self.line.last().is_none_or(|words| words.text != *address));
                address.into_iter().for_each(|address| self.add(&format!(" ({address})"), false));
            }
            (TagEnd::Heading(_), _) => self.blocks.push(Block::Heading(std::mem::take(&mut self.line))),
            (TagEnd::CodeBlock, Some(Block::Code { text, .. })) => {
                text.extend(self.line.drain(..).map(|words| words.text))
            }
            (TagEnd::TableCell, Some(Block::Table(rows))) => {
                rows.last_mut().into_iter().for_each(|row| row.push(std::mem::take(&mut self.line)))
            }
            (TagEnd::List(_) | TagEnd::BlockQuote(_), _) => drop(self.nesting.pop()),
            _ => self.end_paragraph(),
        }
    }
}

pub(super) fn blocks(text: &str) -> Vec<Block> {
    let mut reader = Reader::default();
    for event in Parser::new_ext(&standard(text), Options::ENABLE_TABLES) {
        match event {
            Event::Start(tag) => reader.start(tag),
            Event::End(tag) => reader.end(tag),
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => reader.add(&text, false),
            Event::Code(code) => reader.add(&code, true),
            Event::SoftBreak => reader.add(" ", false),
            Event::HardBreak => reader.add("\n", false),
            Event::Rule => reader.blocks.push(Block::Rule),
            _ => {}
        }
    }
    reader.blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sketch(text: &str) -> Vec<String> {
        let words = |words: &Words| match (words.is_code, words.is_strong) {
            (true, _) => format!("<{}>", words.text),
            (_, true) => words.text.to_uppercase(),
            _ => words.text.clone(),
        };
        let line = |line: &Line| line.iter().map(words).collect::<String>();
        let block = |block: Block| match block {
            Block::Heading(text) => format!("heading {}", line(&text)),
            Block::Paragraph { depth, marker, line: text } => format!("{depth}{marker} {}", line(&text)),
            Block::Code { language, text } => format!("code {language} {text}"),
            Block::Table(rows) => {
                format!("{:?}", Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(line)))))
            }
            Block::Rule => "rule".to_owned(),
        };
        blocks(text).into_iter().map(block).collect()
    }

    #[test]
    fn released_lessons_read_as_before() {
        let text = "\nUse [[a[0]]] and\n[[_COLOR_]].\n\n- one\nruns on\n- two\n\n    f([[0, 1]],\n      2 * 3);\n";
        assert_eq!(
            sketch(text),
            ["0 Use <a[0]> and <_COLOR_>.", "1• one runs on", "1• two", "code  f([[0, 1]],\n  2 * 3);\n"]
        );
    }

    #[test]
    fn markdown_is_read_and_html_stays_text() {
        let text = "# Title\n\n3. **bold** `[[x]]`\n   - <b>deep</b>\n4. [site](https://a.example)\n\n|a|b|\n|-|-|\n|1|[[2]]|\n\n~~~diff\n-[[a]]\n\n    b\n~~~";
        let want = [
            "heading Title",
            "13. BOLD <[[x]]>",
            "2• <b>deep</b>",
            "14. site (https://a.example)",
            r#"[["a", "b"], ["1", "<2>"]]"#,
            "code diff -[[a]]\n\n    b\n",
        ];
        assert_eq!(sketch(text), want);
    }
}
