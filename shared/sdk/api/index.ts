export { sdkDiffCommand } from "./command.ts";
export { compareApis } from "./compare.ts";
export { Description, isOpenApi } from "./description.ts";
export { type ApiDiff, type ApiDiffOptions, diffApi, withFilesAt } from "./diff.ts";
export { type ApiChange, isBreaking, type Level, LEVELS } from "./rules.ts";
export { formatNotes, type SectionNames } from "./notes.ts";
