"""A Risk Manager that stays down leaves no dismissal waiting in silence."""

from tests.risk.test_offboarding import ON, answer, dismiss


async def test_hr_is_told_whose_offboarding_was_given_up(world, risk, site):
    rita = site.hire("Rita Lobo")
    await site.start(**ON)
    risk.faults.status(503, times=None)
    await dismiss(world, rita)
    await world.wait(days=2, step=86400)
    assert sorted("evento de desligamento" in it.text for it in world.hr.dms) == [False, True]
    assert all("Rita Lobo" in it.text and "Desisti" in it.text for it in world.hr.dms)


async def test_an_approved_block_that_never_lands_is_not_left_as_on_its_way(world, risk, site):
    rita = site.hire("Rita Lobo")
    await site.start(**ON)
    await dismiss(world, rita)
    risk.faults.status(503, times=None)
    await answer(world, "Aprovar")
    await world.wait(days=1, step=86400)
    assert ["Desisti" in it.text for it in world.hr.dms] == [True, True]
