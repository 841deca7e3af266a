// An image as AGA text that reads back to the same words.
import { formatFloat } from "../number-text.ts";
import { F32, F64, type FloatKind, FLOATS, type Kind } from "../opcodes/kinds.ts";
import { asInt, type Int, type Word } from "../values.ts";
import { AGA_HEADER } from "./aga-reader.ts";
import { BUILT_IN_EVENTS, type Image, namesEvent, roleOf, type Statement } from "./image.ts";

/** A float that has no literal, such as NaN or negative zero, is written as its bits. */
function literal(word: Word, kind: FloatKind | undefined): string {
  if (kind !== undefined) {
    const value = kind.read(word);
    const isExact = asInt(kind.write(value + 0)) === asInt(word);
    if (Number.isFinite(value) && isExact) {
      return `${formatFloat(value, kind.bits).replace(/^-?\d+$/, "$&.0")}${kind.name}`;
    }
  }
  return `${asInt(word)}i64`;
}

const floatKind = (kind: Kind<unknown> | undefined): FloatKind | undefined => FLOATS.find((float) => float === kind);

function statementText({ opcode, args, id, dependencies }: Statement, events: Image["events"]): string {
  const texts = args.map((word, position) => {
    const role = roleOf(opcode, position);
    if (namesEvent(role)) return events[word as number].name;
    return role === "literal" ? literal(word, floatKind(opcode.result)) : `@${word}`;
  });
  const last = roleOf(opcode, 2) === "input" ? undefined : texts.pop();
  const output = last === undefined || (opcode.result === undefined && args[2] === 0) ? "" : `${last} = `;
  const after = dependencies.length === 0 ? "" : ` <- [${dependencies.map((other) => `#${other}`).join(", ")}]`;
  return `${output}${opcode.name}(${texts.join(", ")}) #${id}${after}`;
}

export function writeAga({ globals, events, blocks }: Image): string {
  const floats = new Map<Int, FloatKind>();
  const closures = new Set<Int>();
  const bodies = new Map<number, number>();
  for (const { event, statements } of blocks) {
    bodies.set(event, (bodies.get(event) ?? 0) + 1);
    for (const { opcode, args } of statements) {
      if (opcode.flow === "closure") closures.add(args[1]);
      opcode.inputs.forEach((kind, position) => {
        if (!opcode.takesLiteral && (kind === F32 || kind === F64)) floats.set(args[position], floatKind(kind)!);
      });
    }
  }

  const sections = [AGA_HEADER];
  const section = (title: string, lines: readonly string[]): void => void sections.push([title, ...lines].join("\n  "));
  if (globals.length > 0) {
    const lines = globals.map(({ address, value }) =>
      `@${address}: ${typeof value === "string" ? JSON.stringify(value) : literal(value, floats.get(address))}`
    );
    section("globalMem", lines);
  }
  const declared = events.slice(BUILT_IN_EVENTS.length);
  if (declared.length > 0) section("customEvents", declared.map(({ name, payload }) => `${name}: ${payload}`));
  for (const { event, size, statements } of blocks) {
    const word = closures.has(event) && bodies.get(event) === 1 ? "closure" : "handler";
    const lines = statements.map((statement) => statementText(statement, events));
    section(`${word} for ${events[event].name} with size ${size}`, lines);
  }
  return `${sections.join("\n\n")}\n`;
}
