"""Who will be linked by e-mail, and why the rest will not."""

import tempfile
from collections import defaultdict
from collections.abc import Mapping
from contextlib import AsyncExitStack
from functools import partial

from bot.cli.output import say
from bot.clock import utc_now
from bot.doctor.findings import some_of
from bot.wiring.core import build_core
from handlers.people.unlinked import reason_for
from ponto.people.unlinked import unlinked
from store.core import upgrade
from store.people import links


async def forecast_links(variables: Mapping[str, str]) -> None:
    """Runs the bot's own matching on a throwaway database, so nobody is linked or told."""
    async with AsyncExitStack() as cleanup:
        folder = cleanup.enter_context(tempfile.TemporaryDirectory())
        scratch = {**variables, "DATABASE_URL": f"sqlite:///{folder}/forecast.db"}
        core = build_core(scratch, utc_now, cleanup)
        context = core.context
        await core.courier.worker.stop(0)
        await upgrade.prepare(context.db)
        core.workspace.team_id = (await core.sender.call("auth.test"))["team_id"]
        await core.directory.refresh()
        linked = await context.db.read(links.linked_employees)
        left_out = await context.db.read(partial(unlinked, context=context))
    served = sum(map(context.policy.covers, linked.values()))
    say(f"{served} of {served + len(left_out)} people will be linked by their e-mail.")
    names = defaultdict(list)
    for it in left_out:
        names[it.why].append(it.employee.name)
    for why, theirs in names.items():
        say(f"  {len(theirs)}: {reason_for(core.languages.english, why).plain} ({some_of(theirs)})")
    if left_out:
        say("They can ask with `/ponto vincular`, or HR can run `pontobot links import`.")
