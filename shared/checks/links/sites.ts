// Documentation sites, which have routes of their own. Under a site's config, whatever any site would accept is accepted.
import { posix } from "node:path";
import { groupBy } from "../../base/collections/index.ts";
import { ancestorsOf, childOf, isWithin, parentOf } from "../../base/files/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { type Files, isMarkdown } from "../pages/index.ts";

const CONFIG =
  /(^|\/)(\.(vite|vue)press\/(config\/index|config)\.\w+|(docusaurus|astro|rspress)\.config\.\w+|(mkdocs|_config)\.ya?ml|(docfx|mint)\.json|(book|hugo|zensical)\.toml)$/;
/** A table of contents marks a site that is built elsewhere, at a base that no file here states. */
const CONTENTS = /(^|\/)((navigation|_toctree|\.gitbook)\.ya?ml|_sidebar\.md|\.nav\.yml)$/;
/** Where the usual generators keep pages and assets, from the config's folder. */
const USUAL_ROOTS = ["", "docs", "src", "content", "public", "static", "src/pages", "src/content", "src/content/docs"];
const ASSET_FOLDERS = ["public", ".vuepress/public"];
const ROOT_SETTING = /\b(?:docs_dir|srcDir|src|source|path|root|publicDir|contentDir)["']? *[:=] *["']?([\w./-]+)/g;
/** The start of every route, as in `base: "/shop/"`. */
const PREFIX_SETTING =
  /\b(?:base|baseUrl|routeBasePath|site_url|site-url)["']? *[:=] *["']?(?:https?:\/\/[^/\s"']+)?([\w./-]+)/gi;
const PAGE_EXTENSION = /\.(md|mdx|markdown|html?|ya?ml|astro|[jt]sx?|vue|rst|ipynb)$/i;
/** Front matter that gives a page another route. */
const ROUTE_SETTING = /^(?:slug|id|permalink): *["']?([^\s"']+)/gm;
/** The pages that a site makes from no file. */
const GENERATED =
  /^(search|tags|blog|(docs\/)?(category|tags)\/.*|(blog|api|reference\/api)\/.*|.*\.(xml|rss)|llms(-full)?\.txt)$/;

/** One form for a file and the routes to it: no extension, no `index`, and no numbers that only set the order. */
function toRoute(path: string): string {
  return path
    .replace(PAGE_EXTENSION, "")
    .replace(/(^|\/)_?(index|readme)$/i, "")
    .replace(/(?<=^|\/)\d+[-_](?=\D)/g, "")
    .replace(/^\/|\/$/g, "");
}

export class Site {
  readonly #roots: readonly string[];
  readonly #prefixes: readonly string[];
  readonly #fileByRoute = new Map<string, string>();

  constructor(
    folder: string,
    config: string,
    private readonly files: Files,
    private readonly isBaseKnown: boolean,
  ) {
    const roots = [...USUAL_ROOTS, ...listNamedRoots(config)].flatMap((root) => [
      root,
      ...ASSET_FOLDERS.map((each) => childOf(root, each)),
    ]);
    this.#roots = [...new Set(roots.map((root) => join(folder, root)))].filter((root) => files.hasFolder(root));
    const prefixes = Array.from(config.matchAll(PREFIX_SETTING), (match) => toRoute(match[1]!));
    this.#prefixes = ["docs", ...prefixes.filter(Boolean)];
    for (const path of this.#roots
      .filter((root) => !this.#isInOtherRoot(root))
      .flatMap((root) => files.tree.listFiles(root)))
      this.#addRoutes(path);
  }

  /** The file or folder that a link's path leads to from a page, or "" for a page that the site generates. */
  resolve(page: string, path: string): string | undefined {
    const isAbsolute = /^(~|@site)?\//.test(path);
    const relative = path.replace(/^(~|@site)?\//, "");
    const bases = isAbsolute ? this.#roots : this.#listBases(page, path);
    for (const route of isAbsolute ? this.#withoutPrefixes(relative) : [relative]) {
      const found = bases.map((base) => this.#find(join(base, route))).find((each) => each !== undefined);
      if (found !== undefined) return found;
      if (isAbsolute && GENERATED.test(toRoute(route)) && !this.#hasPagesUnder(route)) return "";
    }
    return undefined;
  }

  /** A page may be served as a folder, and Docusaurus also looks for a Markdown file from the root. */
  #listBases(page: string, path: string): string[] {
    if (!isMarkdown(path)) return [parentOf(page), page.replace(PAGE_EXTENSION, "")];
    return path.startsWith(".")
      ? [parentOf(page)]
      : [parentOf(page), ...this.#roots.filter((root) => isWithin(root, page))];
  }

  /** A site's base comes before a plugin's, so up to two prefixes are taken off. */
  #withoutPrefixes(route: string): string[] {
    const strip = (each: string): string[] => {
      if (!this.isBaseKnown) return each.includes("/") ? [each.slice(each.indexOf("/") + 1)] : [];
      return this.#prefixes.filter((prefix) => isWithin(prefix, each)).map((prefix) => each.slice(prefix.length + 1));
    };
    return [route, ...strip(route), ...strip(route).flatMap(strip)];
  }

  #find(path: string): string | undefined {
    if (this.files.hasFile(path)) return path;
    return this.#fileByRoute.get(toRoute(path)) ?? (this.files.hasFolder(path) ? path : undefined);
  }

  /** A section that has pages of its own is not generated. A blog's routes are, from its posts' dates. */
  #hasPagesUnder(route: string): boolean {
    const [section = ""] = route.split("/");
    return (
      section === "api" &&
      this.#roots.some((root) => this.files.tree.listFiles(childOf(root, section)).some(isMarkdown))
    );
  }

  #isInOtherRoot(root: string): boolean {
    return this.#roots.some((other) => other !== root && isWithin(other, root));
  }

  #addRoutes(path: string): void {
    if (!PAGE_EXTENSION.test(path)) return;
    const routes = [toRoute(path)];
    const text = isMarkdown(path) ? (tryReading(() => this.files.read(path)).value ?? "") : "";
    const [frontMatter = ""] = /^---\n[^]*?\n---/.exec(text) ?? [];
    for (const [, name = ""] of frontMatter.matchAll(ROUTE_SETTING)) {
      const bases = name.startsWith("/") ? this.#roots.filter((root) => isWithin(root, path)) : [parentOf(path)];
      routes.push(...bases.map((base) => toRoute(join(base, name))));
    }
    // A page wins over a script of the same name, since it has anchors.
    for (const route of routes)
      if (isMarkdown(path) || !this.#fileByRoute.has(route)) this.#fileByRoute.set(route, path);
  }
}

function listNamedRoots(config: string): string[] {
  return Array.from(config.matchAll(ROOT_SETTING), (match) => match[1]!);
}

function join(folder: string, path: string): string {
  return posix.join(folder || ".", path).replace(/^\.(\/|$)|\/$/g, "");
}

export class Sites {
  /** The folders of each site: its config's, and those beside it that the config names, such as `../docs`. */
  readonly #byFolder = new Map<string, () => Site>();

  private constructor(private readonly files: Files) {}

  static async find(files: Files): Promise<Sites> {
    const sites = new Sites(files);
    const configs = files.all.filter((path) => CONFIG.test(path) || CONTENTS.test(path));
    await files.load(configs);
    for (const [folder, paths] of groupBy(configs, (path) => path.replace(CONFIG, "").replace(CONTENTS, ""))) {
      const config = paths.map((path) => tryReading(() => files.read(path)).value).join("\n");
      const isBaseKnown = paths.some((path) => CONFIG.test(path));
      // A table of contents inside a site, as Jekyll's _data/navigation.yml is, starts no other.
      if (!isBaseKnown && configs.some((path) => CONFIG.test(path) && isWithin(path.replace(CONFIG, ""), folder)))
        continue;
      let site: Site | undefined;
      const open = (): Site => (site ??= new Site(folder, config, files, isBaseKnown));
      const beside = listNamedRoots(config).filter((root) => /^\.\.\/\w/.test(root));
      for (const each of [...beside.map((root) => join(folder, root)), folder]) sites.#byFolder.set(each, open);
    }
    return sites;
  }

  /** The files that `around` may read. */
  listPages(): string[] {
    return [...this.#byFolder.keys()].flatMap((folder) => this.files.tree.listFiles(folder).filter(isMarkdown));
  }

  has(page: string): boolean {
    return ancestorsOf(page).some((folder) => this.#byFolder.has(folder));
  }

  around(page: string): Site | undefined {
    const folder = ancestorsOf(page).find((each) => this.#byFolder.has(each));
    return folder === undefined ? undefined : this.#byFolder.get(folder)?.();
  }
}
