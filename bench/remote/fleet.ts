// Servers in processes of their own, and the trial in which one of three is killed.
import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { createRuntime, type RemoteOptions, type ServeOptions } from "../../mod.ts";
import { killed, printed } from "./redis.ts";

export interface ServerSetup {
  /** Where `note` writes a line. */
  readonly effectsFile?: string;
  /** The use of `note` that prints "stuck" and never ends. */
  readonly stuckAt?: number;
  readonly hasBareWorkers?: boolean;
}

/** The queues of plain BullMQ jobs, by the way that their results come back. */
export const BARE = { events: "bare-events", published: "bare-published" };

export interface BareJob {
  readonly id: string;
  readonly order: { readonly price: number; readonly qty: number };
}

export async function startServer(setup: ServerSetup & ServeOptions): Promise<ChildProcess & AsyncDisposable> {
  const launcher = process.versions.bun ? ["run"] : ["run", "-A", "--no-check"];
  const args = [...launcher, fileURLToPath(new URL("server.ts", import.meta.url)), JSON.stringify(setup)];
  const child = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] });
  await printed(child, "serving");
  return Object.assign(child, { [Symbol.asyncDispose]: () => killed(child) });
}

const STEPS = [1, 2, 3];
/** The token shows whether a call kept its randomness when it moved. */
const SOURCE = `edition 2
val note : Int -> Int -> Int -> Int
let main call =
  let token = random () % 1000000000 in
  { token, sum = List.sum_by (\\step -> note call step token) [${STEPS.join(", ")}] }`;

export interface Trial {
  readonly seconds: number;
  /** The calls that had effects on more than one server, and the effects that were done twice. */
  readonly moved: number;
  readonly repeated: number;
}

interface Effect {
  readonly server: number;
  readonly call: number;
  readonly step: number;
  readonly token: number;
  readonly key: string;
}

function effectsIn(file: string, server: number): Effect[] {
  return readFileSync(file, "utf8").split("\n").slice(0, -1).map((line) => {
    const [call, step, token, key] = line.split(" ");
    return { server, call: Number(call), step: Number(step), token: Number(token), key };
  });
}

/** The first server is the one that was killed. */
function checkCall(call: number, result: unknown, effects: readonly Effect[] = []): void {
  const { token, sum } = result as { token: number; sum: number };
  const [before, after] = [true, false].map((wasKilled) =>
    effects.filter(({ server }) => (server === 0) === wasKilled)
  );
  const wasRepeated = before.length > 0 && before.at(-1)!.key === after[0]?.key;
  const once = [...before, ...after.slice(wasRepeated ? 1 : 0)];
  const isRight = sum === STEPS.reduce((total, step) => total + call * step, 0) &&
    once.map(({ step }) => step).join() === STEPS.join() && effects.every((effect) => effect.token === token);
  if (!isRight) throw new Error(`call ${call} gave ${JSON.stringify(result)} after ${JSON.stringify(effects)}`);
}

/** Throws unless every call is right, and has at most repeated the effect that was under way, with the same key. */
export async function killOneOfThree(remote: RemoteOptions, calls: number, lockDuration?: number): Promise<Trial> {
  await using cleanup = new AsyncDisposableStack();
  const folder = cleanup.adopt(
    mkdtempSync(join(tmpdir(), "iris-effects-")),
    (path) => rmSync(path, { recursive: true }),
  );
  const files = [0, 1, 2].map((server) => join(folder, String(server)));
  const [victim] = await Promise.all(files.map(async (effectsFile, server) => {
    writeFileSync(effectsFile, "");
    const fate = server === 0 ? { stuckAt: Math.ceil(calls / 8), lockDuration } : {};
    return cleanup.use(await startServer({ ...remote, effectsFile, ...fate }));
  }));
  const front = cleanup.use(createRuntime({ remote, limits: { timeMs: 60_000 } }));
  const plugin = await front.load(SOURCE);

  const begunAt = performance.now();
  const killing = printed(victim, "stuck").then(() => killed(victim));
  killing.catch(() => {});
  const results = await Promise.all(Array.from({ length: calls }, (_, call) => plugin.call("main", [call])));
  const seconds = (performance.now() - begunAt) / 1000;
  if (!victim.killed) throw new Error("the calls ended before a server was killed");

  const effects = files.flatMap(effectsIn);
  const byCall = Map.groupBy(effects, ({ call }) => call);
  results.forEach((result, call) => checkCall(call, result, byCall.get(call)));
  const keys = new Set(effects.map(({ key }) => key));
  if (keys.size !== STEPS.length * calls) throw new Error("two effects have one key");
  const moved = [...byCall.values()].filter((each) => each.some(({ server }) => server !== each[0].server)).length;
  return { seconds, moved, repeated: effects.length - keys.size };
}
