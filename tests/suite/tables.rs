//! CSV files and encodings: the right value, or a warning that names the cause.

use crate::support::*;

/// `want` is the table in Rhai. No `words` means no warning.
#[track_caller]
fn assert_table(bytes: impl AsRef<[u8]>, options: &str, want: &str, words: &[&str]) {
    let folder = Folder::new();
    folder.write("t.csv", bytes);
    let warnings = folder.warnings(&format!(
        r#"let got = loadCsv("t.csv", #{{ {options} }}); assert(`${{got}}` == `${{{want}}}`, got);"#
    ));
    assert_eq!(warnings.is_empty(), words.is_empty(), "{warnings}");
    assert_mentions(&warnings, words);
}

#[test]
fn a_sign_that_could_mean_two_things_is_never_settled_in_silence() {
    assert_table(
        "h;n\n1,5;1.200\n",
        "",
        "[#{ h: 1.5, n: 1200 }]",
        &["guessed-table", "`1.200` was read as 1200", "t.csv:2", "decimal: \",\""],
    );
    assert_table("h;n\n1.5;1,200\n", "", "[#{ h: 1.5, n: 1200 }]", &["read as 1200"]);
    assert_table("h;n\n2;1.200\n", "", "[#{ h: 2, n: 1.2 }]", &["may separate thousands"]);
    assert_table("h\tn\n1,5\t3\n", "", r#"[#{ h: "1,5", n: 3 }]"#, &["left as text", "decimal: \",\""]);
    assert_table("h,n\n2,\"1,200.50\"\n", "", r#"[#{ h: 2, n: "1,200.50" }]"#, &["left as text", "decimal: \".\""]);

    assert_table("h;n\n1,5;1.200\n", r#"decimal: ",""#, "[#{ h: 1.5, n: 1200 }]", &[]);
    assert_table("h;n\n1 234,5;-1.200.300\n", r#"decimal: ",""#, "[#{ h: 1234.5, n: -1200300 }]", &[]);
    assert_table("h;n\n1.200;12,34,567.5\n", r#"decimal: ".""#, "[#{ h: 1.2, n: 1234567.5 }]", &[]);
    assert_table("n\n１．５\n", "", r#"[#{ n: "１．５" }]"#, &["wide digits"]);
    assert_table("n\n１．５\n", r#"decimal: ".""#, "[#{ n: 1.5 }]", &[]);
    assert_table("h,n\n1.200,007\n", "", r#"[#{ h: 1.2, n: "007" }]"#, &[]);
    assert_table("h;n\n1,200;1.2.2024\n", "", r#"[#{ h: 1.2, n: "1.2.2024" }]"#, &[]);
    assert_table("h;n\n1.25;1.200\n", "", "[#{ h: 1.25, n: 1.2 }]", &[]);
}

#[test]
fn a_title_above_the_header_changes_nothing() {
    let want = r#"[#{ month: "May", sales: 3 }, #{ month: "June", sales: 4 }]"#;
    for title in [
        "Sales\n",
        "Sales\n\n",
        "Sales,\n,\n",
        "Sales, by month\n\n",
        "# Sales\n# 2024\n",
        "Sales\nExported:,today\n\n",
    ] {
        for delimiter in [",", ";", "\t"] {
            let table = "month,sales\nMay,3\nJune,4\n".replace(',', delimiter);
            let title = if title.contains(", ") { title.to_owned() } else { title.replace(',', delimiter) };
            assert_table(format!("{title}{table}"), "", want, &[]);
        }
    }
    assert_table("Sales\n1,2\n3,4\n", "header: false", "[[1, 2], [3, 4]]", &[]);
    assert_table("a,b\n\n1,2\n\n3,4\n", "", "[#{ a: 1, b: 2 }, #{ a: 3, b: 4 }]", &[]);
    // It could as well be one column whose commas were not quoted.
    assert_table("name\nSmith,J\nDoe,A\n", "", r#"[#{ Smith: "Doe", J: "A" }]"#, &["taken to start here", "skip: 1"]);
    assert_table("name\nSmith,J\nDoe,A\n", "skip: 1", r#"[#{ Smith: "Doe", J: "A" }]"#, &[]);

    let folder = Folder::new();
    folder.write("t.csv", "a,b\n1,5,2\n3,5,4\n");
    folder.assert_refused(r#"loadCsv("t.csv");"#, &["t.csv:2", "3 fields"]);
}

#[test]
fn an_encoding_is_right_or_warned_about() {
    let table = |name: &[u8]| [b"name\n", name, b"\n"].concat();
    let row = |name: &str| format!("[#{{ name: {name:?} }}]");
    assert_table(table(b"M\xfcller"), "", &row("Müller"), &[]);
    assert_table(
        table(b"M\xc3\xbcller caf\xe9"),
        "",
        &row("Müller café"),
        &["guessed-encoding", "stray bytes", "t.csv:2"],
    );
    let others: [(&[u8], &str, &str); 4] = [
        (b"\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0", "Привет мир", "windows-1251"),
        (b"\x82\xb1\x82\xf1\x82\xc9\x82\xbf\x82\xcd", "こんにちは", "Shift_JIS"),
        (b"\xd6\xd0\xbb\xaa\xc8\xcb\xc3\xf1\xb9\xb2\xba\xcd\xb9\xfa", "中华人民共和国", "GBK"),
        (b"\xbe\xc8\xb3\xe7\xc7\xcf\xbc\xbc\xbf\xe4", "안녕하세요", "EUC-KR"),
    ];
    for (bytes, text, encoding) in others {
        assert_table(table(bytes), "", &row(text), &["guessed", encoding, "encoding:"]);
        assert_table(table(bytes), &format!("encoding: {encoding:?}"), &row(text), &[]);
        assert_table(
            format!("name\n{text}\n").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
            "",
            &row(text),
            &[],
        );
    }
    assert_table(table(b"M\x9fller"), r#"encoding: "macintosh""#, &row("Müller"), &[]);

    let folder = Folder::new();
    folder.write("t.txt", b"M\x9fller");
    assert_mentions(&folder.warnings(r#"loadText("t.txt");"#), &["guessed-encoding"]);
    folder.assert_refused(r#"loadText("t.txt", #{ encoding: "klingon" });"#, &["unknown encoding"]);
    folder.write("comment.rhai", b"// \xcf\xf0\xe8\xe2\xe5\xf2\n");
    folder.write("string.rhai", b"let greeting = \"\xcf\xf0\xe8\xe2\xe5\xf2\";");
    assert_eq!(folder.warnings(r#"import "comment";"#), "");
    assert_mentions(&folder.warnings(r#"import "string";"#), &["string.rhai:1", "UTF-8"]);
}

#[test]
fn a_header_in_doubt_is_warned_about() {
    let want = "[#{ t: 1, v: 2 }]";
    assert_table("# made by x, v1\n# units: m, s\nt,v\n1,2\n", "", want, &[]);
    assert_table(
        "Source,Bank,\n\nUpdated,today,\n\nname,code,1960,\nAruba,ABW,1,\n",
        "",
        r#"[#{ name: "Aruba", code: "ABW", "1960": 1 }]"#,
        &["skip: 4"],
    );
    assert_table(
        "Sales, 2024\nt,v\n1,2\n",
        "",
        r#"[#{ Sales: "t", "2024": "v" }, #{ Sales: 1, "2024": 2 }]"#,
        &["taken as the header"],
    );
    assert_table("1,2\n3,4\n", "", r#"[#{ "1": 3, "2": 4 }]"#, &["header: false"]);
    assert_table("1,2\n3,4\n", "skip: 0", r#"[#{ "1": 3, "2": 4 }]"#, &[]);
    assert_table("name,2024\nx,4\n", "", r#"[#{ name: "x", "2024": 4 }]"#, &[]);
}

#[test]
fn tables_as_people_type_them() {
    assert_table("v\n1,5\n2,25\n", r#"decimal: ",""#, "[#{ v: 1.5 }, #{ v: 2.25 }]", &[]);
    assert_table("t,v,\n1,2,note\n", "", r#"[#{ t: 1, v: 2, "column 3": "note" }]"#, &[]);
    assert_table("a, b, c\n1, \"x, \"\"y\"\"\", 3\"\n", "", r#"[#{ a: 1, b: "x, \"y\"", c: "3\"" }]"#, &[]);
}

#[test]
fn a_short_file_in_another_latin_code_page_is_warned_about() {
    let folder = Folder::new();
    for text in [&b"Plze\xf2\nT\xf8eb\xed\xe8\n"[..], b"I\xf0d\xfdr\n"] {
        folder.write("t.txt", text);
        assert_mentions(&folder.warnings(r#"loadText("t.txt");"#), &["guessed-encoding"]);
    }
}
