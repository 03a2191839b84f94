// CommonJS, so that the library starts only when first used; see shared/base/files/load-yaml.cts.
export = (): typeof import("markdown-it") => require("markdown-it") as typeof import("markdown-it");
