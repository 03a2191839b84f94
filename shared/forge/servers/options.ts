import { input } from "../../base/command/index.ts";

export type ForgeKind = "github" | "azure-repos";

export interface HostingOptions {
  /** A repository is at `PREFIX/owner/name.git`. A local folder works. */
  readonly gitUrl?: string;
  /** The forge's REST root; on Azure Repos, the collection's URL. */
  readonly apiUrl?: string;
  readonly forge?: ForgeKind;
  /** A file that holds the token, read again when the token is refused. */
  readonly tokenFile?: string;
  readonly githubConnection?: string;
  readonly githubEnterpriseConnection?: string;
}

export const HOSTING_INPUTS = {
  gitUrl: input.text({
    flag: "--git-url <prefix>",
    label: "Git URL",
    help: "A repository is at `PREFIX/owner/name.git`; a local folder works. Default: the build's server, or GitHub.",
  }),
  apiUrl: input.text({
    flag: "--api-url <url>",
    label: "API URL",
    help: "The forge's REST root; on Azure Repos, the collection's URL. Default: that of the git server.",
  }),
  forge: input.optionalChoice({
    flag: "--forge <kind>",
    label: "Forge",
    choices: ["github", "azure-repos"],
    help: "Default: the build's, or what the URLs and tokens suggest.",
  }),
  tokenFile: input.text({
    flag: "--token-file <file>",
    label: "Token file",
    help: "A file that holds the token, in place of `GITHUB_TOKEN` or `SYSTEM_ACCESSTOKEN`. It is read again when the token is refused.",
  }),
  githubConnection: {
    ...input.text({
      label: "GitHub connection",
      help: "A service connection whose token to use. A step that has one is skipped in a fork's build unless secrets are shared with forks.",
    }),
    connection: "github",
  },
  githubEnterpriseConnection: {
    ...input.text({ label: "GitHub Enterprise connection", help: "The same, for GitHub Enterprise Server." }),
    connection: "githubenterprise",
  },
};
