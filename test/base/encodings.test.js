import assert from "node:assert/strict";
import {
  decodeDocument,
  decodeText,
  decodeWindows1252,
  detectUtf16,
  encodeLike,
} from "../../shared/base/files/index.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const bytes = (text) => Buffer.from(text, "latin1");

describe("decoding a file", () => {
  const text = '{\n  "a": "caf\u00e9 \u201cx\u201d \u20ac"\n}\n';
  const savedAs = {
    "UTF-8 with a mark and CRLF": Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    "two marks and doubled CRs": Buffer.from(`\ufeff\ufeff${text.replaceAll("\n", "\r\r\n")}`),
    "lone CRs": Buffer.from(text.replaceAll("\n", "\r")),
    "UTF-16 LE": utf16(`\ufeff${text}`),
    "UTF-16 BE": utf16(`\ufeff${text}`).swap16(),
    "UTF-16 LE without a mark": utf16(text),
    "UTF-16 BE without a mark": utf16(text).swap16(),
    "UTF-16 BE with an odd byte at the end": Buffer.concat([utf16(text).swap16(), bytes("\n")]),
    "UTF-8 and Windows-1252 mixed": bytes('{\n  "a": "caf\xc3\xa9 \x93x\x94 \x80"\n}\n'),
    "Windows-1252": bytes('{\n  "a": "caf\xe9 \x93x\x94 \x80"\n}\n'),
  };
  for (const [name, saved] of Object.entries(savedAs)) it(`reads ${name}`, () => assert.equal(decodeText(saved), text));

  it("keeps a mark that is not at the start", () => assert.equal(decodeText(Buffer.from("a\ufeff")), "a\ufeff"));

  it("maps the first and last of Windows-1252's own bytes", () =>
    assert.equal(decodeWindows1252(bytes("\x7f\x80\x9f\xa0")), "\x7f\u20ac\u0178\xa0"));
});

describe("detecting UTF-16", () => {
  // The first ideograph's bytes are both ASCII letters. The second has none that is ASCII, and the third has one.
  const LETTERS = "\u6162";
  const HIGH = "\u8a9e";
  const HALF = "\u8a20";
  for (const [behaviour, sample, expected] of [
    ["goes by a little-endian mark", bytes("\xff\xfe"), "utf-16le"],
    ["goes by a big-endian mark", bytes("\xfe\xff"), "utf-16be"],
    ...["\xffa", "a\xff", "\xfea", "a\xfe"].map((half) => [
      `ignores the half mark ${bytes(half).toString("hex")}`,
      bytes(half),
      undefined,
    ]),
    ["takes two characters for enough", utf16("ab"), "utf-16le"],
    ["takes one character for too little", bytes("a\0b"), undefined],
    ["needs a zero byte", utf16(`${HIGH}${HIGH}`), undefined],
    ["refuses control characters", utf16("a\x01b c"), undefined],
    ["accepts tabs, line ends and format characters", utf16("abc\t\r\n\u200d"), "utf-16le"],
    ["looks at the 512th byte", utf16(`${"a".repeat(255)}\0`), undefined],
    ["looks no further than 512 bytes", utf16(`${"a".repeat(256)}\0`), "utf-16le"],
    ["accepts a sample that ends inside an emoji", utf16(`${"a".repeat(255)}\u{1f600}`), "utf-16le"],
    ["refuses half an emoji elsewhere", utf16("aaaa\ud800\0aaaa"), undefined],
    ["accepts one character in five that is not ASCII", utf16(`abcd${LETTERS}`), "utf-16le"],
    ["refuses one in four", utf16(`abc${LETTERS}`), undefined],
    ["accepts ideographs with a space", utf16(`${HIGH} ${HIGH}`), "utf-16le"],
    ["refuses ideographs with no space", utf16(`${HIGH}a${HIGH}`), undefined],
    ["accepts ideographs with 80% ASCII bytes", utf16(`${LETTERS.repeat(8)} ${HIGH}\u7f1f`), "utf-16le"],
    ["refuses ideographs with 85% ASCII bytes", utf16(`${LETTERS.repeat(8)} ${HIGH}${HALF}`), undefined],
  ])
    it(behaviour, () => assert.equal(detectUtf16(sample), expected));
});

describe("encoding new text like the old", () => {
  for (const [name, encode] of Object.entries({
    "plain UTF-8": (text) => Buffer.from(text),
    "a mark and CRLF": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    "UTF-16 LE": (text) => utf16(`\ufeff${text}`),
    "UTF-16 BE": (text) => utf16(text).swap16(),
  }))
    it(`keeps ${name}`, () => assert.deepEqual(encodeLike(encode("old\n"), "n\u00e9w\n\n"), encode("n\u00e9w\n\n")));

  it("turns a code page into UTF-8", () =>
    assert.deepEqual(encodeLike(bytes("\xe9"), "\u00e9"), Buffer.from("\u00e9")));
});

describe("a document in another code page", () => {
  const warnings = (word) => decodeDocument(bytes(`a: caf\xe9\nb: ${word}\nc: 1`), "f.yml").warnings;

  it("draws a warning at the first unlikely word", () =>
    assert.deepEqual(warnings("\xe4\xe0"), [
      {
        message:
          'The file is not UTF-8, so it is read as Windows-1252, which gives "\u00e4\u00e0" here. It is probably in a Cyrillic, East Asian or other code page. Save it as UTF-8.',
        location: { path: "f.yml", line: 2 },
      },
    ]));

  it("shows 40 characters of the word", () => assert.match(warnings("\xe4".repeat(41))[0].message, /"\u00e4{40}"/));

  for (const [sign, word] of Object.entries({
    "four accents in a row": "a\xe4\xe4\xe4\xe4",
    "a byte that Windows-1252 lacks": "a\x81",
    "Shift JIS kana": "\x83A\x83C",
  }))
    it(`is recognised by ${sign}`, () => assert.equal(warnings(word).length, 1));

  for (const [sign, word] of Object.entries({
    "three accents at a word's end": "a\xe4\xe4\xe4",
    "three accents at a word's start": "\xe4\xe4\xe4a",
    "one accented letter in curly quotes": "\x93\xe0\x94",
    "a word in UTF-8": "\xd0\xb4\xd0\xb0",
  }))
    it(`is not suspected for ${sign}`, () => assert.deepEqual(warnings(word), []));

  it("is not suspected in UTF-16", () => assert.deepEqual(decodeDocument(utf16("\ufeffa: 1"), "f.yml").warnings, []));
});
