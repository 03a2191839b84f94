// The library's public types lead here, so what this exports must not name those of markdown-it, which users do not have.
import { forEachBlock } from "./blocks.ts";
import { collapseSpace, type Heading } from "./heading.ts";
import { HeadingCollector, withoutFrontMatter } from "./heading-collector.ts";

/** CommonMark's headings and HTML's <h1> to <h6>, in order. */
export function markdownHeadings(text: string): Heading[] {
  const collector = new HeadingCollector();
  const linkDefinitions = forEachBlock(withoutFrontMatter(text), (block) => collector.readBlock(block));
  const headings = collector.finish(linkDefinitions);
  for (const heading of headings) heading.text = collapseSpace(heading.text);
  return headings;
}
