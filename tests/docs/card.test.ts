// The card's code is one module, in which `expression --> value` states a value or the code of an error.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadPrimitives } from "../../lib/iris/guest/primitives.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { ENGINES, ROOT } from "../support/harness.ts";
import { blocksOf } from "./blocks.ts";

const PAGE = "docs/card.md";
const MOST_WORDS = 1500;
const card = readFileSync(join(ROOT, PAGE), "utf8");

test("the card is short", () => {
  const { length } = card.trim().split(/\s+/);
  assert(length <= MOST_WORDS, `it has ${length} words`);
});

test("each example on the card has the value that it states", async () => {
  const lines = blocksOf(PAGE).flatMap(({ code }) => code.split("\n"));
  const definitions = lines.filter((line) => !line.includes(" --> "));
  const examples = lines.filter((line) => line.includes(" --> ")).map((line) => line.split(" --> "));
  assert(examples.length > 0, "the card has no examples");
  const source = [...definitions, ...examples.map(([code], index) => `let example_${index} = show (${code})`)];
  for (const engine of ENGINES) {
    await using runtime = createRuntime({ engine });
    const plugin = await runtime.load(source.join("\n"));
    for (const [index, [code, stated]] of examples.entries()) {
      assertEquals([code, await plugin.call(`example_${index}`).catch((error) => error.code)], [code, stated]);
    }
  }
});

test("the card names each function of the library, with all its arguments or all but the last", async () => {
  const primitives = await loadPrimitives(2);
  for (const namespace of primitives.namespaceNames()) {
    const [, paragraph = ""] = new RegExp(`^\\*\\*${namespace}:\\*\\* (.*)$`, "m").exec(card) ?? [];
    const [list] = paragraph.replace(/ \([^()]*\)/g, "").split(/\.(?: |$)/);
    const calls = [...list.matchAll(/`(.*?)`/g)].map(([, call]) => call.split(" "));
    assertEquals([namespace, calls.map(([name]) => name).sort()], [namespace, primitives.membersOf(namespace).sort()]);
    for (const [name, ...shown] of calls) {
      const hidden = primitives.named(`${namespace}.${name}`).arity - shown.length;
      assert(hidden === 0 || hidden === 1, `${namespace}.${name} is shown with the wrong number of arguments`);
    }
  }
});
