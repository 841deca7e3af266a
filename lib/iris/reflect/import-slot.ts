import type { GuestSource } from "../../sandbox/guest.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { Slot } from "../../sandbox/slot.ts";
import type { LinkedModule } from "../lower/linked-module.ts";

/** Links a source that has no folder. It starts with the names of `base`, and keeps within its scope. */
type Link = (source: GuestSource, sandbox: Sandbox, base: LinkedModule) => Promise<LinkedModule>;

/** Finding what a module imports is the runtime's business, so it lends its linker to the primitives that compile. */
export const LINK: Slot<Link> = new Slot();
