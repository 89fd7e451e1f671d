import pytest

from ponto.core.installation import OtherInstallationError


async def test_one_login_serves_across_restarts(world):
    await world.start()
    await world.start()
    assert len(world.secullum.account.tokens) == 1


async def test_a_rotated_key_keeps_a_waiting_punch(world):
    ana = world.hire("Ana Ribeiro")
    await world.start()
    await world.secullum.stop_listening()
    await ana.command("/ponto bater")
    await world.settle()

    new = {"PONTO_SECRET_KEY": "n" * 32}
    await world.start(**new, PONTO_OLD_SECRET_KEY=world.settings()["PONTO_SECRET_KEY"])
    await world.secullum.listen_again()
    await world.start(**new)
    await world.wait(minutes=1)

    assert len(world.punches(ana)) == 1
    await ana.dm("aceito")


async def test_a_database_is_not_used_for_another_workspace(world):
    await world.start()
    world.slack.team_id = "T0THER"
    with pytest.raises(OtherInstallationError, match="SLACK_BOT_TOKEN"):
        await world.start()
