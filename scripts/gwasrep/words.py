"""Numbers and lists, as they are written in a sentence or a table."""

import math
import re
from collections.abc import Iterable

_MOST_NAMED = 5  # fifty studies have 1,225 pairs


def counted(number: int, one: str, many: str | None = None) -> str:
    """Such as "1 locus" or "1,200 loci"."""
    return f"{number:,} {one if number == 1 else many or f'{one}s'}"


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    """Such as "A, B and C"."""
    *rest, last = map(str, items)
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def listed_briefly(items: Iterable[object], most: int = _MOST_NAMED) -> str:
    """'a, b and c'. A longer list than `most` ends in 'and 7 more'."""
    words = [str(item) for item in items]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return listed(words)


def yaml_list(names: Iterable[str]) -> str:
    """Such as [UKB, 'GIANT, 2014'], to be copied into a config."""
    plain = re.compile(r"(?!null$)\w[\w.-]*", re.IGNORECASE)
    quoted = (name if plain.fullmatch(name) else "'" + name.replace("'", "''") + "'" for name in names)
    return f"[{', '.join(quoted)}]"


def ordinal(number: int) -> str:
    suffix = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"


def number(value: float | None, style: str = ",.0f") -> str:
    """With a true minus sign, and NA for a missing value."""
    return "NA" if value is None or math.isnan(value) else format(value, style).replace("-", "−")


def p_value(neglog10p: float) -> str:
    """To two significant digits. It is worked from the logarithm, as p itself may be too small for a float."""
    if math.isnan(neglog10p):
        return "NA"
    if neglog10p < 3:
        return f"{10**-neglog10p:#.2g}"
    exponent = math.ceil(neglog10p)
    mantissa = round(10 ** (exponent - neglog10p), 1)
    return f"1.0e−{exponent - 1}" if mantissa == 10 else f"{mantissa:.1f}e−{exponent}"


def shortened(name: str, width: int = 22) -> str:
    """Cut in the middle, as names that are alike tend to differ at the end."""
    tail = (width - 1) // 2
    return name if len(name) <= width else f"{name[: width - 1 - tail]}…{name[-tail:]}"
