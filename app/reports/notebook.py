"""How a result shows in a notebook: as HTML with no script and no style sheet."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from feint.attacks.replay.document import AttackDocument


class Displayed:
    """A result that the macro with its class's name in `notebook.html` shows.

    The replay behind a chart is no field, so it is not compared, printed or stored.
    """

    def _with_replay(self, replay: "Callable[[], AttackDocument | None]") -> Self:
        """This result, with the call that gives its replay once a chart is wanted."""
        vars(self)["_replay"] = replay
        return self

    def __getstate__(self) -> dict[str, object]:
        """A pickle has the fields alone: a replay may need the user's file or objects."""
        return {name: value for name, value in vars(self).items() if name != "_replay"}

    def _chart(self) -> str | None:
        from feint.reports.attack import glance_at

        document = vars(self)["_replay"]() if "_replay" in vars(self) else None
        return glance_at(document) if document else None

    def _repr_html_(self) -> str:
        from feint.reports.templating import templates

        macros = templates().get_template("notebook.html").module
        return f'<div class="feint">{getattr(macros, type(self).__name__)(self)}</div>'
