"""`envsim detail`"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import envsim
from envsim.cli.options import Json, Plot
from envsim.cli.output import print_json, print_table

if TYPE_CHECKING:
    from envsim import DetailResult


def detail(
    file: Annotated[Path, Argument(metavar="DETAIL.toml", help="A 2D or 3D detail.")],
    json: Json = False,
    plot: Plot = None,
    tolerance: Annotated[
        float | None,
        Option(
            metavar="SHARE", help="How far heat flows must settle.  [default: the file's, or 0.005]"
        ),
    ] = None,
) -> None:
    """Solve a detail for its heat flows, ψ or χ, and surface temperatures."""
    result = envsim.solve_detail(file, tolerance=tolerance)
    if plot:
        from envsim.report.detail import save_detail_plot

        save_detail_plot(result, plot)
    if json:
        print_json(result.to_dict())
        return
    from envsim.report.tables import Column, Table

    print(f"{result.title or file.name}\n")
    columns = [
        Column("Environment", "", False),
        Column("Heat flow into the solid", "W/m" if result.dimensions == 2 else "W", True),
        *(Column(f"{end} surface", "°C", True) for end in ("Coldest", "Warmest")),
    ]
    ends = result.min_surface_temperature, result.max_surface_temperature
    rows = [
        [name, _flow(flow), *(f"{end[name]:z.3f}" for end in ends)]
        for name, flow in result.heat_flow.items()
    ]
    print_table(Table(columns, rows))
    print("\n".join(_lines(result)))


def _flow(value: float | None) -> str:
    return "unbounded" if value is None else f"{value:.5g}"


def _lines(result: "DetailResult") -> Iterator[str]:
    unit, names = "W/(m·K)" if result.dimensions == 2 else "W/K", list(result.coupling)
    for index, one in enumerate(names):
        for other in names[index + 1 :]:
            yield f"Coupling of {one} and {other} [{unit}]: {_flow(result.coupling[one][other])}"
    for kind, value in (result.psi or result.chi).items():
        yield f"{'ψ' if result.psi else 'χ'} in {kind} dimensions: {value:z.4f} {unit}"
    for kind, u in result.u_value.items():
        yield (
            f"U in {kind} dimensions: {u.equivalent:.4f} W/(m²·K); area-weighted in 1D "
            f"{u.area_weighted:.4f}; difference {u.difference:z.4f}"
        )
    for name, temperature in result.probes.items():
        yield f"Probe {name}: {temperature:z.3f} °C"
    if (coldest := result.coldest_inside) and math.isclose(coldest.f_rsi, 1):
        yield "The inside surface is held at the air's temperature, so f_Rsi is 1."
    elif coldest:
        place = ", ".join(f"{value:.4g}" for value in coldest.point)
        yield (
            f"Coldest inside point: {coldest.temperature:.2f} °C at ({place}) in "
            f"{coldest.environment}; f_Rsi {coldest.f_rsi:.3f}"
        )
        if coldest.mould_humidity_percent:
            yield (
                f"Mould starts there at {coldest.mould_humidity_percent:.0f} % humidity "
                "in the room, "
                f"and condensation at {coldest.condensation_humidity_percent:.0f} %."
            )
    flows = "" if result.error_estimate is None else f"{result.error_estimate:.2%} in heat flow, "
    yield (
        f"Estimated error: {flows}{result.temperature_error_estimate or 0:.2g} K, with "
        f"{result.unknowns:,} unknowns."
    )
