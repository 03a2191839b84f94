export { findRoute, Hosting, type Route } from "./hosting.ts";
export { HOSTING_INPUTS, type HostingOptions } from "./options.ts";
export { formatRepo, parseRepo, type Repo, sameRepo } from "./repo.ts";
export { asRefusal } from "./git-refusals.ts";
export { inferServer } from "./origin.ts";
