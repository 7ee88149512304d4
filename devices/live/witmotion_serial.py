"""WitMotion WT901, JY901 and BWT901CL on a serial port, wired or over classic Bluetooth. No setting is saved."""

from collections.abc import Callable

from .feed import Feed
from .reading import Reading
from .timing import Timing, host_s
from .wire import SerialDriver, Wire
from .witmotion_frames import COMMAND_GAP_S, SET_RATE, UNLOCK, FrameParser, Layout, command, detect_layout

_CONTENT = 0x02
_ACC, _GYR, _ANGLES, _MAG, _QUAT = 1 << 1, 1 << 2, 1 << 3, 1 << 4, 1 << 9


class WitMotionSerialDriver(SerialDriver):
    def __init__(self, wire: Wire, timing: Timing, feed: Callable[[str, str], Feed]) -> None:
        super().__init__(wire, timing, feed)
        # A frame takes 110 bits: five at 100 Hz need 55 kbit/s, and three at 20 Hz fit into 9600 baud.
        self._rate_hz, extras = (100, _MAG | _QUAT) if wire.baud >= 115200 else (20, 0)
        self._settings = (UNLOCK, command(_CONTENT, _ACC | _GYR | _ANGLES | extras), SET_RATE[self._rate_hz])
        self._parser = FrameParser(Layout.SERIAL)
        self._unsent: list[bytes] = []
        self._sent_s = self._counted_from_s = 0.0
        self._count = 0

    @staticmethod
    def recognises(heard: bytes) -> bool:
        return detect_layout(heard[-512:]) is Layout.SERIAL

    def stream(self) -> None:
        for message in self._settings:
            self.wire.write(message)
            self.wire.pause(COMMAND_GAP_S)
        self.wire.discard_input()
        self._counted_from_s = host_s()
        self._pump(self._take)

    def _take(self, data: bytes, arrival_s: float) -> bool:
        readings = [item._replace(clock_s=None) for item in self._parser.feed(data) if isinstance(item, Reading)]
        feed = self.feed("witmotion", "WitMotion")
        feed.nominal_hz = self._rate_hz
        feed.add(readings, arrival_s - 1 / self._rate_hz)  # a burst is known to be whole only when the next begins
        self._count += len(readings)
        self._keep_rate(arrival_s)
        return bool(readings)

    def _keep_rate(self, now_s: float) -> None:
        """After a power cut the sensor carries on at its saved rate, usually 10 Hz. Set it again, between reads."""
        if (elapsed_s := now_s - self._counted_from_s) > self.timing.silence_s:
            if self._count < 0.6 * self._rate_hz * elapsed_s:
                self._unsent = list(self._settings)
            self._counted_from_s, self._count = now_s, 0
        if self._unsent and now_s - self._sent_s > COMMAND_GAP_S:
            self.wire.write(self._unsent.pop(0))
            self._sent_s = now_s
