const QUOTE = 0x22, COMMA = 0x2c, LF = 0x0a, CR = 0x0d;

function parseRows(text) {
  const rows = [];
  for (let at = 0; at < text.length;) {
    const row = [];
    let unit;
    do {
      const start = at;
      if (text.charCodeAt(at) === QUOTE) {
        do {
          at = text.indexOf('"', at + 1) + 1;
          if (at === 0) throw new Error("a quote is never closed");
        } while (text.charCodeAt(at) === QUOTE);
        row.push(text.slice(start + 1, at - 1).replaceAll('""', '"'));
      } else {
        while (at < text.length && (unit = text.charCodeAt(at)) !== COMMA && unit !== LF && unit !== CR) at++;
        row.push(text.slice(start, at));
      }
    } while ((unit = text.charCodeAt(at++)) === COMMA);
    if (unit === CR && text.charCodeAt(at) === LF) at++;
    rows.push(row);
  }
  return rows;
}

function parse(text) {
  const [names, ...rows] = parseRows(text);
  return rows.map((row) => {
    if (row.length !== names.length) throw new Error("a row does not fit the header");
    const record = {};
    for (let index = 0; index < names.length; index++) record[names[index]] = row[index];
    return record;
  });
}

function field(value) {
  const text = String(value);
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function stringify(records) {
  const names = Object.keys(records[0]);
  const lines = records.map((record) => names.map((name) => field(record[name])).join(","));
  return `${names.map(field).join(",")}\r\n${lines.join("\r\n")}\r\n`;
}

const line = (row) => ({ id: row.id, note: row.note.trim(), due: Number(row.quantity) * Number(row.cents) });

export const main = (text) => stringify(parse(text).filter((row) => row.status !== "cancelled").map(line));
