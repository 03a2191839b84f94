import GithubSlugger from "github-slugger";
import type { Page } from "../../base/markup/index.ts";

/** A page's top, a folder's readme, and GitHub's footnotes. */
const ALWAYS_THERE = /^(top|readme|readme-ov-file|(user-content-)?fn(ref)?-.*|:~:.*)?$/;
export const LINE_ANCHOR = /^L\d+(C\d+)?(-L?\d+(C\d+)?)?$/;
/** A site's way to name a heading or a paragraph: `{#id}`, `{: #id }`, `[[id]]`, or MyST's `(id)=`. */
const NAMED_ID = /\{[:/* ]*#([^\s}]+)[^}\n]{0,200}\}|^\(([\w-]+)\)=|\[\[([\w.-]+)\]\]+$/gm;
/** A site's ways to include another file, or to generate a reference. They bring headings that the page does not show. */
const INCLUDES =
  /^\s*(::: +\w+\.[\w.]+\s*$|--8<--|\{\{ *#include|\{[%!]-? *include|<!-- *@include|\[!INCLUDE|import .*\.mdx?["'])/im;

/** Sites differ in what they do to punctuation, accents and spaces, so only letters and digits are compared. */
function toLooseKey(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The fragments that lead somewhere in a Markdown page. */
export class Anchors {
  /** GitHub's, and the page's own ids. These are offered for a wrong fragment. */
  readonly names: readonly string[];
  readonly #exact: ReadonlySet<string>;
  readonly #loose = new Set<string>();
  readonly #hasUnseenHeadings: boolean;

  /** `siteText` is the page's text, if a documentation site renders it. */
  constructor({ headings, ids }: Page, siteText?: string) {
    const slugger = new GithubSlugger();
    this.names = [...headings.map((text) => slugger.slug(text)), ...ids];
    // Azure Repos keeps punctuation.
    const inAzureRepos = withRepeats(headings.map((text) => text.trim().replaceAll(" ", "-")));
    this.#exact = new Set([...this.names, ...inAzureRepos].map((name) => name.toLowerCase()));
    this.#hasUnseenHeadings = siteText !== undefined && INCLUDES.test(siteText);
    if (siteText === undefined) return;

    const named = Array.from(siteText.matchAll(NAMED_ID), (match) => match[1] ?? match[2] ?? match[3]!);
    // A site resolves `[text][target]` in a heading by its own index.
    const titles = headings.map((text) => text.replace(/\{[^{}]*\}\s*$|(?<=\])\[[\w.]+\]/g, ""));
    const title = /^title: *(.+)/m.exec(siteText)?.[1] ?? [];
    for (const name of [...named, ...withRepeats(titles.map(toLooseKey)), title].flat())
      this.#loose.add(toLooseKey(name));
  }

  /** `fragment` is decoded, and has no `#`. */
  has(fragment: string): boolean {
    const name = fragment.toLowerCase();
    if (ALWAYS_THERE.test(name) || LINE_ANCHOR.test(fragment) || this.#hasUnseenHeadings) return true;
    if (this.#exact.has(name) || this.#exact.has(name.replace(/^user-content-/, ""))) return true;
    // DocFX names its tabs so.
    return this.#loose.size > 0 && (this.#loose.has(toLooseKey(name)) || name.startsWith("tab/"));
  }
}

/** Numbers each repeat of a name: `a`, `a-1`, `a-2`. */
function withRepeats(names: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return names.map((name) => {
    const earlier = seen.get(name) ?? 0;
    seen.set(name, earlier + 1);
    return earlier === 0 ? name : `${name}-${earlier}`;
  });
}
