// What must hold of any source, however damaged.
import { assembleAlan, disassembleAlan } from "../../lib/alan/asm.ts";
import { IrisError } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { runOnce } from "./support.ts";

const LIMITS = { steps: 100_000, allocBytes: 1e7 };

/** The result, or the IrisError in its place. Anything else that is thrown is a fault. */
async function orError(action) {
  try {
    return await action();
  } catch (thrown) {
    if (thrown instanceof IrisError) return thrown;
    throw thrown;
  }
}

/** Only printing is granted, so a damaged program can neither wait nor reach anything. */
export async function outcomeOf(content, engine) {
  const outcome = await orError(() => runOnce(content, { engine, limits: LIMITS, manifest: { allow: ["Print"] } }));
  return outcome instanceof IrisError ? { error: outcome.code, places: outcome.trace } : outcome;
}

/** It is refused with a place, or it runs alike on both engines and its listing assembles to a steady binary. */
export async function assertRefusedOrSound(name, content) {
  const listing = await orError(() => disassembleAlan(name, content));
  if (listing instanceof IrisError) return assert(listing.trace.length > 0, `no place for: ${listing.message}`);
  const [interpreted, compiled] = [await outcomeOf(content, "interpreter"), await outcomeOf(content, "compiler")];
  // The engines allocate differently, so either may be the first to run out.
  if (interpreted.error !== "MemoryLimit") assertEquals(compiled, interpreted);
  const binary = await orError(() => assembleAlan("listing.aga", listing));
  if (binary instanceof IrisError) return assert(binary.message.startsWith("AGC could not show"), binary.message);
  assertEquals(assembleAlan("again.aga", disassembleAlan("again.agc", binary)), binary);
}
