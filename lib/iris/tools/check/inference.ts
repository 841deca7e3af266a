// The state of one pass over a plugin. There are two. The first ignores annotations, so its types cover every value that
// can occur and what it finds is an error. The second trusts annotations, so what it adds is a warning.
import { clip } from "../../../sandbox/errors.ts";
import type { Meaning } from "../../resolve/meaning.ts";
import type { Reference } from "../../resolve/resolution.ts";
import type { Edition, Expression, Span } from "../../syntax/tree.ts";
import type { Annotations } from "./annotations.ts";
import { checkPresent, checkWhole, strictRemedy } from "./edition2/doubts.ts";
import type { Known } from "./edition2/narrowing.ts";
import type { Findings, Problem } from "./findings.ts";
import { both, Kinds, meets, type Need, StrictNeeds } from "./kinds.ts";
import { asMisfit, quoted } from "./show.ts";
import { type Subject, type Variable, variableOf } from "./subject.ts";
import { ANY, type Argument, isBasic, NEVER, type Region, type Type } from "./types.ts";

/** Keeps walks within walks off the end of the native stack. */
const DEEPEST_FOR_MORE_WORK = 48;
const DEPTH_OF_MORE_WORK = 4;
const CAUGHT_CODES = new Set(["TypeError", "MatchError", "DivisionByZero"]);
const BY_ANNOTATIONS = "going by the annotations, ";

/** The variables of one walk of a function's body. */
export class Frame {
  readonly types = new Map<Variable, Type>();
  /** The questions that the body has put so far, such as `List.is_empty`. */
  readonly asked = new Set<string>();

  constructor(readonly parent?: Frame) {}

  typeOf(variable: Variable): Type {
    return this.types.get(variable) ?? this.parent?.typeOf(variable) ?? ANY;
  }

  /** What a top-level constant asks says nothing of the functions after it. */
  hasAsked(question: string): boolean {
    return this.asked.has(question) || (this.parent?.parent !== undefined && this.parent.hasAsked(question));
  }
}

/** Where a walk is. A function keeps the place of its definition, to be walked again for a call's arguments. */
export interface Place {
  readonly subject: Subject;
  readonly frame: Frame;
  readonly region: Region;
  /** What the tests on the way here have shown. */
  readonly known?: Known;
  /** A test of the program's decides whether this runs. */
  readonly isConditional?: boolean;
  /** Inside a `try`, where a failure may be what the program expects. */
  readonly isCaught?: boolean;
}

/** A problem that is held back until it is known what to make of it. */
export interface Held extends Problem {
  readonly region: Region;
  /** Whether the operation fails, as opposed to being doubtful. */
  readonly fails: boolean;
  readonly isConditional?: boolean;
  /** It is a mistake whichever way the program's tests go. */
  readonly isMisspelling?: boolean;
}

export class Inference {
  readonly globals: Frame = new Frame();
  place!: Place;
  /** The reads of a field that the value may lack. */
  readonly uncertainFields: WeakSet<Expression> = new WeakSet();
  /** How many more characters of source may be walked again. */
  fuel = 0;
  /** What is left for matches whose coverage is hard to work out, in cells of the search. */
  spareEffort = 4_000_000;
  /** Expressions in progress, across such walks. */
  depth = 0;
  /** Shows the editor each type of a variable, and that of an expression on its first walk. */
  observe: ((subject: Expression | Variable, type: Type) => void) | undefined;
  #held: Held[] | undefined;

  constructor(readonly trusting: boolean, readonly annotations: Annotations, readonly findings: Findings) {}

  get edition(): Edition {
    return this.place.subject.edition;
  }

  /** A type for a message, as this edition writes it. */
  quoted(type: Type): string {
    return quoted(type, this.edition);
  }

  /** Some source for a message. */
  textOf({ start, end }: Span): string {
    return `\`${clip(this.place.subject.source.text.slice(start, Math.min(end, start + 200)).replace(/\s+/g, " "))}\``;
  }

  /** Undefined unless it is a name, `Alias.name` or a constructor pattern. */
  meaningOf(reference: Reference): Meaning | undefined {
    return this.place.subject.resolution.meanings.get(reference);
  }

  bind(variable: Variable, type: Type): void {
    this.place.frame.types.set(variable, type);
    this.observe?.(variable, type);
  }

  /** A program that tests what a variable holds may well be right about each branch, so less is assumed from then on. */
  loosen(node: Expression | undefined, looser: (type: Type) => Type): void {
    const variable = node && variableOf(this.meaningOf(node));
    if (variable) this.place.frame.types.set(variable, looser(this.place.frame.typeOf(variable)));
  }

  /** The program asks what kind of value this is. */
  kindTested({ type, node }: Argument): void {
    if (type.kind === "unknown" && type.region.isOpen) type.isTested = true;
    this.loosen(node, () => ANY);
  }

  /** Whether this is a walk for particular arguments, and not the first of that code. */
  get isRepeating(): boolean {
    return this.#held !== undefined;
  }

  at<T>(place: Place, walk: () => T): T {
    const outer = this.place;
    this.place = place;
    const result = walk();
    this.place = outer;
    return result;
  }

  /** Does work beyond the one walk of the source, if it can be afforded. */
  onFuel(characters: number, walk: () => Type): Type | undefined {
    if (characters > this.fuel || this.depth > DEEPEST_FOR_MORE_WORK) return undefined;
    this.fuel -= characters;
    this.depth += DEPTH_OF_MORE_WORK;
    const type = walk();
    this.depth -= DEPTH_OF_MORE_WORK;
    return type;
  }

  /** Walks code that may not run. */
  inBranch<T>(walk: () => T): T {
    return this.at({ ...this.place, region: { isBranch: true, isOpen: true } }, walk);
  }

  /** Walks code that runs only if a test has shown `known`. */
  given<T>(known: Known | undefined, walk: () => T): T {
    return this.at({ ...this.place, known, isConditional: true }, () => this.inBranch(walk));
  }

  /** The rest of the region is reached only if `known` holds. */
  assume(known: Known | undefined): void {
    this.place = { ...this.place, known };
  }

  /** Walks, and gives what was found to the caller instead of reporting it. */
  holding<T>(walk: () => T): { result: T; problems: Held[] } {
    const outer = this.#held;
    const problems: Held[] = this.#held = [];
    const result = walk();
    this.#held = outer;
    return { result, problems };
  }

  release(found: Held): void {
    const { isCaught, isConditional } = this.place;
    let problem = isConditional ? { ...found, isConditional } : found;
    if (isCaught && CAUGHT_CODES.has(found.code) && found.severity !== "note") {
      const message = `${found.message} (\`try\` catches that)`;
      problem = { ...problem, message, fails: false, severity: found.isMisspelling ? "warning" : "note" };
    }
    if (this.#held) this.#held.push(problem);
    else if (this.trusting && problem.fails) {
      this.findings.add({ ...problem, message: BY_ANNOTATIONS + problem.message });
    } else this.findings.add(problem);
  }

  /** The operation here fails whenever it is reached, and so gives no value. */
  fail(code: string, message: string, span: Span, isMisspelling?: boolean): Type {
    const { subject: { source }, region } = this.place;
    const severity = this.trusting ? "warning" : "error";
    this.release({ severity, code, message, source, span, region, fails: true, isMisspelling });
    return NEVER;
  }

  warn(code: string, message: string, span: Span, isMisspelling?: boolean): void {
    const { subject: { source }, region } = this.place;
    if (!this.trusting) return;
    this.release({ severity: "warning", code, message, source, span, region, fails: false, isMisspelling });
  }

  note(code: string, message: string, span: Span): void {
    const { subject: { source }, region } = this.place;
    if (this.trusting) this.release({ severity: "note", code, message, source, span, region, fails: false });
  }

  /** Checks a value against what `user` needs of it, and learns from that if it is a parameter. */
  demand(value: Argument, need: Need, user: string): boolean {
    const { type, span, node } = value;
    const isStrict = this.edition === 2;
    if (!meets(type, need)) {
      const subject = node ? "this is" : "it gets";
      // Where only an annotation says so, it is the annotation that is likely to be wrong.
      const advice = isStrict ? strictRemedy(type, need, user) : this.trusting ? "" : remedy(type, need, user);
      const message = `${user} needs ${need.wanted}, but ${subject} ${asMisfit(type, this.edition)}${advice}`;
      this.fail("TypeError", message, span);
      return false;
    }
    if (isStrict) checkPresent(this, value, `${user} needs ${need.wanted}`);
    if (need === StrictNeeds.int && !checkWhole(this, value, `${user} needs an Int`)) return false;
    if (type.kind === "unknown") {
      this.suppose(type, need);
      if (type.region === this.place.region) type.need = both(type.need, need);
    } else if (type.kind === "union" && this.trusting) {
      const misfit = type.members.find((member) => !isBasic(member, "Unit") && !meets(member, need));
      if (misfit) this.warn("TypeError", `${user} needs ${need.wanted}, but this may be ${this.quoted(misfit)}`, span);
    }
    return true;
  }

  /** Notes what a parameter seems meant to be. That is shown, and never relied on. */
  suppose(type: Type, need: Need): void {
    if (type.kind !== "unknown" || !type.region.isOpen || type.likely === null) return;
    type.likely = both(type.likely, need) ?? null;
  }

  /** The body allows for several kinds of value, so that one use of a parameter says little of it. */
  supposeNothing(type: Type): void {
    if (type.kind === "unknown" && type.region.isOpen) type.likely = null;
  }

  /** The same as `suppose`, where an annotation or a pattern shows a whole type. */
  supposeLike(type: Type, likely: Type, kinds: number): void {
    if (type.kind === "unknown") this.suppose(type, { kinds, wanted: quoted(likely), type: likely });
  }
}

function remedy(type: Type, need: Need, user: string): string {
  if (user === "`+`" && isBasic(type, "String")) return "; join strings with str_concat";
  if (type.kind === "function" && type.params.length > 0) return "; it is still short of arguments";
  if (need.kinds === Kinds.Float && isBasic(type, "Int")) return "; convert it with int_to_float";
  if ((need.kinds & Kinds.String) !== 0 && isBasic(type, "Int")) return "; convert it with int_to_string";
  return need.kinds & Kinds.Int && isBasic(type, "Float64") ? "; convert it with float_to_int or math_round" : "";
}
