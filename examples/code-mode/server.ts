// An MCP server with one tool, `run`. The model writes a script, and the script uses the shop's tools.
// @ts-types="@modelcontextprotocol/sdk/server/mcp"
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
// @ts-types="@modelcontextprotocol/sdk/server/stdio"
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { createRuntime, HostFailure, IrisError, type Plugin } from "iris-sandbox";
import { z } from "zod";
import { payRefund, refundQuestion, tools } from "./shop.ts";

const LONGEST_WAIT_MS = 60 * 60 * 1000;

const runtime = createRuntime({
  edition: 2,
  tools,
  limits: { steps: 1e7, allocBytes: 2 ** 24, timeMs: 5000 },
  // Snapshots stay in this process. To store them for a later one, keep the key too.
  snapshotKey: crypto.getRandomValues(new Uint8Array(32)),
});
const mcp = new McpServer({ name: "iris-code-mode", version: "1.0.0" });

/** The client puts the question to its user. Neither it nor the answer passes through the model. */
async function requireApproval(message: string, signal: AbortSignal): Promise<void> {
  if (mcp.server.getClientCapabilities()?.elicitation?.form === undefined) {
    throw new HostFailure("a person must approve this, and this client cannot ask one: it lacks MCP elicitation");
  }
  const { action, content } = await mcp.server.elicitInput({
    message,
    requestedSchema: {
      type: "object",
      properties: { approve: { type: "boolean", title: "Approve" } },
      required: ["approve"],
    },
  }, { signal, timeout: LONGEST_WAIT_MS }).catch((error) => {
    throw new HostFailure(`the person gave no answer: ${error.message}`);
  });
  if (action !== "accept" || content?.approve !== true) throw new HostFailure("the person did not approve this");
}

async function answerRefund({ id }: { id: string }, signal: AbortSignal) {
  try {
    await requireApproval(refundQuestion(id), signal);
    return { value: payRefund(id) };
  } catch (error) {
    if (error instanceof HostFailure) return { error: error.message };
    throw error;
  }
}

/** The wait for a person costs the script none of its time limit. */
async function runToEnd(plugin: Plugin, signal: AbortSignal): Promise<unknown> {
  const options = { signal, show: true };
  let turn = await plugin.start("main", [], options);
  while (!turn.done) {
    const [{ id, args }] = turn.pending;
    turn = await plugin.resume(turn.snapshot, { [id]: await answerRefund(args[0] as { id: string }, signal) }, options);
  }
  return turn.value;
}

const reply = (text: string, isError = false) => ({ content: [{ type: "text" as const, text }], isError });

mcp.registerTool("run", {
  description: `Runs an IRIS script and gives the value of its \`main\`.\n\n${await runtime.prompt()}`,
  inputSchema: { script: z.string().max(100_000).describe("IRIS source that has `let main = …`") },
}, async ({ script }, { signal }) => {
  try {
    await using plugin = await runtime.load(script, { name: "script.iris" });
    const faults = (await plugin.check()).findings.filter(({ severity }) => severity !== "note");
    if (faults.length === 0) return reply(String(await runToEnd(plugin, signal)));
    const lines = faults.map(({ line, column, message }) => `${line}:${column} ${message}`);
    return reply(`Nothing was run. Mend these and try again:\n${lines.join("\n")}`, true);
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    const [place] = error.trace;
    return reply(`${place ? `${place.line}:${place.column} ` : ""}${error.code}: ${error.message}`, true);
  }
});

await mcp.connect(new StdioServerTransport());
