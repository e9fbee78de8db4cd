"""The measurements that a log may hold."""

from sludgerate.settings.schema import Role
from sludgerate.text import Text

ROLE_NAMES: dict[Role, Text] = {
    "nh4": Text("Ammonium"),
    "no3": Text("Nitrate"),
    "no2": Text("Nitrite"),
    "do": Text("Dissolved oxygen"),
    "aeration": Text("Aeration"),
    "temperature": Text("Temperature"),
    "ph": Text("pH"),
    "mlvss": Text("MLVSS"),
    "mlss": Text("MLSS"),
    "flow": Text("Inflow"),
    "feed": Text("Inlet state"),
}
NITROGEN: tuple[Role, ...] = ("nh4", "no3", "no2")
# How a plant was run. These are laid on the time axis of the other measurements, and never extend it.
OPERATION: tuple[Role, ...] = ("mlss", "flow", "feed")
# These are read as written: pH has no unit, and of the others only the changes count.
UNITLESS: tuple[Role, ...] = ("ph", "aeration", "flow", "feed")
# These go with any probe, so they do not tell one probe from another.
CONDITIONS: tuple[Role, ...] = ("temperature", "ph", "mlvss", *OPERATION)
