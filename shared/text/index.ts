export { defuse, defuseJson, oneLine } from "./defuse.ts";
export { escapeMarkdown, markdownTable } from "./markdown.ts";
export { nearest } from "./nearest.ts";
export { count, listOf, quote, textTable } from "./wording.ts";
