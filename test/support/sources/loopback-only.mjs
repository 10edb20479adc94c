// Keeps a process from connecting to anything but the servers that a test has started on this machine.
// They are named by their ports in CHAMPCLIM_TEST_PORTS. A command under test loads this with --import.
import { Socket } from "node:net";

const connect = Socket.prototype.connect;

Socket.prototype.connect = function (...given) {
  const { host, port } = [given].flat(2)[0] ?? {};
  if (host !== "127.0.0.1" || !(process.env.CHAMPCLIM_TEST_PORTS ?? "").split(",").includes(String(port))) {
    throw new Error(`a test may not connect to ${host}:${port}`);
  }
  return connect.apply(this, given);
};
