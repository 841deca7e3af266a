// Small programs with their findings marked. `--- title` starts a case. A comment line with carets marks a finding at
// those columns of the code above it: `--  ^^^ severity Code: words of the message`. One in the first two columns is
// written `--< severity …`.
import { readFileSync } from "node:fs";

const MARK = /^--(?:<| *(\^+)) (error|warning|note) (\w+): (.*)$/;

export function readCases(path) {
  return readFileSync(path, "utf8").split(/^--- /m).slice(1).map((chunk) => {
    const [title, ...lines] = chunk.split("\n");
    let line = 0;
    const marks = lines.flatMap((text, index) => {
      const [found, carets, severity, code, words] = MARK.exec(text) ?? [];
      if (!found) line = index + 1;
      return found ? [{ line, column: carets ? text.indexOf("^") + 1 : 1, severity, code, words }] : [];
    });
    return { title, source: lines.join("\n"), marks };
  });
}
