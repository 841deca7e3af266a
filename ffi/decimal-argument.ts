import { HostFloat } from "../lib/sandbox/host.ts";

/** A Decimal. Only a declared signature tells whether C takes it as a float or, if it is `whole`, as an integer. */
export class DecimalArgument extends HostFloat {
  constructor(value: number, readonly whole: bigint | undefined) {
    super(value);
  }
}
