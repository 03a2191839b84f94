import assert from "node:assert/strict";
import { checkLinks } from "../../shared/checks/links/index.ts";
import { folderWith } from "../support/folders.js";
import { checkOutOnly, GIT_ENV, repositoryWith } from "../support/git.js";

const rules = async (files) => (await checkLinks({ cwd: folderWith(files), env: {} })).findings.map(({ rule }) => rule);

describe("a link under a documentation site", () => {
  const SITE = {
    "web/.vitepress/config.ts": 'export default { base: "/shop/", srcDir: "../manual" }',
    "web/public/logo.svg": "",
    "web/guide/index.md": "# Start here {#start}\n## A & B\n## A & B",
    "web/guide/01-setup.md": "---\nslug: /install\n---\n",
    "web/guide/api.md": "::: shop.cart",
    "manual/more.md": "[a](/logo.svg)",
  };
  const fromSite = (href) => rules({ ...SITE, "web/guide/page.md": `[a](${href})` });
  for (const href of [
    "/guide/#start",
    "/shop/guide/index.html#a-b_1",
    "/logo.svg",
    "setup",
    "../setup/",
    "/install",
    "api#shop.cart.Item",
    "/more",
    "~/guide/index.md",
    "/blog/2026/x",
  ])
    it(`may be ${href}`, async () => assert.deepEqual(await fromSite(href), []));
  for (const href of ["/setup", "/other/guide/", "../setup.md"])
    it(`may not be ${href}`, async () => assert.deepEqual(await fromSite(href), ["link-broken"]));
  it("still needs its anchor", async () => assert.deepEqual(await fromSite("/guide/#end"), ["link-anchor"]));
  it("is judged as on GitHub outside the site", async () =>
    assert.deepEqual(await rules({ ...SITE, "README.md": "[a](web/guide/api)" }), ["link-broken"]));
  it("may have any base when only a table of contents marks the site", async () =>
    assert.deepEqual(await rules({ "docs/_toctree.yml": "", "docs/a.md": "[a](/docs/shop/a)" }), []));
});

describe("a documentation site", () => {
  const PAGES = { "a.md": "[b](b)", "b.md": "" };
  const markers = [
    ".vitepress/config.mts",
    ".vuepress/config/index.js",
    "docusaurus.config.ts",
    "astro.config.mjs",
    "rspress.config.ts",
    "mkdocs.yml",
    "mkdocs.yaml",
    "_config.yml",
    "docfx.json",
    "mint.json",
    "book.toml",
    "hugo.toml",
    "zensical.toml",
    "navigation.yml",
    "_toctree.yml",
    ".gitbook.yaml",
    "_sidebar.md",
    ".nav.yml",
  ];
  for (const marker of markers) {
    it(`is marked by ${marker}`, async () => assert.deepEqual(await rules({ ...PAGES, [marker]: "" }), []));
    it(`is not marked by a name that only holds ${marker}`, async () => {
      assert.deepEqual(await rules({ ...PAGES, [`x${marker}`]: "", [`${marker}-x`]: "" }), ["link-broken"]);
    });
  }

  it("does not start anew at a table of contents inside another", async () => {
    const files = { "_config.yml": "", "x/navigation.yml": "", "x/a.md": "[b](/any/x/a)" };
    assert.deepEqual(await rules(files), ["link-broken"]);
  });

  it("has a known base when it has both a config and a table of contents", async () => {
    assert.deepEqual(await rules({ "mkdocs.yml": "", ".nav.yml": "", "a.md": "[b](/any/a)" }), ["link-broken"]);
  });

  it("is read from git where a sparse checkout left out the page that gives a route", async () => {
    const cwd = repositoryWith({ "mkdocs.yml": "", "a.md": "[b](/install)", "x/b.md": "---\nslug: /install\n---\n" });
    checkOutOnly(cwd, "other");
    assert.deepEqual((await checkLinks({ cwd, env: GIT_ENV })).findings, []);
  });
});

describe("a route of a documentation site", () => {
  const route = (href, files, config = "") => rules({ "mkdocs.yml": config, "from/page.md": `[a](${href})`, ...files });

  const roots = [
    "docs",
    "src",
    "content",
    "public",
    "static",
    "src/pages",
    "src/content",
    "src/content/docs",
    ".vuepress/public",
    "docs/public",
  ];
  for (const root of roots)
    it(`may start in ${root}`, async () => assert.deepEqual(await route("/b.png", { [`${root}/b.png`]: "" }), []));

  const rootSettings = [
    "docs_dir: x/y",
    'srcDir: "x/y"',
    'src = "x/y"',
    '"source":"x/y"',
    "path: 'x/y'",
    "root: x/y",
    "publicDir: x/y",
    "contentDir = 'x/y'",
  ];
  for (const setting of rootSettings)
    it(`may start in the folder of ${setting}`, async () =>
      assert.deepEqual(await route("/b", { "x/y/b.md": "" }, setting), []));

  const baseSettings = [
    "base: /x/",
    '"baseUrl":"/x"',
    "routeBasePath: 'x'",
    "site_url: https://a.example/x/",
    'site-url = "http://a.example/x"',
  ];
  for (const setting of baseSettings)
    it(`may follow the base of ${setting}`, async () =>
      assert.deepEqual(await route("/x/b", { "b.md": "" }, setting), []));

  it("may follow both a base and docs", async () =>
    assert.deepEqual(await route("/x/docs/b", { "b.md": "" }, "base: /x"), []));

  for (const extension of [
    "md",
    "mdx",
    "markdown",
    "htm",
    "html",
    "yml",
    "yaml",
    "astro",
    "js",
    "tsx",
    "vue",
    "rst",
    "ipynb",
  ])
    it(`leads to a page in .${extension}`, async () =>
      assert.deepEqual(await route("/b", { [`b.${extension}`]: "" }), []));

  for (const href of [
    "/search",
    "/tags",
    "/blog",
    "/tags/ab",
    "/docs/category/ab",
    "/api/ab",
    "/reference/api/ab",
    "/feed.rss",
    "/sitemap.xml",
    "/llms.txt",
    "/llms-full.txt",
  ])
    it(`may be ${href}, which the site generates`, async () => assert.deepEqual(await route(href), []));

  const good = [
    ["the site's first page", "/#a", { "index.md": "# A" }],
    ["a folder's _index", "/x#a", { "x/_index.md": "# A" }],
    ["a page whose number only sets the order", "/b", { "02_b.md": "" }],
    ["a page by its id", "/x/c", { "x/b.md": "---\nid: 'c'\n---\n" }],
    ["a page by its permalink", "/c", { "x/b.md": "---\npermalink: /c/\n---\n" }],
    ["a page's title", "/b#the-title", { "b.md": "---\ntitle: The title\n---\n" }],
    ["a heading without its attributes", "/b#a", { "b.md": "# A { .big }" }],
    ["a file below the page's own route", "b.png", { "from/page/b.png": "" }],
    ["a Markdown file from the root", "x/b.md", { "x/b.md": "" }],
    ["a Markdown file beside the page, by another extension", "./b.md", { "from/b.mdx": "" }],
    ["a file through @site", "@site/b.png", { "b.png": "" }],
  ];
  for (const [what, href, files] of good)
    it(`leads to ${what}`, async () => assert.deepEqual(await route(href, files), []));

  const broken = [
    ["a Markdown file from the root, when it starts with a dot", "./x/b.md", { "x/b.md": "" }],
    ["a file that is no page", "/b", { "b.png": "" }],
    ["an API page, where those are written by hand", "/api/b", { "docs/api/a.md": "" }],
    ["a page that only starts like a generated one", "/searching", {}],
  ];
  for (const [what, href, files] of broken)
    it(`does not lead to ${what}`, async () => assert.deepEqual(await route(href, files), ["link-broken"]));

  it("leads to a page rather than a script of its name", async () => {
    assert.deepEqual(await route("/b#gone", { "b.js": "", "b.md": "", "b.vue": "" }), ["link-anchor"]);
  });
});
