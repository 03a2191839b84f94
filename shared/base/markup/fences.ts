import { forEachBlock } from "./blocks.ts";

export interface Fence {
  readonly info: string;
  readonly content: string;
  /** The line of the opening fence, and the last line of the block. */
  readonly line: number;
  readonly lastLine: number;
}

/** A Markdown document's fenced code blocks. */
export function markdownFences(text: string): Fence[] {
  const fences: Fence[] = [];
  forEachBlock(text, ({ type, info, content, map }) => {
    if (type !== "fence") return;
    if (!map) throw new Error("markdown-it gave a fence without its lines.");
    fences.push({ info, content, line: map[0] + 1, lastLine: map[1] });
  });
  return fences;
}
