// Stands around a tool's `run`: nothing goes in or comes out that does not fit the tool's schemas.
import { stepText } from "../../iris/boundary/host-paths.ts";
import { reshaped, type Reshaping } from "../../iris/boundary/tools/reshape.ts";
import { caught, clip, IrisError } from "../../sandbox/errors.ts";
import { callOf, type HostContext, type HostFunction, isThenable, Refusal } from "../../sandbox/host.ts";
import { Meter } from "../../sandbox/meter.ts";
import { runNested } from "../../sandbox/nesting.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { Tool } from "./options.ts";
import type { Schema } from "./schema.ts";

const MOST_ISSUES_SHOWN = 3;

/** Stays synchronous where it can, for `callSync`. */
function andThen<Value>(value: Value | PromiseLike<Value>, next: (value: Value) => unknown): unknown {
  return isThenable(value) ? Promise.resolve(value as PromiseLike<Value>).then(next) : next(value);
}

function copied(meter: Meter, value: unknown, { type }: Schema, how: Reshaping): unknown {
  const copy = caught(() => reshaped(meter, value, type, how));
  if (copy instanceof IrisError) throw new Refusal(copy);
  return copy;
}

/** Gives what the schema makes of a value. `start` begins the message, and `root` each path. */
function validated(meter: Meter, value: unknown, schema: Schema, start: string, root: string): unknown {
  return andThen(schema.validate(meter, value), (verdict) => {
    if ("value" in verdict) return verdict.value;
    const { issues } = verdict;
    const texts = issues.slice(0, MOST_ISSUES_SHOWN).map(({ path, text }) =>
      root + clip(path.map(stepText).join(""), 200) + text
    );
    if (issues.length > texts.length) texts.push(`and ${issues.length - texts.length} more`);
    throw new Refusal(new IrisError("TypeError", start + texts.join("; ")));
  });
}

class Guard {
  constructor(
    private readonly name: string,
    private readonly tool: Tool,
    private readonly input: Schema | undefined,
    private readonly output: Schema | undefined,
  ) {}

  run(context: HostContext, args: readonly unknown[]): unknown {
    const call = callOf(context);
    return andThen(this.#argument(call, args), (argument) => {
      // The call may have ended while a schema took its time.
      if (call.finished) call.checkTime();
      return andThen(runNested(call, this.tool.run, context, [argument]), (result) => this.result(call, result));
    });
  }

  result(meter: Meter, value: unknown): unknown {
    const { output } = this;
    if (output === undefined) return value;
    const start = `\`${this.name}\` gave a result that breaks its schema: `;
    const label = `${start}output`;
    const given = output.needsPlainData ? copied(meter, value, output, { label }) : value;
    return andThen(
      validated(meter, given, output, start, "output"),
      (result) => copied(meter, result, output, { label, optionals: "fill" }),
    );
  }

  /** A `val` of the tool's name comes here too, with whatever its own annotation made of the arguments. */
  #argument(meter: Meter, args: readonly unknown[]): unknown {
    const { input } = this;
    const start = `\`${this.name}\`: `;
    if (args.length > 1) {
      throw new Refusal(new IrisError("TypeError", `${start}a tool takes one argument, not ${args.length}`));
    }
    if (input === undefined) return args[0] ?? null;
    const given = copied(meter, args[0], input, { label: `${start}input`, optionals: "drop" });
    return validated(meter, given, input, start, "input");
  }
}

const guards = new WeakMap<HostFunction, Guard>();

export function guarded(...parts: ConstructorParameters<typeof Guard>): HostFunction {
  const guard = new Guard(...parts);
  function hostFunction(this: HostContext, ...args: unknown[]): unknown {
    return guard.run(this, args);
  }
  guards.set(hostFunction, guard);
  return hostFunction;
}

/** For a result that comes from outside any call. A host function that is no tool may give anything. */
export async function checkedResult(sandbox: Sandbox, target: HostFunction, value: unknown): Promise<unknown> {
  const guard = guards.get(target);
  try {
    return guard === undefined ? value : await guard.result(new Meter(sandbox.limits, undefined, true), value);
  } catch (thrown) {
    throw thrown instanceof Refusal ? thrown.error : thrown;
  }
}
