// A private Slurm of one node, from Debian's slurmctld, slurmd, slurm-client and munge. It listens on loopback only.
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Waits until `condition` gives something true, and returns that. */
export async function until(condition, what, seconds = 120) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(200)) {
    const result = condition();
    if (result) return result;
  }
  throw new Error(`Waited ${seconds} s in vain for ${what}`);
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

function configuration(folder, [controllerPort, nodePort], cpus) {
  const [host, user] = [hostname().split(".")[0], userInfo().username];
  return `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
KillWait=2
ReturnToService=2
NodeName=${host} NodeAddr=127.0.0.1 CPUs=${cpus} RealMemory=4000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
`;
}

/** Gives `env` for the processes that are to use it, `run(program, ...args)` for Slurm's commands, and `stop()`. */
export async function startSlurm({ cpus = 4 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "champclim-slurm-"));
  chmodSync(folder, 0o755);
  for (const name of ["state", "spool"]) mkdirSync(join(folder, name));
  writeFileSync(join(folder, "munge.key"), randomBytes(128), { mode: 0o600 });
  writeFileSync(join(folder, "slurm.conf"), configuration(folder, await freePorts(2), cpus));
  const inherited = Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH|SQUEUE|SCANCEL)_/.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    SLURM_CONF: join(folder, "slurm.conf"),
    PATH: `${process.env.PATH}:/usr/sbin`,
  };
  const run = (program, ...args) => spawnSync(program, args, { env, encoding: "utf8" }).stdout?.trim() ?? "";

  const log = join(folder, "daemons.log");
  const daemons = [];
  const start = async (program, ...args) => {
    const output = openSync(log, "a");
    const daemon = spawn(program, args, { env, cwd: folder, stdio: ["ignore", output, output] });
    await once(daemon, "spawn");
    daemons.unshift({ daemon, ended: once(daemon, "exit") });
  };
  const killAll = () => {
    for (const { daemon } of daemons) daemon.kill("SIGKILL");
  };
  process.once("exit", killAll);
  const end = async () => {
    for (const { daemon, ended } of daemons) {
      daemon.kill();
      const timer = setTimeout(() => daemon.kill("SIGKILL"), 5000);
      await ended;
      clearTimeout(timer);
    }
    process.off("exit", killAll);
    rmSync(folder, { recursive: true, force: true });
  };

  try {
    const files = ["key", "pid", "seed", "log"].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
    await start("munged", "--foreground", `--socket=${folder}/munge.socket`, ...files);
    await until(() => existsSync(join(folder, "munge.socket")), "munged", 30);
    await start("slurmctld", "-D");
    await start("slurmd", "-D");
    await until(() => run("sinfo", "--noheader", "--format=%T") === "idle", "Slurm's node", 60);
  } catch (error) {
    const said = readFileSync(log, "utf8").slice(-3000);
    await end();
    throw new Error(`Slurm did not start: ${error.message}\n${said}`);
  }

  async function stop() {
    try {
      run("scancel", "--partition=main");
      await until(() => run("squeue", "--noheader") === "", "the jobs to end", 30);
    } finally {
      await end();
    }
  }
  return { env, run, stop };
}
