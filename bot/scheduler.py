"""Wakes the background workers on a timer. All their state is in the database."""

import contextlib
from collections.abc import Sequence
from datetime import UTC, timedelta
from typing import Any

from apscheduler.schedulers.asyncio import AsyncIOScheduler

from ponto.core.worker import Worker
from ponto.punches.demands import PunchDemands
from store.core.errors import StoreError


def start_scheduler(
    workers: Sequence[Worker[Any]], demands: PunchDemands, poll: timedelta
) -> AsyncIOScheduler:
    async def wake_workers() -> None:
        for worker in workers:
            worker.wake()

    async def follow_replicas() -> None:
        with contextlib.suppress(StoreError):
            await demands.load()

    # By default APScheduler drops a run that is over a second late.
    scheduler = AsyncIOScheduler(
        timezone=UTC, job_defaults={"misfire_grace_time": None, "coalesce": True}
    )
    scheduler.add_job(wake_workers, "interval", seconds=min(poll.total_seconds() / 4, 1))
    scheduler.add_job(follow_replicas, "interval", seconds=poll.total_seconds())
    scheduler.start()
    return scheduler
