import { join } from "node:path";
import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { formatLocation } from "../../base/diagnostics/index.ts";
import { decodeText, isFile, type LineEdit, replaceLines, writeAtomically } from "../../base/files/index.ts";
import type { Fence } from "../../base/markup/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import type { CheckResult, Finding, Report } from "../findings/index.ts";
import { Pages, type PagesOptions } from "../pages/index.ts";
import { rewriteFence } from "./fix.ts";
import { findMarkedBlocks, type MarkedBlock } from "./markers.ts";
import { type Region, tidyCode } from "./regions.ts";
import { Sources } from "./sources.ts";

export interface SnippetsOptions {
  /** Rewrite the code blocks that differ from their source. */
  readonly fix?: boolean;
}

const WHERE_TO_WRITE = {
  dotnet: (name: string) => `No .cs file has "#region Snippet:${name}".`,
  java: (name: string) => `No file under src/samples/java has "// BEGIN: ${name}".`,
  python: () => 'Its name must be that of a file under samples, a dot, and that of a "# [START name]" there.',
  "markdown-snippets": (name: string) => `No file has "begin-snippet: ${name}" or "#region ${name}", or has that name.`,
  embedme: () => "No tracked file has that path from this page's folder, or it lacks those lines.",
};

/** Checks that each marked code block of the tracked Markdown files equals its source. */
export function checkSnippets(options: SnippetsOptions & PagesOptions & Surroundings = {}): Promise<Report> {
  return reportSnippets(options, libraryHost(options));
}

export async function reportSnippets(options: SnippetsOptions & PagesOptions, host: Host): Promise<Report> {
  const pages = await Pages.load(options, host);
  const result = await checkSnippetsOfPages(pages, options);
  return pages.report("Snippet check", "snippet", result);
}

export async function checkSnippetsOfPages(pages: Pages, { fix = false }: SnippetsOptions): Promise<CheckResult> {
  const check = new SnippetCheck(pages, fix);
  await pages.files.load(pages.markdown);
  for (const page of pages.markdown) await check.checkPage(page);
  pages.known.markChecked("snippet-stale", "snippet-missing");
  const { checked, findings, fixed, unchecked } = check;
  const remarks = [
    fixed > 0 && `Rewrote ${count(fixed, "snippet")}.`,
    unchecked > 0 && `Did not check ${count(unchecked, "snippet")} that a compiler or a download makes.`,
  ];
  return { checked, findings, remark: remarks.filter(Boolean).join(" ") };
}

/** A code block that differs from its source. */
interface Stale {
  readonly fence: Fence;
  readonly source: Region;
  readonly code: readonly string[];
}

class SnippetCheck {
  readonly findings: Finding[] = [];
  checked = 0;
  fixed = 0;
  unchecked = 0;
  readonly #sources: Sources;

  constructor(
    private readonly pages: Pages,
    private readonly fix: boolean,
  ) {
    this.#sources = new Sources(pages.files);
  }

  async checkPage(page: string): Promise<void> {
    const { files } = this.pages;
    const { value, problem } = tryReading(() => {
      const bytes = files.readBytes(page);
      const text = decodeText(bytes);
      return { bytes, text, blocks: findMarkedBlocks(text) };
    });
    if (problem) this.findings.push(this.pages.unreadable(page, problem));
    if (!value || value.blocks.length === 0) return;

    const lines = value.text.split("\n");
    const mayFix = this.fix && isFile(join(files.top, page));
    const edits: LineEdit[] = [];
    for (const block of value.blocks) {
      for (const stale of await this.#findStale(block, page)) {
        const rewritten = mayFix ? rewriteFence(lines, stale.fence, stale.code) : [];
        edits.push(...rewritten);
        if (rewritten.length === 0) this.#report("snippet-stale", block, page, this.#describeStale(stale));
      }
    }
    if (edits.length > 0) writeAtomically(join(files.top, page), replaceLines(value.bytes, edits));
    this.fixed += edits.length;
  }

  /** Reports a block whose source is missing, and gives the fences that differ from theirs. */
  async #findStale(block: MarkedBlock, page: string): Promise<Stale[]> {
    const { syntax, name, fences } = block;
    if (syntax === "javascript" || /^https?:/.test(name)) {
      this.unchecked++;
      return [];
    }
    const sources = await this.#sources.find(block, page);
    if (sources.length === 0 && syntax === "java" && !(await this.#isJavaMarker(name))) return [];
    this.checked++;
    const problem =
      sources.length === 0 ? `has no source. ${WHERE_TO_WRITE[syntax](name)}` : this.#findMismatch(block, sources);
    if (problem) {
      this.#report("snippet-missing", block, page, problem);
      return [];
    }
    // Several sources may be shown in any order, so those that are shown are set aside first.
    const toText = (lines: readonly string[] = []): string => tidyCode(lines).join("\n");
    const shown = new Set(fences.map(({ content }) => toText(content.split("\n"))));
    const wanted = new Set(sources.map(({ lines }) => toText(lines)));
    const unshown = sources.filter(({ lines }) => !shown.has(toText(lines)));
    return fences
      .filter(({ content }) => !wanted.has(toText(content.split("\n"))))
      .map((fence, i) => {
        const source = unshown[i] ?? sources[0]!;
        return { fence, source, code: tidyCode(source.lines ?? []) };
      });
  }

  /** Sites also put a word after `java`, such as a file's name or `showLineNumbers`. */
  async #isJavaMarker(name: string): Promise<boolean> {
    if (/\.java$|^(showLineNumbers|no-?copy|copy|linenums|filename|ignore)$/i.test(name)) return false;
    return /[.-]/.test(name) || this.#sources.hasJavaRegions();
  }

  #findMismatch({ fences }: MarkedBlock, sources: readonly Region[]): string | undefined {
    const unclosed = sources.find(({ lines }) => !lines);
    if (unclosed) return `has a source that never ends, at ${this.#locate(unclosed)}. Add its closing marker.`;
    if (fences.length === 0) return "has no code block. Add an empty one, and run `engsys docs snippets --fix`.";
    if (sources.length === 1 || sources.length === fences.length) return undefined;
    return `has several sources: ${listOf(
      sources.map((source) => this.#locate(source)),
      "and",
      3,
    )}. Rename all but one.`;
  }

  #describeStale({ fence, source, code }: Stale): string {
    const shown = tidyCode(fence.content.split("\n"));
    const differing = code.findIndex((line, i) => line !== shown[i]);
    const first = differing === -1 ? `no ${quote(shown[code.length]?.trim() ?? "")}` : quote(code[differing]!.trim());
    return `differs from ${this.#locate(source)}, which has ${first}. Run \`engsys docs snippets --fix\`.`;
  }

  #locate({ path, line }: Region): string {
    return formatLocation({ path: this.pages.fromRoot(path), line });
  }

  #report(rule: string, { name, line }: MarkedBlock, path: string, problem: string): void {
    const message = `The snippet ${quote(name)} ${problem}`;
    this.findings.push(this.pages.judge({ rule, severity: "error", path, line, column: 1, message }, name));
  }
}
