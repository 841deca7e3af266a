// A strictly typed host that uses the released API with real arguments. Like the fixtures, it is never edited.
import { deepStrictEqual as same, rejects } from "node:assert";
import {
  type CallOptions,
  type Channel,
  type CheckReport,
  createRuntime,
  type EffectEvent,
  type ErrorCode,
  type Evolver,
  type EvolveRequest,
  type Finding,
  float,
  type HostContext,
  type HostFunction,
  type Io,
  IrisError,
  type Limits,
  type LoadOptions,
  type Manifest,
  type NativeSignature,
  type Plugin,
  type Program,
  type ReversibleStep,
  type RunResult,
  type Runtime,
  type RuntimeOptions,
  type TraceFrame,
  type Usage,
} from "../../mod.ts";

const SOURCE = `import "rates.iris" as Rates
val stock : String -> Int
let half n = n / 2
let report sku = let _ = print (read_line ()) in let _ = log sku in stock sku * Rates.rate
let relay u = send_message "out" (2 * recv_message "in")
let formula n = if is_unit n then self_graph else n + 1
let evolved u = graph_eval (evolve_subprogram (((2,), 4),) 5 9) (10,)
let nap ms = sleep_ms ms
let stuck u = recv_message "nobody"`;

const fails = (pending: Promise<unknown>, code: ErrorCode): Promise<void> =>
  rejects(pending, { name: "IrisError", code });

async function useOptions(): Promise<void> {
  const written: string[] = [];
  const events: EffectEvent[] = [];
  const requests: EvolveRequest[] = [];
  const write = (bytes: Uint8Array): number => written.push(new TextDecoder().decode(bytes));
  const io: Io = { stdout: write, stderr: write, stdin: new TextEncoder().encode("line") };
  const manifest: Manifest = { allow: ["Print", "Log", "ReadLine"], deny: ['FileRead "./keys/**"'] };
  const limits: Limits = { steps: 1e6, allocBytes: 2 ** 24, timeMs: Infinity, depth: 100 };
  const atoi: NativeSignature = { parameters: ["string"], result: "int" };
  const stock: HostFunction = function (this: HostContext, sku: string): Promise<number> {
    return Promise.resolve(this.signal.aborted ? 0 : sku.length);
  };
  const evolver: Evolver = (request) => {
    requests.push(request);
    return "let f n = n * 2";
  };
  const options: RuntimeOptions = {
    manifest,
    limits,
    io,
    evolver,
    functions: { stock },
    modules: { "rates.iris": "let rate = 10" },
    engine: "auto",
    workers: 0,
    onEffect: (event) => void events.push(event),
    ffi: { libc: { atoi } },
    store: new Map<string, string>(),
  };
  await using runtime: Runtime = createRuntime(options);
  await using plugin: Plugin = await runtime.load(SOURCE, { name: "shop.iris" });

  const { value, usage }: RunResult = await plugin.run("report", ["tea"]);
  const { steps, allocBytes }: Usage = usage;
  same([value, written, steps > 0, allocBytes > 0], [30, ["line", "[LOG] tea\n"], true, true]);
  const { plugin: name, capability, target, allowed } = events[0];
  same([name, capability, target, allowed], [plugin.name, "ReadLine", undefined, true]);
  same(await plugin.call("evolved"), 20);
  const { cases: [{ inputs, expected }], generations, seed } = requests[0];
  same([inputs, expected, generations, seed], [[2], 4, 5, 9]);

  const pin: string = await (await runtime.load("let main u = print 1")).publish();
  const narrowed: LoadOptions = { name: "pinned.iris", manifest: { allow: [] }, strict: true, pin };
  const pinned = await runtime.load(new TextEncoder().encode("let main u = print 1"), narrowed);
  same([await pinned.hash(), pinned.requires], [pin, ["Print"]]);
  await fails(pinned.run(), "PermissionDenied");
  await fails(runtime.load("let main = 2", narrowed), "PermissionDenied");
  await fails(runtime.load("let main = str_len 1", { strict: true }), "TypeError");
}

async function useCalls(workers: number): Promise<void> {
  const manifest = { allow: ["SendMessage", "RecvMessage", "SleepMs"] };
  const runtime = createRuntime({ manifest, workers, modules: { "rates.iris": "let rate = 10" } });
  try {
    const plugin = await runtime.load(SOURCE);
    same([plugin.callSync("half", [5]), await plugin.call("half", [float(5)])], [2, 2.5]);

    const out: Channel = plugin.channel("out");
    for (const job of [21, 4]) {
      plugin.channel("in").send(job);
      await plugin.call("relay");
    }
    same([out.size, await out.receive({ signal: new AbortController().signal })], [2, 42]);

    const program = await plugin.call("formula") as Program;
    same(await program.run([1], { limits: { steps: 1000 }, signal: new AbortController().signal }), 2);
    same([program.toJSON().hash, program.toDot().startsWith("digraph")], [program.hash, true]);
    same((await (await runtime.load(program.toSource())).run(undefined, [1])).value, 2);

    let log = "";
    const recorded: CallOptions = { record: (line: string) => log += line, show: true };
    same(await plugin.call("nap", [1], recorded), null);
    await fails(plugin.call("nap", [2], { replay: log }), "ReplayError");
    await fails(plugin.call("nap", [60_000], { limits: { timeMs: 1 } }), "TimeLimit");
    await fails(plugin.call("nap", [60_000], { signal: AbortSignal.abort() }), "Aborted");
    await fails(plugin.call("stuck"), "IoError");

    await plugin.close();
    const left: unknown[] = [];
    for await (const message of out) left.push(message);
    same(left, [8]);
  } finally {
    await runtime.close();
  }
}

async function useErrors(): Promise<void> {
  await using runtime = createRuntime();
  const error = await runtime.load("\nlet a = )", { name: "bad.iris" }).catch((thrown: unknown) => thrown);
  if (!(error instanceof IrisError)) throw new Error("a SyntaxError is an IrisError");
  const { file, line, column }: TraceFrame = error.trace[0];
  same([error.code, file, line, column, error.sourceLine], ["SyntaxError", "bad.iris", 2, 9, "let a = )"]);
  same(new IrisError("HostError", "why", { cause: 1 }).cause, 1);

  const { ok, findings }: CheckReport = await (await runtime.load("let a = str_len 1")).check();
  const { severity, code }: Finding = findings[0];
  same([ok, severity, code], [false, "error", "TypeError"]);
}

async function useReversible(): Promise<void> {
  await using runtime = createRuntime();
  const flip = await runtime.loadFile(new URL("fixtures/sources/modules/flip.rev", import.meta.url));
  const steps: ReversibleStep[] = [];
  const { value, usage } = await flip.run("rotate", [[true, [1, 2]]], {
    reverse: true,
    trace: (step) => steps.push(step),
  });
  same([value, steps[0].direction, typeof usage.details?.instructions], [[1, [2, true]], "backward", "number"]);

  const take = await runtime.load("take: 1 <-> nat * 1\ntake = read:0.", { name: "take.rev" });
  const channels = { 0: [1, 2] };
  same([await take.call("take", [null], { channels }), channels], [[2, null], { 0: [1] }]);
  await fails(take.call("take", [null]), "ERRIO");
}

export async function runApplication(): Promise<void> {
  await useOptions();
  await useCalls(0);
  await useCalls(1);
  await useErrors();
  await useReversible();
}
