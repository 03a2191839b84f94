import assert from "node:assert/strict";
import { indexPackages } from "../../shared/checks/readme/index.ts";
import { brief, checkTree, docsTree, npm } from "../support/docs-tree.js";
import { read } from "../support/folders.js";

const CRATE = '[package]\nname = "a"\nversion = "1.0.0"\n';
const PROJECT = '[project]\nname = "a"\nversion = "1.0.0"\n';
const csproj = (body) => `<Project Sdk="Microsoft.NET.Sdk">${body}</Project>`;
const SECTIONS = { language: ["js", "rust", "python", "net"], required_readme_sections: ["^Usage$"] };

describe("a package's readme", () => {
  const named = {
    "Cargo.toml": { "a/Cargo.toml": `${CRATE}readme = "../docs/intro.md"` },
    "a Cargo workspace": {
      "Cargo.toml": '[workspace]\nmembers = ["a"]\n[workspace.package]\nreadme = "docs/intro.md"',
      "a/Cargo.toml": `${CRATE}readme.workspace = true`,
    },
    "pyproject.toml": { "a/pyproject.toml": `${PROJECT}readme = "../docs/intro.md"` },
    "a table of pyproject.toml": { "a/pyproject.toml": `${PROJECT}readme = { file = "../docs/intro.md" }` },
    Poetry: { "a/pyproject.toml": '[tool.poetry]\nname = "a"\nreadme = ["../docs/intro.md"]' },
    "setup.cfg": { "a/setup.cfg": "[metadata]\nname = a\nlong_description = file: ../docs/intro.md, NEWS" },
    "a .NET project": {
      "src/a/a.csproj": csproj(
        '<PropertyGroup><PackageReadmeFile>intro.md</PackageReadmeFile></PropertyGroup><ItemGroup><None Include="..\\..\\docs\\intro.md" Pack="true" /></ItemGroup>',
      ),
    },
  };
  for (const [manifest, files] of Object.entries(named))
    it(`is the file that ${manifest} names`, async () => {
      const report = await checkTree(SECTIONS, { ...files, "docs/intro.md": "# Intro" });
      assert.deepEqual(brief(report), ["error readme-section-missing docs/intro.md"]);
    });

  it("is missing when the named file is", async () => {
    const report = await checkTree(SECTIONS, { "a/Cargo.toml": `${CRATE}readme = "gone.md"` });
    assert.deepEqual(brief(report), ["error readme-missing a"]);
  });

  it("may be AsciiDoc", async () =>
    assert.deepEqual(brief(await checkTree(SECTIONS, { ...npm("a"), "a/README.adoc": "= A\n\n== Usage\n" })), []));

  it("is excused by an old presence issue when doc-warden would not have found it", async () => {
    const report = await checkTree(
      { ...SECTIONS, known_presence_issues: ["a"] },
      { ...npm("a"), "a/README.adoc": "= A" },
    );
    assert.deepEqual(brief(report), ["known readme-section-missing a/README.adoc"]);
  });

  it("fails when it is blank and the settings ask for text", async () => {
    const report = await checkTree({ require_readme_text: true }, { ...npm("a"), "a/README.md": "\ufeff \r\n" });
    assert.deepEqual(brief(report), ["error readme-empty a/README.md"]);
  });
});

describe("a package's changelog", () => {
  const forms = {
    "CHANGES.rst": "Version VERSION\n----------------\n\n- x\n",
    "HISTORY.md": "## VERSION\n- x\n",
    "CHANGELOG.adoc": "= Changes\n\n== link:https://x.example[vVERSION] (2026-02-10)\n\n* x\n",
    NEWS: "VERSION (2026-02-10)\n  * x\n",
    "CHANGES.txt": "VERSION\n~~~~~~~\n\nx\n",
  };
  const check = async (name, version) =>
    brief(
      await checkTree(
        {},
        { ...npm("a"), [`a/${name}`]: forms[name].replace("VERSION", version) },
        { target: "changelog" },
      ),
    );
  for (const name of Object.keys(forms)) {
    it(`may be ${name}`, async () => assert.deepEqual(await check(name, "1.0.0"), []));
    it(`fails as ${name} without the entry`, async () =>
      assert.deepEqual(await check(name, "0.9.0"), [`error changelog-entry-missing a/${name}`]));
  }

  it("is the file that towncrier writes", async () => {
    const files = {
      "a/pyproject.toml": `${PROJECT}[tool.towncrier]\nfilename = "docs/past.rst"`,
      "a/docs/past.rst": "",
    };
    const report = await checkTree({ language: "python" }, files, { target: "changelog" });
    assert.deepEqual(brief(report), ["error changelog-entry-missing a/docs/past.rst"]);
  });
});

describe("what counts as published", () => {
  const published = { language: ["js", "net"], published_only: true };
  const testSdk = (condition) =>
    csproj(`<ItemGroup ${condition}><PackageReference Include="Microsoft.NET.Test.Sdk" /></ItemGroup>`);
  const cases = [
    ["a project that uses the test SDK", { "x/a/a.csproj": testSdk("") }, false],
    ["a project that may use it", { "x/a/a.csproj": testSdk(`Condition="'$(Anything)' == 'yes'"`) }, true],
    ["a fixture", npm("test/fixtures/a"), false],
    ["a package among tests that keeps a changelog", { ...npm("test/a"), "test/a/CHANGELOG.md": "" }, true],
    ["a package named test", npm("packages/test"), true],
  ];
  for (const [name, files, isPublished] of cases)
    it(`${isPublished ? "includes" : "leaves out"} ${name}`, async () => {
      const { findings } = await checkTree(published, files);
      assert.equal(
        findings.some(({ rule }) => rule === "readme-missing"),
        isPublished,
      );
    });

  it("includes a package whose manifest is empty, with a warning", async () =>
    assert.deepEqual(brief(await checkTree(published, { "a/package.json": "" })), [
      "error readme-missing a",
      "warning manifest-unreadable a/package.json",
    ]));

  it("links a Gradle module by the artifact that it publishes", () => {
    const files = {
      "settings.gradle": "include ':json'",
      "gradle.properties": "GROUP=org.example\nVERSION_NAME=1.0.0",
      "json/build.gradle": "",
      "json/gradle.properties": "POM_ARTIFACT_ID=format-json",
    };
    assert.match(
      read(indexPackages({ cwd: docsTree({ language: "java" }, files) }).indexPath),
      /org\.example\/format-json\)/,
    );
  });
});
