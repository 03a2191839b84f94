import assert from "node:assert/strict";
import { join } from "node:path";
import { Writable } from "node:stream";
import { backlogOf, defineCommand, libraryHost, Secrets, worstOf } from "../../shared/base/command/index.ts";
import { folderWith, read, ROOT } from "../support/folders.js";
import { runNode } from "../support/processes.js";

function secretsWith(...values) {
  const secrets = new Secrets();
  for (const value of values) secrets.add(value);
  return secrets;
}

describe("a secret", () => {
  it("of six characters is masked wherever it stands", () =>
    assert.equal(secretsWith("abcdef").redact("abcdef,abcdef"), "***,***"));
  it("of five characters is not masked, nor is its longer base64", () =>
    assert.equal(secretsWith("abcde").redact("abcde YWJjZGU"), "abcde YWJjZGU"));
  it("is not masked in a form that is too short", () =>
    assert.equal(secretsWith("abcde\u200b").redact("abcde"), "abcde"));
  it("is masked whole when it holds another", () =>
    assert.equal(secretsWith("abcdef", "abcdefgh").redact("abcdefgh"), "***"));
  it("that is unset masks nothing", () => assert.equal(secretsWith(undefined).redact("undefined"), "undefined"));
  it("is masked in a URL without its half of a surrogate pair", () =>
    assert.equal(secretsWith("abc def\ud800").redact("abc%20def"), "***"));

  const secret = 'a_b<"c>&\nd';
  for (const [format, text] of Object.entries({
    "one line": 'a_b<"c>& d',
    "a URL": "a_b%3C%22c%3E%26%0Ad",
    base64: "YV9iPCJjPiYKZA",
    JSON: 'a_b<\\"c>&\\nd',
    Markdown: 'a\\_b&lt;"c&gt;&amp; d',
    HTML: "a_b&#60;&#34;c&#62;&#38;\nd",
    XML: 'a_b&lt;"c&gt;&amp;\nd',
  }))
    it(`is masked as written in ${format}`, () => assert.equal(secretsWith(secret).redact(`(${text})`), "(***)"));

  it("is taken from the two token variables", () => {
    const secrets = Secrets.fromEnvironment({
      GITHUB_TOKEN: "token-1",
      SYSTEM_ACCESSTOKEN: "token-2",
      OTHER: "token-3",
    });
    assert.equal(secrets.redact("token-1 token-2 token-3"), "*** *** token-3");
  });

  const written = (content) => {
    const path = join(folderWith(), "file");
    secretsWith("123456").writeMasked(path, content);
    return read(path);
  };
  it("is masked in a file", () => assert.equal(written("n: 123456 {"), "n: *** {"));
  it("is masked only in the strings of a JSON file", () =>
    assert.equal(written('{"a":"x\\"123456","n":123456,"b":""}'), '{"a":"x\\"***","n":123456,"b":""}'));
});

describe("the library's host", () => {
  const env = { GITHUB_TOKEN: "token-1" };

  for (const [method, given, expected] of [
    ["info", "a token-1", "a ***"],
    ["progress", "a token-1", "a ***"],
    ["warn", { message: "token-1" }, { message: "***" }],
    [
      "error",
      { message: "a", location: { path: "token-1", line: 2 } },
      { message: "a", location: { path: "***", line: 2 } },
    ],
  ]) {
    it(`masks secrets in ${method}`, () => {
      const logged = [];
      libraryHost({ env, log: { [method]: (item) => logged.push(item) } }).log[method](given);
      assert.deepEqual(logged, [expected]);
    });

    it(`ignores ${method} when there is no log`, () =>
      assert.doesNotThrow(() => libraryHost({ env }).log[method](given)));
  }

  it("passes the log's backlog on", () =>
    assert.equal(libraryHost({ log: { backlog: () => "wait" } }).log.backlog(), "wait"));
  it("has no backlog without a log", () => assert.equal(libraryHost({}).log.backlog(), undefined));

  it("accepts a log without the optional methods", () => {
    const { log } = libraryHost({ log: {} });
    assert.equal(log.progress("a"), undefined);
    assert.equal(log.backlog(), undefined);
  });

  it("works in this process's folder by default", () => assert.equal(libraryHost({}).cwd, process.cwd()));
  it("is not cancelled by default", () => assert.equal(libraryHost({}).cancellation().aborted, false));
  it("is cancelled by the caller's signal", () =>
    assert.equal(libraryHost({ signal: AbortSignal.abort() }).cancellation().aborted, true));
});

describe("a command", () => {
  it("is its declaration", () => assert.deepEqual(defineCommand({ page: "a.md" }), { page: "a.md" }));
  it("fails if a part fails", () => assert.equal(worstOf(["warning", "failed", "succeeded"]), "failed"));
  it("warns if a part warns", () => assert.equal(worstOf(["succeeded", "warning"]), "warning"));
  it("succeeds with no parts", () => assert.equal(worstOf([]), "succeeded"));
});

describe("a stream's backlog", () => {
  const slowStream = () => new Writable({ highWaterMark: 1, write: (_chunk, _encoding, done) => setImmediate(done) });

  it("is nothing while there is room", () => assert.equal(backlogOf(slowStream()), undefined));

  it("ends when the stream has drained", async () => {
    const stream = slowStream();
    stream.write("ab");
    await backlogOf(stream);
    assert.equal(stream.writableLength, 0);
  });

  it("ends when the stream fails", async () => {
    const stream = slowStream();
    stream.write("ab");
    const backlog = backlogOf(stream);
    stream.destroy(new Error("gone"));
    await assert.doesNotReject(backlog);
  });
});

describe("this process", () => {
  // Listening for signals and for the exit changes a process for good, so these run in one of their own.
  const PROGRAM = `import { cancelOnSignals, reportOutputFailures } from "./shared/base/command/this-process.ts";
    const signal = cancelOnSignals();
    const listeners = () => ["SIGINT", "SIGTERM", "SIGBREAK"].map((name) => process.listenerCount(name));
    const isShared = cancelOnSignals() === signal;
    const before = listeners();
    process.emit("SIGTERM");
    console.log(JSON.stringify({ isShared, before, after: listeners(), reason: String(signal.reason) }));
    reportOutputFailures();
    for (const code of ["EPIPE", "ENOSPC", "EROFS"]) process.stdout.emit("error", { code });`;
  let run, seen;
  before(async () => {
    run = await runNode(["--import=tsx", "--input-type=module", "-e", PROGRAM], { cwd: ROOT });
    seen = JSON.parse(run.stdout);
  });

  it("is cancelled by a signal", () => assert.equal(seen.reason, "RunError: The run was cancelled."));
  it("has one cancellation for all who ask", () => assert.equal(seen.isShared, true));
  it("listens for each kind of signal", () => assert.deepEqual(seen.before, [1, 1, 1]));
  it("lets a second signal of one kind end it", () => assert.deepEqual(seen.after, [1, 0, 1]));
  it("reports the first failure to write, other than a closed pipe", () =>
    assert.equal(run.stderr, "error: Cannot write the output: the disk is full.\n"));
  it("fails after a failure to write", () => assert.equal(run.code, 1));
});
