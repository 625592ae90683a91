// A linear axis that can be zoomed and panned within its limits.

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Axis {
  /** `leastSpan` stops zooming in while floats can still tell the pixels apart. */
  constructor(limits, leastSpan = 0) {
    this.limits = limits;
    this.whole = limits[1] - limits[0];
    this.leastSpan = Math.max(leastSpan, 1e-11 * Math.max(...limits.map(Math.abs)));
    this.low = limits[0];
    this.high = limits[1];
    this.layOut(0, 1);
  }

  get span() {
    return this.high - this.low;
  }

  get middle() {
    return (this.low + this.high) / 2;
  }

  /** Sets the pixels at which the low and the high end are drawn. */
  layOut(start, end) {
    this.start = start;
    this.end = end;
  }

  pixel(value) {
    return this.start + ((value - this.low) / this.span) * (this.end - this.start);
  }

  value(pixel) {
    return this.low + ((pixel - this.start) / (this.end - this.start)) * this.span;
  }

  /** Shows this span, with the value at this share of the way along, as nearly as the limits allow. */
  show(span, value = this.middle, share = 0.5) {
    const allowed = clamp(span, this.leastSpan, this.whole);
    this.low = clamp(value - share * allowed, this.limits[0], this.limits[1] - allowed);
    this.high = this.low + allowed;
  }

  /** Multiplies the span by a factor. What is at the pixel, or else in the middle, stays where it is. */
  zoom(factor, pixel = (this.start + this.end) / 2) {
    const value = this.value(pixel);
    this.show(this.span * factor, value, (value - this.low) / this.span);
  }

  /** Moves what is shown by so many pixels. */
  pan(pixels) {
    this.show(this.span, this.value(this.start - pixels), 0);
  }
}
