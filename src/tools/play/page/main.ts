/** The playground: an editor and a console beside the panes of `ulpc view`, which follow each edit. */
import { batch, computed, effect, type ReadonlySignal, untracked } from "@preact/signals-core";
import type { TargetName } from "../../../target.js";
import { Address, type Codec, FLAG } from "../../view/page/address.js";
import { button, checkbox, element, pageData, prose, select, setChoices, span } from "../../view/page/dom.js";
import { Pane } from "../../view/page/pane.js";
import { Problems } from "../../view/page/problems.js";
import { Source } from "../../view/page/source.js";
import { State } from "../../view/page/state.js";
import { searchText } from "../../view/page/text.js";
import { Workbench } from "../../view/page/workbench.js";
import { programOf, type Request, type Site } from "../model.js";
import { Editor } from "./editor.js";
import { programMenu } from "./menu.js";
import { Output } from "./output.js";
import { afterPause, Remote, scriptAddress } from "./remote.js";
import { Runner } from "./runner.js";
import { fileTabs } from "./tabs.js";
import { Work } from "./work.js";

/** How long typing must pause before the program is checked, and before the panes are made anew. */
const CHECK_PAUSE = 40;
const PANES_PAUSE = 250;
const TOAST_MILLISECONDS = 8000;

const TARGETS: readonly (readonly [TargetName, string])[] = [
  ["x64-linux", "x86-64"],
  ["arm64-linux", "ARM64"],
  ["wasm", "WebAssembly"],
];
const TARGET: Codec<TargetName> = {
  read: (text) => TARGETS.find(([name]) => name === text)?.[0] ?? TARGETS[0][0],
  write: (name) => name,
};

const toast = element("div", "toast");
let toastTimer: number | undefined;

function tell(message: string): void {
  const hide = (): void => toast.replaceChildren();
  toast.replaceChildren(element("p", "", ...prose(message)), button("×", hide, "Dismiss"));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(hide, TOAST_MILLISECONDS);
}

/** What the compiler is asked to do, and the controls that choose it. */
function settings(state: State, work: Work): { request: ReadonlySignal<Request>; controls: HTMLElement } {
  const platform = state.address.setting("target", TARGETS[0][0], TARGET);
  const isOptimised = state.address.setting("optimise", true, FLAG);
  const today = new Date().toLocaleDateString("sv");
  // Neither language can import the other, so a file of the other one is a program by itself.
  const entry = computed(() => {
    const [own, path] = [work.program.value.entry, state.path.value];
    const isOther = path.endsWith(".py") || (path.endsWith(".ul") && own.endsWith(".py"));
    return isOther ? path : own;
  });
  const choice = select("Target", (index) => {
    platform.value = TARGETS[index][0];
  });
  effect(() =>
    setChoices(
      choice,
      TARGETS.map(([, caption]) => caption),
      TARGETS.findIndex(([name]) => name === platform.value),
    ),
  );
  return {
    request: computed(() => ({
      program: { ...work.program.value, entry: entry.value },
      platform: platform.value,
      isOptimised: isOptimised.value,
      today,
    })),
    controls: element(
      "div",
      "settings",
      choice,
      checkbox("Optimise", isOptimised),
      checkbox("Standard library", state.showsLibrary),
    ),
  };
}

function checkAsTyped(
  state: State,
  source: Source,
  editor: Editor,
  compiler: Remote,
  request: ReadonlySignal<Request>,
): HTMLElement {
  let checked: Request | undefined;
  // A fix holds offsets into the text that was checked.
  const list = new Problems(source, (fix) => checked === request.peek() && editor.applyFix(fix));
  const check = afterPause(
    CHECK_PAUSE,
    () => compiler.ask("check", request.peek(), state.path.peek()),
    (problems = []) => {
      checked = request.peek();
      list.show(problems);
      source.underline(problems);
    },
  );
  effect(() => {
    void [request.value, state.path.value];
    check();
  });
  return list.list;
}

function inspectAsTyped(state: State, source: Source, inspector: Remote, request: ReadonlySignal<Request>): void {
  const inspect = afterPause(
    PANES_PAUSE,
    () => inspector.ask("inspect", request.peek()),
    (view) => {
      batch(() => {
        state.view.value = view ?? state.view.peek();
        if (source.view.hasFocus && !state.focus.peek()?.isPinned) state.moveTo(source.itemAtCursor(), source);
      });
    },
  );
  effect(() => {
    void request.value;
    inspect();
  });
}

async function share(work: Work): Promise<void> {
  const link = await work.link();
  try {
    await navigator.clipboard.writeText(link);
    tell("The link is copied. It holds the program, its input and these panes.");
  } catch {
    tell("Copy the link from the address bar. It holds the program, its input and these panes.");
  }
}

async function start(site: Site): Promise<void> {
  toast.role = "status";
  const address = new Address();
  const state = new State(address, "");
  const work = await Work.start(site, address, tell);
  const { request, controls } = settings(state, work);
  // The panes take longer to make than an editor can wait for, so they have a Worker of their own.
  const script = scriptAddress(site.compiler);
  const [compiler, inspector] = [new Remote(script, tell), new Remote(script, tell)];
  const source = new Source(state);
  const editor = new Editor(state, source, work, compiler, () => request.peek());
  const output = new Output(state, source, work);
  const runner = new Runner(compiler, scriptAddress(site.runner), output);

  const format = async (): Promise<void> => {
    const obstacle = await editor.format();
    if (obstacle !== undefined) tell(obstacle);
  };
  const pane = new Pane("Source");
  const problems = checkAsTyped(state, source, editor, compiler, request);
  inspectAsTyped(state, source, inspector, request);
  const { tabs, tools } = fileTabs(state, work);
  pane.fill({
    body: element("div", "stack", tabs, source.view.dom, problems),
    tools: [...tools, button("Format", format), source.pinButton()],
    search: (text) => searchText(source.view, text),
  });
  const workbench = new Workbench(state, { source: pane, output: output.pane, usual: ["ast", "ir", "assembly"] });

  const run = (): void => {
    workbench.showOutput();
    void runner.run(request.peek());
  };
  const [runButton, stopButton] = [button("Run", run), button("Stop", () => runner.stop())];
  Object.assign(runButton, { className: "primary", title: "Ctrl+Enter" });
  effect(() => {
    if (!runner.isRunning.value && document.activeElement === stopButton) runButton.focus();
    stopButton.disabled = !runner.isRunning.value;
  });
  effect(() => {
    if (work.openings.value === 0) return;
    untracked(() => {
      runner.stop();
      output.reset();
      state.view.value = undefined;
    });
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
    else if (event.code === "KeyF" && event.shiftKey && event.altKey) void format();
    else return;
    event.preventDefault();
  });

  const menu = programMenu(site, work, () => {
    state.focus.value = undefined;
    state.path.value = work.program.peek().files[0].path;
  });
  const title = element("h1", "", span("brand", "ulp"), span("product", "playground"));
  const commands = element(
    "div",
    "commands",
    title,
    menu,
    runButton,
    stopButton,
    button("Share", () => share(work)),
  );
  document.body.append(
    element("header", "top", commands, element("div", "strip", workbench.bar, controls)),
    workbench.main,
    toast,
  );
  workbench.start();
  // After the first check, which waits for the same pause.
  const warmUp = { ...request.peek(), program: programOf("", "main.ul", site.warmUp) };
  setTimeout(() => compiler.ask("build", warmUp), CHECK_PAUSE);
}

void start(pageData() as Site);
