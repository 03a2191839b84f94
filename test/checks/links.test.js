import assert from "node:assert/strict";
import { rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { checkLinks } from "../../shared/checks/links/index.ts";
import { checkDocs, docsCheckCommand } from "../../shared/checks/readme/index.ts";
import { runCommand } from "../support/command-outcome.js";
import { brief, npm } from "../support/docs-tree.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { checkOutOnly, commit, git, GIT_ENV, repositoryWith } from "../support/git.js";

const check = (cwd, options) => checkLinks({ cwd, env: GIT_ENV, ...options });
const rules = async (files, options) => (await check(folderWith(files), options)).findings.map(({ rule }) => rule);
const places = ({ findings }) => findings.map(({ path, line, column }) => `${path}:${line}:${column}`);

describe("a link in Markdown", () => {
  const forms = {
    inline: ["x\n[a](gone.md)", "2:5"],
    "an image with a title": ['![a](gone.png "t")', "1:6"],
    "an image inside a link": ["[![a](gone.png)](README.md)", "1:7"],
    "an image with a size": ["![a](gone.png =20x)", "1:6"],
    "by reference": ["[a][b]\n\n[b]: gone.md", "3:6"],
    "in a table in a quote": ["> | a |\n> | - |\n> | [a](gone.md) |", "3:9"],
    "an HTML block": ['<p>\n<img alt=">"\n src="gone.png">', "3:7"],
    "inline HTML": ["x <a href='gone.md'>a</a>", "1:12"],
    "a srcset": ['<source srcset="README.md 1x, gone.png 2x">', "1:31"],
    "below front matter": ["---\nimage: '[a](x)'\n---\n[a](gone.md)", "4:5"],
  };
  for (const [name, [text, place]] of Object.entries(forms))
    it(`is found as ${name}`, async () =>
      assert.deepEqual(places(await check(folderWith({ "README.md": text }))), [`README.md:${place}`]));

  const others = {
    code: "`[a](gone.md)`\n\n```\n[a](gone.md)\n```\n\n    [a](gone.md)",
    comments: '<!-- [a](gone.md) <img src="gone.png"> -->\n\n[//]: gone',
    "a footnote": "a[^1]\n\n[^1]: gone",
    "a template": "[a]({{site.url}}/x) [b](${x}) [c](mailto:a@example.invalid) [d](//example.invalid)",
    "another tab of GitHub": "[a](../../issues/1)",
  };
  for (const [name, text] of Object.entries(others))
    it(`is not ${name}`, async () => assert.deepEqual(await rules({ "README.md": text }), []));

  const tabs =
    "issues pull pulls wiki releases tags actions discussions commit commits compare graphs labels milestone milestones projects security fork blob tree raw archive branches contributors workflows";
  it("is not any tab of GitHub", async () => {
    const text = tabs.split(" ").map((tab) => `[a](../../${tab})`);
    assert.deepEqual(await rules({ "README.md": `[a](../..) [b](../../../other) ${text.join(" ")}` }), []);
  });

  for (const href of ["{%x%}", "$(x)", "<\\<%x>", "{x}", "%NAME%/a", "@alias/a"])
    it(`is not the placeholder ${href}`, async () =>
      assert.deepEqual(await rules({ "README.md": `[a](${href})` }), []));

  for (const href of ["../../issuesx", "{x}y", "x{y}", "a%NAME%", "a@b", "@site/a", "a/b:c", "%zz"])
    it(`is ${href}, which only looks like one of those`, async () =>
      assert.deepEqual(await rules({ "README.md": `[a](${href})` }), ["link-broken"]));

  it("is not checked in a template of MarkdownSnippets", async () => {
    assert.deepEqual(await rules({ "a.source.md": "[a](x)", "a.include.md": "[a](x)", "b.md": "" }), []);
  });

  it("is not checked under node_modules", async () => {
    assert.deepEqual(await rules({ "node_modules/a/README.md": "[a](x)", "b.md": "" }), []);
  });
});

describe("where a link leads", () => {
  const FILES = { "docs/a b.md": "# Top\n", "docs/README.md": "## Index\n", "src/x.ts": "" };
  const messages = async (href) =>
    (await check(folderWith({ ...FILES, "docs/page.md": `[a](${href})` }))).findings.map(({ message }) =>
      message.replace(/^".*?" /, ""),
    );
  for (const href of [
    "a%20b.md#TOP",
    "<a b.md>",
    "/src/x.ts#L1-L9",
    "../src/",
    ".#index",
    "/docs/#index",
    "../src/x.ts?raw=true",
    "#",
    "/",
  ])
    it(`exists for ${href}`, async () => assert.deepEqual(await messages(href), []));

  const broken = {
    "../SRC/x.ts": "leads to no tracked file or folder: the letter case must be that of src/x.ts.",
    "../Src": "leads to no tracked file or folder: the letter case must be that of src.",
    "x.ts": 'leads to no tracked file or folder. Did you mean "../src/x.ts"?',
    README: 'leads to no tracked file or folder. Did you mean "README.md"?',
    "../../x": "leads to no tracked file or folder: it leaves the repository.",
    "./#indx": 'matches no heading or id in docs/README.md. Did you mean "#index"?',
    "#index": "matches no heading or id in this page.",
  };
  for (const [href, message] of Object.entries(broken))
    it(`is explained for ${href}`, async () => assert.deepEqual(await messages(href), [message]));
});

describe("an anchor", () => {
  const good = [
    ["## What's `new` in *1.0*?", "whats-new-in-10"],
    ["## A & B", "a--b"],
    ["## \u{1f680} Launch", "-launch"],
    ["## ![b](README.md) Title", "-title"],
    ["## A\n## A\n## A", "a-2"],
    ["## Caf\u00e9", "caf%C3%A9"],
    ["## Version 1.0", "version-1.0"],
    ['<a name="Here"></a>', "Here"],
    ['<h2 id="x">Y</h2>', "user-content-y"],
  ];
  for (const [text, anchor] of good)
    it(`#${anchor} is made by ${JSON.stringify(text)}`, async () =>
      assert.deepEqual(await rules({ "README.md": `${text}\n\n[a](#${anchor})` }), []));

  const bad = [
    ["## A & B", "a-b"],
    ["## A\n## A", "a-2"],
    ["## A {#b}", "b"],
    ["```\n# A\n```", "a"],
  ];
  for (const [text, anchor] of bad)
    it(`#${anchor} is not made by ${JSON.stringify(text)}`, async () =>
      assert.deepEqual(await rules({ "README.md": `${text}\n\n[a](#${anchor})` }), ["link-anchor"]));

  for (const anchor of [
    "top",
    "readme",
    "readme-ov-file",
    "fn-12",
    "user-content-fnref-12",
    ":~:text=ab",
    "L1C2-L3C4",
    "L10-20",
  ])
    it(`#${anchor} needs no heading`, async () =>
      assert.deepEqual(await rules({ "README.md": `[a](#${anchor})` }), []));

  for (const anchor of ["tops", "stop", "L1x", "xL1"])
    it(`#${anchor} needs a heading`, async () =>
      assert.deepEqual(await rules({ "README.md": `[a](#${anchor})` }), ["link-anchor"]));

  it("is looked for in a folder's index.md", async () => {
    assert.deepEqual(await rules({ "README.md": "[a](x#a) [b](x#b)", "x/index.md": "# A" }), ["link-anchor"]);
  });
});

describe("links in a checkout", () => {
  const START = {
    "README.md": "[a](docs/a.md#usage) [old](gone.md)\n\nText that keeps it alike.",
    "docs/a.md": "# Usage\n",
  };

  it("must lead to a tracked file", async () => {
    const { findings } = await check(writeFiles(repositoryWith(START), { "gone.md": "[a](x)" }));
    assert.deepEqual(
      findings.map(({ message }) => message),
      ['"gone.md" leads to no tracked file or folder: git does not track gone.md.'],
    );
  });

  it("are broken by a deletion that is not committed", async () => {
    const cwd = repositoryWith(START);
    rmSync(join(cwd, "docs/a.md"));
    assert.deepEqual(places(await check(cwd, { base: "HEAD" })), ["README.md:1:5"]);
  });

  it("are read from git where a sparse checkout left them out", async () => {
    const cwd = repositoryWith({ ...START, "docs/a.md": "# Use\n" });
    checkOutOnly(cwd, "src");
    assert.deepEqual(brief(await check(cwd)), ["error link-anchor README.md", "error link-broken README.md"]);
  });

  it("start at its top when the scan starts lower", async () => {
    const cwd = repositoryWith({ ...START, "docs/b.md": "[a](/README.md) [b](/b.md)" });
    assert.deepEqual(places(await check(join(cwd, "docs"))), ["b.md:1:21"]);
  });

  it("are not followed into a file outside it", async () => {
    const cwd = repositoryWith({ "README.md": "[a](out.md#secrt)" });
    symlinkSync(join(folderWith({ "x.md": "# Secret" }), "x.md"), join(cwd, "out.md"));
    commit(cwd, {});
    assert.doesNotMatch(JSON.stringify(await check(cwd)), /secret/i);
  });

  const changes = {
    "a renamed heading, in the page that links to it": [{ "docs/a.md": "# Use\n" }, ["README.md:1:5"]],
    "a second copy of an old mistake": [{ "README.md": `${START["README.md"]}\n[b](gone.md)` }, ["README.md:4:5"]],
    "nothing for an old mistake that moved down": [{ "README.md": `# T\n${START["README.md"]}` }, []],
  };
  for (const [name, [change, expected]] of Object.entries(changes))
    it(`with a base report ${name}`, async () => {
      const cwd = repositoryWith(START);
      commit(cwd, change);
      assert.deepEqual(places(await check(cwd, { base: "HEAD~1" })), expected);
    });

  it("with a base report only what moving a page broke", async () => {
    const cwd = repositoryWith(START);
    git(cwd, "mv", "README.md", "docs/b.md");
    assert.deepEqual(places(await check(cwd, { base: "HEAD" })), ["docs/b.md:1:5"]);
  });

  it("are checked before anything is committed", async () => {
    const cwd = folderWith({ "a.md": "[a](gone.md)", "b.md": "[a](a.md)" });
    git(cwd, "init", "-q");
    assert.deepEqual(places(await check(cwd)), ["a.md:1:5"]);
  });

  it("may lead into a submodule", async () => {
    const cwd = repositoryWith({ "README.md": "[a](lib/a.md)" });
    git(cwd, "update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},lib`);
    assert.deepEqual(places(await check(cwd)), []);
  });

  it("may lead through a symbolic link, to what exists", async () => {
    const cwd = folderWith({ "README.md": "[a](link/a.md)\n[b](link/gone.md)", "docs/a.md": "" });
    symlinkSync("docs", join(cwd, "link"));
    assert.deepEqual(places(await check(cwd)), ["README.md:2:5"]);
  });

  it("are not read from a page of more than 16 MiB", async () => {
    const cwd = folderWith({ "a.md": "" });
    truncateSync(join(cwd, "a.md"), 16 * 2 ** 20 + 1);
    assert.deepEqual(brief(await check(cwd)), ["error file-unreadable a.md"]);
  });

  it("cannot be compared with a base outside git", async () => {
    await assert.rejects(
      check(folderWith(START), { base: "main" }),
      /no base to compare with, because this is not a git/,
    );
  });
});

describe("a relative link in a published readme", () => {
  const README = { "a/README.md": "[a](b.md) [top](#top)", "a/b.md": "" };
  const crate = (more) => ({ "a/Cargo.toml": `[package]\nname = "a"\nversion = "1.0.0"\n${more}` });
  const cases = [
    ["npm, without a repository", npm("a"), true],
    ["npm, in a monorepo", npm("a", { repository: "github:o/r" }), true],
    ["npm, with its directory", npm("a", { repository: { url: "https://github.com/o/r", directory: "a" } }), false],
    ["a private package", npm("a", { private: true }), false],
    ["PyPI", { "a/pyproject.toml": '[project]\nname = "a"\nreadme = "README.md"' }, true],
    ["PyPI, when the readme is not published", { "a/pyproject.toml": '[project]\nname = "a"' }, false],
    [
      "NuGet",
      {
        "a/a.csproj":
          "<Project><PropertyGroup><PackageReadmeFile>README.md</PackageReadmeFile></PropertyGroup></Project>",
      },
      true,
    ],
    ["crates.io, from GitLab", crate('repository = "https://gitlab.com/o/r"'), false],
    ["crates.io, from elsewhere", crate('repository = "https://git.example.com/o/r"'), true],
  ];
  for (const [name, files, isLost] of cases)
    it(`${isLost ? "draws a" : "draws no"} warning for ${name}`, async () =>
      assert.deepEqual(
        brief(await check(folderWith({ ...README, ...files }))),
        isLost ? ["warning link-unpublished a/README.md"] : [],
      ));

  const reasons = [
    [
      npm("a", { repository: "https://git.example.com/o/r" }),
      "npm rewrites relative links only for a `repository` on GitHub",
    ],
    [npm("a", { repository: "o/r" }), "npm needs `repository.directory` to rewrite a relative link in a monorepo"],
    [{ "a/pyproject.toml": '[project]\nname = "a"\nreadme = "README.md"' }, "PyPI does not rewrite relative links"],
    [
      {
        "a/a.csproj":
          "<Project><PropertyGroup><PackageReadmeFile>README.md</PackageReadmeFile></PropertyGroup></Project>",
      },
      "NuGet drops relative links",
    ],
    [crate(""), "crates.io rewrites relative links only for a `repository` on GitHub, GitLab or Bitbucket"],
  ];
  for (const [files, reason] of reasons)
    it(`is told that ${reason}`, async () => {
      const [{ message }] = (await check(folderWith({ ...README, ...files }))).findings;
      assert.equal(message, `"b.md" will not work on the page of "a": ${reason}. Write the whole address.`);
    });
});

describe("the link guidance", () => {
  const guided = (href, more) =>
    rules({ "docs/a.md": `# A\n[a](${href})`, "allow.txt": "docs/** # why" }, { checkLinkGuidance: true, ...more });
  for (const href of ["http://example.com", "https://example.com/en-us/a", "https://example.com#A", "a.md"])
    it(`fails ${href}`, async () => assert.deepEqual(await guided(href), ["link-guidance"]));
  for (const href of ["#a", "https://example.com/A#L1"])
    it(`passes ${href}`, async () => assert.deepEqual(await guided(href), []));
  it("allows relative links in the pages that a file lists", async () =>
    assert.deepEqual(await guided("a.md", { allowRelativeLinksFile: "allow.txt" }), []));
});

describe("the settings of the link check", () => {
  const PAGE = { "docs/a.md": "[a](../gone/x.md#y)" };
  const silenced = {
    omitted_paths: [{ ".docsettings.yml": { omitted_paths: ["docs/*"] }, "README.md": "" }],
    ignored_links: [{ ".docsettings.yml": { ignored_links: ["*/gone/*"] } }],
    "an ignore file, as written": [{ "i.txt": "# c\n../gone/x.md#y # why" }, { ignoreLinksFile: "i.txt" }],
    "an ignore file, as resolved": [{ "i.txt": "gone/x.md" }, { ignoreLinksFile: "i.txt" }],
  };
  for (const [name, [files, options]] of Object.entries(silenced))
    it(`leave a link out by ${name}`, async () => assert.deepEqual(await rules({ ...PAGE, ...files }, options), []));

  const scan = async (settings, options) => {
    const cwd = folderWith({
      ...PAGE,
      ...npm("p"),
      "p/README.md": "",
      ".docsettings.yml": { language: "js", root_check_enabled: false, ...settings },
    });
    return brief(await checkDocs({ cwd, ...options }));
  };
  it("keep links out of a scan unless asked", async () => assert.deepEqual(await scan({}), []));
  it("add links to a scan", async () =>
    assert.deepEqual(await scan({ check_links: true }), ["error link-broken docs/a.md"]));
  it("draw a warning when a scan's input needs them", async () =>
    assert.deepEqual(await scan({}, { remote: true }), ["warning settings ."]));
  it("allow a path of max_path_length", async () => assert.deepEqual(await scan({ max_path_length: 16 }), []));
  it("fail a path one longer", async () =>
    assert.deepEqual(await scan({ max_path_length: 15 }), ["error path-too-long .docsettings.yml"]));
  it("limit folders apart", async () =>
    assert.deepEqual(await scan({ max_folder_path_length: 3 }), ["error path-too-long docs"]));

  it("are not needed by the command, which takes a file too", async () => {
    const { printed } = await runCommand(
      docsCheckCommand,
      { command: "links", scanPaths: "b.md" },
      { cwd: folderWith({ ...PAGE, "b.md": "[a](b.md) https://example.com" }) },
    );
    assert.equal(printed, "0 errors. Checked 1 link in 1 file. Did not ask about 1 web link.\n");
  });

  it("warn when there is no page", async () => assert.deepEqual(await rules({ "a.txt": "" }), ["nothing-checked"]));
});
