// HTML in which every inserted value is text, unless it was made here.

class Markup {
  constructor(readonly source: string) {}
}

export type Html = Markup;
type Part = string | number | false | Markup | Part[];

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(sourceOf).join("\n");
  return part === false ? "" : String(part).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function html(literals: TemplateStringsArray, ...parts: Part[]): Html {
  return new Markup(literals.reduce((all, literal, i) => all + sourceOf(parts[i - 1]) + literal));
}
