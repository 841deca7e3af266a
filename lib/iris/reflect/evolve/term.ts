import type { Text } from "../print/text.ts";
import type { Datum, Kind } from "./data.ts";

/** The inputs of one case, and after them the variables of a lambda. */
export type Environment = Datum[];

/** A way to make a term of others. Variables and constants have no parameters. */
export interface Operator {
  readonly parameters: readonly Kind[];
  readonly kind: Kind;
  /** What it adds to a term's size. */
  readonly cost: number;
  /** Whether the order of its two arguments makes no difference. */
  readonly commutes?: boolean;
  /** Whether it can succeed though an argument has failed, as `if` can. */
  readonly isLazy?: boolean;
  readonly isConstant?: boolean;
  run(environment: Environment, a: Datum, b: Datum, c: Datum): Datum;
  write(args: Text[]): Text;
}

export interface Term {
  readonly operator: Operator;
  readonly args: readonly Term[];
  readonly size: number;
}

export function term(operator: Operator, ...args: Term[]): Term {
  return { operator, args, size: args.reduce((sum, arg) => sum + arg.size, operator.cost) };
}

export function apply(operator: Operator, environment: Environment, a: Datum, b: Datum, c: Datum): Datum {
  const count = operator.isLazy ? 1 : operator.parameters.length;
  const hasFailed = (count > 0 && a === undefined) || (count > 1 && b === undefined) || (count > 2 && c === undefined);
  return hasFailed ? undefined : operator.run(environment, a, b, c);
}

/** Terms are small, so this may recurse. */
export function evaluate({ operator, args }: Term, environment: Environment): Datum {
  const a = args.length > 0 ? evaluate(args[0], environment) : undefined;
  const b = args.length > 1 ? evaluate(args[1], environment) : undefined;
  return apply(operator, environment, a, b, args.length > 2 ? evaluate(args[2], environment) : undefined);
}

export const write = ({ operator, args }: Term): Text => operator.write(args.map(write));

export function mentions({ operator, args }: Term, wanted: Operator): boolean {
  return operator === wanted || args.some((arg) => mentions(arg, wanted));
}
