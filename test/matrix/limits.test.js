import assert from "node:assert/strict";
import { blockOf, generate } from "../support/matrix.js";

describe("a matrix's limits", () => {
  it("take 10,000 jobs with 1,000 excludes", () => {
    const exclude = Array.from({ length: 1000 }, (_, i) => ({ p0: `v${i % 100}`, p1: `v${Math.floor(i / 100)}` }));
    assert.equal(generate({ matrix: blockOf([100, 100]), exclude }).jobs.length, 9000);
  });

  it("refuse a huge list by name, as YAML and as JSON", () => {
    const list = `[${Array(500_000).fill(1)}]`;
    assert.throws(
      () => generate("", { configPath: "m.yml", files: { "m.yml": `matrix:\n  a: ${list}` } }),
      /limit of 1,000,000 tokens/,
    );
    assert.throws(() => generate(`{"matrix":{"a":${list}}}`), /limit of 400,000 values/);
  });
});

describe("a config in a code page", () => {
  const warnings = (hex) =>
    generate(Buffer.concat([Buffer.from("matrix:\n  a: x "), Buffer.from(hex, "hex")])).warnings.join();
  const foreign = {
    "Windows-1251": "f2e5f1f2",
    "KOI8-R": "c4c1",
    "Shift JIS": "836583588367",
    GBK: "b2e2cad4",
    Big5: "b4fab8d5",
    "EUC-KR": "bdc3c7e8",
  };
  for (const [name, hex] of Object.entries(foreign))
    it(`such as ${name} draws a warning`, () => assert.match(warnings(hex), /^m\.json:2: .*Save it as UTF-8/));

  it("draws none in Western text", () => {
    for (const text of [
      "cr\xe9\xe9e \xe0 Z\xfcrich",
      "informa\xe7\xe3o",
      "\x93\xe9t\xe9\x94 \x96 5\x80",
      "\xab\xa0\xe0\xa0\xbb",
    ])
      assert.equal(warnings(Buffer.from(text, "latin1").toString("hex")), "");
  });
});

describe("a key that no job has", () => {
  const warnings = (options) => generate({ matrix: { Pool: ["a"] }, include: [{ Extra: 1 }] }, options).warnings;

  it("is a warning in a filter or a replacement", () => {
    assert.match(
      warnings({ filters: ["Pol=^(?!b)"] })[0],
      /filter "Pol=\^\(\?!b\)" is about, so it keeps them all\. Did you mean "Pool"/,
    );
    assert.match(warnings({ replace: ["Poo=a/b"] })[0], /so it changes nothing/);
  });

  it("is none when the filter asks for it to be missing, or only an include has it", () =>
    assert.deepEqual(warnings({ filters: ["Container=^$|x", "extra=.*"], replace: [".*tra=1/2"] }), []));
});
