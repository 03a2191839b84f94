// The type of every `#validators/<name>` module, which the build compiles from schemas/<name>.schema.json.
declare const validate: import("./schema-errors.ts").Validator;
export default validate;
