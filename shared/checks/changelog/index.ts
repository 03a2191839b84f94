export { Changelog } from "./changelog.ts";
export { changelogCommand } from "./command.ts";
export { type Style, STYLES } from "./model.ts";
export { changelogNames } from "./changelog-files.ts";
export { type ChangelogsOptions, verifyChangelogs } from "./pull-request.ts";
export { type ChangelogOptions, toErrors, verifyChangelog } from "./verify.ts";
