// examples/code-mode, over stdio, with the SDK's own client.
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import process from "node:process";
import { test } from "node:test";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { ROOT } from "../support/harness.ts";

const SLOW = { timeout: 60_000 };
const REFUNDED = 'let main = find_orders { status = "refunded" } |> List.map (\\o -> o.id)';

/** With no `person`, the client lacks elicitation. On Deno, the server has no permission. */
async function connect(person?) {
  const client = new Client({ name: "test", version: "1.0.0" }, { capabilities: person ? { elicitation: {} } : {} });
  if (person) client.setRequestHandler(ElicitRequestSchema, ({ params }) => person(params.message));
  const args = ["run", "examples/code-mode/server.ts"];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd: ROOT, env: process.env }));
  async function run(script) {
    const { content: [{ text }], isError } = await client.callTool({ name: "run", arguments: { script } });
    return isError ? `error: ${text}` : text;
  }
  return { client, run, [Symbol.asyncDispose]: () => client.close() };
}

test("a model's script is checked, runs, and waits for the person's approval", SLOW, async () => {
  const questions = [];
  const answers = [{ action: "accept", content: { approve: false } }, { action: "decline" }];
  await using server = await connect((question) => {
    questions.push(question);
    return answers.shift() ?? { action: "accept", content: { approve: true } };
  });
  const { tools } = await server.client.listTools();
  assertEquals(tools.map(({ name, inputSchema }) => [name, Object.keys(inputSchema.properties)]), [["run", [
    "script",
  ]]]);
  assertMatch(tools[0].description, /IRIS edition 2 on one page[^]*val refund : \{/);

  assertEquals(await server.run('let main = (find_customer "c2")?.country'), "DE");
  assertMatch(await server.run("let main = ("), /^error: 1:\d+ SyntaxError/);
  const wrong = await server.run('let main = [refund { id = "A1" }, find_orders { status = "payed" }]');
  assertMatch(wrong, /^error: Nothing was run.*\n1:58 `find_orders`: input\.status must be/);
  assertMatch(await server.run('let main = refund { id = "A3" }'), /Failure: only a paid order/);
  assertEquals(questions, []);

  const refundAll = 'let main = find_orders { status = "paid" } |> List.sum_by (\\o -> (refund { id = o.id }).cents)';
  for (let turn = 0; turn < 2; turn++) assertMatch(await server.run(refundAll), /Failure: the person did not approve/);
  assertEquals(await server.run(REFUNDED), "[]");
  assertEquals(await server.run(refundAll), "5250");
  assertEquals(questions.slice(2), [
    "Refund 12.50 EUR to Corner Café for order A1?",
    "Refund 40.00 EUR to Tea House for order A2?",
  ]);
  assertEquals(await server.run(REFUNDED), '["A1", "A2"]');
});

test("a client that cannot ask a person gets no refund", SLOW, async () => {
  await using server = await connect();
  assertMatch(await server.run('let main = refund { id = "A1" }'), /^error: .*lacks MCP elicitation/);
  assertEquals(await server.run(REFUNDED), "[]");
});
