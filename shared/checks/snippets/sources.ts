import { posix } from "node:path";
import { ancestorsOf, decodeText, detectUtf16, isWithin, nameOf, parentOf } from "../../base/files/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { type Files, isMarkdown } from "../pages/index.ts";
import type { MarkedBlock } from "./markers.ts";
import {
  BEGIN_SNIPPET,
  collectRegions,
  DOTNET,
  JAVA,
  NAMED_REGION,
  PYTHON,
  type Region,
  type RegionSyntax,
  showDotnet,
} from "./regions.ts";

/** Where one tool looks for regions. */
interface Search {
  readonly isSource: (path: string) => boolean;
  /** Text that a file with a region must hold. */
  readonly sign: RegExp;
  readonly syntaxes: readonly RegionSyntax[];
}

const NOT_TEXT = /\.(png|jpe?g|gif|ico|pdf|zip|gz|jar|dll|exe|so|woff2?|ttf|mp4|snk|nupkg|docx|xlsx)$/i;
const SEARCHES = {
  dotnet: { isSource: (path) => path.endsWith(".cs"), sign: /Snippet:/, syntaxes: [DOTNET] },
  java: { isSource: (path) => /(^|\/)src\/samples\/java\/.*\.java$/.test(path), sign: /BEGIN:/, syntaxes: [JAVA] },
  python: { isSource: (path) => /(^|\/)samples\/.*\.py$/.test(path), sign: /\[START /, syntaxes: [PYTHON] },
  "markdown-snippets": {
    isSource: (path) => !isMarkdown(path) && !NOT_TEXT.test(path),
    sign: /begin-snippet|#\s*region/i,
    syntaxes: [BEGIN_SNIPPET, NAMED_REGION],
  },
} satisfies Record<string, Search>;

type SearchName = keyof typeof SEARCHES;

/** Finds the sources of marked blocks. It reads outward from a page's folder, and no further than it must. */
export class Sources {
  readonly #regions = new Map<SearchName, Map<string, Region[]>>();
  readonly #searched = new Set<string>();

  constructor(private readonly files: Files) {}

  /** The sources nearest to the page. More than one is a mistake, except for MarkdownSnippets. */
  async find({ syntax, name }: MarkedBlock, page: string): Promise<Region[]> {
    switch (syntax) {
      case "dotnet":
        return (await this.#findRegions(syntax, name, page)).map((region) => ({
          ...region,
          lines: region.lines && showDotnet(region.lines),
        }));
      case "python": {
        const dot = name.indexOf(".");
        return this.#findRegions(
          syntax,
          name.slice(dot + 1),
          page,
          (path) => nameOf(path) === `${name.slice(0, dot)}.py`,
        );
      }
      case "markdown-snippets": {
        // This tool searches the whole repository, whatever is nearer.
        const regions = await this.#findRegions(syntax, name.toLowerCase(), "");
        const end = `/${name.replace(/^\.?\//, "")}`.toLowerCase();
        return regions.length > 0
          ? regions
          : this.#readWhole(this.files.all.filter((path) => `/${path}`.toLowerCase().endsWith(end)));
      }
      case "embedme":
        return this.#findLines(name, page);
      default:
        return this.#findRegions("java", name, page);
    }
  }

  /** Whether the repository has any of the Java tool's regions. */
  async hasJavaRegions(): Promise<boolean> {
    return (await this.#search("java", "")).size > 0;
  }

  async #findRegions(
    search: SearchName,
    name: string,
    page: string,
    isWanted: (path: string) => boolean = () => true,
  ): Promise<Region[]> {
    for (const folder of ancestorsOf(page)) {
      const regions = (await this.#search(search, folder)).get(name) ?? [];
      const inFolder = regions.filter(({ path }) => isWithin(folder, path) && isWanted(path));
      if (inFolder.length > 0) return inFolder;
    }
    return [];
  }

  /** Reads the sources in a folder that have not been read, and gives all the regions found so far. */
  async #search(name: SearchName, folder: string): Promise<Map<string, Region[]>> {
    const regions = this.#regions.get(name) ?? new Map<string, Region[]>();
    this.#regions.set(name, regions);
    if (this.#searched.has(`${name} ${folder}/`)) return regions;
    this.#searched.add(`${name} ${folder}/`);

    const { isSource, sign, syntaxes }: Search = SEARCHES[name];
    const isNew = (path: string): boolean => !this.files.isLink(path) && !this.#searched.has(`${name} ${path}`);
    const paths = this.files.tree.listFiles(folder).filter((path) => isSource(path) && isNew(path));
    await this.files.load(paths);
    for (const path of paths) {
      this.#searched.add(`${name} ${path}`);
      const bytes = tryReading(() => this.files.readBytes(path)).value;
      if (!bytes || (!detectUtf16(bytes) && !sign.test(bytes.toString("latin1")))) continue;
      for (const syntax of syntaxes) collectRegions(regions, path, decodeText(bytes), syntax);
    }
    return regions;
  }

  /** `target` is a path from the page's folder, perhaps with `#L3-L9`. */
  async #findLines(target: string, page: string): Promise<Region[]> {
    const [, written = "", first, last = first] = /^(.*?)(?:#L(\d+)(?:-L?(\d+))?)?$/.exec(target) ?? [];
    const path = posix.join(parentOf(page) || ".", written.replaceAll("\\", "/"));
    const whole = await this.#readWhole(this.files.hasFile(path) ? [path] : []);
    if (first === undefined) return whole;
    const line = Number(first);
    return whole.flatMap(({ lines = [] }) =>
      line >= 1 && line <= lines.length ? { path, line, lines: lines.slice(line - 1, Number(last)) } : [],
    );
  }

  async #readWhole(paths: readonly string[]): Promise<Region[]> {
    await this.files.load(paths);
    return paths.flatMap((path) => {
      const text = tryReading(() => this.files.read(path)).value;
      return text === undefined ? [] : { path, line: 1, lines: text.split("\n") };
    });
  }
}
