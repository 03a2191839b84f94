import assert from "node:assert/strict";
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { parseAllowed } from "../../shared/checks/ascii/allowed.ts";
import { describeCharacter, replacementFor } from "../../shared/checks/ascii/characters.ts";
import { fixFile } from "../../shared/checks/ascii/fix.ts";
import { asciiCommand, checkAscii } from "../../shared/checks/ascii/index.ts";
import { screen } from "../../shared/checks/ascii/screen.ts";
import { effectiveInputs, recordingLog, runCommand } from "../support/command-outcome.js";
import { withFileFault } from "../support/faults.js";
import { folderWith, read, writeFiles } from "../support/folders.js";
import { commit, repositoryWith } from "../support/git.js";

const bytes = (text) => Buffer.from(text, "latin1");
const place = ({ rule, path, line, column }) => `${rule} ${path}:${line}:${column}`;
const findingsIn = async (cwd, options) => (await checkAscii({ cwd, ...options })).findings;
const places = async (cwd, options) => (await findingsIn(cwd, options)).map(place);
const paths = async (cwd, options) => (await findingsIn(cwd, options)).map(({ path }) => path);
const findingsInText = (content, options) => findingsIn(folderWith({ a: content }), options);

describe("the ASCII check's findings", () => {
  it("are one a line, with columns in characters, whatever the line ends", async () => {
    const cwd = folderWith({ a: "\ufeffok\r\n\u00e9\u{1f600}x\u2014\u2014\rfine\n\t\u00a0", clean: "x", empty: "" });
    assert.deepEqual(await places(cwd, { allow: ["\u00e9", "U+1F600-U+1F64F"] }), [
      "byte-order-mark a:1:1",
      "non-ascii a:2:4",
      "non-ascii a:4:2",
    ]);
  });

  const ACCENT = 'U+00E9 (\u00e9) is not ASCII. Did you mean "e"?';
  const MARKED = "text, with a byte-order mark (U+FEFF). Save it as UTF-8 without a mark.";
  const UTF16 = "The file is UTF-16 text. Save it as UTF-8 without a mark.";
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const cases = [
    ["one character", "\u00e9", "non-ascii", ACCENT],
    ["the line's other characters", "\u00e9 \u00e8", "non-ascii", `${ACCENT} The line has 1 more.`],
    [
      "the first invisible character after another",
      "\u00e9 \u200b\u200c",
      "non-ascii",
      `${ACCENT} The line has 2 more. At column 3, U+200B is an invisible character. Remove it.`,
    ],
    [
      "a line's first bidirectional control",
      "\u202e\u202d",
      "bidi-control",
      "U+202E is an invisible bidirectional control, which can make text read differently from how it runs. Remove it.",
    ],
    ["a stray byte", bytes("\xe9"), "non-ascii", `The byte 0xE9 is not UTF-8. As Windows-1252, ${ACCENT}`],
    [
      "the lowest stray byte",
      bytes("\x80"),
      "non-ascii",
      "The byte 0x80 is not UTF-8. As Windows-1252, U+20AC (\u20ac) is not ASCII.",
    ],
    [
      "the UTF-8 mark",
      "\ufeffx",
      "byte-order-mark",
      "The file starts with a byte-order mark (U+FEFF). Save it as UTF-8 without one.",
    ],
    ["UTF-16 with a mark", utf16("\ufefftext"), "byte-order-mark", `The file is UTF-16 ${MARKED}`],
    ["big-endian UTF-16 with a mark", utf16("\ufefftext").swap16(), "byte-order-mark", `The file is UTF-16 ${MARKED}`],
    ["UTF-16 without a mark", utf16("text").swap16(), "non-ascii", UTF16],
    ["UTF-16 whose mark is not at its start", utf16("t\ufeffext and more"), "non-ascii", UTF16],
    ["Japanese UTF-16", utf16("\u65e5\u672c\u8a9e\u306e\u8aac\u660e\n"), "non-ascii", UTF16],
    ["Russian UTF-16", utf16("\u043f\u0440\u0438\u0432\u0435\u0442 \u043c\u0438\u0440").swap16(), "non-ascii", UTF16],
    ["big-endian UTF-32", bytes("\0\0\xfe\xff\0\0\0a"), "byte-order-mark", `The file is UTF-32 ${MARKED}`],
    ["little-endian UTF-32", bytes("\xff\xfe\0\0a\0\0\0"), "byte-order-mark", `The file is UTF-32 ${MARKED}`],
  ];
  for (const [name, content, rule, message] of cases)
    it(`describe ${name}`, async () =>
      assert.deepEqual(await findingsInText(content), [
        { rule, severity: "error", path: "a", line: 1, column: 1, message },
      ]));

  it("take each length of UTF-8 sequence for one character", async () => {
    const text = "\u0080\u07ff\u0800\u1000\ud7ff\uffff\u{10000}\u{40000}\u{10ffff}";
    assert.deepEqual(await findingsInText(text, { allowIn: ["a=any"] }), []);
  });

  for (const malformed of ["\xc1\xbf", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xf0\x8f\xbf\xbf", "\xf4\x90\x80\x80", "\xc3a"])
    it(`take ${bytes(malformed).toString("hex")} for stray bytes, which cannot be allowed`, async () =>
      assert.match((await findingsInText(bytes(malformed), { allowIn: ["a=any"] }))[0].message, /^The byte 0x/));

  for (const offset of [65532, 65533, 65534, 65535, 65536, 262143])
    it(`keep their place after a character or a CRLF at byte ${offset}`, async () => {
      const cwd = folderWith({ a: `${"x".repeat(offset)}\u{1f600}\u00e9`, b: `${"x".repeat(offset)}\r\n\u00e9` });
      assert.deepEqual(await places(cwd, { allow: ["\u{1f600}"] }), [`non-ascii a:1:${offset + 2}`, "non-ascii b:2:1"]);
    });

  it("take U+FEFF for a mark only at the start of a long file", async () => {
    const chunk = `\ufeff${"x".repeat(65533)}`;
    assert.deepEqual((await findingsInText(`${chunk}\n${"x".repeat(65535)}${chunk}\ufeff`)).map(place), [
      "byte-order-mark a:1:1",
      "non-ascii a:2:65536",
    ]);
  });

  it("list 10,000 lines of a file, and count the rest", async () => {
    const findings = await findingsInText(`${"\u00e9\n".repeat(10_002)}fine\n`);
    assert.equal(findings.length, 10_001);
    assert.equal(place(findings.at(-1)), "non-ascii a:10002:1");
    assert.equal(findings.at(-1).message, "2 more lines of this file, up to here, are not ASCII.");
  });

  it("list 10,000 lines with bidirectional controls", async () =>
    assert.equal((await findingsInText("\u202e\n".repeat(10_001))).length, 10_000));
});

describe("a character's description", () => {
  const typography = [
    ["\u2018\u201b", "a curly quote", "'", `"'"`],
    ["\u201c\u201f", "a curly double quote", '"', `'"'`],
    ["\u2010\u2015\u2212", "a dash", "-", '"-"'],
    ["\u00a0\u202f", "a no-break space", " ", "a plain space"],
    ["\u2000\u200a\u205f\u3000", "an odd space", " ", "a plain space"],
    ["\u2026", "an ellipsis", "...", '"..."'],
  ];
  for (const [characters, kind, ascii, suggestion] of typography)
    it(`names ${kind}, which a fix replaces`, () => {
      for (const character of characters) {
        assert.equal(describeCharacter(character).slice(7), `(${kind}) is not ASCII. Did you mean ${suggestion}?`);
        assert.equal(replacementFor(character), ascii);
      }
    });

  const suggestions = (characters) =>
    Array.from(characters, (character) => /mean .(.*).\?$/.exec(describeCharacter(character))?.[1] ?? "none").join(" ");

  it("suggests ASCII for a symbol", () =>
    assert.equal(
      suggestions("\u00a9\u00ae\u00ab\u00bb\u00b4\u2032\u2033\u00d7\u2022\u2190\u2192\u21d2\u2260\u2264\u2265\u00df"),
      `(c) (R) " " ' ' " x * <- -> => != <= >= ss`,
    ));
  it("suggests the Latin letter for a lookalike", () => assert.equal(suggestions("\u0430\u0412\u039f"), "a B O"));
  it("suggests the letters of a ligature", () => assert.equal(suggestions("\ufb01"), "fi"));
  it("suggests nothing that is only partly ASCII", () =>
    assert.equal(suggestions("\u00bd\u0149\u0140"), "none none none"));

  for (const code of ["200B", "0085", "2028", "2029"])
    it(`does not echo U+${code}`, () =>
      assert.equal(
        describeCharacter(String.fromCodePoint(parseInt(code, 16))),
        `U+${code} is an invisible character. Remove it.`,
      ));
});

describe("allowed characters", () => {
  const allowedAmong = (characters, allow, allowIn = []) =>
    [...characters].filter(parseAllowed(allow, allowIn, "/")("docs/a")).join("");

  for (const range of ["\u00e0-\u00fc", "U+00E0..U+00FC", "u+00e0-00fc", "U+0000E0-U+0000FC"])
    it(`include both ends of ${range}`, () =>
      assert.equal(allowedAmong("\u00df\u00e0\u00fc\u00fd", [range]), "\u00e0\u00fc"));

  it("may be several in one item", () =>
    assert.equal(allowedAmong("\u00e0\u00e1\u00e2", ["\u00e0, U+00E2"]), "\u00e0\u00e2"));

  it("include a bidirectional control only through a range of nothing else", () => {
    assert.equal(allowedAmong("\u202a\u202e", ["U+202A-U+202E"]), "\u202a\u202e");
    for (const wider of ["U+2029-U+202E", "U+202A-U+202F", "U+0080-U+10FFFF"])
      assert.equal(allowedAmong("\u202a\u202e", [wider]), "", wider);
  });

  it("apply by path, beside those allowed everywhere", () =>
    assert.equal(allowedAmong("\u00e0\u00e1\u00e2", ["\u00e0"], ["docs = \u00e1", "src=\u00e2"]), "\u00e0\u00e1"));

  it("take bom for the mark", () => assert.equal(allowedAmong("\ufeff\u00e0", [], ["docs=BOM"]), "\ufeff"));
  it("take any for all but bidirectional controls", () =>
    assert.equal(allowedAmong("\u00e9\u202e", [], ["docs=any"]), "\u00e9"));

  for (const item of ["U+XYZ", "U+00E", "e", "U+00E1-U+00E0", "\u00e0 U+110000"])
    it(`cannot be ${item}`, () =>
      assert.throws(() => allowedAmong("", [item]), {
        name: "InputError",
        message: `The allowed item "${item}" is neither a non-ASCII character nor a code point such as U+00E9 or U+2500-U+257F.`,
      }));

  for (const item of ["docs", "docs=", "=\u00e9"])
    it(`by path cannot be ${item}`, () =>
      assert.throws(() => allowedAmong("", [], [item]), {
        message: `The item "${item}" of allowIn (--allow-in) must be a glob, = and characters, as in docs=U+00E9.`,
      }));

  it("are not reported", async () => {
    const cwd = folderWith({ "a.csproj": "\ufeffx", "docs/b": "\u00e9\n\u00e8", c: "\ufeff\u00e9", d: "\u202e" });
    assert.deepEqual(await places(cwd, { allow: ["U+202E"], allowIn: ["*.csproj=bom", "docs=U+00E9"] }), [
      "byte-order-mark c:1:1",
      "non-ascii c:1:1",
      "non-ascii docs/b:2:1",
    ]);
  });
});

describe("the files of the ASCII check", () => {
  it("are binary when they start as a PDF does", async () => {
    const report = await checkAscii({ cwd: folderWith({ "a.pdf": "%PDF-1.4\n%\u00e2\u00e3\n", "a.txt": "a" }) });
    assert.deepEqual(report.findings, []);
  });

  it("are binary when one of the first 8,000 bytes is zero", async () => {
    const zeroAt = (index) => bytes(`${"\xe9".padEnd(index, "x")}\0`);
    const report = await checkAscii({ cwd: folderWith({ binary: zeroAt(7999), text: zeroAt(8000) }) });
    assert.deepEqual(report.findings.map(place), ["non-ascii text:1:1"]);
    assert.equal(report.scope, "Checked 1 file.");
  });

  it("get a closer look for a high byte, or a zero among the first 64", () => {
    const files = { plain: "x", high: "\u00e9", early: `${"x".repeat(63)}\0`, late: `${"x".repeat(64)}\0`, empty: "" };
    assert.deepEqual(screen(folderWith(files), Object.keys(files)), ["high", "early"]);
  });

  it("are not taken for UTF-16 when they are one-byte text with zeros", async () =>
    assert.deepEqual(await paths(folderWith({ a: "first line\n\0second line \0", b: "x" })), []));

  it("may be one file", async () => {
    const cwd = folderWith({ "src/a": "\u00e9", "src/b": "\u00e9" });
    const { title, root, scope, findings } = await checkAscii({ cwd, directory: "src/a" });
    assert.equal(title, "ASCII check");
    assert.equal(root, join(cwd, "src"));
    assert.equal(scope, "Checked 1 file.");
    assert.deepEqual(findings.map(place), ["non-ascii a:1:1"]);
  });

  it("must exist", () =>
    assert.rejects(checkAscii({ cwd: folderWith(), directory: "nowhere" }), {
      name: "InputError",
      message: "nowhere: There is no such folder.",
    }));

  it("give a warning when all are excluded", async () => {
    assert.deepEqual(await findingsInText("\u00e9", { directory: "a", exclude: ["a"] }), [
      {
        rule: "nothing-checked",
        severity: "warning",
        path: ".",
        message: "Nothing was checked: there is no text file here that is neither excluded nor ignored.",
      },
    ]);
  });

  it("can be taken back from an excluded folder", async () => {
    const cwd = folderWith({ "vendor/a": "\u00e9", "vendor/ours": "\u00e9" });
    assert.deepEqual(await paths(cwd, { exclude: ["vendor", "!vendor/ours"] }), ["vendor/ours"]);
  });

  it("are not listed in an excluded folder", async () => {
    const cwd = folderWith({ "locked/a": "x", b: "x" });
    const check = () => paths(cwd, { exclude: ["locked"] });
    assert.deepEqual(await withFileFault("readdirSync", /locked$/, "EACCES", check), []);
  });

  for (const [method, path] of Object.entries({ openSync: "secret", readdirSync: "locked" }))
    it(`fail when ${method} is refused`, async () => {
      const cwd = folderWith({ "locked/a": "x", secret: "x" });
      const message = "This cannot be read, so it cannot pass: permission is denied.";
      assert.deepEqual(await withFileFault(method, new RegExp(`${path}$`), "EACCES", () => findingsIn(cwd)), [
        { rule: "file-unreadable", severity: "error", path, message },
      ]);
    });

  it("fail when a name is not UTF-8", async function () {
    // Other systems refuse such a name.
    if (process.platform !== "linux") this.skip();
    const cwd = folderWith();
    writeFileSync(Buffer.concat([Buffer.from(cwd), bytes("/\xe9.txt")]), "ok");
    assert.match((await findingsIn(cwd))[0].message, /its name is not UTF-8/);
  });

  it("are all read when threads share them", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 4000 }, (_, i) => [`d${i % 40}/f${i}`, i % 97 === 0 ? "\u00e9" : "x"]),
    );
    const expected = Object.keys(files).filter((path) => files[path] !== "x");
    assert.deepEqual(await paths(folderWith(files)), expected.sort());
  });

  it("are counted aloud at the 256th folder", async () => {
    const cwd = folderWith({ a: "x" });
    const log = recordingLog();
    for (let i = 1; i < 255; i++) mkdirSync(join(cwd, `d${i}`));
    await checkAscii({ cwd, log });
    assert.deepEqual(log.lines.progress, []);
    mkdirSync(join(cwd, "last"));
    await checkAscii({ cwd, log });
    assert.deepEqual(log.lines.progress, ["Reading files: 1 file so far"]);
  });
});

describe("the ASCII check in a checkout", () => {
  let cwd;
  let report;
  const reportedIn = (folder) => report.findings.map(({ path }) => path).filter((path) => path.startsWith(folder));
  before(async () => {
    cwd = repositoryWith({ "src/tracked.log": "\u00e9", "skip/b.resx": "\u00e9", "skip/vendor/x/y": "\u00e9" });
    writeFiles(cwd, {
      ".gitignore": "*.log\nout/\n",
      ".gitattributes": "*.pdf binary\n",
      "pdf/a.pdf": bytes("%\xe2\xe3"),
      "src/new.log": "\u00e9",
      "src/new.txt": "\u00e9",
      "out/deep/x": "\u00e9",
      ".git/note": "\u00e9",
    });
    mkdirSync(join(cwd, "nested"));
    writeFiles(repositoryWith({ ".gitignore": "skip" }, join(cwd, "nested")), { skip: "\u00e9", seen: "\u00e9" });
    symlinkSync(cwd, join(cwd, "loop"), "junction");
    report = await checkAscii({ cwd, exclude: ["*.resx", "./skip/vendor/"] });
  });

  it("skips an ignored file unless it is tracked", () =>
    assert.deepEqual(reportedIn("src"), ["src/new.txt", "src/tracked.log"]));
  it("follows the ignore rules of a nested clone", () => assert.deepEqual(reportedIn("nested"), ["nested/seen"]));

  const skipped = {
    out: "an ignored folder",
    skip: "exclusions",
    pdf: "marked binaries",
    loop: "links",
    ".git": ".git",
  };
  for (const [folder, name] of Object.entries(skipped))
    it(`skips ${name}`, () => assert.deepEqual(reportedIn(folder), []));

  it("counts only the text files that it read", () => assert.equal(report.scope, "Checked 6 files."));
  it("follows the ignore rules from above its folder", async () =>
    assert.deepEqual(await paths(cwd, { directory: "src" }), ["new.txt", "tracked.log"]));
  it("checks an ignored folder that is named", async () =>
    assert.deepEqual(await paths(cwd, { directory: "out/deep" }), ["x"]));

  it("warns, and checks everything, when git cannot say what it ignores", async () => {
    const [error, warning] = await findingsIn(folderWith({ ".git": "\u00e9", a: "\u00e9" }));
    assert.equal(error.path, "a");
    assert.equal(`${warning.severity} ${warning.rule}`, "warning git-unavailable");
    assert.match(warning.message, /^Files that git ignores are checked too, because /);
  });
});

describe("the ASCII check since a base", () => {
  let cwd;
  let report;
  const linesIn = (file) => report.findings.filter(({ path }) => path === file).map(({ line }) => line);
  before(async () => {
    const old = `\u00e9\n${"same\n".repeat(9)}`;
    cwd = repositoryWith({
      outside: "",
      "s/kept": "\u00e9 kept",
      "s/edited": old,
      "s/moved": "\u00e9\r\na\r\n",
      "s/copied": "\u00e8\n",
      "s/marked": "\u00e0\n",
      "s/still-marked": "\ufeffa\n",
      "s/deleted": "\u00e9 deleted",
    });
    renameSync(join(cwd, "s/edited"), join(cwd, "s/ren\u00e4med x"));
    rmSync(join(cwd, "s/deleted"));
    if (process.platform !== "win32") symlinkSync("kept", join(cwd, "s/link"));
    commit(cwd, { "s/ren\u00e4med x": `${old}++ \u00e8\n`, "s/new": "\u00e9 new", outside: "\u00e9" });
    writeFiles(cwd, {
      "s/untracked": "\u00e9",
      "s/moved": "a\n\u00e9\n",
      "s/copied": "\u00e8\n\u00e8\n",
      "s/marked": "\ufeff\u00e0\n",
      "s/still-marked": "\ufeffb\n",
    });
    mkdirSync(join(cwd, "s/clone"));
    repositoryWith({ ".gitignore": "skip" }, join(cwd, "s/clone"));
    report = await checkAscii({ cwd, base: "HEAD~1", directory: "s" });
  });

  const cases = [
    ["a line added to a renamed file", "ren\u00e4med x", [11]],
    ["a new file", "new", [1]],
    ["an untracked file", "untracked", [1]],
    ["the second copy of a line", "copied", [2]],
    ["a new mark, but not the line after it", "marked", [1]],
    ["no unchanged file", "kept", []],
    ["no line that only moved", "moved", []],
    ["no old mark on a changed line", "still-marked", []],
  ];
  for (const [name, file, lines] of cases) it(`reports ${name}`, () => assert.deepEqual(linesIn(file), lines));

  it("reads no deleted file, link or nested clone", () =>
    assert.equal(report.scope, "Checked the lines added to 7 files."));

  it("fixes only the added lines of the one file that is named", async () => {
    const own = repositoryWith({ a: "\u201c\n", b: "" });
    writeFiles(own, { a: "\u201c\n\u201d\n", b: "\u201c" });
    const { scope } = await checkAscii({ cwd: own, base: "HEAD", directory: "a", fix: true });
    assert.equal(scope, "Checked the lines added to 1 file and fixed 1.");
    assert.equal(read(own, "a"), '\u201c\n"\n');
  });

  it("does not warn when nothing was added", async () =>
    assert.deepEqual(await findingsIn(cwd, { base: "HEAD", directory: "s/kept" }), []));

  for (const [name, size, count] of [
    ["excuses an old line in a file of 64 MiB", 64 * 2 ** 20, 0],
    ["checks every line of a larger file", 64 * 2 ** 20 + 1, 1],
  ])
    it(`${name} @slow`, async () => {
      const oldLine = "\u00e9\n";
      const own = writeFiles(repositoryWith({ a: oldLine }), {
        a: oldLine + "x".repeat(size - Buffer.byteLength(oldLine)),
      });
      assert.equal((await findingsIn(own, { base: "HEAD" })).length, count);
    });
});

describe("the ASCII check's fix", () => {
  async function fixed(content, options) {
    const cwd = folderWith({ a: content });
    await checkAscii({ cwd, fix: true, ...options });
    return readFileSync(join(cwd, "a"));
  }

  const replaced = [
    ["typography and the mark, keeping line ends", "\ufeff\u201ca\u201d\u00a0\u2013\r\n\u2019\n", '"a" -\r\n\'\n'],
    ["nothing that has no sure ASCII form", "\u2019\u00e9\u00a9", "'\u00e9\u00a9"],
    ["nothing that is allowed", "\ufeff\u2019\u2014", "\ufeff'\u2014", { allowIn: ["a=bom \u2014"] }],
    ["typography in Windows-1252, even if allowed", bytes("\x93a\x94"), '"a"', { allow: ["\u201c"] }],
  ];
  for (const [name, before, after, options] of replaced)
    it(`replaces ${name}`, async () => assert.equal(String(await fixed(before, options)), after));

  const untouched = {
    "Shift JIS": bytes("\x91\xe5\x93\xa4"),
    "a PDF": bytes("%\xe2\xe3\xcf\xd3\n\xe2\x80\x99"),
    "UTF-16": Buffer.from("text\u0093 and more", "utf16le"),
  };
  for (const [name, content] of Object.entries(untouched))
    it(`leaves ${name} alone`, async () => assert.deepEqual(await fixed(content), content));

  it("counts the files that it changed, and reports what is left", async () => {
    const cwd = folderWith({ a: "\u201c\n\u00e9", b: "\u00e9" });
    const { scope, findings } = await checkAscii({ cwd, fix: true });
    assert.equal(scope, "Checked 2 files and fixed 1.");
    assert.deepEqual(findings.map(place), ["non-ascii a:2:1", "non-ascii b:1:1"]);
  });

  it("keeps a file's mode", async () => {
    const cwd = folderWith({ a: "\u201c" });
    chmodSync(join(cwd, "a"), 0o751);
    const { mode } = statSync(join(cwd, "a"));
    await checkAscii({ cwd, fix: true });
    assert.equal(statSync(join(cwd, "a")).mode, mode);
  });

  const sizes = [
    ["changes a file of 64 MiB @slow", 64 * 2 ** 20, true],
    ["leaves a file over 64 MiB alone", 64 * 2 ** 20 + 1, false],
  ];
  for (const [name, size, isFixed] of sizes)
    it(name, () => {
      const file = join(folderWith({ a: "\u201c" }), "a");
      truncateSync(file, size);
      assert.equal(fixFile(file, { isAllowed: () => false, isLineChecked: () => true }), isFixed);
    });

  it("leaves a file whole when it cannot be written", async () => {
    const cwd = folderWith({ a: "\u201c" });
    const [finding] = await withFileFault("renameSync", /./, "ENOSPC", () => findingsIn(cwd, { fix: true }));
    assert.equal(finding.message, "Cannot write the file: the disk is full.");
    assert.equal(read(cwd, "a"), "\u201c");
    assert.deepEqual(readdirSync(cwd), ["a"]);
  });
});

describe("the ascii command", () => {
  it("has its defaults", () =>
    assert.deepEqual(effectiveInputs(asciiCommand), { directory: ".", format: "text", publishTestResults: true }));

  const run = (inputs, cwd = folderWith({ "src/a.md": "\u00e9" })) => runCommand(asciiCommand, inputs, { cwd });

  it("checks the working folder by default", async () => assert.equal((await run({})).result, "failed"));

  it("prints paths that open from the working folder", async () =>
    assert.match((await run({ directory: "src" })).printed, /^src\/a\.md:1:1: /));

  it("keeps paths from the checked folder in other formats", async () => {
    const [{ results, originalUriBaseIds }] = JSON.parse(
      (await run({ directory: "src", format: "sarif" })).printed,
    ).runs;
    assert.equal(results[0].locations[0].physicalLocation.artifactLocation.uri, "a.md");
    assert.match(originalUriBaseIds.SRCROOT.uri, /^file:.*\/src\/$/);
  });

  it("skips its own report from an earlier run", async () => {
    const cwd = folderWith({ "src/a.md": "x", "src/r.json": "\u00e9" });
    assert.equal((await run({ directory: "src", reportFiles: "src/r.json" }, cwd)).result, "succeeded");
  });
});
