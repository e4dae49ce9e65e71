import type { EntryResult } from '../harness/results.ts';
import { figure, millions, threadsOf } from './format.ts';
import type { Heat } from './tables.ts';

/** A file of docs/charts, with a panel for each heat that it shows. */
export interface Chart {
  title: string;
  shows(heat: Heat): boolean;
}

const MARGIN = 16;
const HEADER = 62;
const PANEL_WIDTH = 430;
const LABEL_WIDTH = 178;
const BAR_WIDTH = 185;
const ROW = 20;
const COLUMNS = 2;
const COLORS = { latchless: '#0b6fc2', 'other JavaScript': '#9aa3ad', Java: '#e08a1e' };

/** Bars in panels, one for each heat and each with its own scale from zero. Opaque, so that it suits a dark page too. */
export function renderChart(title: string, heats: Heat[]): string {
  const parts: string[] = [];
  let top = HEADER;
  for (let first = 0; first < heats.length; first += COLUMNS) {
    const line = heats.slice(first, first + COLUMNS);
    parts.push(...line.map((heat, column) => panel(heat, MARGIN + column * PANEL_WIDTH, top)));
    top += (Math.max(...line.map((heat) => shown(heat).length)) + 2) * ROW;
  }
  const width = 2 * MARGIN + COLUMNS * PANEL_WIDTH;
  const legend = Object.entries(COLORS).map(([name, color], index) => {
    const x = width - 290 + ([0, 85, 215][index] as number);
    return `<rect x="${x}" y="15" width="11" height="11" fill="${color}"/>${text(x + 16, 25, name)}`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${top}" viewBox="0 0 ${width} ${top}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328">`,
    `<title>${escaped(title)}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(MARGIN, 26, title, 'font-size="16" font-weight="bold"'),
    text(
      MARGIN,
      44,
      'Millions of operations a second: the median, and a line from the slowest round to the fastest. Each panel has its own scale.',
      'fill="#59636e"',
    ),
    ...legend,
    ...parts,
    '</svg>\n',
  ].join('\n');
}

function shown({ entries }: Heat): EntryResult[] {
  return entries.filter(({ status }) => status !== 'skipped').sort((a, b) => millions(b) - millions(a));
}

function panel(heat: Heat, left: number, top: number): string {
  const entries = shown(heat);
  const scale = BAR_WIDTH / Math.max(...entries.flatMap(({ metrics }) => metrics.rate?.samples ?? []));
  const axis = left + LABEL_WIDTH;
  const rows = entries.map((entry, index) => {
    const y = top + (index + 1) * ROW;
    const label = text(axis - 6, y + 12, entry.contender, 'text-anchor="end"');
    const { rate } = entry.metrics;
    if (rate === undefined) return label + text(axis, y + 12, entry.status, 'font-style="italic"');
    const length = (value: number): number => Math.max(1, Math.round(value * scale));
    const [low, high] = [Math.min, Math.max].map((pick) => axis + length(pick(...rate.samples))) as [number, number];
    const color = COLORS[entry.ours ? 'latchless' : entry.contender.startsWith('java-') ? 'Java' : 'other JavaScript'];
    return [
      label,
      `<rect x="${axis}" y="${y + 1}" width="${length(rate.median)}" height="14" fill="${color}"/>`,
      `<path d="M${low} ${y + 8}H${high}" stroke="#1f2328"/>`,
      text(high + 5, y + 12, figure(millions(entry))),
    ].join('');
  });
  return [text(left, top + 12, `${heat.name}, ${threadsOf(heat.threads)}`, 'font-weight="bold"'), ...rows].join('\n');
}

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${escaped(content)}</text>`;
}

const escaped = (content: string): string => content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
