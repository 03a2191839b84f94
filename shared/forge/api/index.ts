export { connectForge } from "./connect.ts";
export type { Comment, Forge, PullRequest, PullRequestTarget, PullRequestText } from "./forge.ts";
