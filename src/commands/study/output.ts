// What every study hands back and writes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame } from "../../base/errors.js";
import { type Block, reportHtml } from "../../display/figures/report.js";
import { type Figure, toSvg } from "../../display/figures/svg.js";
import { withOwnedFolder } from "../../runtime/staging/owned-folder.js";
import { type Cell, simulatedCsv } from "../shared/result-csv.js";
import type { Finding, StudyResult } from "./options.js";

export interface StudyOutput {
  title: string;
  notice: string;
  findings: Finding[];
  /** They follow the findings. */
  blocks: Block[];
  /** By their names without an ending. */
  tables: Record<string, { columns: string; rows: Cell[][] }>;
  figures: Record<string, Figure>;
}

export const kelvin = (value: number, digits = 2): string =>
  Number.isFinite(value)
    ? `${value
        .toFixed(digits)
        .replace(/^-(?=[0.]+$)/, "")
        .replace("-", "−")} K`
    : "none";

export const height = (valueM: number): string => (Number.isFinite(valueM) ? `${valueM / 1000} km` : "above 50 km");

export function retrievalNotice(libraryName: string): string {
  return (
    "Everything here is simulated. The ionosphere is an analytic stand-in for NeUoG, and the sizes of the receiver's " +
    `errors are assumed. Library of backgrounds: ${libraryName}.`
  );
}

/** Runs a study, and writes its tables, figures and report whole or not at all. */
export async function writeStudy(out: string, run: () => Promise<StudyOutput>): Promise<StudyResult> {
  return withOwnedFolder(out, "study", async (staging) => {
    const reportPath = staging.pathFor("index.html");
    const { title, notice, findings, blocks, tables, figures } = await run();
    const files = [
      ...Object.entries(tables).map(([name, { columns, rows }]) => [
        `${name}.csv`,
        simulatedCsv(columns.split(","), rows),
      ]),
      ...Object.entries(figures).map(([name, figure]) => [`${name}.svg`, toSvg(figure)]),
    ];
    const page = reportHtml(title, [
      { notice },
      { heading: "Beside the thesis" },
      {
        columns: ["", "Gobiet (2005)", "Here"],
        table: findings.map(({ subject, thesis, here }) => [subject, thesis, here]),
      },
      ...blocks,
      { heading: "Files" },
      { links: files.map(([name]) => ({ label: name, href: name })) },
    ]);
    try {
      for (const [name, content] of files) writeFileSync(staging.pathFor(name), content);
      writeFileSync(reportPath, page);
    } catch (error) {
      throw blame(out, error, "output");
    }
    return { report: join(out, "index.html"), files: files.map(([name]) => join(out, name)), findings };
  });
}
