import { SourceFile } from "../sandbox/source.ts";
import { Lexer } from "./lexer.ts";
import { TypeParser } from "./operand-parser.ts";
import type { Signature, TypeTable } from "./types.ts";
import { Op } from "./words.ts";

/** Each instruction's type; its inverse has the two sides exchanged. The operand, if any, has the type `?a`. */
const RULES: Readonly<Record<number, string>> = {
  [Op.ID]: "?a <-> ?a",
  [Op.ZEROI]: "?a <-> 0 + ?a",
  [Op.SWAPS]: "?a + ?b <-> ?b + ?a",
  [Op.ASSRS]: "(?a + ?b) + ?c <-> ?a + (?b + ?c)",
  [Op.UNITI]: "?a <-> 1 * ?a",
  [Op.SWAPP]: "?a * ?b <-> ?b * ?a",
  [Op.ASSRP]: "(?a * ?b) * ?c <-> ?a * (?b * ?c)",
  [Op.DIST]: "(?a + ?b) * ?c <-> ?a * ?c + ?b * ?c",
  [Op.EXPN]: "0 <-> -?a + ?a",
  [Op.EXPF]: "1 <-> 1/?a * ?a",
  [Op.READ]: "?a <-> ?b * ?a",
  [Op.SUMS]: "?a + ?b <-> ?a + ?b",
  [Op.PRODS]: "?a * ?b <-> ?a * ?b",
};

/** Gives the signature of an instruction family, in the types of one program. */
export function rulesFor(types: TypeTable): (family: number) => Signature {
  const parsed: Signature[] = [];
  return (family) => parsed[family] ??= new TypeParser(new Lexer(new SourceFile("", RULES[family])), types).signature();
}
