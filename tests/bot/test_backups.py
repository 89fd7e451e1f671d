"""`backup` and `restore`, and the commands that must not make a database."""

import re
import shlex
import shutil
import stat

import pytest

from tests.support.world import ROOT


def documented(command):
    operations = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    [line] = re.findall(rf"^pontobot ({command} .*)", operations, re.MULTILINE)
    return shlex.split(line, comments=True)


async def punch_after_the_backup(world, settings):
    """Two punches wait in the backup. One reaches Secullum afterwards. Gives their owners."""
    people = world.hire("Ana Ribeiro"), world.hire("Bruno Siqueira")
    await world.start(**settings)
    await world.secullum.stop_listening()
    for person in people:
        await person.command("/ponto bater")
    await world.wait(minutes=1)
    code, _, errors = await world.cli(*documented("backup"), settings=world.settings(**settings))
    assert (code, errors) == (0, "")
    await world.secullum.listen_again()
    await world.wait(minutes=5, step=30)
    assert [len(world.punches(person)) for person in people] == [1, 1]
    return people


async def test_the_documented_commands_double_no_punch(world, database_url):
    settings = world.settings(DATABASE_URL=database_url)
    people = await punch_after_the_backup(world, {"DATABASE_URL": database_url})
    backup = world.folder / documented("backup")[1]
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600

    code, _, errors = await world.cli(*documented("restore"), settings=settings)
    assert (code, "Stop every `pontobot run`" in errors) == (1, True)
    await world.stop()
    code, output, errors = await world.cli(*documented("restore"), settings=settings, cold=True)
    assert (code, errors) == (0, "")
    assert "Start the bot" in output
    assert len(list(world.folder.glob("*before-restore*[Zp]"))) == 1

    await world.start(DATABASE_URL=database_url)
    await world.wait(minutes=45, step=120)
    assert [len(world.punches(person)) for person in people] == [1, 1]


async def test_a_backup_that_is_put_back_by_hand_doubles_no_punch_either(world):
    people = await punch_after_the_backup(world, {})
    await world.stop()
    shutil.copy(world.folder / documented("backup")[1], world.folder / "pontobot.db")
    await world.start()
    await world.wait(minutes=45, step=120)
    assert [len(world.punches(person)) for person in people] == [1, 1]


async def test_a_backup_that_cannot_be_used_changes_nothing(world):
    await world.start()
    await world.stop()
    await world.cli("backup", "good")
    good, database = (world.folder / "good").read_bytes(), world.folder / "pontobot.db"
    (world.folder / "cut").write_bytes(good[: len(good) // 2])
    (world.folder / "empty").write_bytes(b"")
    before = database.read_bytes()

    for arguments, key, cause in [
        (["restore", "cut"], {}, "Nothing was changed"),
        (["restore", "empty"], {}, "not a backup"),
        (["restore", "good"], {"PONTO_SECRET_KEY": "x" * 32}, "PONTO_SECRET_KEY"),
        (["backup", "good"], {}, "--force"),
        (["backup", "--force", "pontobot.db"], {}, "the database itself"),
    ]:
        code, _, errors = await world.cli(*arguments, settings=world.settings(**key))
        assert (code, cause in errors) == (1, True), errors
    assert database.read_bytes() == before
    assert list(world.folder.glob("*.part*")) == []


@pytest.mark.parametrize("command", ["restored", "audit", "links list", "backup copy"])
async def test_the_wrong_folder_is_named_and_gets_no_database(world, command):
    settings = world.settings(DATABASE_URL="sqlite:///pontobot.db")
    code, _, errors = await world.cli(*command.split(), settings=settings)
    assert (code, str(world.folder / "pontobot.db") in errors) == (1, True)
    assert list(world.folder.iterdir()) == []


async def test_a_new_database_is_private(db, tmp_path, database_url):
    modes = {stat.S_IMODE(file.stat().st_mode) for file in tmp_path.iterdir()}
    assert modes == ({0o600} if database_url.startswith("sqlite") else set())
