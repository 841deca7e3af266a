// Finds a function from the `-- test:` comments of a file, and checks it by running it.
import { closureOf } from "../iris/engine/code/linearize.ts";
import { evaluate } from "../iris/engine/interpreter/fiber.ts";
import { PRIMITIVES } from "../iris/guest/primitives.ts";
import { literalValue } from "../iris/lower/lowering.ts";
import { lowerModule } from "../iris/lower/module.ts";
import { isSame } from "../iris/reflect/evolve/data.ts";
import { type Example, search, type SearchOptions } from "../iris/reflect/evolve/search.ts";
import { tokenize } from "../iris/syntax/lexer.ts";
import { parseExpression, parseModule } from "../iris/syntax/parser.ts";
import type { Expression } from "../iris/syntax/tree.ts";
import { asList, copyItems } from "../iris/values/list.ts";
import { show } from "../iris/values/show.ts";
import { isTuple, type Value } from "../iris/values/value.ts";
import { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { Gate, Scope } from "../sandbox/gate.ts";
import { UNLIMITED } from "../sandbox/limits.ts";
import { Host, Sandbox } from "../sandbox/sandbox.ts";
import { SourceFile } from "../sandbox/source.ts";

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
  const arrow = tokenize(new SourceFile("", text)).tokens.find(({ kind }) => kind === "->");
  if (arrow === undefined) throw new IrisError("SyntaxError", "this case has no `->`");
  const read = (part: string): Value => literalOf(parseExpression(new SourceFile("", part)));
  return [read(text.slice(0, arrow.start)), read(text.slice(arrow.end))];
}

function casesIn(source: SourceFile): WrittenCase[] {
  const cases = [...source.text.matchAll(TEST_COMMENT)].map(({ 1: marker, 2: text, index }) => {
    try {
      const [inputs, expected] = parseCase(text);
      return { line: source.position(index).line, inputs, expected };
    } catch (error) {
      if (!(error instanceof IrisError)) throw error;
      throw source.error("SyntaxError", `${error.message}; ${FORM}`, index + marker.length);
    }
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
    try {
      const actual = evaluate(call, closureOf(binding), [...inputs]) as Value;
      return isSame(plainLists(call, actual), plainLists(call, expected)) ? undefined : `gives ${show(call, actual)}`;
    } catch (error) {
      if (!(error instanceof IrisError)) throw error;
      return `fails with ${error.code}`;
    }
  };
  const misses = cases.flatMap(({ line, inputs, expected }, index) => {
    const fault = faultOn(examples[index]);
    return fault ? `${source.name}:${line}: ${show(call, inputs)} ${fault}, not ${show(call, expected)}` : [];
  });
  return { definition, cases: cases.length, misses };
}
