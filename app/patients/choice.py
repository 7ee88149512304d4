"""What the operator chose to measure."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ...core.body import Side
from ..flow.catalogue import load_protocol, protocols_for
from ..flow.protocol import Limb, Protocol, Scope


@dataclass(frozen=True)
class Choice:
    protocol: str = "guided"
    scope: Scope = field(default_factory=Scope)
    variant: str = ""

    def load(self) -> Protocol:
        """A variant that these sensors cannot serve gives way to the default."""
        default = load_protocol(self.protocol, self.scope)
        return load_protocol(self.protocol, self.scope, self.variant) if self.variant in default.variants else default

    def to_dict(self) -> dict[str, Any]:
        return {"protocol": self.protocol, "variant": self.variant} | asdict(self.scope)

    @staticmethod
    def from_dict(saved: Mapping[str, Any]) -> "Choice":
        """A protocol that is no longer offered gives way to the default."""
        limb = Limb(saved["limb"])
        scope = Scope(limb, Side(saved["side"]) if saved["side"] else None, saved["hand"], saved["seated"])
        offered = protocols_for(limb)
        if saved["protocol"] in offered:
            return Choice(saved["protocol"], scope, saved["variant"])
        return Choice(offered[0], scope)
