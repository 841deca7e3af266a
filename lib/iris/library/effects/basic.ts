import { clockNs, sleep, sleepMs, timestamp } from "../../../effects/clock.ts";
import { print, printError, readLine } from "../../../effects/console.ts";
import { type Effect, perform, whenReady } from "../../../effects/effect.ts";
import { envGet } from "../../../effects/environment.ts";
import { random, randomBytes } from "../../../effects/random.ts";
import type { Body, PrimitiveEntry } from "../../graph/primitive.ts";
import { expectNumber, expectString } from "../../values/expect.ts";
import { wrap } from "../../values/int.ts";
import { display } from "../../values/show.ts";
import { chargeCharacters } from "../../values/sizes.ts";
import { stringValue } from "../../values/text.ts";
import { effect, primitive } from "../entries.ts";
import { bytesValue, expectCount, scoped, toUnit } from "./site.ts";

const encoder = new TextEncoder();

/** Bytes are written as they are, so that a guest can pass on what it has read. */
function writing(stream: typeof print, before: string, after: string): Body {
  return scoped((call, scope, value) => {
    const content = value instanceof Uint8Array ? value : display(call, value);
    chargeCharacters(call, content.length);
    if (typeof content === "string") return toUnit(perform(call, scope, stream, before + content + after));
    const framed = new Uint8Array(before.length + content.length + after.length);
    encoder.encodeInto(before, framed);
    framed.set(content, before.length);
    encoder.encodeInto(after, framed.subarray(before.length + content.length));
    return toUnit(perform(call, scope, stream, framed));
  });
}

function sleeping(name: string, effect: typeof sleep): Body {
  return scoped((call, scope, ms) => toUnit(perform(call, scope, effect, expectNumber(name, ms))));
}

function givingInt(effect: Effect<[], number | bigint>): Body {
  return scoped(
    (call, scope) => whenReady(perform(call, scope, effect), (int) => typeof int === "bigint" ? wrap(int) : int),
    false,
  );
}

export const basicEffects: readonly PrimitiveEntry[] = [
  effect("print", 0x00, "Print", "Any -> Unit", "linear", {
    doc: "Writes a value to standard output, with no line end. A String or Bytes is written as it is.",
    ...writing(print, "", ""),
  }),
  {
    name: "println",
    capability: "Print",
    doc: "As `print`, followed by a line end.",
    type: "Any -> Unit",
    cost: "linear",
    ...writing(print, "", "\n"),
  },
  effect("log", 0x0b, "Log", "Any -> Unit", "linear", {
    doc: "Writes a line that starts with `[LOG] ` to standard error.",
    ...writing(printError, "[LOG] ", "\n"),
  }),
  primitive("debug_print", 0xf4, "Any -> Unit", "linear", {
    capability: "Log",
    doc: "Writes a value and a line end to standard error.",
    ...writing(printError, "", "\n"),
  }),
  effect("read_line", 0x01, "ReadLine", "Any -> String", "linear", {
    doc: 'The next line of standard input with its line end, or `""` at the end. The argument is ignored.',
    ...scoped((call, scope) => whenReady(perform(call, scope, readLine), (line) => stringValue(call, line))),
  }),
  effect("timestamp", 0x09, "Timestamp", "Any -> Int", "constant", {
    doc: "Unix time in milliseconds. The argument is ignored.",
    ...givingInt(timestamp),
  }),
  effect("clock_ns", 0x1d, "ClockNs", "Any -> Int", "constant", {
    doc: "Unix time in nanoseconds, which never runs backwards. The argument is ignored.",
    ...givingInt(clockNs),
  }),
  effect("sleep", 0x08, "Sleep", "Int -> Unit", "constant", {
    doc: "Waits for a number of milliseconds.",
    ...sleeping("sleep", sleep),
  }),
  effect("sleep_ms", 0x1f, "SleepMs", "Int -> Unit", "constant", {
    doc: "Waits for a number of milliseconds.",
    ...sleeping("sleep_ms", sleepMs),
  }),
  effect("random", 0x0a, "Random", "Any -> Int", "constant", {
    doc: "A random Int of 0 or more, from the system's secure generator. Its one or two arguments are ignored.",
    maxArity: 2,
    ...givingInt(random),
  }),
  effect("random_bytes", 0x1e, "RandomBytes", "Int -> Bytes", "linear", {
    doc: "That many bytes from the system's secure generator.",
    ...scoped((call, scope, count) => {
      const bytes = perform(call, scope, randomBytes, expectCount("random_bytes", count));
      return whenReady(bytes, (bytes) => bytesValue(call, bytes));
    }, false),
  }),
  effect("env_get", 0x1c, "EnvGet", "String -> Any", "linear", {
    doc: "An environment variable as a String, or Unit if it is not set.",
    ...scoped((call, scope, name) => {
      const found = perform(call, scope, envGet, expectString(call, "env_get", name));
      return whenReady(found, (value) => value === null ? null : stringValue(call, value));
    }, false),
  }),
];
