// The runtimes that are compared, behind one interface. Each peer is loaded only by the process that runs it.
import type { QuickJSContext, QuickJSHandle } from "quickjs-emscripten";
import { createRuntime, type Limits } from "../mod.ts";
import { sourceOf, type Workload } from "./workloads.ts";

/** Every limit is on and counted; they are only set high enough for the workloads. */
export const LIMITS: Limits = { steps: 1e11, allocBytes: 2 ** 36, timeMs: 120_000, depth: 100_000 };

/** Passes the input in, runs `main` and gives its result. */
export type Runner = (input: unknown) => number | Promise<number>;

async function iris(workload: Workload, edition: 1 | 2): Promise<Runner> {
  const plugin = await createRuntime({ limits: LIMITS }).load(sourceOf(workload, "iris", edition));
  return (input) => plugin.call("main", [input]) as Promise<number>;
}

async function javaScript({ name }: Workload): Promise<Runner> {
  return (await import(`./workloads/${name}.js`)).main;
}

/** Objects go in as JSON, which is several times quicker than building them handle by handle. */
function toQuickJs(context: QuickJSContext, parse: QuickJSHandle, input: unknown): QuickJSHandle {
  if (typeof input === "number") return context.newNumber(input);
  if (typeof input === "string") return context.newString(input);
  using json = context.newString(JSON.stringify(input));
  return context.unwrapResult(context.callFunction(parse, context.undefined, json));
}

async function quickJs(workload: Workload): Promise<Runner> {
  const { getQuickJS } = await import("quickjs-emscripten");
  const context = (await getQuickJS()).newContext();
  const main = context.unwrapResult(context.evalCode(`${sourceOf(workload, "js").replace("export ", "")}; main`));
  const parse = context.unwrapResult(context.evalCode("JSON.parse"));
  return (input) => {
    using argument = toQuickJs(context, parse, input);
    using result = context.unwrapResult(context.callFunction(main, context.undefined, argument));
    return context.getNumber(result);
  };
}

/** Objects go in as tables, which is quicker here than reading them through proxies. */
async function lua(workload: Workload): Promise<Runner> {
  const { LuaFactory } = await import("wasmoon");
  const engine = await new LuaFactory().createEngine({ enableProxy: false });
  await engine.doString(sourceOf(workload, "lua"));
  return engine.global.get("main");
}

/** A longer string overflows the stack of luau-web. */
const LONGEST_LUAU_PIECE = 16_000;
const LUAU_ENTRIES = `
local pieces = {}
local function add(piece) table.insert(pieces, piece) end
local function run(input)
  input = input or table.concat(pieces)
  table.clear(pieces)
  return main(input)
end
return add, run`;

/** Luau runs the Lua program unless it has one of its own. It can read host objects only through proxies. */
async function luau(workload: Workload): Promise<Runner> {
  const { LuauState } = await import("luau-web");
  const state = await LuauState.createAsync();
  const source = sourceOf(workload, workload.luau === "own program" ? "luau" : "lua");
  const [add, run] = await state.loadstring(`--!optimize 2\n${source}${LUAU_ENTRIES}`, workload.name, true)();
  return async (input) => {
    if (typeof input !== "string") return (await run(input))[0];
    for (let at = 0; at < input.length; at += LONGEST_LUAU_PIECE) await add(input.slice(at, at + LONGEST_LUAU_PIECE));
    return (await run())[0];
  };
}

export const CONTENDERS = {
  "Edition 2": (workload: Workload) => iris(workload, 2),
  "Edition 1": (workload: Workload) => iris(workload, 1),
  "JavaScript": javaScript,
  "quickjs-emscripten": quickJs,
  "wasmoon": lua,
  "luau-web": luau,
} as const;

export type Contender = keyof typeof CONTENDERS;
