// The opcodes that reach beyond their handler: events, the console, time, HTTP and other programs.
import { sleepMs } from "../../effects/clock.ts";
import { print } from "../../effects/console.ts";
import { perform, whenReady } from "../../effects/effect.ts";
import { ioError, quoted } from "../../effects/failure.ts";
import { httpGet, httpPost, type HttpResponse } from "../../effects/http.ts";
import { hasProcess, NEEDS_A_HOST } from "../../platform/process.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { requireSomeGrant } from "../../sandbox/gate.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { chargeArray, chargeCharacters, chargeString } from "../memory.ts";
import { asArray, asInt, asText, fault, type Value } from "../values.ts";
import { ANY, ARRAY, EVENT, I32, I64, STR } from "./kinds.ts";
import { type Caller, type Handler, type Opcode, opcode } from "./opcode.ts";
import { err, ok } from "./wrapped.ts";

const EFFECT_STEPS = 32;
/** A timer and the promises around it. */
const WAIT_BYTES = 256;

/** Bytes that are not UTF-8 become U+FFFD. */
export function decodeText(meter: Meter, bytes: Uint8Array): string {
  chargeString(meter, bytes.length);
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
}

export function encodeText(meter: Meter, text: string): Uint8Array {
  chargeString(meter, text.length);
  return new TextEncoder().encode(text);
}

/** The world's failures are values to the guest. A refusal or a limit still ends the call. */
function recovering<T>(meter: Meter, action: () => T | Promise<T>, recover: (message: string) => T): T | Promise<T> {
  meter.charge(EFFECT_STEPS);
  const failed = (thrown: unknown): T => {
    if (!(thrown instanceof IrisError) || thrown.code !== "IoError") throw thrown;
    chargeString(meter, thrown.message.length);
    return recover(thrown.message);
  };
  try {
    const result = action();
    return result instanceof Promise ? result.catch(failed) : result;
  } catch (thrown) {
    return failed(thrown);
  }
}

function asResult(meter: Meter, action: () => Value[] | Promise<Value[]>): Value[] | Promise<Value[]> {
  return recovering(meter, action, (message) => err(meter, message));
}

function fetched(meter: Meter, url: string, request: () => HttpResponse | Promise<HttpResponse>) {
  chargeCharacters(meter, url.length);
  return asResult(meter, () => whenReady(request(), ({ body }) => ok(meter, decodeText(meter, body))));
}

let exec: typeof import("../../effects/exec.ts").exec | undefined;

/** Importing it would fail in a browser. */
async function prepareExec(): Promise<void> {
  if (hasProcess()) exec ??= (await import("../../effects/exec.ts")).exec;
}

/** Gives `[code, stdout, stderr]`. */
export function runProgram({ call, scope }: Caller, [program, ...args]: string[]): Value[] | Promise<Value[]> {
  chargeArray(call, 3);
  const run = (): Value[] | Promise<Value[]> => {
    if (exec === undefined) {
      requireSomeGrant(call, "Exec", program);
      throw ioError(`run ${quoted(program)}`, NEEDS_A_HOST);
    }
    return whenReady(perform(call, scope, exec, program, args), ({ code, stdout, stderr }) => {
      return [code, decodeText(call, stdout), decodeText(call, stderr)];
    });
  };
  return recovering(call, run, (message) => [127, "", message]);
}

export function headerList(meter: Meter, headers: Value): [name: string, value: string][] {
  return asArray(headers).map((header) => {
    const pair = asArray(header);
    if (pair.length !== 2) throw fault("a header must be an array of two strings, its name and its value");
    const [name, value] = pair.map(asText);
    meter.charge(1);
    chargeCharacters(meter, name.length + value.length);
    return [name, value];
  });
}

export const EXEC: Opcode<Caller> = opcode("execop", [STR], ARRAY, (caller, command) => {
  // At worst, every character is a space.
  chargeArray(caller.call, command.length);
  return runProgram(caller, command.split(" "));
}, { flow: "waiting", capability: "Exec", prepare: prepareExec });

export const WORLD: readonly Opcode[] = [
  opcode("emit", [EVENT, ANY], undefined, ({ events }: Handler, event, payload) => events.emit(event, payload)),
  opcode("exitop", [I32], undefined, ({ events }: Handler, code) => events.exit(code), { flow: "blocking" }),
  opcode("stdoutp", [STR], undefined, ({ call, scope }, text) => {
    call.charge(EFFECT_STEPS);
    chargeCharacters(call, text.length);
    return perform(call, scope, print, text);
  }, { flow: "blocking", capability: "Print" }),
  opcode("waitop", [I64], undefined, ({ call, scope }, ms) => {
    call.charge(EFFECT_STEPS);
    if (ms > 0) call.allocate(WAIT_BYTES);
    return perform(call, scope, sleepMs, Number(ms));
  }, { flow: "waiting", capability: "SleepMs" }),
  EXEC,
  opcode("httpget", [STR], ARRAY, ({ call, scope }, url) => {
    return fetched(call, url, () => perform(call, scope, httpGet, url));
  }, { flow: "waiting", capability: "HttpGet" }),
  opcode("httppost", [STR, STR], ARRAY, ({ call, scope }, url, body) => {
    return fetched(call, url, () => perform(call, scope, httpPost, url, encodeText(call, body)));
  }, { flow: "waiting", capability: "HttpPost" }),
  opcode("httplsn", [I64], ARRAY, ({ call, events }: Handler, port) => {
    return asResult(call, () => whenReady(events.listen(Number(port)), () => ok(call, "ok")));
  }, { flow: "waiting", capability: "TcpListen" }),
  opcode("httpsend", [ARRAY], ARRAY, ({ call, events }: Handler, response) => {
    if (response.length !== 4) throw fault("a response must be an array of a status, headers, a body and a connection");
    const [status, headers, body, connection] = response;
    const send = (): boolean | Promise<boolean> =>
      events.respond(Number(asInt(connection)), Number(asInt(status)), headerList(call, headers), asText(body));
    const conclude = (sent: boolean): Value[] => sent ? ok(call, "ok") : err(call, "the connection is closed");
    return asResult(call, () => whenReady(send(), conclude));
  }, { flow: "waiting" }),
];
