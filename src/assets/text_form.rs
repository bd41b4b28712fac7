//! Text that is edited, and written back as its file had it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::text::{tidied, untidied, wide_encoding};
use crate::base::{Diagnostic, Result};

/// How a file holds its text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TextForm {
    encoding: &'static Encoding,
    /// With the byte order of the UTF-16 that stands in for it.
    is_utf32: bool,
    has_mark: bool,
    /// The commonest.
    line_end: &'static str,
}

impl TextForm {
    /// The text as scripts get it, and its form.
    pub fn read(bytes: &[u8]) -> (String, Self) {
        let (text, code_page, _) = untidied(bytes, None);
        let utf32 = [(b"\xff\xfe\0\0", UTF_16LE), (b"\0\0\xfe\xff", UTF_16BE)]
            .into_iter()
            .find(|(mark, _)| bytes.starts_with(*mark));
        let encoding = utf32.map(|(_, order)| order).or(wide_encoding(bytes, None)).or(code_page).unwrap_or(UTF_8);
        let [both, feeds, returns] = ["\r\n", "\n", "\r"].map(|end| text.matches(end).count());
        let line_end =
            [(returns - both, "\r"), (both, "\r\n"), (feeds - both, "\n")].into_iter().max_by_key(|(count, _)| *count);
        let (is_utf32, line_end) = (utf32.is_some(), line_end.map_or("\n", |(_, end)| end));
        (tidied(text), Self { encoding, is_utf32, has_mark: is_utf32 || Encoding::for_bom(bytes).is_some(), line_end })
    }

    pub fn in_utf8(self) -> Self {
        Self { encoding: UTF_8, is_utf32: false, ..self }
    }

    pub fn write(&self, text: &str) -> Result<Vec<u8>> {
        let text = format!("{}{}", if self.has_mark { "\u{feff}" } else { "" }, text.replace('\n', self.line_end));
        let wide = |units: &mut dyn Iterator<Item = u32>, width: usize| {
            let place = move |byte| if self.encoding == UTF_16LE { byte } else { width - 1 - byte };
            units.flat_map(|unit| (0..width).map(move |byte| unit.to_le_bytes()[place(byte)])).collect()
        };
        if self.is_utf32 {
            return Ok(wide(&mut text.chars().map(u32::from), 4));
        } else if [UTF_16LE, UTF_16BE].contains(&self.encoding) {
            return Ok(wide(&mut text.encode_utf16().map(u32::from), 2));
        }
        let is_foreign = |c: &char| !c.is_ascii() && self.encoding.encode(c.encode_utf8(&mut [0; 4])).2;
        match text.chars().find(is_foreign) {
            Some(c) => Err(Diagnostic::output(format!("the file is in {}, which has no `{c}`", self.encoding.name()))),
            None => Ok(self.encoding.encode(&text).0.into_owned()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_keeps_the_encoding_the_mark_and_the_line_ends() {
        let files: [(&[u8], &[u8]); 7] = [
            (b"a\n", b"a\n\xc3\xa9\n"),
            (b"\xef\xbb\xbfa\r\n", b"\xef\xbb\xbfa\r\n\xc3\xa9\r\n"),
            (b"// Gr\xfc\xdfe\r", b"// Gr\xfc\xdfe\r\xe9\r"),
            (b"\xff\xfea\0\r\0\n\0", b"\xff\xfea\0\r\0\n\0\xe9\0\r\0\n\0"),
            (b"\0a\0b\0\n", b"\0a\0b\0\n\0\xe9\0\n"),
            (b"\0\0\xfe\xff\0\0\0a", b"\0\0\xfe\xff\0\0\0a\0\0\0\xe9\0\0\0\n"),
            (b"a\r\nb\r\nc\n", b"a\r\nb\r\nc\r\n\xc3\xa9\r\n"),
        ];
        for (before, after) in files {
            let (text, form) = TextForm::read(before);
            assert_eq!(form.write(&format!("{text}é\n")).unwrap(), after);
        }
        let (_, western) = TextForm::read(b"// Gr\xfc\xdfe");
        assert_eq!(western.write("π").unwrap_err().message(), "the file is in windows-1252, which has no `π`");
    }
}
