"""`pontobot restored`, run as an operator would."""

import shutil


async def test_the_command_has_a_waiting_punch_looked_for(world):
    ana = world.hire("Ana Ribeiro")
    database, backup = world.folder / "pontobot.db", world.folder / "backup.db"
    await world.start()
    await world.secullum.stop_listening()
    clicked = world.clock.local
    await ana.command("/ponto bater")
    await world.wait(minutes=1, step=30)
    await world.stop()
    shutil.copy(database, backup)
    await world.secullum.listen_again()
    await world.start()
    await world.wait(minutes=1, step=30)
    await world.stop()

    shutil.copy(backup, database)
    code, output, _ = await world.cli("restored")
    await world.start()
    await world.wait(minutes=1, step=30)

    assert (code, output[0]) == (0, "1")
    assert [punch.at for punch in world.punches(ana)] == [clicked]
