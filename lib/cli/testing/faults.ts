// How a test's faults look.
import { contrasted } from "../../sandbox/contrast.ts";
import { formatDiagnostic, printable } from "../report.ts";
import { counted, type Style } from "../terminal.ts";
import type { Fault } from "./suite.ts";

const LONGEST_VALUE = 400;
const MISSING_HOST_FUNCTION = /^(the host offers no function `(\w+)`).*/s;

export function formatFault(fault: Fault, style: Style): string {
  if ("moreFailures" in fault) return `… and ${counted(fault.moreFailures, "more failed assertion")}`;
  if ("code" in fault) {
    const { code, trace, sourceLine, length } = fault;
    const message = fault.message.replace(MISSING_HOST_FUNCTION, "$1; define `mock_$2` in the test file");
    return formatDiagnostic({ code, message, trace, sourceLine, length }, style);
  }
  const { label, relation, frame, sourceLine } = fault;
  const [actual, expected] = contrasted(fault.actual, fault.expected, LONGEST_VALUE).map(printable);
  return [
    formatDiagnostic({ code: "TestFailure", message: label, trace: [frame], sourceLine }, style),
    `    actual: ${style.red(actual)}`,
    `  expected: ${style.green(relation + expected)}`,
  ].join("\n");
}
