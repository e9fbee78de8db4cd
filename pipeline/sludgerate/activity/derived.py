"""Quantities that follow from the rates."""

from sludgerate.text import Text

# The label and unit of each key of `Cycle.derived` and `Analysis.derived`.
QUANTITIES: dict[str, tuple[Text, str]] = {
    "nitrogen_balance": (Text("Nitrogen balance, Nr/AUR"), ""),
    "rbcod_mg_l": (Text("Readily biodegradable COD used"), "mg COD/L"),
    "half_saturation_mg_l": (Text("Half-saturation constant for ammonium"), "mg N/L"),
    "oxygen_used_mg_l_h": (Text("Oxygen used by nitrification"), "mg O₂/(L·h)"),
    "alkalinity_used_mg_l_h": (Text("Alkalinity used by nitrification"), "mg CaCO₃/(L·h)"),
    "oxygen_recovered_mg_l": (Text("Oxygen recovered by denitrification"), "mg O₂/L"),
    "alkalinity_returned_mg_l": (Text("Alkalinity returned by denitrification"), "mg CaCO₃/L"),
    "nitrifier_fraction": (Text("Share of nitrifiers in the MLVSS (estimated)"), ""),
    "nitrifier_rate_mg_g_h": (Text("Nr per mass of nitrifiers"), "mg N/(g·h)"),
    "ammonium_dose_mg_l": (Text("Ammonium dosed"), "mg N/L"),
    "cod_dose_mg_l": (Text("COD dosed"), "mg COD/L"),
    "cod_to_nitrogen": (Text("COD dosed per nitrate nitrogen"), "g COD/g N"),
}
