"""The reference house beside Manolitsis (2015), and generated weather beside the real years."""

import pandas as pd

import envsim
from envsim.layers.framing import composite_properties
from envsim.layers.vacuum import effective_conductivity
from validation.comparison import STUDIES, Comparison, reference

CITIES = ["athens", "frankfurt", "hong-kong", "stockholm"]
MISPRINT = "frankfurt, no-vip, studs"
# Clear U, ΔU of studs, ΔU of junctions and total U [W/(m²·K)].
PUBLISHED_U = {
    "no-vip": {
        "north": (0.163, 0.101, 0.165, 0.429),
        "south": (0.163, 0.073, 0.193, 0.429),
        "east": (0.163, 0.077, 0.094, 0.334),
        "floor": (0.161, 0.260, 0.103, 0.524),
        "roof": (0.148, 0.223, 0.110, 0.481),
    },
    "vip": {
        "north": (0.114, 0.035, 0.100, 0.248),
        "south": (0.114, 0.025, 0.121, 0.259),
        "east": (0.113, 0.026, 0.023, 0.162),
        "floor": (0.159, 0.260, 0.097, 0.516),
        "roof": (0.147, 0.223, 0.046, 0.416),
    },
}


def house(design: str | None = None) -> envsim.Building:
    return envsim.load_building(STUDIES / "house.toml", design)


def u_values() -> list[Comparison]:
    found = []
    for design, surfaces in PUBLISHED_U.items():
        table = house(design).envelope().set_index("surface")
        for surface, (clear, _, _, total) in surfaces.items():
            for kind, published in (("clear", clear), ("total", total)):
                ours = table.loc[surface, f"u_{kind}_w_per_m2k"]
                found.append(Comparison(f"{design}, {surface}, U {kind}", published, ours, 0.003))
    return found


def panels_and_frames() -> list[Comparison]:
    panels = {
        "one panel": (3.2, 0.6, 0.007832),
        "north": (63.3, 16.763, 0.007589),
        "south": (63.0, 15.163, 0.007648),
        "side": (35.0, 10.959, 0.007498),
    }
    found = [
        Comparison(
            f"{name}, panel λ [mW/(m·K)]",
            1000 * published,
            1000 * effective_conductivity(0.007, 0.0078, 0.02, joints, area),
            0.001,
        )
        for name, (joints, area, published) in panels.items()
    ]
    for name, (fraction, *published) in {
        "north": (0.005201, 63.452, 847.919),
        "south": (0.004504, 58.029, 848.198),
        "side": (0.007153, 78.632, 847.138),
        "floor and roof": (0.004170, 55.432, 848.331),
    }.items():
        ours = composite_properties((23, 850), (7800, 450), fraction, "volume")
        for what, theirs, value in zip(("ρ", "c by volume"), published, ours, strict=True):
            found.append(Comparison(f"{name}, framed layer {what}", theirs, value, 0.005))
    return found


def _city_loads(bridge_values: str = "given") -> pd.DataFrame:
    study = envsim.load_study(STUDIES / "four-cities.toml")
    study.set["method.bridge_values"] = bridge_values
    ours = study.run().table
    table = reference("annual-loads").rename(columns={"city": "weather"}).merge(ours)
    assert len(table) == 32
    return table.assign(published=table["published_heating_kwh"] + table["published_cooling_kwh"])


def annual_loads() -> list[Comparison]:
    found = []
    for row in _city_loads().itertuples():
        name = f"{row.weather}, {row.design}, {row.bridges}"
        tolerance = None if name == MISPRINT else 0.11
        found.append(
            Comparison(name, row.published, round(row.total_kwh), tolerance, relative=True)
        )
    median = pd.Series([100 * abs(one.error) for one in found]).median()
    return [*found, Comparison("median size of the difference [%]", 0, median, 5)]


def computed_loads() -> list[dict[str, str]]:
    table = _city_loads("computed")
    table["difference"] = 100 * (table["total_kwh"] / table["published"] - 1)
    groups = {**dict(list(table.groupby("bridges", sort=False))), "all 32 cases": table}
    return [
        {
            "Bridges": str(name),
            "Median size of the difference": f"{cases['difference'].abs().median():.1f} %",
            "Differences": " to ".join(
                f"{end:+.1f} %" for end in cases["difference"].agg(["min", "max"])
            ),
        }
        for name, cases in groups.items()
    ]


def vip_savings() -> list[Comparison]:
    table = _city_loads().query("bridges == 'all'").set_index(["design", "weather"])
    table = table[["published", "total_kwh"]]
    saved = 100 * (1 - table.loc["vip"] / table.loc["no-vip"])
    return [
        Comparison(city, round(theirs, 1), ours, 3) for city, theirs, ours in saved.itertuples()
    ]


def upgrades() -> list[Comparison]:
    published = {
        "roof-xps-80": 6.4,
        "floor-eps-200": 8.6,
        "partition-decoupled": 3.0,
        "strip-vip-15x616": 11.1,
    }
    study = envsim.Study(house(), "stockholm", vary={"design": ["vip", *published]})
    heating = study.run().table.set_index("design")["heating_kwh"]
    saved = 100 * (1 - heating / heating["vip"])
    return [Comparison(design, theirs, saved[design], None) for design, theirs in published.items()]


def generated_weather() -> list[Comparison]:
    """The reference is the house's own load on the real year."""
    years = CITIES + [f"generated:{city}" for city in CITIES]
    table = envsim.Study(house(), years, vary={"design": ["no-vip", "vip"]}).run().table
    totals = table.set_index(["weather", "design"])["total_kwh"].round()
    return [
        Comparison(
            f"{city}, {design}",
            totals[city, design],
            totals[f"generated:{city}", design],
            0.08,
            True,
        )
        for city in CITIES
        for design in ("no-vip", "vip")
    ]


def generated_means() -> list[Comparison]:
    """The worst month of each city."""
    tables, found = pd.read_csv(STUDIES.parent / "weather" / "monthly-climate.csv"), []
    for city, asked in tables.set_index("month").groupby("city"):
        got = envsim.load_weather(f"generated:{city}").monthly()
        for column, name, tolerance, relative in (
            ("mean_temperature_c", "temperature [°C]", 0.1, False),
            ("dew_point_c", "dew point [°C]", 0.1, False),
            ("global_horizontal_kwh_m2_day", "sun [kWh/m² a day]", 0.02, True),
        ):
            pairs = zip(asked[column], got[column].round(4), strict=True)
            months = [Comparison(f"{city}, {name}", *pair, tolerance, relative) for pair in pairs]
            found.append(max(months, key=lambda month: abs(month.error)))
    return found
