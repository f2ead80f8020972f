"""The options of `best`, `check` and `augment`, each declared once with its help and its check.

The commands and the site's forms are made from these declarations. The Python functions spell
their arguments out, so that they stay typed, and a test holds them against this table.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from numbers import Integral
from typing import Any, Literal, NamedTuple

from catalog.answers.request import DEFAULT_SIGNAL, MAX_ANSWER_RUNS, MAX_TIME_LIMIT
from catalog.runtime.arguments import check_seed
from catalog.runtime.errors import BadInput

Command = Literal["best", "check", "augment"]
Interactions = str | Iterable[str | Sequence[str]] | None
Forbidden = str | Mapping[str, object] | Iterable[str | Mapping[str, object]] | None
Ordered = str | Iterable[str] | None
HardFactors = str | Iterable[str] | None
Responses = str | Iterable[str] | None
Check = Callable[[Any], None]

ALL_COMMANDS: tuple[Command, ...] = ("best", "check", "augment")
MAX_TOP = 10_000
MAX_CENTRE_POINTS = 1000


class Kind(Enum):
    """How an option's value is typed, on the command line and in a form."""

    SWITCH = auto()
    WHOLE = auto()
    NUMBER = auto()
    SHARE = auto()  # a number, or a percentage with its sign
    TEXT = auto()
    TEXTS = auto()  # the flag may be repeated; a form has one line for all
    LINES = auto()  # the flag may be repeated; a form has a line for each
    NAMES = auto()  # parted by commas, as in a row of a CSV file


class FormField(NamedTuple):
    """How the site's forms ask for an option. Fields of one `section` stand together."""

    label: str
    example: str = ""
    section: str | None = None  # None for a field that is always shown
    choices: Sequence[tuple[str, str]] = ()  # values, each with its text
    commands: Sequence[Command] = ALL_COMMANDS  # of those that have the option


class Option(NamedTuple):
    """`help` is for every command, or maps each command that has the option to its own."""

    kind: Kind
    metavar: str | None
    help: str | Mapping[Command, str]
    check: Check | None = None
    form: FormField | None = None
    flags: Sequence[str] = ()  # if they are not simply the option's name with hyphens

    def help_for(self, command: Command) -> str | None:
        """None if the command lacks this option."""
        return self.help if isinstance(self.help, str) else self.help.get(command)


def _declare(default: Any, *arguments: Any, **keywords: Any) -> Any:
    return field(default=default, metadata={Option: Option(*arguments, **keywords)})


def _between(least: int, most: int, what: str, unit: str = "") -> Check:
    def check(value: float) -> None:
        if not least <= value <= most:
            raise BadInput(f"{what} must be from {least} to {most:,}{unit}")

    return check


def _at_least_one(noun: str) -> Check:
    def check(value: int) -> None:
        if value < 1:
            raise BadInput(f"there must be at least 1 {noun}")

    return check


def _check_strength(strength: int) -> None:
    if strength < 1:
        raise BadInput(f"the strength must be at least 1, not {strength}")


def _check_aliasing(size: int) -> None:
    if size not in (2, 3, 4):
        raise BadInput(f"aliasing is listed for sets of 2, 3 or 4 factors, not {size}")


def _check_power(power: float) -> None:
    if not 0.05 < power <= 0.999:
        raise BadInput("the power must be above 0.05 and at most 0.999: for 80%, give 0.8")


def _check_signal(signal: float) -> None:
    if not 0.001 <= signal <= 1000:
        raise BadInput("the signal must be from 0.001 to 1,000 standard deviations")


check_runs = _between(1, MAX_ANSWER_RUNS, "the run size")
check_replicates = _at_least_one("replicate")

_MODEL = "Model, rules and layout"
_AMOUNTS = "Factors that are amounts"
_PLOTS = "Factors that are hard to change"
_POWER = "Power and results"
_RESOLUTIONS = (("", "III or more"), ("3", "IV or more"), ("4", "V or more"))


@dataclass(frozen=True)
class Options:
    """The values that a user gave. Making it runs each option's own check; `posing` checks how
    they go together."""

    # The size.
    runs: int | None = _declare(None, Kind.WHOLE, "N", {"best": "Exactly N runs."}, check_runs)
    max_runs: int | None = _declare(
        None,
        Kind.WHOLE,
        "N",
        {"best": "The best array within N runs. With --replicates, N is for each one."},
        _between(1, MAX_ANSWER_RUNS, "the budget of runs"),
        FormField("Most runs you can afford", "any"),
    )
    add: int | None = _declare(
        None,
        Kind.WHOLE,
        "N",
        {"augment": "The number of runs to add."},
        form=FormField("Runs to add", "8"),
    )

    # The model.
    interactions: Interactions = _declare(
        None,
        Kind.TEXTS,
        "LIST",
        'Two-factor interactions that must be estimable: "A*B,A*C", or all.',
        form=FormField("Interactions to estimate, or all", "Temperature*Time", _MODEL),
    )
    ordered: Ordered = _declare(
        None,
        Kind.NAMES,
        "LIST",
        'Factors whose levels go from low to high: "A,B", or all. Arrays are then ranked by their '
        "beta pattern.",
        form=FormField("Ordered factors, or all", "Temperature, Time", _AMOUNTS),
    )
    quadratic: bool = _declare(
        False,
        Kind.SWITCH,
        None,
        {
            "best": "For a response surface: estimate the squares and the products of the numeric "
            "factors, in any number of runs.",
            "check": "Judge the runs by the quadratic model in the factors' values.",
            "augment": "Add runs for the quadratic model, in a new block.",
        },
        form=FormField("Quadratic model", section=_AMOUNTS),
    )
    definitive: bool = _declare(
        False,
        Kind.SWITCH,
        None,
        {
            "best": "A definitive screening design: three levels, in about twice as many runs as factors.",
            "check": "Judge a definitive screening design as one, even if it is also an orthogonal array.",
        },
        form=FormField("Definitive screening design", section=_AMOUNTS),
    )
    composite: bool = _declare(
        False,
        Kind.SWITCH,
        None,
        {
            "best": "A central composite design: a cube of resolution V, axial runs and centre points.",
            "augment": "Add the axial runs of a central composite design, in a new block.",
        },
        form=FormField("Central composite design", section=_AMOUNTS),
    )
    axial: float | str | None = _declare(
        None,
        Kind.TEXT,
        "D",
        dict.fromkeys(
            ("best", "augment"),
            "The axial runs' distance, where the cube is at 1; or rotatable. Default: 1.",
        ),
        form=FormField("Axial distance, or rotatable", "1", _AMOUNTS),
    )
    strength: int | None = _declare(
        None,
        Kind.WHOLE,
        "T",
        {
            "best": "The strength. Default: 2.",
            "check": "The strength of a decomposition's parts. Default: 2.",
            "augment": "The strength of the added runs. Default: 2.",
        },
        _check_strength,
        FormField("Resolution", "", _MODEL, _RESOLUTIONS, ("best", "augment")),
    )
    resolution: int | str | None = _declare(
        None,
        Kind.TEXT,
        "R",
        dict.fromkeys(("best", "augment"), "At least III, IV, V, or 3, 4, 5: strength R - 1."),
    )
    nearly: bool = _declare(
        False,
        Kind.SWITCH,
        None,
        {
            "best": "The most D-efficient array of any size, orthogonal or not.",
            "augment": "Any number of runs, for the most D-efficient union.",
        },
        form=FormField("Nearly orthogonal", section=_MODEL),
    )

    # The region.
    forbid: Forbidden = _declare(
        None,
        Kind.LINES,
        "RULE",
        'What cannot be run: "A=1 & B>2", or "IF A=1 THEN B IN {1, 2}". Give it once for each.',
        form=FormField(
            "Combinations that cannot be run, or IF … THEN rules, one in each line",
            "Temperature=180 & Time>20",
            _MODEL,
        ),
    )

    include: Forbidden = _declare(
        None,
        Kind.LINES,
        "RUN",
        {"best": 'A run that must be in the design: "A=1 & B=3 & C=2". Give it once for each.'},
        form=FormField(
            "Runs to include, such as today's setting, one in each line",
            "Temperature=150 & Time=20",
            _MODEL,
        ),
    )

    # The layout.
    blocks: bool = _declare(
        False,
        Kind.SWITCH,
        None,
        {
            "best": "Split the runs into blocks, each an orthogonal array.",
            "check": "Judge the runs in blocks, each of which is to be an orthogonal array.",
            "augment": "Make the added runs a block of their own.",
        },
    )
    block_count: int | None = _declare(
        None,
        Kind.WHOLE,
        "B",
        {
            "best": "B equal blocks, over all the replicates.",
            "check": "Split the runs into B equal blocks, and say what those take.",
            "augment": "Put the added runs into B new, equal blocks.",
        },
        _at_least_one("block"),
        FormField("Blocks", "1", _MODEL),
    )
    replicates: int = _declare(
        1,
        Kind.WHOLE,
        "R",
        {
            "best": "Run the whole design R times.",
            "check": "Judge the array as if it were run R times.",
            "augment": "Run the added runs R times.",
        },
        check_replicates,
        FormField("Replicates", "1", _MODEL),
    )
    centre_points: int | None = _declare(
        None,
        Kind.WHOLE,
        "N",
        {
            "best": "Add N runs at the centre of the numeric factors, spread through the run order.",
            "augment": "Add N runs at the centre of the numeric factors, in a new block.",
        },
        _between(0, MAX_CENTRE_POINTS, "the number of centre points"),
        FormField("Centre points", "0", _AMOUNTS),
        flags=["--centre-points", "--center-points"],
    )

    hard_to_change: HardFactors = _declare(
        None,
        Kind.NAMES,
        "LIST",
        'Factors that are set only once for each whole plot of runs: "A,B".',
        form=FormField("Hard to change", "Temperature", _PLOTS),
    )
    whole_plots: int | None = _declare(
        None,
        Kind.WHOLE,
        "W",
        {
            "best": "W whole plots in each replicate. Default: the fewest that let the hard factors "
            "be tested.",
            "augment": "Add W whole plots. Default: as fits the size of the finished ones.",
        },
        _at_least_one("whole plot"),
        FormField("Whole plots", "as needed", _PLOTS),
    )

    # The power.
    power: float | None = _declare(
        None,
        Kind.SHARE,
        "P",
        {
            "best": "The smallest experiment, by more runs, replicates or whole plots, with this power: 0.8 or 80%."
        },
        _check_power,
        FormField("Chance of detecting an effect", "0.8", _POWER),
    )
    signal: float = _declare(
        DEFAULT_SIGNAL,
        Kind.NUMBER,
        "R",
        "The least effect that matters, in standard deviations of repeated runs.",
        _check_signal,
        FormField("Signal, the least effect that matters, in standard deviations", "2", _POWER),
    )

    # What is given out.
    responses: Responses = _declare(
        None,
        Kind.NAMES,
        "LIST",
        dict.fromkeys(("best", "augment"), 'The empty columns of the sheet: "Yield,Purity".'),
        form=FormField("Responses", "Yield, Purity", _POWER),
    )
    verbose: bool = _declare(
        False,
        Kind.SWITCH,
        None,
        "Also print the method, exact fractions and all alias chains.",
        # A design's page has all that in any case.
        form=FormField("Method and exact fractions", section=_POWER, commands=("check", "augment")),
    )
    top: int = _declare(
        1,
        Kind.WHOLE,
        "K",
        {"best": "Show the best K designs."},
        _between(1, MAX_TOP, "the number of designs asked for"),
    )
    aliasing: int | None = _declare(
        None,
        Kind.WHOLE,
        "K",
        {"check": "List the aliasing of each set of K factors: 3 or 4."},
        _check_aliasing,
    )

    # The effort.
    time_limit: float | None = _declare(
        None,
        Kind.NUMBER,
        "SECONDS",
        {
            "best": "For computing what is not stored. Default: 20. If given, it also tries to "
            "beat a record.",
            "augment": "For computing what the catalog lacks. Default: 20.",
        },
        _between(0, MAX_TIME_LIMIT, "the time limit", " seconds"),
    )
    seed: int | None = _declare(
        None,
        Kind.WHOLE,
        "N",
        {"best": "Another seed gives the search another try. Default: 0."},
        check_seed,
        flags=["--search-seed"],
    )

    # Reading the runs.
    columns: Sequence[str] | None = _declare(
        None,
        Kind.NAMES,
        "LIST",
        dict.fromkeys(("check", "augment"), "The factors' columns: names or numbers, as A,B,5-7."),
        form=FormField("Columns", "all factors"),
    )
    as_typed: bool = _declare(
        False,
        Kind.SWITCH,
        None,
        {"augment": "Take a value that looks like a typing error as a level."},
        form=FormField("Take odd values as typed", section=_MODEL),
    )
    encoding: str | None = _declare(
        None, Kind.TEXT, "NAME", "For a file that is not Unicode. Default: cp1252."
    )
    table: int | None = _declare(
        None,
        Kind.WHOLE,
        "N",
        "Which of the file's tables to read, from 1.",
        form=FormField("Table", "1", commands=("check", "augment")),
    )

    def __post_init__(self) -> None:
        for name, option in DECLARED.items():
            if option.check and (value := getattr(self, name)) is not None:
                option.check(value)

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """The options among the arguments of a function, which passes its `locals()`."""
        given = {name: value for name, value in arguments.items() if name in DECLARED}
        # An iterator can be read only once, and a report reads the options again.
        given |= {name: list(own) for name, own in given.items() if isinstance(own, Iterator)}
        return cls(**{name: _as_its_kind(name, own) for name, own in given.items()})


DECLARED: dict[str, Option] = {own.name: own.metadata[Option] for own in fields(Options)}
DEFAULTS = Options()


def _as_its_kind(name: str, value: Any) -> Any:
    """Refuse a program's value that is no number where one is wanted. A table's 16.0 is 16."""
    kind = DECLARED[name].kind
    if name == "blocks" and isinstance(value, Integral) and int(value) > 1:
        raise BadInput(f"`blocks` is True or False; for {value} blocks, give `block_count={value}`")
    if value is None or kind not in (Kind.WHOLE, Kind.NUMBER, Kind.SHARE):
        return value
    if isinstance(value, str | Iterable) or (kind is Kind.WHOLE and value % 1):
        what = "a whole number" if kind is Kind.WHOLE else "a number"
        raise BadInput(f"`{name}` must be {what}, not {value!r:.40}")
    return int(value) if kind is Kind.WHOLE else value


def options_of(command: Command) -> Iterator[tuple[str, Option]]:
    """The name and the declaration of each option that this command has."""
    return ((name, own) for name, own in DECLARED.items() if own.help_for(command))


def flags_of(name: str) -> Sequence[str]:
    return DECLARED[name].flags or [f"--{name.replace('_', '-')}"]
