export { defuse, defuseJson, oneLine, printableJson, variableText } from "./defuse.ts";
export { escapeHtml, htmlPage } from "./html.ts";
export { encodePath, escapeMarkdown, markdownCode, markdownTable } from "./markdown.ts";
export { nearest } from "./nearest.ts";
export { byCodePoint } from "./order.ts";
export { COLOURED, type Paint, PLAIN } from "./paint.ts";
export { type Passage, toMarkdown, toText } from "./passages.ts";
export { count, listOf, quote, textTable } from "./wording.ts";
