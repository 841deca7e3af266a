import { join } from "node:path";
import { test } from "node:test";
import { writeFileSync } from "node:fs";
import { createRuntime } from "../../mod.ts";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { tempFolder } from "../support/harness.ts";
import { Client } from "./client.ts";

const SLOW = { timeout: 60_000 };

const SHOP = {
  "tax.iris": `edition 2
let taxed amount =
  let tax = amount // 10 in
  amount + tax
`,
  "main.iris": `edition 2
import "./tax.iris" as Tax
let started = print "é😀"
let rec forever n = forever (n + 1)
let main order =
  let _ = started in
  let prices = order.items
    |> List.map (\\item -> item.price * item.count)
  in
  let net = List.sum prices in
  let gross = Tax.taxed net in
  let risky = try (
    let zero = net - net in
    gross // zero
  ) in
  if gross > 100 then gross else 0
`,
};
const ORDER = { items: [{ price: 10, count: 1 }, { price: 50, count: 2 }] };

test("steps go in, over and out, and frames have their locals", SLOW, async () => {
  using folder = tempFolder(SHOP);
  await using client = new Client(folder.path);
  await client.launch({ args: [ORDER], stopOnEntry: true });
  assertEquals(await client.stop(), "entry main:6");
  assertEquals(await client.stop("next"), "step main:7");
  assertEquals(client.output.stdout, "é😀");
  assertEquals(await client.stop("next"), "step main:8");
  assertEquals(await client.stop("stepIn"), "step <lambda>:8 main:8");
  assertEquals((await client.locals()).item, "{ price = 10, count = 1 }");
  assertEquals(await client.stop("stepOut"), "step main:8");
  assertEquals((await client.locals())["(returned)"], "[10, 100]");
  assertEquals(await client.stop("next"), "step main:10");
  assertEquals(await client.stop("next"), "step main:11");
  assertEquals(await client.stop("stepIn"), "step taxed:3 main:11");
  assertEquals(await client.stop("next"), "step taxed:4 main:11");
  assertEquals(await client.locals(), { amount: "110", tax: "11" });
  assertEquals(Object.keys(await client.locals(2)), ["order", "prices", "net"]);
  assertEquals([await client.evaluate("tax * 2"), await client.evaluate("List.length prices", 2)], ["22", "2"]);
  assertEquals(await client.stop("next"), "step main:11");
  for (const line of [12, 13, 14, 16]) assertEquals(await client.stop("next"), `step main:${line}`);

  assertEquals(await client.unfold("order.items[1]"), { price: "50", count: "2" });
  assertEquals(await client.unfold("List.range 0 1000000", { start: 999998, count: 5 }), {
    999998: "999998",
    999999: "999999",
  });
  assertEquals((await client.unfold("risky")).code, '"DivisionByZero"');
  assertEquals(await client.evaluate('(started, Regex.test "a+" "caat")'), "[null, true]");
  const refusal = (expression) => client.refusal("evaluate", { expression, frameId: 1 });
  assertMatch(await refusal('print "no"'), /PermissionDenied.*no effects/);
  assertMatch(await refusal("forever 0"), /^StepLimit: .* 1000000 steps$/);
  assertMatch(await refusal("zero"), /`zero` is not defined/);
  assertMatch(await refusal("1 +"), /^SyntaxError/);
  assertMatch(await client.refusal("scopes", { frameId: 9 }), /no frame 9/);
  assertEquals(await client.stop("next"), "exit 0");
  assertEquals(client.output, { stdout: "é😀\n121\n", stderr: "", console: "" });
  await client.request("disconnect");
  assertEquals(await client.exited, 0);
});

test("breakpoints have conditions, move to code, and work in imports", SLOW, async () => {
  using folder = tempFolder({ ...SHOP, "other.iris": "let x = 1" });
  await using client = new Client(folder.path);
  await client.initialize();
  assertMatch(await client.refusal("launch", {}), /`program` is missing/);
  assertMatch(await client.refusal("launch", { program: "a.iris", args: 3 }), /`args` must be an array/);
  assertMatch(await client.refusal("launch", { program: "a.iris", allow: ["Prnt"] }), /Prnt/);
  assertMatch(await client.refusal("launch", { program: join(folder.path, "absent.iris") }), /absent\.iris/);
  assertMatch(await client.refusal("next"), /not stopped/);
  assertMatch(await client.refusal("stepBack"), /not supported/);

  assertEquals((await client.breakAt("tax.iris", 2))[0].verified, false);
  await client.request("launch", { program: join(folder.path, "main.iris"), args: [ORDER] });
  assertEquals((await client.event("breakpoint")).breakpoint, { id: 1, verified: true, line: 3 });
  const placed = await client.breakAt(
    "main.iris",
    { line: 8, condition: "item.count > 1" },
    { line: 10, condition: "prices" },
    { line: 11, condition: "nett > 1" },
    16,
    99,
  );
  assertEquals(placed.map(({ verified }) => verified), [true, true, false, true, false]);
  assertMatch(placed[2].message, /did you mean `net`/);
  assertEquals((await client.breakAt("other.iris", 1))[0].verified, false);
  await client.request("setExceptionBreakpoints", { filters: ["all"] });
  await client.request("configurationDone");

  assertEquals(await client.stop(), "breakpoint <lambda>:8 main:8");
  assertEquals(await client.evaluate("item.price"), "50");
  assertEquals(await client.evaluate("Tax.taxed 10"), "11");
  assertEquals(await client.stop("continue"), "breakpoint main:10");
  assertMatch(client.output.console, /line 10 failed: .*not a Bool/);
  assertEquals(await client.stop("continue"), "breakpoint taxed:3 main:11");
  const { stackFrames: [{ source }] } = await client.request("stackTrace", { threadId: 1, levels: 1 });
  assertEquals(source.path, join(folder.path, "tax.iris"));
  assertEquals(await client.stop("continue"), "exception main:14");
  assertEquals(await client.stop("continue"), "breakpoint main:16");
  assertEquals(await client.stop("continue"), "exit 0");
});

test("a recording stops at its error, with the frames there and no host", SLOW, async () => {
  const source = `val stock : String -> Int
type Item = { name: String, total: Int }
let share item =
  let left = stock item.name in
  item.total / left
let main name =
  let item = { name = name, total = 12 } in
  1 + share item
`;
  using folder = tempFolder({ "main.iris": source });
  await using runtime = createRuntime({ functions: { stock: () => Promise.resolve(0) } });
  const lines = [];
  const plugin = await runtime.load(source);
  await plugin.call("main", ["bolt"], { record: (line) => lines.push(line) }).catch(() => {});
  writeFileSync(join(folder.path, "run.jsonl"), lines.join(""));

  await using client = new Client(folder.path);
  await client.launch({ args: ["bolt"], replay: "run.jsonl" });
  assertEquals(await client.stop(), "exception share:5 main:8");
  assertEquals((await client.request("exceptionInfo", { threadId: 1 })).exceptionId, "DivisionByZero");
  assertEquals((await client.locals()).left, "0");
  assertEquals(await client.unfold("item"), { name: '"bolt"', total: "12" });
  assertEquals(await client.evaluate("name", 2), '"bolt"');
  assertMatch(await client.refusal("evaluate", { expression: 'stock "nut"', frameId: 1 }), /no effects/);
  assertEquals(await client.stop("continue"), "exit 1");
  assertMatch(client.output.stderr, /error\[DivisionByZero\]/);
});

test("a program can be paused in a loop and in a wait, and left there", SLOW, async () => {
  using folder = tempFolder({
    "main.iris": `let rec count n =
  if n < 0 then n
  else count (n + 1)
let nap ms =
  let _ = sleep_ms ms in
  ms
`,
  });
  {
    await using client = new Client(folder.path);
    await client.launch({ entry: "count", args: [0], edition: 2 }, () => client.breakAt("main.iris", 3));
    assertEquals(await client.stop(), "breakpoint count:3");
    await client.breakAt("main.iris");
    assertEquals([await client.stop("next"), await client.locals()], ["step count:2", { n: "1" }]);
    await client.request("continue");
    assertMatch(await client.stop("pause"), /^pause count:[23]$/);
    await client.request("continue");
    await client.breakAt("main.iris", 2);
    assertEquals(await client.stop(), "breakpoint count:2");
    await client.request("disconnect");
    assertEquals(await client.exited, 0);
  }
  await using client = new Client(folder.path);
  await client.launch({ entry: "nap", args: [600000], edition: 2, stopOnEntry: true });
  await client.stop();
  await client.request("continue");
  assertEquals([await client.stop("pause"), await client.locals()], ["pause nap:5", { ms: "600000" }]);
});

test("a task's stack goes on with its owner's", SLOW, async () => {
  using folder = tempFolder({
    "main.iris": `edition 2
let work n =
  let _ = sleep_ms 1 in
  10 // n
let main ns =
  Task.map 2 work ns
`,
  });
  await using client = new Client(folder.path);
  await client.launch({ args: [[2, 0]] }, () => client.breakAt("main.iris", { line: 4, condition: "n > 0" }));
  assertEquals(await client.stop(), "breakpoint work:4 main:6");
  assertEquals(await client.stop("continue"), "exception work:4 main:6");
  assertEquals([await client.locals(), await client.locals(2)], [{ n: "0" }, { ns: "[2, 0]" }]);
});

test("a program that is ended at a breakpoint does nothing more", SLOW, async () => {
  using folder = tempFolder({
    "main.iris": 'let main _ =\n  let _ = print "a" in\n  let _ = print "b" in\n  print "c"',
  });
  await using client = new Client(folder.path);
  await client.launch({}, () => client.breakAt("main.iris", 4));
  assertEquals(await client.stop(), "breakpoint main:4");
  await client.request("disconnect");
  assertEquals([await client.exited, client.output], [0, { stdout: "ab", stderr: "", console: "" }]);
});

test("with noDebug nothing stops, and grants hold", SLOW, async () => {
  using folder = tempFolder({ "main.iris": 'let main _ =\n  print "a"\n' });
  await using client = new Client(folder.path);
  await client.launch({ noDebug: true, stopOnEntry: true, deny: ["Print"] }, () => client.breakAt("main.iris", 2));
  assertEquals(await client.stop(), "exit 1");
  assertMatch(client.output.stderr, /PermissionDenied/);
});
