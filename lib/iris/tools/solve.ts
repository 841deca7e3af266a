// Finds a function from the `-- test:` comments of a file, and checks it by running it.
import { Call } from "../../sandbox/call.ts";
import { caught, IrisError } from "../../sandbox/errors.ts";
import { Gate, Scope } from "../../sandbox/gate.ts";
import { UNLIMITED } from "../../sandbox/limits.ts";
import { Host, Sandbox } from "../../sandbox/sandbox.ts";
import { SourceFile } from "../../sandbox/source.ts";
import { closureOf } from "../engine/code/linearize.ts";
import { evaluate } from "../engine/interpreter/fiber.ts";
import { PRIMITIVES } from "../guest/primitives.ts";
import { literalValue } from "../lower/lowering.ts";
import { lowerModule } from "../lower/module.ts";
import { isSame } from "../reflect/evolve/data.ts";
import { DEFAULT_GENERATIONS, type Example, search, type SearchOptions } from "../reflect/evolve/search.ts";
import { tokenize } from "../syntax/lexer.ts";
import { parseExpression, parseModule } from "../syntax/parser.ts";
import { KEYWORDS } from "../syntax/token.ts";
import type { Expression } from "../syntax/tree.ts";
import { asList, copyItems } from "../values/list.ts";
import { show } from "../values/show.ts";
import { isTuple, type Value } from "../values/value.ts";

export { DEFAULT_GENERATIONS };

const TEST_COMMENT = /^([ \t]*--[ \t]*test:)(.*)$/gm;
const FORM = "write a case as `-- test: (1, 2) -> 3`";

export interface Solution {
  readonly definition: string;
  readonly cases: number;
  /** A line for each case that it gets wrong. */
  readonly misses: readonly string[];
}

interface WrittenCase {
  readonly line: number;
  readonly inputs: Value;
  readonly expected: Value;
}

function literalOf(expression: Expression): Value {
  if (expression.kind === "tuple") return expression.items.map(literalOf);
  if (expression.kind === "unit" || ("value" in expression)) return literalValue(expression);
  throw new IrisError("SyntaxError", "a case holds only literals and tuples of them");
}

function parseCase(text: string): [inputs: Value, expected: Value] {
  const arrow = tokenize(new SourceFile("", text), 1).tokens.find(({ kind }) => kind === "->");
  if (arrow === undefined) throw new IrisError("SyntaxError", "this case has no `->`");
  const read = (part: string): Value => literalOf(parseExpression(new SourceFile("", part)));
  return [read(text.slice(0, arrow.start)), read(text.slice(arrow.end))];
}

function casesIn(source: SourceFile): WrittenCase[] {
  const cases = [...source.text.matchAll(TEST_COMMENT)].map(({ 1: marker, 2: text, index }) => {
    const parsed = caught(() => parseCase(text));
    if (parsed instanceof IrisError) {
      throw source.error("SyntaxError", `${parsed.message}; ${FORM}`, index + marker.length);
    }
    return { line: source.position(index).line, inputs: parsed[0], expected: parsed[1] };
  });
  if (cases.length === 0) throw new IrisError("SyntaxError", `${source.name} has no cases; ${FORM}`);
  return cases;
}

/** Tuples of one length are several inputs. If their lengths differ, each is one list. */
function examplesOf(cases: readonly WrittenCase[]): Example[] {
  const lengths = new Set(cases.map(({ inputs }) => asList(inputs)?.length));
  return cases.map(({ inputs, expected }) => ({
    inputs: lengths.size === 1 && isTuple(inputs) ? inputs : [inputs],
    expected,
  }));
}

function plainLists(call: Call, value: Value): Value {
  const list = asList(value);
  return list === undefined ? value : copyItems(call, list).map((item) => plainLists(call, item));
}

export const isFunctionName = (name: string): boolean =>
  /^[a-z_]\w*$/.test(name) && name !== "_" && !(KEYWORDS as readonly string[]).includes(name);

export function solve(source: SourceFile, options: SearchOptions): Solution {
  const cases = casesIn(source);
  const examples = examplesOf(cases);
  const sandbox = new Sandbox(new Host("interpreter", UNLIMITED), new Gate(), source.name);
  // The generations bound the work.
  const call = new Call(sandbox, UNLIMITED, undefined, false);
  // A call that cannot wait never yields.
  const definition = search(call, examples, options).next().value!;

  const origin = {
    source: new SourceFile(options.name, definition),
    scope: Scope.UNRESTRICTED,
    primitives: PRIMITIVES,
  };
  const [binding] = lowerModule(parseModule(origin.source), { origin, imports: [] }).bindings;
  const faultOn = ({ inputs, expected }: Example): string | undefined => {
    const fault = caught(() => {
      const actual = evaluate(call, closureOf(binding), [...inputs]) as Value;
      return isSame(plainLists(call, actual), plainLists(call, expected)) ? undefined : `gives ${show(call, actual)}`;
    });
    return fault instanceof IrisError ? `fails with ${fault.code}` : fault;
  };
  const misses = cases.flatMap(({ line, inputs, expected }, index) => {
    const fault = faultOn(examples[index]);
    return fault ? `${source.name}:${line}: ${show(call, inputs)} ${fault}, not ${show(call, expected)}` : [];
  });
  return { definition, cases: cases.length, misses };
}
