import { asciiCommand } from "../../../checks/ascii/index.ts";

export default [asciiCommand];
