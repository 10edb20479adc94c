// The small changes that are made to a source file, one at a time, and the marks that show which test reaches them.
import { parseAst } from "vitest/node";

const ARITHMETIC = { "+": "-", "-": "+", "*": "/", "/": "*", "%": "*", "**": "*" };
const ASSIGNMENTS = { "+=": "-=", "-=": "+=", "*=": "/=", "/=": "*=" };
const BOUNDARIES = { "<": "<=", "<=": "<", ">": ">=", ">=": ">" };
const OPPOSITES = { "<": ">=", "<=": ">", ">": "<=", ">=": "<", "===": "!==", "!==": "===" };
const LOGIC = { "&&": "||", "||": "&&", "&&=": "||=", "||=": "&&=" };
const METHODS = { min: "max", max: "min", floor: "ceil", ceil: "floor", sin: "cos", cos: "sin" };
const QUANTIFIERS = { some: "every", every: "some" };
const DROPPED = ["abs", "sqrt", "round", "sign", "exp", "log"];

/** Small whole numbers grow by one, and all others by 2 %. */
function nudged(value) {
  if (!Number.isInteger(value)) return Number((1.02 * value).toPrecision(12));
  return Math.max(value + 1, Math.round(1.02 * value));
}

/** Calls `visit` on each node that is evaluated, with its ancestors, nearest first. */
function walk(node, visit, ancestors = []) {
  visit(node, ancestors);
  for (const [key, value] of Object.entries(node)) {
    if (/^(type[A-Z]|returnType)/.test(key) || (key === "key" && !node.computed)) continue;
    for (const child of [value].flat()) {
      if (child?.type && !/^TS(Interface|TypeAlias|Declare)/.test(child.type)) walk(child, visit, [node, ...ancestors]);
    }
  }
}

/** Gives [mutator, new text of the node]. */
function* changesOf(node, [parent], textOf) {
  const { type, operator, left, right, callee } = node;
  const joinedBy = (other) => `(${textOf(left)}) ${other} (${textOf(right)})`;
  if (type === "Literal" && typeof node.value === "number") yield ["number", `${nudged(node.value)}`];
  if (type === "UnaryExpression" && operator === "-") yield ["arithmetic", textOf(node.argument)];
  if (type === "AssignmentExpression" && ASSIGNMENTS[operator]) yield ["arithmetic", joinedBy(ASSIGNMENTS[operator])];
  if (type === "BinaryExpression") {
    if (ARITHMETIC[operator]) yield ["arithmetic", joinedBy(ARITHMETIC[operator])];
    if (OPPOSITES[operator] && parent.test !== node) yield ["condition", joinedBy(OPPOSITES[operator])];
    // One step past the end of a typed array changes nothing.
    if (BOUNDARIES[operator] && parent.type !== "ForStatement") yield ["boundary", joinedBy(BOUNDARIES[operator])];
  }
  if (LOGIC[operator]) yield ["condition", joinedBy(LOGIC[operator])];
  if (parent?.test === node && /^(If|Conditional)/.test(parent.type)) {
    yield ["condition", "true"];
    yield ["condition", "false"];
  }
  if (type === "CallExpression" && callee.type === "MemberExpression") {
    const { object, property } = callee;
    const isMath = object.name === "Math";
    const other = (isMath ? METHODS : QUANTIFIERS)[property.name];
    const given = node.arguments.map(textOf).join(", ");
    if (typeof other === "string")
      yield ["function", `${textOf(object)}${callee.optional ? "?" : ""}.${other}(${given})`];
    if (isMath && DROPPED.includes(property.name)) yield ["function", given];
  }
}

const isWording = ({ type }) => type === "TemplateLiteral" || type === "ThrowStatement";
const isJoinedText = ({ operator, left, right }) =>
  operator === "+" && [left, right].some((side) => typeof side.value === "string" || isWording(side));

/** Whether a statement declares constants that only the file's own functions use. */
function isPrivate(statement, { body }, textOf) {
  if (statement?.type !== "VariableDeclaration") return false;
  const names = statement.declarations.flatMap(({ id }) => textOf(id).match(/\w+/g));
  const others = body.filter((other) => other !== statement && (other.declaration ?? other).declarations);
  return !others.some((other) => names.some((name) => textOf(other).includes(name)));
}

/** Each mutant replaces the text from `start` to `end`. The wording of messages is left alone. */
export function mutantsOf(source) {
  const textOf = ({ start, end }) => source.slice(start, end);
  const [mutants, loops] = [[], []];
  const program = parseAst(source, { lang: "ts" });
  walk(program, (node, ancestors) => {
    if (/^(For|While|DoWhile)Statement/.test(node.type) && node.test) loops.push(node.test);
    if ([node, ...ancestors].some(isWording) || isJoinedText(node)) return;
    for (const [mutator, text] of changesOf(node, ancestors, textOf)) {
      const { start, end } = node;
      const isPrivateConstant = isPrivate(ancestors.at(-2), program, textOf);
      mutants.push({ start, end, mutator, text, was: textOf(node), isPrivateConstant });
    }
  });
  return { mutants, loops };
}

/** Puts `(call, …)` around each of some expressions, which may be nested. */
function withCalls(source, calls) {
  const insertions = calls
    .flatMap(({ start, end, call }) => [
      { at: start, text: `(${call}, `, order: -end },
      { at: end, text: ")", order: Number.NEGATIVE_INFINITY },
    ])
    .sort((a, b) => a.at - b.at || a.order - b.order);
  const pieces = insertions.map(({ at, text }, i) => source.slice(insertions[i - 1]?.at ?? 0, at) + text);
  return pieces.join("") + source.slice(insertions.at(-1)?.at ?? 0);
}

/** The source, unchanged but for setting `reached[id]` at each mutant's place. */
export function markedSource(source, mutants) {
  return withCalls(
    source,
    mutants.map(({ start, end, id }) => ({ start, end, call: `probe.reached[${id}] = 1` })),
  );
}

/** The source with one change. Its loops call `probe.turn()`, so that an endless one can be ended. */
export function mutatedSource(source, loops, { start, end, text }) {
  const shifted = (at) => (at >= end ? at + text.length + 2 - (end - start) : at);
  const calls = loops
    .filter((loop) => (loop.start <= start ? loop.end <= start || loop.end >= end : loop.start >= end))
    .map((loop) => ({ start: shifted(loop.start), end: shifted(loop.end), call: "probe.turn()" }));
  return withCalls(`${source.slice(0, start)}(${text})${source.slice(end)}`, calls);
}
