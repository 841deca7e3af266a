// What the steps of the text and hashing functions may and may not depend on.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";

const SOURCE = `edition 2
let same a b = Crypto.equal a b
let matches pattern text = Regex.find_all pattern text |> map (\\found -> found.index) |> List.length
let hashed text = Hex.encode (Crypto.sha256 text ++ Crypto.blake3 text) |> String.length`;

async function stepCounter() {
  const plugin = await createRuntime().load(SOURCE);
  return async (name, ...args) => (await plugin.run(name, args)).usage.steps;
}

test("Crypto.equal takes the same steps wherever its arguments differ", async () => {
  const steps = await stepCounter();
  const secret = "a".repeat(256);
  const expected = await steps("same", secret, secret);
  for (const guess of [`b${secret.slice(1)}`, `${secret.slice(1)}b`, "é".repeat(256)]) {
    assertEquals(await steps("same", secret, guess), expected);
  }
});

test("a pattern costs the same when new, when cached and when dropped from the cache", async () => {
  const steps = await stepCounter();
  const search = () => steps("matches", "(s\\w+)|cold", "a search in a cold cache");
  const cold = await search();
  assertEquals(await search(), cold);
  for (let other = 0; other < 100; other++) await steps("matches", `x${other}`, "");
  assertEquals(await search(), cold);
});

test("a run of searches is charged as linear where it is, and as quadratic where it is", async () => {
  const steps = await stepCounter();
  const growth = async (pattern, piece, count) =>
    await steps("matches", pattern, piece.repeat(10 * count)) / await steps("matches", pattern, piece.repeat(count));
  // On a long text the engine changes to a method that reads a little further ahead.
  for (const pattern of ["\\w+", "b", "(a)(b)", "", "foo\\d+x|b"]) {
    assert(await growth(pattern, "ab😀 ", 1000) < 25, pattern);
  }
  assert(await growth("a*b|a", "a", 100) > 50);
});

test("the engines behind Regex and Crypto are ready under callSync", async () => {
  const plugin = await createRuntime().load(SOURCE);
  assertEquals([plugin.callSync("matches", ["a", "aa"]), plugin.callSync("hashed", ["a"])], [2, 128]);
});
