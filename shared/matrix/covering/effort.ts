import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";

const MOST_STEPS = 2_000_000_000;

/** Bounds the time of one matrix, in steps of a few nanoseconds. A clock would refuse on one machine what another selects. */
export class Effort {
  spent = 0;

  constructor(private readonly limit = MOST_STEPS) {}

  get left(): number {
    return this.limit - this.spent;
  }

  spend(steps: number): void {
    if ((this.spent += steps) > this.limit)
      throw new InputError(
        `Selecting these jobs takes more than the limit of ${count(this.limit, "step")}. Use a weaker selection, or fewer values or rules.`,
      );
  }
}
