"""The least time in which a job's traffic is delivered.

A job in step with the machine is answered on a fold. Its average over the machine's symmetries is
no slower than the job, and a routing on the fold, applied to the real job, is no faster. If the two
differ, the edges that hold that routing up are cut out of their classes, and both are asked again.
For a pipeline of 1 a stage through 8 racks whose uplinks have weight 1:

    cells of the racks    the average takes    the routing takes    and is held up by
    0:8                   7/8                  1                    the uplinks of racks 1:7
    1:7, the others       1                    1

Each round cuts more, so at worst the job ends up written out. That is done at once if the fold
grows costly before its bounds meet. A large job that is out of step takes the same rounds, with its
pairs in arrays, and a small one is written out from the start.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from itertools import islice
from typing import NamedTuple

from ptgl import limits
from ptgl.algorithms.jobs.averaging import AveragedJob
from ptgl.algorithms.jobs.delivery import Delivery
from ptgl.algorithms.jobs.factored import FactoredJob
from ptgl.algorithms.jobs.machine import IndexCut, Machine
from ptgl.algorithms.jobs.mixing import RealLoads, RouteMixer
from ptgl.algorithms.jobs.products import Product, products
from ptgl.algorithms.jobs.routes import RouteGraph
from ptgl.algorithms.jobs.written_out import Sizes, WrittenOutJob, ends_of
from ptgl.algorithms.traffic.bounds import Bounds, Interrupted, Routed, Stopped
from ptgl.algorithms.traffic.engine import DEFAULT_TOLERANCE, route
from ptgl.algorithms.traffic.throughput import Throughput
from ptgl.exact import INF, Rational
from ptgl.model.selection import Selection
from ptgl.model.template import Template

MOST_PRODUCTS = 2_000  # With more, as from a large file of demands, writing out is quicker.
EFFORT_TO_BE_EXACT = 3_000_000  # Steps of searches and pivots: a few seconds.
FEW_INSTANCES = 64  # So few are always worth writing out for the exact answer.
FEW_CLASSES = 1_000  # A fold of so few is cheap, however few instances send.
ARRAYS_HOLD_MORE = 10  # Arrays take so many times as many ranks as may each be a class.


class RoutingOptions(NamedTuple):
    """`through` has the only instances that relay. The engine's `route` explains the others."""

    ecmp: bool = False
    through: Selection | None = None
    tolerance: Rational | None = None
    limit: int | None = None


def deliver(template: Template, sizes: Sizes, options: RoutingOptions) -> Delivery:
    """The quickest delivery of one or more statements that run at once.

    If the work is stopped, the error has bounds on the rate.
    """
    search = _DeliverySearch(Machine(template), sizes, options)
    with search.bounds.told_when_stopped():
        return search.run()


def _products_of(sizes: Sizes, most: int) -> list[Product] | None:
    """The products of all statements; None if one is out of step, or if they are too many."""
    found: list[Product] = []
    for traffic, size in sizes.items():
        own = products(traffic, size)
        if own is None:
            return None
        found += islice(own, most + 1 - len(found))
    return found if len(found) <= most else None


class _DeliverySearch:
    def __init__(self, machine: Machine, sizes: Sizes, options: RoutingOptions) -> None:
        self._machine, self._sizes, self._options = machine, sizes, options
        self._instances = sum(box.size for box in ends_of(sizes))
        self._most_instances = max(options.limit or 0, limits.WRITTEN_OUT_RANKS)
        self.bounds = Bounds()

    def run(self) -> Delivery:
        """Take the first method that applies: products, arrays of pairs, or writing the job out."""
        machine, sizes, through = self._machine, self._sizes, self._options.through
        cuts = machine.cuts_around(through or ())
        has_symmetry = any(machine.template.written.shape(box.node) for box in ends_of(sizes))
        if has_symmetry and (found := _products_of(sizes, MOST_PRODUCTS)):
            needed = cuts.union(*map(machine.cuts_for, found))
            # The cuts around many single instances multiply, since they are made everywhere.
            if machine.most_classes(needed) <= max(FEW_CLASSES, 2 * self._instances):
                return self._folded(partial(FactoredJob, machine, found, through), needed)
        if has_symmetry and self._instances > FEW_INSTANCES and find_spec("numpy"):
            from ptgl.algorithms.jobs.listed import ListedJob
            from ptgl.algorithms.jobs.pair_lists import pair_lists

            if pairs := pair_lists(machine, sizes, ARRAYS_HOLD_MORE * self._most_instances):
                averaged = partial(ListedJob, machine, pairs, through)
                listed = self._folded(averaged, cuts | pairs.cuts)
                return replace(listed, is_written_out=True)
        return self._written_out()

    def _written_out(self) -> Delivery:
        if self._instances > self._most_instances:
            hint = "choose axes that line up with the machine's indices, or raise this with --limit"
            raise limits.exceeded("ranks to write out", self._most_instances, hint)
        ecmp, through, tolerance, limit = self._options
        job = WrittenOutJob(self._machine, self._sizes, through)
        routed = route(job.orbits.graph(), job.demands, ecmp, tolerance, limit)
        throughput = Throughput(routed, job.orbits)
        return Delivery(throughput, throughput, is_written_out=True)

    def _folded(
        self, averaged: Callable[[set[IndexCut]], AveragedJob], cuts: set[IndexCut]
    ) -> Delivery:
        """The rounds of the introduction. `averaged` gives the job on the fold with some cuts."""
        best: Delivery | None = None
        effort = 0
        while True:
            job = averaged(cuts)
            average = self._average(job)
            if not job.uneven or average.upper in (0, INF):  # Then the job is its own average.
                exact = Delivery(average, average)
                return best.best_with(exact) if best else exact
            if best:
                best = best.best_with(Delivery(best.routing, average, best.tables))
                if self._is_settled(best):
                    return best

            mixer = RouteMixer(RouteGraph(job))
            if self._options.ecmp:
                routing = _real(job, mixer.best)
                return Delivery(routing, routing, mixer.best.tables)
            assert not isinstance(average.lower, float)
            mixer.improve(average.lower, EFFORT_TO_BE_EXACT)
            mixed = Delivery(_real(job, mixer.best), average, mixer.best.tables)
            best = mixed.best_with(best) if best else mixed
            self.bounds.tighten(best.routing.lower)
            if self._is_settled(best):
                return best
            effort += mixer.effort
            is_costly = effort > EFFORT_TO_BE_EXACT
            if (is_costly or average.lower < average.upper) and self._is_near_enough(best):
                return best
            if is_costly and self._instances <= self._most_instances:
                return best.best_with(self._written_out())
            cuts |= mixer.cuts()

    def _average(self, job: AveragedJob) -> Throughput:
        """The rate of the job's average, which is an upper bound on its own."""
        ecmp, _, tolerance, limit = self._options
        may_be_slower = bool(job.uneven)
        try:
            average = job.route(ecmp, tolerance, limit)
        except (Stopped, Interrupted) as stop:
            if may_be_slower:
                stop.lower = 0
            raise
        self.bounds.tighten(upper=average.upper)
        return average

    def _is_settled(self, delivery: Delivery) -> bool:
        return delivery.is_within(self._options.tolerance or 0)

    def _is_near_enough(self, delivery: Delivery) -> bool:
        """Whether bounds will do in place of an exact answer that has turned out costly."""
        may_be_bounds = self._options.tolerance is None and self._instances > FEW_INSTANCES
        return may_be_bounds and delivery.is_within(DEFAULT_TOLERANCE)


def _real(job: AveragedJob, loads: RealLoads) -> Throughput:
    """A routing of the real job, with the fullest edge of each orbit standing for all."""
    orbits = range(len(job.orbits.edges))
    peaks = [loads.tables[orbit].peak if orbit in loads.tables else 0 for orbit in orbits]
    return Throughput(Routed(loads.rate, loads.rate, peaks), job.orbits)
