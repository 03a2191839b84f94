import assert from "node:assert/strict";
import { isSourceIn, isToolSettings } from "../../shared/repository/packages/file-kinds.ts";
import { isLockfile, isOwnProse, isOwnTest, isSourceCode } from "../../shared/repository/packages/index.ts";
import { isHousekeeping } from "../../shared/repository/references/index.ts";
import { isInComment, isSearched } from "../../shared/repository/references/search-file.ts";
import { kind } from "../support/path-kinds.js";

describe("the source files of a language", () => {
  const extensions = {
    cpp: "c cc cpp cxx h hpp",
    cmake: "cpp",
    bazel: "cc",
    dart: "dart",
    elixir: "ex exs",
    go: "go",
    nx: "ts",
    php: "php",
    ruby: "rb",
    rust: "rs",
    scala: "java",
    swiftpm: "swift m mm",
    terraform: "tf",
  };
  for (const [language, own] of Object.entries(extensions))
    it(`are told by their extension in ${language}`, () => {
      const isSource = (extension) => isSourceIn(language, `src/a.${extension}`);
      assert.equal([...own.split(" "), "md", "py", ""].filter(isSource).join(" "), own);
    });
});

const inPackage = (test, language) => (path) => test({ language, folder: "p" }, `p/${path}`);

kind(
  "source files",
  isSourceCode,
  "a.js a.mjs a.cts a.tsx a.vue a.svelte a.astro a.css a.scss a.less a.py a.pyi a.pyx a.java a.kt a.groovy a.scala a.cs a.fs a.vb a.razor a.cshtml a.xaml",
  "a.json a.js.map a.pyc js",
);
kind(
  "a tool's settings",
  isToolSettings,
  "x/.eslintrc.js vite.config.ts karma.conf.js setup.py",
  "a.config.d.ts config.ts my_setup.py setup.pyi",
);
kind(
  "lockfiles",
  isLockfile,
  "a.lock bun.lockb gradle.lockfile .terraform.lock.hcl packages.lock.json package-lock.json pnpm-lock.yaml npm-shrinkwrap.json go.sum go.work.sum",
  "block.json a.lock.ts go.summary",
);
kind(
  "a package's tests",
  inPackage(isOwnTest, "js"),
  `test/a Tests/a spec/a e2e/a cypress/a bench/a benches/a benchmark/a benchmarks/a src/__tests__/a __snapshots__/a a.test.ts a.spec.mjs a.bench.tsx a.cy.js a.test-d.ts
  x/test_a.py a_test.py conftest.py jest.config.js vitest.config.ts playwright.config.ts cypress.config.js karma.conf.js .eslintrc`,
  "src/test/a latest/a a.test.ts.snap contest_a.py x/jest.config.js",
);
kind(
  "a Go module's tests",
  inPackage(isOwnTest, "go"),
  "x/a_test.go testdata/a x/testdata/a",
  "test/a.go a_test.gox mytestdata/a",
);
kind(
  "a Java module's tests",
  inPackage(isOwnTest, "java"),
  "src/test/a src/it/a src/jmh/a src/testDebug/a src/androidTest/a",
  "src/testFixtures/a x/src/test/a test/a",
);
kind("an sbt build's tests", inPackage(isOwnTest, "scala"), "src/test/a x/src/it/a", "mysrc/test/a src/main/a");
kind(
  "a package's prose",
  inPackage(isOwnProse, "js"),
  "a.md a.markdown a.rst a.adoc a.asciidoc doc/x/a.md docs/a.mdx docs/a.png docs/a.jpg docs/a.jpeg docs/a.gif docs/a.svg docs/a.webp src/readme.md x/CHANGELOG.md CHANGELOG.json LICENSE LICENCE-MIT NOTICE.txt README",
  "src/a.md a.png docs/a.ts docs/a.png.ts src/docs/a.md src/LICENSE LICENSE.ts",
);
kind(
  "files that no build reads",
  isHousekeeping,
  `a.md a.markdown a.mdx a.rst a.adoc a.asciidoc a.PNG a.jpg a.jpeg a.gif a.svg a.webp a.ico a.pdf LICENSE x/LICENCE-MIT COPYING COPYRIGHT NOTICE.txt ThirdPartyNotices.txt THIRD_PARTY_NOTICE
  README AUTHORS CONTRIBUTORS MAINTAINERS CHANGELOG CHANGES PATENTS CODEOWNERS OWNERS CITATION.cff .mailmap .git-blame-ignore-revs .github/ISSUE_TEMPLATE/a.yml .gitlab/issue_templates/a
  .azuredevops/pull_request_template.txt .github/DISCUSSION_TEMPLATE/a .github/FUNDING.yml .github/dependabot.yaml .github/labeler.yml .github/renovate.json renovate.json5 .vscode/a .idea/a .run/a
  x/.changeset/a .changes/a common/changes/a .yarn/versions/a newsfragments/a changelog.d/a releasenotes/notes/a change/ab.json news/12.bugfix changelog/+ab.feature changes/1.doc changes/1.removal changes/1.misc`,
  "a.md.ts license-check LICENSE.ts MYLICENSE x/.vscode/a x/renovate.json renovate.json.ts x/change/a.json change/a.json.ts news/list.feature mynewsfragments/a",
);
kind(
  "files that are not searched for references",
  (path) => !isSearched(path),
  "a.md a.lock a.js.map a.snap a.tsbuildinfo a.sln a.slnx .gitignore x/go.mod go.work pnpm-workspace.yaml CHANGELOG.json .gitattributes",
  "a.mdx a.map.ts ignore.ts logo.mod",
);

describe("a line of a comment", () => {
  const isComment = (line) => isInComment(`x = 1\n${line}../a`, line.length + 6);
  for (const start of ["// ", "  /// ", "//! ", "/** ", " * ", "# ", "<!-- "])
    it(`starts with "${start}"`, () => assert.equal(isComment(start), true));
  for (const start of ["//go:generate ", "/// <reference ", "# include ", "/// # ", "/* a */ ", "<!-- a --> ", "a # "])
    it(`does not start with "${start}"`, () => assert.equal(isComment(start), false));
});
