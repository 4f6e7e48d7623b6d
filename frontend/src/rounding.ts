/** The twin of eivwidgets/formatting.py, held to it by test vectors. */

export interface Style {
  digits?: number | "pdg";
  notation?: "pm" | "parentheses" | "latex";
  decimal?: "." | ",";
  rounding?: "nearest" | "up";
}

/** The number count × 10^place. Integers keep binary fractions out of the rounding. */
interface Decimal {
  count: bigint;
  place: number;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const ON_THE_LINE = "0123456789-";
const DIGITS_OF_AN_EXACT_VALUE = 12;
const DIGITS_WITHOUT_U = 6;
const LATEX: Record<string, string> = {
  "\\": "\\backslash ",
  "^": "\\wedge ",
  "~": "\\sim ",
  "·": "\\cdot ",
  "°": "{}^{\\circ}",
  Ω: "\\Omega ",
  µ: "\\mu ",
  Δ: "\\Delta ",
};

/** The value to the last place of its rounded uncertainty. The unit is printed as given. */
export function formatPair(value: number, u: number, unit = "", style: Style = {}): string {
  const plusMinus = style.notation === "latex" ? " \\pm " : " ± ";
  const suffix = unitText(unit, style);
  if (u === 0) return formatExact(value, style) + suffix;
  if (!Number.isFinite(value) || !Number.isFinite(u)) {
    const text = formatNumber(value, DIGITS_WITHOUT_U, style);
    return text + plusMinus + formatNumber(Math.abs(u), 2, style) + suffix;
  }
  const roundedU = roundU(decimal(u), style);
  const { place } = roundedU;
  const rounded = round(decimal(value), place);
  const power = sharedPower(Math.max(magnitude(rounded), magnitude(roundedU)), place);
  const valueText = digitsText(rounded, value < 0, power, style);
  const uText = digitsText(roundedU, false, power, style);
  let text = valueText + plusMinus + uText;
  if (style.notation === "parentheses") text = `${valueText}(${uText.replace(/^[0.,]+/, "")})`;
  else if (power || unit === "°" || unit.startsWith("%")) text = `(${text})`;
  return text + timesTen(power, style) + suffix;
}

/** The value to this many significant digits. */
export function formatNumber(value: number, digits: number, style: Style = {}): string {
  const latex = style.notation === "latex";
  if (Number.isNaN(value)) return latex ? "\\mathrm{undefined}" : "undefined";
  if (!Number.isFinite(value)) return (value < 0 ? minus(style) : "") + (latex ? "\\infty" : "∞");
  if (value === 0) return "0";
  const rounded = round(decimal(value), placeOfDigit(decimal(value), digits));
  const power = sharedPower(magnitude(rounded), rounded.place);
  return digitsText(rounded, value < 0, power, style) + timesTen(power, style);
}

function formatExact(value: number, style: Style): string {
  if (value === 0 || !Number.isFinite(value)) return formatNumber(value, 1, style);
  const { count } = round(decimal(value), placeOfDigit(decimal(value), DIGITS_OF_AN_EXACT_VALUE));
  return formatNumber(value, String(count).replace(/0+$/, "").length, style);
}

/** The size of a value, in its shortest decimal form. */
function decimal(value: number): Decimal {
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  return { count: BigInt(digits), place: Number(exponent) - digits.length + 1 };
}

function magnitude({ count, place }: Decimal): number {
  return String(count).length - 1 + place;
}

function round(number: Decimal, place: number, up = false): Decimal {
  const step = 10n ** BigInt(Math.abs(place - number.place));
  const nudge = up ? step - 1n : step / 2n;
  return {
    count: place <= number.place ? number.count * step : (number.count + nudge) / step,
    place,
  };
}

function placeOfDigit(number: Decimal, digits: number, up = false): number {
  return magnitude(round(number, magnitude(number) - digits + 1, up)) - digits + 1;
}

function roundU(given: Decimal, { digits = 2, rounding }: Style): Decimal {
  const up = rounding === "up";
  // 0.30000000000000004 must not become 0.31.
  const u = up ? round(given, placeOfDigit(given, DIGITS_OF_AN_EXACT_VALUE)) : given;
  if (digits !== "pdg") return round(u, placeOfDigit(u, digits, up), up);
  const leading = Number(`${u.count}00`.slice(0, 3));
  return round(u, magnitude(u) - (leading < 355 ? 1 : 0), up);
}

function sharedPower(size: number, place: number): number {
  return size < -3 || (size > 4 && place > 0) ? size : 0;
}

function digitsText(number: Decimal, negative: boolean, power: number, style: Style): string {
  const decimals = power - number.place;
  let text = String(decimals < 0 ? round(number, power).count : number.count);
  if (decimals > 0) {
    const comma = style.notation === "latex" ? "{,}" : ",";
    text = text.padStart(decimals + 1, "0");
    text = text.slice(0, -decimals) + (style.decimal === "," ? comma : ".") + text.slice(-decimals);
  }
  return negative && number.count > 0n ? minus(style) + text : text;
}

function minus(style: Style): string {
  return style.notation === "latex" ? "-" : "−";
}

function translate(text: string, from: string, to: string): string {
  return [...text].map((character) => to[from.indexOf(character)]).join("");
}

function timesTen(power: number, style: Style): string {
  if (power === 0) return "";
  if (style.notation === "latex") return ` \\times 10^{${power}}`;
  return ` × 10${translate(String(power), ON_THE_LINE, SUPERSCRIPTS)}`;
}

function unitText(unit: string, style: Style): string {
  if (unit === "") return "";
  if (style.notation !== "latex") return unit === "°" ? unit : ` ${unit}`;
  const text = unit
    .replace(/[#$%&_{} \\^~·°ΩµΔ]/g, (character) => LATEX[character] ?? `\\${character}`)
    .replace(/[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+/g, (run) => `^{${translate(run, SUPERSCRIPTS, ON_THE_LINE)}}`);
  return `${unit === "°" ? "" : "\\,"}\\mathrm{${text}}`;
}
