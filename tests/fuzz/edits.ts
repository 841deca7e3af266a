import { PRIMITIVE_GROUPS } from "../../lib/iris/guest/primitives.ts";
import { createRuntime, IrisError } from "../../mod.ts";
import { essenceOf, isLimit, outcomeOf } from "../programs/support.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { ENGINES } from "../support/harness.ts";

const limits = { steps: 300_000, allocBytes: 2 ** 25, timeMs: Infinity, depth: 300 };
const primitives = Object.values(PRIMITIVE_GROUPS).flat();
// Random numbers and handles depend on what ran before, and the evolver is tested by itself.
const opcodes = primitives.filter(({ name, opcode }) => opcode >= 0 && !/^(random|buf|evolve)_/.test(name))
  .map(({ opcode }) => opcode);
const ARITHMETIC = [0, 1, 2, 3, 4, 7, 8, 0x20, 0x22];

/** A new node, its edges, and a place for it in the graph. */
function insertion(random, place, choices) {
  const [kind, detail, children] = random.pick([
    [0, random.pick(ARITHMETIC), 2],
    [0, random.pick(choices), random.below(4)],
    [2, random.pick([128, 129, [128, 2]]), 1],
    [4, random.pick([null, [0, 1, null]]), 3],
    [7, "echo", 1],
    [8, random.pick([0, 5, 9, 10]), 2 + random.below(3)],
    [random.below(20), null, random.below(4)],
    [random.pick([1, 3, 11, 12, 16, 18]), null, 2],
  ]);
  return [
    ["add", 0, 0, kind, detail],
    ...Array.from({ length: children }, (_, port) => ["connect", -1, place(), port, null]),
    random.chance(0.4) ? ["root", -1, 0, 0, null] : ["replace", place(), -1, 0, null],
  ];
}

function randomEdits(random, names) {
  const choices = names.length > 0 && random.chance(0.7) ? names : opcodes;
  const place = () => random.below(1000);
  const one = (kind, number, detail = null) => [[kind, place(), place(), number, detail]];
  return random.pick([
    () => insertion(random, place, choices),
    () => insertion(random, place, choices),
    () => one("opcode", random.pick(random.chance(0.5) ? ARITHMETIC : [...choices, 0xff])),
    () => one("literal", ...random.pick([[0, -3], [1, 7], [2, 0.5], [4, true], [7, "é"], [255, 1], [255, 128]])),
    () => one(random.pick(["connect", "disconnect", "field", "graft"]), random.below(4)),
    () => one(random.pick(["replace", "root"]), 0),
    () => [...one("guard", place()), ["root", -1, 0, 0, null]],
    () => [...one("ref", 0, random.pick(["twice", 5])), ["replace", place(), -1, 0, null]],
  ])();
}

const loaded = new Map();

function load(engine, source) {
  return createRuntime({ engine, limits, functions: { echo: (value) => value ?? null } }).load(source);
}

/** A graph that can be printed does as its source does. */
async function checkPrinting(program, inputs) {
  let text;
  try {
    text = program.toSource();
  } catch (error) {
    return assert(error instanceof IrisError, error.stack);
  }
  // These would look at the printed module, and not at the graph.
  if (/self_graph|graph_add_ref_rt/.test(text)) return;
  const copy = await load("interpreter", text).catch((error) => assert(false, `${error}\n${text}`));
  const { name, edition = 1 } = program.toJSON();
  const runner = await load("interpreter", `edition ${edition}\nlet run p inputs = graph_eval p inputs`);
  const outcomes = [await outcomeOf(copy, name, inputs), await outcomeOf(runner, "run", [program, inputs])];
  if (!outcomes.some(isLimit)) assertEquals(...outcomes.map(essenceOf), `${outcomes.map(essenceOf)} for\n${text}`);
}

/** Whatever the edits, only IrisErrors escape, and the engines agree on value, error, steps and bytes. `names` are further primitives to put in. */
export async function checkEdits(random, source, names = []) {
  if (!loaded.has(source)) loaded.set(source, await Promise.all(ENGINES.map((engine) => load(engine, source))));
  const start = random.below(4);
  const edits = Array.from({ length: 1 + random.below(3) }, () => randomEdits(random, names)).flat();
  const inputs = Array.from({ length: 4 }, () => [random.below(7), random.pick([random.below(7), 2.5, 3, 1])]);
  try {
    const [reference, compiled] = loaded.get(source);
    const args = [start, edits, inputs];
    assertEquals(await outcomeOf(compiled, "run", args), await outcomeOf(reference, "run", args));
    const { value: program } = await outcomeOf(reference, "edited", [start, edits], { show: false });
    if (program === undefined) return;
    assert(program.toDot().includes(program.toJSON().root) || program.toJSON().nodes.length === 0);
    await checkPrinting(program, inputs[0]);
  } catch (cause) {
    throw new Error(`with ${JSON.stringify([start, edits, inputs])}:\n${cause.stack}`, { cause });
  }
}
