export { checkDocs, type DocsCheckOptions } from "./check.ts";
export { docsCheckCommand, docsIndexCommand, docsInitCommand } from "./commands.ts";
export { indexPackages } from "./package-index.ts";
export type { DocsOptions } from "./survey.ts";
