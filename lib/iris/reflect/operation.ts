import type { Call } from "../../sandbox/call.ts";
import type { Driver } from "../graph/driver.ts";
import type { Site } from "../graph/primitive.ts";
import type { Value } from "../values/value.ts";

/** One use of a primitive. */
export interface Use {
  readonly call: Call;
  readonly site: Site;
  /** The primitive's name, for messages. */
  readonly user: string;
}

/** Whether the code that uses the primitive is in edition 2. */
export const isStrict = ({ site }: Pick<Use, "site">): boolean => site.origin.primitives.edition === 2;

export type Operation = (use: Use, ...args: Value[]) => Value;
export type DrivenOperation = (use: Use, ...args: Value[]) => Driver;
