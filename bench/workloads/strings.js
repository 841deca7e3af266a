const line = (i) => "item-" + i + (i % 3 === 0 ? ";\n" : ", ");

export function main(count) {
  let text = "";
  for (let i = 0; i < count; i++) text += line(i);
  let digits = 0;
  for (let i = 0; i < text.length; i++) {
    const c = text.charCodeAt(i);
    if (c >= 48 && c <= 57) digits += c - 48;
  }
  return digits;
}
