export { Git, GitError } from "./git.ts";
