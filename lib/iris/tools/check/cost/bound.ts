// Orders of growth: sums of products of sizes. Constant factors are dropped, so the empty sum is constant time.

/** The size of a parameter: the value of an Int, the length of a list or a String, the nodes of a constructed value. */
export interface Size {
  readonly name: string;
  /** Marks a size that cannot be told, and says why. */
  readonly unknown?: string;
  /** The sizes of those of its fields that the code reads. Each is no larger than the whole. */
  readonly fields?: Map<number | string, Size>;
}

/** The sizes of its fields, and of theirs. */
export function fieldsWithin({ fields }: Size): Size[] {
  return [...fields?.values() ?? []].flatMap((field) => [field, ...fieldsWithin(field)]);
}

/** `size^degree * log(size)^logs`. An infinite degree is exponential growth. */
export interface Factor {
  readonly size: Size;
  readonly degree: number;
  readonly logs: number;
}

export type Term = readonly Factor[];
export type Bound = readonly Term[];

const MOST_TERMS = 8;
const MOST_FACTORS = 8;
const HIGHEST_DEGREE = 16;

export const CONSTANT: Bound = [];
export const growth = (size: Size, degree = 1, logs = 0): Bound => [[{ size, degree, logs }]];
export const unknownBound = (why: string): Bound => growth({ name: "?", unknown: why });

const TOO_INVOLVED = unknownBound("its bound has too many parts");

export function whyUnknown(bound: Bound): string | undefined {
  for (const term of bound) for (const { size } of term) if (size.unknown) return size.unknown;
  return undefined;
}

export const mentions = (bound: Bound, size: Size): boolean =>
  bound.some((term) => term.some((factor) => factor.size === size));

export function grows(a: Pick<Factor, "degree" | "logs">, than: Pick<Factor, "degree" | "logs">): boolean {
  return a.degree > than.degree || (a.degree === than.degree && a.logs > than.logs);
}

export function covers(larger: Term, smaller: Term): boolean {
  return smaller.every((factor) => larger.some((other) => other.size === factor.size && !grows(factor, other)));
}

export function sum(a: Bound, b: Bound): Bound {
  if (b.length === 0 || a === b || whyUnknown(a)) return a;
  if (a.length === 0 || whyUnknown(b)) return b;
  const added = b.filter((term) => !a.some((other) => covers(other, term)));
  const terms = [...a.filter((term) => !added.some((other) => covers(other, term))), ...added];
  return terms.length > MOST_TERMS ? TOO_INVOLVED : terms;
}

function termProduct(a: Term, b: Term): Bound {
  const term = [...a];
  for (const factor of b) {
    const index = term.findIndex(({ size }) => size === factor.size);
    if (index < 0) term.push(factor);
    else term[index] = { ...factor, degree: factor.degree + term[index].degree, logs: factor.logs + term[index].logs };
  }
  const isWild = ({ degree, logs }: Factor): boolean =>
    logs > HIGHEST_DEGREE || (degree > HIGHEST_DEGREE && degree < Infinity);
  return term.length > MOST_FACTORS || term.some(isWild) ? TOO_INVOLVED : [term];
}

export function product(a: Bound, b: Bound): Bound {
  if (b.length === 0 || whyUnknown(a)) return a;
  if (a.length === 0 || whyUnknown(b)) return b;
  return a.flatMap((left) => b.map((right) => termProduct(left, right))).reduce(sum);
}

/** `bound^degree * log(bound)^logs`. */
export function raised(bound: Bound, degree: number, logs: number): Bound {
  if (bound.length === 0 || whyUnknown(bound)) return bound;
  const ofEachSize = (degree: number, logs: number): Bound =>
    bound.flat().map(({ size }) => growth(size, degree, logs)).reduce(sum);
  if (degree === Infinity) {
    const isSimple = bound.length === 1 && bound[0].length === 1 && bound[0][0].degree === 1 && bound[0][0].logs === 0;
    return isSimple ? ofEachSize(degree, 0) : TOO_INVOLVED;
  }
  let result = logs > 0 ? ofEachSize(0, logs) : CONSTANT;
  for (let power = 0; power < degree; power++) result = product(result, bound);
  return result;
}

export function substituted(bound: Bound, sizes: ReadonlyMap<Size, Bound>): Bound {
  const ofFactor = (factor: Factor): Bound => {
    const replacement = sizes.get(factor.size);
    return replacement ? raised(replacement, factor.degree, factor.logs) : [[factor]];
  };
  return bound.map((term) => term.map(ofFactor).reduce(product, CONSTANT)).reduce(sum, CONSTANT);
}

function showFactor({ size: { name }, degree, logs }: Factor): string {
  if (degree === Infinity) return `2^${name}`;
  const power = (base: string, exponent: number): string[] =>
    exponent === 0 ? [] : [exponent === 1 ? base : `${base}^${exponent}`];
  return [...power(name, degree), ...power(`log(${name})`, logs)].join(" * ");
}

/** As an annotation would say it, where one can. */
export function showBound(bound: Bound): string {
  const annotations = bound.map(([{ size, degree, logs }, ...others]) => {
    if (others.length > 0 || degree === Infinity || logs > (degree === 1 ? 1 : 0)) return undefined;
    return degree > 1 ? `Polynomial(${size.name}, ${degree})` : `${logs > 0 ? "NLogN" : "Linear"}(${size.name})`;
  });
  if (bound.length === 0) return "Const";
  if (annotations.includes(undefined)) return bound.map((term) => term.map(showFactor).join(" * ")).join(" + ");
  return annotations.reduce((left, right) => `Sum(${left}, ${right})`)!;
}
