from datetime import timedelta


def news(user):
    return [dm.notification for dm in user.dms[1:]]


async def test_only_events_assigned_after_connecting_are_told_and_once(world, risk, site):
    bia = site.hire("Bia Torres")
    site.assign(bia, "Antigo")
    handed_over = risk.add_event("Repassado")
    await site.start()
    await site.connect(bia)
    fresh = site.assign(bia, "Novo")
    risk.edit_event(handed_over, Responsible=site.people[bia])
    await world.refresh()
    await site.start()
    await world.refresh()
    assert news(bia) == [
        f"O evento {event.code} foi atribuído a você no Risk Manager."
        for event in (handed_over, fresh)
    ]


async def test_an_outage_at_connecting_hides_no_new_event(world, risk, site):
    bia = site.hire("Bia Torres")
    site.assign(bia, "Antigo")
    await site.start()
    outage = risk.faults.status(503, "events", times=None)
    await site.connect(bia)
    await world.wait(seconds=10)
    fresh = site.assign(bia, "Novo")
    outage.clear()
    await world.wait(seconds=20)
    assert [fresh.code in text for text in news(bia)] == [True]


async def test_a_deadline_is_told_once_and_again_if_it_moves(world, risk, site, ana):
    def warnings():
        return sum("prazo do evento" in text for text in news(ana))

    event = site.assign(ana, Deadline=world.clock() + timedelta(hours=30))
    site.assign(ana, Deadline=world.clock() - timedelta(hours=1))
    await world.refresh()
    assert warnings() == 0
    await world.wait(hours=12, step=3 * 3600)
    assert warnings() == 1
    risk.edit_event(event, Deadline=event["Deadline"] + timedelta(hours=2))
    await world.refresh()
    assert warnings() == 2


async def test_a_flood_of_assignments_is_summed_up(world, risk, site, ana):
    risk.add_events(60, Responsible=site.people[ana])
    await world.wait(minutes=10, step=300)
    assert len(news(ana)) == 11
    assert "mais 50 avisos" in news(ana)[-1]


async def test_a_hanging_risk_manager_does_not_touch_a_punch(world, risk, site):
    people = [site.hire(f"Pessoa {n}") for n in range(9)]  # more than the common runner's slots
    await site.start()
    for person in people:
        await site.connect(person)
    gate = risk.faults.hold(times=None)
    world.clock.advance(minutes=5)
    core = world.bot.core
    for jobs in core.job_runners:
        jobs.worker.wake()
    await gate.reached()

    await people[0].command("/ponto bater")
    await world.secullum.until(lambda: world.punches(people[0]))
    for _ in range(2):
        world.clock.advance(seconds=30)
        for worker in (*core.workers, core.jobs.worker):
            worker.wake()
            await worker.idle()

    await people[0].dm("aceito")
    assert [call.status for call in risk.calls][-1] is None  # still hanging
