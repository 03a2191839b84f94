import { inGroup, input } from "../../base/command/index.ts";

const withRemote = { input: "remote", is: "true" };

export const LINK_INPUTS = inGroup("Links", {
  base: input.text({
    flag: "--base <ref>",
    label: "Base",
    help: "Report only the links that have broken since this branch or commit, in whichever file they are.",
  }),
  remote: input.boolean({ flag: "--remote", label: "Ask the web", help: "Also ask the web about each address." }),
  ignoreLinksFile: input.text({
    flag: "--ignore-links-file <file>",
    label: "Ignored links",
    scriptParameter: "ignoreLinksFile",
    help: "A file of links that are not checked, one on each line.",
  }),
  checkLinkGuidance: input.boolean({
    flag: "--check-link-guidance",
    label: "Check link guidance",
    scriptParameter: "checkLinkGuidance",
    help: "Fail `http:`, `/en-us/`, capitals in an anchor, and relative links to other files.",
  }),
  allowRelativeLinksFile: input.text({
    flag: "--allow-relative-links-file <file>",
    label: "Pages with relative links",
    scriptParameter: "allowRelativeLinksFile",
    when: { input: "checkLinkGuidance", is: "true" },
    help: "A file of globs for the pages in which the guidance allows relative links.",
  }),
  branchReplaceRegex: input.text({
    flag: "--branch-replace-regex <regex>",
    label: "Branch regex",
    scriptParameter: "branchReplaceRegex",
    when: withRemote,
    help: "An address that this matches is asked as its first group, the replacement name, and its second group.",
  }),
  branchReplacementName: input.text({
    flag: "--branch-replacement-name <name>",
    label: "Branch replacement",
    scriptParameter: "branchReplacementName",
    when: withRemote,
    help: "The branch or commit to ask about instead.",
  }),
  inputCacheFile: input.text({
    flag: "--input-cache-file <file>",
    label: "Cache to read",
    scriptParameter: "inputCacheFile",
    when: withRemote,
    help: "Addresses that are taken as good, one on each line. The file need not exist.",
  }),
  outputCacheFile: input.text({
    flag: "--output-cache-file <file>",
    label: "Cache to write",
    scriptParameter: "outputCacheFile",
    when: withRemote,
    help: "Receives the addresses that are good.",
  }),
  requestTimeoutSeconds: input.number({
    flag: "--request-timeout <seconds>",
    label: "Request timeout",
    scriptParameter: "requestTimeoutSec",
    when: withRemote,
    least: 1,
    most: 300,
    default: "15",
    help: "The seconds that a server has for each answer.",
  }),
});
