/** Starts the command in this process. */
import { main, reportFault } from "./main.js";

process.on("uncaughtException", (error) => process.exit(reportFault(error)));
main(process.argv.slice(2)).then((status) => process.exit(status));
