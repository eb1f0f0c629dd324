/** The protocol's life cycle: which messages may reach the server in which phase, and how a session ends. */
import { finished, PassThrough } from "node:stream";
import {
  type Connection,
  createConnection,
  ErrorCodes,
  type InitializeParams,
  type InitializeResult,
  Message,
  type NotificationMessage,
  ResponseError,
  type ResponseMessage,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node.js";

type Phase = "starting" | "serving" | "shut down";

export class Lifecycle {
  readonly connection: Connection;
  readonly #writer: Writer;
  #phase: Phase = "starting";
  #isExiting = false;

  constructor(input: NodeJS.ReadableStream, output: NodeJS.WritableStream) {
    this.#writer = new Writer(output);
    this.#writer.onClose(() => process.exit(this.#phase === "shut down" ? 0 : 1));
    const reader = new StreamMessageReader(endingInExit(input));
    // Its timer would keep the process waiting for the rest of a message that has broken off.
    reader.partialMessageTimeout = 0;
    reader.onError((error) => {
      if (error instanceof SyntaxError) this.#refuse(null, new ResponseError(ErrorCodes.ParseError, error.message));
    });
    this.connection = createConnection(reader, this.#writer, {
      messageStrategy: { handleMessage: (message, handle) => this.#admit(message, handle) },
    });
    this.connection.onShutdown(() => {
      this.#phase = "shut down";
    });
  }

  get isServing(): boolean {
    return this.#phase === "serving";
  }

  /** If `initialise` throws, the client may try again. */
  listen(initialise: (params: InitializeParams) => InitializeResult): void {
    this.connection.onInitialize((params) => {
      const result = initialise(params);
      this.#phase = "serving";
      return result;
    });
    this.connection.listen();
  }

  #admit(message: Message, handle: (message: Message) => void): void {
    if (this.#isExiting) return;
    if (Message.isRequest(message)) {
      const objection = objectionTo(message.method, this.#phase);
      if (objection) this.#refuse(message.id, objection);
      else handle(message);
    } else if (Message.isNotification(message) && message.method === "exit") {
      this.#isExiting = true;
      this.#writer.flushed.then(() => handle(message));
    } else if (this.isServing || !Message.isNotification(message)) {
      handle(message);
    }
  }

  #refuse(id: ResponseMessage["id"], error: ResponseError): void {
    const response: ResponseMessage = { jsonrpc: "2.0", id, error: error.toJson() };
    this.#writer.write(response);
  }
}

function objectionTo(method: string, phase: Phase): ResponseError | undefined {
  const isInitialize = method === "initialize";
  switch (phase) {
    case "starting":
      return isInitialize ? undefined : new ResponseError(ErrorCodes.ServerNotInitialized, "send `initialize` first");
    case "serving":
      return isInitialize ? new ResponseError(ErrorCodes.InvalidRequest, "`initialize` was sent already") : undefined;
    case "shut down":
      return new ResponseError(ErrorCodes.InvalidRequest, "the server has been shut down");
  }
}

/** The end of the input counts as an `exit` that waits its turn, so what came before it is still answered. */
function endingInExit(input: NodeJS.ReadableStream): NodeJS.ReadableStream {
  const exit: NotificationMessage = { jsonrpc: "2.0", method: "exit" };
  const body = JSON.stringify(exit);
  const stream = input.pipe(new PassThrough(), { end: false });
  finished(input, { writable: false }, () => stream.write(`Content-Length: ${body.length}\r\n\r\n${body}`));
  return stream;
}

class Writer extends StreamMessageWriter {
  /** Settles when all that has been written so far is out. */
  flushed: Promise<void> = Promise.resolve();

  override write(message: Message): Promise<void> {
    // A write fails only when the client has gone, and then there is nobody to tell.
    this.flushed = super.write(message).catch(() => {});
    return this.flushed;
  }
}
