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

const OUTPUT = { type: "Any -> Unit", cost: "linear" } as const;
const READING = { type: "Any -> Int", cost: "constant" } as const;
const SLEEPING = { type: "Int -> Unit", cost: "constant" } as const;

export const basicEffects: readonly PrimitiveEntry[] = [
  {
    name: "print",
    effectTag: 0x00,
    capability: "Print",
    doc: "Writes a value to standard output, with no line end. A String or Bytes is written as it is.",
    ...OUTPUT,
    ...writing(print, "", ""),
  },
  {
    name: "println",
    capability: "Print",
    doc: "As `print`, followed by a line end.",
    ...OUTPUT,
    ...writing(print, "", "\n"),
  },
  {
    name: "log",
    effectTag: 0x0b,
    capability: "Log",
    doc: "Writes a line that starts with `[LOG] ` to standard error.",
    ...OUTPUT,
    ...writing(printError, "[LOG] ", "\n"),
  },
  {
    name: "debug_print",
    opcode: 0xf4,
    capability: "Log",
    doc: "Writes a value and a line end to standard error.",
    ...OUTPUT,
    ...writing(printError, "", "\n"),
  },
  {
    name: "read_line",
    effectTag: 0x01,
    type: "Any -> String",
    cost: "linear",
    capability: "ReadLine",
    doc: 'The next line of standard input with its line end, or `""` at the end. The argument is ignored.',
    ...scoped((call, scope) => whenReady(perform(call, scope, readLine), (line) => stringValue(call, line))),
  },
  {
    name: "timestamp",
    effectTag: 0x09,
    capability: "Timestamp",
    doc: "Unix time in milliseconds. The argument is ignored.",
    ...READING,
    ...givingInt(timestamp),
  },
  {
    name: "clock_ns",
    effectTag: 0x1d,
    capability: "ClockNs",
    doc: "Unix time in nanoseconds, which never runs backwards. The argument is ignored.",
    ...READING,
    ...givingInt(clockNs),
  },
  {
    name: "sleep",
    effectTag: 0x08,
    capability: "Sleep",
    doc: "Waits for a number of milliseconds.",
    ...SLEEPING,
    ...sleeping("sleep", sleep),
  },
  {
    name: "sleep_ms",
    effectTag: 0x1f,
    capability: "SleepMs",
    doc: "Waits for a number of milliseconds.",
    ...SLEEPING,
    ...sleeping("sleep_ms", sleepMs),
  },
  {
    name: "random",
    effectTag: 0x0a,
    capability: "Random",
    doc: "A random Int of 0 or more, from the system's secure generator. Its one or two arguments are ignored.",
    ...READING,
    maxArity: 2,
    ...givingInt(random),
  },
  {
    name: "random_bytes",
    effectTag: 0x1e,
    type: "Int -> Bytes",
    cost: "linear",
    capability: "RandomBytes",
    doc: "That many bytes from the system's secure generator.",
    ...scoped((call, scope, count) => {
      const bytes = perform(call, scope, randomBytes, expectCount("random_bytes", count));
      return whenReady(bytes, (bytes) => bytesValue(call, bytes));
    }, false),
  },
  {
    name: "env_get",
    effectTag: 0x1c,
    type: "String -> Any",
    cost: "linear",
    capability: "EnvGet",
    doc: "An environment variable as a String, or Unit if it is not set.",
    ...scoped((call, scope, name) => {
      const found = perform(call, scope, envGet, expectString(call, "env_get", name));
      return whenReady(found, (value) => value === null ? null : stringValue(call, value));
    }, false),
  },
];
