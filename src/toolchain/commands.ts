/** Which assembler, linker and C compiler serve a target: the host's own, or else the GNU cross tools. */
import { DEFAULT_NAME, type NativeName } from "../target.js";
import type { Tool } from "./run.js";
import { type HostMachine, nativeTarget, SYSTEMS, type System } from "./systems.js";

export interface ToolChoice {
  /** The default is `x64-linux`. */
  readonly platform?: NativeName;
  /** The default is the machine that ulpc runs on. */
  readonly hostMachine?: HostMachine;
  readonly nasmPath?: string;
  /** GNU as. */
  readonly asPath?: string;
  readonly ldPath?: string;
  /** The C compiler that links with C. */
  readonly ccPath?: string;
}

export interface Assembler {
  /** Of its source files. */
  readonly extension: string;
  readonly flags: readonly string[];
  tool(choice: ToolChoice): Tool;
}

const ASSEMBLERS: Readonly<Record<NativeName, Assembler>> = {
  "x64-linux": {
    extension: ".asm",
    flags: ["-felf64"],
    tool: (choice) => ({
      title: "nasm",
      command: choice.nasmPath ?? "nasm",
      remedy: `install it${onLinux(" (`sudo apt install nasm` or `sudo dnf install nasm`)", choice)}, or name it with --nasm-path`,
    }),
  },
  "arm64-linux": { extension: ".s", flags: [], tool: (choice) => binutil("as", choice.asPath, choice) },
};

export function assemblerFor(target: NativeName = DEFAULT_NAME): Assembler {
  return ASSEMBLERS[target];
}

export function linkerFor(choice: ToolChoice): Tool {
  return binutil("ld", choice.ldPath, choice);
}

export function cCompilerFor(choice: ToolChoice): Tool {
  const foreign = foreignSystem(choice);
  return {
    title: "the C compiler",
    command: choice.ccPath ?? (foreign ? `${foreign.triple}-gcc` : "cc"),
    remedy: foreign
      ? `linking with C for ${foreign.title} needs a cross compiler: ` +
        `install one${debianHint(foreign.packages.cc, choice)}, or name it with --cc-path`
      : "linking with C needs one (`sudo apt install gcc` or `sudo dnf install gcc`)",
  };
}

function binutil(name: "as" | "ld", path: string | undefined, choice: ToolChoice): Tool {
  const foreign = foreignSystem(choice);
  const how = foreign
    ? debianHint(foreign.packages.binutils, choice)
    : " (`sudo apt install binutils` or `sudo dnf install binutils`)";
  return {
    title: name,
    command: path ?? (foreign ? `${foreign.triple}-${name}` : name),
    remedy: `install it${how}, or name it with --${name}-path`,
  };
}

function debianHint(packages: string, choice: ToolChoice): string {
  return onLinux(` (\`sudo apt install ${packages}\`)`, choice);
}

function onLinux(hint: string, { hostMachine = process }: ToolChoice): string {
  return hostMachine.platform === "linux" ? hint : "";
}

/** The target's system, unless it is the host's own. */
function foreignSystem({ platform = DEFAULT_NAME, hostMachine = process }: ToolChoice): System | undefined {
  return nativeTarget(hostMachine) === platform ? undefined : SYSTEMS[platform];
}
