"""What a study file may say, and the wording of what is wrong with one."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from ...core.angles import ANGLES
from ...core.body import Segment, Side
from ...core.calibration import METHODS
from ...core.mounting import Mounting
from ...core.steps import HELD_STEPS, MOVING_STEPS
from ...core.study import DEFAULT_METHOD
from ...core.text import InputError, tr
from ..files.limits import check_rate
from ..files.plausibility import TO_Z_UP
from ..files.refusals import suggest
from ..files.table import key_of

FORMAT = 1
_SETTINGS = ("format", "world_up", "rate_hz", "use_magnetometer")
_HELD_ANGLES = tuple(dict.fromkeys(column.split("_", 1)[1] for column in ANGLES))


def choose(word: object, choices: Collection[str], unknown: str) -> str:
    """The choice that a word stands for, whatever its case and hyphens. `unknown` has a place for the word."""
    alike = [choice for choice in choices if choice == word] or [c for c in choices if key_of(c) == key_of(str(word))]
    if len(alike) != 1:
        raise InputError(f"{unknown.format(word=word)} {suggest(str(word).casefold(), choices)}")
    return alike[0]


def _choose_keys(table: Any, choices: Collection[str], unknown: str) -> Any:
    if not isinstance(table, Mapping):
        return table
    chosen = {}
    for word, value in table.items():
        if (key := choose(word, choices, unknown)) in chosen:
            raise InputError(tr("'{key}' is given twice.").format(key=key))
        chosen[key] = value
    return chosen


def _axis(word: str) -> str:
    axis = word.strip().casefold().replace("−", "-").replace("–", "-")
    axis = f"+{axis}" if len(axis) == 1 else axis
    if axis not in TO_Z_UP:
        raise InputError(tr("'{word}' is not an axis. Use +x, -x, +y, -y, +z or -z.").format(word=word))
    return axis


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise InputError(tr("It must be a number."))
    return value


_Number = Annotated[float, BeforeValidator(_not_boolean)]
_Axis = Annotated[str, AfterValidator(_axis)]
_Method = Annotated[str, AfterValidator(lambda word: choose(word, METHODS, tr("Unknown method '{word}'.")))]
_Step = Annotated[str, AfterValidator(lambda w: choose(w, MOVING_STEPS + HELD_STEPS, tr("Unknown step '{word}'.")))]
_Kind = Annotated[str, AfterValidator(lambda word: choose(word, ("movement", "gait"), tr("Unknown kind '{word}'.")))]
_Side = Annotated[Side, BeforeValidator(lambda word: choose(word, list(Side), tr("Unknown side '{word}'.")))]
_BY_SEGMENT = BeforeValidator(lambda table: _choose_keys(table, list(Segment), tr("Unknown segment '{word}'.")))
_BY_ANGLE = BeforeValidator(lambda table: _choose_keys(table, _HELD_ANGLES, tr("Unknown angle '{word}'.")))


class _Table(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, table: Any) -> Any:
        strays = [key for key in _SETTINGS if key not in cls.model_fields]
        if isinstance(table, Mapping) and (stray := next((key for key in table if key in strays), None)):
            raise InputError(tr("'{key}' belongs at the top of the file, above the first [heading].").format(key=stray))
        return _choose_keys(table, cls.model_fields, tr("Unknown key '{word}'."))


class MountingTable(_Table):
    up: _Axis | None = None
    forward: _Axis | None = None
    right: _Axis | None = None

    def to_mounting(self) -> Mounting:
        return Mounting(self.up, self.forward, self.right)


class SpanTable(_Table):
    recording: str
    from_s: _Number | None = None
    to_s: _Number | None = None


class StepTable(SpanTable):
    step: _Step
    side: _Side | None = None
    held: Annotated[dict[str, Annotated[_Number, Field(ge=-180, le=180)]], _BY_ANGLE] = {}
    accepted_despite: str = ""


class MarkTable(_Table):
    time_s: _Number
    text: str = ""


class TrialTable(SpanTable):
    name: str
    kind: _Kind = "movement"
    marks: list[MarkTable] = []


class CalibrationTable(_Table):
    method: _Method = DEFAULT_METHOD
    steps: list[StepTable] = []
    rezeros: list[SpanTable] = []


class WarningTable(_Table):
    code: str
    cause: str
    remedy: str = ""


class StudyTable(_Table):
    format: int
    world_up: _Axis = "+z"
    rate_hz: Annotated[_Number, AfterValidator(check_rate)] | None = None
    use_magnetometer: bool = True
    recordings: dict[str, Annotated[dict[Segment, str], _BY_SEGMENT, Field(min_length=1)]] = Field(min_length=1)
    mounting: Annotated[dict[Segment, MountingTable], _BY_SEGMENT] = {}
    calibration: CalibrationTable = Field(default_factory=CalibrationTable)
    trials: list[TrialTable] = []
    warnings: list[WarningTable] = []


def validate(document: Mapping[str, Any]) -> StudyTable:
    """Raises `InputError` with the first fault and its place."""
    version = next((value for key, value in document.items() if key_of(key) == "format"), FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        message = tr("The study has format {version}, from a newer Limbwise. Update Limbwise to open it.")
        raise InputError(message.format(version=version))
    if str(version) not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(tr("Unknown format '{version}'. Write format = {own}.").format(version=version, own=FORMAT))
    try:
        return StudyTable.model_validate(document)
    except ValidationError as error:
        raise InputError(_describe(error.errors()[0])) from error


def _describe(fault: Mapping[str, Any]) -> str:
    place = list(fault["loc"])
    if fault["type"] == "missing":
        cause = tr("The key '{key}' is missing.").format(key=place.pop())
    elif fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    else:
        cause = {
            "float": tr("It must be a number."),
            "finite": tr("It must be a number."),
            "string": tr("It must be text in quotes."),
            "bool": tr("It must be true or false."),
            "list": tr("It must be a list: square brackets around the entries, or a [[double]] heading above each."),
            "dict": tr("It must be a table of keys and values."),
            "model": tr("It must be a table of keys and values."),
            "too": tr("It is empty."),
        }.get(fault["type"].split("_")[0], f"{fault['msg']}.")
    path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    return f"{path}: {cause}" if path else cause
