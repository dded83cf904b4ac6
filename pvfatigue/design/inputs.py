"""A design: the sections of a design file, as frozen dataclasses that check themselves."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from fem.regions import Fillet
from geometries.errors import InputError, require
from geometries.families import DIMENSIONS, build
from geometries.outline import Body
from pvfatigue.cost.energy import Economics
from pvfatigue.degradation.circuit import Circuit
from pvfatigue.degradation.laws import GradualLoss
from pvfatigue.fatigue.materials import OFHC_COPPER, Material
from pvfatigue.fatigue.thermal import Expansion, require_expansion
from pvfatigue.fatigue.weather import Weather

_MM, _PER_KELVIN = {"unit": "mm"}, {"unit": "1/K"}


@dataclass(frozen=True, kw_only=True)
class Interconnect:
    """The shape and the metal. Dimensions are those of `geometries.t_shape`; None is its default.

    `shape` is "T", "G", "Z", "SC", or a function that takes the dimensions given here.
    `expansion`, 1/K, overrides the material's. A `fillet` needs the plane solver.
    `forming_temperature`, °C, is that at which it has this shape; the cyclic solver uses it.
    """

    shape: str | Callable[..., Body]
    thickness: float = field(metadata=_MM)
    height: float | None = field(default=None, metadata=_MM)
    drop: float | None = field(default=None, metadata=_MM)
    span: float | None = field(default=None, metadata=_MM)
    width: float | None = field(default=None, metadata=_MM)
    bend_radius: float | None = field(default=None, metadata=_MM)
    crest_position: float | None = None
    foot_position: float | None = None
    step_length: float | None = field(default=None, metadata=_MM)
    solder_overflow: float | None = field(default=None, metadata=_MM)
    section: str | None = None
    fillet: Fillet | None = None
    material: Material = OFHC_COPPER
    expansion: float | None = field(default=None, metadata=_PER_KELVIN)
    forming_temperature: float | None = field(default=None, metadata={"unit": "degC"})

    def __post_init__(self) -> None:
        if self.expansion is not None:
            require_expansion("expansion", self.expansion)
        elif self.material.expansion is None:
            raise InputError(f"{self.material.name} has no expansion; give one, in 1/K")
        require(
            "forming_temperature", self.forming_temperature or 0, "°C", at_least=-100, at_most=400
        )
        if self.build().batch:
            raise InputError("a design has one number for each dimension; use a sweep for arrays")

    @property
    def dimensions(self) -> dict[str, float]:
        """The dimensions that are given."""
        return {name: value for name in DIMENSIONS if (value := getattr(self, name)) is not None}

    def build(self, **changes: Any) -> Body:
        """The shape, with any dimensions changed, perhaps to arrays."""
        return build(self.shape, **self.dimensions | {"section": self.section} | changes)


@dataclass(frozen=True, kw_only=True)
class Module:
    """Distance between cell centres, mm; expansion, 1/K; nominal operating cell temperature, °C."""

    cell_pitch: float = field(metadata=_MM)
    cell_expansion: float = field(metadata=_PER_KELVIN)
    substrate_expansion: float = field(metadata=_PER_KELVIN)
    noct: float = field(metadata={"unit": "degC"})

    def __post_init__(self) -> None:
        require("cell_pitch", self.cell_pitch, "mm", above=0, at_most=1e4)
        require_expansion("cell_expansion", self.cell_expansion)
        require_expansion("substrate_expansion", self.substrate_expansion)
        require("noct", self.noct, "°C", at_least=20, at_most=100)


@dataclass(frozen=True, kw_only=True)
class Site:
    """Where the module stands: its `weather`, or else one daily swing.

    Attributes
    ----------
    daily_swing, irradiance
        The air's mean daily high minus low, K, and the irradiance at noon, W/m².
    mean_temperature
        Of the air, °C. With no weather, a forming temperature needs it.
    tilt, azimuth
        Degrees from level, and east of north. Without them the weather's sun is that on the level.
    """

    daily_swing: float | None = field(default=None, metadata={"unit": "delta_degC"})
    irradiance: float = field(default=1000.0, metadata={"unit": "W/m**2"})
    mean_temperature: float | None = field(default=None, metadata={"unit": "degC"})
    weather: Weather | None = None
    tilt: float | None = field(default=None, metadata={"unit": "degree"})
    azimuth: float | None = field(default=None, metadata={"unit": "degree"})

    def __post_init__(self) -> None:
        if self.daily_swing is not None:
            require("daily_swing", self.daily_swing, "K", at_least=0, at_most=300)
        elif self.weather is None:
            raise InputError("daily_swing or weather must be given")
        require("irradiance", self.irradiance, "W/m²", at_least=0, at_most=2000)
        if self.tilt != 0 and (self.tilt is None) != (self.azimuth is None):
            raise InputError("give both tilt and azimuth (180 faces south), or neither")
        require("mean_temperature", self.mean_temperature or 0, "°C", at_least=-150, at_most=150)
        require("tilt", self.tilt or 0, "°", at_least=0, at_most=90)
        require("azimuth", self.azimuth or 0, "°", at_least=0, at_most=360, why="(east of north)")


@dataclass(frozen=True, kw_only=True)
class Design:
    """All that `assess` needs. Vary one with `dataclasses.replace`."""

    interconnect: Interconnect
    module: Module
    site: Site
    array: Circuit
    economics: Economics
    gradual_loss: GradualLoss | None = None
    name: str = "Unnamed design"

    def __post_init__(self) -> None:
        span, why = self.interconnect.build().span, "(the interconnect's span)"
        require("cell_pitch", self.module.cell_pitch, "mm", above=span, why=why)

    @property
    def expansion(self) -> Expansion:
        """The three coefficients that move the attachments."""
        given = self.interconnect.expansion
        own = self.interconnect.material.expansion if given is None else given
        assert own is not None
        return Expansion(self.module.substrate_expansion, self.module.cell_expansion, own)
