export const LANGUAGES = {
  iris: { title: "IRIS", entry: "main", comment: "--" },
  iv: { title: "Ivy", entry: "::main", comment: "//" },
  aga: { title: "Alan graphcode", entry: "_start", comment: undefined },
  rev: { title: "Reversible machine", entry: "main", comment: "//" },
} as const;

export type Language = keyof typeof LANGUAGES;

/** All that is saved, and all that a link carries. */
export interface Program {
  readonly title: string;
  readonly language: Language;
  readonly source: string;
  /** A JSON value for each argument. */
  readonly input: string;
  /** Empty for the language's own entry point. */
  readonly entry: string;
  readonly reverse: boolean;
}

export const INPUT_FILE = "input.json";
export const sourceFileOf = (language: Language): string => `main.${language}`;

const LONGEST_TITLE = 60;

/** Throws unless `json` holds a program. */
export function parseProgram(json: string): Program {
  const { title, language, source, input, entry, reverse } = JSON.parse(json);
  const areTexts = [title, language, source, input, entry].every((field) => typeof field === "string");
  if (!areTexts || !Object.hasOwn(LANGUAGES, language)) throw new TypeError("this is not a program");
  return { title: title.slice(0, LONGEST_TITLE), language, source, input, entry, reverse: reverse === true };
}
