"""The statements of some jobs, all at once or one after another, and the time of each alone.

Statements that differ only in size take times in proportion, so a loop over layers is routed once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from ptgl.algorithms.jobs.delivery import Delivery, inverse
from ptgl.algorithms.jobs.products import is_silent
from ptgl.algorithms.jobs.timing import RoutingOptions, deliver
from ptgl.algorithms.traffic.bounds import Interrupted, Stopped
from ptgl.exact import INF, Rational, Weight, simplest, total
from ptgl.model.jobs import Job, JobStep, JobTraffic
from ptgl.model.template import Template

TimeBounds = tuple[Weight, Weight]
"""The time that no routing beats, and the time that one takes."""


class Schedule:
    """The deliveries of some jobs, which are worked out as soon as this is made.

    If the work is stopped, the error has the `lower` and `upper` bound on the whole time.
    """

    def __init__(
        self,
        template: Template,
        jobs: Sequence[Job],
        options: RoutingOptions,
        at_once: bool,
        weight_unit: Rational,
    ) -> None:
        """A weight of 1 is a rate of `weight_unit` in the jobs' unit of data a second."""
        self.jobs, self.at_once = jobs, at_once
        self._template, self._options, self._weight_unit = template, options, weight_unit
        self._sizes: dict[JobTraffic, Rational] = defaultdict(int)
        for step in (step for job in jobs for step in job.steps):
            if step.size and not is_silent(step.traffic):
                self._sizes[step.traffic] += Fraction(step.size, weight_unit)
        self._alone: dict[JobTraffic, Delivery] = {}

        self.deliveries: list[Delivery] = []
        """What happens, one after another. There is none if nothing is sent."""
        if at_once and len(self._sizes) > 1:
            with self._told_when_stopped(is_last=True):
                self.deliveries.append(deliver(template, self._sizes, options))
        else:
            for number, traffic in enumerate(self._sizes, 1):
                with self._told_when_stopped(is_last=number == len(self._sizes)):
                    self.deliveries.append(self._deliver_alone(traffic))

    @property
    def bounds(self) -> TimeBounds:
        parts = self.deliveries
        return total(part.lower for part in parts), total(part.upper for part in parts)

    def alone(self, step: JobStep) -> tuple[TimeBounds, Delivery | None]:
        """A statement's time with the machine to itself, and how it is delivered if it sends."""
        if not step.size or step.traffic not in self._sizes:
            return (0, 0), None
        try:
            delivery = self._deliver_alone(step.traffic)
        except (Stopped, Interrupted) as stop:
            stop.lower, stop.upper = self.bounds
            raise
        share = Fraction(step.size, self._weight_unit * self._sizes[step.traffic])
        return (_times(delivery.lower, share), _times(delivery.upper, share)), delivery

    def _deliver_alone(self, traffic: JobTraffic) -> Delivery:
        if traffic not in self._alone:
            sizes = {traffic: self._sizes[traffic]}
            self._alone[traffic] = deliver(self._template, sizes, self._options)
        return self._alone[traffic]

    @contextmanager
    def _told_when_stopped(self, is_last: bool) -> Iterator[None]:
        """Turn the bounds on the rate of one delivery into those on the time of all."""
        try:
            yield
        except (Stopped, Interrupted) as stop:
            lower, upper = self.bounds
            at_least, at_most = inverse(stop.upper), inverse(stop.lower)
            stop.lower = total([lower, at_least])
            stop.upper = total([upper, at_most]) if is_last else INF
            raise


def _times(time: Weight, share: Fraction) -> Weight:
    return time if isinstance(time, float) else simplest(time * share)
