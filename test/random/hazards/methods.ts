/** Writes the uses of a place that only its own kind of type has, with other code inside where that can run. */
import { binding, type Choices, callback, disturbing, LONG, loop, unwrap, using, value } from "./actions.js";
import { hasMethods, made, patternName } from "./definitions.js";
import { block, type Place, type Scope } from "./draft.js";
import { hasEquality, isOrdered, type Type } from "./types.js";

/** A small index, or one that is out of any range. */
function offset({ draft: { rng } }: Scope): string {
  return rng.chance(0.6) ? "draw(3)" : rng.pick(["-1", "int.min", "int.max", "i64.min", "i64.max", "(i64(1) << 32)"]);
}

function arrayMethods(scope: Scope, xs: string, type: Type, element: Type): Choices {
  const item = () => value(scope, element);
  const toss = () => "draw(3) > 0";
  const index = () => disturbing(scope, scope.draft.rng.pick(["0", `${xs}.len - 1`, `${xs}.len / 2`, offset(scope)]));
  const unlessEmpty = (statement: () => string) => () => `if ${xs}.len > 0: ${block(statement())}`;
  return [
    () => `${xs}.push(${item()});`,
    `for _ in 0..9: ${xs}.push(${made(element)});`,
    () => `if ${xs}.len < ${LONG}: ${xs}.extend(${value(scope, type)});`,
    `println ${xs}.pop(), ${xs}.last();`,
    `${xs}.clear();`,
    `${xs}.reverse();`,
    `${xs}.reserve(${xs}.len * 3 + 9);`,
    `rand.Rng(fuel).shuffle(${xs});`,
    unlessEmpty(() => `${xs}.insert(${index()}, ${item()});`),
    unlessEmpty(() => `println ${xs}.remove(${index()});`),
    unlessEmpty(() => `${xs}[${index()}] = ${item()};`),
    unlessEmpty(() => `println ${xs}[${index()}], ${xs}[${index()}..];`),
    () => loop(scope, xs, element),
    () => {
      const at = scope.draft.name("v");
      const body = block(`if draw(4) == 0 and spend(): ${using(scope)}`, `println ${xs}[${at}];`);
      return `for ${at} in 0..${xs}.len: ${body}`;
    },
    () => `${xs}.sort_by(${callback(scope, [element, element], toss)});`,
    () => `println ${xs}.map(${callback(scope, [element], (x) => x)});`,
    () => `println ${xs}.${scope.draft.rng.pick(["filter", "any", "all"])}(${callback(scope, [element], toss)});`,
    () => `println ${xs}.reduce(${made(element)}, ${callback(scope, [element, element], (_, x) => x)});`,
    isOrdered(element) && (() => `${xs}.sort();`),
    () => `println ${xs}.join(${disturbing(scope, '"+"')});`,
    isOrdered(element) && (() => `println ${xs} < ${xs}.copy(), ${xs}.copy() <= ${value(scope, type)};`),
    hasEquality(element) && (() => `println ${xs}.find(${item()});`),
  ];
}

function mapMethods(scope: Scope, map: string, key: Type, element: Type): Choices {
  const withKey = (statement: (name: string) => string) => () => {
    const name = scope.draft.name("v");
    return `if var ${name} = ${map}.keys().last(): ${block(statement(name))}`;
  };
  const adds = hasMethods(element) || element.kind === "integer" || element.kind === "string";
  return [
    () => `${map}[${value(scope, key)}] = ${value(scope, element)};`,
    `for _ in 0..9: ${map}[${made(key)}] = ${made(element)};`,
    `${map}.clear();`,
    `println ${map}.copy(), ${map}.values();`,
    () => `println ${value(scope, key)} in ${map}, ${map}.remove(${value(scope, key)});`,
    withKey((name) => `${map}.remove(${name});`),
    withKey((name) => unwrap(scope, `${map}.get(${name})`, element)),
    adds && withKey((name) => `${map}[${name}] += ${disturbing(scope, made(element))};`),
    () => loop(scope, map, key, element),
  ];
}

function indexing(scope: Scope, text: string, element: Type, canChange: boolean): Choices {
  const item = () => `${text}[${disturbing(scope, "draw(2)")}]`;
  const adds = hasMethods(element) || element.kind === "integer";
  return [
    () => `println ${item()};`,
    canChange && (() => `${item()} = ${value(scope, element)};`),
    canChange && adds && (() => `${item()} += ${value(scope, element)};`),
  ];
}

/** Copies a record field by field, and stores its fields again, while it is being disturbed. */
function reflection(scope: Scope, text: string, canChange: boolean): string {
  const [draft, field] = [scope.draft.name("v"), scope.draft.name("v")];
  const read = () => disturbing(scope, `${field}.of(${text})`);
  const steps = [
    `if draw(9) > 0: ${field}.set(mut ${draft}, ${read()});`,
    ...(canChange ? [`${field}.set(mut ${text}, ${read()});`] : []),
  ];
  return block(
    `var ${draft} = draft_like(${text});`,
    `static for ${field} in reflect.flat_fields(${text}): ${block(...steps)}`,
    `println reflect.build(${draft});`,
  );
}

function matchArms(scope: Scope, subject: string, arms: [pattern: string, bound: Place[]][]): string {
  const { rng } = scope.draft;
  const [[first, names]] = arms;
  if (first.endsWith(")") && rng.chance(0.3)) return `if var ${first} = ${subject}: ${using(scope, ...names)}`;
  const guard = () => (rng.chance(0.4) ? ` if ${disturbing(scope, "after(meddle, draw(2) == 0)")}` : "");
  const bodies = arms.map(([pattern, bound]) => `${pattern}${guard()}: ${using(scope, ...bound)}`);
  return `match ${subject}: ${block(...bodies, "_: {}")}`;
}

function variantArm(scope: Scope, variant: string, payload: Type[]): [string, Place[]] {
  // In a pattern, a name on an option binds its content.
  const bound = payload.map((type) => binding(scope, type.kind === "option" ? type.element : type));
  return [bound.length > 0 ? `${variant}(${bound.map(({ text }) => text).join(", ")})` : variant, bound];
}

function heldArm(scope: Scope, holder: Type): [string, Place[]] {
  const held = binding(scope, holder);
  return [`${patternName(holder)} ${held.text}`, [held]];
}

/** What only the place's own kind of type can do. */
export function methods(scope: Scope, { text, type, access }: Place): Choices {
  const { rng } = scope.draft;
  const call = (method: string, argument: Type) => () => `${text}.${method}(${value(scope, argument)});`;
  const taking = (method: string, element: Type) => () => unwrap(scope, `${text}.${method}()`, element);
  const many = (method: string, element: Type) => `for _ in 0..9: ${text}.${method}(${made(element)});`;
  const anything = () => rng.pick(scope.places).text;
  const handled = (method: string) => `${text}.${method} or { println err; };`;
  const canChange = access !== "value" || type.kind === "class";
  const own = (): Choices => [
    `${text}.poke();`,
    canChange && `${text}.renew();`,
    () => `println ${disturbing(scope, '"s1"')} in ${text}, -${text};`,
    () => loop(scope, text, scope.draft.types.find(({ kind }) => kind === "string") as Type),
  ];
  const sequence = (element: Type): Choices => [
    () => loop(scope, text, element),
    hasEquality(element) && (() => `println ${value(scope, element)} in ${text};`),
  ];
  switch (type.kind) {
    case "integer":
    case "float":
    case "bool":
    case "tuple":
      return [];
    case "string":
      return [
        `println ${text}[${text}.len / 2..].upper(), ${text}.split("1").len;`,
        () => `println ${text}[${offset(scope)}..${rng.pick(["", "="])}${offset(scope)}], ${text}.repeat(draw(4) - 1);`,
        () =>
          `println ${text}.replace(${text}[..min(${text}.len, draw(3))], "\\xc3").runes(), ${text}.to_float() or 0;`,
        access !== "value" && `${text} = brief(string(${anything()}));`,
      ];
    case "array":
      return arrayMethods(scope, text, type, type.element);
    case "map":
      return mapMethods(scope, text, type.key, type.element);
    case "option":
      return [() => unwrap(scope, text, type.element), access !== "value" && `${text} = none;`];
    case "function":
      return [`println ${text}();`];
    case "struct":
    case "class":
      return [
        ...own(),
        ...indexing(scope, text, type.fields[0].type, canChange),
        () => reflection(scope, text, canChange),
      ];
    case "enum": {
      const arms = () => type.variants.map((payload, i) => variantArm(scope, `V${i}`, payload));
      return [...own(), () => matchArms(scope, text, arms())];
    }
    case "interface":
      return [
        type.name === "Actor" ? `${text}.poke();` : `println ${text}.message();`,
        () => matchArms(scope, text, [heldArm(scope, rng.pick(type.holders))]),
      ];
    case "Set":
      return [
        ...["add", "remove", "has"].map((method) => call(method, type.element)),
        many("add", type.element),
        ...sequence(type.element),
        () => loop(scope, `${text}.items()`, type.element),
        `${text}.clear();`,
      ];
    case "Deque":
      return [
        ...["push_front", "push_back"].flatMap((method) => [call(method, type.element), many(method, type.element)]),
        ...["pop_front", "pop_back", "peek_front", "peek_back"].map((method) => taking(method, type.element)),
        ...sequence(type.element),
        ...indexing(scope, text, type.element, true),
        `${text}.clear();`,
      ];
    case "Heap":
      return [
        call("push", type.element),
        many("push", type.element),
        ...sequence(type.element),
        ...["pop", "pop", "peek"].map((method) => taking(method, type.element)),
        `${text}.clear();`,
      ];
    case "Bus": {
      const event = `"e${rng.between(0, 1)}"`;
      const subscribe = rng.pick(["subscribe", "subscribe_once"]);
      const publish = () => `${text}.publish(${event}, ${value(scope, type.element)});`;
      return [
        publish,
        publish,
        () => `${text}.subscriber.${subscribe}(${event}, ${callback(scope, [type.element])});`,
        `${text}.subscriber.unsubscribe(${event});`,
        `${text}.clear_all();`,
      ];
    }
    case "Rng":
      return [`println ${text}.below(7), ${text}.unit();`];
    case "Builder":
      return [
        `if ${text}.size() < 600: ${text}.write(${anything()});`,
        `${text}.write_rune(draw(70000));`,
        () => `println ${text}.str(), ${disturbing(scope, "0")};`,
        `${text}.clear();`,
      ];
    case "File":
      return [
        ...[`write(${anything()})`, "flush()", "close()"].map(handled),
        ...["read(draw(9))", "read_all()"].map((method) => `println brief(${text}.${method} or err.message());`),
      ];
    case "Value": {
      const name = scope.draft.name("v");
      return [
        () => unwrap(scope, `${text}.${rng.pick(["at(1)", 'get("a")'])}`, type),
        `if var ${name} = ${text}.as_array(): ${name}.${rng.pick(["clear()", `push(${made(type)})`])};`,
        `if var ${name} = ${text}.as_object(): ${name}["s\${draw(9)}"] = ${made(type)};`,
      ];
    }
  }
}
