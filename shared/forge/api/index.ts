export { connectForge } from "./connect.ts";
export type { Comment, Forge, PullRequest, PullRequestTarget } from "./forge.ts";
export { commitsOfBuild } from "./build.ts";
