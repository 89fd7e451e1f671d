import shutil


async def test_a_restored_backup_sends_what_is_missing_and_nothing_twice(world):
    sent_since, never_sent = world.hire("Ana Ribeiro"), world.hire("Bruno Siqueira")
    database, backup = world.folder / "pontobot.db", world.folder / "backup.db"
    await world.start()
    await world.secullum.stop_listening()
    clicked = world.clock.local
    for person in (sent_since, never_sent):
        await person.command("/ponto bater")
    await world.wait(minutes=1)
    await world.stop()
    shutil.copy(database, backup)
    await world.secullum.listen_again()
    await world.start()
    await world.wait(minutes=1)
    await world.stop()
    world.secullum.inclusions[world.record(never_sent)].clear()

    shutil.copy(backup, database)
    code, output, _ = await world.cli("restored")
    await world.start()
    await world.wait(minutes=1)

    assert (code, output[0]) == (0, "2")
    for person in (sent_since, never_sent):
        assert [punch.at for punch in world.punches(person)] == [clicked]
