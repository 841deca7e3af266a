import type { HostContext } from "../../../sandbox/host.ts";

export interface EvolveRequest {
  readonly cases: readonly { readonly inputs: readonly unknown[]; readonly expected: unknown }[];
  readonly generations: number;
  readonly seed: number;
}

/** Gives IRIS source, whose last definition takes the inputs. It runs with no more capabilities than the guest. */
export type Evolver = (this: HostContext, request: EvolveRequest) => string | Promise<string>;

/** The host's evolver is kept among its functions, under a name that no `val` can declare. */
export const EVOLVER_FUNCTION = "<evolver>";
