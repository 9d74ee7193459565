"""TUNE at work: the knobs, and a thread that follows them with frames and a verdict.

The thread only ever takes up the latest values, so a held key builds no queue.
"""

import io
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from crawling.archive.script import commands
from crawling.basics.declare import Scalar
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.progress import watched_by
from crawling.common.variables import allowed
from crawling.graphs.graph import Step
from crawling.population.continuous import sketching
from crawling.shell.rehearsal import Rehearsal
from crawling.shell.session import Session
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console
from crawling.tasks.layout import unmarked
from crawling.tasks.tune import chart
from crawling.tasks.tune.chart import Subject
from crawling.tasks.tune.knobs import Knob
from crawling.tasks.zoom import sharpen

PATIENCE = 0.5  # seconds; a frame that has taken longer is given up for newer values
CALM = 0.1  # seconds for which the verdict waits, so that the frame has the processor to itself
AT_ONCE = 0.05  # layers that take less come with the run's frame, and not after it


@dataclass
class _Work:
    """The drawing of one set of values."""

    changes: dict[str, Scalar]
    attention: Attention  # which stops it
    began: float
    is_drawn: bool = False  # so only its verdict is left


class Tuner:
    """`frame`, `verdict` and `is_refused` belong to the thread; the knobs to whoever turns them."""

    def __init__(
        self, session: Session, subject: Subject, knobs: list[Knob], since: dict[str, Scalar]
    ) -> None:
        """`since` holds the inputs that have been SET since the run."""
        self.knobs, self.chosen = knobs, 0
        self.verdict, self.is_refused = "", False
        self.on_news: Callable[[], None] = lambda: None  # called from the thread
        self._session, self.subject, self._since = session, subject, since
        self._parts = chart.first_frame(subject)
        _, self._limits = chart.held_still(subject.graph, {})
        self.frame, self._limits = chart.held_still(self._parts, self._limits)
        self._layers_took = 0.0
        self._news = threading.Condition()
        self._waiting: _Work | None = None
        self._under_way: _Work | None = None
        self._thread: threading.Thread | None = None

    @property
    def turned(self) -> dict[str, Scalar]:
        return {knob.label: knob.value for knob in self.knobs if knob.at != knob.start}

    @property
    def changes(self) -> dict[str, Scalar]:
        """All that differs from the run's own inputs."""
        return self._since | self.turned

    def choose(self, by: int) -> None:
        self.chosen = (self.chosen + by) % len(self.knobs)

    def nudge(self, notches: int) -> None:
        knob = self.knobs[self.chosen]
        if knob.turned_to(knob.at + notches).at == knob.at:
            self.verdict = f"{knob.label} goes no further: it must be {allowed(knob.variable)}."
        self.turn(self.chosen, knob.at + notches)

    def turn(self, which: int, notch: int) -> None:
        self.chosen, knob = which, self.knobs[which]
        self.knobs[which] = knob.turned_to(notch)
        if self.knobs[which].at != knob.at:
            self._ask()

    def start(self) -> None:
        self._ask()
        self._thread = threading.Thread(target=self._follow, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        with self._news:
            thread, self._thread = self._thread, None
            if self._under_way:
                self._under_way.attention.asked = True
            self._news.notify()
        if thread:
            thread.join()

    def drop_stale_work(self) -> None:
        """Call this often. A frame is worth finishing, unless it is slow, but a verdict is not."""
        with self._news:
            work = self._under_way
            if (
                self._waiting
                and work
                and (work.is_drawn or time.monotonic() > work.began + PATIENCE)
            ):
                work.attention.asked = True

    def _ask(self) -> None:
        with self._news:
            self._waiting = _Work(changes=self.changes, attention=Attention(), began=0)
            self.verdict, self.is_refused = "", False
            self.drop_stale_work()
            self._news.notify()

    def _follow(self) -> None:
        while True:
            with self._news:
                self._news.wait_for(lambda: self._waiting or not self._thread)
                if not (self._thread and self._waiting):
                    return
                work = self._under_way = replace(self._waiting, began=time.monotonic())
                self._waiting = None
            try:
                with watched_by(work.attention.check):
                    self._conclude(self._drawn_and_judged(work), is_refused=False)
            except InterruptError:
                continue
            except Exception as error:  # whatever the cause, tuning goes on
                reason = str(error) if isinstance(error, CrawlingError) else repr(error)
                self._conclude(f"Refused: {reason}", is_refused=True)

    def _conclude(self, verdict: str, *, is_refused: bool) -> None:
        with self._news:
            if self._waiting:  # it is about values that have gone
                return
            self.verdict, self.is_refused = verdict, is_refused
        self.on_news()

    def _drawn_and_judged(self, work: _Work) -> str:
        subject = self.subject
        steps = subject.steps_with(work.changes)
        run = [steps[at] for at in subject.run]
        with sketching():
            fresh = self._rehearsed(work, run, judges=False).current_graph()
        self._parts = chart.with_steps_redone(self._parts, subject.run, fresh)
        sharpen(self._parts)
        if subject.quick and self._layers_took > AT_ONCE:
            self._show()
        began = time.monotonic()
        for at in subject.quick:
            layer = chart.quick_layer(steps[at])
            self._parts = chart.with_steps_redone(self._parts, [at], layer)
        self._layers_took = time.monotonic() - began
        self._show()
        work.is_drawn = True
        self.drop_stale_work()
        with self._news:
            self._news.wait_for(lambda: work.attention.asked, timeout=CALM)
        outcome = self._rehearsed(work, run, judges=True).outcome
        # A run that was cancelled has no verdict.
        answers = map(unmarked, outcome.in_its_units().answer if outcome else [])
        return next((answer for answer in answers if isinstance(answer, str)), "")

    def _rehearsed(self, work: _Work, steps: list[Step], *, judges: bool) -> Rehearsal:
        silence = Console(out=io.StringIO(), err=io.StringIO())
        rehearsal = Rehearsal(self._session, console=silence, attention=work.attention)
        rehearsal.judged_step = len(steps) - 1 if judges else None
        rehearsal.obey(commands(steps), keeps_fit=True)
        return rehearsal

    def _show(self) -> None:
        frame = chart.labelled(self._parts, self.subject)
        self.frame, self._limits = chart.held_still(frame, self._limits)
        self.on_news()
