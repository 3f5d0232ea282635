// Panels of horizontal bars, as SVG.
const [LABELS, PANEL, ROW, TOP] = [230, 210, 26, 44];

/** Each row has a name and a value for each panel's title. The first row is the peer. */
export function barChart(titles, rows) {
  const y = (row) => TOP + row * ROW;
  const panels = titles.flatMap((title, panel) => {
    const x = LABELS + panel * PANEL;
    const scale = (PANEL - 60) / Math.max(...rows.map(({ values }) => values[panel]));
    return [
      `<text x="${x}" y="${TOP - 16}" font-weight="bold">${title}</text>`,
      ...rows.map(({ values }, row) => {
        const width = Math.round(values[panel] * scale);
        const bar = `<rect x="${x}" y="${y(row)}" width="${width}" height="16" fill="${row ? '#3b50d8' : '#8a90a0'}"/>`;
        return `${bar}<text x="${x + width + 6}" y="${y(row) + 13}">${Math.round(values[panel])}</text>`;
      }),
    ];
  });
  const size = `width="${LABELS + titles.length * PANEL}" height="${y(rows.length) + 8}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`,
    `<rect ${size} fill="#fff"/>`,
    ...rows.map(({ name }, row) => `<text x="12" y="${y(row) + 13}">${name}</text>`),
    ...panels,
    '</svg>\n',
  ].join('\n');
}
