export { UserRegex, withinRegexTimeLimit } from "./user-regex.ts";
