export { checkSnippets, checkSnippetsOfPages, reportSnippets, type SnippetsOptions } from "./check.ts";
