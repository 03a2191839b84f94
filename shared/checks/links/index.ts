export { checkLinks, checkLinksOfPages, type LinksOptions, reportLinks } from "./check.ts";
export { LINK_INPUTS } from "./inputs.ts";
