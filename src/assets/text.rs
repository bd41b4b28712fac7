//! The one decoder for all text: scripts, shaders, models and data.

use std::path::Path;
use std::sync::Arc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::{Diagnostic, Lint, Result, Source, Span};

/// What is known of a text file beforehand.
#[derive(Clone, Copy, Default, Hash)]
pub(crate) struct TextOptions {
    /// Guessed if not given. A byte-order mark wins over it.
    pub encoding: Option<&'static Encoding>,
    /// What starts a comment, in which a wrong guess does no harm.
    pub comment: Option<&'static str>,
}

pub(crate) struct Text {
    pub source: Arc<Source>,
    /// The code page, if the file is in one.
    pub code_page: Option<&'static Encoding>,
    /// Says what was guessed, at the first line that depends on the guess.
    pub warning: Option<Diagnostic>,
}

pub(crate) fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let spellings = [name.to_owned(), name.replace(['-', '_', ' '], ""), name.replace(['_', ' '], "-")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(|| {
        Diagnostic::new(format!("unknown encoding `{name}`"))
            .hint("use a name as web pages have it, such as utf-8, windows-1251, shift_jis, gbk or macintosh")
    })
}

/// All line ends become `\n`.
pub(super) fn decode(path: &Path, bytes: &[u8], options: TextOptions) -> Text {
    let (text, code_page, doubt) = untidied(bytes, options.encoding);
    let source = Source::new(path, tidied(text));
    let warning = doubt.and_then(|doubt| {
        let line = first_line_that_is_not_utf8(bytes, options.comment)?;
        let warning = Diagnostic::warning(Lint::GuessedEncoding, format!("`{}` {doubt}", source.name));
        Some(warning.at(Span::whole_line(&source, line)))
    });
    Text { source, code_page, warning }
}

/// The text, its code page, and what there is to doubt.
pub(super) fn untidied(
    bytes: &[u8],
    given: Option<&'static Encoding>,
) -> (String, Option<&'static Encoding>, Option<String>) {
    match (bytes, wide_encoding(bytes, given)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => (utf32(rest, u32::from_le_bytes), None, None),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => (utf32(rest, u32::from_be_bytes), None, None),
        (_, Some(utf16)) => (utf16.decode(bytes).0.into_owned(), None, None),
        ([0xef, 0xbb, 0xbf, ..], _) => narrow(bytes, Some(UTF_8)),
        _ => narrow(bytes, given),
    }
}

pub(super) fn tidied(text: String) -> String {
    // Joined files have marks in the middle, and DOS ended its files with Ctrl-Z.
    let text = if text.contains('\u{feff}') { text.replace('\u{feff}', "") } else { text };
    let mut text =
        if text.contains('\r') { text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n") } else { text };
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    text
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |bytes: &[u8; 4]| char::from_u32(unit(*bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

/// UTF-16 without a mark shows in its spaces, digits and line ends, whose zero bytes are all on one side.
pub(super) fn wide_encoding(bytes: &[u8], given: Option<&'static Encoding>) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
    let [first, second] = [0, 1].map(|side| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count());
    let stands_out = |zeros: usize, others: usize| zeros >= 2 && zeros * 16 > pairs.len() && zeros > 4 * others;
    let guessed = stands_out(first, second).then_some(UTF_16BE).or(stands_out(second, first).then_some(UTF_16LE));
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    marked.or(given).or(guessed).filter(|encoding| [UTF_16BE, UTF_16LE].contains(encoding))
}

fn narrow(bytes: &[u8], given: Option<&'static Encoding>) -> (String, Option<&'static Encoding>, Option<String>) {
    if let Some(encoding) = given.filter(|given| *given != UTF_8) {
        let (text, has_faults) = encoding.decode_without_bom_handling(bytes);
        let doubt = has_faults.then(|| format!("has bytes that mean nothing in {}", encoding.name()));
        return (text.into_owned(), Some(encoding), doubt);
    } else if let Ok(text) = str::from_utf8(bytes) {
        return (text.to_owned(), None, None);
    }
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let whole: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    if given.is_some() || whole >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        let text = bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect();
        return (text, None, Some("is UTF-8 with stray bytes, which were read as Windows-1252".to_owned()));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    let text = encoding.decode_without_bom_handling(bytes).0;
    let is_sure = text == western(bytes) && reads_as_western(&text);
    let doubt = (!is_sure).then(|| format!("is not UTF-8, and its encoding was guessed to be {}", encoding.name()));
    (text.into_owned(), Some(encoding), doubt)
}

/// Other code pages show as rows of accents, as symbols and capitals inside words, and as rare signs.
fn reads_as_western(text: &str) -> bool {
    let is_rare = |c: char| !c.is_ascii() && (c.is_control() || "‚ƒ†‡ˆ‰˜Ÿ¤¦¨¬¯¸".contains(c));
    // Turkish reads as Icelandic, and Czech as a mixture of languages within one word.
    let alphabets = [
        "äöüßé",
        "àâæçéèêëîïôœùûüÿ",
        "áéíñóúü",
        "áâãàçéêíóôõúü",
        "àèéìòùíïóúüç",
        "æøåéèêóòô",
        "åäöéšž",
        "äöõüšž",
        "áæéíóöøú",
    ];
    let is_mixed = |word: &str| {
        let fits = |alphabet: &&str| {
            word.to_lowercase().chars().all(|c| c.is_ascii() || alphabet.contains(c) || "µºª".contains(c))
        };
        !word.is_ascii() && !alphabets.iter().any(fits)
    };
    let is_odd = |((before, c), after): ((char, char), char)| {
        let is_symbol = !c.is_alphabetic() && !"’´·–—\u{a0}\u{ad}".contains(c);
        !c.is_ascii()
            && ((!before.is_ascii() && !after.is_ascii())
                || (before.is_alphabetic() && after.is_alphabetic() && is_symbol)
                || (before.is_lowercase() && c.is_uppercase()))
    };
    let following = |count| text.chars().chain([' ']).skip(count);
    !text.contains(is_rare)
        && !text.split(|c: char| !c.is_alphabetic()).any(is_mixed)
        && !text.chars().zip(following(1)).zip(following(2)).any(is_odd)
}

fn first_line_that_is_not_utf8(bytes: &[u8], comment: Option<&str>) -> Option<u32> {
    let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let counts = |line: &[u8]| {
        let first = line.utf8_chunks().next().filter(|chunk| !chunk.invalid().is_empty());
        first.is_some_and(|chunk| comment.is_none_or(|mark| !chunk.valid().contains(mark)))
    };
    bytes.split(|byte| *byte == line_end).position(counts).map(|index| index as u32 + 1)
}
