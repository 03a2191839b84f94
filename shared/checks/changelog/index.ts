export { Changelog } from "./changelog.ts";
export { changelogCommand } from "./command.ts";
export { parseDate } from "./dates.ts";
export { ENTRY_RULES, type Problem, subjectOfProblem } from "./model.ts";
export { type ChangelogsOptions, verifyChangelogs } from "./pull-request.ts";
export { type ChangelogOptions, verifyChangelog } from "./verify.ts";
export { findVersionProblems, toError } from "./version-problems.ts";
