"""Powers and roots in plain arithmetic, which the compiler can interleave and vectorise."""

import numpy as np

from ...model.runtime.kernel import approximate


@approximate
def raised(base: float, power: int) -> float:
    result = 1.0
    while power:
        result = result * base if power & 1 else result
        base, power = base * base, power >> 1
    return result


@approximate
def power_difference(new: float, old: float, power: int) -> float:
    """Return new^power − old^power, with the two chains of multiplications side by side."""
    old_term = new_term = 1.0
    while power:
        if power & 1:
            old_term, new_term = old_term * old, new_term * new
        old, new, power = old * old, new * new, power >> 1
    return new_term - old_term


@approximate
def root(base: float, exponent: float) -> float:
    """Return base^exponent to seven digits, for a positive base."""
    bits = np.float64(base).view(np.int64)
    twos = (bits - 0x3FE6A09E667F3BCD) >> 52  # leaves a mantissa between 1/√2 and √2
    mantissa = np.int64(bits - (twos << 52)).view(np.float64)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    t = s * s
    log2 = exponent * (twos + s * (2.885390082 + t * (0.961796694 + t * (0.577078016 + t * 0.412198583))))
    whole = np.floor(log2 + 0.5)
    r = (log2 - whole) * 0.693147181
    series = 1.0 + r * (1.0 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720))))))
    return series * np.int64((np.int64(whole) + 1023) << 52).view(np.float64)
