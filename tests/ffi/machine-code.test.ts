import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { MOST_MAPPINGS } from "../../ffi/machine-code.ts";
import { assertIoError, guestWith } from "../effects/support.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { SUM_OF_SIX } from "./machine-code.ts";

const source = "let map_code code = mmap_exec code\nlet run handle args = call_native handle args";
const nativeGuest = () => guestWith(["MmapExec", "CallNative"], { source });
/** What follows the return is never run. */
const variant = (number) => Uint8Array.of(...SUM_OF_SIX, number >> 8, number & 255);

test("machine code takes up to six Ints, with all 64 bits", async () => {
  await using guest = await nativeGuest();
  const handle = await guest("map_code", variant(0));
  assertEquals(await guest("run", handle, null), 0);
  assertEquals(await guest("run", handle, -5), -5);
  assertEquals(await guest("run", handle, [1, 20, 300, 4000, 50000, 600000]), 654321);
  assertEquals(await guest("run", handle, [2n ** 62n, 1]), 2n ** 62n + 1n);
  assertEquals(await guest("run", handle, [2n ** 63n - 1n, 1]), -(2n ** 63n));
  assertEquals(await guest("run", handle, [2 ** 53 - 1, 1]), 2n ** 53n);
  await assertFails(() => guest("run", handle, [1, 2, 3, 4, 5, 6, 7]), "TypeError", "at most 6");
  await assertFails(() => guest("run", handle, "text"), "TypeError");
  await assertFails(() => guest("map_code", new Uint8Array()), "TypeError", "no bytes");
});

test("a handle works only in the plugin that was given it", async () => {
  await using guest = await nativeGuest();
  const handle = await guest("map_code", variant(0));
  const other = await guest.runtime.load(source);
  await assertIoError(other.call("run", [handle, 1]), "not a handle that mmap_exec gave this plugin");
  for (const wrong of [0, -1, handle + 1]) await assertIoError(guest("run", wrong, 1));
});

test("the same code is mapped once, and the number of mappings is capped", async () => {
  await using guest = await nativeGuest();
  for (let number = 0; number < MOST_MAPPINGS; number++) await guest("map_code", variant(number));
  assertEquals(await guest("map_code", variant(0)), 1);
  await assertIoError(guest("map_code", variant(MOST_MAPPINGS)), `${MOST_MAPPINGS} different pieces`);
});

/** The bytes of this process that are executable, not writable and not from a file. */
function executableBytes() {
  const regions = readFileSync("/proc/self/maps", "utf8").matchAll(/^(\w+)-(\w+) r-xp \w+ 00:00 0 *$/gm);
  return [...regions].reduce((sum, [, start, end]) => sum + parseInt(end, 16) - parseInt(start, 16), 0);
}

test("mapped code is not writable, and closing unmaps it", { skip: process.platform !== "linux" }, async () => {
  const code = new Uint8Array(2 ** 24);
  code.set(SUM_OF_SIX);
  await using guest = await nativeGuest();
  const before = executableBytes();
  const mappings = () => Math.round(Math.abs(executableBytes() - before) / code.length);
  await guest("map_code", code);
  assertEquals(mappings(), 1);
  await guest.plugin.close();
  assertEquals(mappings(), 0);
});
