import { anyNumber, type Define } from "../arguments.js";

export const define: Define = (command, { hooks, print }) => {
  command
    .description("preview a site or an atlas in the browser")
    .argument("<dir>", "the folder that site or atlas wrote")
    .option("--port <n>", "the port (default: 8000, or a free one if that is taken)", anyNumber)
    .option("--host <address>", "the address to listen on (default: 127.0.0.1, this machine only)")
    .action(async (folder: string, flags: { port?: number; host?: string }) => {
      const { serve } = await import("../../commands/serve/serve.js");
      const { url } = await serve({ ...flags, ...hooks, folder });
      print([`Serving ${folder} at ${url}`, "Press Ctrl-C to stop."]);
    });
};
