export { Hosting, HOSTING_INPUTS, type HostingOptions } from "./hosting.ts";
export { formatRepo, parseRepo, type Repo, sameRepo } from "./repo.ts";
