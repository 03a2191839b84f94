export { escapeRegex } from "./translate.ts";
export { UserRegex, withinRegexTimeLimit } from "./user-regex.ts";
