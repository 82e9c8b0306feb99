"""A result as a notebook shows it. The rest is imported only then."""

from foldsched._model.instance import Instance
from foldsched._model.result import Result


def display(instance: Instance, result: Result, as_html: bool) -> str:
    from foldsched._model.timetable import Timetable
    from foldsched._report.summary import summary

    timetable = Timetable(instance, result)
    if not as_html:
        return summary(timetable)
    from html import escape

    from foldsched._report.charts.poster import poster

    chart = poster(timetable).inline_svg() if result.schedule else ""
    fluid = chart.replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
    # Notebooks typeset whatever stands between dollar signs, except inside these classes.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<pre>{escape(summary(timetable))}</pre>{fluid}</div>"
    )
