// What scripts cannot show of Json, Csv and Time: saved files, large values, other hosts, and what ran before.
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

const plugin = await createRuntime({ edition: 2 }).load(`
let csv input = Csv.parse input
let csv_of_sparse count = Csv.stringify (List.range 0 count |> List.map (\\key -> Record.put key 1 {}))
let hour zone = Time.format zone "%H" 0
let json input = Json.parse input
let json_again input = Json.stringify (Json.parse input)
let json_inside depth input = Json.stringify (fold (Json.parse input) (\\inner _ -> [Some inner]) (List.range 0 depth))
let json_of value = Json.stringify value
let json_of_shared depth = Json.stringify (fold [] (\\inner _ -> [inner, inner]) (List.range 0 depth))
let pretty_of_nested depth = Json.pretty (fold [] (\\inner _ -> [inner]) (List.range 0 depth))
`);

const bytesOf = (text, encoding) => new Uint8Array(Buffer.from(text, encoding));

const savedForms = (text) =>
  [text, `\uFEFF${text}`].flatMap((marked) => [
    bytesOf(marked, "utf8"),
    bytesOf(marked, "utf16le"),
    new Uint8Array(Buffer.from(marked, "utf16le").swap16()),
  ]);

test("JSON reads the same in UTF-8 and UTF-16, with a mark or none", async () => {
  for (const bytes of savedForms('{"é":["😀"]}')) assertEquals(await plugin.call("json", [bytes]), { é: ["😀"] });
  for (const bytes of savedForms("7")) assertEquals(await plugin.call("json", [bytes]), 7);
  const legacy = bytesOf('[\n"é"]', "latin1");
  await assertFails(() => plugin.call("json", [legacy]), "Failure", "line 2, column 2: the text is not valid UTF-8");
  await assertFails(() => plugin.call("json_of", [legacy]), "TypeError", "Base64.encode");
});

test("long strings, long keys and wide records survive", async () => {
  const wide = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`k${index}`, { index }]));
  const long = ["\0".repeat(256), `a${"😀".repeat(70_000)}`, '"\n'.repeat(50_000)];
  const rows = Array.from({ length: 3000 }, (_, index) => ({ ["\n".repeat(64)]: "é€😀", index: index / 8 }));
  for (const value of [wide, long, { [long[1]]: 1, b: 2 }, rows]) {
    const text = JSON.stringify(value);
    assertEquals(await plugin.call("json_again", [text]), text);
    assertEquals(await plugin.call("json_of", [value]), text);
  }
});

test("a value is written the same at any depth", async () => {
  const text = '{"2":[1e21,1.5e-7,0.000001,1e400,9007199254740993],"1":{"constructor":"😀\\n","toJSON":null}}';
  for (const depth of [0, 61, 62, 200]) {
    assertEquals(await plugin.call("json_inside", [depth, text]), "[".repeat(depth) + text + "]".repeat(depth));
  }
});

test("records are written for the same steps before and after their layout is hot", async () => {
  const rows = Array.from(
    { length: 200 },
    (_, index) => ({ warming: `é${index}`, up: [null, index / 8, true][index % 3] }),
  );
  const runs = [];
  for (let round = 0; round < 3; round++) runs.push(await plugin.run("json_of", [rows]));
  for (const { value, usage } of runs) assertEquals([value, usage], [JSON.stringify(rows), runs[0].usage]);
});

test("a JSON text costs the same whatever was read before it", async () => {
  const text = '[{"first_time":1,"q\\"":{"\\u0061":2}},{"first_time":1,"q\\"":{"a":2}}]';
  const usages = [];
  for (const before of ["0", text, '[{"first_time":1,"other":2}]']) {
    await plugin.call("json_again", [before]);
    usages.push((await plugin.run("json_again", [text])).usage);
  }
  assertEquals(usages, [usages[0], usages[0], usages[0]]);
});

test("JSON that is huge ends in a limit", async () => {
  const limits = { steps: 1e6, allocBytes: 2 ** 24 };
  await assertFails(() => plugin.call("json_of_shared", [60], { limits: { steps: 1e5 } }), "StepLimit");
  await assertFails(() => plugin.call("pretty_of_nested", [10_000], { limits }), "MemoryLimit");
  await assertFails(() => plugin.call("json", ["[".repeat(1e6)], { limits }), "MemoryLimit");
});

test("CSV reads the same in UTF-8 and UTF-16, with a mark or none", async () => {
  for (const bytes of savedForms("a\tb\r\né\t😀\r\n")) {
    assertEquals(await plugin.call("csv", [bytes]), [{ a: "é", b: "😀" }]);
  }
  await assertFails(() => plugin.call("csv", [bytesOf("a\r\rcafé\r", "latin1")]), "Failure", "line 3, column 4");
  await assertFails(() => plugin.call("csv", [bytesOf("名,b\n1,2", "utf16le")]), "Failure", "unmarked UTF-16");
});

test("records that make a huge table end in a limit", async () => {
  await assertFails(() => plugin.call("csv_of_sparse", [20_000], { limits: { steps: 1e6 } }), "StepLimit");
});

test("a host without Temporal has UTC, and says what it lacks for other zones", async () => {
  const { Temporal } = globalThis;
  globalThis.Temporal = undefined;
  try {
    assertEquals(plugin.callSync("hour", ["UTC"]), "00");
    await assertFails(() => plugin.callSync("hour", ["Indian/Mahe"]), "HostError", "need Temporal");
  } finally {
    globalThis.Temporal = Temporal;
  }
});
