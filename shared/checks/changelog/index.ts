export { Changelog } from "./changelog.ts";
export { changelogCommand } from "./command.ts";
export { type Style, STYLES } from "./entry.ts";
export { changelogNames } from "./locate.ts";
export { type ChangelogsOptions, verifyChangelogs } from "./pull-request.ts";
export { type ChangelogOptions, errorsAt, verifyChangelog } from "./verify.ts";
