// The null distribution of the chosen sample, rebuilt from its quantiles, beside the bell curve.
// Everything here is in standard deviations from the null's mean until it is drawn.

const NULL_BARS = 56;
/** An observed value further out than this is named at the edge, so that the null stays legible. */
const FARTHEST_SHOWN = 12;

function quantilesOf({ steps }) {
  let parts = 0;
  return steps.map((step) => (parts += step) / data.partsOfSd);
}

/** The probability in each of equal bars over a range. Equal quantiles are a point mass. */
function barMasses(quantiles, range) {
  const place = linear(range, [0, NULL_BARS]);
  const masses = new Array(NULL_BARS).fill(0);
  const isAtom = (i) => quantiles[i] === quantiles[i - 1] || quantiles[i] === quantiles[i + 1];
  const add = (bar, mass) => {
    if (bar >= 0 && bar < NULL_BARS) masses[bar] += mass;
  };
  for (let i = 1; i < quantiles.length; i++) {
    const mass = data.probabilities[i] - data.probabilities[i - 1];
    const [from, to] = [place(quantiles[i - 1]), place(quantiles[i])];
    // Between two point masses the null is more likely empty than level.
    if (from === to || (isAtom(i - 1) && isAtom(i))) {
      for (const end of [from, to]) add(Math.floor(end), mass / 2);
      continue;
    }
    for (let bar = Math.max(Math.floor(from), 0); bar < Math.min(to, NULL_BARS); bar++) {
      add(bar, (mass * (Math.min(to, bar + 1) - Math.max(from, bar))) / (to - from));
    }
  }
  return masses;
}

function nullPicture(measure, sample) {
  const distribution = measure.nulls[measure.nullOfSample[sample]];
  const [width, top, base] = [340, 24, 124];
  const [observed, mean, sd] = ["ses", "null_mean", "null_sd"].map((name) => measure.cells[name][sample]);
  const quantiles = quantilesOf(distribution);
  const band = distribution.band.map((parts) => parts / data.partsOfSd);
  const [low, high] = extent([-3, 3, quantiles[2], quantiles.at(-3)]);
  const isFar = observed < Math.min(low, -FARTHEST_SHOWN) || observed > Math.max(high, FARTHEST_SHOWN);
  const ends = extent([low, high, isFar ? 5 * Math.sign(observed) : observed]);
  const range = ends.map((end, side) => end + (side - 0.5) * 0.08 * (ends[1] - ends[0]));
  const pixels = [8, width - 8];
  const x = linear(range, pixels);

  const barWidth = (range[1] - range[0]) / NULL_BARS;
  const densities = barMasses(quantiles, range).map((mass) => mass / barWidth);
  const bell = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  const y = linear([0, Math.max(bell(0), ...densities)], [base, top]);
  const picture = drawing(width, base + 38, `The null distribution of ${measure.acronym} and the observed value`);
  const [bandLeft, bandRight] = band.map(x);
  picture.append(svg("rect", { x: bandLeft, y: top - 4, width: bandRight - bandLeft, height: base - top + 4, fill: "var(--rule)" }));
  densities.forEach((density, bar) => {
    const [left, right] = [bar, bar + 1].map((edge) => x(range[0] + edge * barWidth));
    picture.append(svg("rect", { x: left + 0.4, y: y(density), width: right - left - 0.8, height: base - y(density), fill: "var(--bars)" }));
  });
  const curve = Array.from({ length: 81 }, (_, step) => step / 10 - 4).filter((z) => z > range[0] && z < range[1]);
  const dashed = { fill: "none", stroke: "var(--ink)", "stroke-dasharray": "4 3" };
  picture.append(
    svg("path", { d: `M${curve.map((z) => `${x(z)} ${y(bell(z))}`).join("L")}`, ...dashed }),
    lowerAxis(range.map((z) => mean + z * sd), pixels, base, `${measure.weighting} ${measure.acronym}`),
  );

  const colour = colourOf(sample);
  const label = `Observed ${valueFormatter(measure)(measure.cells[measure.column][sample])}`;
  const at = isFar ? pixels[Number(observed > 0)] : x(observed);
  const anchor = at < 50 || at > width - 50 ? (at < 50 ? "start" : "end") : "middle";
  const text = !isFar ? label : observed < 0 ? `← ${label}, off the scale` : `${label}, off the scale →`;
  const shift = { start: -6, middle: 0, end: 6 }[anchor];
  picture.append(svg("text", { x: at + shift, y: top - 11, "text-anchor": anchor, style: `fill: ${colour}; font-weight: 600` }, text));
  if (!isFar) picture.append(svg("path", { class: "observed", d: `M${at} ${top - 6}V${base}`, stroke: colour, "stroke-width": 2 }));
  return picture;
}

