// An editor's side of the Debug Adapter Protocol, over a real process.
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { assert } from "../support/assert.ts";
import { ROOT } from "../support/harness.ts";

const FLAGS = process.versions.bun ? [] : ["-A", "--no-check", "--config", join(ROOT, "deno.json")];
const FROM_SOURCE = [process.execPath, "run", ...FLAGS, join(ROOT, "lib/cli/main.ts")];

export class Client {
  /** What has come as output events, by category. */
  output = { stdout: "", stderr: "", console: "" };
  exited;
  #folder;
  #child;
  #messages = [];
  #wake = () => {};
  #hasEnded = false;
  #errors = "";
  #seq = 0;

  constructor(folder, [command, ...words] = FROM_SOURCE, env = process.env) {
    this.#folder = folder;
    this.#child = spawn(command, [...words, "dap"], { env });
    this.#child.stderr.on("data", (text) => this.#errors += text);
    let bytes = Buffer.alloc(0);
    this.#child.stdout.on("data", (chunk) => {
      bytes = Buffer.concat([bytes, chunk]);
      for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(bytes.toString("latin1", 0, 40)));) {
        const end = header[0].length + Number(header[1]);
        if (bytes.length < end) break;
        this.#hear(JSON.parse(bytes.toString("utf8", header[0].length, end)));
        bytes = bytes.subarray(end);
      }
    });
    this.exited = new Promise((resolve) =>
      this.#child.on("close", (status) => {
        this.#hasEnded = true;
        this.#wake();
        resolve(status);
      })
    );
  }

  #hear(message) {
    if (message.event === "output") this.output[message.body.category] += message.body.output;
    else this.#messages.push(message);
    this.#wake();
  }

  async #take(isWanted) {
    while (!this.#messages.some(isWanted)) {
      assert(!this.#hasEnded, `the adapter has ended: ${this.#errors}`);
      await new Promise((resolve) => this.#wake = resolve);
    }
    return this.#messages.splice(this.#messages.findIndex(isWanted), 1)[0];
  }

  send(command, args = {}) {
    const seq = ++this.#seq;
    const json = JSON.stringify({ seq, type: "request", command, arguments: args });
    this.#child.stdin.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    return this.#take(({ request_seq }) => request_seq === seq);
  }

  async request(command, args) {
    const { success, message, body } = await this.send(command, args);
    assert(success, `${command}: ${message}`);
    return body;
  }

  async refusal(command, args) {
    const { success, message } = await this.send(command, args);
    assert(!success, `${command} should be refused`);
    return message;
  }

  async event(name) {
    return (await this.#take(({ event }) => event === name)).body;
  }

  /** Each is a line, or a breakpoint. */
  async breakAt(file, ...wanted) {
    const breakpoints = wanted.map((each) => typeof each === "number" ? { line: each } : each);
    const source = { path: join(this.#folder, file) };
    return (await this.request("setBreakpoints", { source, breakpoints })).breakpoints;
  }

  async initialize() {
    await this.request("initialize", { adapterID: "iris" });
    await this.event("initialized");
  }

  /** `configure` runs before the program does. */
  async launch(args, configure = () => {}) {
    await this.initialize();
    await this.request("launch", { program: "main.iris", cwd: this.#folder, ...args });
    await configure();
    await this.request("configurationDone");
  }

  /** Sends a request, if given one, and describes the next stop: its reason, then the frames. */
  async stop(command?) {
    if (command) await this.request(command, { threadId: 1 });
    const { event, body } = await this.#take(({ event }) => event === "stopped" || event === "exited");
    if (event === "exited") return `exit ${body.exitCode}`;
    const { stackFrames } = await this.request("stackTrace", { threadId: 1 });
    return [body.reason, ...stackFrames.map(({ name, line }) => `${name}:${line}`)].join(" ");
  }

  async variables(variablesReference, page = {}) {
    const { variables } = await this.request("variables", { variablesReference, ...page });
    return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  }

  async locals(frameId = 1) {
    return this.variables((await this.request("scopes", { frameId })).scopes[0].variablesReference);
  }

  async evaluate(expression, frameId = 1) {
    return (await this.request("evaluate", { expression, frameId })).result;
  }

  async unfold(expression, page?) {
    return this.variables((await this.request("evaluate", { expression, frameId: 1 })).variablesReference, page);
  }

  async [Symbol.asyncDispose]() {
    this.#child.stdin.end();
    await this.exited;
  }
}
