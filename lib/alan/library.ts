// `import "stdlib/alan.iris"`: the opcodes that IRIS has no primitive for, on IRIS's values.
import { perform, whenReady } from "../effects/effect.ts";
import { httpClose, httpListen, httpNextRequest, httpRespond } from "../effects/http-server.ts";
import type { GuestExport } from "../sandbox/guest.ts";
import { HostFloat } from "../sandbox/host.ts";
import type { Meter } from "../sandbox/meter.ts";
import { fromHost, toHost } from "./host-values.ts";
import { chargeCharacters } from "./memory.ts";
import { parseFloating, parseInteger } from "./number-text.ts";
import { ARITHMETIC } from "./opcodes/arithmetic.ts";
import { CONVERSIONS } from "./opcodes/conversions.ts";
import { DATASTORE } from "./opcodes/datastore.ts";
import { HASHING } from "./opcodes/hashing.ts";
import { ARRAY, BOOL, F32, F64, FIXED, I64, type Kind, STR, VARIABLE } from "./opcodes/kinds.ts";
import { LOGIC } from "./opcodes/logic.ts";
import { type Caller, type Opcode, opcode, prepareOpcodes } from "./opcodes/opcode.ts";
import { MATCHES } from "./opcodes/regex.ts";
import { decodeText, encodeText, EXEC, headerList, runProgram } from "./opcodes/world.ts";
import { asText, Double, fault, isWord, type Value } from "./values.ts";

/** An opcode, or something of the same shape, as IRIS is told of it. */
interface Entry {
  readonly opcode: Opcode<Caller>;
  readonly doc: string;
  /** For a result that is not a number, a Bool or a String. */
  readonly returns?: { readonly type: string; readonly convert?: (meter: Meter, result: never) => unknown };
}

const IRIS_TYPES: ReadonlyMap<Kind<unknown>, string> = new Map<Kind<unknown>, string>([
  [F32, "Float32"],
  [F64, "Float64"],
  [BOOL, "Bool"],
  [STR, "String"],
  [ARRAY, "Any"],
  [FIXED, "Any"],
  [VARIABLE, "Any"],
]);

const irisType = (kind: Kind<unknown> | undefined): string => kind ? IRIS_TYPES.get(kind) ?? "Int" : "Unit";

/** IRIS values have types, so a number is taken by its value and never by its bits. */
function argumentFor(meter: Meter, kind: Kind<unknown>, input: unknown, label: string): unknown {
  if (kind === F32 || kind === F64) {
    const number = input instanceof HostFloat ? input.value : input;
    if (typeof number !== "number" && typeof number !== "bigint") throw fault(`${label} must be a number`);
    return kind === F32 ? Math.fround(Number(number)) : Number(number);
  }
  if (kind === STR && typeof input === "string") return input;
  const value = fromHost(meter, input, label);
  if (kind === FIXED && !isWord(value)) throw fault(`${label} must be a number or a Bool`);
  if (kind === VARIABLE || kind === ARRAY) {
    if (input === null) return [];
    if (isWord(value) || (kind === ARRAY && !Array.isArray(value))) {
      throw fault(`${label} must be a tuple${kind === ARRAY ? "" : " or a String"}`);
    }
  } else if (kind !== FIXED && (kind === STR || input === null || !isWord(value) || value instanceof Double)) {
    throw fault(`${label} must be ${kind === STR ? "a String" : kind === BOOL ? "a Bool" : "an Int"}`);
  }
  return kind.read(value);
}

function exportOf({ opcode: { name, inputs, result, run, capability }, doc, returns }: Entry): GuestExport {
  const labels = inputs.map((_, index) => `argument ${index + 1} of \`${name}\``);
  const convert = (meter: Meter, outcome: unknown): unknown => {
    if (returns !== undefined) return returns.convert ? returns.convert(meter, outcome as never) : outcome;
    return result === undefined ? null : result.read(result.write(outcome));
  };
  return {
    name,
    arity: inputs.length,
    requires: capability === undefined ? [] : [capability],
    type: [...inputs.map(irisType), returns?.type ?? irisType(result)].join(" -> "),
    doc,
    marksFloats: true,
    invoke(call, scope, args) {
      const values = inputs.map((kind, index) => argumentFor(call, kind, args[index], labels[index]));
      return whenReady(run({ call, scope }, ...values), (outcome) => convert(call, outcome));
    },
  };
}

function parser<T>(name: string, type: string, doc: string, parse: (text: string) => T | undefined): Entry {
  const run = ({ call }: Caller, text: string): unknown => {
    chargeCharacters(call, 8 * text.length);
    const value = parse(text);
    return value === undefined ? { tag: "None" } : { tag: "Some", value };
  };
  return { opcode: opcode<[string], unknown>(name, [STR], undefined, run), doc, returns: { type: `Option<${type}>` } };
}

const STORED: Entry["returns"] = {
  type: "Result<Any, String>",
  convert: (meter, [tag, value]: Value[]) => ({ tag: tag === 1 ? "Ok" : "Err", value: toHost(meter, value) }),
};
const EXIT: Entry["returns"] = { type: "(Int, String, String)" };

const PROGRAMS: readonly Entry[] = [
  { opcode: EXEC, doc: "Splits a command at each space, runs it and gives its code and its output.", returns: EXIT },
  {
    opcode: opcode("exec", [STR, ARRAY], ARRAY, (caller, program, args) => {
      return runProgram(caller, [program, ...args.map(asText)]);
    }, { capability: "Exec" }),
    doc: "Runs a program on a tuple of arguments, which may hold spaces.",
    returns: EXIT,
  },
];

const SERVER: readonly Entry[] = [
  {
    opcode: opcode("http_listen", [I64], ARRAY, ({ call, scope }, port) => {
      return whenReady(perform(call, scope, httpListen, Number(port)), (bound) => [bound.server, bound.port]);
    }, { capability: "TcpListen" }),
    doc: "Starts an HTTP server, on any free port for 0, and gives the server and its port.",
    returns: { type: "(Int, Int)" },
  },
  {
    opcode: opcode<[number | bigint], unknown>("http_next", [I64], undefined, ({ call, scope }, server) => {
      return whenReady(perform(call, scope, httpNextRequest, Number(server)), (request) => {
        return { ...request, body: decodeText(call, request.body) };
      });
    }),
    doc: "Waits for a request, and gives a State with its id, method, url, headers and body.",
    returns: { type: "State" },
  },
  {
    opcode: opcode(
      "http_respond",
      [I64, I64, I64, ARRAY, STR],
      BOOL,
      ({ call, scope }, server, id, status, headers, body) => {
        const reply = [Number(status), headerList(call, headers), encodeText(call, body)] as const;
        return perform(call, scope, httpRespond, Number(server), Number(id), ...reply);
      },
    ),
    doc: "Answers a server's request with a status, header pairs and a body. False if the client has gone.",
  },
  {
    opcode: opcode("http_close", [I64], undefined, ({ call, scope }, server) => {
      return perform(call, scope, httpClose, Number(server));
    }),
    doc: "Stops a server.",
  },
];

const ENTRIES: readonly Entry[] = [
  ...[...CONVERSIONS, ...ARITHMETIC, ...LOGIC, MATCHES, ...HASHING, ...DATASTORE].map((opcode) => ({
    opcode,
    doc: `Alan's opcode \`${opcode.name}\`.`,
    returns: opcode.result === ARRAY ? STORED : undefined,
  })),
  parser("parse_i64", "Int", "Reads an integer as `stri64` does, or gives None.", (text) => parseInteger(text, 64)),
  parser("parse_f64", "Float64", "Reads a float as `strf64` does, or gives None.", (text) => parseFloating(text, 64)),
  ...PROGRAMS,
  ...SERVER,
];

let exports: readonly GuestExport[] | undefined;

export async function alanLibrary(): Promise<readonly GuestExport[]> {
  await prepareOpcodes(ENTRIES.map((entry) => entry.opcode));
  return exports ??= ENTRIES.map(exportOf);
}
