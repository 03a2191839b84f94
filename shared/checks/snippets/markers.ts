// How a page says where a code block comes from.
import { type Fence, markdownFences } from "../../base/markup/index.ts";

export type Syntax = "dotnet" | "java" | "python" | "markdown-snippets" | "embedme" | "javascript";

export interface MarkedBlock {
  readonly syntax: Syntax;
  readonly name: string;
  /** The marker's line. */
  readonly line: number;
  /** None when the marker has no block yet. MarkdownSnippets writes one for each source of a name. */
  readonly fences: readonly Fence[];
}

const MAY_HAVE_MARKER = /snippet|embedme|(```|~~~) *java +\S/i;
const INFO_MARKERS: readonly (readonly [Syntax, RegExp])[] = [
  ["javascript", /^(?:[jt]sx?|javascript|typescript) +snippet:(\S+)/i],
  ["dotnet", /^(?:C#|cs|csharp) +Snippet:(\S+)/i],
  ["java", /^java +([\w.#-]+)$/],
];
/** Each has the comment that opens it, and the one that closes it, if it has one. */
const COMMENT_MARKERS: readonly (readonly [Syntax, RegExp, RegExp?])[] = [
  ["python", /<!-- *SNIPPET: *(\S+?) *-->/, /<!-- *END SNIPPET *-->/],
  ["markdown-snippets", /<!-- *snippet: *(\S+?) *-->/, /<!-- *end-?Snippet *-->/i],
  ["embedme", /<!-- *embedme +(?!ignore-next)(\S+?) *-->/],
];

export function findMarkedBlocks(text: string): MarkedBlock[] {
  if (!MAY_HAVE_MARKER.test(text)) return [];
  const fences = markdownFences(text);
  const byInfo = fences.flatMap((fence) =>
    INFO_MARKERS.flatMap(([syntax, marker]) => {
      const name = marker.exec(fence.info.trim())?.[1];
      return name ? { syntax, name, line: fence.line, fences: [fence] } : [];
    }).slice(0, 1),
  );
  return [...byInfo, ...findByComment(text.split("\n"), fences)];
}

/** A marker inside a code block is an example, and does not count. */
function findByComment(lines: readonly string[], fences: readonly Fence[]): MarkedBlock[] {
  const fenceByLine = new Map(fences.map((fence) => [fence.line, fence]));
  const blocks: MarkedBlock[] = [];
  let open: { fences: Fence[]; end: RegExp | undefined } | undefined;
  for (let line = 1; line <= lines.length; line++) {
    const text = lines[line - 1]!;
    const fence = fenceByLine.get(line);
    if (fence) {
      open?.fences.push(fence);
      line = fence.lastLine;
    }
    const isBlankOrComment = /^[\s>]*(<!--|$)/.test(text);
    const hasEnded = open?.end ? open.end.test(text) : !isBlankOrComment;
    if (hasEnded) open = undefined;
    if (!isBlankOrComment) continue;
    for (const [syntax, start, end] of COMMENT_MARKERS) {
      const name = start.exec(text)?.[1];
      if (!name) continue;
      open = { fences: [], end };
      blocks.push({ syntax, name, line, fences: open.fences });
    }
  }
  return blocks;
}
