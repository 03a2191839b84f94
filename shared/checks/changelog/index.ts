export { changelogCommand } from "./command.ts";
export { type ChangelogOptions, verifyChangelog } from "./verify.ts";
