import { type FilterImplOptions, filters, Liquid, toValueSync } from "liquidjs";
import { quote } from "../../../schemas/nearest.ts";
import { DAY, MINUTE, SECOND } from "../../../schemas/time.ts";
import { Cache } from "../cache.ts";
import { escapeValue, type Markup } from "./escape.ts";
import { operatorsFor } from "./operators.ts";
import { Now, parseTime, unitOf, zoned } from "./time.ts";
import { isNothing, numberOf, numbersOf, textOf } from "./values.ts";

/** How a template writes dates and numbers. */
export interface Region {
  readonly locale: string;
  readonly zone: string;
}

type Filter = Extract<FilterImplOptions, (...values: never[]) => unknown>;
type FilterThis = ThisParameterType<Filter>;

const ARITHMETIC = "abs at_least at_most ceil divided_by floor minus modulo plus round times";
/** These would take a missing list for an empty one, and so count 0 meetings. */
const ON_LISTS = "compact group_by group_by_exp map reject reject_exp reverse size slice sort " +
  "sort_natural split sum uniq where where_exp";
/** These read files, or write HTML. */
const REFUSED_TAGS = ["include", "render", "layout", "block", "tablerow"];
/** These write a value without escaping it. */
const UNESCAPED_TAGS = ["echo", "cycle"];
const DEFAULT_DATE_FORMAT = "%Y-%m-%d %H:%M";
const MOST_DECIMALS = 20;
const LOCAL_FORMATS: Readonly<Record<string, Intl.DateTimeFormatOptions>> = {
  "%c": { dateStyle: "medium", timeStyle: "short" },
  "%x": { dateStyle: "medium" },
  "%X": { timeStyle: "short" },
  "%Z": { timeZoneName: "short" },
};

const engines = new Cache<string, Liquid>(16);

/** Returns the Liquid that fills in fields of one kind. */
export function liquidFor(region: Region, markup: Markup): Liquid {
  return engines.get(`${region.locale} ${region.zone} ${markup}`, () => {
    const liquid = new Liquid({
      templates: {},
      strictFilters: true,
      ownPropertyOnly: true,
      locale: region.locale,
      operators: operatorsFor(region.zone),
      outputEscape: (value) => escapeValue(textOf(value, region.zone), markup),
      parseLimit: 1e6,
      renderLimit: 5 * SECOND,
      memoryLimit: 2e7,
    });
    for (const tag of [...REFUSED_TAGS, ...markup === "plain" ? [] : UNESCAPED_TAGS]) {
      delete liquid.tags[tag];
    }
    for (const name of ARITHMETIC.split(" ")) {
      liquid.registerFilter(name, onNumbersOnly(name, region));
    }
    liquid.registerFilter("sort", sortFilter);
    liquid.registerFilter("sum", sumFilter);
    for (const name of ON_LISTS.split(" ")) {
      liquid.registerFilter(name, onValuesOnly(liquid.filters[name] as Filter));
    }
    // These know nothing of the sign's zone, and `sample` would differ at every filling in.
    for (const name of Object.keys(filters).filter((name) => /^date_to|^sample$/.test(name))) {
      delete liquid.filters[name];
    }
    liquid.registerFilter("raw", (value) => value);
    liquid.registerFilter("date", dateFilter(region));
    liquid.registerFilter("days_until", daysUntilFilter(region));
    liquid.registerFilter("number", numberFilter(region));
    return liquid;
  });
}

/** Liquid counts with nothing as with 0, so a sensor that has gone silent would read 0 °C. */
function onNumbersOnly(name: string, { zone }: Region): Filter {
  return function (...values: unknown[]): unknown {
    const numbers = numbersOf(
      values.map((value) => typeof value === "boolean" ? +value : value),
      zone,
    );
    if (numbers.includes(undefined)) return undefined;
    return numberOf((filters[name] as Filter).call(this, numbers[0], ...numbers.slice(1)));
  };
}

function onValuesOnly(filter: Filter): Filter {
  return function (value: unknown, ...rest: unknown[]): unknown {
    return value === undefined || value === null ? undefined : filter.call(this, value, ...rest);
  };
}

/** Returns the items of a list, or one field of each. */
function pick(filter: FilterThis, list: unknown, field: unknown): unknown[] {
  return field
    ? toValueSync((filters.map as Filter).call(filter, list, field)) as unknown[]
    : [list].flat();
}

/** A table's cells are text, in which "10" would go before "9". Empty ones go last. */
function sortFilter(this: FilterThis, list: unknown, field?: unknown): unknown {
  const keys = pick(this, list, field).map((key) =>
    isNothing(key) ? Number.MAX_VALUE : numberOf(key)
  );
  if (keys.includes(undefined)) return (filters.sort as Filter).call(this, list, field);
  const items = [list].flat();
  return [...keys.keys()].sort((a, b) => keys[a]! - keys[b]!).map((index) => items[index]);
}

/** Liquid's own would count "4,50" as 0. */
function sumFilter(this: FilterThis, list: unknown, field?: unknown): number {
  return pick(this, list, field).reduce<number>((sum, value) => sum + (numberOf(value) ?? 0), 0);
}

function nowOf({ context }: FilterThis): Now {
  return (context.globals as { now: Now }).now;
}

function instantOf(
  filter: FilterThis,
  value: unknown,
  zone: string,
  unit: number,
): number | undefined {
  const isNow = value instanceof Now || value === "now" || value === "today";
  if (isNow) return nowOf(filter).read(unit);
  if (isNothing(value)) return undefined;
  const ms = parseTime(value, zone);
  if (ms !== undefined) return ms;
  throw new Error(`Expected a date such as "2027-01-04T08:00", not ${quote(textOf(value, zone))}`);
}

function dateFilter(region: Region): Filter {
  return function (value: unknown, given: unknown = DEFAULT_DATE_FORMAT, other?: unknown): unknown {
    const zone = typeof other === "string" ? other : region.zone;
    const unit = zone === region.zone ? unitOf(String(given)) : MINUTE;
    const ms = instantOf(this, value, region.zone, unit);
    if (ms === undefined) return undefined;
    // Liquid would write these four for the machine's language and zone.
    const format = String(given).replace(/%./g, (code) => {
      if (!LOCAL_FORMATS[code]) return code;
      const local = new Intl.DateTimeFormat(region.locale, {
        ...LOCAL_FORMATS[code],
        timeZone: zone,
      });
      if (code !== "%Z") return local.format(ms);
      return local.formatToParts(ms).find(({ type }) => type === "timeZoneName")!.value;
    });
    const minutesBehind = -zoned(ms, zone).offsetNanoseconds / 1e6 / MINUTE;
    return (filters.date as Filter).call(this, new Date(ms), format, minutesBehind);
  };
}

function daysUntilFilter({ zone }: Region): Filter {
  return function (value: unknown): number | undefined {
    const ms = instantOf(this, value, zone, DAY);
    if (ms === undefined) return undefined;
    const today = zoned(nowOf(this).read(DAY), zone).toPlainDate();
    return today.until(zoned(ms, zone).toPlainDate()).days;
  };
}

function numberFilter({ locale }: Region): Filter {
  const formats = new Cache<number | undefined, Intl.NumberFormat>(MOST_DECIMALS);
  return (value: unknown, decimals?: unknown): string | undefined => {
    const [number, digits] = [numberOf(value), numberOf(decimals)];
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const make = (): Intl.NumberFormat =>
      new Intl.NumberFormat(locale, { ...options, signDisplay: "negative" });
    return number === undefined ? undefined : formats.get(digits, make).format(number);
  };
}
