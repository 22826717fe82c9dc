"""Whether a stated option shows in a line's drawing. Nothing is solved for it."""

from envsim.details.draw.drawing import GeneratedDetail
from envsim.details.draw.options import OptionsT
from envsim.envelope.model import Envelope
from envsim.envelope.psi.choose_details import DetailSolver
from envsim.envelope.psi.detail_options import Draw
from envsim.envelope.takeoff.junctions import Line
from envsim.errors import InputError


class OptionProbe(DetailSolver):
    """Draws each line with and without one option."""

    def __init__(self, envelope: Envelope, option: str) -> None:
        super().__init__(envelope, lambda surface: 0.0)
        self._option = option

    def has_no_effect_at(self, line: Line) -> bool:
        """False too for a line that cannot be drawn, as nothing is known of it."""
        try:
            return not self._lines(line)
        except InputError:
            return False

    def _drawn(self, line: Line, options: OptionsT, draw: Draw[OptionsT]) -> list[GeneratedDetail]:
        """Only those of a line's drawings that the option changes."""
        if not (field := type(options).model_fields.get(self._option)):
            return []
        without = draw(options.model_copy(update={self._option: field.default}))
        plain = {(drawn.text, drawn.assumed) for drawn in without}
        return [drawn for drawn in draw(options) if (drawn.text, drawn.assumed) not in plain]
