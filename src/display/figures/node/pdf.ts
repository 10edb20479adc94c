import { buffer } from "node:stream/consumers";
import type { Figure } from "../svg.js";
import { fontFile } from "./assets.js";
import { paintSvg } from "./paint.js";

export const POINTS_PER_PIXEL = 0.75;

export interface Pdf {
  /** It has no page yet. */
  document: PDFKit.PDFDocument;
  /** Draws a figure as vectors on the current page. Lengths are in points. */
  place(figure: Figure, x: number, y: number, width: number): void;
  finish(): Promise<Uint8Array>;
}

/** `SOURCE_DATE_EPOCH` fixes its date, as it does that of a product. */
export async function openPdf(title: string): Promise<Pdf> {
  const { default: Document } = await import("pdfkit");
  const epoch = process.env.SOURCE_DATE_EPOCH ?? "";
  const CreationDate = /^\d{1,11}$/.test(epoch) ? new Date(1000 * Number(epoch)) : new Date();
  const info = { Title: title, Creator: "champclim", CreationDate };
  const document = new Document({ autoFirstPage: false, font: fontFile(), info, lang: "en" });
  const bytes = buffer(document);
  return {
    document,
    place(figure: Figure, x: number, y: number, width: number): void {
      document
        .save()
        .translate(x, y)
        .scale(width / figure.width);
      paintSvg(document, figure.body);
      document.restore();
    },
    finish(): Promise<Uint8Array> {
      document.end();
      return bytes;
    },
  };
}

/** One page, as large as the figure. */
export async function toPdf(figure: Figure): Promise<Uint8Array> {
  const pdf = await openPdf(figure.title);
  const size = [figure.width * POINTS_PER_PIXEL, figure.height * POINTS_PER_PIXEL];
  pdf.document.addPage({ size, margin: 0 });
  pdf.place(figure, 0, 0, size[0]);
  return pdf.finish();
}
