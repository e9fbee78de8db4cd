"""What every table of a settings file has in common."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A table of a TOML file. It is frozen, and refuses a key that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)
