export { Hosting, HOSTING_INPUTS, type HostingOptions, type Route } from "./hosting.ts";
export { formatRepo, parseRepo, type Repo, sameRepo } from "./repo.ts";
export { asRefusal } from "./git-refusals.ts";
export { serverOfOrigin } from "./origin.ts";
