"""How the current graph looks: TITLE, VIEW, AXIS, LABEL, LEGEND and REMOVE."""

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import YES_OR_NO, number, rounded, unquote
from crawling.common.subscripts import span
from crawling.graphs import editing, kinds
from crawling.graphs.graph import VIEWS, Graph
from crawling.graphs.markup import as_plain
from crawling.graphs.scene import scene_of
from crawling.graphs.traces import change_note, changes_of, label_of
from crawling.graphs.views import PREDATORS, axis_keys, has_trajectory, shown_curves, view_of
from crawling.shell.commands.registry import COMMANDS, Purpose, arguments, command
from crawling.shell.session import Session
from crawling.tasks.layout import aligned
from crawling.tasks.legends import relabel

AXES = ("X", "Y", "Y2", "Y3", "Y4", "X2")
IS_LOG = {"LOG": True, "LINEAR": False}


def _redraw(session: Session) -> None:
    session.sharpen()
    session.screen.show(relabel(session.current_graph()), finished=session.run is None)


def _usage(name: str) -> CrawlingError:
    return CrawlingError(f"usage: {COMMANDS[name].usage}")


@command("TITLE [title]", purpose=Purpose.GRAPH)
def title(session: Session, text: str) -> None:
    r"""Give the current graph a title. With none, it gets its usual heading back.

    As in a label, \i{Daphnia magna} is in italics, and N\sub{0} has a subscript.
    """
    session.current_graph().title = unquote(text)
    _redraw(session)


@command(
    "VIEW PHASE|TIME|BOTH",
    purpose=Purpose.GRAPH,
    keywords={
        "PHASE": "predators against prey",
        "TIME": "against time",
        "BOTH": "side by side",
    },
)
def view(session: Session, text: str) -> None:
    """Draw trajectories in phase space, against time, or both ways side by side.

    It holds for the current graph and for later runs of option 5. Against time, the prey are drawn
    above the predators, through the generations or the days.

    Example: VIEW BOTH
    """
    graph = session.graph if session.graph and session.graph.kind == kinds.PHASE else None
    chosen = "".join(arguments("VIEW", text, 0, 1)).upper()
    if not chosen:
        now = graph.view if graph and graph.view else session.view
        session.console.say(f"The view is {now}. VIEW takes PHASE, TIME or BOTH.")
        return
    if chosen not in VIEWS:
        raise CrawlingError(f"VIEW takes PHASE, TIME or BOTH, not {quoted(text)}")
    session.view = chosen
    if not graph or not has_trajectory(graph):
        session.console.chat("The next RUN 5 will be drawn that way.")
    if graph and graph.view != chosen:
        graph.view = chosen
        session.screen.forget_notes()
        _redraw(session)


@command(
    "AXIS X|Y [LOG|LINEAR] [low high|AUTO]",
    purpose=Purpose.GRAPH,
    keywords=(*AXES, *IS_LOG, "AUTO"),
)
def axis(session: Session, text: str) -> None:
    """Zoom in on a range of an axis, or give it a log scale.

    Y is the top panel's axis, and Y2, Y3 and so on are those of the other panels. In VIEW BOTH, X
    and Y are the phase space, and X2, Y2 and Y3 are the plots against time. AUTO fits the range to
    the data again. AXIS alone lists the axes.

    In VIEW TIME, AXIS Y LOG is for both species, and Y1 names the prey alone. A curve of options 1
    to 4 is drawn afresh over a new range of X.

    Example: AXIS Y LOG
    """
    graph = session.current_graph()
    name, *rest = [word.upper() for word in arguments("AXIS", text, 0, 4)] or [""]
    if not name:
        session.console.lines(*_axis_list(relabel(graph)))
        return
    key = editing.axis_key(graph, name)
    scales = [IS_LOG[word] for word in rest if word in IS_LOG]
    ends = [word for word in rest if word not in IS_LOG]
    if not rest or len(scales) > 1 or not (ends in ([], ["AUTO"]) or len(ends) == 2):
        raise _usage("AXIS")
    limits = [number(end) for end in ends if ends != ["AUTO"]]
    had_range = key in graph.axes and graph.axes[key].limits
    editing.set_axis(graph, key, log=scales[0] if scales else None, limits=limits if ends else None)
    if had_range and not ends and not graph.axes[key].limits:
        session.console.warn(f"a log axis must start above 0, so the range of {name} is now AUTO")
    if name == "Y" and scales and view_of(graph) == "TIME":
        editing.set_axis(graph, PREDATORS, log=scales[0], limits=None)
    session.screen.forget_notes()
    _redraw(session)


def _axis_list(graph: Graph) -> list[str]:
    plots = scene_of(graph, with_facets=False).plots
    scales = {scale.key: scale for plot in reversed(plots) for scale in (plot.x, plot.y)}
    rows = []
    for name, key in axis_keys(graph).items():
        scale = scales[key]
        is_chosen = scale.key in graph.axes and graph.axes[scale.key].limits
        ends = f"{rounded(scale.low)} to {rounded(scale.high)}" if is_chosen else "AUTO"
        rows.append([name, "LOG" if scale.log else "LINEAR", ends, as_plain(scale.label)])
    return aligned(rows, word_columns=4)


@command("LABEL X|Y|n [text]", purpose=Purpose.GRAPH, keywords=AXES)
def label(session: Session, text: str) -> None:
    r"""Name an axis, or curve n in the legend.

    With no text the usual label comes back, and "" leaves it blank. LEGEND lists the curves'
    numbers, and AXIS the axes.

    Text is shown as it is typed, but for \i{italics}, \sub{subscripts} and \sup{superscripts}.

    Example: LABEL 1 \i{Hierodula crassa}, N\sub{0} = 20
    """
    graph = session.current_graph()
    if not text:
        raise _usage("LABEL")
    target, *rest = text.split(maxsplit=1)
    new = unquote(rest[0]) if rest else None
    if (numbers := span(target)) and len(numbers) == 1:
        editing.label_curve(graph, numbers[0], new)
    elif target[0].isalpha():
        editing.label_axis(graph, editing.axis_key(graph, target), new)
    else:
        raise CrawlingError(f"LABEL takes an axis or a curve's number first, not {quoted(target)}")
    _redraw(session)


@command("LEGEND [ON|OFF]", purpose=Purpose.GRAPH, keywords=("ON", "OFF"))
def legend(session: Session, text: str) -> None:
    """List the curves with their numbers, or show or hide the legend."""
    graph = session.current_graph()
    choice = "".join(arguments("LEGEND", text, 0, 1)).upper()
    if not choice:
        session.console.lines(*_curve_list(relabel(graph)))
    elif choice in YES_OR_NO:
        graph.legend = bool(YES_OR_NO[choice])
        _redraw(session)
    else:
        raise CrawlingError(f"LEGEND takes ON or OFF, not {quoted(text)}")


def _curve_list(graph: Graph) -> list[str]:
    rows = []
    for curve_number, curve in shown_curves(graph).items():
        notes = [label_of(curve), *(change_note(graph, each) for each in changes_of(graph, curve))]
        if whole := editing.whole_of(graph, curve_number):
            notes.append(f"goes with curve {whole}")
        described = "; ".join(as_plain(note) for note in notes if note)
        rows.append([f"{curve_number:3}", f"{curve.y} against {curve.x}", described])
    return aligned(rows, word_columns=3) if rows else ["This graph has no curves."]


@command("REMOVE n...", purpose=Purpose.GRAPH)
def remove(session: Session, text: str) -> None:
    """Take curves off the current graph, and out of its tables.

    The other curves keep their numbers and colours. A trial's hunger goes with its kills.
    LEGEND lists the numbers, and UNDO puts a curve back.

    Example: REMOVE 2
    """
    graph = session.current_graph()
    numbers: list[int] = []
    for word in text.replace(",", " ").split():
        chosen = span(word.replace("-", "...", 1))
        if not chosen:
            raise CrawlingError(f"REMOVE takes the numbers of curves, not {quoted(word)}")
        numbers += chosen[: len(graph.curves) + 1]  # enough to find one that is not there
    if not numbers:
        raise _usage("REMOVE")
    curves = [curve for at, curve in shown_curves(graph).items() if at in numbers]
    if session.run and any(curve.columns is session.run.curve.columns for curve in curves):
        session.require_no_run("removing its curve")
    editing.remove_curves(graph, numbers)
    _redraw(session)
