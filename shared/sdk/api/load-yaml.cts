// CommonJS, so that the library starts only when first used; see shared/base/files/load-yaml.cts.
export = (): typeof import("js-yaml") => require("js-yaml") as typeof import("js-yaml");
