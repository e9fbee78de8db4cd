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
}
NITROGEN: tuple[Role, ...] = ("nh4", "no3", "no2")
# These go with any probe, so they do not tell one probe from another.
CONDITIONS: tuple[Role, ...] = ("temperature", "ph", "mlvss")
