function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Prints each figure's median and range, over the rounds that have it. */
export function printTable(rounds) {
  for (const label of Object.keys(rounds[0])) {
    const figures = rounds.filter((round) => label in round).map((round) => round[label]);
    const [middle, least, most] = [median(figures), Math.min(...figures), Math.max(...figures)].map((n) =>
      n.toFixed(2),
    );
    console.log(`  ${label.padEnd(42)} ${middle.padStart(7)}  (${least} to ${most})`);
  }
}
