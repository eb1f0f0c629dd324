/**
 * Writes a program in ulp and its other half in C, which call each other with random signatures. Each side checks every
 * number that it is given, so gcc's code is the oracle of how they are passed.
 */
import { Rng } from "../random/rng.js";

interface Scalar {
  kind: "scalar";
  ulp: string;
  c: string;
}
interface Fixed {
  kind: "array";
  element: Type;
  length: number;
}
interface Record {
  kind: "struct" | "union";
  name: string;
  fields: Type[];
}
type Type = Scalar | Fixed | Record;

/** A number in a value: the path to it, which both languages spell alike, and its literal in each. */
interface Leaf {
  path: string;
  type: Scalar;
  ulp: string;
  c: string;
}

const scalar = (ulp: string, c: string): Scalar => ({ kind: "scalar", ulp, c });
const FLOATS = [scalar("f32", "float"), scalar("float", "double")];
const INTEGERS = [8, 16, 32, 64].flatMap((bits) => [
  scalar(`i${bits}`, `int${bits}_t`),
  scalar(`u${bits}`, `uint${bits}_t`),
]);
const SCALARS = [...FLOATS, ...FLOATS, ...INTEGERS, scalar("bool", "_Bool"), scalar("Ptr<u8>", "void *")];

const ulpType = (type: Type): string =>
  type.kind === "scalar"
    ? type.ulp
    : type.kind === "array"
      ? `c.Array<${ulpType(type.element)}, ${type.length}>`
      : type.name;

const cDeclaration = (type: Type, name: string): string =>
  type.kind === "array"
    ? cDeclaration(type.element, `${name}[${type.length}]`)
    : `${type.kind === "scalar" ? type.c : type.name} ${name}`;

const promoted = (type: Type): string =>
  type.kind !== "scalar" || !/^(f32|bool|[iu](8|16))$/.test(type.ulp)
    ? cDeclaration(type, "")
    : type.ulp === "f32"
      ? "double"
      : "int";

class Writer {
  readonly ulp: string[] = ["import c;", "int wrong;", "int checked;", "extern fn checks_of_c -> int;"];
  readonly c: string[] = [
    "#include <stdarg.h>",
    "#include <stddef.h>",
    "#include <stdint.h>",
    "#include <stdio.h>",
    "static int checked;",
  ];
  readonly main: string[] = [];
  readonly records: Record[] = [];
  checks = 0;

  constructor(readonly rng: Rng) {}

  record(): void {
    const { rng } = this;
    // Records of one kind of float, and small ones, have rules of their own.
    const palette = rng.chance(0.3) ? [rng.pick(FLOATS)] : rng.chance(0.3) ? FLOATS : SCALARS;
    const field = (): Type => {
      const small = this.records.filter((each) => this.leaves(each, "").length <= 4);
      const element = small.length > 0 && rng.chance(0.2) ? rng.pick(small) : rng.pick(palette);
      return rng.chance(0.2) ? { kind: "array", element, length: rng.pick([1, 2, 3, 4, 5, 11]) } : element;
    };
    const name = `R${this.records.length}`;
    const fields = Array.from({ length: rng.pick([1, 1, 2, 2, 2, 3, 3, 4, 5]) }, field);
    const kind = rng.chance(0.2) ? "union" : "struct";
    const initial = (type: Type) => (kind === "struct" && type.kind === "struct" ? ` = ${type.name}()` : "");
    this.ulp.push(
      `${kind === "union" ? "@union " : ""}struct ${name} { ${fields.map((type, at) => `${ulpType(type)} f${at}${initial(type)};`).join(" ")} }`,
    );
    this.c.push(
      `typedef ${kind} { ${fields.map((type, at) => `${cDeclaration(type, `f${at}`)};`).join(" ")} } ${name};`,
    );
    this.records.push({ kind, name, fields });

    const ofC = [`sizeof(${name})`, `_Alignof(${name})`, ...fields.map((_, at) => `offsetof(${name}, f${at})`)];
    const offsets = fields.map((_, at) => `u64(c.to_bits(c.address(mut v.f${at})) - c.to_bits(c.address(mut v)))`);
    this.c.push(`size_t measure_${name}(int at) { return (size_t[]){${ofC.join(", ")}}[at]; }`);
    this.ulp.push(`extern fn measure_${name} int at -> u64;`);
    const all = [`c.size_of.<${name}>()`, `c.align_of.<${name}>()`, ...offsets];
    this.main.push(
      `{ var v = ${name}(); ${all.map((each, at) => this.#check(`${each} == measure_${name}(${at})`, `measure ${at} of ${name}`)).join(" ")} }`,
    );
  }

  leaves(type: Type, path: string): Leaf[] {
    const { rng } = this;
    if (type.kind === "array")
      return Array.from({ length: type.length }, (_, at) => this.leaves(type.element, `${path}[${at}]`)).flat();
    if (type.kind !== "scalar") {
      const all = type.fields.map((field, at) => this.leaves(field, `${path}.f${at}`));
      return type.kind === "union" ? rng.pick(all) : all.flat();
    }
    const same = (text: string): Leaf[] => [{ path, type, ulp: text, c: text }];
    if (FLOATS.includes(type)) return same(`${rng.between(0, 4000) - 2000}.25`);
    if (type.ulp === "bool")
      return rng.chance(0.5) ? [{ path, type, ulp: "true", c: "1" }] : [{ path, type, ulp: "false", c: "0" }];
    const bits = Number(type.ulp.slice(1)) || 64;
    const value = (type.ulp.startsWith("u") ? BigInt.asUintN : BigInt.asIntN)(bits, rng.bits64());
    const c = `(${type.c})${BigInt.asUintN(64, value)}ull`;
    return [{ path, type, ulp: type.ulp === "Ptr<u8>" ? `c.from_bits.<u8>(${value})` : String(value), c }];
  }

  #check(condition: string, what: string): string {
    this.checks++;
    return `checked++; if not (${condition}): { wrong++; println "ulp: ${what}"; }`;
  }

  /** Makes a variable in one language, and checks it in the other. */
  value(type: Type, name: string, where: string) {
    const leaves = this.leaves(type, name);
    const start = type.kind === "scalar" ? `${type.ulp} ${name};` : `var ${name} = ${ulpType(type)}();`;
    return {
      madeInUlp: `${start} ${leaves.map(({ path, ulp }) => `${path} = ${ulp};`).join(" ")}`,
      madeInC: `${cDeclaration(type, name)}; ${leaves.map(({ path, c }) => `${path} = ${c};`).join(" ")}`,
      checkInUlp: () => leaves.map(({ path, ulp }) => this.#check(`${path} == ${ulp}`, `${where} ${path}`)).join(" "),
      checkInC: () => {
        this.checks += leaves.length;
        return leaves.map(({ path, c }) => `checked++; if (${path} != ${c}) puts("C: ${where} ${path}");`).join(" ");
      },
    };
  }

  call(index: number): void {
    const { rng } = this;
    const name = `step${index}`;
    const palette = rng.pick([SCALARS, SCALARS, FLOATS, INTEGERS]);
    const pick = (): Type => (rng.chance(0.45) ? rng.pick(this.records) : rng.pick(palette));
    const types = Array.from({ length: rng.pick([0, 1, 2, 3, 5, 7, 9, 12, 16]) }, pick);
    const resultType = rng.chance(0.1) ? undefined : pick();
    const args = types.map((type, at) => this.value(type, `a${at}`, name));
    const result = resultType && this.value(resultType, "r", name);
    const way = rng.pick(["direct", "direct", "variadic", "pointer", "callback", "lambda", "export"]);
    const named = way === "variadic" && types.length > 0 ? rng.between(1, types.length) : types.length;
    const isVariadic = way === "variadic" && types.length > 0;
    const ulpParameters = [
      ...types.slice(0, named).map((type, at) => `${ulpType(type)} a${at}`),
      ...(isVariadic ? ["..."] : []),
    ].join(", ");
    const cParameters =
      [...types.slice(0, named).map((type, at) => cDeclaration(type, `a${at}`)), ...(isVariadic ? ["..."] : [])].join(
        ", ",
      ) || "void";
    const cHead = (declarator: string) =>
      resultType ? cDeclaration(resultType, `${declarator}(${cParameters})`) : `void ${declarator}(${cParameters})`;
    const returns = resultType ? ` -> ${ulpType(resultType)}` : "";
    const functionType = `fn(${types.map(ulpType).join(", ")})${returns}`;
    const list = types.map((_, at) => `a${at}`).join(", ");

    if (way === "direct" || way === "variadic" || way === "pointer") {
      const further = types
        .slice(named)
        .map((type, at) => `${cDeclaration(type, `a${named + at}`)} = va_arg(rest, ${promoted(type)});`);
      const reading = isVariadic
        ? `va_list rest; va_start(rest, a${named - 1}); ${further.join(" ")} va_end(rest);`
        : "";
      this.c.push(
        `${cHead(name)} { ${reading} ${args.map((each) => each.checkInC()).join(" ")} ${result ? `${result.madeInC} return r;` : ""} }`,
      );
      if (way === "pointer") this.c.push(`void *address_of_${name}(void) { return ${name}; }`);
      this.ulp.push(
        way === "pointer"
          ? `extern fn address_of_${name} -> ${functionType};`
          : `extern fn ${name} ${ulpParameters}${returns};`,
      );
      const call = `${way === "pointer" ? `address_of_${name}()` : name}(${list})`;
      this.main.push(
        `{ ${args.map((each) => each.madeInUlp).join(" ")} ${result ? `var r = ${call}; ${result.checkInUlp()}` : `${call};`} }`,
      );
      return;
    }
    const body = `{ unsafe { ${args.map((each) => each.checkInUlp()).join(" ")} ${result ? `${result.madeInUlp} return r;` : ""} } }`;
    const call = `${args.map((each) => each.madeInC).join(" ")} ${result ? `${cDeclaration(resultType, "r")} = ${name}(${list}); ${result.checkInC()}` : `${name}(${list});`}`;
    const isExport = way === "export";
    this.c.push(
      isExport
        ? `${cHead(name)}; void call_${name}(void) { ${call} }`
        : `void call_${name}(${cHead(`(*${name})`)}) { ${call} }`,
    );
    this.ulp.push(`extern fn call_${name}${isExport ? "" : ` (${functionType}) f`};`);
    if (way !== "lambda")
      this.ulp.push(`${isExport ? "@export " : ""}fn ${name} ${ulpParameters}${returns} => ${body}`);
    this.main.push(
      `call_${name}(${isExport ? "" : way === "lambda" ? `fn(${ulpParameters})${returns} => ${body}` : name});`,
    );
  }
}

export function signatureProgram(seed: number, calls: number) {
  const writer = new Writer(new Rng(seed));
  for (let count = 0; count < 16; count++) writer.record();
  for (let index = 0; index < calls; index++) writer.call(index);
  const parts = writer.main.map((code, at) => `fn part${at} => unsafe { ${code} }\npart${at}();`);
  return {
    files: {
      "main.ul": [...writer.ulp, ...parts, "unsafe { println checked + checks_of_c(), wrong; }\n"].join("\n"),
      "half.c": [...writer.c, "int checks_of_c(void) { return checked; }\n"].join("\n"),
    },
    output: `${writer.checks} 0\n`,
  };
}
