// Fractions of whole numbers of any size. No figure on the phone is ever a floating-point number.

const GUARD = 10n ** 15n; // The core rounds here first, so a result a hair from a tie is a tie.

function nearest(top, bottom, ties) {
  const size = top < 0n ? -top : top;
  const [whole, twiceLeft] = [size / bottom, 2n * (size % bottom)];
  const isUp = twiceLeft > bottom || (twiceLeft === bottom && (ties === "half-up" || whole % 2n === 1n));
  return (top < 0n ? -1n : 1n) * (whole + (isUp ? 1n : 0n));
}

class Exact {
  constructor(top, bottom, places) {
    [this.top, this.bottom] = bottom < 0n ? [-top, -bottom] : [top, bottom];
    this.places = places;
  }

  plus(other) {
    const { top, bottom, places } = exact(other);
    return new Exact(this.top * bottom + top * this.bottom, this.bottom * bottom, Math.max(this.places, places));
  }

  minus(other) {
    const { top, bottom, places } = exact(other);
    return this.plus(new Exact(-top, bottom, places));
  }

  times(other) {
    const { top, bottom } = exact(other);
    return new Exact(this.top * top, this.bottom * bottom);
  }

  over(other) {
    const { top, bottom } = exact(other);
    if (top === 0n) throw new RangeError("Division by zero");
    return new Exact(this.top * bottom, this.bottom * top);
  }

  isOver(other) { return this.minus(other).top > 0n; }

  isUnder(other) { return this.minus(other).top < 0n; }

  isWithin([least, most]) { return !this.isUnder(least) && !this.isOver(most); }

  get size() { return new Exact(this.top < 0n ? -this.top : this.top, this.bottom, this.places); }

  get trimmed() { return new Exact(nearest(this.top * GUARD, this.bottom), GUARD); }

  roundedTo(step, ties) {
    const { top, bottom, places } = exact(step);
    const steps = this.trimmed.over(step);
    return new Exact(nearest(steps.top, steps.bottom, ties) * top, bottom, places);
  }

  // Only for a number that was read or rounded, which has its own count of decimal places.
  toString() {
    const digits = String(nearest(this.size.top * 10n ** BigInt(this.places), this.bottom)).padStart(this.places + 1, "0");
    const point = digits.length - this.places;
    return `${this.top < 0n ? "-" : ""}${digits.slice(0, point)}${this.places ? "." : ""}${digits.slice(point)}`;
  }
}

export function exact(number) {
  if (number instanceof Exact) return number;
  const [whole, decimals = ""] = String(number).split(".");
  return new Exact(BigInt(whole + decimals), 10n ** BigInt(decimals.length), decimals.length);
}

// A reading as it was typed, or null. Three digits after a mark could as well be thousands.
export function typed(text, { hasThreePlaces = false } = {}) {
  const found = /^(\d{1,9})(?:[.,](\d{1,6}))?$/.exec(text);
  if (!found || (found[2]?.length === 3 && !hasThreePlaces)) return null;
  return exact(text.replace(",", "."));
}
