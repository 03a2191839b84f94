import { serveBatches } from "../../base/threads/index.ts";
import { screen } from "./screen.ts";

serveBatches(screen);
