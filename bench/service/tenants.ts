// The thousand plugins of the service benchmark. Each has a source of its own, so none shares another's code.
export const TENANTS = 1000;
const ONE_HOSTILE_IN = 10;

const HEADER = "edition 2\nval stock : String -> Int\nval hang : Unit -> Int\n";

const HOSTILE: readonly string[] = [
  "let rec spin n = spin (n + 1) let main order = spin 0",
  "let rec grow kept = grow [kept, List.range 0 100 |> List.map (\\n -> { n })] let main order = grow []",
  "let main order = hang ()",
  "let rec churn n = churn (n + List.length (List.range 0 1000 |> List.map (\\i -> [i]))) let main order = churn 0",
  "let main order = let kept = List.range 0 30000 |> List.map (\\n -> [n, n]) in hang () + List.length kept",
];

export const isHostile = (tenant: number): boolean => tenant % ONE_HOSTILE_IN === 0;

export const ORDER = {
  lines: Array.from({ length: 20 }, (_, index) => ({ sku: `sku-${index}`, cents: 250, count: 2 })),
};
export const STOCK = 7;

export const expectedAnswer = (tenant: number): unknown => ({ total: 10_000 + tenant, inStock: STOCK });

export function sourceOf(tenant: number, revision: number, withHostile: boolean): string {
  const body = withHostile && isHostile(tenant) ? HOSTILE[tenant / ONE_HOSTILE_IN % HOSTILE.length] : `let main order =
    let total = order.lines |> List.map (\\line -> line.cents * line.count) |> List.sum in
    { total = total + ${tenant}, inStock = stock order.lines[0].sku }`;
  return `${HEADER}let revision = "${tenant}.${revision}"\n${body}`;
}
