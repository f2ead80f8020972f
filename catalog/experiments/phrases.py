"""Numbers and lists in English. Claims are in `claims`."""

from catalog.arrays.levels import Slice, levels_slug

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 'es' if noun.endswith('x') else 's'}"


def listed(items: list[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def large(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"about 10^{len(str(number)) - 1}"


def numeral(number: int) -> str:
    return _NUMERALS[number - 1] if number <= len(_NUMERALS) else str(number)


def default_names(count: int) -> list[str]:
    """A, B, C, ...; with more than 26 factors, F1, F2, F3, ..."""
    return [chr(ord("A") + n) if count <= 26 else f"F{n + 1}" for n in range(count)]


def build_command(target: Slice) -> str:
    # The one spelling of levels that every shell leaves alone.
    levels = levels_slug(target.levels)
    return f"oacat build {levels} --strength {target.strength} --runs {target.runs}"
