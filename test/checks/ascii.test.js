import assert from "node:assert/strict";
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { checkAscii } from "../../shared/index.ts";
import { withFileFault } from "../support/faults.js";
import { folderWith, read, writeFiles } from "../support/folders.js";
import { commit, repositoryWith } from "../support/git.js";
import { engsys } from "../support/processes.js";

const bytes = (text) => Buffer.from(text, "latin1");
const findingsIn = async (cwd, options) => (await checkAscii({ cwd, ...options })).findings;
const places = async (cwd, options) =>
  (await findingsIn(cwd, options)).map(({ rule, path, line, column }) => `${rule} ${path}:${line}:${column}`);
const paths = async (cwd, options) => (await findingsIn(cwd, options)).map(({ path }) => path);

describe("the ASCII check", () => {
  it("gives one finding a line, by character, whatever the line ends", async () => {
    const cwd = folderWith({
      a: "\ufeffok\r\n\u00e9\u{1f600}x\u2014\u2014\rfine\n\t\u00a0",
      clean: "x",
      empty: "",
      binary: bytes("\x89PNG\0\xff"),
    });
    assert.deepEqual(await places(cwd, { allow: ["\u00e9", "U+1F600-U+1F64F"] }), [
      "byte-order-mark a:1:1",
      "non-ascii a:2:4",
      "non-ascii a:4:2",
    ]);
  });

  const messages = [
    ["\u201c", /^U\+201C \(a curly double quote\) is not ASCII\. Did you mean '"'\?$/],
    ["\u0430", /U\+0430 .*Did you mean "a"/],
    ["\u00e9 \u00e8", /Did you mean "e"\? The line has 1 more\./],
    ["\u202e", /U\+202E is an invisible bidirectional control/],
    ["\u200b", /U\+200B is an invisible character/],
    [bytes("\x96"), /The byte 0x96 is not UTF-8\. As Windows-1252, U\+2013/],
    [Buffer.from("\ufefftext", "utf16le"), /UTF-16 text, with a byte-order mark/],
    [Buffer.from("text", "utf16le").swap16(), /UTF-16 text\./],
    [Buffer.from("\u65e5\u672c\u8a9e\u306e\u8aac\u660e\n", "utf16le"), /is UTF-16 text/],
    [Buffer.from("\u043f\u0440\u0438\u0432\u0435\u0442 \u043c\u0438\u0440", "utf16le").swap16(), /file is UTF-16/],
    [bytes("\0\0\xfe\xff\0\0\0a"), /UTF-32 text, with a byte-order mark/],
  ];
  for (const [content, message] of messages) {
    it(`says ${message.source}`, async () =>
      assert.match((await findingsIn(folderWith({ a: content })))[0].message, message));
  }

  it("does not take one-byte text with zeros for UTF-16", async () =>
    assert.deepEqual(await paths(folderWith({ a: "first line\n\0second line \0", b: "x" })), []));

  it("allows ranges however they are written", async () => {
    const cwd = folderWith({ a: "\u00e9", b: "\u0100" });
    for (const range of ["\u00e0-\u00fc", "U+00E0..U+00FF", "u+00e0-00ff"])
      assert.deepEqual(await paths(cwd, { allow: [range] }), ["b"]);
  });

  it("allows a bidirectional control only by name", async () => {
    const cwd = folderWith({ a: "\u00e9 \u202e" });
    assert.deepEqual(await places(cwd, { allow: ["U+0080-U+FFFF"], allowIn: ["a=any"] }), ["bidi-control a:1:3"]);
    assert.deepEqual(await places(cwd, { allow: ["U+202E"] }), ["non-ascii a:1:1"]);
  });

  it("allows characters and the mark by path", async () => {
    const cwd = folderWith({ "a.csproj": "\ufeffx", "docs/b": "\u00e9\n\u00e8", c: "\ufeff\u00e9" });
    assert.deepEqual(await places(cwd, { allowIn: ["*.csproj=bom", "docs=U+00E9"] }), [
      "byte-order-mark c:1:1",
      "non-ascii c:1:1",
      "non-ascii docs/b:2:1",
    ]);
    await assert.rejects(places(cwd, { allowIn: ["docs"] }), /must be a glob, = and characters/);
  });

  it("counts only the lines added since a base, through renames and odd names", async () => {
    const old = `\u00e9\n${"same\n".repeat(9)}`;
    const cwd = repositoryWith({ kept: "\u00e9", "s/edited": old });
    renameSync(join(cwd, "s/edited"), join(cwd, "s/m\u00f6ved x"));
    commit(cwd, { "s/m\u00f6ved x": `${old}++ \u00e8\n` });
    writeFiles(cwd, { "s/untracked": "\u00e9" });
    assert.deepEqual(await places(cwd, { base: "HEAD~1", directory: "s" }), [
      "non-ascii m\u00f6ved x:11:4",
      "non-ascii untracked:1:1",
    ]);
  });

  it("skips what .gitattributes marks as binary", async () => {
    const cwd = repositoryWith({ ".gitattributes": "*.pdf binary\n", "a.pdf": bytes("%\xe2\xe3"), b: "\u00e9" });
    assert.deepEqual(await paths(cwd), ["b"]);
  });

  it("does not fix a file in which what looks like typography may be something else", async () => {
    const files = { shiftJis: bytes("\x91\xe5\x93\xa4"), pdf: bytes("%\xe2\xe3\xcf\xd3\n\xe2\x80\x99") };
    const cwd = folderWith(files);
    await findingsIn(cwd, { fix: true });
    for (const [name, content] of Object.entries(files)) assert.deepEqual(readFileSync(join(cwd, name)), content);
  });

  it("prints paths that open from the working folder, and skips its own reports", async () => {
    const cwd = folderWith({ "src/a.md": "\u00e9" });
    const args = ["ascii", "src", "--report", "src/r.json", "--report", "src/r.sarif"];
    await engsys(args, { cwd });
    assert.match((await engsys(args, { cwd })).stdout, /^src\/a\.md:1:1: .*\n1 error\./);
    assert.match(JSON.parse(read(cwd, "src/r.sarif")).runs[0].originalUriBaseIds.SRCROOT.uri, /^file:.*\/src\/$/);
    assert.deepEqual(await paths(cwd, { directory: "src/a.md", exclude: ["*.md"] }), ["."]);
  });

  it("says so when a file's name is not UTF-8", async function () {
    // Other systems refuse such a name.
    if (process.platform !== "linux") this.skip();
    const cwd = folderWith();
    writeFileSync(Buffer.concat([Buffer.from(cwd), bytes("/\xe9.txt")]), "ok");
    assert.match((await findingsIn(cwd))[0].message, /its name is not UTF-8/);
  });

  it("keeps its place across chunks", async () => {
    for (const offset of [65533, 65534, 65535, 65536, 262143]) {
      const cwd = folderWith({ a: `${"x".repeat(offset)}\u{1f600}\u00e9`, b: `${"x".repeat(offset)}\r\n\u00e9` });
      assert.deepEqual(await places(cwd, { allow: ["\u{1f600}"] }), [`non-ascii a:1:${offset + 2}`, "non-ascii b:2:1"]);
    }
  });

  it("skips exclusions, links and what git ignores, but not a tracked file", async () => {
    const cwd = repositoryWith({ "src/tracked.log": "\u00e9", "a/b.resx": "\u00e9", "vendor/x/y": "\u00e9" });
    writeFiles(cwd, {
      ".gitignore": "*.log\nout/\n",
      "src/new.log": "\u00e9",
      "src/new.txt": "\u00e9",
      "out/deep/x": "\u00e9",
      ".git/note": "\u00e9",
    });
    mkdirSync(join(cwd, "nested"));
    writeFiles(repositoryWith({ ".gitignore": "skip" }, join(cwd, "nested")), { skip: "\u00e9", seen: "\u00e9" });
    symlinkSync(cwd, join(cwd, "loop"), "junction");
    assert.deepEqual(await paths(cwd, { exclude: ["*.resx", "./vendor/"] }), [
      "nested/seen",
      "src/new.txt",
      "src/tracked.log",
    ]);
    assert.deepEqual(await paths(cwd, { directory: "src" }), ["new.txt", "tracked.log"]);
    assert.deepEqual(await paths(cwd, { directory: "out/deep" }), ["x"]);
  });

  it("misses nothing when threads share the files", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 4000 }, (_, i) => [`d${i % 40}/f${i}`, i % 97 === 0 ? "\u00e9" : "x"]),
    );
    assert.deepEqual(
      await paths(folderWith(files)),
      Object.keys(files)
        .filter((path) => files[path] !== "x")
        .sort(),
    );
  });

  it("fails what it cannot read, and warns when there is nothing", async () => {
    const cwd = folderWith({ "locked/a": "x", secret: "x" });
    const rules = async () => (await findingsIn(cwd)).map(({ severity, path }) => `${severity} ${path}`);
    assert.deepEqual(await withFileFault("openSync", /secret$/, "EACCES", rules), ["error secret"]);
    assert.deepEqual(await withFileFault("readdirSync", /locked$/, "EACCES", rules), ["error locked"]);
    assert.equal((await findingsIn(folderWith()))[0].rule, "nothing-checked");
    await assert.rejects(checkAscii({ cwd, allow: ["U+XYZ"] }), /"U\+XYZ"/);
  });

  it("fixes typography, keeping line ends, modes and all that it does not understand", async () => {
    const [shiftJis, utf16] = [bytes("\x93\xfa\x96\x7b"), Buffer.from("\ufeff\u201cx", "utf16le")];
    const cwd = folderWith({
      "run.sh": "\ufeff\u201ca\u201d\u00a0\u2013\r\n\u2019\u00e9\u2014\n",
      old: bytes("\x93a\x94"),
      shiftJis,
      utf16,
    });
    chmodSync(join(cwd, "run.sh"), 0o751);
    const { mode } = statSync(join(cwd, "run.sh"));
    assert.deepEqual(await paths(cwd, { fix: true, allow: ["\u2014"] }), ["run.sh", "shiftJis", "utf16"]);
    assert.deepEqual(
      [read(cwd, "run.sh"), read(cwd, "old"), statSync(join(cwd, "run.sh")).mode],
      ['"a" -\r\n\'\u00e9\u2014\n', '"a"', mode],
    );
    assert.deepEqual([readFileSync(join(cwd, "shiftJis")), readFileSync(join(cwd, "utf16"))], [shiftJis, utf16]);
  });

  it("leaves a file whole when its fix cannot be written", async () => {
    const cwd = folderWith({ a: "\u201c" });
    const [finding] = await withFileFault("renameSync", /./, "ENOSPC", () => findingsIn(cwd, { fix: true }));
    assert.deepEqual(
      [finding.message, read(cwd, "a"), readdirSync(cwd)],
      ["Cannot write the file: the disk is full.", "\u201c", ["a"]],
    );
  });
});
