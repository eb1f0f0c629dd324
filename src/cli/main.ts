/** The `ulpc` command: its subcommands. All but `build` load only when used. */
import { Command, CommanderError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { addBuildFlags, type BuildFlags, build } from "./build.js";
import { reportFault } from "./faults.js";
import {
  addBindFlags,
  addCodeFlags,
  addCompileFlags,
  addIncludeFlag,
  addPlayFlags,
  addSourceFlags,
  addTestFlags,
  type CompileFlags,
} from "./flags.js";
import { isTerminal, writeErr, writeOut } from "./io.js";
import { isInputNamed, operandsOfRun, refuseStrayWords, requireProject, takeCFiles, watchable } from "./operands.js";
import { Status, UsageError } from "./status.js";
import type { TestFlags } from "./test.js";

export { allowTuning } from "./engine.js";
export { reportFault };

/** Runs one command line, and gives its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  let status: number = Status.success;
  const program = new Command("ulpc")
    .description("Compile ulp to a Linux program for x86-64 or ARM64, or to WebAssembly.")
    .usage("[options] [file]\n       ulpc <command> [options] …")
    .version(manifest.version, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .configureOutput({ writeOut, writeErr, outputError: (text, write) => write(`ulpc: ${text}`) })
    .helpCommand("help [command]", "print the help of a command")
    .enablePositionalOptions()
    .hook("preSubcommand", handFlagsOn)
    .exitOverride();

  addCompileFlags(addBuildFlags(program))
    .argument("[file]", "a source file, a folder to build as one module, or a project (default: standard input)")
    .argument("[c-files...]", "C sources, objects and archives to link with it")
    .action(async (_file: unknown, _cFiles: unknown, given: BuildFlags) => {
      const [words, flags] = program.args.length > 1 ? takeCFiles(program.args, given) : [program.args, given];
      refuseStrayWords(words, program.commands);
      const file = words.at(0) ?? (flags.watch || flags.cFiles ? requireProject(program) : undefined);
      if (file === undefined && isTerminal("stdin")) program.help();
      status = await build(watchable(file ?? "-", flags), flags);
    });

  const run = program.command("run").description("build a program and run it").passThroughOptions();
  addCompileFlags(run)
    .usage("[options] [c-files...] [file] [args...]")
    .argument("[file]", "a source file, a folder or a built .wasm; - is standard input (default: the project)")
    .argument("[args...]", "passed to the program")
    .action(async () => {
      const { file, cFiles, words } = operandsOfRun(run, args);
      const flags: CompileFlags = cFiles.length > 0 ? { ...run.opts(), cFiles } : run.opts();
      status = await (await import("./run.js")).run(watchable(file, flags), words, flags);
    });

  const test = program.command("test").description("build and run the tests in *_test.ul files");
  addCompileFlags(addTestFlags(test))
    .argument("[paths...]", "test files, folders to search, and C files (default: the project, or the current folder)")
    .action(async (paths: string[]) => {
      status = await (await import("./test.js")).test(...takeCFiles(paths, test.opts<TestFlags>()));
    });

  const fmt = program.command("fmt").description("rewrite sources in the standard style");
  fmt
    .argument("[paths...]", "files and folders; - filters standard input (default: the project, or the current folder)")
    .option("--check", "only list the files that would change, and exit with 1 if there are any")
    .action(async (paths: string[]) => {
      status = await (await import("./fmt.js")).fmt(paths, fmt.opts());
    });

  const view = program.command("view").description("write a page that shows every stage of a compilation");
  addCodeFlags(view)
    .argument("<file>", "any file of a program, a folder or a project")
    .option("-o, --output <file>", "where to write (default: the file's name with .html or .svg)")
    .option("--svg", "write a picture of the parse tree instead")
    .option("--ast", "write a picture of the AST instead")
    .action(async (file: string) => {
      status = await (await import("./view.js")).view(file, view.opts());
    });

  if (!isInputNamed("play", args)) {
    const command = program.command("play").description("edit, run and watch a program in the browser");
    addPlayFlags(command)
      .argument("[file]", "a program to open: any of its files, a folder or a project")
      .action(async (file: string | undefined) => {
        status = await (await import("./play.js")).play(file, command.opts());
      });
  }

  const doc = program.command("doc").description("print the public names of a module, with their comments");
  addIncludeFlag(doc)
    .argument("[module]", "a module's name, a file, a folder or `prelude` (default: all of the standard library)")
    .option("--markdown", "write Markdown rather than text")
    .action(async (module: string | undefined) => {
      status = (await import("./doc.js")).doc(module, doc.opts());
    });

  if (!isInputNamed("new", args)) {
    const command = program.command("new").description("make a project with a program, a test and a README");
    command
      .argument("<name>", "its folder, whose last part names the package")
      .option("--lib", "make a library, for other projects to install")
      .action(async (name: string) => {
        status = (await import("./new.js")).newProject(name, command.opts());
      });
  }

  if (!isInputNamed("bind", args)) {
    const command = program.command("bind").description("translate a C header into a module");
    addBindFlags(command)
      .argument("<header>", "a file, or a name as in #include <…>")
      .action(async (header: string) => {
        status = await (await import("./bind.js")).bind(header, command.opts());
      });
  }

  const lsp = program.command("lsp").description("serve an editor over standard input and output");
  addSourceFlags(lsp)
    .addOption(new Option("--stdio", "what some editors pass; it is the only way").hideHelp())
    .addOption(new Option("--clientProcessId <id>", "end when this process does").hideHelp())
    .action(async () => {
      status = await (await import("./lsp.js")).lsp(lsp.opts());
    });

  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Status.success : Status.usage;
    return reportFault(error);
  }
}

/** A command's flags may also stand before its name. */
function handFlagsOn(program: Command, command: Command): void {
  for (const option of program.options) {
    const name = option.attributeName();
    if (program.getOptionValueSource(name) !== "cli") continue;
    if (!command.options.some((own) => own.attributeName() === name)) {
      throw new UsageError(`\`ulpc ${command.name()}\` has no option ${option.long ?? option.short}`);
    }
    command.setOptionValue(name, program.getOptionValue(name));
  }
}
