"""Putting the sensors on: which goes where, whether each is fit, and whether they agree about north."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...core.body import Segment
from ...core.checks.sensors import SensorWatch, Spot
from ...core.samples import Samples
from ...core.text import Notice, tr
from ...devices.source import Prompt, Source
from .protocol import Protocol
from .readiness import Item, is_fresh, readiness

_NORTH_DEG = 8.0  # lining sensors up by hand is good to two or three degrees


@dataclass(frozen=True)
class SpotResult:
    """`heading_deg` is each sensor's north against the others', once `done`. No `notices` then means they agree."""

    progress: float
    sentence: str
    heading_deg: Mapping[str, float] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    @property
    def done(self) -> bool:
        return self.progress >= 1


class Donning:
    """Fed raw samples by sensor id. `remembered` is where each sensor went last time."""

    def __init__(self, protocol: Protocol, source: Source, remembered: Mapping[str, Segment] | None = None) -> None:
        self.places: dict[str, Segment] = {}
        self.awaited: Segment | None = None
        self.spot: SpotResult | None = None
        self._protocol = protocol
        self._source = source
        self._watch = SensorWatch()
        self._settling: str | None = None
        for sensor_id, segment in {**(remembered or {}), **source.known_places()}.items():
            if segment in protocol.segments:
                self.assign(sensor_id, segment)

    @property
    def missing(self) -> list[Segment]:
        """The segments still without a sensor, from the trunk outwards."""
        return [segment for segment in self._protocol.segments if segment not in self.places.values()]

    @property
    def ready(self) -> bool:
        """Every segment has a sensor that is sending. The rest of the readiness list is advice."""
        return not self.missing and self.places.keys() <= {own.id for own in self._source.sensors() if is_fresh(own)}

    def assign(self, sensor_id: str, segment: Segment | None) -> None:
        """Put a sensor on a segment, in place of any other; or on none."""
        places = {own: place for own, place in self.places.items() if own != sensor_id and place is not segment}
        self.places = places | ({sensor_id: segment} if segment else {})

    def ask_shake(self, segment: Segment | None) -> None:
        """The next sensor to be shaken goes on this segment."""
        self.awaited = segment
        if segment:
            self._source.prompt(Prompt("shake", segment=segment, seated=self._protocol.scope.seated))

    def start_spot_check(self) -> None:
        self._watch.forget()
        self.awaited, self.spot = None, self._judge(Spot())
        self._source.prompt(Prompt("spot-check", seated=self._protocol.scope.seated))

    def stop_spot_check(self) -> None:
        """The sensors are picked up again. A finished result is kept."""
        self.spot = self.spot if self.spot and self.spot.done else None
        self._source.prompt(Prompt("rest", seated=self._protocol.scope.seated))

    def push(self, samples: Mapping[str, Samples]) -> None:
        self._watch.push(samples)
        if self.awaited or self._settling:
            self._take_shake(self._watch.shaken())
        if self.spot and not self.spot.done:
            self.spot = self._judge(self._watch.spot(self._to_compare()))

    def readiness(self) -> dict[str, list[Item]]:
        offsets_deg_s = self._watch.gyr_offset_deg_s
        return {own.id: readiness(own, offsets_deg_s.get(own.id)) for own in self._source.sensors() if not own.is_port}

    def _take_shake(self, shaken: str | None) -> None:
        """A shake that goes on after its sensor was assigned must not claim the next segment too."""
        if shaken != self._settling:
            self._settling = None
            if shaken and self.awaited:
                self.assign(shaken, self.awaited)
                self.awaited, self._settling = None, shaken

    def _to_compare(self) -> list[str]:
        """The sensors in use; before all are assigned, every one that is sending."""
        sending = [own.id for own in self._source.sensors() if is_fresh(own) and not own.is_port]
        return sending if self.missing else list(self.places)

    def _names(self, sensor_ids: Iterable[str]) -> str:
        names = {own.id: own.name for own in self._source.sensors()}
        return ", ".join(names.get(sensor_id, sensor_id) for sensor_id in sensor_ids)

    def _judge(self, spot: Spot) -> SpotResult:
        if spot.progress == 0:
            sentence = tr("Lay the sensors side by side on a wooden table, tops up, arrows pointing the same way.")
            if 0 < len(stray := (*spot.moving, *spot.odd)) <= len(self._to_compare()) / 2:
                sentence = tr("Lay these flat and still, top up: {sensors}.").format(sensors=self._names(stray))
            return SpotResult(0.0, sentence)
        if spot.progress < 1:
            return SpotResult(spot.progress, tr("Leave the sensors lying still, arrows pointing the same way."))
        if len(spot.heading_deg) < 2:
            return SpotResult(1.0, tr("There is nothing to compare: fewer than two sensors report a north."))
        cause = tr("{sensor} disagrees with the others about north by {deg:.0f}°.")
        remedy = tr("Check that it points the same way. Move away from steel and electronics, or recalibrate it.")
        notices = tuple(
            Notice("north-disagrees", cause.format(sensor=self._names([sensor_id]), deg=abs(deg)), remedy)
            for sensor_id, deg in sorted(spot.heading_deg.items(), key=lambda item: -abs(item[1]))
            if abs(deg) > _NORTH_DEG
        )
        agreed = tr("The sensors agree about north to within {deg:.0f}°.")
        agreed = agreed.format(deg=max(1.0, *map(abs, spot.heading_deg.values())))
        return SpotResult(1.0, notices[0].cause if notices else agreed, spot.heading_deg, notices)
