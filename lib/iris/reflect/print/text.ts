// Pieces of IRIS source, which know when they need parentheses or lines of their own.
import { IrisError } from "../../../sandbox/errors.ts";

const WIDTH = 80;
/** Below the parser's own limit, since one level here can be two there. */
const DEEPEST = 120;

/** How tightly a piece holds together. Binary operators lie between Open and Unary. */
export const Level = {
  Open: 0,
  Or: 1,
  And: 2,
  Comparison: 3,
  Default: 4,
  Sum: 5,
  Product: 6,
  Unary: 7,
  Call: 8,
  Atom: 9,
} as const;

export interface Text {
  readonly text: string;
  readonly level: number;
  readonly depth: number;
  readonly hasLines: boolean;
  /** Set for what an `else` can continue without nesting. */
  readonly isIf?: boolean;
}

export const unprintable = (reason: string): IrisError =>
  new IrisError("TypeError", `the program cannot be written as source: ${reason}`);

export const word = (text: string, level: number = Level.Atom): Text => ({ text, level, depth: 0, hasLines: false });

/** A piece made of `parts`. */
export function made(text: string, level: number, parts: readonly Text[], breaksLines = false): Text {
  const depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
  if (depth > DEEPEST) throw unprintable(`its branches and functions nest more than ${DEEPEST} deep`);
  return { text, level, depth, hasLines: breaksLines || parts.some((part) => part.hasLines) };
}

export const indented = ({ text, hasLines }: Text): string => hasLines ? text.replaceAll("\n", "\n  ") : text;

export const atLeast = (level: number, piece: Text): string =>
  piece.level >= level ? piece.text : `(${indented(piece)})`;

export const isLong = (...parts: Text[]): boolean =>
  parts.some((part) => part.hasLines) || parts.reduce((sum, part) => sum + part.text.length, 0) > WIDTH;

/** What follows `=`, `->`, `then` or `else`: on the same line if it is short. */
export const hanging = (piece: Text): string => isLong(piece) ? `\n  ${indented(piece)}` : ` ${piece.text}`;

export function call(callee: Text | string, args: readonly Text[]): Text {
  const head = typeof callee === "string" ? word(callee) : callee;
  if (args.length === 0) return head;
  return made([head, ...args].map((part) => atLeast(Level.Atom, part)).join(" "), Level.Call, [head, ...args]);
}

export function binary(left: Text, operator: string, level: number, right: Text): Text {
  const leftLevel = level === Level.Comparison ? level + 1 : level;
  return made(`${atLeast(leftLevel, left)} ${operator} ${atLeast(level + 1, right)}`, level, [left, right]);
}

export function tuple(items: readonly Text[]): Text {
  return made(`(${items.map(indented).join(", ")}${items.length === 1 ? "," : ""})`, Level.Atom, items);
}

export function struct(names: readonly string[], items: readonly Text[]): Text {
  return made(`{ ${items.map((item, index) => `${names[index]} = ${indented(item)}`).join(", ")} }`, Level.Atom, items);
}

export function access(target: Text, key: string | number): Text {
  // `1.0` would be a float.
  const text = /^\d/.test(target.text) ? `(${target.text})` : atLeast(Level.Atom, target);
  return made(`${text}.${key}`, Level.Atom, [target]);
}

export function lambda(parameters: readonly string[], body: Text): Text {
  return made(`\\${parameters.join(" ")} ->${hanging(body)}`, Level.Open, [body], isLong(body));
}

export function conditional(condition: Text, whenTrue: Text, whenFalse: Text): Text {
  const breaks = isLong(condition, whenTrue, whenFalse);
  const rest = whenFalse.isIf ? ` ${whenFalse.text}` : hanging(whenFalse);
  const text = `if ${atLeast(Level.Or, condition)} then${hanging(whenTrue)}${breaks ? "\n" : " "}else${rest}`;
  const last = whenFalse.isIf ? { ...whenFalse, depth: whenFalse.depth - 1 } : whenFalse;
  return { ...made(text, Level.Open, [condition, whenTrue, last], breaks), isIf: true };
}

export interface Arm {
  readonly pattern: string;
  readonly guard: Text | undefined;
  readonly body: Text;
}

export function match(subject: Text, arms: readonly Arm[]): Text {
  const lines = arms.map(({ pattern, guard, body }, index) => {
    // A match at the end of an arm would take the arms that follow.
    const isClosed = index === arms.length - 1 || body.level > Level.Open || !body.text.includes("match ");
    const closed = isClosed ? body : { ...body, text: atLeast(Level.Atom, body) };
    return `\n| ${pattern}${guard ? ` when ${atLeast(Level.Or, guard)}` : ""} ->${hanging(closed)}`;
  });
  const parts = [subject, ...arms.flatMap(({ guard, body }) => guard ? [guard, body] : [body])];
  return made(`match ${atLeast(Level.Or, subject)} with${lines.join("")}`, Level.Open, parts, true);
}

/** Each definition is its head, such as `x` or `rec f a`, and its body. */
export function definitions(group: readonly (readonly [string, Text])[]): string {
  return `let ${group.map(([head, body]) => `${head} =${hanging(body)}`).join("\nand ")}`;
}

export function letBlock(groups: readonly (readonly (readonly [string, Text])[])[], result: Text): Text {
  if (groups.length === 0) return result;
  const text = groups.map((group) => `${definitions(group)} in\n`).join("") + result.text;
  return made(text, Level.Open, [...groups.flat().map(([, body]) => body), result], true);
}
