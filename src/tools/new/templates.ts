/** The files of a new project, by path. */
import { importNameOf } from "../../scopes/packages.js";

type Files = Readonly<Record<string, string>>;

const GREETING = `/// The words with which to greet someone.
pub fn greet string name -> string => return "Hello, \${name}!";
`;

const TEST = `fn test_greet => assert greet("Ada") == "Hello, Ada!";
`;

function program(module: string): string {
  return `import ${module}.{greet};
import os;

var args = os.args();
println greet(if args.len > 1: args[1] else "world");
`;
}

export function applicationFiles(name: string): Files {
  return {
    ...commonFiles(name, { private: true, ulp: { source: "src" } }, ""),
    "src/main.ul": program("greeting"),
    "src/greeting.ul": GREETING,
    "src/greeting_test.ul": TEST,
  };
}

export function libraryFiles(name: string): Files {
  const module = importNameOf(name);
  const settings = { files: ["src", "examples"], ulp: { source: "src", entry: "examples/hello-world.ul" } };
  const use = `After \`npm install ${name}\`, a project can \`import ${module};\`.\n\n`;
  return {
    ...commonFiles(name, settings, use),
    [`src/${module}.ul`]: GREETING,
    [`src/${module}_test.ul`]: TEST,
    "examples/hello-world.ul": program(module),
  };
}

function commonFiles(name: string, settings: object, introduction: string): Files {
  const manifest = { name, version: "0.1.0", ...settings, scripts: { start: "ulpc run .", test: "ulpc test" } };
  return {
    "package.json": `${JSON.stringify(manifest, undefined, 2)}\n`,
    ".gitignore": "node_modules/\ncoverage/\na.out\na.wasm\n",
    "README.md": `# ${name}

${introduction}\`\`\`sh
ulpc run          # build the program and run it
ulpc run --watch  # and again after each change
ulpc test         # run the tests
ulpc fmt          # format the sources
ulpc . -o a.out   # write the program
\`\`\`
`,
  };
}
