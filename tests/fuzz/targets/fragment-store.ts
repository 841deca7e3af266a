import { createRuntime, IrisError } from "../../../mod.ts";
import { assert, assertEquals } from "../../support/assert.ts";

const PIECES = ['"', "\\", "{", "}", "]", ",", "null", "1", "2", "-", " ", "\\n", "#", "x", '"text":', "\uFFFD", "--"];
const FIELDS = [null, 0, 2, "", ".iv", ".txt", [], ["#00"], ["../a.iris"], ["stdlib/option.iris"], {}, "let area = 0"];

function damaged(random, record, others) {
  const at = random.below(record.length);
  return random.pick([
    () => record.slice(0, at),
    () => record.slice(0, at) + random.pick(PIECES) + record.slice(at + random.below(3)),
    () => record.slice(0, at) + record.slice(at + 1 + random.below(20)),
    () =>
      JSON.stringify({
        ...JSON.parse(record),
        [random.pick(["format", "language", "imports", "text", "base64"])]: random.pick(FIELDS),
      }),
    () => random.pick([...others, "null", "[]", "", 7]),
    () => undefined,
  ])();
}

/** After any damage to a store, an import either means what it did, or is refused with the fragment's id. */
export async function fuzz(random) {
  const [width, height] = [random.below(50), random.below(50)];
  const store = new Map();
  const modules = { "sides.iris": `-- Sides.\ntype Side = Side(Int) | Nothing\nlet width = ${width}` };
  await using runtime = createRuntime({ store, modules });
  const id = await (await runtime.load(`import "sides.iris" as S\nlet area = width * ${height} -- in all`)).publish();

  const victim = random.pick([...store.keys()]);
  const record = damaged(random, store.get(victim), [...store.values()]);
  if (record === undefined) store.delete(victim);
  else store.set(victim, record);
  const plugin = await runtime.load(`import #${id} as A\nlet main = area`).catch((error) => error);
  if (!(plugin instanceof Error)) return assertEquals(await plugin.call("main"), width * height);
  assert(plugin instanceof IrisError && plugin.message.includes(`#${victim}`), `${record}\n${plugin.stack}`);
}
