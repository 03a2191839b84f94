// What the checks share: the settings, the known issues, and which files are a package's own.
export { fnmatchToRegex } from "./fnmatch.ts";
export { type Judgement, type KnownIssue, KnownIssues, type Mistake, type WideExcuse } from "./known-issues.ts";
export { Omissions } from "./omissions.ts";
export { isClassicName, PackageFiles, type Target, usualNames } from "./package-files.ts";
export { locateSettings, resolveScope, type Scope, type ScopeOptions } from "./scope.ts";
export { readSettingsFile, readSettingsIfAny } from "./settings-file.ts";
export { readSettings, type Section, type Settings, type Style, STYLES } from "./settings.ts";
