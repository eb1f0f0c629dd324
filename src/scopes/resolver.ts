/** Walks one top-level item, opening a scope wherever the language has one and resolving each name. */
import { Diagnostics } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { unreachable } from "../source/invariant.js";
import { ancestryOf } from "../syntax/ancestry.js";
import type * as ast from "../syntax/ast.js";
import { isBinding, isLeaving } from "../syntax/kinds.js";
import { Labels } from "./labels.js";
import { Names } from "./names.js";
import { describeSymbol, isType, type TopLevelSymbol, type TypeDefinition, type VariableRole } from "./symbols.js";

export class Resolver extends Names {
  #function: Span | undefined;
  /** Whether the code is in a static statement of that function. */
  #isStatic = false;
  readonly #labels = new Labels(this);

  /** All of a type but its methods. The scope stays open for them. */
  typeDefinition(definition: TypeDefinition): void {
    this.isInDefinition = true;
    this.open("type", definition);
    this.#typeParameters(definition.generics);
    if (definition.kind === "alias") this.#type(definition.type);
    if (definition.kind === "alias" || definition.kind === "interface") return;
    for (const field of definition.fields) {
      this.#type(field.type);
      this.expression(field.initial);
    }
    if (definition.kind !== "enum") return;
    for (const variant of definition.variants) {
      for (const part of variant.payload) this.#type(part.type);
      this.expression(variant.value);
    }
  }

  function(definition: ast.FunctionDefinition, isMethod: boolean): void {
    this.isInDefinition = true;
    this.#function = definition;
    this.open("function", definition);
    this.#typeParameters(definition.generics);
    // The defaults come first, since they see neither `self` nor any parameter.
    for (const parameter of definition.parameters) this.expression(parameter.initial);
    if (isMethod && definition.modifier !== "static") this.declareQuietly(definition, "self", "self", undefined);
    for (const parameter of definition.parameters) this.#type(parameter.type);
    this.#type(definition.result?.type);
    const { body } = definition;
    // With no body the names bind nothing, so they can shadow nothing.
    if (body) {
      for (const parameter of definition.parameters) this.declare(parameter.name, "parameter");
      this.statement(body);
    }
    this.close();
  }

  #typeParameters(parameters: readonly ast.TypeParameter[]): void {
    this.declareTypeParameters(parameters);
    for (const { constraints } of parameters) for (const constraint of constraints) this.#type(constraint);
  }

  statement(node: ast.Statement): void {
    switch (node.kind) {
      case "empty":
        return;
      case "break":
      case "next":
        return this.#labels.use(node);
      case "invalid":
        for (const name of node.names) this.tables.silenced.add(name.text);
        // Text that did not parse may have been what gives the function its result.
        if (/\breturn\b/.test(node.file.text.slice(node.start, node.end))) this.#noteReturnedValue();
        return;
      case "block":
        this.open("block", node);
        for (const statement of node.statements) this.statement(statement);
        return this.close();
      case "declaration":
        this.#type(node.type);
        this.expression(node.value);
        // The names of a top-level declaration are in the module's table from the start.
        if (this.scope.kind !== "file") this.#binder(node.binder, node.isConst ? "constant" : "variable");
        return;
      case "declarationOrCall":
        return this.declares(node) ? this.statement(node.declaration) : this.expression(node.call);
      case "assignment":
        this.#target(node.target, node.operator !== undefined);
        return this.expression(node.value);
      case "multipleAssignment":
        for (const target of node.targets) this.#target(target, false);
        return this.#expressions(node.values);
      case "return":
        if (node.value) this.#noteReturnedValue();
        return this.expression(node.value);
      case "fail":
      case "discard":
      case "callStatement":
        return this.expression(node.value);
      case "assert":
        this.expression(node.condition);
        return this.expression(node.message);
      case "if":
        return this.#branches(node.branches, node.otherwise, (body) => this.#body(body, node.isStatic));
      case "match":
        return this.#match(node.subject, node.arms, (body) => this.#body(body, node.isStatic));
      case "defer":
        this.open("block", node);
        this.#labels.apart("a `defer`", () => this.statement(node.body));
        return this.close();
      case "loop":
      case "while":
      case "forCounter":
      case "forRange":
      case "forEach":
        this.open("loop", node);
        this.#labels.before(node.label, () => this.#loopHead(node));
        this.#labels.inside(node.label, () => this.#body(node.body, node.kind === "forEach" && node.isStatic));
        return this.close();
      default:
        unreachable(node);
    }
  }

  /** The body of a static statement may never be compiled, so what is found in it is kept aside. */
  #body(node: ast.Statement, isStatic: boolean | undefined): void {
    if (!isStatic) return this.statement(node);
    const outer = { findings: this.findings, isStatic: this.#isStatic };
    const branch = { unit: this.unit, diagnostics: new Diagnostics(), references: new Set<TopLevelSymbol>() };
    this.tables.staticBranches.set(node, branch);
    this.findings = branch;
    this.#isStatic = true;
    this.statement(node);
    this.findings = outer.findings;
    this.#isStatic = outer.isStatic;
  }

  #noteReturnedValue(): void {
    const { returnsValue } = this.tables;
    if (!this.#function || returnsValue.get(this.#function) === "surely") return;
    returnsValue.set(this.#function, this.#isStatic ? "perhaps" : "surely");
  }

  /** Whether `A b;` is a declaration. With neither name known it is taken for one, so that `b` causes no more errors. */
  declares({ declaration }: ast.StatementOf<"declarationOrCall">): boolean {
    if (declaration.type?.kind !== "namedType") return false;
    const { path } = declaration.type;
    const symbol = this.peek(path);
    return symbol ? isType(symbol) : !this.find(path[0].text) && !this.find(declaration.binder.names[0].text);
  }

  expression(node: ast.Expression | undefined): void {
    if (!node) return;
    switch (node.kind) {
      case "integer":
      case "float":
      case "bool":
      case "none":
      case "limit":
      case "embed":
        return;
      case "name":
        return void this.use(node);
      case "self":
        return this.#self(node);
      case "string":
        for (const piece of node.pieces) if (piece.kind === "hole") this.expression(piece.value);
        return;
      case "unary":
      case "try":
      case "spawn":
      case "conversion":
        return this.expression(node.operand);
      case "binary":
        return this.#binary(node);
      case "member": {
        this.expression(node.object);
        const owner = this.tables.symbolOf.get(node.object);
        if (owner?.kind === "module") this.useMember(owner, node.name);
        return;
      }
      case "call":
        this.expression(node.callee);
        for (const argument of node.args) this.expression(argument.value);
        return;
      case "index":
        this.expression(node.object);
        return this.#expressions(node.indexes);
      case "typeApplication":
        for (const argument of node.typeArguments) this.#type(argument);
        return this.expression(node.object);
      case "slice":
        return this.#expressions([node.object, node.low, node.high]);
      case "tuple":
      case "array":
        return this.#expressions(node.elements);
      case "repeat":
        return this.#expressions([node.element, node.count]);
      case "map":
        for (const { key, value } of node.entries) this.#expressions([key, value]);
        return;
      case "ifExpression":
        return this.#branches(node.branches, node.otherwise, (body) => this.expression(body));
      case "matchExpression":
        return this.#match(node.subject, node.arms, (body) => this.#outcome(body));
      case "lambda":
        return this.#lambda(node);
      default:
        unreachable(node);
    }
  }

  #expressions(nodes: readonly (ast.Expression | undefined)[]): void {
    for (const node of nodes) this.expression(node);
  }

  #type(node: ast.TypeExpression | undefined): void {
    if (!node) return;
    switch (node.kind) {
      case "primitiveType":
      case "lengthType":
        return;
      case "namedType":
        this.useType(node.path);
        for (const argument of node.args) this.#type(argument);
        return;
      case "arrayType":
        return this.#type(node.element);
      case "optionType":
        return this.#type(node.content);
      case "tupleType":
        for (const element of node.elements) this.#type(element);
        return;
      case "functionType":
        for (const parameter of node.parameters) this.#type(parameter.type);
        return this.#type(node.result?.type);
      default:
        unreachable(node);
    }
  }

  #self(node: Span): void {
    const symbol = this.find("self");
    if (symbol) return this.bind(node, symbol);
    const isInDefault = ancestryOf(this.unit.file.program).definitionWithDefault(node) !== undefined;
    this.findings.diagnostics.error(node, "there is no `self` here", {
      hints: [
        isInDefault
          ? "a default cannot use `self`; make it an option whose default is `none`"
          : "`self` is the object of a method that is not `static`",
      ],
    });
  }

  #target(node: ast.Expression, isRead: boolean): void {
    if (node.kind !== "name") return this.expression(node);
    const symbol = this.use(node, isRead);
    if (!symbol || symbol.kind === "local" || symbol.kind === "global") return;
    this.findings.diagnostics.error(node, `\`${node.text}\` is a ${describeSymbol(symbol)}, not a variable`, {
      hints: ["only variables, fields and elements can be assigned"],
    });
    this.tables.symbolOf.delete(node);
  }

  #binder(binder: ast.Binder, role: VariableRole): void {
    for (const name of binder.names) this.declare(name, role);
  }

  #binary(node: ast.Binary): void {
    const spine: ast.Binary[] = [];
    let first: ast.Expression = node;
    for (; first.kind === "binary"; first = first.left) spine.push(first);
    this.expression(first);
    for (const step of spine.reverse()) {
      if (step.operator === "or") {
        this.open("fallback", step.right);
        this.#declareErr(step);
      }
      this.#outcome(step.right);
      if (step.operator === "or") this.close();
    }
  }

  #outcome(node: ast.Outcome): void {
    if (isLeaving(node)) this.statement(node);
    else this.expression(node);
  }

  #declareErr(owner: Span): void {
    this.declareQuietly(owner, "err", "err", this.find("err"));
  }

  #lambda(node: ast.Lambda): void {
    const outer = { function: this.#function, isInDefinition: this.isInDefinition, isStatic: this.#isStatic };
    this.#isStatic = false;
    this.#function = node;
    this.isInDefinition = true;
    this.open("lambda", node);
    for (const parameter of node.parameters) this.#type(parameter.type);
    this.#type(node.result?.type);
    for (const parameter of node.parameters) this.declare(parameter.name, "parameter");
    this.#labels.apart("a lambda", () => this.#outcome(node.body));
    this.close();
    this.#function = outer.function;
    this.#isStatic = outer.isStatic;
    this.isInDefinition = outer.isInDefinition;
  }

  #condition(node: ast.Condition): void {
    if (!isBinding(node)) return this.expression(node);
    this.expression(node.value);
    if (node.kind === "unwrap") this.#binder(node.binder, "binding");
    else this.#pattern(node.pattern, false);
  }

  #branches<Body extends Span>(
    branches: readonly ast.Branch<Body>[],
    otherwise: Body | undefined,
    visit: (body: Body) => void,
  ): void {
    const outer = this.scope;
    const { file, end } = otherwise ?? branches[branches.length - 1].body;
    for (const { condition, body } of branches) {
      this.open("branch", body);
      this.#condition(condition);
      visit(body);
      this.close();
      if (condition.kind !== "unwrap") continue;
      // One scope serves all the `err`s of a chain, so that a long chain does not nest.
      if (this.scope === outer) this.open("fallback", { file, start: body.end, end });
      this.#declareErr(condition);
    }
    if (otherwise) {
      this.open("branch", otherwise);
      visit(otherwise);
    }
    this.scope = outer;
  }

  #loopHead(node: ast.Loop): void {
    if (node.kind === "loop") return;
    if (node.kind === "while") return this.#condition(node.condition);
    if (node.kind === "forCounter") {
      this.statement(node.counter);
      this.expression(node.condition);
      return this.statement(node.step);
    }
    this.#expressions(node.kind === "forRange" ? [node.low, node.high] : [node.sequence]);
    for (const binder of node.binders) this.#binder(binder, "loop variable");
  }

  #match<Body>(subject: ast.Expression, arms: readonly ast.Arm<Body>[], visit: (body: Body) => void): void {
    this.expression(subject);
    for (const arm of arms) {
      this.open("arm", arm);
      for (const pattern of arm.patterns) this.#pattern(pattern, arm.patterns.length > 1);
      this.expression(arm.guard);
      visit(arm.body);
      this.close();
    }
  }

  #pattern(node: ast.Pattern, hasAlternatives: boolean): void {
    switch (node.kind) {
      case "wildcardPattern":
      case "nonePattern":
      case "rangePattern":
        return;
      case "constantPattern":
        return this.expression(node.value);
      case "tuplePattern":
        for (const element of node.elements) this.#pattern(element, hasAlternatives);
        return;
      case "typePattern":
        this.#type(node.type);
        return this.#patternVariable(node.name, hasAlternatives);
      case "pathPattern":
        this.#patternPath(node, hasAlternatives);
        for (const part of node.payload ?? []) this.#pattern(part, hasAlternatives);
        return;
      default:
        unreachable(node);
    }
  }

  /** Variants are in no scope, so their names are left to the type checker. */
  #patternPath({ path, payload }: ast.PatternOf<"pathPattern">, hasAlternatives: boolean): void {
    const [name] = path;
    if (path.length > 1) {
      const owner = this.use(name);
      if (owner?.kind === "module") this.useMember(owner, path[1]);
      return;
    }
    const symbol = this.find(name.text);
    const isConstant = symbol?.kind === "global" && symbol.definition.isConst;
    const isLowerCase = !/^[A-Z]/.test(name.text);
    if (symbol && (isConstant || (!isLowerCase && isType(symbol)))) this.bind(name, symbol);
    else if (isLowerCase && !payload) this.#patternVariable(name, hasAlternatives);
  }

  #patternVariable(name: ast.Name, hasAlternatives: boolean): void {
    // The type checker reports the other cases: a variable in one of several alternatives, and shadowing by a name that
    // could have been a variant.
    if (!hasAlternatives && !this.tables.isVariantName(name.text)) this.declare(name, "binding");
    else this.declareQuietly(name, name.text, "binding", this.shadowed(name.text));
  }
}
